"""A correlated run's listed encounters as CSV, and its first ones in the files of appendix C."""

import io
import zipfile

import numpy as np

from aerorisk.core.base.csvfile import to_csv
from aerorisk.core.base.units import FPS_PER_KT
from aerorisk.core.methods.encounters.bench.pairs import Pairs
from aerorisk.core.methods.encounters.model import rules
from aerorisk.core.methods.encounters.model.correlated import CATEGORIES, UNITS, VARIABLES, VDOT1, L
from aerorisk.core.methods.encounters.result import EncounterResult
from aerorisk.core.methods.encounters.sampling.plan import Plan
from aerorisk.core.methods.encounters.simulation import sampled
from aerorisk.core.methods.encounters.simulation.listing import FIRST_LISTED
from aerorisk.core.methods.encounters.simulation.outcomes import Flights

_APPENDIX_C = (
    *("A", "L", "beta", "chi", "C1", "C2", "v1", "v2"),
    *("vdot1", "vdot2", "psidot1", "psidot2", "hdot1", "hdot2", "hmd", "vmd"),
)
_OUTCOMES = {
    "nmac": rules.NMAC,
    "loss_of_well_clear": rules.LOSS_OF_WELL_CLEAR,
    "crossing": rules.CROSSING,
    "slow_closure": rules.SLOW_CLOSURE,
}


def encounters_csv(plan: Plan, result: EncounterResult) -> bytes:
    """The mean of weight × outcome over the rows is the run's own probability of that outcome.

    A row that was picked for its outcome, and has no share to correct for that, is left out.
    """
    listed = [row for row in result.listed if row.share is not None or row.index < FIRST_LISTED]
    is_under_ground = sampled.pairs(plan, np.array([row.index for row in listed])).is_under_ground
    units = ("bin" if node in CATEGORIES and node != L else unit for node, unit in enumerate(UNITS))
    variables = [f"{name} ({unit})" for name, unit in zip(VARIABLES, units, strict=True)]
    outcomes = _OUTCOMES | {f"nmac_{name.lower()}": rules.NMAC_WITH[name] for name in result.equipped}
    rows = []
    for row, is_under in zip(listed, is_under_ground, strict=True):
        weight = row.weight if row.share is None else row.share * len(listed)
        happened = [int(row.outcome & bit > 0) for bit in outcomes.values()]
        rows.append([row.index, *row.values, weight, *happened, result.model.origin, int(is_under)])
    return to_csv(["index", *variables, "weight", *outcomes, "origin", "under_ground"], rows)


def appendix_c(plan: Plan, indices: np.ndarray) -> bytes:
    """A zip of the three tab-delimited files, the weights, and which encounters go under the ground."""
    pairs, flights = sampled.draw(plan, indices)
    values = flights.values.copy()
    values[list(CATEGORIES)] = flights.bins[list(CATEGORIES)] + 1
    in_order = values[[VARIABLES.index(name) for name in _APPENDIX_C]]
    contents = {
        "cor_enc.txt": np.column_stack([indices, *in_order, pairs.altitude[:, 0, rules.BEFORE_S]]),
        "cor_ac1.txt": _track_rows(pairs, flights, 0),
        "cor_ac2.txt": _track_rows(pairs, flights, 1),
        "weights.txt": np.column_stack([indices, pairs.weight]),
        "under_ground.txt": np.column_stack([indices, pairs.is_under_ground]),
    }
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, rows in contents.items():
            with archive.open(name, "w") as stream:
                # Adding zero turns −0 into 0.
                np.savetxt(stream, rows + 0.0, "%.10g", "\t")
    return packed.getvalue()


def _track_rows(pairs: Pairs, flights: Flights, side: int) -> np.ndarray:
    """Time counts from 40 s before TCA, so the earlier seconds of a slow closure are negative."""
    seconds = np.tile(np.arange(pairs.first.min(), rules.STEPS + 1), (len(pairs), 1))
    place, velocity, altitude, climb = (values[:, side] for values in pairs.at(seconds))
    is_modelled = seconds >= 0
    columns = (
        pairs.index[:, None],
        seconds,
        60 * climb,
        flights.values[VDOT1 + side, :, None] * is_modelled,
        np.take_along_axis(flights.turn_dps[:, side], seconds.clip(0), axis=1) * is_modelled,
        np.hypot(np.abs(velocity), climb) / FPS_PER_KT,
        place.real,
        place.imag,
        altitude,
        np.angle(velocity, deg=True).round(3) % 360,
    )
    return np.stack(np.broadcast_arrays(*columns), axis=-1)[seconds >= pairs.first[:, None]].round(3)
