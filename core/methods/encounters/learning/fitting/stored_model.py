"""Putting a learned model into the data store, where any encounter study can name it."""

from aerorisk.core.base.value import Origin
from aerorisk.core.methods.encounters import files
from aerorisk.core.methods.encounters.model.correlated import EncounterModel
from aerorisk.core.storage import datasets


def store(model: EncounterModel, name: str, origin: Origin, credit: str) -> str:
    """Store the model in Lincoln's format, and give its reference."""
    # The comment carries the model's name and origin along when the file is passed on.
    comment = " ".join(f"{name} ({origin}). {credit}".split())
    text = f"{files.to_text(model)}# {comment}\n"
    return datasets.add(files.KIND.name, text.encode(), f"{name}.txt", origin=origin, credit=credit).id


def content(reference: str) -> bytes:
    """The file of a stored model."""
    return datasets.source(datasets.describe(reference, files.KIND.name)).path.read_bytes()
