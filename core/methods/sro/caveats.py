"""What stands beside a verdict: its warnings, its grounds, what it leaves out, and its sources."""

from scipy import special

from aerorisk.core.base import text
from aerorisk.core.base.value import Origin
from aerorisk.core.methods.sro.queueing import model
from aerorisk.core.methods.sro.queueing.intervals import SECONDS_PER_HOUR
from aerorisk.core.methods.sro.result import Fit, Runway
from aerorisk.core.methods.sro.study import INPUT_NAMES, RunwayStudy
from aerorisk.core.study.schema import controls
from aerorisk.core.study.summary import Provenance

_FEW_LANDINGS = 100
_EXAMPLE = RunwayStudy(analysis="sro")


def is_paper_example(study: RunwayStudy) -> bool:
    """Whether the runway is that of the paper's worked example."""
    names = (*INPUT_NAMES, "rot_distribution", "separation_model", "correlation", "demand_per_h")
    is_same = all(getattr(study, name) == getattr(_EXAMPLE, name) for name in names)
    return is_same and not study.is_fitted and not study.what_ifs


def subject(study: RunwayStudy, fit: Fit | None) -> str:
    """A few words for the run's title."""
    if fit:
        place = f"{fit.runway}, {fit.source}" if fit.runway else fit.source
    elif is_paper_example(study):
        place = "Atlanta, the paper's example"
    else:
        place = "Typed fleet and minima" if study.has_fleet else "Typed inputs"
    return place + (", what if" if study.what_ifs else "") + (", busiest hour" if study.demand_per_h else "")


def warnings(study: RunwayStudy, runway: Runway, fit: Fit | None, risk: float) -> list[str]:
    """Those that hold for the analytic result and the simulation alike, the gravest first."""
    found = _fit_warnings(study, runway, fit) if fit else []
    demand_per_h = SECONDS_PER_HOUR / runway.mean_interarrival_s
    capacity_per_h = SECONDS_PER_HOUR / runway.separation_mean_s
    if demand_per_h >= capacity_per_h:
        found.append(
            f"The queue is unstable: {demand_per_h:.1f} arrivals an hour are not fewer than the "
            f"{capacity_per_h:.1f} that this separation lets land. The delay grows for as long as "
            "that lasts, and P(SRO) is that of a saturated runway."
        )
    if study.what_ifs:
        labels = controls(RunwayStudy)
        replaced = "; ".join(f"{labels[name].label} {value:g} s" for name, value in study.what_ifs.items())
        found.append(f"What-if values are in use: {replaced}.")
    negative = special.ndtr(-runway.separation_mean_s / runway.separation_sd_s)
    if study.separation_distribution == "normal" and negative > 0.01 * risk:
        found.append(
            "Negative separations, which a normal distribution allows, affect this result: try the gamma."
        )
    if risk < 1e-7:
        found.append(
            "This far into the tails the figure rests on the assumed shapes, which no sample can confirm."
        )
    return found


