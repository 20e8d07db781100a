"""What drives the risk: its breakdowns, each type's part in it, and how far the models are stretched."""

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from aerorisk.core.methods.adw.result import Exclusion, Share
from aerorisk.core.methods.adw.simulation import tally, twin
from aerorisk.core.methods.adw.simulation.scenario import Stream
from aerorisk.core.methods.adw.simulation.tally import Tally
from aerorisk.core.methods.adw.traffic import missed
from aerorisk.core.methods.adw.traffic.case import Case
from aerorisk.core.methods.adw.trajectories.model import INPUT_NAMES, TrajectoryModel

_AUDITED_TRIALS = 4000


@dataclass(frozen=True)
class Audit:
    """Shares of trials: with each input clamped, with a negative speed or height on each runway, and with a
    missed approach that had to be raised.
    """

    clamped_shares: dict[str, float]
    faulty_shares: tuple[float, float]
    raised_share: float


def type_pairs(sums: Tally) -> tuple[tuple[Share, ...], ...]:
    """A row for each type on the first runway. A label is the two types with a tab between them."""
    first, second = sums.job.scenario.streams
    labels = ["\t".join(pair) for pair in itertools.product(first.types, second.types)]
    shares = _shares(labels, np.outer(first.shares, second.shares).ravel(), sums.sums["by_types"])
    width = len(second.types)
    return tuple(tuple(shares[start : start + width]) for start in range(0, len(shares), width))


def breakdowns(case: Case, sums: Tally) -> dict[str, tuple[Share, ...]]:
    """Each band's share of the traffic and of the risk, for the wind, the temperature and the missed
    distance.
    """
    scenario = case.scenario
    first, second = case.site.runways
    banded = {
        f"Headwind on {first.name} (kt)": (
            "first_headwind",
            tally.HEADWIND_EDGES_KT,
            scenario.first.headwind_kt,
        ),
        f"Headwind on {second.name} (kt)": (
            "second_headwind",
            tally.HEADWIND_EDGES_KT,
            scenario.second.headwind_kt,
        ),
        "Temperature (°C)": ("temperature", tally.TEMPERATURE_EDGES_C, scenario.temperature_c),
    }
    found = {}
    for title, (name, edges, values) in banded.items():
        traffic = np.bincount(
            np.searchsorted(edges, values, "right"), scenario.weather_shares, len(edges) + 1
        )
        found[title] = _shares(_band_labels(edges), traffic, sums.sums[f"by_{name}"])
    if going_around := next((stream for stream in scenario.streams if stream.operation == "missed"), None):
        labels = _band_labels(tally.MISSED_EDGES_NM)
        found["Missed approach begins (NM out)"] = _shares(
            labels, _missed_traffic(going_around), sums.sums["by_missed"]
        )
    return {title: tuple(share for share in shares if share.traffic > 0) for title, shares in found.items()}


def exclusions(case: Case, sums: Tally, allowance: float) -> Iterator[Exclusion]:
    """The risk and the window without each type in turn, from the same trials."""
    offset = 0
    for stream, runway in zip(case.scenario.streams, case.site.runways, strict=True):
        for index, aircraft in enumerate(stream.types if len(stream.types) > 1 else ()):
            others = [offset + other for other in range(len(stream.types)) if other != index]
            rest = sums.sections(others, float(np.delete(stream.shares, index).sum()))
            yield Exclusion(
                runway=runway.name,
                aircraft=aircraft,
                traffic=stream.shares[index],
                p_tcv=rest.tails.total.value / case.basis.width,
                window=rest.tails.window(allowance),
            )
        offset += len(stream.types)


def audit(case: Case) -> Audit:
    """How far the models are stretched in the first trials."""
    clamped: dict[str, float] = {}
    faulty = [0.0, 0.0]
    raised = 0.0
    trials = np.arange(_AUDITED_TRIALS)
    for side, runway in enumerate(case.site.runways):
        drawn = twin.draws(case.scenario, side, trials)
        counts = np.zeros(len(INPUT_NAMES))
        for index, model in enumerate(case.scenario.streams[side].flown):
            inputs = drawn.inputs[drawn.model == index]
            numbers = twin.residual_uniforms(
                case.scenario, side, trials[drawn.model == index], model.components
            )
            # A missed approach outside its model's distances is not clamped: it follows the glide path.
            counts[:-1] += model.clamped(inputs).sum(axis=0)[:-1]
            faulty[side] += model.faulty(model.fly(inputs, numbers)).sum() / len(trials)
            if model.operation == "missed":
                raised += _raised(model, inputs, numbers) / len(trials)
        for name, count in zip(INPUT_NAMES, counts, strict=True):
            if count:
                clamped[f"{name} on {runway.name}"] = count / len(trials)
    return Audit(clamped, (faulty[0], faulty[1]), raised)


def _raised(model: TrajectoryModel, inputs: np.ndarray, numbers: np.ndarray) -> int:
    """How many of these missed approaches before the threshold came out impossibly low."""
    missed_nm = inputs[:, -1]
    lowest_ft = model.profiles(model.scores(inputs, numbers)).height[:, -model.start_s]
    along_glide_ft = model.lift_ft(missed_nm, np.full(len(inputs), np.inf))
    return int(np.count_nonzero((model.lift_ft(missed_nm, lowest_ft) > along_glide_ft) & (missed_nm > 0)))


def _shares(labels: Sequence[str], traffic: np.ndarray, moments: np.ndarray) -> list[Share]:
    """`moments` has each class's sum of interval lengths, and of their squares. Errors are by the delta
    method.
    """
    total = moments[0].sum() or 1.0
    risk = moments[0] / total
    errors = (
        np.sqrt((1 - risk) ** 2 * moments[1] + risk**2 * np.maximum(moments[1].sum() - moments[1], 0)) / total
    )
    return [
        Share(label=label, traffic=exposure, risk=part, error=error)
        for label, exposure, part, error in zip(labels, traffic, risk, errors, strict=True)
    ]


def _band_labels(edges: Sequence[float]) -> list[str]:
    inner = (f"{low:g} to {high:g}" for low, high in itertools.pairwise(edges))
    return [label.replace("-", "−") for label in (f"under {edges[0]:g}", *inner, f"{edges[-1]:g} or more")]


def _missed_traffic(stream: Stream) -> np.ndarray:
    below = missed.share_below(stream.missed_bins, np.array(tally.MISSED_EDGES_NM, float))
    return np.diff(below, prepend=0, append=1).round(12)
