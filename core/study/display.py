"""A summary as it shows itself: plain text for a terminal, and HTML for a notebook."""

import textwrap
from html import escape
from typing import TYPE_CHECKING

from aerorisk.core.study import findings

if TYPE_CHECKING:
    from aerorisk.core.study.summary import Estimate, Summary

_COLOURS = {"good": "#00805e", "caution": "#e69f00", "bad": "#c04a00", "neutral": "#0069a5"}


def paragraph(text: str, indent: str = "") -> str:
    return textwrap.fill(text, 100, initial_indent=indent, subsequent_indent=" " * min(len(indent), 14))


def as_text(summary: "Summary") -> str:
    width = max((len(estimate.label) for estimate in summary.estimates), default=0)
    parts = [
        [f"Finding: {summary.finding}", paragraph(summary.verdict), paragraph(summary.detail)],
        [f"  {estimate.label:<{width}}  {_reading(estimate)}" for estimate in summary.estimates],
        [paragraph(f"{check.name}: {check.sentence}", f"  {check.finding:<11}") for check in summary.checks],
        *([paragraph(line, f"{title}: ") for line in lines] for title, lines in _caveats(summary).items()),
        [paragraph(f"{item.subject} ({item.origin}): {item.detail}", "- ") for item in summary.provenance],
    ]
    return "\n\n".join("\n".join(lines).rstrip() for lines in parts if lines)


def as_html(summary: "Summary") -> str:
    rows = [(estimate.label, _reading(estimate)) for estimate in summary.estimates]
    rows += [(check.name, f"{findings.WORDS[check.finding]}. {check.sentence}") for check in summary.checks]
    rows += [(title, " ".join(lines)) for title, lines in _caveats(summary).items() if lines]
    cell = '<td style="text-align: left">{}</td>'
    table = "".join(f"<tr>{''.join(cell.format(escape(text)) for text in row)}</tr>" for row in rows)
    return (
        f'<div style="border-left: 5px solid {_COLOURS[summary.tone]}; padding-left: 12px">'
        f"<p><b>{escape(summary.label)}.</b> {escape(summary.verdict)} {escape(summary.detail)}</p>"
        f"<table>{table}</table></div>"
    )


def _reading(estimate: "Estimate") -> str:
    aside = "; ".join(filter(None, (estimate.interval, estimate.note)))
    return f"{estimate.reading}  ({aside})" if aside else estimate.reading


def _caveats(summary: "Summary") -> dict[str, tuple[str, ...]]:
    return {
        "Notional": summary.notional,
        "Condition": summary.conditions,
        "Warning": summary.warnings,
        "Not assessed": summary.not_assessed,
        "Read": summary.reading_notes,
    }
