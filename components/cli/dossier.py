"""`aerorisk dossier`."""

from argparse import Namespace

from aerorisk.components.cli import output
from aerorisk.components.results import report
from aerorisk.core.base.errors import InputError
from aerorisk.core.runs import dossiers
from aerorisk.core.storage import settings


def create(options: Namespace) -> None:
    output.check_target(options.report, "--report")
    if options.annex and not options.report:
        raise InputError("needs --report", "--annex")
    parts = {name: getattr(options, name) for name in dossiers.PARTS}
    dossier = dossiers.create(options.runs, options.title, options.author, **parts)
    print(f"Stored as dossier {dossier.id}; the dashboard shows it at /d/{dossier.id}")
    if options.report:
        bands = settings.load(options.settings).likelihood_bands
        output.write(options.report, report.of_dossier(dossier, bands, options.annex).encode())
