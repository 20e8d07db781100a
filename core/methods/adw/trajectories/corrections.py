"""Changes to a fitted model that come from physics, and not from its flights."""

from dataclasses import dataclass

import numpy as np

from aerorisk.core.methods.adw.trajectories.fitting import rounded
from aerorisk.core.methods.adw.trajectories.model import BAND_STEP_S, INPUTS, ModelRecord, TrajectoryModel
from aerorisk.core.methods.adw.trajectories.residuals import Residual

_ACCELERATION_OVER_S = 10
_LONGEST_LEAD_S = 6.0
# A weather component's score is one for 10 kt, 10 °C or 1,000 ft. These are the first three of INPUTS.
_UNITS = np.array([10.0, 10.0, 1000.0])


@dataclass(frozen=True)
class Ambient:
    """The conditions in which a sample's flights are taken to have flown."""

    headwind_kt: float
    temperature_c: float
    elevation_ft: float


def from_brake_release(record: ModelRecord) -> ModelRecord:
    """A departure model whose clock starts on the roll, with the seconds since brake release put before it.

    The roll is continued backwards to rest at its first acceleration. Other models are given back as they
    are.
    """
    if record.operation != "departure" or record.clock == "brake-release":
        return record
    speed = np.array(record.speed_mean)
    acceleration = (speed[_ACCELERATION_OVER_S] - speed[0]) / _ACCELERATION_OVER_S
    lead_s = min(speed[0] / acceleration, _LONGEST_LEAD_S) if acceleration > 0 else 0.0

    def later(rows: object, from_rest: bool, step_s: int = 1) -> np.ndarray:
        values = np.atleast_2d(np.array(rows))
        seconds = step_s * np.arange(values.shape[1])
        moved = np.array([np.interp(seconds - lead_s, seconds, row) for row in values])
        return moved * np.minimum(seconds / lead_s, 1) if from_rest and lead_s > 0 else moved

    first_speeds = np.append(speed[0], np.array(record.speed_basis)[:, 0])
    changes = {
        "clock": "brake-release",
        "airborne_s": (record.airborne_s[0] + int(np.ceil(lead_s)), record.airborne_s[1]),
        "speed_mean": rounded(later(record.speed_mean, from_rest=True)[0], 2),
        "speed_basis": rounded(later(record.speed_basis, from_rest=True), 2),
        "height_mean": rounded(later(record.height_mean, from_rest=False)[0], 1),
        "height_basis": rounded(later(record.height_basis, from_rest=False), 1),
        "placement": rounded(np.array(record.placement) - first_speeds * lead_s / 2, 1),
    }
    if found := record.diagnostics:
        changes["diagnostics"] = dict(found) | {
            "speed_bands": rounded(later(found.speed_bands, True, BAND_STEP_S), 1),
            "height_bands": rounded(later(found.height_bands, False, BAND_STEP_S), 0),
        }
    return ModelRecord.model_validate(dict(record) | changes)


def with_weather(record: ModelRecord, donor: TrajectoryModel, ambient: Ambient) -> ModelRecord:
    """A model that was fitted without weather, given the donor's response to wind, temperature and elevation.

    Each response is one more component, with no scatter of its own and a score of zero in `ambient`.
    """
    count = len(_UNITS)
    usual = np.array([ambient.headwind_kt, ambient.temperature_c, ambient.elevation_ft])
    responses = donor.slopes[:count] * _UNITS[:, None]
    slopes = np.zeros((len(INPUTS), count))
    slopes[:count] = np.diag(1 / _UNITS)

    def widened(rows: object) -> list[list[float]]:
        return [[*row, *[0.0] * count] for row in np.array(rows).tolist()]

    changes = {
        "speed_basis": (*record.speed_basis, *rounded(responses @ donor.speed_basis, 2)),
        "height_basis": (*record.height_basis, *rounded(responses @ donor.height_basis, 1)),
        "placement": (*record.placement, *[0.0] * count),
        "input_low": (*donor.input_low[:count], *record.input_low[count:]),
        "input_high": (*donor.input_high[:count], *record.input_high[count:]),
        "intercept": (*record.intercept, *(-usual / _UNITS)),
        "slopes": np.hstack([record.slopes, slopes]).tolist(),
        "residuals": (*record.residuals, *[Residual(scale=0.0)] * count),
        "flight_scores": widened(record.flight_scores),
        "families": [with_weather(family, donor, ambient) for family in record.families],
    }
    if record.limits:
        changes["limits"] = dict(record.limits) | {"conditions": (*usual, *record.limits.conditions[count:])}
    if found := record.diagnostics:
        changes["diagnostics"] = dict(found) | {
            "r_squared": widened([found.r_squared])[0],
            "scores": widened(found.scores),
            "inputs": [(*usual, *row[count:]) for row in found.inputs],
        }
    return ModelRecord.model_validate(dict(record) | changes)
