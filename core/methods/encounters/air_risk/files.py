"""Lincoln Laboratory's single-aircraft model files.

A file states no units, and the files differ in their variables and in the order of them. So variables are
found by label, and whatever has to be assumed becomes a note that travels with the model.
"""

import dataclasses
import functools

import numpy as np

from aerorisk.core.base.errors import InputError
from aerorisk.core.methods.encounters.air_risk.traffic import notional
from aerorisk.core.methods.encounters.air_risk.traffic.model import (
    CLIMB,
    FASTEST_KT,
    LAYER,
    MOTION,
    RATES,
    SPEED,
    TrafficModel,
)
from aerorisk.core.methods.encounters.model import parameter_file
from aerorisk.core.methods.encounters.model.correlated import Network
from aerorisk.core.methods.encounters.model.parameter_file import Sections
from aerorisk.core.storage.datakinds import Builtin, DataKind, Download, Preview, Source

MAX_VARIABLES = 16
_LATER = "(t+1)"
_NAMES = {"l": "L", "a": "A", "g": "G", "dotv": "vdot", "doth": "hdot", "dotpsi": "psidot"}
_LABELS = {"vdot": r"\dot v", "hdot": r"\dot h", "psidot": r"\dot \psi"}
# The layers of files that give none, which have four. Those with an airspace class come from radar.
_RADAR_LAYERS_FT = (500.0, 1200.0, 3000.0, 5000.0, 18_000.0)
_UNCONVENTIONAL_LAYERS_FT = (0.0, 1200.0, 3000.0, 5000.0, 10_000.0)
# The weather balloon's six, taken as equal parts of the heights that Lincoln states for it.
_WEATHER_BALLOON_LAYERS_FT = (0.0, 20_000.0, 40_000.0, 60_000.0, 80_000.0, 100_000.0, 120_000.0)
# No aircraft's whole range of vertical rates lies within this many feet a minute.
_SLOWEST_RANGE_FPM = 100.0
# Only the air ambulance model has the distances from the start and to the finish of a flight.
_AIR_AMBULANCE = {"df", "ds"}


def parse(text: str, name: str) -> TrafficModel:
    """The model in a file's text. `name` is for messages."""
    sections = Sections(text, name)
    in_file = [_name(label) for label in sections.labels("labels_initial")]
    _check_variables(sections, in_file)
    names = (*MOTION, *(each for each in in_file if each not in MOTION))
    nodes = [names.index(each) for each in in_file]
    initial = parameter_file.read_network(sections, "initial", nodes, 0, len(names))
    transition = _transition(sections, names, in_file, initial)

    notes: list[str] = []
    edges: list[np.ndarray | None] = [np.zeros(2)] * len(names)
    for node, line in zip(nodes, sections.boundary_lines(len(nodes)), strict=True):
        edges[node] = _edges(sections, names, node, initial.sizes[node], line, notes)
    if "v" not in in_file:
        notes.append("The file gives no speed, so these aircraft only rise and sink in still air.")
    is_above_sea_level = set(names) >= _AIR_AMBULANCE
    if is_above_sea_level:
        notes.append("As in Lincoln's air ambulance model, the layers are taken to be above sea level.")

    # A file may also give a rate to a variable without a transition. That variable is not resampled.
    rates = dict(zip(nodes, sections.numbers("resample_rates", len(nodes)).tolist(), strict=True))
    if not all(0 <= rate <= 1 for rate in rates.values()):
        raise sections.fault("resample_rates", "must hold probabilities")
    return TrafficModel(
        names=names,
        initial=initial,
        transition=transition,
        edges=tuple(edges),
        resample_rates=tuple(rates.get(node, 0.0) for node in RATES),
        is_above_sea_level=is_above_sea_level,
        notes=tuple(notes),
    )


def _name(label: str) -> str:
    key = parameter_file.key(label).removesuffix(_LATER)
    return _NAMES.get(key, key[:20])


