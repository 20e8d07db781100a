"""What a method offers to the rest of aerorisk."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from aerorisk.core.study.context import Context
from aerorisk.core.study.schema import Result, Study
from aerorisk.core.study.summary import Summary
from aerorisk.core.study.verification import Line

Compute = Callable[[Mapping[str, Any]], Any]
"""Gives the result of a study's values, by the same path as `aerorisk.run`."""


@dataclass(frozen=True)
class Offer:
    """A study that an airport or a track file supports. `values` leave out the airport and the tracks.

    `note` says what it would rest on. Without `values`, it says what is lacking, and what would help.
    """

    label: str
    values: Mapping[str, Any] | None
    note: str = ""


@dataclass(frozen=True)
class Analysis:
    """One kind of study and what can be done with it.

    presets: worked examples, as a label and the fields that differ from the defaults. A page
        starts these by itself, so each must finish within seconds.
    is_quick: true for a study that a page may compute as the analyst types (about 0.2 s).
    precheck: raises InputError, cheaply, for a valid study that cannot run, before it is queued.
    local_defaults: defaults that depend on the installation. They are written into the study and its link.
    offers: the studies that an `Airport` supports, cheaply. Its second argument is None, or for a track
        file the `RunwayCount` of each runway by name.
    manual: the page of the manual that describes it, without `.md`.
    verification: this paper's lines of the verification list, from whole studies, in a few seconds.
    """

    name: str
    title: str
    question: str
    source: str
    study: type[Study]
    result: type[Result]
    run: Callable[[Any, Context], Result]
    summarise: Callable[[Any, Any], Summary]
    presets: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)
    is_quick: Callable[[Any], bool] = lambda study: False
    precheck: Callable[[Any], object] = lambda study: None
    local_defaults: Callable[[], Mapping[str, Any]] = dict
    offers: Callable[[Any, Any], Sequence[Offer]] = lambda airport, counts: ()
    manual: str = ""
    verification: Callable[[Compute], Sequence[Line]] | None = None

    def summary(self, study: Study, result: Result) -> Summary:
        """The method's own summary, with what the readers had to say about its inputs."""
        own = self.summarise(study, result)
        return replace(
            own,
            warnings=tuple(dict.fromkeys((*result.reading_warnings, *own.warnings))),
            is_qualified=own.is_qualified or bool(result.reading_warnings),
            reading_notes=result.reading_notes,
        )
