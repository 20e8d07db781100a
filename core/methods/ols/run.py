"""From a study to its result: the surfaces, the flights, each obstacle against both, and the terrain."""

import functools
from typing import NamedTuple

from aerorisk.core.inputs import site_plan
from aerorisk.core.inputs.terrain import Ground
from aerorisk.core.methods.ols import finding, inputs
from aerorisk.core.methods.ols.airspace import pictures, release, sections
from aerorisk.core.methods.ols.flights.flows import FlowFit, Movements
from aerorisk.core.methods.ols.obstacles import assessment, clearance, terrain
from aerorisk.core.methods.ols.result import (
    FlowShown,
    OlsResult,
    Place,
    Reach,
    Release,
    RunwaySection,
    Section,
)
from aerorisk.core.methods.ols.risk.traffic import Traffic
from aerorisk.core.methods.ols.standards import site
from aerorisk.core.methods.ols.study import OlsStudy
from aerorisk.core.study.context import Context


class _Airspace(NamedTuple):
    """What the flights give, whatever the obstacles. `fit` is that of the study's own flow."""

    traffic: Traffic | None = None
    flows: tuple[FlowShown, ...] = ()
    fit: FlowFit = FlowFit(total=0, fitted=0, sections=())
    reach: Reach = Reach()
    sections: tuple[Section, ...] = ()
    runway_sections: tuple[RunwaySection, ...] = ()
    release: Release | None = None


def run(study: OlsStudy, context: Context) -> OlsResult:
    """Assess the study's obstacles against the surfaces and the flights of every runway."""
    given = inputs.resolve(study, context)
    aerodrome, place, movements = given.site, given.place, given.movements
    plan = site_plan.of(given.airport)

    airspace = _Airspace()
    if movements:
        without_obstacles = study.model_copy(update={"obstacles": (), "obstacle_file": None})
        airspace = _airspace(without_obstacles, movements, aerodrome, place, given.ground)

    context.report(None, "Assessing the obstacles")
    limits = clearance.assess(aerodrome, given.site_if_visual, given.obstacles)
    assessed = assessment.assess(given.obstacles, limits, aerodrome.ends, airspace.traffic)
    cut = None
    if airspace.traffic and assessed.obstacles:
        index = finding.subject(assessed.obstacles)
        if assessed.obstacles[index].risk_upper is not None:
            cut = pictures.cut(airspace.traffic, aerodrome.built, assessed.obstacles[index], index)

    ground = None
    if study.terrain and given.ground:
        context.report(None, "Assessing the terrain")
        ground = terrain.assess(study.terrain, given.ground, aerodrome, place, plan)

    return OlsResult(
        place=place,
        plan=plan,
        layout=aerodrome.ends[0].layout,
        dimensions=aerodrome.sheets[0],
        ends=aerodrome.ends,
        sheets=aerodrome.sheets,
        rule_in_force=site.rule_in_force(given.airport),
        is_military=given.airport.is_military,
        lacking=[names for names, _ in given.airport.lacking],
        neighbours=given.neighbours,
        obstacles=assessed.obstacles,
        obstacles_out_of_reach=given.obstacle_count - len(assessed.obstacles),
        aerodrome=assessed.aerodrome,
        total=assessed.total,
        total_through=assessed.total_through,
        cut=cut,
        flows=airspace.flows,
        operation=study.operation,
        approaches=airspace.fit.fitted,
        missed_approaches=airspace.fit.missed,
        is_drawn=any(flow.fit.is_drawn for flow in movements.flows) if movements else False,
        flights=airspace.fit.paths,
        reach=airspace.reach,
        sections=airspace.sections,
        runway_sections=airspace.runway_sections,
        release=airspace.release,
        terrain=ground.standings if ground else {},
        relief=ground.relief if ground else None,
        provenance=given.provenance,
        track_rows=movements.sources.track_rows if movements else (),
        warnings=movements.sources.warnings if movements else (),
    )


@functools.lru_cache(maxsize=4)
def _airspace(
    study: OlsStudy, movements: Movements, aerodrome: site.Site, place: Place, ground: Ground | None
) -> _Airspace:
    """It is kept, so that moving an obstacle computes none of it again."""
    traffic = Traffic(movements, study, place)
    flows = tuple(pictures.flows(traffic))
    if traffic.own is None:
        return _Airspace(traffic, flows)
    tails = traffic.tails[traffic.own]
    return _Airspace(
        traffic=traffic,
        flows=flows,
        fit=tails.flow.fit,
        reach=tails.reach,
        sections=tuple(sections.sections(tails, aerodrome.built, study.tls)),
        runway_sections=tuple(sections.runway_sections(tails, aerodrome.built, study.tls)),
        release=release.release(traffic, aerodrome.built, place, ground),
    )
