"""Every converging pair of a runway configuration."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

from aerorisk.core.base import limits, remarks
from aerorisk.core.base.errors import InputError
from aerorisk.core.base.text import probability
from aerorisk.core.base.value import Value
from aerorisk.core.inputs import site_plan
from aerorisk.core.inputs.airports import Airport
from aerorisk.core.inputs.site_plan import SitePlan
from aerorisk.core.methods.adw import inputs
from aerorisk.core.methods.adw.analysis import SOURCE
from aerorisk.core.methods.adw.inputs import Place
from aerorisk.core.methods.adw.result import Basis, Geometry, Point, Window
from aerorisk.core.methods.adw.simulation.tally import Job, tallied
from aerorisk.core.methods.adw.study import RUNWAYS, SIMULATION, AdwStudy, AirportChoice, Conditions
from aerorisk.core.methods.adw.traffic import case as cases
from aerorisk.core.methods.adw.traffic import geometry
from aerorisk.core.methods.adw.trajectories.wording import listed
from aerorisk.core.methods.adw.window.assessment import assess
from aerorisk.core.methods.adw.window.risk import is_resolved
from aerorisk.core.methods.adw.wording.caveats import CROSSING_RULE
from aerorisk.core.numerics.intervals import Bounded
from aerorisk.core.study import findings
from aerorisk.core.study.analysis import Analysis
from aerorisk.core.study.context import Context
from aerorisk.core.study.findings import Finding
from aerorisk.core.study.schema import Result, field
from aerorisk.core.study.summary import Estimate, Provenance, Summary


class Configuration(Value):
    arrival_runways: tuple[str, ...] = field(
        (), "Arrival runways", help="Separated by commas.", group=RUNWAYS, placeholder="all", max_length=24
    )
    departure_runways: tuple[str, ...] = field(
        (), "Departure runways", group=RUNWAYS, placeholder="all", max_length=24
    )


class AirportStudy(Conditions, Configuration, AirportChoice):
    analysis: Literal["adw-airport"] = "adw-airport"
    trials: int = field(3_000_000, "Trials for each pair", group=SIMULATION, ge=1000, le=limits.TRIALS // 100)

    def pair(self, arrival: str, departure: str) -> AdwStudy:
        """The study of one pair of runways, under these conditions."""
        shared = self.model_dump(exclude={"analysis", *Configuration.model_fields})
        return AdwStudy(**shared, arrival_runway=arrival, departure_runway=departure)


class PairRow(Value):
    """`risk` is without a window, and `risk_left` with `conservative`, which is the window to apply."""

    geometry: Geometry
    basis: Basis
    weather_share: float
    risk: Bounded
    window: Window | None
    conservative: Point | None
    risk_left: Bounded | None = None

    @property
    def name(self) -> str:
        return f"{self.geometry.first.name} / {self.geometry.second.name}"


class AirportResult(Result):
    """`skipped` has the two runways and the reason."""

    pairs: tuple[PairRow, ...]
    skipped: tuple[tuple[str, str, str], ...]
    provenance: tuple[Provenance, ...]
    warnings: tuple[str, ...]
    plan: SitePlan | None = None


@dataclass(frozen=True)
class _Pairs:
    converging: list[AdwStudy]
    skipped: list[tuple[str, str, str]]


def finding(row: PairRow, tls: float) -> Finding:
    """Whether the pair meets the target, with its window if it has one."""
    left = row.risk_left or row.risk
    if row.risk_left is None and row.window:
        # A run of release 1.0 did not store the risk that the window leaves.
        return "meets" if is_resolved(row.window) else "undecided"
    return findings.decide(left.low, left.high, tls)


def standing(row: PairRow, tls: float) -> str:
    """The pair's finding in a few words."""
    is_shown = finding(row, tls) == "meets"
    if row.conservative:
        said = "window" if is_shown else "window, but too few trials to show the target"
    else:
        said = "no window needed in the air" if is_shown else "undecided: run more trials"
    return f"{said}; the runways cross" if geometry.runways_cross(row.geometry) else said


def _pairs(study: AirportStudy, place: Place) -> _Pairs:
    found = _Pairs([], [])
    for pair in _all_pairs(study, place.airport):
        try:
            inputs.site(pair, place)
            found.converging.append(pair)
        except InputError as error:
            found.skipped.append((pair.arrival_runway, pair.departure_runway, error.message.split(". ")[0]))
    if not found.converging:
        why = f": {found.skipped[0][2]}" if found.skipped else ""
        raise InputError(f"no pair converges{why}", "departure_runways")
    return found


