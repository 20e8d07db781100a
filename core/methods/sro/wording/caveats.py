"""What stands beside a verdict: its warnings, its grounds, what it leaves out, and its sources."""

from aerorisk.core.base import text
from aerorisk.core.base.units import SECONDS_PER_HOUR
from aerorisk.core.methods.sro import finding
from aerorisk.core.methods.sro.result import Fit, Runway
from aerorisk.core.methods.sro.separation.minima import SCHEMES
from aerorisk.core.methods.sro.study import INPUT_NAMES, RunwayStudy
from aerorisk.core.study.schema import controls
from aerorisk.core.study.summary import Estimate, Provenance

_SMALLEST_SHOWN = 1e-300
_EXAMPLE = RunwayStudy(analysis="sro")
_DOUBTS: dict[finding.Doubt, str] = {
    "raised to the count": "The landings come closer than the fitted shapes allow, so the fit is raised to "
    "match them. Figures for other spacings are rough.",
    "few landings": "The fit rests on fewer than 100 landings.",
    "spells": "The overlaps come in spells, which widens the interval. Look for a cause, such as rain.",
    "no tail": "Occupancy times as observed have no tail beyond the longest seen.",
    "correlation": "Occupancy time and the next interval are correlated, which the chosen shapes leave out.",
    "poor fit": "The fitted distributions differ from the observed ones by more than chance explains.",
    "negative separations": "Negative separations, which a normal distribution allows, raise this result: "
    "use the gamma.",
    "far tail": "A risk this small rests on the assumed distributions, which no sample can confirm.",
}


def chance(value: float, digits: int = 2) -> str:
    """A probability, however small."""
    is_shown = value >= _SMALLEST_SHOWN
    return text.probability(value, digits) if is_shown else f"below {text.probability(_SMALLEST_SHOWN)}"


def delay(label: str, delay_s: float | None) -> Estimate:
    """A mean delay, which an unstable queue does not have."""
    return Estimate(label, delay_s, "s", decimals=1, note="grows without limit" if delay_s is None else "")


def subject(study: RunwayStudy, fit: Fit | None) -> str:
    """A few words for the run's title."""
    if fit:
        place = f"{fit.runway}, {fit.source}" if fit.runway else fit.source
    elif _is_paper_example(study):
        place = "Atlanta, the paper's example"
    else:
        place = "Typed fleet and minima" if study.has_fleet else "Typed inputs"
    return place + (", what if" if study.what_ifs else "") + (", busiest hour" if study.demand_per_h else "")


def warnings(study: RunwayStudy, runway: Runway, fit: Fit | None, risk: float) -> list[str]:
    """Those that hold for the analytic result and the simulation alike."""
    found = [_DOUBTS[doubt] for doubt in finding.doubts(study, runway, fit, risk)]
    if runway.separation_mean_s >= runway.mean_interarrival_s:
        found.append(
            f"{SECONDS_PER_HOUR / runway.mean_interarrival_s:.1f} aircraft arrive an hour, and this "
            f"separation lands {SECONDS_PER_HOUR / runway.separation_mean_s:.1f}. The queue is unstable, so "
            "the delay keeps growing, and the risk is that of a saturated runway."
        )
    if fit and not fit.has_typed_occupancy and _has_own_occupancy(study):
        found.append("The observed occupancy times replace the typed one. A what-if value would change them.")
    if study.what_ifs:
        labels = controls(RunwayStudy)
        replaced = "; ".join(f"{labels[name].label} {value:g} s" for name, value in study.what_ifs.items())
        found.append(f"What-if values are in use: {replaced}.")
    return found


