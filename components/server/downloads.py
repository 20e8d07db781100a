"""Files that anyone who may look may take."""

import io
import json
import re
import tempfile
from pathlib import Path
from typing import IO

import flask
import jinja2

from aerorisk.components.base import access, links
from aerorisk.components.results import catalogue, report, snapshot
from aerorisk.components.run_panel import shown
from aerorisk.core import registry
from aerorisk.core.base import tolerability
from aerorisk.core.base.errors import AeroriskError, InputError
from aerorisk.core.runs import bundle, dossiers, store, studies
from aerorisk.core.storage import datakinds, datasets

routes = flask.Blueprint("downloads", __name__, url_prefix="/download")
STUDY, REPORT, BUNDLE = "study.json", "report.html", "bundle.zip"
_TEMPLATES = jinja2.Environment(loader=jinja2.PackageLoader("aerorisk.components.server"), autoescape=True)


@routes.errorhandler(AeroriskError)
def refusal(error: AeroriskError) -> tuple[str, int]:
    """A download is a link that the browser follows, so its failure needs a page."""
    faults = [
        f"{name.replace('_', ' ').capitalize()}: {why}" if name else why for name, why in error.faults.items()
    ]
    return _TEMPLATES.get_template("refusal.html").render(faults=faults, path=links.path), 400


@routes.get("/run/<run_id>/<what>")
def of_run(run_id: str, what: str) -> flask.Response:
    run = store.record(run_id)
    name = f"{run.title or run.analysis}-{run_id}-{what}"
    if what == REPORT:
        return _attachment(io.BytesIO(report.of_run(run_id, _bands()).encode()), name)
    if what == BUNDLE:
        snapshot.of_run(run_id)
        packed = tempfile.TemporaryFile()  # noqa: SIM115 (the response closes it)
        bundle.write(run_id, packed)
        packed.seek(0)
        return _attachment(packed, name)
    return _attachment(io.BytesIO(_content({"run": run_id}, what)), name)


@routes.get(f"/dossier/<dossier_id>/{REPORT}")
def of_dossier(dossier_id: str) -> flask.Response:
    dossier = dossiers.load(dossier_id)
    content = report.of_dossier(dossier, _bands(), "annex" in flask.request.args).encode()
    return _attachment(io.BytesIO(content), f"{dossier.title}-{dossier_id}-{REPORT}")


@routes.get("/study/<analysis>/<what>")
def of_study(analysis: str, what: str) -> flask.Response:
    query = {name: text for name, text in flask.request.args.items() if name != "likelihood_bands"}
    link = links.parse(analysis, query)
    if link.faults:
        raise InputError(" ".join(link.faults))
    study = studies.validate(link.values)
    content = _content({"study": study.model_dump(mode="json")}, what)
    return _attachment(io.BytesIO(content), f"{analysis}-{studies.run_id(study)}-{what}")


@routes.get("/sample/<kind>")
def sample(kind: str) -> flask.Response:
    name, content = datakinds.get(kind).sample()
    return _attachment(io.BytesIO(content), name)


@routes.get("/practice-tracks")
def practice_tracks() -> flask.Response:
    from aerorisk.core.tracks import files

    name, content = files.practice_file()
    return _attachment(io.BytesIO(content), name)


@routes.get("/data/<kind>/<reference>")
def data_set(kind: str, reference: str) -> flask.Response:
    source = datasets.source(datasets.describe(reference, kind))
    return _attachment(source.path, source.name)


def _content(which: shown.Which, what: str) -> bytes:
    study, result = shown.current(which)
    if what == STUDY:
        return json.dumps(study.model_dump(mode="json"), indent=2).encode()
    if what == REPORT:
        return report.html(study, result, _bands()).encode()
    for export in catalogue.get(study.analysis).exports:
        if export.filename == what and export.applies(study, result):
            return export.content(study, result)
    flask.abort(404, f"{registry.get(study.analysis).title} has no such download.")


def _bands() -> tuple[float, ...]:
    return tolerability.bands(
        flask.request.args.get("likelihood_bands") or access.settings().likelihood_bands
    )


def _attachment(content: IO[bytes] | Path, name: str) -> flask.Response:
    """Users' titles go into the name, so only letters and digits of them stay."""
    safe = re.sub(r"[^\w.]+", "-", name).strip("-.")[-120:] or "download"
    return flask.send_file(content, "application/octet-stream", as_attachment=True, download_name=safe)
