"""A model from encounters: an existing one updated, or a new structure with its tables."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from aerorisk.core.methods.encounters.learning.detection import features
from aerorisk.core.methods.encounters.learning.detection.candidates import Encounter
from aerorisk.core.methods.encounters.learning.detection.features import Binned
from aerorisk.core.methods.encounters.learning.fitting import statistics, structure
from aerorisk.core.methods.encounters.learning.fitting.statistics import Graph, Prior, Sample
from aerorisk.core.methods.encounters.learning.result import Candidate, TableShare
from aerorisk.core.methods.encounters.learning.study import LearningStudy
from aerorisk.core.methods.encounters.model.correlated import (
    DYNAMIC,
    REPORT_EDGES,
    VARIABLES,
    EncounterModel,
    Network,
)
from aerorisk.core.methods.encounters.model.demonstration import demonstration_model

FEWEST_FOR_A_STRUCTURE = 500
NODE_NAMES = (*VARIABLES, *(f"{VARIABLES[node]}(t+1)" for node in DYNAMIC))
_CONVERGENCE_POINTS = 14


@dataclass(frozen=True)
class Trained:
    """The new model, and how it came about. `result.Learned` describes the parts."""

    model: EncounterModel
    candidates: list[Candidate]
    shares: list[TableShare]
    convergence: dict[str, list[tuple[int, float]]]


@dataclass(frozen=True)
class _Part:
    """One of the two networks: its data, the parents allowed, the existing one and more graphs to score."""

    name: str
    sample: Sample
    allowed: structure.Allowed
    existing: Network
    other_graphs: dict[str, Graph]


def binned(model: EncounterModel, encounters: Sequence[Encounter]) -> Binned:
    """The encounters in this model's bins."""
    values = np.array([each.values for each in encounters])
    return features.quantise(model, values, np.array([each.rates for each in encounters]))


def train(study: LearningStudy, existing: EncounterModel, encounters: Sequence[Encounter]) -> Trained:
    """Count the encounters into both networks (3.6).

    An update keeps the existing model's bins and graph, and takes its tables as the prior. A search takes
    the report's bins, the graph with the best Bayesian score (2.3) and the add-one prior.
    """
    is_update = study.method == "update"
    template = existing if is_update else replace(demonstration_model(), edges=REPORT_EDGES)
    sizes = template.initial.sizes
    bins = binned(template, encounters)
    initial = statistics.initial_sample(sizes, bins.variables)
    transition = statistics.transition_sample(sizes, bins.variables, bins.rates)
    own_past = {"Each rate on its own past": structure.OWN_PAST}
    parts = (
        _Part("Initial", initial, structure.layered(structure.LAYERS), existing.initial, {}),
        _Part("Transition", transition, structure.TRANSITION_PARENTS, existing.transition, own_past),
    )

    rng = np.random.default_rng(study.seed)
    counts = np.unique(np.geomspace(2, len(encounters), _CONVERGENCE_POINTS).round().astype(int))
    networks = []
    candidates = []
    shares = []
    convergence = {}
    for part in parts:
        ranked = _ranked(part, rng)
        best_graph = ranked[0][1]
        prior = (
            Prior(part.existing, study.prior_weight) if is_update else Prior.uniform(part.sample, best_graph)
        )
        networks.append(prior.updated(part.sample))
        candidates += [candidate for candidate, _ in ranked]
        shares += [_share(prior, part.sample, node) for node in part.sample.nodes]
        changes = prior.convergence(part.sample, counts)
        convergence[part.name] = list(zip(counts[1:].tolist(), changes.tolist(), strict=True))
    rates = _resample_rates(template, encounters, study.prior_weight if is_update else 0.0)
    return Trained(
        EncounterModel(networks[0], networks[1], template.edges, rates), candidates, shares, convergence
    )


def _ranked(part: _Part, rng: np.random.Generator) -> list[tuple[Candidate, Graph]]:
    """Candidate graphs, the best first (appendix K)."""
    search = structure.Search(part.sample, part.allowed)
    graphs = {
        "The search's best": search.best(rng),
        "The existing model's": part.existing.parents,
        "No edges": search.empty,
        "Thick thinning, at most 5 parents": search.thick_thin(5),
        "Thick thinning, at most 2 parents": search.thick_thin(2),
        **part.other_graphs,
    }
    scored = []
    for name, graph in graphs.items():
        candidate = Candidate(
            network=part.name,
            name=name,
            edges=sum(map(len, graph)),
            parameters=statistics.parameters(part.sample.sizes, part.sample.nodes, graph),
            score=search.score(graph),
        )
        scored.append((candidate, graph))
    return sorted(scored, key=lambda entry: -entry[0].score)


def _share(prior: Prior, sample: Sample, node: int) -> TableShare:
    return TableShare(name=NODE_NAMES[node], **prior.data_share(sample, node)._asdict())


def _resample_rates(
    template: EncounterModel, encounters: Sequence[Encounter], prior_encounters: float
) -> tuple[float, ...]:
    """Each rate's chance in a second of a new value in the same bin (4.2). The template's is the prior."""
    rates = np.array([each.rates for each in encounters])
    prior_seconds = prior_encounters * (rates.shape[-1] - 1)
    found = []
    for place, node in enumerate(DYNAMIC):
        counted = statistics.resampling_counts(rates[:, place], template.edges_of(node))
        moved = counted.moved + template.resample_rates[place] * prior_seconds
        found.append(round(moved / max(counted.stayed + prior_seconds, 1), 7))
    return tuple(found)
