"""A study's files, read once into what the method computes from."""

from dataclasses import dataclass

from aerorisk.core.methods.encounters import files
from aerorisk.core.methods.encounters.model.correlated import EncounterModel
from aerorisk.core.methods.encounters.sampling import prescribed
from aerorisk.core.methods.encounters.sampling.prescribed import Controls
from aerorisk.core.methods.encounters.study import EncounterStudy
from aerorisk.core.storage import datasets
from aerorisk.core.study.summary import Provenance

LINCOLN_SCOPE = "It describes United States airspace in 2007 and 2008, above 1,000 ft."


@dataclass(frozen=True)
class EncounterInputs:
    """has_lincolns_rate: the model is Lincoln's or its stand-in, so the report's encounter rate is its own.
    trajectory: what the prescribed aircraft flies, if there is one.
    """

    model: EncounterModel
    provenance: Provenance
    has_lincolns_rate: bool
    trajectory: Controls | None


def resolve(study: EncounterStudy) -> EncounterInputs:
    """Read the model and the prescribed trajectory."""
    model = datasets.load(study.model, files.KIND.name)
    is_lincolns = datasets.describe(study.model, files.KIND.name).sha256 == files.LINCOLN.sha256
    trajectory = None
    if study.trajectory:
        trajectory = prescribed.controls(datasets.load(study.trajectory, "trajectory"), study.closest_at_s)
    return EncounterInputs(
        model=model,
        provenance=model_provenance(study.model),
        has_lincolns_rate=is_lincolns or study.model == files.DEMONSTRATION,
        trajectory=trajectory,
    )


def model_provenance(reference: str) -> Provenance:
    """Where a correlated model came from, and how many encounters it counts."""
    data = datasets.describe(reference, files.KIND.name)
    count = datasets.load(reference, files.KIND.name).observations
    if data.sha256 == files.LINCOLN.sha256:
        detail = f"{files.LINCOLN.terms} {count:,} encounters. {LINCOLN_SCOPE}"
        return Provenance("Encounter model", "published", detail)
    size = "" if reference in files.KIND.builtins else f" Its tables count {count:,} encounters."
    return Provenance("Encounter model", data.origin, f"{data.name}. {data.credit}{size}")
