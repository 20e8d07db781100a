"""A bench result in words, for the summary of either kind of model."""

import math
from collections.abc import Iterator

from aerorisk.core.base.value import Origin
from aerorisk.core.methods.encounters.bench import finding
from aerorisk.core.methods.encounters.bench.fields import BenchFields
from aerorisk.core.methods.encounters.bench.flying import DECOY_ASIDE_NM
from aerorisk.core.methods.encounters.bench.result import BUILT_IN_NAMES, BenchResult, Trade
from aerorisk.core.methods.encounters.bench.standards import SECONDARY
from aerorisk.core.numerics import rounding
from aerorisk.core.numerics.tally import FEW_EVENTS, Rate
from aerorisk.core.study.findings import Check
from aerorisk.core.study.summary import Estimate, Provenance

AGAINST = {"meets": "within", "misses": "over", "undecided": "not shown to be within"}
STAND_IN = Provenance("Logic", "notional", "A built-in logic stands in for the real system's.")
NOT_ASSESSED = (
    "Failures of the sensor, the link or the aircraft, false tracks and several intruders at once.",
    "Conflicts with other traffic, terrain or airspace that a manoeuvre leads into.",
)
_MOST_STARTING_INSIDE = 0.1


def checks(study: BenchFields, result: BenchResult, is_judged: bool) -> Iterator[Check]:
    """One for each required ratio. `is_judged` says whether the study has any target at all."""
    for part in finding.parts(result, study.required):
        if part.target:
            against = f"{AGAINST[part.finding]} the {part.target:g} of {study.required.name}"
            sentence = f"The {part.name} is {ratio_words(part.rate)}, {against}."
            yield Check(part.name.capitalize(), part.finding, sentence)
    if finding.alerts_blindly(result):
        yield Check(
            "Alerts for distant traffic",
            "undecided" if is_judged else "estimate",
            f"The logic alerts for {result.decoy_alerts:.0%} of intruders {DECOY_ASIDE_NM} NM away. The "
            "model holds no traffic off the nominal track, so the ratios are better than in real flight.",
        )


def verdict(study: BenchFields, result: BenchResult) -> str:
    """The ratios, against their requirement if there is one."""
    subject = opening(result.logic)
    if study.sensor_range_nm:
        subject += f" with a {study.sensor_range_nm:g} NM sensor"
    if result.ratio is None:
        return f"{subject} cannot be judged: none of {result.encounters:,} encounters was an NMAC without it."
    figures = []
    for part in finding.parts(result, study.required):
        if part.rate and (part.target or not study.required.is_set):
            value = ratio_words(part.rate).partition(" (")[0]
            figures.append(f"a {part.name} of {value}" + (f" (limit {part.target:g})" if part.target else ""))
    under = f" under {study.required.name}" if study.requirement != "none" else ""
    return f"{subject} has {' and '.join(figures)}{under}."


def advice(study: BenchFields, result: BenchResult) -> str:
    """What would meet the requirement, or what would settle it."""
    if finding.alerts_blindly(result):
        return "Only a logic that keeps quiet for distant traffic can be judged."
    found = finding.finding_of(result, study.required)
    if result.trade and study.required.is_set and (result.trade.range_nm or found != "undecided"):
        return range_words(result.trade)
    if found == "misses":
        return "It needs a longer sensor range or a quicker response: solve for the range to see how much."
    if found != "undecided":
        return f"The risk ratio, NMACs with the logic over NMACs without, is {ratio_words(result.ratio)}."
    if finding.starts_too_close(result, study.required):
        return "Encounters that begin further apart would settle it."
    if count := finding.encounters_to_settle(result, study.required):
        return f"About {count:,.0f} encounters would settle it."
    return "It lies too near the requirement for more encounters to settle it."


def range_words(trade: Trade) -> str:
    """The sensor range that was solved for."""
    if trade.range_nm is not None:
        too_short = f", and {trade.too_short_nm:g} NM is not" if trade.too_short_nm else ""
        return f"A sensor range of {trade.range_nm:g} NM is enough{too_short}."
    longest_nm = trade.by_range[-1].at
    if trade.too_short_nm == longest_nm:
        return f"Even {longest_nm:g} NM of range misses it: the response or the logic must change."
    return f"No range is shown to meet it on {trade.encounters:,} encounters at each: try more."


def opening(logic: str) -> str:
    """A logic's name as the first words of a sentence. A user's own name for it is kept as it is."""
    return "Your logic" if logic == "your logic" else logic


def ratio_words(rate: Rate | None) -> str:
    """`0.120 (95%: 0.104 to 0.151)`, with the limits rounded outwards."""
    if rate is None:
        return "unknown"
    shown = ratio_estimate("", rate)
    low, high = (f"{limit or 0:.{shown.decimals}f}" for limit in (shown.low, shown.high))
    return f"{rate.value:.{shown.decimals}f} (95%: {low} to {high})" if rate.events else f"under {high}"


def ratio_estimate(label: str, rate: Rate | None) -> Estimate:
    """A ratio to three decimals or two significant figures, with its limits rounded outwards."""
    if rate is None:
        return Estimate(label, None, note="no such event without the logic")
    decimals = max(3, 1 - math.floor(math.log10(rate.value or rate.high)))
    high = rounding.up(rate.high, decimals)
    if not rate.events:
        return Estimate(label, None, high=high, decimals=decimals, note="none seen")
    return Estimate(label, rate.value, low=rounding.down(rate.low, decimals), high=high, decimals=decimals)


