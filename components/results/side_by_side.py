"""The blocks of a comparison: the inputs that differ, the estimates, and overlaid figures."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

import plotly.graph_objects as go

from aerorisk.components.results import catalogue, record, theme
from aerorisk.components.results.blocks import Chart, Table
from aerorisk.core.runs import comparison, store, summaries
from aerorisk.core.study import findings
from aerorisk.core.study.summary import Estimate, Summary

_DASHES = ("solid", "dash", "dot", "dashdot", "longdash")


@dataclass(frozen=True)
class Compared:
    letter: str
    run: store.Record
    study: Any
    result: Any
    summary: Summary

    @classmethod
    def of(cls, letter: str, run_id: str) -> Self:
        study, result = store.load(run_id)
        run = store.record(run_id)
        return cls(letter, run, study, result, summaries.of(run, store.outcome(run_id)))


def inputs(runs: Sequence[Compared]) -> Table:
    listed = [record.inputs(each.run) for each in runs]
    rows = [(row.label, *(own[name].reading for own in listed)) for name, row in listed[0].items()]
    rows.append(("aerorisk version", *(each.run.version for each in runs)))
    differing = [row for row in rows if len(set(row[1:])) > 1]
    return Table("inputs", "Inputs that differ", ("Input", *(each.letter for each in runs)), differing)


def estimates(runs: Sequence[Compared]) -> Table:
    by_label = [{estimate.label: estimate for estimate in each.summary.estimates} for each in runs]
    rows = []
    for label in _all_keys(by_label):
        base, *others = (own.get(label) for own in by_label)
        changes = (_change(base, other) for other in others)
        rows.append((label, _reading(base), *map(_reading, others), *changes))
    columns = ("Estimate", *(each.letter for each in runs), *(f"{each.letter} − A" for each in runs[1:]))
    caption = (
        "A difference exceeds the sampling error when its 95% interval leaves out zero. "
        "The runs are taken as independent, which is cautious when they share a seed."
    )
    return Table("estimates", "Results", columns, rows, caption)


def checks(runs: Sequence[Compared]) -> Table:
    by_name = [{check.name: findings.WORDS[check.finding] for check in each.summary.checks} for each in runs]
    rows = [(name, *(own.get(name) for own in by_name)) for name in _all_keys(by_name)]
    return Table("checks", "Checks", ("Check", *(each.letter for each in runs)), rows)


def overlays(runs: Sequence[Compared]) -> Iterator[Chart]:
    """Each run has a colour, and each of a figure's curves a dash."""
    charts = [{chart.key: chart for chart in _overlaid_charts(each)} for each in runs]
    for key in _all_keys(charts):
        first = next(own[key] for own in charts if key in own)
        figure = go.Figure(layout=first.figure.layout).update_layout(barmode="overlay")
        figure.layout.shapes = figure.layout.annotations = ()
        figure.update_xaxes(autorange="reversed" if _is_reversed(first) else True, range=None)
        for each, own, colour in zip(runs, charts, theme.SERIES, strict=False):
            traces = own[key].figure.data if key in own else ()
            for number, trace in enumerate(trace for trace in traces if trace.showlegend is not False):
                figure.add_trace(_recoloured(trace, each.letter, colour, _DASHES[number % len(_DASHES)]))
        yield replace(
            first, figure=figure, caption="", hint="", sets_fields=None, drags=(), wide=False, height=440
        )


def _all_keys(of_each_run: Sequence[Mapping[str, Any]]) -> list[str]:
    return list(dict.fromkeys(key for own in of_each_run for key in own))


def _is_reversed(chart: Chart) -> bool:
    axis = chart.figure.layout.xaxis
    return bool(axis.autorange == "reversed" or (axis.range and axis.range[0] > axis.range[1]))


def _overlaid_charts(each: Compared) -> Iterator[Chart]:
    for section in catalogue.get(each.study.analysis).sections:
        if section.applies(each.study, each.result):
            blocks = section.blocks(each.study, each.result)
            yield from (block for block in blocks if isinstance(block, Chart) and block.overlay)


def _recoloured(trace: Any, letter: str, colour: str, dash: str) -> Any:
    trace.update(name=f"{letter}: {trace.name}", legendgroup=None, marker_color=colour)
    return (
        trace.update(line={"color": colour, "dash": dash}, fill="none") if trace.type == "scatter" else trace
    )


def _reading(estimate: Estimate | None) -> str | None:
    if estimate is None:
        return None
    aside = estimate.interval or (estimate.note if estimate.value is None else "")
    return f"{estimate.reading} ({aside})" if aside else estimate.reading


def _change(base: Estimate | None, other: Estimate | None) -> str | None:
    if not (base and other):
        return None
    found = base.unit == other.unit and comparison.difference(base, other)
    if not found:
        return None
    if found.finding == "same":
        return "same"
    return f"{'+' if found.value > 0 else ''}{base.spell(found.value)} {base.unit}: {found.finding}"
