"""The converging-runway page."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from aerorisk.components.base import links
from aerorisk.components.results.blocks import Block, Export, Note, Section, Table, View
from aerorisk.components.views.adw import (
    backwards,
    climate,
    drivers,
    encounters,
    estimation,
    plan,
    uncertainty,
)
from aerorisk.components.views.adw.method import LIMITS, METHOD
from aerorisk.components.views.trade.checking import side_run
from aerorisk.core.base.csvfile import to_csv
from aerorisk.core.inputs import site_plan
from aerorisk.core.methods.adw import inputs
from aerorisk.core.methods.adw.result import AdwResult
from aerorisk.core.methods.adw.sensitivity.analysis import SensitivityStudy
from aerorisk.core.methods.adw.study import AdwStudy, airport_of
from aerorisk.core.methods.adw.traffic import offers


def _window(study: AdwStudy, result: AdwResult) -> list[Block]:
    is_on_approach = study.variable == "distance"
    apply = result.conservative if is_on_approach else None
    in_force = study.in_force if is_on_approach else None
    blocks: list[Block] = [plan.chart(result.geometry, result.plan, apply, in_force, result.ground_tracks)]
    if result.conflicting_pairs:
        blocks.append(estimation.risk_curve(study, result))
    if result.departure_heights:
        blocks.append(uncertainty.departure_heights(result))
    if result.ground:
        blocks.append(uncertainty.ground_table(result.ground))
    return blocks


def _drivers(study: AdwStudy, result: AdwResult) -> list[Block]:
    explanation = (
        "Move each assumption down and up on the same random pairs, to see which data would be "
        "worth collecting."
    )
    sensitivity = side_run(study, SensitivityStudy, "Run the sensitivity", explanation, without=("trials",))
    return [*drivers.blocks(result), sensitivity]


def _inputs(study: AdwStudy, result: AdwResult) -> list[Block]:
    blocks: list[Block] = [*climate.charts(result.weather, result.geometry), drivers.stretch_table(result)]
    if result.track_rows:
        blocks.append(
            Table(
                "tracks",
                "What became of the tracks",
                ("Stage", "Outcome", "Count"),
                result.track_rows,
                wide=False,
            )
        )
    shared = study.model_dump(mode="json", include={"models", "tracks", "runways", "qnh_hpa"})
    airport = {"airport": study.airport} if study.tracks else {}
    link = (
        "Inspect the trajectory models.",
        links.study_path({"analysis": "fit-trajectories", **shared, **airport}),
    )
    return [
        *blocks,
        Note("The models' components, regressions and coverage have a page of their own.", link=link),
    ]


def _preview(study: AdwStudy) -> list[Block]:
    site = inputs.site(study)
    in_force = study.in_force if study.variable == "distance" else None
    drawn = plan.chart(site.geometry, site_plan.of(site.airport), in_force=in_force)
    return [drawn, climate.charts(site.climate.use, site.geometry)[0]]


def converging_pair(values: Mapping[str, Any]) -> dict[str, str]:
    """At a newly chosen airport, the likeliest pair that converges."""
    with suppress(ValueError):
        for layout in offers.converging(airport_of(values)):
            return {"arrival_runway": layout.first.name, "departure_runway": layout.second.name}
    return {}


def _violations(study: AdwStudy, result: AdwResult) -> bytes:
    return to_csv(list(result.violation_table), zip(*result.violation_table.values(), strict=True))


VIEW = View(
    sections=(
        Section("window", "Window", _window),
        Section(
            "uncertainty",
            "How sure",
            uncertainty.blocks,
            lambda study, result: bool(result.margins or result.flight_sets),
        ),
        Section(
            "backwards", "Try a window", backwards.blocks, lambda study, result: result.conflicting_pairs > 0
        ),
        Section("fit", "Fit and convergence", estimation.blocks),
        Section("violations", "Violations", encounters.blocks, lambda study, result: bool(result.encounters)),
        Section("drivers", "What drives it", _drivers, lambda study, result: result.conflicting_pairs > 0),
        Section("inputs", "Weather and models", _inputs),
    ),
    method=METHOD,
    limits=LIMITS,
    exports=(Export("violations.csv", "Violations with their inputs (CSV)", _violations),),
    live=estimation.live,
    inputs_preview=_preview,
    follow_ups={"airport": converging_pair},
)
