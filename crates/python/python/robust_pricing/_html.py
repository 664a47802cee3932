"""Answers as HTML, for notebooks."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import fields, is_dataclass
from decimal import Decimal
from html import escape
from typing import Any

_MOST_ROWS = 60


def _text(value: Any) -> str:
    if isinstance(value, dict):
        return ", ".join(f"{escape(name)}: {_text(part)}" for name, part in value.items())
    if isinstance(value, list):
        return ", ".join(map(escape, value[:_MOST_ROWS])) + (", ..." if value[_MOST_ROWS:] else "")
    if isinstance(value, tuple) and all(hasattr(offer, "price") for offer in value):
        return _text([f"{offer.item} {offer.price:f}" for offer in value])
    if isinstance(value, float):
        return f"{value:.3g}"
    return "" if value is None else escape(f"{value:f}" if isinstance(value, Decimal) else str(value))


def _table(titles: Sequence[str], rows: Sequence[Sequence[Any]]) -> str:
    """Without the columns that are empty, and with only the first rows of a long one."""
    used = [column for column in range(len(titles)) if any(row[column] is not None for row in rows)]
    lines = ["".join(f"<th>{titles[column]}</th>" for column in used)] if any(titles) else []
    lines += ["".join(f"<td>{_text(row[column])}</td>" for column in used) for row in rows[:_MOST_ROWS]]
    rest = f"<p>and {len(rows) - _MOST_ROWS} more rows</p>" if rows[_MOST_ROWS:] else ""
    return "<table>" + "".join(f"<tr>{line}</tr>" for line in lines) + "</table>" + rest if rows else ""


def _fields(record: Any) -> dict[str, Any]:
    return {field.name: getattr(record, field.name) for field in fields(record) if field.name[0] != "_"}


def as_html(answer: Any) -> str:
    """A table of its figures, one of its ranges, and one of its sales or choices."""
    figures, ranges = [], {}
    listing: list[dict[str, Any]] = []
    for name, value in _fields(answer).items():
        if is_dataclass(value):
            ranges[name] = _fields(value)
        elif isinstance(value, list) and all(map(is_dataclass, value)):
            listing += map(_fields, value)
        elif value is not None:
            figures.append([name, value])
    tables = _table(["", ""], figures)
    for records in ([{"": name, **ends} for name, ends in ranges.items()], listing):
        tables += _table(list(records[0]) if records else [], [list(record.values()) for record in records])
    # The classes keep a notebook from setting a name between dollar signs as a formula.
    return f'<div class="tex2jax_ignore mathjax_ignore">{tables}</div>'
