"""The simplified TCAS II logic, written as any user's logic is."""

from typing import Any

import numpy as np

from aerorisk.core.methods.encounters.bench.logic import Advice, Observation
from aerorisk.core.methods.encounters.bench.plugin.volumes import dot
from aerorisk.core.methods.encounters.model import rules
from aerorisk.core.methods.encounters.model.rules import STANDARD_FPS


class _Outlook:
    """What follows from one observation: the thresholds, the threat tests and the predicted separations."""

    def __init__(self, seen: Observation) -> None:
        level = np.searchsorted(rules.LEVEL_EDGES_FT, seen.altitude_ft, "right")
        tau_s, dmod_ft, zthr_ft, alim_ft = rules.LEVELS[level].T
        range_squared = dot(seen.offset_ft, seen.offset_ft)
        approach = np.maximum(-dot(seen.offset_ft, seen.velocity_fps), 0)
        closest_s = approach / np.maximum(dot(seen.velocity_fps, seen.velocity_fps), 1e-9)
        above = seen.above_ft
        rising = seen.climb_fps - seen.intruder_climb_fps
        self.seen = seen
        self.alim_ft = alim_ft
        self.left_s = np.minimum(closest_s, tau_s)
        self.projected = above + rising * self.left_s

        is_past = (approach == 0) & (range_squared > dmod_ft**2)
        self.is_live = seen.is_active & (level > 0) & ~is_past & ~self.is_inhibited(rules.NO_ADVISORY_FT)
        is_soon = range_squared - dmod_ft**2 <= tau_s * approach
        is_near_miss = range_squared - approach * closest_s <= dmod_ft**2
        is_converging = (above * rising < 0) & (np.abs(above) <= tau_s * np.abs(rising))
        stays_apart = (above * self.projected > 0) & (np.abs(self.projected) >= zthr_ft)
        self.is_threat = is_soon & is_near_miss & ((np.abs(above) <= zthr_ft) | is_converging) & ~stays_apart

    def is_inhibited(self, below_ft: float) -> np.ndarray:
        return self.seen.altitude_ft < below_ft + rules.HYSTERESIS_FT * np.sign(self.seen.climb_fps)

    def standard_rate(self, sense: Any) -> np.ndarray:
        """The rate of a corrective advisory, in ft/s. Near the ground a descent becomes "don't climb"."""
        return np.where((sense < 0) & self.is_inhibited(rules.NO_DESCENT_FT), 0.0, STANDARD_FPS)

    def separation(self, sense: Any, rate: np.ndarray, is_first: bool) -> np.ndarray:
        """The feet between the two, in the direction `sense`, after a standard pilot's response."""
        delay_s = rules.STANDARD_DELAY_S if is_first else rules.LATER_DELAY_S
        acceleration = rules.STANDARD_FPS2 if is_first else rules.LATER_FPS2
        change = np.maximum(rate - sense * self.seen.climb_fps, 0)
        acting_s = np.maximum(self.left_s - delay_s, 0)
        ramp_s = np.minimum(change / acceleration, acting_s)
        return sense * self.projected + acceleration * ramp_s**2 / 2 + change * (acting_s - ramp_s)

    def first_sense(self) -> np.ndarray:
        """Opposite to the intruder's; or the one that does not cross, if it gives ALIM; or the better one."""
        up = self.separation(1, self.standard_rate(1), is_first=True)
        down = self.separation(-1, self.standard_rate(-1), is_first=True)
        is_above = self.seen.above_ft >= 0
        goes_up = np.where(np.where(is_above, up, down) >= self.alim_ft, is_above, up >= down)
        return np.where(self.seen.intruder_sense, -self.seen.intruder_sense, np.where(goes_up, 1, -1))


class Tcas:
    """It is not the certified logic; docs/avoidance.md lists its rules."""

    def __init__(self) -> None:
        self.sense: Any = 0
        self.rate: Any = 0.0
        self.issued_s: Any = 0.0
        self.has_reversed: Any = np.False_

    def __call__(self, seen: Observation) -> Advice:
        outlook = _Outlook(seen)
        is_new = outlook.is_live & (self.sense == 0) & outlook.is_threat
        self.sense = np.where(is_new, outlook.first_sense(), self.sense * outlook.is_live)
        self.rate = np.where(is_new, 0.0, self.rate)
        self.issued_s = np.where(is_new, seen.time_s, self.issued_s)
        self._revise(seen, outlook)
        return Advice(self.sense, self.rate)

    def _revise(self, seen: Observation, outlook: _Outlook) -> None:
        """Reverse or strengthen the advisory that stands. Only the leader of a pair reverses by itself."""
        sense = self.sense
        projected = sense * outlook.projected
        standard = outlook.standard_rate(sense)
        opposite = outlook.standard_rate(-sense)
        if_kept = outlook.separation(sense, self.rate, is_first=False)
        if_reversed = outlook.separation(-sense, opposite, is_first=False)
        can_change = (seen.time_s - self.issued_s >= rules.STANDS_S) & (outlook.left_s > rules.TOO_LATE_S)
        is_failing = (projected < rules.REVERSAL_GAIN_FT) & (if_reversed > if_kept + rules.REVERSAL_GAIN_FT)
        may_reverse = can_change & seen.leads & ~self.has_reversed
        may_increase = (sense > 0) | ~outlook.is_inhibited(rules.NO_INCREASED_DESCENT_FT)
        reverses = (sense != 0) & ((seen.intruder_sense == sense) | (may_reverse & is_failing))
        corrects = (standard == 0) | ((self.rate == 0) & (projected < outlook.alim_ft))
        increases = (
            (self.rate == STANDARD_FPS) & can_change & (if_kept < rules.INCREASE_BELOW_FT) & may_increase
        )
        changes = [reverses, corrects, increases]
        self.rate = np.select(changes, [opposite, standard, rules.INCREASED_FPS], self.rate)
        self.issued_s = np.where(reverses | corrects | increases, seen.time_s, self.issued_s)
        self.sense = np.where(reverses, -sense, sense)
        self.has_reversed = self.has_reversed | reverses
