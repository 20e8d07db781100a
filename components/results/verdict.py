"""A result's summary on the page: a band with the verdict, from which the rest folds out."""

from collections.abc import Sequence
from typing import Any

from dash import html

from aerorisk.components.results.glossary import explained
from aerorisk.core.study import findings
from aerorisk.core.study.findings import Check, Finding
from aerorisk.core.study.summary import Estimate, Summary

_NUMBERS_IN_SIGHT = 4
_WORST_FIRST: tuple[Finding, ...] = ("misses", "undecided", "meets", "estimate")


def band(summary: Summary) -> Any:
    words = html.Div(
        [
            finding(summary),
            html.H2(explained(summary.verdict)),
            html.P(explained(summary.detail), className="detail"),
        ],
        className="words",
    )
    numbers = html.Div([_tile(each) for each in summary.estimates[:_NUMBERS_IN_SIGHT]], className="estimates")
    fold = html.Details([_fold_line(summary), html.Div(_grounds(summary), className="grounds", tabIndex="0")])
    return html.Section([words, numbers, fold], className=f"verdict tone-{summary.tone}")


def finding(summary: Summary) -> Any:
    return html.Span(summary.label, className=f"finding tone-{summary.tone}")


def cells(summary: Summary) -> tuple[Any, Any]:
    """The finding and the verdict, for a table of runs."""
    marks = [finding(summary), badge("notional") if summary.notional else None]
    return html.Div(marks, className="row"), summary.verdict


def badge(word: str) -> Any:
    return html.Span(word, className=f"badge badge-{word.split()[0]}")


def _fold_line(summary: Summary) -> Any:
    """What the fold holds, and beside that what must never be out of sight."""
    counts = {"check": summary.checks, "condition": summary.conditions, "caveat": summary.warnings}
    held = [f"{len(lines)} {word}{'s' * (len(lines) > 1)}" for word, lines in counts.items() if lines]
    parts = [html.Span(f"{', '.join(held)} and sources" if held else "Sources", className="contents")]
    for failing in _WORST_FIRST[:2]:
        if names := [check.name for check in summary.checks if check.finding == failing]:
            parts.append(_flag(findings.WORDS[failing], names, f"failing tone-{findings.tone(failing)}"))
    if summary.notional:
        parts.append(_flag("Notional", summary.notional, "notional tone-caution"))
    return html.Summary(parts)


def _flag(word: str, names: Sequence[str], look: str) -> Any:
    return html.Span([html.B(explained(f"{word}:")), f" {'; '.join(names)}"], className=f"flag {look}")


def _grounds(summary: Summary) -> list[Any]:
    worst_first = sorted(summary.checks, key=lambda check: _WORST_FIRST.index(check.finding))
    sources = [
        [html.B(item.subject), " ", badge(item.origin), f" {item.detail}"] for item in summary.provenance
    ]
    return [
        *_part("Checks", "checks", [_check(each) for each in worst_first]),
        *_part("Conditions", "conditions", _lines(summary.conditions)),
        *_part("Caveats", "warnings", _lines(summary.warnings)),
        *_part(
            "More figures",
            "more-figures",
            [html.Li(_tile(each)) for each in summary.estimates[_NUMBERS_IN_SIGHT:]],
        ),
        *_part("Not assessed", "scope", _lines(summary.not_assessed)),
        *_part("What the finding rests on", "rests-on", _lines(summary.rests_on)),
        *_part(
            "Where the numbers come from",
            "provenance",
            [*map(html.Li, sources), *map(html.Li, summary.reading_notes)],
        ),
    ]


def _part(title: str, look: str, items: Sequence[Any]) -> list[Any]:
    return [html.Div([html.H3(title), html.Ul(items)], className=look)] if items else []


def _lines(lines: Sequence[str]) -> list[Any]:
    return [html.Li(explained(line)) for line in lines]


def _check(check: Check) -> Any:
    word = html.Span(findings.WORDS[check.finding], className=f"badge tone-{findings.tone(check.finding)}")
    return html.Li(
        [word, " ", html.B(f"{check.name}. "), *explained(check.sentence)], className=check.finding
    )


def _tile(estimate: Estimate) -> Any:
    unit = html.Small(f" {estimate.unit}") if estimate.value is not None and estimate.unit else None
    value = "–" if estimate.value is None else estimate.spell(estimate.value)
    aside = "; ".join(filter(None, (estimate.interval, estimate.note)))
    return html.Div(
        [
            html.Div(explained(estimate.label), className="label"),
            html.Div([value, unit], className="value"),
            html.Div(explained(aside)),
        ],
        className="estimate",
    )