def _fit_warnings(study: RunwayStudy, runway: Runway, fit: Fit) -> list[str]:
    found = []
    fitted = fit.p_sro_fitted
    if runway.allowance_s and fitted and fit.count and not fitted.low <= fit.count.p_sro.value <= fitted.high:
        found.append(
            f"The count contradicts the fitted {text.probability(fitted.value)}, so the "
            f"figure is the count's. The other results {'add' if runway.allowance_s > 0 else 'take'} "
            f"{abs(runway.allowance_s):.1f} s {'to' if runway.allowance_s > 0 else 'from'} every "
            "occupancy time to match it, and are rough."
        )
    if not fit.paired:
        found.append(
            "No landing has both an occupancy time and the interval behind it, so none could be counted."
        )
    if min(fit.intervals, fit.occupancies) < _FEW_LANDINGS:
        found.append(
            f"The fit rests on only {fit.intervals} intervals and {fit.occupancies} occupancy times."
        )
    if fit.count and fit.count.clustering > 1:
        found.append(
            "The overlaps come in spells, so the interval is widened. Look for a cause, such as a wet runway."
        )
    if study.rot_distribution == "observed":
        found.append(
            "Observed occupancy times have no tail beyond the longest seen, so the fit may "
            "understate the risk."
        )
    if (
        study.fit_shapes == "chosen"
        and fit.correlation
        and not fit.correlation.low <= 0 <= fit.correlation.high
    ):
        found.append(
            "Occupancy time and the next interval are correlated (r = "
            f"{fit.correlation.value:.2f}), which the chosen shapes leave out."
        )
    occupancy_distance = fit.occupancy_distances.get(
        "fitted", fit.occupancy_distances.get(study.rot_distribution, 0)
    )
    distances = (
        ("landing intervals", fit.interval_distance, fit.intervals),
        ("occupancy times", occupancy_distance, fit.occupancies),
    )
    for what, distance, count in distances:
        # This is Kolmogorov's critical distance at the 5% level.
        if distance > max(1.36 / count**0.5, 0.03):
            found.append(
                f"The fitted distribution misses the observed {what} by up to {distance:.0%} of them."
            )
    return found


def rests_on(study: RunwayStudy, runway: Runway, fit: Fit | None) -> tuple[str, ...]:
    """The data and assumptions that carry the finding."""
    if not fit:
        shapes = f"{study.separation_distribution} separations and {study.rot_distribution} occupancy times"
        shapes = shapes.replace("erlang", "Erlang").replace("mixture", "mixed normal")
        tied = f"correlated at {study.correlation:g}" if study.correlation else "independent of each other"
        found = [f"The inputs as typed, taken as exact: {shapes}, {tied}."]
        if study.has_fleet:
            found.append("Classes arrive in random order, and are spaced at their minimum plus the buffer.")
        return (
            *found,
            "Random arrivals at a steady rate" + (" within each hour." if study.demand_per_h else "."),
        )
    found = [f"The landings in “{fit.source}”, taken as a complete record of a typical period."]
    if fit.features:
        found.append(f"A fit with: {'; '.join(name[0].lower() + name[1:] for name in fit.features)}.")
    if study.what_ifs or study.demand_per_h:
        found.append("The fit, to carry the observed margins over to a runway that was not observed.")
    return tuple(found)


def not_assessed(study: RunwayStudy, runway: Runway, fit: Fit | None) -> tuple[str, ...]:
    """The nearby hazards that the verdict says nothing about."""
    found = []
    if fit and fit.other_runways:
        found.append(f"The table's other runways: {', '.join(count.runway for count in fit.other_runways)}.")
    if fit:
        found.append(
            "Go-arounds that were flown to avoid an occupied runway: they are not among the landings."
        )
    elif len(model.pairs_of(study, runway)) == 1:
        found.append("Missed exits and wake classes, which one shape for all landings leaves out.")
    return (*found, "Departures and crossings on the runway, and wake encounters.")


def provenance(study: RunwayStudy, fit: Fit | None) -> tuple[Provenance, ...]:
    """Where the runway's figures came from."""
    if fit:
        counts = (
            f"Fitted to {fit.intervals:,} intervals and {fit.occupancies:,} occupancy times in {fit.source}."
        )
        origin: Origin = "notional" if fit.is_notional else "observed"
        fitted = Provenance("Inputs", origin, " ".join([counts, *fit.notes]))
        if fit.runway_data:
            return fitted, Provenance("Runways", fit.runway_data.origin, fit.runway_data.detail)
        return (fitted,)
    if is_paper_example(study):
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
        if getattr(study, name) == getattr(_EXAMPLE, name):
            found.append(Provenance(label, "notional", "An illustration, not measured at any airport."))
    if study.has_fleet and study.separation_standard != "none":
        book = "ICAO Doc 4444" if study.separation_standard == "icao" else "FAA JO 7110.65, by weight class"
        detail = f"{book}, read in secondary copies. Check them against the minima in force at the airport."
        found.append(Provenance("Wake minima", "published", detail))
    return tuple(found)
