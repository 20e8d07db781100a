"""Saving texts that two people may have edited at once: titles, notes and the parts of a dossier."""

from collections.abc import Mapping
from dataclasses import dataclass

_ONE_LINE = ("title",)


@dataclass(frozen=True)
class Merged:
    """`conflicts` names the texts that both had changed, and that hold both versions."""

    texts: dict[str, str]
    conflicts: tuple[str, ...]

    @property
    def remark(self) -> str:
        if not self.conflicts:
            return ""
        return f"Someone else changed the {' and the '.join(self.conflicts)} too. Both versions are kept."


def merge(stored: Mapping[str, str], seen: Mapping[str, str], typed: Mapping[str, str]) -> Merged:
    """A three-way merge. `seen` is what the one who typed started from, and `stored` what stands now."""
    texts = dict(stored)
    conflicts = []
    for name, theirs in stored.items():
        before = seen.get(name, "").strip()
        ours = typed.get(name, before).strip()
        if ours == before:
            continue
        if theirs.strip() in (before, ours, ""):
            texts[name] = ours
            continue
        conflicts.append(name)
        if theirs.strip() in ours:
            texts[name] = ours
        elif ours not in theirs:
            texts[name] = f"{theirs} / {ours}" if name in _ONE_LINE else f"{theirs}\n\n{ours}"
    return Merged(texts, tuple(conflicts))
