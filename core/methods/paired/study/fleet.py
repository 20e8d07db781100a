"""The aircraft types of a fleet matrix, and the built-in fleet."""

from aerorisk.core.base.units import FT_PER_M
from aerorisk.core.base.value import Value
from aerorisk.core.inputs import aircraft
from aerorisk.core.study.schema import field


class FleetRow(Value):
    """One type. Shares are relative: they need not add up to anything."""

    aircraft: str = field("B738", "Type", min_length=1, max_length=12)
    final_speed_kt: float = field(140.0, "Final speed", unit="kt", ge=60, le=200)
    wingspan_ft: float = field(117.4, "Wingspan", unit="ft", ge=20, le=400)
    share: float = field(10.0, "Share", unit="%", ge=0, le=1e6)


def wingspan_ft(designator: str) -> float:
    """The span of a type in the table of aircraft types, winglets included."""
    span_m = aircraft.TYPES[designator].wingspan_m
    assert span_m
    return round(span_m * FT_PER_M, 1)


# The twelve commonest types among 17,910 arrivals at San Francisco in 2020 and 2021 (flight data by SFO
# Museum, CDLA-Permissive-1.0). A speed is the type's median ground speed from 3.5 to 1 km before the
# threshold, so it has that airport's headwind in it.
SAN_FRANCISCO_FLEET = tuple(
    FleetRow(aircraft=name, final_speed_kt=speed_kt, wingspan_ft=wingspan_ft(name), share=share)
    for name, speed_kt, share in (
        ("B739", 142, 19.2),
        ("B738", 142, 17.9),
        ("A320", 130, 13.0),
        ("A319", 126, 9.1),
        ("B737", 130, 7.0),
        ("A321", 135, 6.4),
        ("B752", 127, 4.7),
        ("B789", 143, 3.9),
        ("BCS1", 123, 3.4),
        ("B77W", 146, 3.0),
        ("B772", 137, 2.8),
        ("B753", 140, 1.9),
    )
)
