"""The functions that `import aerorisk` offers."""

import os
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypedDict, Unpack, overload

from aerorisk.core import registry
from aerorisk.core.base.errors import InputError
from aerorisk.core.runs import execute, store, studies, study_files
from aerorisk.core.study.context import Context, Progress, reading_in
from aerorisk.core.study.schema import Result, Study
from aerorisk.core.study.summary import Summary

if TYPE_CHECKING:
    from aerorisk.core import schemas
    from aerorisk.core.methods.encounters.bench.logic import Logic

Given = Study | Mapping[str, Any] | str | os.PathLike[str]


def study(given: Given, /, **changes: Any) -> Study:
    """A validated study from a dict, a study or a JSON or TOML file, with some fields changed.

    Files that it names are copied into the data store; paths in a study file count from that file's folder.
    """
    if isinstance(given, str | os.PathLike):
        return studies.prepare({**study_files.read_values(Path(given)), **changes}, Path(given).parent)
    return studies.prepare({**dict(given), **changes})


class _Options(TypedDict, total=False):
    workers: int | None
    scheduler: str | None
    progress: Callable[[Progress], None] | None


@overload
def run(given: "schemas.AdwStudy", /, **options: Unpack[_Options]) -> "schemas.AdwResult": ...
@overload
def run(given: "schemas.AirportStudy", /, **options: Unpack[_Options]) -> "schemas.AirportResult": ...
@overload
def run(given: "schemas.SensitivityStudy", /, **options: Unpack[_Options]) -> "schemas.SensitivityResult": ...
@overload
def run(given: "schemas.FitStudy", /, **options: Unpack[_Options]) -> "schemas.FitResult": ...
@overload
def run(given: "schemas.OlsStudy", /, **options: Unpack[_Options]) -> "schemas.OlsResult": ...
@overload
def run(given: "schemas.EncounterStudy", /, **options: Unpack[_Options]) -> "schemas.EncounterResult": ...
@overload
def run(given: "schemas.AirRiskStudy", /, **options: Unpack[_Options]) -> "schemas.AirRiskResult": ...
@overload
def run(given: "schemas.LearningStudy", /, **options: Unpack[_Options]) -> "schemas.LearningResult": ...
@overload
def run(given: "schemas.SroStudy", /, **options: Unpack[_Options]) -> "schemas.SroResult": ...
@overload
def run(
    given: "schemas.SroSimulationStudy", /, **options: Unpack[_Options]
) -> "schemas.SroSimulationResult": ...
@overload
def run(given: "schemas.PairedStudy", /, **options: Unpack[_Options]) -> "schemas.PairedResult": ...
@overload
def run(
    given: "schemas.PairedSimulationStudy", /, **options: Unpack[_Options]
) -> "schemas.PairedSimulationResult": ...
@overload
def run(given: "schemas.PairedCheckStudy", /, **options: Unpack[_Options]) -> "schemas.PairedCheckResult": ...
@overload
def run(given: Given, /, **options: Unpack[_Options]) -> Result: ...
def run(
    given: Given,
    /,
    *,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Callable[[Progress], None] | None = None,
) -> Result:
    """Compute a study and give its analysis's Result, which does not depend on the other arguments."""
    context = Context(execute.engine_for(workers, scheduler), progress)
    with reading_in(context):
        return execute.compute(study(given), context)


def evaluate_logic(
    given: Given, make_logic: "Callable[[], Logic]", /, *, workers: int | None = None
) -> Result:
    """Run an `encounters` or `air-risk` study with your avoidance logic in place of the study's."""
    from aerorisk.core.methods.encounters import run as encounters
    from aerorisk.core.methods.encounters.air_risk import run as air_risk

    prepared = study(given)
    runs: dict[str, Callable[..., Result]] = {"encounters": encounters.run, "air-risk": air_risk.run}
    if prepared.analysis not in runs:
        raise InputError('must be "encounters" or "air-risk" to try a logic', "analysis")
    context = Context(execute.engine_for(workers))
    return execute.with_remarks(prepared, lambda: runs[prepared.analysis](prepared, context, make_logic))


def export_encounters(
    given: Given,
    target: str | os.PathLike[str],
    /,
    *,
    format: str | None = None,
    encounters: int | None = None,
    workers: int | None = None,
    progress: Callable[[Progress], None] | None = None,
) -> int:
    """Write the encounters of an `encounters` or `air-risk` study with their weights, and give their number.

    `format` is "parquet", "daa" or "waypoints". The last two go into a zip or a new folder.
    """
    from aerorisk.core.methods.encounters.export import sources, writer

    context = Context(execute.engine_for(workers), progress)
    return writer.write(sources.of(study(given), context), Path(target), format, encounters, context)


def summarise(given: Given, result: Result, /) -> Summary:
    """The finding, verdict, headline estimates, warnings, provenance and reading notes of a result."""
    prepared = given if isinstance(given, Study) else study(given)
    return registry.get(prepared.analysis).summary(prepared, result)


def load_run(run_id: str, /) -> tuple[Study, Result]:
    """The study and the result of a run that the dashboard or the command line stored."""
    return store.load(run_id)
