"""The rate without avoidance and its interval, from the simulation, the closed form and the tracks."""

from collections.abc import Sequence

from aerorisk.core.base import remarks
from aerorisk.core.base.units import FPS_PER_KT
from aerorisk.core.methods.encounters.air_risk.result import ClassRate, LayerRate, Measured
from aerorisk.core.methods.encounters.air_risk.simulation import counting
from aerorisk.core.methods.encounters.air_risk.survey.density import LANE_FACTOR
from aerorisk.core.methods.encounters.air_risk.survey.passes import Observed
from aerorisk.core.methods.encounters.air_risk.traffic.classes import Scene, TrafficClass
from aerorisk.core.methods.encounters.air_risk.traffic.closed_form import mean_relative_speed
from aerorisk.core.methods.encounters.air_risk.traffic.model import LAYER
from aerorisk.core.numerics import intervals
from aerorisk.core.numerics.batches import AGREEMENT_CONFIDENCE, Batch
from aerorisk.core.numerics.intervals import CONFIDENCE, Bounded

# Rates within this share of each other agree. Manoeuvres alone move the rate by a few per cent.
_AGREEMENT = 0.1


def simulated(sums: Batch, densities: Sequence[Bounded], confidence: float = CONFIDENCE) -> Bounded:
    """Over all classes, with the interval of the simulation alone."""
    parts = [_swept(sums, number, confidence).times(each.value) for number, each in enumerate(densities)]
    return intervals.added(*parts)


def of_class(traffic: TrafficClass, number: int, density_per_nm3: Bounded, sums: Batch) -> ClassRate:
    """Both rates of one class, in all and by layer."""
    layers = []
    for layer, label in enumerate(traffic.model.bin_labels(LAYER)):
        swept = counting.swept(sums, number, layer)
        # A layer that the study leaves out has no traffic, and so no rate.
        if traffic.chances[layer].any():
            layers.append(
                LayerRate(
                    label=f"{label} ft",
                    share=traffic.swept.shares[layer],
                    exact_per_h=traffic.swept.by_layer[layer] * density_per_nm3.value,
                    simulated_per_h=swept.times(density_per_nm3.value) if swept else None,
                )
            )
    return ClassRate(
        name=traffic.name,
        density_per_nm3=density_per_nm3,
        mean_speed_kt=traffic.swept.mean_speed_kt,
        swept_nm3_per_h=traffic.swept.total,
        exact_per_h=traffic.swept.total * density_per_nm3.value,
        simulated_per_h=_swept(sums, number).times(density_per_nm3.value),
        layers=layers,
    )


def in_even_traffic(classes: Sequence[ClassRate], sums: Batch, speed_factor: float) -> Bounded:
    """The simulated rate, with an interval that also holds the closed form and the density's uncertainty.

    The two methods differ by the intruders' manoeuvres. Neither is known to be the better, so a finding has
    to hold for both. It must also hold if the first class is met `speed_factor` times as often.
    """
    exact = sum(each.exact_per_h for each in classes)
    widely = simulated(sums, [each.density_per_nm3 for each in classes], AGREEMENT_CONFIDENCE)
    if exact and not widely.low / (1 + _AGREEMENT) <= exact <= widely.high * (1 + _AGREEMENT):
        remarks.warn(
            f"The simulation gives {widely.value / exact:.0%} of the closed form, which takes flight to be "
            "straight and steady. The interval holds both."
        )

    def total(swept: Sequence[Bounded]) -> Bounded:
        pairs = zip(swept, classes, strict=True)
        return intervals.added(*(intervals.product(volume, each.density_per_nm3) for volume, each in pairs))

    closed = [intervals.exactly(each.swept_nm3_per_h) for each in classes]
    return intervals.spanning(
        total([_swept(sums, number) for number in range(len(classes))]),
        total(closed),
        total([closed[0].times(speed_factor), *closed[1:]]),
    )


def speed_factor(scene: Scene, measured: Measured | None) -> float:
    """How much more often the tracks' aircraft would be met than the model's, if they clearly differ."""
    if measured is None or measured.mean_speed_kt is None:
        return 1.0
    modelled_kt = scene.classes[0].swept.mean_speed_kt
    own_kt = scene.own.speed_fps.mean() / FPS_PER_KT
    # A knot is added so that two aircraft without any speed have a ratio.
    seen, modelled = mean_relative_speed(own_kt, [measured.mean_speed_kt, modelled_kt]) + 1
    if abs(seen / modelled - 1) <= _AGREEMENT:
        return 1.0
    remarks.warn(
        f"The aircraft in the tracks fly at a mean of {measured.mean_speed_kt:,.0f} kt, and the model's at "
        f"{modelled_kt:,.0f} kt. The interval holds both: choose a model, or speeds of it, like your traffic."
    )
    return float(seen / modelled)


def is_on_a_lane(even: Bounded, classes: Sequence[ClassRate], observed: Observed | None) -> bool:
    """Whether the tracks show clearly more close passes than the mean density would give."""
    return observed is not None and observed.worst.low + _of_other_classes(classes) > LANE_FACTOR * even.value


def with_what_was_seen(
    even: Bounded, classes: Sequence[ClassRate], measured: Measured, observed: Observed | None
) -> Bounded:
    """Observations replace the model where they refute it. Otherwise they can raise its limits."""
    others = _of_other_classes(classes)
    high = max(even.high, (measured.lane_per_h or 0) + others)
    if observed is None:
        return Bounded(value=even.value, low=even.low, high=high)
    seen = observed.rate
    if not is_on_a_lane(even, classes, observed):
        return Bounded(
            value=max(even.value, seen.low), low=max(even.low, seen.low), high=max(high, seen.value + others)
        )
    if observed.has_course:
        # The passes measure the lane that the route crosses, so no other bound on it is needed.
        high = even.high
    return Bounded(
        value=max(even.value, seen.value + others),
        low=max(even.low, seen.low),
        high=max(high, seen.high + others),
    )


def _of_other_classes(classes: Sequence[ClassRate]) -> float:
    """The tracks stand for the first class only."""
    return sum(each.simulated_per_h.value for each in classes[1:])


def _swept(sums: Batch, number: int, confidence: float = CONFIDENCE) -> Bounded:
    return counting.swept(sums, number, None, confidence) or intervals.exactly(0.0)
