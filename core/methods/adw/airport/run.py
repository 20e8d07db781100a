"""Each converging pair of a configuration, assessed as its own study would be."""

from collections.abc import Iterator
from typing import NamedTuple

from aerorisk.core.base import remarks
from aerorisk.core.base.errors import InputError
from aerorisk.core.inputs import site_plan
from aerorisk.core.inputs.airports import Airport
from aerorisk.core.methods.adw import inputs
from aerorisk.core.methods.adw.airport.result import AirportResult, PairRow
from aerorisk.core.methods.adw.airport.study import AirportStudy
from aerorisk.core.methods.adw.inputs import Place
from aerorisk.core.methods.adw.simulation import convergence
from aerorisk.core.methods.adw.simulation.tally import step_of
from aerorisk.core.methods.adw.study import AdwStudy
from aerorisk.core.methods.adw.traffic import case as cases
from aerorisk.core.methods.adw.window import capacity
from aerorisk.core.methods.adw.window.assessment import assess
from aerorisk.core.study.context import Context
from aerorisk.core.study.summary import Provenance


class Pairs(NamedTuple):
    """`skipped` has the two runways and the reason."""

    converging: list[AdwStudy]
    skipped: list[tuple[str, str, str]]


def run(study: AirportStudy, context: Context) -> AirportResult:
    resolved = inputs.resolve(study, context)
    pairs = pairs_of(study, resolved.place)
    remarks.warn(*resolved.place.airport.warnings)
    rows = []
    sources: dict[str, Provenance] = {}
    warnings: list[str] = []
    for part, pair in enumerate(pairs.converging):
        case = cases.build(pair, resolved)
        label = f"Pair {part + 1} of {len(pairs.converging)}, {pair.arrival_runway} / {pair.departure_runway}"
        progress = step_of(context, label, part, len(pairs.converging))
        sums = convergence.simulate(pair, case, progress, f"part {part}").sums
        assessment = assess(case, sums, step_of(context, label), f"part {part} ")
        cost = capacity.cost(study, case.basis, assessment.apply or (0.0, 0.0))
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
                departures_per_h=cost.departures_per_h,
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


def pairs_of(study: AirportStudy, place: Place) -> Pairs:
    found = Pairs([], [])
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
