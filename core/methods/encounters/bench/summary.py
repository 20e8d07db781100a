"""A bench result in words, for the summary of either kind of model."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from aerorisk.core.base.value import Origin
from aerorisk.core.methods.encounters.bench import judging
from aerorisk.core.methods.encounters.bench.fields import BenchFields
from aerorisk.core.methods.encounters.bench.flying import DECOY_ASIDE_NM
from aerorisk.core.methods.encounters.bench.result import BenchResult, Trade
from aerorisk.core.methods.encounters.bench.standards import SECONDARY
from aerorisk.core.methods.encounters.bench.tally import BUILT_IN_NAMES
from aerorisk.core.numerics.tally import FEW_EVENTS, Rate
from aerorisk.core.study.findings import Finding
from aerorisk.core.study.summary import Estimate, Provenance

_MOST_DECOY_ALERTS = 0.05
_MOST_STARTING_INSIDE = 0.1
_MOST_ENCOUNTERS_TO_SUGGEST = 1e9
_VERBS = {"meets": "meets", "misses": "misses", "undecided": "is not shown to meet"}
_NOT_ASSESSED = (
    "Failures of the sensor, the link or the aircraft, false tracks and several intruders at once.",
    "Conflicts with other traffic, terrain or airspace that a manoeuvre leads into.",
)


class Judgement(NamedTuple):
    """The bench's parts of a `Summary`, under the same names."""

    finding: Finding
    verdict: str
    detail: str
    estimates: tuple[Estimate, ...]
    warnings: tuple[str, ...]
    provenance: tuple[Provenance, ...]
    not_assessed: tuple[str, ...]
    rests_on: tuple[str, ...]


def judge(study: BenchFields, result: BenchResult, per_hour: float | None) -> Judgement:
    """`per_hour` turns the result's rates into events per flight hour. Without it they are per encounter."""
    finding = judging.finding_of(result, study.required)
    if finding == "meets" and alerts_blindly(result):
        finding = "undecided"
    return Judgement(
        finding=finding,
        verdict=_verdict(study, result, finding),
        detail=" ".join(_detail(study, result, finding)),
        estimates=tuple(_estimates(study, result, per_hour)),
        warnings=tuple(_warnings(study, result)),
        provenance=(*_stand_in(study, result), *provenance(study)),
        not_assessed=_NOT_ASSESSED,
        rests_on=(f"The sensor: {sensor_words(study)}", f"The pilot: {pilot_words(study)}"),
    )


def opening(logic: str) -> str:
    """A logic's name as the first words of a sentence. A user's own name for it is kept as it is."""
    return "Your logic" if logic == "your logic" else logic


def alerts_blindly(result: BenchResult) -> bool:
    """Whether the logic failed the control with far-off intruders."""
    return (result.decoy_alerts or 0) > _MOST_DECOY_ALERTS


def ratio_words(rate: Rate | None) -> str:
    """`0.120 (95%: 0.104 to 0.151)`, with the limits rounded outwards."""
    if rate is None:
        return "unknown"
    shown = ratio_estimate("", rate)
    low, high = (f"{limit or 0:.{shown.decimals}f}" for limit in (shown.low, shown.high))
    return f"{rate.value:.{shown.decimals}f} (95%: {low} to {high})" if rate.events else f"under {high}"


def ratio_estimate(label: str, rate: Rate | None) -> Estimate:
    """A tile for a ratio, with its limits rounded outwards. The ratio may be unknown, or have no event."""
    if rate is None:
        return Estimate(label, None, note="no such event without the logic")
    # There are three decimals, or as many as give two significant figures.
    decimals = max(3, 1 - math.floor(math.log10(rate.value or rate.high)))
    scale = 10**decimals
    high = math.ceil(round(rate.high * scale, 6)) / scale
    if not rate.events:
        return Estimate(label, None, high=high, decimals=decimals, note="none seen")
    low = math.floor(round(rate.low * scale, 6)) / scale
    return Estimate(label, rate.value, low=low, high=high, decimals=decimals)


