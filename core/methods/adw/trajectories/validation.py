"""A fitted model together with the evidence on it: what it explains, and how it predicts unseen flights."""

import numpy as np

from aerorisk.core.methods.adw.trajectories import families
from aerorisk.core.methods.adw.trajectories.fitting import VARIANCE_KEPT, Sample, fit, rounded
from aerorisk.core.methods.adw.trajectories.model import (
    BAND_PERCENTILES,
    BAND_STEP_S,
    MOST_COMPONENTS,
    SPANS,
    Coverage,
    Diagnostics,
    Profiles,
    TrajectoryModel,
    path_length,
)

FOLDS = 5
LEVELS = (0.5, 0.8, 0.9, 0.95)
_FLIGHTS_SHOWN = 120
_MOST_HELD_OUT = 400
_MOST_REFITTED = 1200
_DRAWS = 1000
_FAULT_DRAWS = 4000


def fit_model(sample: Sample, variance_kept: float = VARIANCE_KEPT, split: bool = True) -> TrajectoryModel:
    """A model of the flights, with its diagnostics. The same sample always gives the same model.

    With `split`, distinct groups of flights become families.
    """
    rng = np.random.default_rng(0)
    whole = fit(sample, variance_kept)
    model = TrajectoryModel(families.with_families(sample, whole) if split else whole.record)
    inputs = sample.filled_inputs()
    shown = np.sort(rng.permutation(len(sample))[:_FLIGHTS_SHOWN])
    unexplained = (whole.scores - model.expected_scores(inputs)).var(axis=0)
    diagnostics = Diagnostics(
        variance=rounded(whole.variance[:MOST_COMPONENTS], 6),
        r_squared=rounded(np.clip(1 - unexplained, 0, 1) * model.uses.any(), 3),
        inputs=rounded(inputs[shown], 2),
        scores=rounded(whole.scores[shown], 2),
        speed_bands=rounded(bands(sample.speed_fps), 1),
        height_bands=rounded(bands(sample.height_ft), 0),
        coverage=held_out_coverage(sample, variance_kept, rng),
        faulty_share=model.faulty(model.generate(rng.choice(inputs, _FAULT_DRAWS), rng)).mean(),
    )
    return TrajectoryModel(model.record.model_copy(update={"diagnostics": diagnostics}))


def bands(profiles: np.ndarray) -> np.ndarray:
    """`BAND_PERCENTILES` of the flights every `BAND_STEP_S`, as in the paper's figure 4."""
    return np.percentile(np.maximum(profiles[:, ::BAND_STEP_S], 0), BAND_PERCENTILES, axis=0)


def held_out_coverage(sample: Sample, variance_kept: float, rng: np.random.Generator) -> tuple[Coverage, ...]:
    """Refit without each fifth of the flights, and see how often those lie inside their predicted bands.

    The refits have no families. A flight's seconds are far from independent, so the standard error is
    taken between flights.
    """
    order = rng.permutation(len(sample))
    inputs = sample.filled_inputs()
    along = sample.reference_along_ft[:, None] + path_length(sample.speed_fps, -SPANS[sample.operation][0])
    flown = Profiles(sample.speed_fps, sample.height_ft, along)
    # A height on the ground or a distance at the reference time is known, and would flatter the model.
    counted = Profiles(
        np.ones(along.shape[1], bool), np.all(sample.height_ft > 0, axis=0), along.std(axis=0) > 0
    )
    inside: dict[str, list[np.ndarray]] = {name: [] for name in Profiles._fields}
    tails = (1 - np.array(LEVELS)) / 2
    for fold in np.array_split(order, FOLDS):
        rest = order[~np.isin(order, fold)][:_MOST_REFITTED]
        held = fold[: _MOST_HELD_OUT // FOLDS]
        model = TrajectoryModel(fit(sample.take(rest), variance_kept).record)
        expected = model.profiles(model.expected_scores(inputs[held]))
        typical = model.profiles(model.expected_scores(inputs[:1]))
        residuals = model.drawn_residuals(np.repeat(inputs[:1], _DRAWS, axis=0), rng)
        drawn = model.profiles(model.expected_scores(inputs[:1]) + residuals)
        for index, name in enumerate(Profiles._fields):
            if len(seconds := np.flatnonzero(counted[index])[::BAND_STEP_S]):
                limits = np.quantile((drawn[index] - typical[index])[:, seconds], [tails, 1 - tails], axis=0)
                error = (flown[index][held] - expected[index])[:, None, seconds]
                inside[name].extend(((error >= limits[0]) & (error <= limits[1])).mean(axis=2))
    return tuple(
        Coverage.model_validate(
            {
                "quantity": name,
                "nominal": level,
                "covered": round(shares.mean(), 4),
                "standard_error": round(shares.std(ddof=1) / len(shares) ** 0.5, 4),
            }
        )
        for name, flights in inside.items()
        if flights
        for level, shares in zip(LEVELS, np.transpose(flights), strict=True)
    )
