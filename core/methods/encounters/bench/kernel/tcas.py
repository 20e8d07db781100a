"""A simplified TCAS II logic. It is not the certified one; docs/avoidance.md lists its rules."""

import numpy as np

from aerorisk.core.methods.encounters.bench.kernel.volumes import band_of, dot
from aerorisk.core.methods.encounters.model import rules
from aerorisk.core.methods.encounters.model.rules import LEVELS, STANDARD_FPS
from aerorisk.core.numerics.compiling import Record, compiled, inlined


@inlined
def _is_inhibited(own: Record, below_ft: float) -> bool:
    return own.altitude < below_ft + rules.HYSTERESIS_FT * np.sign(own.climb)


@inlined
def _standard_rate(own: Record, sense: int) -> float:
    """The rate of a corrective advisory, in ft/s. Near the ground a descent becomes "don't climb"."""
    return 0.0 if sense < 0 and _is_inhibited(own, rules.NO_DESCENT_FT) else STANDARD_FPS


@inlined
def _separation(own: Record, sense: int, rate: float, left_s: float, is_first: bool) -> float:
    """The feet between the two, in the direction `sense`, after `left_s` of a standard pilot's response."""
    delay_s = rules.STANDARD_DELAY_S if is_first else rules.LATER_DELAY_S
    acceleration = rules.STANDARD_FPS2 if is_first else rules.LATER_FPS2
    projected = own.above + (own.climb - own.intruder_climb) * left_s
    change = max(rate - sense * own.climb, 0.0)
    acting_s = max(left_s - delay_s, 0.0)
    ramp_s = min(change / acceleration, acting_s)
    return sense * projected + acceleration * ramp_s**2 / 2 + change * (acting_s - ramp_s)


@inlined
def _passes_altitude_test(own: Record, tau_s: float, zthr_ft: float, left_s: float) -> bool:
    rising = own.climb - own.intruder_climb
    projected = own.above + rising * left_s
    is_converging = own.above * rising < 0 and abs(own.above) <= tau_s * abs(rising)
    stays_apart = own.above * projected > 0 and abs(projected) >= zthr_ft
    return (abs(own.above) <= zthr_ft or is_converging) and not stays_apart


@compiled
def _first_sense(own: Record, alim_ft: float, left_s: float) -> int:
    """The sense that does not cross, if it gives ALIM, and otherwise the better one."""
    up = _separation(own, 1, _standard_rate(own, 1), left_s, True)
    down = _separation(own, -1, _standard_rate(own, -1), left_s, True)
    if own.above >= 0 and up >= alim_ft:
        return 1
    if own.above < 0 and down >= alim_ft:
        return -1
    return 1 if up >= down else -1


@compiled
def _revise(own: Record, intruder_sense: int, now_s: int, alim_ft: float, left_s: float) -> None:
    """Reverse or strengthen the advisory that stands. Only the leader of a pair reverses by itself."""
    sense = own.sense
    projected = sense * (own.above + (own.climb - own.intruder_climb) * left_s)
    standard = _standard_rate(own, sense)
    opposite = _standard_rate(own, -sense)
    if_kept = _separation(own, sense, own.rate, left_s, False)
    if_reversed = _separation(own, -sense, opposite, left_s, False)
    can_change = now_s - own.issued_s >= rules.STANDS_S and left_s > rules.TOO_LATE_S
    is_failing = projected < rules.REVERSAL_GAIN_FT and if_reversed > if_kept + rules.REVERSAL_GAIN_FT
    may_increase = sense > 0 or not _is_inhibited(own, rules.NO_INCREASED_DESCENT_FT)
    if intruder_sense == sense or (can_change and own.leads and not own.has_reversed and is_failing):
        own.sense = -sense
        own.rate = opposite
        own.has_reversed = True
    elif standard == 0 or (own.rate == 0 and projected < alim_ft):
        own.rate = standard
    elif own.rate == STANDARD_FPS and can_change and if_kept < rules.INCREASE_BELOW_FT and may_increase:
        own.rate = rules.INCREASED_FPS
    else:
        return
    own.issued_s = now_s


@inlined
def advise(own: Record, intruder_sense: int, now_s: int) -> None:
    """Update the aircraft's advisory: a vertical speed of at least `rate` ft/s in the direction `sense`."""
    level = band_of(rules.LEVEL_EDGES_FT, own.altitude)
    tau_s = LEVELS[level, 0]
    dmod_ft = LEVELS[level, 1]
    zthr_ft = LEVELS[level, 2]
    alim_ft = LEVELS[level, 3]
    range_squared = dot(own.offset, own.offset)
    approach = max(-dot(own.offset, own.closing), 0.0)
    if own.sense == 0 and range_squared - dmod_ft**2 > tau_s * approach:
        return
    is_past = approach == 0 and range_squared > dmod_ft**2
    if level == 0 or is_past or _is_inhibited(own, rules.NO_ADVISORY_FT):
        own.sense = 0
        return
    closest_s = approach / max(dot(own.closing, own.closing), 1e-9)
    left_s = min(closest_s, tau_s)
    if own.sense == 0:
        miss_squared = range_squared - approach * closest_s
        if miss_squared > dmod_ft**2 or not _passes_altitude_test(own, tau_s, zthr_ft, left_s):
            return
        own.sense = -intruder_sense if intruder_sense else _first_sense(own, alim_ft, left_s)
        own.rate = 0.0
        own.issued_s = now_s
    _revise(own, intruder_sense, now_s, alim_ft, left_s)