def _verdict(study: BenchFields, result: BenchResult, finding: Finding) -> str:
    sensor = f" with a {study.sensor_range_nm:g} NM sensor" if study.sensor_range_nm else ""
    subject = f"{opening(result.logic)}{sensor}"
    if result.ratio is None and finding not in ("meets", "misses"):
        return f"{subject} cannot be judged: none of {result.encounters:,} encounters was an NMAC without it."
    figures = []
    for part in judging.parts(result, study.required):
        if part.rate and (part.target or finding == "estimate"):
            value = ratio_words(part.rate).partition(" (")[0]
            figures.append(f"a {part.name} of {value}" + (f" against {part.target:g}" if part.target else ""))
    if finding == "estimate":
        return f"{subject} has {' and '.join(figures)}."
    requirement = study.required.name
    if study.requirement != "none":
        # A standard asks for much besides its ratios.
        requirement = f"the ratio{'s' if study.required.well_clear_ratio else ''} of {requirement}"
    return f"{subject} {_VERBS[finding]} {requirement}, with {' and '.join(figures)}."


def _detail(study: BenchFields, result: BenchResult, finding: Finding) -> Iterator[str]:
    yield f"The risk ratio, NMACs with the logic over NMACs without, is {ratio_words(result.ratio)}."
    if finding == "undecided":
        yield _what_would_settle(study, result)
    if result.trade and study.required.is_set and not alerts_blindly(result):
        yield range_words(result.trade)
    elif finding == "misses":
        yield "“Solve for the sensor range” shows what range or delay would meet it."


def range_words(trade: Trade) -> str:
    """What the trade shows about the range that meets the requirement."""
    if trade.range_nm is not None:
        too_short = f", and {trade.too_short_nm:g} NM is not" if trade.too_short_nm else ""
        return f"A sensor range of {trade.range_nm:g} NM is enough{too_short}."
    longest_nm = trade.by_range[-1].at
    if trade.too_short_nm == longest_nm:
        return f"Even {longest_nm:g} NM of range misses it: the response or the logic must change."
    return f"No range is shown to meet it on {trade.encounters:,} encounters at each: try more."


def _what_would_settle(study: BenchFields, result: BenchResult) -> str:
    if alerts_blindly(result):
        return "Only a logic that keeps quiet for far-off traffic can be judged here."
    needed = 0.0
    for part in judging.parts(result, study.required):
        if part.finding != "undecided":
            continue
        if part.rate is None or part.target is None:
            return "More encounters would settle it."
        if part.rate.low > part.target:
            return "Encounters that begin further apart would settle it."
        # A margin shrinks with the root of the number of encounters. Twice that number leaves some room.
        gap = part.target - part.rate.value
        margin = part.rate.high - part.rate.value if gap >= 0 else part.rate.value - part.rate.low
        needed = max(needed, 2 * result.encounters * (margin / gap) ** 2 if gap else math.inf)
    if needed > _MOST_ENCOUNTERS_TO_SUGGEST:
        return "It lies too near the requirement for more encounters to settle it."
    return f"About {float(f'{needed:.2g}'):,.0f} encounters would settle it."


def _estimates(study: BenchFields, result: BenchResult, per_hour: float | None) -> Iterator[Estimate]:
    yield ratio_estimate("Risk ratio", result.ratio)
    yield ratio_estimate("Loss-of-well-clear ratio", result.well_clear_ratio)
    label = "Alerts per encounter" if per_hour is None else "Alerts per flight hour"
    yield Estimate.of(label, result.alerts.times(1 if per_hour is None else per_hour), is_probability=True)
    if result.trade and study.required.is_set and not alerts_blindly(result):
        note = "" if result.trade.range_nm else "no range is shown to meet it"
        yield Estimate("Sensor range that meets it", result.trade.range_nm, "NM", decimals=2, note=note)


def _warnings(study: BenchFields, result: BenchResult) -> Iterator[str]:
    if alerts_blindly(result):
        yield (
            f"The logic alerts for {result.decoy_alerts:.0%} of intruders {DECOY_ASIDE_NM} NM away. "
            "The model holds no traffic off the nominal track, so these ratios flatter it."
        )
    if result.logic == BUILT_IN_NAMES["tcas"]:
        yield "This TCAS is a simplified logic, not the certified one."
    if result.logic == BUILT_IN_NAMES["daa"]:
        yield "The reference logic is a simple yardstick: a real system's ratios will differ."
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
        yield f"Few effective NMACs were sampled ({', '.join(few)}): read the intervals, not the estimates."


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


def _stand_in(study: BenchFields, result: BenchResult) -> Iterator[Provenance]:
    """A requirement is on a real system, so one that a built-in logic meets is not green."""
    if study.required.is_set and result.logic in BUILT_IN_NAMES.values():
        yield Provenance("Logic", "notional", "A built-in logic stands in for the real system's.")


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
