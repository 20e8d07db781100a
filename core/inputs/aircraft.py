"""Common aircraft types by their ICAO designator, from `data/aircraft-types.csv`."""

import csv
from importlib import resources

from aerorisk.core.base.value import Value


class AircraftType(Value):
    """None stands for what is not known.

    code_number: Annex 14's aerodrome reference code number, by the type's usual reference field length.
    wingspan_m: of the widest usual version, winglets included. Whole metres are rounded up.
    is_heavy: 136,000 kg or more at take-off.
    flies_as: the type of similar size and engines that has a built-in trajectory model.
    """

    type: str
    name: str | None = None
    code_number: str | None = None
    wingspan_m: float | None = None
    is_heavy: bool
    has_propellers: bool
    flies_as: str | None = None


def _read() -> dict[str, AircraftType]:
    lines = (
        resources.files("aerorisk.core.data").joinpath("aircraft-types.csv").read_text("utf-8").splitlines()
    )
    rows = ({name: cell for name, cell in row.items() if cell} for row in csv.DictReader(lines))
    return {row["type"]: AircraftType.model_validate(row) for row in rows}


TYPES = _read()


def find(designator: str) -> AircraftType | None:
    return TYPES.get(designator.strip().upper())