def estimates(result: BenchResult, per_hour: float | None, is_judged: bool) -> Iterator[Estimate]:
    """`per_hour` turns the result's rates into events per flight hour. Without it they are per encounter."""
    yield ratio_estimate("Risk ratio", result.ratio)
    if result.trade and is_judged and not finding.alerts_blindly(result):
        note = "" if result.trade.range_nm else "none is shown to meet"
        yield Estimate("Sufficient sensor range", result.trade.range_nm, "NM", decimals=2, note=note)
    label = "Alerts per encounter" if per_hour is None else "Alerts per flight hour"
    yield Estimate.of(label, result.alerts.times(per_hour or 1), is_probability=True)
    yield ratio_estimate("Loss-of-well-clear ratio", result.well_clear_ratio)


def conditions(study: BenchFields, result: BenchResult) -> Iterator[str]:
    """What the real system must achieve for the ratios to hold."""
    if result.logic == BUILT_IN_NAMES["tcas"]:
        yield "The real TCAS does as well as this simplified logic, which is not the certified one."
    elif finding.is_stand_in(result):
        yield "The real system's logic does as well as the reference logic, which stands in for it."
    yield f"The sensor has {sensor_words(study)}"
    yield f"The pilots have {pilot_words(study)}"


def warnings(study: BenchFields, result: BenchResult) -> Iterator[str]:
    """Doubts that the intervals already allow for."""
    yield from few_events({"without the logic": result.nmac_before, "with the logic": result.nmac_after})
    is_about_well_clear = study.required.well_clear_ratio or result.logic != BUILT_IN_NAMES["tcas"]
    if is_about_well_clear and result.starts_inside and result.starts_inside.value > _MOST_STARTING_INSIDE:
        yield (
            f"{result.starts_inside.value:.0%} of the losses of well clear are there when the encounter "
            "begins, which raises that ratio."
        )


def few_events(counted: dict[str, Rate]) -> Iterator[str]:
    """A warning on those of these NMAC rates that rest on few effective events."""
    few = [f"{rate.worth:.0f} {name}" for name, rate in counted.items() if 0 < rate.worth < FEW_EVENTS]
    if few:
        yield f"Few NMACs were sampled ({', '.join(few)}), so rely on the intervals, not the estimates."


def sensor_words(study: BenchFields) -> str:
    """The study's sensor in a sentence."""
    said = [
        "unlimited range" if study.sensor_range_nm is None else f"a range of {study.sensor_range_nm:g} NM"
    ]
    if study.sensor_azimuth_deg < 180 or study.sensor_elevation_deg < 90:
        said.append(
            f"a field of regard of ±{study.sensor_azimuth_deg:g}° by ±{study.sensor_elevation_deg:g}°"
        )
    if study.detection_probability < 1:
        said.append(f"a detection probability of {study.detection_probability:g} a second")
    errors = {
        "ft in position": study.position_error_ft,
        "ft in height": study.height_error_ft,
        "kt in velocity": study.velocity_error_kt,
        "ft/min in vertical speed": study.climb_error_fpm,
    }
    sizes = [f"{size:g} {what}" for what, size in errors.items() if size]
    said.append(f"errors of {', '.join(sizes)}" if sizes else "no error of its own")
    if study.sensor_latency_s:
        said.append(f"a latency of {math.ceil(study.sensor_latency_s)} s")
    said.append("with altimetry error" if study.altimetry_error else "no altimetry error")
    return f"{'; '.join(said)}."


def pilot_words(study: BenchFields) -> str:
    """The study's pilot and aircraft in a sentence."""
    spread = f" (lognormal, SD {study.pilot_delay_sd_s:g} s)" if study.pilot_delay_sd_s else ""
    said = [
        f"a delay of {study.pilot_delay_s:g} s{spread} and {study.pilot_acceleration_g:g} g",
        f"{100 * study.pilot_compliance:g}% respond",
        f"any turn is at {study.max_turn_dps:g}°/s",
    ]
    if study.max_climb_fpm is not None:
        said.append(f"climbs at up to {study.max_climb_fpm:,g} ft/min")
    if study.max_descent_fpm is not None:
        said.append(f"descents at up to {study.max_descent_fpm:,g} ft/min")
    if study.escape_speed_kt:
        said.append(f"at least {study.escape_speed_kt:g} kt in a turn away")
    return f"{'; '.join(said)}."


def provenance(study: BenchFields) -> Iterator[Provenance]:
    """Where the sensor, the pilots, well clear and the requirement came from."""
    yield Provenance("Sensor", "entered", f"It has {sensor_words(study)}")
    yield Provenance("Pilots", "entered", f"They have {pilot_words(study)}")
    volume = study.volume
    mark = f" {SECONDARY}" if "†" in volume.name else ""
    origin: Origin = "entered" if study.well_clear == "typed" else "published"
    yield Provenance("Well clear", origin, f"{volume.size}, {volume.name}.{mark}")
    if study.required.source:
        yield Provenance("Requirement", "published", study.required.source)
