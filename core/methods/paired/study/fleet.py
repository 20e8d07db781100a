"""The aircraft types of a fleet matrix, and the built-in fleet."""

from aerorisk.core.base.value import Value
from aerorisk.core.study.schema import field


class FleetRow(Value):
    """One type. Shares are relative: they need not add up to anything."""

    aircraft: str = field("B738", "Type", min_length=1, max_length=12)
    final_speed_kt: float = field(140.0, "Final speed", unit="kt", ge=60, le=200)
    wingspan_ft: float = field(117.4, "Wingspan", unit="ft", ge=20, le=400)
    share: float = field(10.0, "Share", unit="%", ge=0, le=1e6)


# The twelve commonest types among 17,910 arrivals at San Francisco in 2020 and 2021 (flight data by SFO
# Museum, CDLA-Permissive-1.0). A speed is the type's median ground speed from 3.5 to 1 km before the
# threshold, so it has that airport's headwind in it. Spans are nominal.
SAN_FRANCISCO_FLEET = (
    FleetRow(aircraft="B739", final_speed_kt=142, wingspan_ft=117.4, share=19.2),
    FleetRow(aircraft="B738", final_speed_kt=142, wingspan_ft=117.4, share=17.9),
    FleetRow(aircraft="A320", final_speed_kt=130, wingspan_ft=117.5, share=13.0),
    FleetRow(aircraft="A319", final_speed_kt=126, wingspan_ft=117.5, share=9.1),
    FleetRow(aircraft="B737", final_speed_kt=130, wingspan_ft=117.4, share=7.0),
    FleetRow(aircraft="A321", final_speed_kt=135, wingspan_ft=117.5, share=6.4),
    FleetRow(aircraft="B752", final_speed_kt=127, wingspan_ft=124.8, share=4.7),
    FleetRow(aircraft="B789", final_speed_kt=143, wingspan_ft=197.3, share=3.9),
    FleetRow(aircraft="BCS1", final_speed_kt=123, wingspan_ft=115.2, share=3.4),
    FleetRow(aircraft="B77W", final_speed_kt=146, wingspan_ft=212.6, share=3.0),
    FleetRow(aircraft="B772", final_speed_kt=137, wingspan_ft=199.9, share=2.8),
    FleetRow(aircraft="B753", final_speed_kt=140, wingspan_ft=124.8, share=1.9),
)
