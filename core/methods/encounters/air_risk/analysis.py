"""Air risk as an analysis."""

from aerorisk.core.methods.encounters.air_risk import verification
from aerorisk.core.methods.encounters.air_risk.flight import reader
from aerorisk.core.methods.encounters.air_risk.inputs import precheck
from aerorisk.core.methods.encounters.air_risk.result import AirRiskResult
from aerorisk.core.methods.encounters.air_risk.run import run
from aerorisk.core.methods.encounters.air_risk.study import AirRiskStudy
from aerorisk.core.methods.encounters.air_risk.traffic import notional
from aerorisk.core.methods.encounters.air_risk.wording import summarise
from aerorisk.core.study.analysis import Analysis
from aerorisk.core.tracks.notional import light_traffic

_DRONE = {"own_height_ft": 300.0, "target_per_h": 2e-4}
_AVOIDING = {
    "logic": "daa",
    "sensor_range_nm": 0.5,
    "detection_probability": 0.9,
    "position_error_ft": 100.0,
    "height_error_ft": 100.0,
    "max_turn_dps": 10.0,
    "max_climb_fpm": 500.0,
    "max_descent_fpm": 500.0,
    "requirement": "sora-arc-c",
}

ANALYSIS = Analysis(
    name="air-risk",
    title="Air risk",
    question="How often would a drone or other aircraft nearly collide in this traffic, and is its detect "
    "and avoid good enough?",
    source="MIT Lincoln Laboratory's uncorrelated encounter models, in the format of Kochenderfer, Espindle, "
    "Kuchar and Griffith (2008)",
    study=AirRiskStudy,
    result=AirRiskResult,
    run=run,
    summarise=summarise,
    presets={
        "A drone at 300 ft": _DRONE,
        "With detect and avoid": _DRONE | _AVOIDING,
        "A route past San Francisco's runways": {
            "route": reader.NOTIONAL_AT_SAN_FRANCISCO,
            "density_per_nm3": 1e-4,
            "target_per_h": 1e-4,
        },
        "A route among two classes": {
            "target_per_h": _DRONE["target_per_h"],
            "route": reader.NOTIONAL,
            "second_model": notional.HELICOPTERS,
            "second_density_per_nm3": 0.0005,
        },
        "Density from tracks": {
            **_DRONE,
            "tracks": light_traffic.NAME,
            "centre_lat_deg": light_traffic.CENTRE[0],
            "centre_lon_deg": light_traffic.CENTRE[1],
            "radius_nm": 5.0,
        },
    },
    precheck=precheck,
    manual="air-risk",
    verification=verification.lines,
)
