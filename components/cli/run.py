"""`aerorisk run`: one study, or a sweep of them."""

import json
import sys
from argparse import Namespace
from typing import Any

from aerorisk.components.cli import output
from aerorisk.core import registry
from aerorisk.core.base import tolerability
from aerorisk.core.base.errors import AeroriskError, InputError
from aerorisk.core.runs import execute, studies, study_files, sweep
from aerorisk.core.storage import settings
from aerorisk.core.study.context import Context, Engine, reading_in
from aerorisk.core.study.schema import Result, Study


def run(options: Namespace) -> int:
    if options.table and not options.sweep:
        raise InputError("needs --sweep", "--table")
    if options.sweep and (options.report or options.json):
        raise InputError("writes a table, so it does not go with --report or --json", "--sweep")
    output.check_target(options.report, "--report")
    output.check_target(options.table, "--table")
    engine = execute.engine_for(options.workers, options.scheduler)
    values = study_files.read_values(options.study)
    return _sweep(values, engine, options) if options.sweep else _single(values, engine, options)


def _single(values: dict[str, Any], engine: Engine, options: Namespace) -> int:
    bands = _bands(options) if options.report else ()
    try:
        with reading_in(Context(engine)):
            study = studies.prepare(values, options.study.parent)
        result = _result(study, engine, options.fresh)
    except InputError as error:
        raise InputError(str(error), str(options.study)) from None
    run_id = studies.run_id(study)
    summary = registry.get(study.analysis).summary(study, result)
    if options.json:
        content = {
            "id": run_id,
            "study": study.model_dump(mode="json"),
            "result": result.model_dump(mode="json"),
            "summary": summary.as_json(),
        }
        print(json.dumps(content))
    else:
        print(summary)
        if not options.fresh:
            print(f"\nStored as run {run_id}; the dashboard shows it at /r/{run_id}")
    # Scripts that ask for JSON are spared the drawing. Their runs get their report when first opened.
    if options.report or not (options.json or options.fresh):
        from aerorisk.components.results import report, snapshot

        if not options.fresh:
            snapshot.of_run(run_id)
        if options.report:
            page = report.html(study, result, bands) if options.fresh else report.of_run(run_id, bands)
            output.write(options.report, page.encode())
    return 0


def _bands(options: Namespace) -> tuple[float, ...]:
    if options.likelihood_bands:
        return tolerability.bands(options.likelihood_bands, "--likelihood-bands")
    return settings.load(options.settings).likelihood_bands


def _result(study: Study, engine: Engine, fresh: bool) -> Result:
    if fresh:
        return execute.compute(study, Context(engine, output.ProgressLines()))
    return execute.execute(study, engine, output.ProgressLines())


def _sweep(values: dict[str, Any], engine: Engine, options: Namespace) -> int:
    """A combination that cannot run gets its reason in the table, and the rest go on."""
    combinations, analysis = sweep.parse(options.sweep), registry.get(values.get("analysis"))
    for name in combinations[0]:
        if name == "analysis" or name not in analysis.study.model_fields:
            raise InputError(f"{name} is not a field that a {analysis.name} study can sweep", "--sweep")
    rows = []
    for number, changes in enumerate(combinations, 1):
        print(f"Study {number} of {len(combinations)}: {json.dumps(changes)}", file=sys.stderr)
        try:
            with reading_in(Context(engine)):
                study = studies.prepare(values | changes, options.study.parent)
            # Quick studies are not stored: thousands of them would bury the runs page.
            result = _result(study, engine, options.fresh or analysis.is_quick(study))
            rows.append(sweep.row(changes, result, analysis.summary(study, result)))
        except AeroriskError as error:
            print(f"aerorisk: {error}", file=sys.stderr)
            rows.append(changes | {"error": str(error)})
    if options.table:
        output.write(options.table, sweep.table(rows))
    else:
        sys.stdout.write(sweep.table(rows).decode("utf-8-sig").replace("\r\n", "\n"))
    return 2 if any("error" in row for row in rows) else 0
