"""Each encounter's random draws: who leads, how the pilots respond, and when it begins."""

import math
from typing import NamedTuple

import numpy as np

from aerorisk.core.methods.encounters.bench import settings
from aerorisk.core.methods.encounters.bench.pairs import Pairs
from aerorisk.core.methods.encounters.bench.settings import Bench
from aerorisk.core.methods.encounters.model import rules
from aerorisk.core.numerics.counter import uniforms_at


class Crew(NamedTuple):
    """`start` (a second of the nominal tracks), `leader` (an aircraft) and `rest_heading` (radians, while
    hovering) are by encounter. The others are by encounter and aircraft.
    """

    start: np.ndarray
    leader: np.ndarray
    rest_heading: np.ndarray
    is_equipped: np.ndarray
    responds: np.ndarray
    delay_s: np.ndarray
    bias_ft: np.ndarray


def uniforms(bench: Bench, index: np.ndarray, slot: int | np.ndarray) -> np.ndarray:
    """The random number in this slot of each of these encounters."""
    return uniforms_at(bench.key, index * settings.SLOTS + slot)


def draw(bench: Bench, pairs: Pairs) -> Crew:
    """The same encounter gets the same numbers whatever the logic and the sensor, so that runs compare."""
    index = pairs.index.astype(np.int64)

    def for_each_aircraft(slot: int) -> np.ndarray:
        return uniforms(bench, index[:, None], slot + np.arange(2))

    is_equipped = np.tile([True, False], (len(pairs), 1)) if pairs.equipped is None else pairs.equipped
    coin = uniforms(bench, index, settings.LEADER_SLOT) < 0.5
    leader = np.where(is_equipped.all(axis=1), coin, is_equipped[:, 1])
    lead_in_s = uniforms(bench, index, settings.LEAD_IN_SLOT) * (settings.LONGEST_LEAD_IN_S + 1)
    bias_ft = np.zeros((len(pairs), 2))
    if bench.has_altimetry_error:
        altitude_ft = pairs.altitude[np.arange(len(pairs)), :, pairs.last]
        bias_ft = altimetry_error_ft(altitude_ft, for_each_aircraft(settings.ALTIMETER_SLOT))
    return Crew(
        start=pairs.first.astype(np.int64) - lead_in_s.astype(np.int64),
        leader=leader.astype(np.int64),
        rest_heading=np.zeros(len(pairs)) if pairs.heading_deg is None else np.radians(pairs.heading_deg),
        is_equipped=np.ascontiguousarray(is_equipped),
        responds=for_each_aircraft(settings.COMPLIANCE_SLOT) < bench.compliance,
        delay_s=_delay_s(bench, for_each_aircraft(settings.DELAY_SLOT)),
        bias_ft=np.ascontiguousarray(bias_ft),
    )


def altimetry_error_ft(altitude_ft: np.ndarray, numbers: np.ndarray) -> np.ndarray:
    """A Laplace error for each uniform number, with the scale of the aircraft's altitude band."""
    scale_ft = rules.ALTIMETRY_FT[np.searchsorted(rules.ALTIMETRY_EDGES_FT, altitude_ft, "right")]
    centred = numbers - 0.5
    return -np.sign(centred) * scale_ft * np.log(np.maximum(1 - 2 * np.abs(centred), 1e-300))


def _delay_s(bench: Bench, numbers: np.ndarray) -> np.ndarray:
    """A lognormal delay with the bench's mean and spread, for each uniform number."""
    if not bench.delay_spread:
        return np.full(numbers.shape, bench.delay_s)
    from scipy.special import ndtri

    log_variance = math.log1p(bench.delay_spread**2)
    return bench.delay_s * np.exp(math.sqrt(log_variance) * ndtri(numbers) - log_variance / 2)
