"""What a window's verdict rests on, what it leaves out, and what to beware of."""

from collections.abc import Iterator

from aerorisk.core.base.text import probability
from aerorisk.core.methods.adw.result import AdwResult, FittedWindow
from aerorisk.core.methods.adw.study import AdwStudy
from aerorisk.core.methods.adw.traffic import geometry
from aerorisk.core.methods.adw.window import tails as window
from aerorisk.core.methods.adw.window.risk import Evidence
from aerorisk.core.methods.adw.wording import phrases as wording
from aerorisk.core.numerics.fits import LABELS
from aerorisk.core.numerics.intervals import Bounded

CROSSING_RULE = (
    "the rule for intersecting runways (FAA JO 7110.65, 3-9-8) applies as well, and a window (3-9-9) covers "
    "only the conflict in the air"
)
_OFTEN_CLAMPED = 0.05
_OFTEN_FAULTY = 0.01
_OFTEN_RAISED = 0.1
_OUTSIDE_RANGE = 1e-4


def chosen_fit(study: AdwStudy, result: AdwResult) -> FittedWindow | None:
    """The fit of the family that the study names for the paper's window, or the best one."""
    return next((each for each in result.fits if study.family in ("best", each.fit.family)), None)


def on_the_ground(study: AdwStudy, result: AdwResult) -> tuple[str, ...]:
    """The warning for pavements that cross, or lie so close that aircraft on them can be in violation."""
    ground = result.ground
    amounts = ""
    if ground:
        amounts = (
            f" Under no rule, the risk per departure is {_amount(ground.rolling_departure)} with the ground "
            f"roll counted, and {_amount(ground.normal_landing)} from normal landings."
        )
    if geometry.runways_cross(result.geometry):
        return (f"The runways cross: {CROSSING_RULE}.{amounts}",)
    if ground and (ground.normal_landing.value or ground.rolling_departure.low > study.tls):
        gap_ft = geometry.pavement_gap_ft(result.geometry)
        return (f"The pavements come within {gap_ft:,.0f} ft, and a window covers only the air.{amounts}",)
    return ()


def warnings(study: AdwStudy, result: AdwResult, evidence: Evidence) -> Iterator[str]:
    """What the run itself gives cause to doubt."""
    held = result.conservative
    if held and window.held_share(held[1] - held[0], result.basis, study.arrivals_per_h) >= 1:
        yield (
            f"The window to apply is longer than the spacing of {study.arrivals_per_h:g} arrivals an hour: a "
            "departure can go only in a gap that is made for it."
        )
    if result.flight_sets:
        yield (
            "The flights are San Francisco's, so the limits are widened to hold for Orly's climbs and the "
            "notional flights too. This airport's own tracks would replace them."
        )
    if result.converged is False:
        yield f"The run reached its cap of {result.trials:,} trials before it converged."
    yield from _papers_window(study, result, evidence)
    if result.split:
        parts = " and ".join(wording.extent(part, result.basis.unit) for part in result.split[::-1])
        yield f"A window in two parts, {parts}, also meets the target and holds for less time."
    elif result.humps > 1:
        yield (
            f"The risk curve has {result.humps} humps, which no fitted family describes. The window spans "
            "them all."
        )
    if result.outside_range_share > _OUTSIDE_RANGE:
        yield (
            f"{result.outside_range_share:.2%} of the risk lies outside the simulated range. The verdict "
            "counts it, but the paper's fitted window does not: widen the range."
        )
    often = [
        f"{name} ({share:.0%})" for name, share in result.clamped_shares.items() if share >= _OFTEN_CLAMPED
    ]
    if often:
        yield f"Inputs outside the models' observed range were clamped in many trials: {', '.join(often)}."
    if max(result.faulty_shares) >= _OFTEN_FAULTY:
        yield (
            f"Up to {max(result.faulty_shares):.1%} of generated flights have a negative speed or height at "
            "some point; they are taken as halted or on the ground there."
        )
    if result.raised_share >= _OFTEN_RAISED:
        yield f"{result.raised_share:.0%} of generated missed approaches came out too low, and were raised."


def rests_on(study: AdwStudy, result: AdwResult) -> Iterator[str]:
    """The few inputs that carry the finding."""
    for item in result.provenance:
        if " models" in item.subject or item.subject.startswith(
            ("Missed-approach rate", "Roll delay", "Start of")
        ):
            first_sentence = item.detail.split(". ")[0].rstrip(".")
            yield f"{item.subject}: {first_sentence}."
    if study.normalisation == "spacing":
        yield f"{study.arrivals_per_h:g} arrivals an hour."
    else:
        yield (
            f"Arrivals spread evenly over {result.basis.width:g} {result.basis.unit}, whatever the arrival "
            "rate."
        )


def not_assessed(study: AdwStudy, result: AdwResult) -> Iterator[str]:
    """The nearby hazards on which the verdict is silent."""
    is_usual_pair = (study.first_operation, study.second_operation) == ("missed", "departure")
    hazards = ["wake turbulence", *["traffic on the other runways"] * bool(result.geometry.others)]
    if is_usual_pair and not result.ground:
        hazards.append("normal landings")
    if study.airborne_only and not result.ground:
        hazards.append("aircraft on the ground")
    yield f"{', '.join(hazards[:-1])} and {hazards[-1]}.".removeprefix(" and ").capitalize()
    if not result.conflicting_pairs and result.observed_departures:
        yield "With no conflict seen, the limit does not cover how another sample of flights would differ."


def _amount(risk: Bounded) -> str:
    return probability(risk.value) if risk.value else f"at most {probability(risk.high)}"


def _papers_window(study: AdwStudy, result: AdwResult, evidence: Evidence) -> Iterator[str]:
    found = result.window
    fit = chosen_fit(study, result)
    if not (found and fit and fit.window):
        return
    pairs = (found.outer, fit.window.outer), (found.inner, fit.window.inner)
    if any(ours.high < theirs.low or theirs.high < ours.low for ours, theirs in pairs):
        left = evidence.left_by(fit.window.inner.value, fit.window.outer.value)
        effect = f" and would leave a risk of {probability(left.value)}" if left.low > study.tls else ""
        bounds = round(fit.window.inner.value, 2), round(fit.window.outer.value, 2)
        yield (
            f"The paper's fitted window disagrees: the {LABELS[fit.fit.family]} gives "
            f"{wording.extent(bounds, result.basis.unit)}{effect}. The verdict assumes no distribution."
        )
