"""What a fit leaves behind, and the interval of P(SRO) that covers both the fit and the count."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from aerorisk.core.base.value import Value
from aerorisk.core.methods.sro.observations.counting import Transfer
from aerorisk.core.methods.sro.queueing.stream import Stream
from aerorisk.core.methods.sro.result import Fit, Runway
from aerorisk.core.numerics.intervals import Bounded

Rows = tuple[tuple[float, ...], ...]


class Resamples(Value):
    """The arrays of a `Stream`, with a row for the sample and then one for each resample."""

    mean_interarrival_s: Rows
    bunching: Rows
    share: Rows
    separation_mean_s: Rows
    separation_sd_s: Rows
    rot_mean_s: Rows
    rot_sd_s: Rows
    correlation: Rows

    @classmethod
    def of(cls, streams: Stream) -> Self:
        """The arrays as plain numbers."""
        return cls(**{name: getattr(streams, name).tolist() for name in cls.model_fields})

    def streams(self, stream: Stream) -> Stream:
        """The fitted stream with a leading axis over the sample and its resamples."""
        return replace(stream, **{name: np.array(rows) for name, rows in self})  # type: ignore[arg-type]


class Fitted(Value):
    """A fit as it is kept between studies. The margins are those of `counting.Transfer`."""

    fit: Fit
    runway: Runway
    resamples: Resamples
    distinct_margins_s: tuple[float, ...]
    margins_below: tuple[int, ...]

    @property
    def transfer(self) -> Transfer:
        """The count, ready to be carried over to a changed runway."""
        assert self.fit.count
        assert self.fit.margins
        return Transfer(
            self.fit.count,
            np.array(self.fit.margins.margin_s),
            np.array(self.fit.margins.fitted),
            np.array(self.distinct_margins_s),
            np.array(self.margins_below),
        )


@dataclass(frozen=True)
class Evidence:
    """P(SRO) per landing from the model and from counting, each with its 95% interval."""

    fitted: Bounded
    counted: Bounded

    @property
    def low(self) -> float:
        """The lower of the two lower limits."""
        return min(self.fitted.low, self.counted.low)

    @property
    def high(self) -> float:
        """The higher of the two upper limits."""
        return max(self.fitted.high, self.counted.high)


def percentile_interval(values: np.ndarray) -> Bounded:
    """The sample's value, which comes first, with the middle 95% of the resamples' values."""
    low, high = np.percentile(values[1:], [2.5, 97.5])
    return Bounded(value=values[0], low=min(low, values[0]), high=max(high, values[0]))


def evidence_of(fitted: Fitted, stream: Stream, changes: Mapping[str, float]) -> Evidence:
    """The evidence on the runway as observed, or on one with some of the five inputs replaced."""
    fit = fitted.fit
    assert fit.count
    assert fit.p_sro_fitted
    if not changes and not stream.allowance_s:
        return Evidence(fit.p_sro_fitted, fit.count.p_sro)
    streams = replace(fitted.resamples.streams(stream), bunching=_bunching(fitted, stream))
    modelled = percentile_interval(streams.changed(changes).risk())
    return Evidence(modelled, fitted.transfer.counted(modelled.value) if changes else fit.count.p_sro)


def _bunching(fitted: Fitted, stream: Stream) -> np.ndarray:
    """That of each resample, unless the stream's own was replaced."""
    is_fitted = stream.bunching == fitted.runway.bunching
    return np.array(fitted.resamples.bunching if is_fitted else stream.bunching)
