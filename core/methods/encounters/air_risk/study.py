"""The inputs of the air-risk analysis."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from aerorisk.core.base import limits
from aerorisk.core.base.errors import InputError
from aerorisk.core.base.units import FT_PER_NM
from aerorisk.core.methods.encounters.air_risk.files import MAX_VARIABLES
from aerorisk.core.methods.encounters.air_risk.flight.route import HIGHEST_FT
from aerorisk.core.methods.encounters.air_risk.traffic.model import FASTEST_KT, TITLES
from aerorisk.core.methods.encounters.air_risk.traffic.notional import AEROPLANES
from aerorisk.core.methods.encounters.bench.fields import BenchFields, with_default
from aerorisk.core.study.schema import Study, field

NOTIONAL_DENSITY_PER_NM3 = 0.001
CLASS_FIELDS = {
    "model": "density_per_nm3",
    "second_model": "second_density_per_nm3",
    "third_model": "third_density_per_nm3",
    "fourth_model": "fourth_density_per_nm3",
}
"""Each class of traffic: the field of its model, and that of its density."""

_OWN = "Your aircraft"
_TRAFFIC = "Traffic"
_TRACKS = "Density from tracks"
_TARGET = "Target"
_MORE = "More classes of traffic"
_NARROW = "Narrow the traffic"
_SAMPLING = "Sampling"
_WITH_TRACKS = {"tracks": True}
_NAMES = {name.lower(): name for name in TITLES}
_PER_NM3 = "aircraft per NM³"


def _other_model(label: str, after: str | None) -> Any:
    shown_when = {after: True} if after else None
    return field(
        None,
        label,
        group=_MORE,
        advanced=True,
        data="traffic-model",
        placeholder="none",
        shown_when=shown_when,
    )


def _other_density(model_field: str) -> Any:
    shown_when = {model_field: True}
    return field(
        None,
        "Its density",
        unit=_PER_NM3,
        group=_MORE,
        advanced=True,
        shown_when=shown_when,
        ge=1e-12,
        le=1000,
    )


def _coordinate(label: str, limit_deg: float) -> Any:
    about = (
        "Of the site, for a flight without a route. Nearby aerodromes are checked, and tracks counted there."
    )
    return field(
        None, label, unit="°", help=about, group=_OWN, placeholder="none", ge=-limit_deg, le=limit_deg
    )


def _of_tracks(default: float | None, label: str, unit: str, placeholder: str = "", **more: Any) -> Any:
    return field(
        default, label, unit=unit, group=_TRACKS, placeholder=placeholder, shown_when=_WITH_TRACKS, **more
    )


class _Operation(Study):
    """The fields that stand before the avoidance bench's in the form."""

    own_speed_kt: float = field(
        40.0,
        "Speed",
        unit="kt",
        help="Zero hovers. A route with its own times or speeds does not use this.",
        group=_OWN,
        ge=0,
        le=FASTEST_KT,
    )
    own_height_ft: float | None = field(
        None,
        "Height",
        unit="ft",
        help="Above the ground. A route with its own heights does not use this.",
        group=_OWN,
        placeholder="the route's, or any",
        ge=0,
        le=HIGHEST_FT,
    )
    route: str | None = field(None, "Route", group=_OWN, data="route", placeholder="none: straight and level")
    route_heights: Literal["file", "ground", "sea"] = field(
        "file",
        "The route's heights are",
        group=_OWN,
        advanced=True,
        options={"file": "As its file says", "ground": "Above the ground", "sea": "Above sea level"},
        shown_when={"route": True},
    )
    centre_lat_deg: float | None = _coordinate("Latitude", 90)
    centre_lon_deg: float | None = _coordinate("Longitude", 180)
    terrain: str | None = field(
        None,
        "Terrain",
        help="Gives the ground under the route and under the tracks.",
        group=_OWN,
        advanced=True,
        data="terrain",
        placeholder="none: flat ground",
    )
    ground_elevation_ft: float | None = field(
        None,
        "Ground elevation",
        unit="ft",
        help="For a route or tracks above sea level, where there is no terrain.",
        group=_OWN,
        advanced=True,
        placeholder="not known",
        ge=-1500,
        le=20_000,
    )

    model: str = field(
        AEROPLANES,
        "Traffic model",
        help="How the other aircraft fly. It says nothing about how many there are.",
        group=_TRAFFIC,
        data="traffic-model",
    )
    density_per_nm3: float | None = field(
        None,
        "Density",
        unit=_PER_NM3,
        help="The mean at your height. One aircraft within 20 NM, in a layer 2,000 ft deep, is 0.0024.",
        group=_TRAFFIC,
        placeholder=f"a notional {NOTIONAL_DENSITY_PER_NM3:g}",
        shown_when={"tracks": False},
        ge=1e-12,
        le=1000,
    )
    target_per_h: float | None = field(
        None,
        "Target NMAC rate",
        unit="per flight hour",
        help="A near mid-air collision (NMAC) is passing within 500 ft horizontally and 100 ft vertically.",
        group=_TARGET,
        placeholder="no target",
        ge=1e-15,
        le=1000,
    )

    tracks: str | None = field(
        None,
        "Tracks",
        help="All the traffic that was recorded around the place, in place of a typed density.",
        group=_TRACKS,
        data="tracks",
        placeholder="none",
    )
    radius_nm: float = _of_tracks(3.0, "Count traffic within", "NM", ge=0.25, le=200)
    seen_share: float = _of_tracks(
        1.0,
        "Share of traffic recorded",
        "",
        help="The density is divided by it. Aircraft without a transponder are in no ADS-B or radar record.",
        ge=0.01,
        le=1,
    )
    volume_floor_ft: float | None = _of_tracks(
        None, "Count from", "ft above the ground", "250 ft below you", advanced=True, ge=0, le=HIGHEST_FT
    )
    volume_ceiling_ft: float | None = _of_tracks(
        None, "Count up to", "ft above the ground", "250 ft above you", advanced=True, ge=50, le=HIGHEST_FT
    )
    from_hour: int = _of_tracks(0, "From the hour", "UTC", advanced=True, ge=0, le=23)
    to_hour: int = _of_tracks(24, "Until the hour", "UTC", advanced=True, ge=0, le=24)
    watched_h: float | None = _of_tracks(
        None,
        "Time that the record covers",
        "h",
        "from the tracks",
        help="Within those hours. Type it if the file holds only the flights that came near.",
        advanced=True,
        ge=0.01,
        le=1e6,
    )
    qnh_hpa: float | None = _of_tracks(
        None, "QNH", "hPa", "not known", help="Corrects pressure altitudes.", advanced=True, ge=870, le=1090
    )


