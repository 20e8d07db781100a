"""The converging-runway page."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from aerorisk.components.base import links
from aerorisk.components.results.blocks import Block, Export, Note, Section, Table, View
from aerorisk.components.views.adw import climate, conflicts, convergence, cost, margins, pairs, plan
from aerorisk.components.views.adw.method import LIMITS, METHOD
from aerorisk.core.base.csvfile import to_csv
from aerorisk.core.inputs import site_plan
from aerorisk.core.methods.adw import inputs
from aerorisk.core.methods.adw.analysis import converging
from aerorisk.core.methods.adw.result import AdwResult
from aerorisk.core.methods.adw.study import AdwStudy, airport_of


def _window(study: AdwStudy, result: AdwResult) -> list[Block]:
    is_on_approach = study.variable == "distance"
    apply = result.conservative if is_on_approach else None
    in_force = study.in_force if is_on_approach else None
    blocks: list[Block] = [conflicts.chart(study, result)] if result.conflicting_pairs else []
    blocks.append(plan.chart(result.geometry, result.plan, apply, in_force, result.ground_tracks))
    if result.conflict_points:
        blocks.append(conflicts.points_table(result))
    if result.ground:
        blocks.append(conflicts.ground_table(result.ground))
    return blocks


def _has_cost(study: AdwStudy, result: AdwResult) -> bool:
    return study.second_operation == "departure" and bool(study.in_force or result.conservative)


def _simulation(study: AdwStudy, result: AdwResult) -> list[Block]:
    blocks = convergence.blocks(study, result)
    blocks += [climate.wind_rose(result.weather, result.geometry), climate.temperatures(result.weather)]
    if result.departure_heights:
        blocks.append(climate.departure_heights(result.departure_heights))
    if result.track_rows:
        columns = ("Stage", "Outcome", "Count")
        blocks.append(Table("tracks", "What became of the tracks", columns, result.track_rows, wide=False))
    link = ("Inspect the trajectory models.", links.move("fit-trajectories"))
    return [*blocks, Note("The models that were flown have a page of their own.", link=link)]


def _preview(study: AdwStudy) -> list[Block]:
    site = inputs.site(study)
    in_force = study.in_force if study.variable == "distance" else None
    drawn = plan.chart(site.geometry, site_plan.of(site.airport), in_force=in_force)
    return [drawn, climate.wind_rose(site.climate.use, site.geometry)]


def converging_pair(values: Mapping[str, Any]) -> dict[str, str]:
    """At a newly chosen airport, the likeliest pair that converges."""
    with suppress(ValueError):
        for layout in converging(airport_of(values)):
            return {"arrival_runway": layout.first.name, "departure_runway": layout.second.name}
    return {}


def _violations(study: AdwStudy, result: AdwResult) -> bytes:
    return to_csv(list(result.violation_table), zip(*result.violation_table.values(), strict=True))


VIEW = View(
    sections=(
        Section("window", "Window", _window),
        Section("cost", "Cost and mitigations", cost.blocks, _has_cost),
        Section("pairs", "Limiting pairs", pairs.blocks, lambda study, result: bool(result.encounters)),
        Section("margins", "Margins", margins.blocks, lambda study, result: result.conflicting_pairs > 0),
        Section("simulation", "Simulation", _simulation),
    ),
    method=METHOD,
    limits=LIMITS,
    exports=(Export("violations.csv", "Violations with their inputs (CSV)", _violations),),
    live=convergence.live,
    inputs_preview=_preview,
    follow_ups={"airport": converging_pair},
)
