"""The correlated model in Lincoln Laboratory's parameter file (Kochenderfer et al. 2008, appendix A)."""

from collections.abc import Sequence

import numpy as np

from aerorisk.core.base.errors import InputError
from aerorisk.core.methods.encounters.model import head_on, parameter_file
from aerorisk.core.methods.encounters.model.correlated import (
    CATEGORIES,
    CHI,
    DYNAMIC,
    HMD,
    LAYER_EDGES_FT,
    TITLES,
    V1,
    V2,
    VARIABLES,
    VMD,
    EncounterModel,
    L,
)
from aerorisk.core.methods.encounters.model.demonstration import demonstration_model
from aerorisk.core.methods.encounters.model.parameter_file import Sections
from aerorisk.core.storage import downloads
from aerorisk.core.storage.datakinds import Builtin, DataKind, Download, Preview, Source

DEMONSTRATION = "demonstration"
LINCOLN = Download(
    filename="cor_v1.txt",
    label="Use Lincoln's model",
    url=parameter_file.ADDRESS + "cor_v1.txt",
    sha256="6a91bdf20bc73cc28d875dc2f709236c8fc712dfad3f9b1a426062c5a8df1e09",
    terms="The correlated model of MIT Lincoln Laboratory, version 1.1, under the BSD 2-Clause licence.",
)
_LABELS = (
    *("A", "L", r"\chi", r"\beta", "C_1", "C_2", "v_1", "v_2", r"\dot v_1", r"\dot v_2"),
    *(r"\dot h_1", r"\dot h_2", r"\dot \psi_1", r"\dot \psi_2", "hmd", "vmd"),
)
_TRANSITION_LABELS = (
    *(f"{label}(t)" if node in DYNAMIC else label for node, label in enumerate(_LABELS)),
    *(f"{_LABELS[node]}(t+1)" for node in DYNAMIC),
)


def parse(text: str, name: str) -> EncounterModel:
    """The model in a file's text, whose `name` is for messages.

    All structure comes from the file. Variables in another order are put in that of `VARIABLES`.
    """
    sections = Sections(text, name)
    nodes = _nodes(sections, "labels_initial", _LABELS)
    initial = parameter_file.read_network(sections, "initial", nodes, 0, len(nodes))
    later_nodes = _nodes(sections, "labels_transition", _TRANSITION_LABELS)
    transition = parameter_file.read_network(
        sections, "transition", later_nodes, len(nodes), len(later_nodes)
    )
    if initial.sizes[CHI] != 2:
        raise sections.fault("r_initial", "must give the bearing 2 bins, ahead and behind")
    if transition.sizes != initial.sizes + tuple(initial.sizes[node] for node in DYNAMIC):
        raise sections.fault("r_transition", "gives other numbers of bins than r_initial does")
    edges: list[np.ndarray | None] = [None] * len(nodes)
    for node, line in zip(nodes, sections.boundary_lines(len(nodes)), strict=True):
        edges[node] = _edges(sections, node, initial.sizes[node], line)
    rates = sections.numbers("resample_rates", len(nodes))[np.argsort(nodes)]
    if (rates < 0).any() or (rates > 1).any() or np.delete(rates, DYNAMIC).any():
        raise sections.fault(
            "resample_rates", "must hold probabilities for the vertical and turn rates, and 0 for the rest"
        )
    return EncounterModel(initial, transition, tuple(edges), tuple(rates[list(DYNAMIC)].tolist()))


def _nodes(sections: Sections, section: str, known: Sequence[str]) -> list[int]:
    """Our node for each of the file's labels."""
    keys = [parameter_file.key(label) for label in sections.labels(section)]
    known_keys = [parameter_file.key(label) for label in known]
    if "doth" in keys and "hmd" not in keys:
        raise InputError(
            f"{sections.name} is a single-aircraft (uncorrelated) model: it describes traffic, with no "
            "second aircraft or miss distances. The Air risk page takes it (the analysis “air-risk”). Here, "
            "use a correlated model such as cor_v1.txt"
        )
    if missing := [label for label, key in zip(known, known_keys, strict=True) if key not in keys]:
        raise sections.fault(section, f"lacks {', '.join(missing)}")
    if len(keys) != len(known):
        raise sections.fault(section, f"has {len(keys):,} labels, but a correlated model has {len(known)}")
    return [known_keys.index(key) for key in keys]


def _edges(sections: Sections, node: int, bins: int, line: str) -> np.ndarray | None:
    """One variable's bin edges. The report's five layers stand in where a file gives none."""
    name = VARIABLES[node]
    if node == L and line == "*" and bins == len(LAYER_EDGES_FT) - 1:
        return np.array(LAYER_EDGES_FT)
    if node in CATEGORIES and node != L:
        if line != "*":
            raise sections.fault("boundaries", f"must have * for {name}, which is a category")
        return None
    edges = sections.edges(line, bins, name)
    if node in (V1, V2, HMD, VMD) and edges[0] < 0:
        raise sections.fault("boundaries", f"has a negative edge for {name}")
    return edges


def to_text(model: EncounterModel) -> str:
    """The model as a file in Lincoln's format, which `parse` reads back exactly."""
    lines = [
        *parameter_file.network_lines("initial", model.initial, _LABELS),
        *parameter_file.network_lines("transition", model.transition, _TRANSITION_LABELS),
        "# boundaries",
    ]
    for node, edges in enumerate(model.edges):
        if edges is None or (node == L and tuple(edges) == LAYER_EDGES_FT):
            lines.append("*")
        else:
            lines.append(parameter_file.row(edges))
    rates = dict(zip(DYNAMIC, model.resample_rates, strict=True))
    lines += ["# resample_rates", parameter_file.row(rates.get(node, 0) for node in range(len(VARIABLES)))]
    return "\n".join(lines) + "\n"


def _read(source: Source) -> EncounterModel:
    return parse(parameter_file.text_of(source), source.name)


def _preview(model: EncounterModel) -> Preview:
    network = model.initial
    return Preview(
        summary=f"A correlated encounter model that counts {model.observations:,} encounters.",
        rows=tuple(
            {
                "variable": name,
                "meaning": TITLES[node],
                "bins": network.sizes[node],
                "parents": ", ".join(VARIABLES[parent] for parent in network.parents[node]),
            }
            for node, name in enumerate(VARIABLES)
        ),
        quality=(parameter_file.unobserved_note(network),),
    )


def local_default() -> dict[str, str]:
    """Lincoln's model if this installation has it. Either way links name it, and so keep their meaning."""
    return {"model": downloads.available(LINCOLN, KIND.name) or DEMONSTRATION}


KIND = DataKind(
    name="encounter-model",
    label="Encounter model",
    accepts="A correlated model in Lincoln Laboratory's parameter format, such as cor_v1.txt",
    read=_read,
    preview=_preview,
    sample=lambda: ("demonstration-model.txt", to_text(demonstration_model()).encode()),
    builtins={
        DEMONSTRATION: Builtin(
            label="Demonstration model (notional)",
            origin="notional",
            credit="Generated from the printed tables of Kochenderfer et al. 2008 and the marginal "
            "distributions of Lincoln Laboratory's model; its other dependences are assumed.",
            load=demonstration_model,
        ),
        head_on.NAME: Builtin(
            label="Head-on, straight and level (notional)",
            origin="notional",
            credit="A textbook case whose answers have closed forms.",
            load=head_on.head_on_model,
        ),
    },
    downloads=(LINCOLN,),
)
