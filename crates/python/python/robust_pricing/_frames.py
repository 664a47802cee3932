"""Data frames of any library as typed cells for the one reader, and our CSV as pandas frames."""

from __future__ import annotations

import csv
import io
import re
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import TYPE_CHECKING, Any

from . import _native
from ._values import Cell, column_of, name_of, rows_of, shape_of, texts_of

if TYPE_CHECKING:
    import pandas

_NAME_COLUMNS = {"buyer", "item", "scenario", "name", "status", "command", "verdict"}
_COUNT_COLUMNS = {
    "draw",
    "sold",
    "demand",
    "count",
    "copies",
    "sure_copies",
    "most_copies",
    "answers_in_sample",
    "answers_needed",
}
# Where a frame of ours remembers the names that the reader needs with an apostrophe, such as a buyer `cost`.
_GUARDS = "robust_pricing_guards"


def is_frame(table: Any) -> bool:
    """Whether it has named columns. Going through such a table gives those, and not its rows."""
    if getattr(getattr(table, "dtype", None), "names", None):
        return True
    marks = ("collect_schema", "column_names", "columns", "__dataframe__", "__arrow_c_stream__")
    return not hasattr(table, "dtype") and any(hasattr(table, mark) for mark in marks) or _is_pandas(table)


def _is_pandas(table: Any) -> bool:
    return hasattr(table, "iloc") and getattr(table, "ndim", 2) == 2


def _order(labels: list[str], wanted: list[str]) -> list[int]:
    """The positions of `labels`, with those of `wanted` put in its order among themselves."""
    ranks = {name: rank for rank, name in enumerate(wanted)}
    moved = iter(
        sorted((at for at, name in enumerate(labels) if name in ranks), key=lambda at: ranks[labels[at]])
    )
    return [next(moved) if name in ranks else at for at, name in enumerate(labels)]