class AirRiskStudy(BenchFields, _Operation):
    """One aircraft's flight through traffic that does not avoid it."""

    analysis: Literal["air-risk"] = "air-risk"
    well_clear: Literal["do-365", "f3442", "typed"] = with_default("well_clear", "f3442")

    second_model: str | None = _other_model("A second class", None)
    second_density_per_nm3: float | None = _other_density("second_model")
    third_model: str | None = _other_model("A third class", "second_model")
    third_density_per_nm3: float | None = _other_density("third_model")
    fourth_model: str | None = _other_model("A fourth class", "third_model")
    fourth_density_per_nm3: float | None = _other_density("fourth_model")
    given: dict[Annotated[str, Field(max_length=20)], tuple[Annotated[int, Field(ge=1, le=100)], ...]] = (
        field(
            {},
            "Only these bins",
            help="Of the first class. Its density then counts only such aircraft.",
            group=_NARROW,
            advanced=True,
            max_length=MAX_VARIABLES,
        )
    )

    encounters: int = field(100_000, "Encounters", group=_SAMPLING, advanced=True, ge=1000, le=limits.TRIALS)
    start_radius_nm: float | None = field(
        None,
        "Encounters start at",
        unit="NM",
        group=_SAMPLING,
        advanced=True,
        placeholder="the logic's look-ahead",
        ge=0.5,
        le=30,
    )
    seed: int = field(1, "Seed", group=_SAMPLING, advanced=True, ge=0, le=2**32 - 1)

    @property
    def is_judged(self) -> bool:
        """Whether there is a target or a requirement."""
        return self.target_per_h is not None or self.required.is_set

    @field_validator("given", mode="before")
    @classmethod
    def _as_lists(cls, given: Any) -> Any:
        if not isinstance(given, dict):
            return given
        named = {_NAMES.get(str(name).strip().lower(), str(name)): bins for name, bins in given.items()}
        return {name: bins if isinstance(bins, list | tuple) else [bins] for name, bins in named.items()}

    @field_validator("given")
    @classmethod
    def _in_order(cls, given: dict[str, tuple[int, ...]]) -> dict[str, tuple[int, ...]]:
        if empty := [name for name, bins in given.items() if not bins]:
            raise ValueError(f"{empty[0]} needs at least one bin")
        return {name: tuple(sorted(set(given[name]))) for name in sorted(given)}

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        for model_field, density_field in list(CLASS_FIELDS.items())[1:]:
            if getattr(self, model_field) and getattr(self, density_field) is None:
                raise InputError("this class of traffic needs its density", density_field)
        if self.tracks and self.from_hour == self.to_hour:
            raise InputError("it is the hour at which counting starts; for all day, use 0 to 24", "to_hour")
        least_nm = 1.5 * self.volume.radius_ft / FT_PER_NM
        if self.start_radius_nm is not None and self.start_radius_nm < least_nm:
            raise InputError(f"to start well clear, it must be over {least_nm:.2f} NM", "start_radius_nm")
        return self