def _all_pairs(study: AirportStudy, airport: Airport) -> Iterator[AdwStudy]:
    arrivals = [airport.runway(name, "arrival_runways") for name in study.arrival_runways]
    departures = [airport.runway(name, "departure_runways") for name in study.departure_runways]
    for first in dict.fromkeys(arrivals or airport.runways):
        for second in dict.fromkeys(departures or airport.runways):
            if second.name not in (first.name, first.opposite):
                yield study.pair(first.name, second.name)


def run(study: AirportStudy, context: Context) -> AirportResult:
    """Assess each converging pair alone, as its own study with these trials would."""
    resolved = inputs.resolve(study, context)
    pairs = _pairs(study, resolved.place)
    remarks.warn(*resolved.place.airport.warnings)
    rows = []
    sources: dict[str, Provenance] = {}
    warnings: list[str] = []
    for part, pair in enumerate(pairs.converging):
        case = cases.build(pair, resolved)
        label = f"Pair {part + 1} of {len(pairs.converging)}, {pair.arrival_runway} / {pair.departure_runway}"
        job = Job.of(case.scenario, study.trials)
        sums = tallied(job, context, label, part, len(pairs.converging), resolved.kept_batches)
        assessment = assess(case, sums, context, f"part {part} ")
        evidence = assessment.evidence
        rows.append(
            PairRow(
                geometry=case.site.geometry,
                basis=case.basis,
                weather_share=case.site.climate.use.kept_share,
                risk=evidence.without_window(),
                window=evidence.window,
                conservative=assessment.apply,
                risk_left=evidence.left_by(*assessment.apply) if assessment.apply else None,
            )
        )
        sources = {item.subject: item for item in case.provenance} | sources
        warnings += case.warnings
    return AirportResult(
        pairs=rows,
        skipped=pairs.skipped,
        provenance=sources.values(),
        warnings=dict.fromkeys(warnings).keys(),
        plan=site_plan.of(resolved.place.airport),
    )


def summarise(study: AirportStudy, result: AirportResult) -> Summary:
    """The finding is the worst of the pairs', each with its own window."""
    airport = result.pairs[0].geometry.airport
    needing = [row for row in result.pairs if row.conservative]
    unsure = [row.name for row in result.pairs if finding(row, study.tls) != "meets"]
    crossing = [row.name for row in result.pairs if geometry.runways_cross(row.geometry)]
    worst = max(result.pairs, key=lambda row: row.risk.value)
    verdict = (
        f"{airport}: {len(needing)} of {len(result.pairs)} converging pairs need a window to meet "
        f"{probability(study.tls)} in the air"
    )
    warnings = []
    if crossing:
        verdict += f"; the pavements of {len(crossing)} cross, and need the rule for intersecting runways"
        warnings.append(f"The runways of {listed(crossing)} cross: {CROSSING_RULE}.")
    if unsure:
        warnings.append(f"More trials are needed to show the target for {listed(unsure)}.")
    moment = "the take-off clearance" if study.roll_delay_s else "the start of the roll"
    return Summary(
        f"{verdict}.",
        f"Each pair had {study.trials:,} trials. Windows govern {moment}, and are 95% limits rounded "
        "outward.",
        findings.worst(finding(row, study.tls) for row in result.pairs),
        (Estimate.of("Greatest risk without a window", worst.risk, is_probability=True, note=worst.name),),
        (*warnings, *result.warnings),
        result.provenance,
        subject=f"{airport}, all converging pairs",
        rests_on=tuple(
            f"{item.subject}: {item.detail}" for item in result.provenance if " models" in item.subject
        ),
        not_assessed=(
            "The sum of the risks of pairs that are in use together.",
            "Wake turbulence, normal landings and aircraft on the ground.",
        ),
        is_qualified=bool(crossing) or any("another airport" in item.subject for item in result.provenance),
    )


ANALYSIS = Analysis(
    name="adw-airport",
    manual="converging-runways",
    title="Airport view",
    question="Which pairs of this configuration need an arrival-departure window, and how long?",
    source=SOURCE,
    study=AirportStudy,
    result=AirportResult,
    run=run,
    summarise=summarise,
    presets={
        "LaGuardia, all pairs": {},
        "Minneapolis, north flow": {
            "airport": "KMSP",
            "arrival_runways": ["35", "30L"],
            "departure_runways": ["30L", "30R"],
        },
    },
    precheck=lambda study: _pairs(study, inputs.place(study)),
)
