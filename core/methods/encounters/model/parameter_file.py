"""The layout of Lincoln Laboratory's parameter files (Kochenderfer et al. 2008, appendix A).

Correlated and single-aircraft models share it. What their variables mean is left to their own readers.
"""

import graphlib
import json
import math
import re
from collections.abc import Iterable, Sequence

import numpy as np

from aerorisk.core.base import limits
from aerorisk.core.base.errors import InputError
from aerorisk.core.methods.encounters.model.correlated import Network
from aerorisk.core.storage.datakinds import Source

ADDRESS = (
    "https://raw.githubusercontent.com/Airspace-Encounter-Models/em-model-manned-bayes/"
    "55bcfd688e5abe7c0288db6fa5cda91edb308cb2/model/"
)
"""Where Lincoln Laboratory publishes the files, at the commit whose hashes are known."""
MAX_FILE_BYTES = 50 * limits.MB
MAX_BINS = 100
_LARGEST_EDGE = 1e6
_LARGEST_COUNT = 1e15
_HEADING = re.compile(r"#\s*((?:labels|[grn])_(?:initial|transition)|boundaries|resample_rates)", re.I)


class Sections:
    """The lines under each `# heading` of a file."""

    def __init__(self, text: str, name: str) -> None:
        self.name = name
        self._lines: dict[str, list[str]] = {}
        current: list[str] = []
        for line in filter(None, map(str.strip, text.splitlines())):
            if not line.startswith("#"):
                current.append(line)
            elif heading := _HEADING.fullmatch(line):
                if heading[1].lower() in self._lines:
                    raise self.fault(heading[1], "appears twice")
                current = []
                self._lines[heading[1].lower()] = current

    def fault(self, section: str, why: str) -> InputError:
        """The error to raise, naming the file and the section."""
        return InputError(f"{self.name}: section {section} {why}")

    def lines(self, section: str) -> list[str]:
        """The section's lines, of which there is at least one."""
        if lines := self._lines.get(section.lower()):
            return lines
        if section == "labels_initial":
            raise self.fault(section, "is missing, so this is not an encounter model in Lincoln's format")
        raise self.fault(section, "is missing or empty; the file may be cut short")

    def labels(self, section: str) -> list[str]:
        """The labels of a network's variables, as the file spells them."""
        return [label.strip(' "') for label in " ".join(self.lines(section)).split(",") if label.strip()]

    def numbers(self, section: str, expected: int, lines: Sequence[str] = (), where: str = "") -> np.ndarray:
        """Exactly `expected` finite numbers, from the whole section or from some of its `lines`."""
        words = " ".join(lines or self.lines(section)).split()
        try:
            values = np.array(words, dtype=float)
        except ValueError as error:
            raise self.fault(section, f"holds something that is not a number ({str(error)[-40:]})") from None
        if not np.isfinite(values).all():
            raise self.fault(section, "holds a number that is not finite")
        if len(values) != expected:
            raise self.fault(section, f"has {len(values):,} numbers{where}, but needs {expected:,}")
        return values

    def boundary_lines(self, variables: int) -> list[str]:
        """One line for each variable: its bin edges, or `*` for none."""
        lines = self.lines("boundaries")
        if len(lines) != variables:
            raise self.fault("boundaries", f"has {len(lines):,} lines, but needs {variables}")
        return lines

    def edges(self, line: str, bins: int, name: str) -> np.ndarray:
        """The rising bin edges of the variable `name`, from its line of the boundaries."""
        if line == "*":
            raise self.fault("boundaries", f"needs {bins + 1} bin edges for {name}, not *")
        edges = self.numbers("boundaries", bins + 1, [line], f" for {name}")
        if (np.diff(edges) <= 0).any() or np.abs(edges).max() > _LARGEST_EDGE:
            raise self.fault("boundaries", f"needs edges for {name} that rise and stay under 10⁶")
        return edges


def text_of(source: Source) -> str:
    """The text of a file that is small enough to be a model."""
    with source.path.open("rb") as stream:
        content = stream.read(MAX_FILE_BYTES + 1)
    if len(content) > MAX_FILE_BYTES:
        raise InputError(f"{source.name} is over the {MAX_FILE_BYTES // limits.MB} MB that a model may have")
    # The format is ASCII, so only the width of a character matters.
    return content.decode(json.detect_encoding(content), errors="replace")