def _check_variables(sections: Sections, names: list[str]) -> None:
    if "hmd" in names or "v1" in names:
        raise InputError(
            f"{sections.name} is a correlated model: it describes pairs of aircraft that have already met, "
            "not traffic. The Encounter browser page takes it (the analysis “encounters”). Air risk needs a "
            "single-aircraft model such as uncor_1200code_v1.txt"
        )
    if any(name.startswith("own") for name in names):
        raise InputError(
            f"{sections.name} is a correlated terminal model: it describes pairs of aircraft near a runway, "
            "not traffic. Air risk needs a single-aircraft model such as uncor_1200code_v1.txt"
        )
    if len(names) > MAX_VARIABLES:
        raise sections.fault("labels_initial", f"has {len(names):,} labels, and may have {MAX_VARIABLES}")
    if len(set(names)) < len(names):
        raise sections.fault("labels_initial", "has a label twice")
    if "L" not in names or "hdot" not in names:
        raise sections.fault("labels_initial", r"needs the layer L and the vertical rate \dot h")


def _transition(sections: Sections, names: tuple[str, ...], in_file: list[str], initial: Network) -> Network:
    """The transition network, with each `(t+1)` paired with its `(t)` by name."""
    count = len(names)
    nodes = []
    for label in sections.labels("labels_transition"):
        if _name(label) not in in_file:
            raise sections.fault("labels_transition", f"has {label[:30]!r}, which labels_initial lacks")
        is_later = parameter_file.key(label).endswith(_LATER)
        nodes.append(names.index(_name(label)) + (count if is_later else 0))
    if len(set(nodes)) < len(nodes):
        raise sections.fault("labels_transition", "has a label twice")
    transition = parameter_file.read_network(sections, "transition", nodes, count, 2 * count)
    if any(transition.sizes[node] != initial.sizes[node % count] for node in nodes):
        raise sections.fault("r_transition", "gives other numbers of bins than r_initial does")
    for rate in RATES:
        for parent in transition.parents[count + rate]:
            if parent >= count and parent - count not in RATES:
                raise sections.fault(
                    "G_transition",
                    f"lets a rate depend on {names[parent - count]} at t+1, which is not drawn",
                )
    return transition


def _edges(
    sections: Sections, names: tuple[str, ...], node: int, bins: int, line: str, notes: list[str]
) -> np.ndarray | None:
    """One variable's bin edges in the model's units. What is assumed about them is added to `notes`."""
    if line == "*" and node >= len(MOTION):
        return None
    if line == "*" and node == LAYER and (assumed := _usual_layers(names, bins)):
        spelt = ", ".join(f"{edge:,.0f}" for edge in assumed)
        notes.append(f"The file gives no edges for its layers. These are assumed: {spelt} ft.")
        return np.array(assumed)
    edges = sections.edges(line, bins, names[node])
    if node in (LAYER, SPEED) and edges[0] < 0:
        raise sections.fault("boundaries", f"has a negative edge for {names[node]}")
    if node == SPEED and edges[-1] > FASTEST_KT:
        raise sections.fault("boundaries", f"has speeds over {FASTEST_KT:,.0f}, which cannot be knots")
    if node == CLIMB and np.abs(edges).max() < _SLOWEST_RANGE_FPM:
        notes.append(f"Its vertical rates end at {np.abs(edges).max():g}, so they are taken to be in ft/s.")
        return edges * 60
    return edges


def _usual_layers(names: tuple[str, ...], bins: int) -> tuple[float, ...] | None:
    if bins == len(_RADAR_LAYERS_FT) - 1:
        return _RADAR_LAYERS_FT if "A" in names else _UNCONVENTIONAL_LAYERS_FT
    if bins == len(_WEATHER_BALLOON_LAYERS_FT) - 1 and names == MOTION:
        return _WEATHER_BALLOON_LAYERS_FT
    return None


