"""Every flight's place at closely spaced sections: what the counts and the bound are taken from."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from aerorisk.core.methods.ols.fit.fitting import FEWEST_FLIGHTS
from aerorisk.core.methods.ols.result import Fits, Reach
from aerorisk.core.methods.ols.risk.bound import Assumption, Flank
from aerorisk.core.methods.ols.study import OlsStudy

_COLUMNS = ("right_m", "height_m", "span_m", "is_missed", "flight")
_WIDEST_SPANS_SHARE = 0.95
# The multiples of these two numbers fill a unit square evenly.
_EVEN_STEPS = {"right_m": 0.7548776662, "height_m": 0.5698402910}


@dataclass(frozen=True)
class Cloud:
    """The flights that crossed one section, `x_m` before the threshold. Lengths are metres.

    span_m: NaN where the type is unknown. flight: a number that follows a flight from section to section,
    or None in statistics that do not. exposed: these flights, and those that had landed short of here.
    """

    x_m: float
    exposed: int
    right_m: np.ndarray
    height_m: np.ndarray
    span_m: np.ndarray
    is_missed: np.ndarray
    flight: np.ndarray | None

    def __len__(self) -> int:
        return len(self.right_m)

    @property
    def is_enough(self) -> bool:
        """Whether it has the flights for a bound. A hit counts however few they are."""
        return len(self) >= FEWEST_FLIGHTS

    @cached_property
    def median_right_m(self) -> float:
        """The offset that divides the left flank from the right."""
        return float(np.median(self.right_m))

    @cached_property
    def median_height_m(self) -> float:
        """The height of the median path."""
        return float(np.median(self.height_m))


@dataclass(frozen=True)
class Flown:
    """A runway's flights: the paper's fits, and the clouds in order of x."""

    fits: Fits
    clouds: Sequence[Cloud]


class Flanks:
    """Both sides of every cloud, with the study's aircraft size and assumption. Each is made when needed."""

    def __init__(self, study: OlsStudy, clouds: Sequence[Cloud]) -> None:
        self.study = study
        self.clouds = clouds
        self.x_m = np.array([cloud.x_m for cloud in clouds])
        self.made: dict[tuple[int, int], Flank] = {}

    def at(self, index: int, side: int) -> Flank:
        """The wing tips and wheels of one cloud, on the right for `side` 1 and on the left for −1."""
        if (index, side) not in self.made:
            cloud = self.clouds[index]
            outward_m = side * cloud.right_m.astype(float)
            lowest_m = cloud.height_m.astype(float) - self._below_m
            assumed = Assumption(self.study.tail_power, self.study.unseen_spread)
            self.made[index, side] = Flank.of(
                outward_m, lowest_m, cloud.exposed, assumed, self._beside_m(cloud)
            )
        return self.made[index, side]

    def nearest(self, x_m: float) -> int:
        """The index of the cloud nearest to a distance."""
        return int(np.abs(self.x_m - x_m).argmin())

    @cached_property
    def reach(self) -> Reach:
        """The one size that the paper's fit takes: that which 95% of the flights do not exceed."""
        beside_m = self._beside_m(max(self.clouds, key=len))
        widest_m = np.quantile(beside_m, _WIDEST_SPANS_SHARE, method="higher")
        return Reach(beside_m=widest_m, below_m=self._below_m)

    @property
    def _below_m(self) -> float:
        return self.study.aircraft_height_m if self.study.add_aircraft_size else 0.0

    def _beside_m(self, cloud: Cloud) -> np.ndarray:
        if not self.study.add_aircraft_size:
            return np.zeros(len(cloud))
        is_known = np.isfinite(cloud.span_m) & self.study.span_from_types
        return np.where(is_known, cloud.span_m, self.study.span_m) / 2


def to_frame(flown: Flown) -> pd.DataFrame:
    """The flights as one table for the cache: a row for each flight at each section."""
    columns = {name: np.concatenate([getattr(cloud, name) for cloud in flown.clouds]) for name in _COLUMNS}
    return _described(pd.DataFrame(columns, copy=False), flown, [len(cloud) for cloud in flown.clouds])


def to_counts(flown: Flown) -> pd.DataFrame:
    """The flights as counts in cells of one metre. No flight can be followed from one section to the next."""
    parts = []
    for cloud in flown.clouds:
        cells = pd.DataFrame({name: getattr(cloud, name) for name in _COLUMNS[:-1]}).round()
        parts.append(cells.groupby(list(cells.columns), dropna=False).size().reset_index(name="count"))
    return _described(pd.concat(parts, ignore_index=True), flown, [len(cloud) for cloud in flown.clouds])


def from_frame(frame: pd.DataFrame) -> Flown:
    """The flights of a table that `to_frame` or `to_counts` made."""
    described = frame.attrs
    columns = {str(name): frame[name].to_numpy() for name in frame.columns}
    if "count" in columns:
        counts = columns.pop("count")
        columns = {name: np.repeat(values, counts) for name, values in columns.items()}
        # Equal values would pass for a heavy tail, so the flights are spread evenly over their cells.
        rows = np.arange(counts.sum())
        for name, step in _EVEN_STEPS.items():
            columns[name] += (rows * step % 1 - 0.5).astype(np.float32)
    clouds = []
    start = 0
    for x_m, exposed, size in described["sections"]:
        own = {name: values[start : start + size] for name, values in columns.items()}
        flight = own.pop("flight", None)
        clouds.append(Cloud(x_m=x_m, exposed=exposed, flight=flight, **own))
        start += size
    return Flown(Fits.model_validate_json(described["fits"]), clouds)


def _described(frame: pd.DataFrame, flown: Flown, sizes: Sequence[int]) -> pd.DataFrame:
    sections = [[cloud.x_m, cloud.exposed, size] for cloud, size in zip(flown.clouds, sizes, strict=True)]
    frame.attrs = {"fits": flown.fits.model_dump_json(), "sections": sections}
    return frame
