"""The manual's reference of study fields and result keys, made from the schemas: `make reference`."""

import inspect
import json
import typing
from pathlib import Path

from pydantic import BaseModel

from aerorisk.components.base import fields
from aerorisk.core import registry
from aerorisk.core.runs import studies
from aerorisk.core.study.schema import Result

PAGE = Path(__file__).parents[2] / "docs/reference.md"
_BOUNDS = {"ge": "≥", "gt": ">", "le": "≤", "lt": "<"}
_LEAD = """# Fields and results

`make reference` writes this page from the schemas. Every study also has `analysis`, and every result has
`reading_notes` and `reading_warnings`. A name ends in its unit.
"""


def page():
    parts, said = [_LEAD], {}
    for analysis in map(registry.get, registry.NAMES):
        rows = _field_rows(analysis.study)
        main = registry.family(analysis.name)[0]
        shared = [name for name, row in rows.items() if said.get(main, {}).get(name) == row]
        said[analysis.name] = rows
        parts.append(f"## {analysis.name}\n\n{analysis.title}. {analysis.question}\n")
        if shared:
            parts.append(f"As in [{main}](#{main}): {_names(shared)}.\n")
        if own := [row for name, row in rows.items() if name not in shared]:
            parts.append(
                "\n".join(["| Field | Meaning | Default | Allowed |", "|---|---|---|---|", *own, ""])
            )
        parts.append(_result_keys(analysis.result))
    return "\n".join(parts)


def _field_rows(study):
    usual = studies.defaults(study)
    rows = {}
    for name, field in fields.of(study).items():
        default = _default(usual[name], field)
        meaning = f"{field.title}. {field.control.help}".strip()
        cells = (f"`{name}`", meaning, default, _allowed(field, study.model_fields[name]))
        rows[name] = f"| {' | '.join(cell.replace('|', '/') for cell in cells)} |"
    return rows


def _default(value, field):
    if value in (None, "", [], {}):
        return field.control.placeholder or "none"
    return f"{len(value)} rows" if field.kind == "rows" else f"`{json.dumps(value, ensure_ascii=False)}`"


def _allowed(field, info):
    if field.control.data:
        return f"a data set of {field.control.data}"
    if field.kind == "rows":
        return f"rows of {_names(field.item.model_fields)}"
    if field.options:
        return _names(field.options)
    limits = [(sign, getattr(rule, key, None)) for rule in info.metadata for key, sign in _BOUNDS.items()]
    return ", ".join(f"{sign} {limit:g}" for sign, limit in limits if limit is not None)


def _result_keys(result):
    own = {name: info for name, info in result.model_fields.items() if name not in Result.model_fields}
    records = {name: _record_in(info.annotation) for name, info in own.items()}
    lines = [f"Result keys: {_names(own)}.\n"]
    holders = {}
    for name, record in records.items():
        if record:
            holders.setdefault(tuple(record.model_fields), []).append(name)
    if holders:
        lines += ["| Within | Keys |", "|---|---|"]
        lines += [f"| {_names(names)} | {_names(keys)} |" for keys, names in holders.items()]
        lines.append("")
    return "\n".join(lines)


def _record_in(annotation):
    if inspect.isclass(annotation) and issubclass(annotation, BaseModel):
        return annotation
    return next(filter(None, map(_record_in, typing.get_args(annotation))), None)


def _names(names):
    return ", ".join(f"`{name}`" for name in names)


if __name__ == "__main__":
    PAGE.write_text(page(), "utf-8")