def to_text(model: TrafficModel) -> str:
    """The file of a model that has all of `MOTION`, and a transition for each of `RATES`."""
    count = len(model.names)
    labels = [_LABELS.get(name, name) for name in model.names]
    kept = [*range(count), *(count + rate for rate in RATES)]
    transition = Network(
        sizes=tuple(model.transition.sizes[node] for node in kept),
        parents=tuple(tuple(map(kept.index, model.transition.parents[node])) for node in kept),
        counts=tuple(model.transition.counts[node] for node in kept),
    )
    now = [f"{label}(t)" if node in RATES else label for node, label in enumerate(labels)]
    later = [labels[rate] + _LATER for rate in RATES]
    rates = dict(zip(RATES, model.resample_rates, strict=True))
    lines = [
        *parameter_file.network_lines("initial", model.initial, labels),
        *parameter_file.network_lines("transition", transition, now + later),
        "# boundaries",
        *("*" if edges is None else parameter_file.row(edges) for edges in model.edges),
        "# resample_rates",
        parameter_file.row(rates.get(node, 0) for node in range(count)),
        f"# {notional.MARK}" if notional.MARK in model.notes else "",
    ]
    return "\n".join(lines).strip() + "\n"


def _read(source: Source) -> TrafficModel:
    text = parameter_file.text_of(source)
    model = parse(text, source.name)
    if notional.MARK in text:
        return dataclasses.replace(model, notes=(*model.notes, notional.MARK))
    return model


def _preview(model: TrafficModel) -> Preview:
    network = model.initial
    layers = model.edges_of(LAYER)
    return Preview(
        summary=f"A single-aircraft model from {layers[0]:,.0f} to {layers[-1]:,.0f} ft that counts "
        f"{model.observations:,} observations.",
        rows=tuple(
            {
                "variable": name,
                "meaning": model.title(node),
                "bins": network.sizes[node],
                "parents": ", ".join(model.names[parent] for parent in network.parents[node]),
            }
            for node, name in enumerate(model.names)
            if network.sizes[node] > 1
        ),
        quality=(*model.notes, parameter_file.unobserved_note(network)),
    )


def _lincoln(filename: str, traffic: str, sha256: str) -> Download:
    terms = f"MIT Lincoln Laboratory's model of {traffic}, under the BSD 2-Clause licence."
    return Download(filename, f"Use {traffic}", parameter_file.ADDRESS + filename, sha256, terms)


DOWNLOADS = (
    _lincoln(
        "uncor_1200only_fwse_v1p2.txt",
        "single-engine aeroplanes",
        "a40e47d0cd0735055017f572036bba4fa30cc44b54a5eda256416d891b465786",
    ),
    _lincoln(
        "uncor_allcode_rotorcraft_v1.txt",
        "rotorcraft",
        "964d54740f9158f3004859ac23e0ffaa8329604d97ad9661a7a7fcd2d63591b8",
    ),
    _lincoln(
        "uncor_1200code_v2p1.txt",
        "1200-code traffic, version 2.1",
        "24704dd14e5ff5df0291fa3ded567322d4ec5aa1c7ad4ca64392bfe69e80c4ee",
    ),
    _lincoln(
        "uncor_1200code_v1.txt",
        "1200-code traffic, version 1",
        "660805a47d15100869d28428f20f86222f563585e591148feaa71ff4274cdf29",
    ),
    _lincoln(
        "haa_v1.txt", "air ambulances", "312342515b805a038dabd22f42e4537e9c7e2d8b75c85ce03f3b5981ea94ecf9"
    ),
    _lincoln("glider_v1.txt", "gliders", "a718a0cc264b51fe072d38db17368eb8b4052d9ac2b46812d44c72b8702b57ca"),
    _lincoln(
        "balloon_v1.txt",
        "hot-air balloons",
        "3de4f6c9fd649b2ca6fa1ba6cf7b493097bb126d5267ea8e54d71a4039d59a11",
    ),
)

KIND = DataKind(
    name="traffic-model",
    label="Traffic model",
    accepts="A single-aircraft model in Lincoln Laboratory's parameter format, such as uncor_1200code_v1.txt",
    read=_read,
    preview=_preview,
    sample=lambda: ("notional-aeroplanes.txt", to_text(notional.model(notional.AEROPLANES)).encode()),
    builtins={
        name: Builtin(
            label=habits.label,
            origin="notional",
            credit="Assumed speeds and manoeuvres, fitted to no data.",
            load=functools.partial(notional.model, name),
        )
        for name, habits in notional.HABITS.items()
    },
    downloads=DOWNLOADS,
)
