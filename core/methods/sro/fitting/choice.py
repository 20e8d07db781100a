"""Forward selection: the paper's model first, and then each addition that lowers the BIC."""

from dataclasses import dataclass, field, replace

import numpy as np

from aerorisk.core.methods.sro.fitting import shapes
from aerorisk.core.methods.sro.fitting.layout import Structure, layout_of
from aerorisk.core.methods.sro.fitting.sample import Sample
from aerorisk.core.methods.sro.fitting.shapes import Shape
from aerorisk.core.methods.sro.fitting.spacing import Likelihood, Spacing, fit_spacing
from aerorisk.core.methods.sro.queueing import model
from aerorisk.core.methods.sro.result import Candidate
from aerorisk.core.methods.sro.study import RunwayStudy

_FEWEST_TO_ADD_TO = 60
_WITH_SLOPE = "Separation correlated with occupancy"
_WITHOUT_SLOPE = "No correlation beyond that"


@dataclass
class Choice:
    """The simplest model, the best so far, and all that were tried."""

    sample: Sample
    shapes: list[Shape]
    simple: Spacing
    best: Spacing
    candidates: list[Candidate] = field(default_factory=list)

    @property
    def structure(self) -> Structure:
        """That of the best model."""
        return self.best.likelihood.structure

    @property
    def features(self) -> tuple[str, ...]:
        """What the best model has and the simplest lacks."""
        withdrawn = () if self.structure.has_slope else (_WITH_SLOPE, _WITHOUT_SLOPE)
        return tuple(each.name for each in self.candidates[1:] if each.is_kept and each.name not in withdrawn)

    def record(self, name: str, spacing: Spacing, gain: float | None) -> None:
        """Note a candidate, and keep it unless it fits worse."""
        is_kept = gain is None or gain > 0
        self.candidates.append(
            Candidate(name=name, gain=gain, is_kept=is_kept, p_sro=float(spacing.stream().risk()))
        )
        if is_kept:
            self.best = spacing

    def consider(self, name: str, structure: Structure, handicap: float = 0.0) -> None:
        """Try one change to the best model, unless the landings are too few to tell any more pairs apart."""
        likelihood = Likelihood(self.sample, layout_of(self.sample, self.shapes, structure), structure)
        best = self.best.likelihood
        if structure.family == best.structure.family and likelihood.is_free.sum() == best.is_free.sum():
            return
        spacing = fit_spacing(likelihood, self.best)
        self.record(name, spacing, self.best.information - spacing.information - handicap)


def choose(study: RunwayStudy, sample: Sample) -> Choice:
    """Fit the shapes that the study names, and then add to them while the BIC falls."""
    structure = Structure("normal" if study.separation_distribution == "normal" else "gamma")
    chosen = _chosen_shapes(study, sample)
    simple = fit_spacing(Likelihood(sample, layout_of(sample, chosen, structure), structure))
    choice = Choice(sample, chosen, simple, simple)
    choice.record("The chosen shapes, alike for all pairs and independent", simple, None)
    if study.fit_shapes == "best":
        if study.rot_distribution != "observed" and not sample.has_typed_occupancy:
            _choose_occupancy(study, choice)
        if len(simple.likelihood.layout.interval_s) >= _FEWEST_TO_ADD_TO:
            _choose_separation(choice)
    return choice


def _chosen_shapes(study: RunwayStudy, sample: Sample) -> list[Shape]:
    groups = range(len(sample.groups))
    if sample.has_typed_occupancy:
        return [shapes.as_typed(model.typed_parts(study), study.rot_distribution == "lognormal")] * len(
            groups
        )
    if study.rot_distribution == "observed":
        return [shapes.as_observed(shapes.times_of(sample, sample.group == group, True)) for group in groups]
    if study.rot_distribution == "mixture":
        return [shapes.by_moments(shapes.times_of(sample, sample.group == group)) for group in groups]
    times = shapes.times_of(sample, sample.group >= 0)
    return [shapes.by_moments(times, study.rot_distribution == "lognormal")] * len(groups)


def _choose_occupancy(study: RunwayStudy, choice: Choice) -> None:
    sample = choice.sample
    prefers_lognormal = study.rot_distribution == "lognormal"
    by_group = [shapes.times_of(sample, sample.group == group) for group in range(len(sample.groups))]
    together = shapes.times_of(sample, sample.group >= 0)
    landings = together.counts[0].sum()

    def information(each: list[Shape]) -> float:
        if all(shape is each[0] for shape in each):
            return shapes.information(each[0], together, landings)
        return sum(
            shapes.information(shape, times, landings) for shape, times in zip(each, by_group, strict=True)
        )

    options = [[shapes.best_shape(times, prefers_lognormal) for times in by_group]]
    if len(by_group) > 1 and study.rot_distribution != "mixture":
        options.append([shapes.best_shape(together, prefers_lognormal)] * len(by_group))
    best = min(options, key=information)
    gain = information(choice.shapes) - information(best)
    if gain > 1e-6:
        name = _occupancy_name(sample, best, by_group=len(by_group) > 1 and best is options[0])
        choice.shapes = best
        likelihood = Likelihood(sample, layout_of(sample, best, choice.structure), choice.structure)
        choice.record(name, fit_spacing(likelihood, choice.best), gain)


def _occupancy_name(sample: Sample, best: list[Shape], by_group: bool) -> str:
    parts = max(shape.parts for shape in best)
    if not by_group:
        family = "Lognormal occupancy" if best[0].is_lognormal else "Normal occupancy"
        return family if parts == 1 else f"Occupancy in {parts} parts, as by different exits"
    has_exits = len(sample.groups) > len(sample.classes)
    labels = [
        label for label, is_used in (("class", len(sample.classes) > 1), ("exit", has_exits)) if is_used
    ]
    return f"Occupancy by {' and '.join(labels)}" + (f", in up to {parts} parts" if parts > 1 else "")


def _choose_separation(choice: Choice) -> None:
    sample = choice.sample
    if len(sample.classes) > 1:
        choice.consider("Separation by the leader's class", replace(choice.structure, by_leader=True))
        by_pair = replace(choice.structure, by_leader=True, by_follower=True)
        choice.consider("Separation by leader and follower", by_pair)
    if not sample.has_typed_occupancy:
        choice.consider(_WITH_SLOPE, replace(choice.structure, has_slope=True))
        has_parts = any(shape.parts > 1 and not shape.is_observed for shape in choice.shapes)
        if has_parts or len(sample.groups) > len(sample.classes):
            choice.consider("Separation by exit", replace(choice.structure, by_part=True))
        if choice.structure.has_slope and choice.structure.by_part:
            choice.consider(_WITHOUT_SLOPE, replace(choice.structure, has_slope=False))
    choice.consider("Arrivals in peaks, or metered", replace(choice.structure, has_bunching=True))
    choice.consider("Two separations in use", replace(choice.structure, has_two_spacings=True))
    other = replace(choice.structure, family="gamma" if choice.structure.family == "normal" else "normal")
    # The other family has no more parameters, so it is charged for one: a tie goes to the chosen family.
    choice.consider(f"{other.family.capitalize()} separation", other, float(np.log(len(sample.interval_s))))
