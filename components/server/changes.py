"""Requests that change what is stored. Only analysts may make any of them."""

import flask

from aerorisk.components.base import access, links
from aerorisk.core import registry
from aerorisk.core.base import limits, remarks
from aerorisk.core.base.errors import InputError
from aerorisk.core.runs import bundle, dossiers, lifecycle, store, studies, usage
from aerorisk.core.storage import datakinds, datasets, downloads, uploads

routes = flask.Blueprint("changes", __name__, url_prefix="/api")
routes.before_request(access.require_analyst)


@routes.post("/runs/<run_id>/<any(cancel, resume, delete, restore, purge):change>")
def change_run(run_id: str, change: str) -> dict[str, str]:
    if change == "resume":
        lifecycle.resubmit(run_id, access.user())
    elif change == "restore":
        store.restore(run_id)
    elif change == "purge":
        dossiers.check_not_cited(run_id)
        store.purge(run_id)
    elif change == "delete":
        lifecycle.delete(run_id)
    else:
        lifecycle.cancel(run_id)
    return {}


@routes.post("/runs/<run_id>/rerun")
def rerun(run_id: str) -> dict[str, str]:
    """A run of another version, under this one."""
    return {"go": links.with_query(links.run_path(lifecycle.resubmit(run_id, access.user())), was=run_id)}


@routes.post("/start/<analysis>")
def start(analysis: str) -> dict[str, str]:
    """Queue the study of a link, unless its page computes it on the spot, and give that page."""
    study = studies.validate(links.parse(analysis, flask.request.args.to_dict()).values)
    if not registry.get(analysis).is_quick(study):
        lifecycle.submit(study, access.user())
    return {"go": links.study_path(study.model_dump(mode="json"))}


@routes.post("/dossiers/<dossier_id>/delete")
def delete_dossier(dossier_id: str) -> dict[str, str]:
    dossiers.delete(dossier_id)
    return {}


@routes.post("/upload/bundle")
def import_bundle() -> dict[str, str]:
    token, name = _stage(several=False)
    try:
        with remarks.collected() as said:
            address = links.run_path(bundle.read(uploads.path(token), name).id)
    finally:
        uploads.discard(token)
    return {"go": links.with_query(address, conflict="1") if said.warnings else address}


@routes.post("/upload/<kind>")
def upload(kind: str) -> dict[str, str]:
    """The file waits in staging until the analyst has seen how it was read."""
    token, name = _stage(datakinds.get(kind).several)
    return {"token": token, "name": name, "kind": kind}


@routes.post("/fetch/<kind>/<filename>")
def fetch(kind: str, filename: str) -> dict[str, str]:
    for download in datakinds.get(kind).downloads:
        if download.filename == filename:
            return {"reference": downloads.fetch(download, kind)}
    flask.abort(404, "aerorisk offers no such download.")


@routes.post("/data/<kind>/<reference>/delete")
def delete_data_set(kind: str, reference: str) -> dict[str, str]:
    usage.remove_data_set(datasets.describe(reference, kind))
    return {}


def _stage(several: bool) -> tuple[str, str]:
    flask.request.max_content_length = limits.UPLOAD_BYTES
    flask.request.max_form_parts = limits.ARCHIVE_MEMBERS
    files = flask.request.files.getlist("file")
    if not files or (len(files) > 1 and not several):
        raise InputError("Choose one file.")
    return uploads.add([(file.filename or "upload", file.stream) for file in files])
