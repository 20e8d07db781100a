"""How a server is set up: `settings.toml` in the home folder, with the command line's flags on top."""

import ipaddress
import re
import tomllib
from pathlib import Path
from typing import Any, Self

from pydantic import Field, ValidationError, field_validator, model_validator

from aerorisk.core.base import limits, tolerability
from aerorisk.core.base.errors import InputError
from aerorisk.core.base.value import Value, faults
from aerorisk.core.storage import disk


class Settings(Value):
    """docs/deployment.md describes each setting."""

    host: str = "127.0.0.1"
    port: int = Field(8050, ge=0, le=65535)
    prefix: str = Field("", pattern=r"^[\w/.-]*$")
    slots: int = Field(2, ge=1, le=64)
    workers: int | None = Field(None, ge=1, le=limits.WORKERS)
    scheduler: str | None = None
    allowed_hosts: tuple[str, ...] = ()
    login: bool = False
    examples: bool = True
    trusted_proxy: str | None = None
    user_header: str = "X-Forwarded-User"
    analysts: tuple[str, ...] = ()
    likelihood_bands: tuple[float, ...] = tolerability.DEFAULT_BANDS
    tile_url: str | None = None
    tile_credit: str = ""

    @property
    def is_shared(self) -> bool:
        return self.login or self.trusted_proxy is not None

    @field_validator("prefix")
    @classmethod
    def _with_one_slash(cls, prefix: str) -> str:
        return f"/{prefix.strip('/')}".rstrip("/")

    @field_validator("trusted_proxy")
    @classmethod
    def _as_address(cls, address: str | None) -> str | None:
        return address and str(ipaddress.ip_address(address))

    @field_validator("tile_url")
    @classmethod
    def _as_tile_address(cls, address: str | None) -> str | None:
        is_web = re.fullmatch(r"https?://[\w.:-]+/[^\s;]*", address or "")
        if address and not (is_web and sorted(re.findall(r"\{.*?\}|[{}]", address)) == ["{x}", "{y}", "{z}"]):
            raise InputError("give an address such as https://tiles.example.org/{z}/{x}/{y}.png")
        return address

    @model_validator(mode="after")
    def _check_access(self) -> Self:
        tolerability.bands(self.likelihood_bands)
        if self.login and self.trusted_proxy:
            raise InputError("choose either login or trusted_proxy", "login")
        if not self.is_shared and (self.allowed_hosts or not is_loopback(self.host)):
            raise InputError(
                "serving beyond this machine needs access control. Add people with `aerorisk user add` and "
                "start with --login, or set trusted_proxy (see docs/deployment.md)",
                "allowed_hosts" if is_loopback(self.host) else "host",
            )
        if self.host in ("0.0.0.0", "::") and not self.allowed_hosts:
            raise InputError("list the names by which people will reach this server", "allowed_hosts")
        return self


def is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host.strip("[]")).is_loopback
    except ValueError:
        return host.lower() == "localhost"


def load(path: Path | None = None, **flags: Any) -> Settings:
    """Flags that are None leave the file's value."""
    file = path or disk.home() / "settings.toml"
    try:
        stored = tomllib.loads(file.read_text("utf-8-sig")) if path or file.exists() else {}
    except (OSError, ValueError) as error:
        raise InputError(f"{file} cannot be read as settings: {error}") from None
    given = {name: value for name, value in flags.items() if value is not None}
    try:
        return Settings.model_validate(stored | given)
    except ValidationError as error:
        name, why = next(iter(faults(error).items()))
        raise InputError(why, f"{file}, {name}" if name in stored and name not in given else name) from None