def key(label: str) -> str:
    r"""A label without its typesetting, its case and its `(t)`: `\dot h_1(t)` gives `doth1`."""
    return re.sub(r"[\s\\_{}\"“”]|\(t\)", "", label).lower()


def read_network(
    sections: Sections, part: str, nodes: Sequence[int], first_with_table: int, total: int
) -> Network:
    """The `part` ("initial" or "transition") of a file whose i-th variable is to be node `nodes[i]`.

    Nodes below `first_with_table` are inputs. Any of the `total` nodes that the file lacks gets one bin.
    """
    has_table = np.array(nodes) >= first_with_table
    file_parents = _parents(sections, part, has_table)
    bins = sections.numbers(f"r_{part}", len(nodes))
    if not np.isin(bins, np.arange(1, MAX_BINS + 1)).all():
        raise sections.fault(f"r_{part}", f"must hold whole numbers from 1 to {MAX_BINS}")
    file_sizes = bins.astype(int).tolist()

    # In the file the child runs fastest, then its parents in the file's order (eq. A-2).
    children = np.flatnonzero(has_table).tolist()
    families = [[*reversed(file_parents[child]), child] for child in children]
    lengths = [math.prod(file_sizes[member] for member in family) for family in families]
    numbers = sections.numbers(f"N_{part}", sum(lengths), where=f" for the tables of G_{part} and r_{part}")
    if (numbers < 0).any() or (numbers > _LARGEST_COUNT).any():
        raise sections.fault(f"N_{part}", "holds a count that is negative or absurdly large")

    sizes = [1] * total
    parents: list[tuple[int, ...]] = [()] * total
    counts = [np.zeros(1 if node >= first_with_table else 0) for node in range(total)]
    for place, node in enumerate(nodes):
        sizes[node] = file_sizes[place]
        parents[node] = tuple(sorted(nodes[parent] for parent in file_parents[place]))
    for family, end, length in zip(families, np.cumsum(lengths), lengths, strict=True):
        table = numbers[end - length : end].reshape([file_sizes[member] for member in family])
        ascending = np.argsort([nodes[parent] for parent in family[:-1]]).tolist()
        counts[nodes[family[-1]]] = np.ascontiguousarray(table.transpose([*ascending, len(ascending)]))
    return Network(sizes=tuple(sizes), parents=tuple(parents), counts=tuple(counts))


def _parents(sections: Sections, part: str, has_table: np.ndarray) -> list[list[int]]:
    """Each variable's parents, by their places in the file. The graph's rows are the parents."""
    count = len(has_table)
    graph = sections.numbers(f"G_{part}", count * count).reshape(count, count)
    if not np.isin(graph, (0, 1)).all():
        raise sections.fault(f"G_{part}", "must hold only 0 and 1")
    if graph[:, ~has_table].any():
        raise sections.fault(f"G_{part}", "gives parents to a variable that is not at time t+1")
    parents = [np.flatnonzero(column).tolist() for column in graph.T]
    try:
        graphlib.TopologicalSorter(dict(enumerate(parents))).prepare()
    except graphlib.CycleError:
        raise sections.fault(f"G_{part}", "has a cycle") from None
    return parents


def network_lines(part: str, network: Network, labels: Sequence[str]) -> list[str]:
    """The four sections of one network, as `read_network` reads them."""
    lines = [f"# labels_{part}", ", ".join(f'"{label}"' for label in labels), f"# G_{part}"]
    for node in range(len(labels)):
        lines.append(row(node in parents for parents in network.parents))
    counts = np.concatenate([np.moveaxis(table, -1, 0).ravel(order="F") for table in network.counts])
    return [*lines, f"# r_{part}", row(network.sizes), f"# N_{part}", row(counts.tolist())]


def row(numbers: Iterable[float]) -> str:
    """Numbers as one line of a file, exactly, and whole ones without a decimal point."""
    return " ".join(str(float(number)).removesuffix(".0") for number in numbers)


def unobserved_note(network: Network) -> str:
    """For a preview: how much of a network is its prior alone."""
    # A variable that the file lacks has one bin and no counts.
    tables = [counts for counts in network.counts if counts.size > 1 or counts.any()] or network.counts
    totals = np.concatenate([counts.sum(axis=-1).ravel() for counts in tables])
    return (
        f"{np.mean(totals == 0):.0%} of the initial network's {len(totals):,} parent combinations have "
        "no counts; the add-one prior makes those uniform."
    )
