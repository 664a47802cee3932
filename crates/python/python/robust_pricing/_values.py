"""Numbers, lists and arrays as the native half takes them. NumPy need not be installed."""

from __future__ import annotations

import json
import struct
from collections import Counter
from collections.abc import Iterable, Mapping, Sized
from decimal import Decimal
from numbers import Integral, Real
from typing import Any

# A number stays one, so that it is never read again under a decimal mark.
Cell = float | Decimal | str | None

# The `struct` codes of the narrow floats, by what NumPy, pandas, polars and Arrow call them.
_NARROW = {"float32": "f", "float": "f", "float16": "e", "halffloat": "e"}
_MISSING = {"None", "nan", "<NA>", "NaT"}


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


def _is_list(value: Any) -> bool:
    return isinstance(value, Sized) and not isinstance(value, str | bytes) and getattr(value, "ndim", 1) > 0


def _as_typed(value: float, code: str) -> str:
    """The shortest text that gives the same narrow float."""
    for digits in range(6 if code == "f" else 3, 10):
        text = f"{value:.{digits}g}"
        if struct.unpack(code, struct.pack(code, float(text)))[0] == value:
            return text
    return str(value)


def _as_cell(value: Any) -> Cell:
    if isinstance(value, str):
        return str(value)
    if isinstance(value, bytes):
        try:
            return value.decode()
        except UnicodeDecodeError:
            raise ValueError(f"{value!r} is not text in UTF-8; decode it first") from None
    text = str(value)
    if text in _MISSING:
        return None
    if isinstance(value, Decimal) and value.is_finite():
        return value
    # A NumPy scalar prints in its shortest form, however narrow it is. Its durations pass for integers.
    if isinstance(value, Integral):
        return int(text) if text.lstrip("-").isdigit() else text
    return float(text) if isinstance(value, Real) and "/" not in text else text


def _kind_of(column: Any) -> str:
    """The name of its type; for a categorical, that of its categories."""
    kind = column.dtype if hasattr(column, "dtype") else getattr(column, "type", "")
    kind = getattr(kind, "pyarrow_dtype", kind)
    kind = getattr(getattr(kind, "categories", None), "dtype", kind)
    return str(getattr(kind, "value_type", getattr(kind, "subtype", kind))).lower().removesuffix("[pyarrow]")


def column_of(column: Any) -> list[Cell]:
    """The cells of a list or of any library's column. A missing one is None or NaN."""
    values = column
    for method in ("to_pylist", "to_list", "tolist"):
        if hasattr(column, method):
            values = getattr(column, method)()
            break
    if code := _NARROW.get(_kind_of(column)):
        floats = {value for value in values if isinstance(value, float) and value == value}
        typed = {value: float(_as_typed(value, code)) for value in floats}
        values = [typed.get(value) for value in values]
    is_plain = set(map(type, values)) <= {float, int, str, type(None)}
    return list(values) if is_plain else list(map(_as_cell, values))


def texts_of(column: Any) -> list[str]:
    """The same as text, each in its shortest form. A missing one is empty."""
    return ["" if cell is None or cell != cell else str(cell) for cell in column_of(column)]


def name_of(value: Any) -> str:
    return str(_as_cell(value) if isinstance(value, bytes) else value)


def named_texts_of(given: Any) -> list[tuple[str, str]]:
    """The names and the cells of a mapping or a pandas Series."""
    values = texts_of(given if hasattr(given, "dtype") else list(given.values()))
    return list(zip(map(name_of, given.keys()), values, strict=True))


def rows_of(table: Any, name: str) -> list[list[str]]:
    """Each cell in its shortest form, which for a float32 too is what was typed."""
    if not _is_list(table) or hasattr(table, "keys") or not all(map(_is_list, table)):
        raise ValueError(f"{name} must have a row for each buyer and a column for each item")
    rows = [list(map(name_of, row)) for row in table]
    for position, row in enumerate(rows):
        if len(row) != len(rows[0]):
            raise ValueError(f"row {position} of {name} has {len(row)} values, but row 0 has {len(rows[0])}")
    return rows


def shape_of(rows: list[list[str]]) -> tuple[int, int]:
    return len(rows), len(rows[0]) if rows else 0


def cells_of(table: Any, name: str) -> tuple[tuple[bytes, int] | list[str], tuple[int, int]]:
    """The cells row by row, and the shape. An array of numbers crosses as its bytes, and all else as text."""
    # The bytes of a masked array would show what it hides.
    array = table.__array__() if hasattr(table, "__array__") and not hasattr(table, "mask") else None
    if array is not None and array.ndim == 2:
        kind, size = array.dtype.kind, array.dtype.itemsize
        if kind in "iu" or (kind == "f" and size in (4, 8)):
            size = size if kind == "f" else 8
            return (array.astype(f"=f{size}", copy=False).tobytes(), size), array.shape
    rows = rows_of(table, name)
    return [cell for row in rows for cell in row], shape_of(rows)


def names_of(given: Iterable[Any] | None, count: int, what: str) -> list[str]:
    """The names as text; by default b1, b2, ... or i1, i2, ..."""
    if given is None:
        return [f"{what[0]}{number}" for number in range(1, count + 1)]
    names = list(map(name_of, given))
    if len(names) != count:
        raise ValueError(f"{len(names)} names are given for {count} {what}s")
    for name, times in Counter(names).items():
        if times > 1:
            raise ValueError(f"the {what} `{name}` is listed {times} times; give each a name of its own")
    return names


def term_of(given: Any, names: list[str], term: str) -> list[tuple[str, str]]:
    """The names that have a term, and its text: from one value, a list or a mapping. NaN is no term."""
    if hasattr(given, "keys"):
        pairs = named_texts_of(given)
        if unknown := {name for name, _ in pairs} - set(names):
            raise ValueError(f"a {term} is given for `{min(unknown)}`, which the market does not have")
    else:
        texts = texts_of(given) if _is_list(given) else texts_of([given]) * len(names)
        if len(texts) != len(names):
            raise ValueError(f"{term} has {len(texts)} values, where {len(names)} are needed")
        pairs = list(zip(names, texts, strict=True))
    return [(name, text) for name, text in pairs if text]
