"""From a study to its result: the surfaces, the flights' airspace, and each obstacle against both."""

from typing import Any

import numpy as np

from aerorisk.core.inputs import site_plan
from aerorisk.core.methods.ols import inputs
from aerorisk.core.methods.ols.airspace import sections as envelope
from aerorisk.core.methods.ols.flights.clouds import Flanks, Flown
from aerorisk.core.methods.ols.inputs import OlsInputs
from aerorisk.core.methods.ols.obstacles import assessment
from aerorisk.core.methods.ols.obstacles.assessment import Evidence
from aerorisk.core.methods.ols.result import OlsResult
from aerorisk.core.methods.ols.standards import site, surfaces
from aerorisk.core.methods.ols.standards.surfaces import Built
from aerorisk.core.methods.ols.study import OlsStudy
from aerorisk.core.study.context import Context

_NO_FLIGHTS = {"approaches": 0, "sections": (), "flights": (), "track_rows": (), "warnings": ()}


def run(study: OlsStudy, context: Context) -> OlsResult:
    """Assess the study's obstacles against every runway's surfaces, and against one runway's flights."""
    given = inputs.resolve(study, context)
    aerodrome = site.of(study, given.airport, given.runway)
    built = surfaces.build(aerodrome.ends, aerodrome.sheets)
    evidence = _evidence(study, given, given.flown) if given.flown else None
    assessed = assessment.assess(given.obstacles, built, aerodrome.ends, evidence)
    typed = int(given.obstacles.is_typed.sum())
    return OlsResult(
        place=site.place(given.airport, given.runway),
        plan=site_plan.of(given.airport),
        layout=aerodrome.ends[0].layout,
        dimensions=aerodrome.sheets[0],
        ends=aerodrome.ends,
        sheets=aerodrome.sheets,
        obstacles=assessed.obstacles,
        obstacles_out_of_reach=typed + given.listed - len(assessed.obstacles),
        aerodrome=assessed.aerodrome,
        total=assessed.total,
        cut=assessed.cut,
        provenance=given.provenance,
        neighbours=given.neighbours,
        **(
            _of_the_flights(given, given.flown, evidence.flanks, built)
            if given.flown and evidence
            else _NO_FLIGHTS
        ),
    )


def _evidence(study: OlsStudy, given: OlsInputs, flown: Flown) -> Evidence:
    fits = [*flown.fits.sections, *flown.fits.near]
    x_m = site.frame_distance(np.array([fit.distance_m for fit in fits]), given.runway, study.is_departure)
    order = np.argsort(x_m)
    return Evidence(Flanks(study, flown.clouds), [fits[index] for index in order], x_m[order])


def _of_the_flights(given: OlsInputs, flown: Flown, flanks: Flanks, built: Built) -> dict[str, Any]:
    """The fields of the result that only a study with flights has."""
    fits = flown.fits
    runway = given.runway
    x_m = [site.frame_distance(fit.distance_m, runway, flanks.study.is_departure) for fit in fits.sections]
    return {
        "approaches": fits.approaches,
        "missed_approaches": fits.missed_approaches,
        "is_drawn": fits.is_drawn,
        "sections": envelope.sections(fits.sections, x_m, flanks, built, runway.name, fits.is_drawn),
        "runway_sections": envelope.runway_sections(flanks, built, runway.name, -runway.landing_length_m),
        "reach": flanks.reach,
        "flights": fits.flights,
        "track_rows": fits.track_rows,
        "warnings": fits.warnings,
    }