def rests_on(study: RunwayStudy, fit: Fit | None) -> tuple[str, ...]:
    """The data and assumptions that carry the finding."""
    if fit:
        found = [f"The landings in “{fit.source}”, taken as a complete record of a typical period."]
        if fit.features:
            found.append(f"A fit with: {'; '.join(name[0].lower() + name[1:] for name in fit.features)}.")
        if study.is_changed:
            found.append("The fit, to carry the observed margins over to a runway that was not observed.")
        return tuple(found)
    shapes = f"{study.separation_distribution} separations and {study.rot_distribution} occupancy times"
    shapes = shapes.replace("erlang", "Erlang").replace("mixture", "mixed normal")
    tied = f"correlated at {study.correlation:g}" if study.correlation else "independent of each other"
    found = [
        f"The inputs as typed, taken as exact: {shapes}, {tied}.",
        "Random arrivals at a steady rate" + (" within each hour." if study.demand_per_h else "."),
    ]
    if study.has_fleet:
        found.append("Classes arrive in random order, and are spaced at their minimum plus the buffer.")
    if study.has_fleet and study.separation_standard in ("faa", "recat-eu"):
        found.append("A weight class takes its wake category with the least spacing, and so the most risk.")
    return tuple(found)


def not_assessed(study: RunwayStudy, fit: Fit | None) -> tuple[str, ...]:
    """The nearby hazards that the verdict says nothing about."""
    found = []
    if fit and fit.other_runways:
        found.append(f"The table's other runways: {', '.join(count.runway for count in fit.other_runways)}.")
    has_one_shape = not study.has_fleet and study.rot_distribution != "mixture"
    if has_one_shape and (not fit or fit.has_typed_occupancy):
        found.append("Missed exits, which one occupancy distribution for all landings leaves out.")
    if not study.has_fleet:
        found.append("Whether the separation keeps the wake and surveillance minima.")
    elif study.separation_standard == "none":
        found.append("Whether the entered distances keep the wake minima in force.")
    return (*found, "Departures and crossings on the runway, and the risk of the go-arounds themselves.")


def provenance(study: RunwayStudy, fit: Fit | None) -> tuple[Provenance, ...]:
    """Where the runway's figures came from."""
    if fit:
        return _fit_provenance(study, fit)
    if _is_paper_example(study):
        detail = (
            "The Atlanta example of Xie and Shortle (2004). The paper prints 3.12 × 10⁻³ for it, but its own "
            "equations give 4.42 × 10⁻³, and so does a simulation."
        )
        return (Provenance("Inputs", "published", detail),)
    found = [Provenance("Inputs", "entered", "Typed in, and taken as exact.")]
    tables = {"fleet": "Fleet mix", "exits": "Occupancy by class and exit"} if study.has_fleet else {}
    if study.rot_distribution == "mixture" and not study.has_fleet:
        tables = {"rot_classes": "Occupancy classes"}
    for name, label in tables.items():
        if _are_defaults(study, name):
            found.append(Provenance(label, "notional", "An illustration, not measured at any airport."))
    if study.has_fleet and study.separation_standard != "none":
        source = SCHEMES[study.separation_standard].source
        detail = f"{source}, read in secondary copies. Check them against the minima in force at the airport."
        found.append(Provenance("Wake minima", "published", detail))
    return tuple(found)


def _fit_provenance(study: RunwayStudy, fit: Fit) -> tuple[Provenance, ...]:
    counts = f"Fitted to {fit.intervals:,} intervals and {fit.occupancies:,} occupancy times in {fit.source}."
    found = [
        Provenance("Inputs", "notional" if fit.is_notional else "observed", " ".join([counts, *fit.notes]))
    ]
    if fit.has_typed_occupancy:
        if _has_own_occupancy(study) or "rot_mean_s" in study.what_ifs:
            found.append(Provenance("Occupancy time", "entered", "None was observed: it is taken as typed."))
        else:
            found.append(Provenance("Occupancy time", "notional", "None was observed: an example stands in."))
    if fit.runway_data:
        found.append(Provenance("Runways", fit.runway_data.origin, fit.runway_data.detail))
    return tuple(found)


def _has_own_occupancy(study: RunwayStudy) -> bool:
    names = ("rot_classes",) if study.rot_distribution == "mixture" else ("rot_mean_s", "rot_sd_s")
    return not _are_defaults(study, *names)


def _is_paper_example(study: RunwayStudy) -> bool:
    names = (*INPUT_NAMES, "rot_distribution", "separation_model", "correlation")
    return _are_defaults(study, *names) and not study.is_fitted and not study.is_changed


def _are_defaults(study: RunwayStudy, *names: str) -> bool:
    return all(getattr(study, name) == getattr(_EXAMPLE, name) for name in names)
