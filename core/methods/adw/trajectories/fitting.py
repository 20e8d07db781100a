"""The regression-PCA hybrid (Henry et al. 2013, IV.B.3), for observed and simulated flights alike."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal, NamedTuple, Self

import numpy as np

from aerorisk.core.methods.adw.trajectories import physical
from aerorisk.core.methods.adw.trajectories.model import (
    INPUTS,
    MOST_COMPONENTS,
    MOST_RECORDED_FLIGHTS,
    MOST_STORED_FLIGHTS,
    SCORE_STEP,
    SPANS,
    ModelRecord,
    Operation,
    RecordedFlights,
    airborne_span,
)
from aerorisk.core.methods.adw.trajectories.residuals import fit_residual

VARIANCE_KEPT = 0.995
FLIGHTS_PER_COMPONENT = 3
FLIGHTS_PER_INPUT = 10
_VARIANCE_RECORDED = 0.9999
_FEWEST_TO_FIT = 4
# An input that varies by less than this would only fit noise, or tell two runways apart.
_LEAST_RANGE = np.array([5.0, 5.0, 500.0, 1500.0, 0.1])
_MOST_SHARED_VARIANCE = 0.9
_LEAST_KNOWN_SHARE = 0.8
_INPUT_PRIORITY = (4, 0, 1, 2, 3)
_ROLL_SLOPE_FPS = 30.0
_ROLL_DEPTH_FT = 600.0
_LEAST_START_SD_FT = 20.0


@dataclass(frozen=True)
class Sample:
    """Flights of one operation, a row each, every second of its span. Unknown inputs are NaN.

    reference_along_ft: where an arrival touches down, or a departure starts; zero for a missed approach.
    """

    operation: Operation
    aircraft: str
    origin: Literal["notional", "observed"]
    speed_fps: np.ndarray
    height_ft: np.ndarray
    inputs: np.ndarray
    reference_along_ft: np.ndarray
    note: str = ""

    def __len__(self) -> int:
        return len(self.inputs)

    def take(self, rows: np.ndarray, aircraft: str | None = None) -> Self:
        """The sample of these flights alone."""
        return replace(
            self,
            aircraft=aircraft or self.aircraft,
            speed_fps=self.speed_fps[rows],
            height_ft=self.height_ft[rows],
            inputs=self.inputs[rows],
            reference_along_ft=self.reference_along_ft[rows],
        )

    def filled_inputs(self) -> np.ndarray:
        """The inputs with each unknown value at the mean of the known ones."""
        known = np.isfinite(self.inputs)
        means = np.where(known, self.inputs, 0).sum(axis=0) / np.maximum(known.sum(axis=0), 1)
        return np.where(known, self.inputs, means)


class Fit(NamedTuple):
    """A fitted model, and what the fit found on the way.

    scores: a row a flight, and a column a kept component.
    variance: the share of the variance along each principal axis, whether it was kept or not.
    unexplained: the regression's residuals, in the units of the scaled profiles.
    """

    record: ModelRecord
    scores: np.ndarray
    variance: np.ndarray
    unexplained: np.ndarray


def fit(
    sample: Sample, variance_kept: float = VARIANCE_KEPT, flights_per_component: int = FLIGHTS_PER_COMPONENT
) -> Fit:
    """Principal components of the scaled profiles, each regressed on the inputs (Henry et al. 2013, IV.B.3).

    Only the inputs and as many components as the sample supports are used. Scores have an SD of one.
    """
    height = (
        _with_roll_below_ground(sample.height_ft) if sample.operation == "departure" else sample.height_ft
    )
    profiles = np.hstack([sample.speed_fps, height])
    mean = profiles.mean(axis=0)
    scale = np.hstack([_scale(sample.speed_fps), _scale(height)])
    standard = (profiles - mean) / scale
    inputs = sample.filled_inputs()
    used = _supported_inputs(sample)
    design = np.column_stack([np.ones(len(sample)), inputs[:, used]])

    axes, variance = _kept_axes(standard, design, variance_kept, flights_per_component)
    scores = standard @ axes.T
    spread = scores.std(axis=0)
    scores /= np.maximum(spread, 1e-9)
    basis = spread[:, None] * axes * scale
    placement, unplaced_ft = _regress(
        np.column_stack([np.ones(len(sample)), scores]), sample.reference_along_ft
    )
    if sample.operation == "departure" and unplaced_ft.std() > _LEAST_START_SD_FT:
        # The scatter of the start of the roll is one more component, which moves a flight and no more.
        scores = np.column_stack([scores, unplaced_ft / unplaced_ft.std()])
        basis = np.vstack([basis, np.zeros(len(mean))])
        placement = np.append(placement, unplaced_ft.std())

    coefficients, residuals = _regress(design, scores)
    slopes = np.zeros((len(INPUTS), len(basis)))
    slopes[used] = coefficients[1:]
    shapes = tuple(fit_residual(column, design.shape[1]) for column in residuals.T)
    stored = np.random.default_rng(0).permutation(len(sample))[:MOST_STORED_FLIGHTS]
    normal_scores = [
        shape.to_normal(column) for shape, column in zip(shapes, residuals[stored].T, strict=True)
    ]
    speed_mean, height_mean = np.split(mean, 2)
    speed_basis, height_basis = np.split(basis, 2, axis=1)
    start_s = SPANS[sample.operation][0]
    usual = inputs.mean(axis=0)[:-1]
    in_usual_conditions = profiles - (inputs[:, :-1] - usual) @ slopes[:-1] @ basis
    measured = physical.measures(sample.operation, start_s, *np.split(in_usual_conditions, 2, axis=1))
    record = ModelRecord(
        operation=sample.operation,
        aircraft=sample.aircraft,
        origin=sample.origin,
        flights=len(sample),
        note=sample.note,
        clock="brake-release",
        start_s=start_s,
        airborne_s=airborne_span(start_s, sample.height_ft),
        speed_mean=rounded(speed_mean, 2),
        height_mean=rounded(height_mean, 1),
        speed_basis=rounded(speed_basis, 2),
        height_basis=rounded(height_basis, 1),
        placement=rounded(placement, 1),
        input_low=rounded(inputs.min(axis=0), 2),
        input_high=rounded(inputs.max(axis=0), 2),
        intercept=rounded(coefficients[0], 6),
        slopes=rounded(slopes, 9),
        residuals=shapes,
        limits=physical.limits_of(sample.operation, measured, usual),
        flight_scores=rounded(np.transpose(normal_scores), 1),
    )
    return Fit(record, scores, variance, residuals * np.linalg.norm(basis / scale, axis=1))


def recorded(sample: Sample, types: Sequence[str]) -> RecordedFlights:
    """The flights one by one, as scores on enough components to reproduce each closely."""
    rows = np.random.default_rng(0).permutation(len(sample))[:MOST_RECORDED_FLIGHTS]
    # A fit needs a few flights, and repeating them changes no component.
    repeated = sample.take(np.resize(rows, max(len(rows), _FEWEST_TO_FIT)))
    without_inputs = replace(repeated, inputs=np.full_like(repeated.inputs, np.nan))
    found = fit(without_inputs, _VARIANCE_RECORDED, flights_per_component=1)
    return RecordedFlights(
        basis=found.record.model_copy(update={"limits": None, "flight_scores": ()}),
        scores=np.round(found.scores[: len(rows)] / SCORE_STEP).astype(int).tolist(),
        types=[types[row] for row in rows],
        missed_distances_nm=rounded(sample.filled_inputs()[rows, -1], 3),
    )


def _kept_axes(
    standard: np.ndarray, design: np.ndarray, variance_kept: float, flights_per_component: int
) -> tuple[np.ndarray, np.ndarray]:
    """The axes to keep, as rows, and the share of variance along every principal axis."""
    axes, variance = _principal_axes(standard)
    supported = min((len(design) - design.shape[1]) // flights_per_component, MOST_COMPONENTS)
    wanted = min(np.searchsorted(np.cumsum(variance), variance_kept) + 1, np.count_nonzero(variance > 1e-12))
    axes = axes[: max(1, min(wanted, supported))]
    # The residuals are drawn independently, so the axes are rotated to make the residuals uncorrelated.
    residuals = _regress(design, standard @ axes.T)[1]
    axes = _principal_axes(residuals)[0] @ axes
    # An axis has no sign of its own, so its largest entry is made positive.
    largest = axes[np.arange(len(axes)), np.abs(axes).argmax(axis=1)]
    return axes * np.sign(largest)[:, None], variance


def rounded(values: np.ndarray, decimals: int) -> Any:
    """Plain lists, short enough to store. Adding zero drops the sign of a negative zero."""
    return (np.round(values, decimals) + 0.0).tolist()


def _with_roll_below_ground(height_ft: np.ndarray) -> np.ndarray:
    """Continue each climb backwards below the ground, so that lift-off is a zero crossing.

    A sum of components cannot make a corner at a moving time: it would hop along the runway instead.
    """
    seconds = np.arange(height_ft.shape[1])
    last_on_ground = np.where(height_ft <= 0, seconds, 0).max(axis=1, keepdims=True)
    depth = _ROLL_DEPTH_FT * np.tanh((last_on_ground - seconds) * _ROLL_SLOPE_FPS / _ROLL_DEPTH_FT)
    return np.where(seconds <= last_on_ground, -depth, height_ft)


def _scale(values: np.ndarray) -> np.ndarray:
    """The SD at each second, with a floor of a quarter of its mean. Dividing by it puts speed and height on
    one scale.
    """
    deviation = values.std(axis=0)
    return np.maximum(deviation, max(0.25 * np.sqrt(np.mean(deviation**2)), 1e-6))


def _principal_axes(centred: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The axes as rows, and the share of variance along each."""
    if len(centred) > centred.shape[1]:
        squares, vectors = np.linalg.eigh(centred.T @ centred)
        squares = np.maximum(squares[::-1], 0)
        axes = vectors.T[::-1]
    else:
        _, singular, axes = np.linalg.svd(centred, full_matrices=False)
        squares = singular**2
    return axes, squares / max(squares.sum(), 1e-300)


def _regress(design: np.ndarray, values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Least-squares coefficients, and the residuals."""
    coefficients = np.linalg.lstsq(design, values)[0]
    return coefficients, values - design @ coefficients


def _supported_inputs(sample: Sample) -> list[int]:
    """Inputs that most flights know, that vary, and that do not repeat an input already taken."""
    inputs = sample.filled_inputs()
    used: list[int] = []
    known = np.isfinite(sample.inputs).mean(axis=0)
    for index in _INPUT_PRIORITY:
        column = inputs[:, index]
        if (
            len(used) < max(1, len(sample) // FLIGHTS_PER_INPUT)
            and known[index] >= _LEAST_KNOWN_SHARE
            and np.ptp(np.percentile(column, [5, 95])) >= _LEAST_RANGE[index]
        ):
            unexplained = _regress(np.column_stack([np.ones(len(sample)), inputs[:, used]]), column)[1]
            if unexplained.var() > (1 - _MOST_SHARED_VARIANCE) * column.var():
                used.append(index)
    return sorted(used)
