"""Arrays, data frames and lists as rows of text, and back. Neither NumPy nor pandas need be installed."""

from __future__ import annotations

import csv
import io
import json
from collections import Counter
from collections.abc import Iterable, Mapping, Sized
from decimal import Decimal
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import pandas

_NAME_COLUMNS = {"buyer", "item", "scenario", "name", "status", "command"}
_COUNT_COLUMNS = {"draw", "sold", "demand", "sure_copies", "most_copies"}


def as_word(value: Any) -> str:
    """A value as the library reads it."""
    return str(value).lower() if isinstance(value, bool) else str(value)


def as_json(value: Any) -> str:
    """Mappings, lists and text as JSON, with every number written exactly as it prints."""
    if isinstance(value, Mapping):
        return "{" + ",".join(f"{json.dumps(str(key))}:{as_json(part)}" for key, part in value.items()) + "}"
    if _is_list(value):
        return "[" + ",".join(map(as_json, value)) + "]"
    return json.dumps(value) if value is None or isinstance(value, str | bool) else str(value)


def is_frame(table: Any) -> bool:
    return hasattr(table, "columns") and hasattr(table, "index") and hasattr(table, "iloc")


def _is_list(value: Any) -> bool:
    return isinstance(value, Sized) and not isinstance(value, str | bytes) and getattr(value, "ndim", 1) > 0


def rows_of(table: Any, name: str) -> list[list[str]]:
    """Each cell in its shortest form, which for a float32 too is what was typed."""
    if is_frame(table):
        columns = [map(str, table.iloc[:, column].to_numpy()) for column in range(table.shape[1])]
        return [list(row) for row in zip(*columns, strict=True)]
    if not _is_list(table) or hasattr(table, "keys") or not all(map(_is_list, table)):
        raise ValueError(f"{name} must have a row for each buyer and a column for each item")
    rows = [[str(cell) for cell in row] for row in table]
    for position, row in enumerate(rows):
        if len(row) != len(rows[0]):
            raise ValueError(f"row {position} of {name} has {len(row)} values, but row 0 has {len(rows[0])}")
    return rows


def shape_of(rows: list[list[str]]) -> tuple[int, int]:
    return len(rows), len(rows[0]) if rows else 0


def names_of(given: Iterable[Any] | None, count: int, what: str) -> list[str]:
    """The names as text; by default b1, b2, ... or i1, i2, ..."""
    if given is None:
        return [f"{what[0]}{number}" for number in range(1, count + 1)]
    names = [str(name) for name in given]
    if len(names) != count:
        raise ValueError(f"{len(names)} names are given for {count} {what}s")
    for name, times in Counter(names).items():
        if times > 1:
            raise ValueError(f"the {what} `{name}` is listed {times} times; give each a name of its own")
    return names


def term_of(given: Any, names: list[str], term: str) -> list[str | None]:
    """A term for each name: from one value, a list, or a mapping. None or NaN leaves the default."""
    if hasattr(given, "keys"):
        by_name = {str(name): value for name, value in given.items()}
        unknown = by_name.keys() - set(names)
        if unknown:
            raise ValueError(f"a {term} is given for `{min(unknown)}`, which the market does not have")
        values = [by_name.get(name) for name in names]
    else:
        values = list(given) if _is_list(given) else [given] * len(names)
    if len(values) != len(names):
        raise ValueError(f"{term} has {len(values)} values, where {len(names)} are needed")
    return [None if text in ("None", "nan", "<NA>") else text for text in map(str, values)]


def _cell(column: str, text: str) -> Any:
    if column in _NAME_COLUMNS:
        # CSV guards a name that a spreadsheet could take for a formula.
        return text[1:] if text[:1] == "'" and text.lstrip("'")[:1] in tuple("=+-@") else text or None
    if text in ("", "unlimited"):
        return text or None
    return int(text) if column in _COUNT_COLUMNS else Decimal(text)


def frame_of(text: str) -> pandas.DataFrame:
    """The program's CSV, with exact decimals."""
    import pandas

    header, *rows = csv.reader(io.StringIO(text))
    return pandas.DataFrame([list(map(_cell, header, row)) for row in rows], columns=header)
