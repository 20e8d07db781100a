"""`aerorisk export` and `aerorisk import`."""

from argparse import Namespace

from aerorisk.components.cli import output
from aerorisk.components.results import snapshot
from aerorisk.core.base import remarks
from aerorisk.core.base.version import VERSION
from aerorisk.core.runs import bundle, comparison, execute, store
from aerorisk.core.storage import disk
from aerorisk.core.study.context import Context


def export(options: Namespace) -> None:
    output.check_target(options.file, "FILE.zip")
    snapshot.of_run(options.run)
    with disk.atomic(options.file) as stream:
        bundle.write(options.run, stream)
    print(f"Wrote run {options.run} to {options.file}")


def import_(options: Namespace) -> int:
    with remarks.collected() as said:
        run = bundle.read(options.file, str(options.file))
    print(f"Imported run {run.id}; the dashboard shows it at /r/{run.id}", *said.warnings, sep="\n")
    if not options.reproduce:
        return 0
    study, stored = store.load(run.id)
    context = Context(execute.engine_for(options.workers, options.scheduler), output.ProgressLines())
    differing = comparison.differing_keys(stored, execute.compute(study, context))
    if differing:
        parts = ", ".join(differing)
        print(f"aerorisk {VERSION} does not reproduce this run from {run.version}: {parts} differ")
        return 1
    print("Reproduced: computing it again gives the same result.")
    return 0
