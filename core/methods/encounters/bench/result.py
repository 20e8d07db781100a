"""What the bench gives."""

from dataclasses import dataclass

import numpy as np

from aerorisk.core.base.value import Value
from aerorisk.core.numerics.tally import Rate

BUILT_IN_NAMES = {"none": "No logic", "tcas": "TCAS", "daa": "The reference logic"}


class Ratios(Value):
    """With the logic over without it. A ratio is None if its event never happened without the logic.

    starts_inside: the share of the losses of well clear that were there before the logic first ran.
    """

    ratio: Rate | None
    well_clear_ratio: Rate | None
    starts_inside: Rate | None


class Group(Ratios):
    """The ratios within one group, such as an altitude layer, and its shares of all NMACs."""

    label: str
    share_before: Rate | None
    share_after: Rate | None


class Point(Ratios):
    """The ratios at one sensor range in NM, or at one mean delay in seconds."""

    at: float


class Trade(Value):
    """The ratios against sensor range and pilot's delay, all on the run's first `encounters`.

    range_nm: the shortest range tried that is shown to meet all the study's targets, as every longer one is.
    too_short_nm: the longest range below it that is shown to miss.
    longest_delay_s: the longest delay tried that is shown to meet, as every shorter one is.
    """

    encounters: int
    by_range: tuple[Point, ...]
    by_delay: tuple[Point, ...]
    range_nm: float | None
    too_short_nm: float | None
    longest_delay_s: float | None


class BenchResult(Ratios):
    """The first five rates are means of weight × event: "before" without the logic, and "after" with it.

    loss: a loss of well clear.
    unresolved, induced: the parts of `ratio` that would, and would not, have been an NMAC anyway.
    needless_alerts: the share of alerts that come in encounters that would have stayed well clear.
    decoy_alerts: for a user's logic, the share of far-off intruders for which it alerts.
    """

    nmac_before: Rate
    nmac_after: Rate
    loss_before: Rate
    loss_after: Rate
    alerts: Rate
    logic: str
    encounters: int
    unresolved: Rate | None
    induced: Rate | None
    needless_alerts: Rate | None
    groups: tuple[Group, ...] = ()
    decoy_alerts: float | None = None
    trade: Trade | None = None


class Replay(Value):
    """An encounter to look at, sampled or observed: a row an aircraft. The rates hold between the seconds."""

    time_s: tuple[float, ...]
    east_ft: tuple[tuple[float, ...], ...]
    north_ft: tuple[tuple[float, ...], ...]
    altitude_ft: tuple[tuple[float, ...], ...]
    climb_fpm: tuple[tuple[float, ...], ...]
    turn_dps: tuple[tuple[float, ...], ...]


@dataclass(frozen=True)
class Flown:
    """A replay as flown with `logic`, by aircraft and second, with the advisory that stands.

    `track_deg` is the advised track, and NaN where no turn is advised.
    """

    logic: str
    east_ft: np.ndarray
    north_ft: np.ndarray
    altitude_ft: np.ndarray
    heading_deg: np.ndarray
    sense: np.ndarray
    rate_fps: np.ndarray
    track_deg: np.ndarray