@dataclass(frozen=True)
class Sheet:
    """A frame as pandas would save it: the header, and the columns with `levels` of an index first."""

    header: list[list[str]]
    columns: list[list[Cell]]
    levels: int = 0

    @classmethod
    def of(cls, frame: Any) -> Sheet:
        if _is_pandas(frame):
            return cls._of_pandas(frame)
        if hasattr(frame, "collect_schema") and hasattr(frame, "collect"):
            frame = frame.collect()
        if hasattr(frame, "column_names") and hasattr(frame, "column"):
            titles = list(frame.column_names)
            columns = [frame.column(position) for position in range(len(titles))]
        elif hasattr(frame, "get_columns") and hasattr(frame, "columns"):
            titles, columns = frame.columns, frame.get_columns()
        elif hasattr(frame, "to_pandas"):
            return cls.of(frame.to_pandas())
        elif hasattr(frame, "__getitem__") and (hasattr(frame, "dtype") or hasattr(frame, "columns")):
            titles = frame.dtype.names if hasattr(frame, "dtype") else frame.columns
            columns = [frame[title] for title in titles]
        else:
            raise TypeError(f"cannot read a {type(frame).__name__}; make it a pandas, polars or Arrow table")
        # Arrow keeps the index of a pandas frame in its last columns.
        titles = list(map(name_of, titles))
        of_pandas = getattr(getattr(frame, "schema", None), "pandas_metadata", None) or {}
        index = [titles.index(title) for title in of_pandas.get("index_columns", []) if title in titles]
        order = index + [column for column in range(len(titles)) if column not in index]
        header = [re.sub(r"^__index_level_\d+__$", "", titles[column]) for column in order]
        return cls([header], [column_of(columns[column]) for column in order], len(index))

    @classmethod
    def _of_pandas(cls, frame: Any) -> Sheet:
        index, titles = frame.index, frame.columns
        columns = [column_of(index.get_level_values(level)) for level in range(index.nlevels)]
        columns += [column_of(column) for _, column in frame.items()]
        names = texts_of(list(index.names))
        header = [texts_of(titles.get_level_values(level)) for level in range(titles.nlevels)]
        header = [(names if row is header[-1] else [""] * len(names)) + row for row in header]
        if guards := getattr(frame, "attrs", {}).get(_GUARDS):
            for title, column in zip(header[-1], columns, strict=True):
                if title in _NAME_COLUMNS:
                    column[:] = [guards.get(name, name) for name in column]
        return cls(header, columns, len(names))

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.columns[0]) if self.columns else 0, len(self.columns) - self.levels

    @property
    def index(self) -> list[list[str]]:
        return [texts_of(level) for level in self.columns[: self.levels]]

    def with_index(self, names: list[str], title: str = "") -> Sheet:
        header = [[title if row is self.header[-1] else "", *row[self.levels :]] for row in self.header]
        return Sheet(header, [list(names), *self.columns[self.levels :]], 1)

    def with_titles(self, titles: list[str]) -> Sheet:
        return replace(self, header=[self.header[-1][: self.levels] + titles])

    def in_order_of(self, *, buyers: list[str], items: list[str]) -> Sheet:
        """With the rows and the columns that have these names in that order."""
        rows, columns = _order(self.index[0] if buyers else [], buyers), _order(self.header[-1], items)
        cells = [[self.columns[at][row] for row in rows] if buyers else self.columns[at] for at in columns]
        return Sheet([[row[at] for at in columns] for row in self.header], cells, self.levels)

    @property
    def has_row_numbers(self) -> bool:
        return self.levels == 1 and not self.header[-1][0] and all(map(str.isdigit, self.index[0]))

    def without_row_numbers(self) -> Sheet:
        return Sheet([row[1:] for row in self.header], self.columns[1:]) if self.has_row_numbers else self

    def led_by_names(self) -> Sheet:
        """With the buyers' names in front: its index, or else a first column of names, or else row numbers.

        Without those, the reader could take the first item's values for names.
        """
        if self.shape[1] > 0:
            title = self.header[-1][self.levels]
            are_words = [isinstance(cell, str) and cell[:1].isalpha() for cell in self.columns[self.levels]]
            # The export of a survey tool has more of its header in the first rows.
            if title in ("", "Unnamed: 0") or any(are_words[:1]) or 2 * sum(are_words) > len(are_words):
                return self.without_row_numbers()
        return self if self.levels else self.with_index([str(row + 1) for row in range(self.shape[0])])

    def only(self, titles: list[str]) -> Sheet:
        return Sheet([titles], [self.columns[self.header[-1].index(title)] for title in titles])

    def holding(self, table: Any, name: str) -> Sheet:
        """Its labels around the cells of an array."""
        shape = shape_of(rows_of(table, name))
        if shape != self.shape:
            raise ValueError(f"{name} has the shape {shape}, but the frame has {self.shape}")
        columns = [list(column) for column in zip(*map(column_of, table), strict=True)]
        return replace(self, columns=self.columns[: self.levels] + columns)

    @property
    def fields(self) -> tuple[list[list[str]], list[list[Cell]], bool, bool]:
        """As the native half takes it."""
        return self.header, self.columns, self.levels > 0, self.has_row_numbers


def frame_of(text: str, *, is_market: bool = False) -> pandas.DataFrame:
    """The program's CSV, with exact decimals, and with names as they were given."""
    import pandas

    guards = {}

    def cell(column: str, text: str) -> Any:
        if column in _NAME_COLUMNS:
            name = _native.unguarded(text, is_market) if text.startswith("'") else text
            if name != text:
                guards[name] = text
            return name or None
        if text in ("", "unlimited"):
            return text or None
        return int(text) if column in _COUNT_COLUMNS else Decimal(text)

    header, *rows = csv.reader(io.StringIO(text))
    frame = pandas.DataFrame([list(map(cell, header, row)) for row in rows], columns=header)
    if guards:
        frame.attrs[_GUARDS] = guards
    return frame
