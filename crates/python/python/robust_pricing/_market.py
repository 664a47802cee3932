"""Markets from arrays, data frames, files and seeds."""

from __future__ import annotations

import warnings
from decimal import Decimal
from os import PathLike
from typing import TYPE_CHECKING, Any

from . import _native
from ._tables import as_word, frame_of, is_frame, names_of, rows_of, shape_of, term_of

if TYPE_CHECKING:
    import pandas


def _words(options: dict[str, Any]) -> dict[str, list[str]]:
    lists = {name: value if isinstance(value, list | tuple) else [value] for name, value in options.items()}
    return {name: list(map(str, values)) for name, values in lists.items() if values != [None]}


def noted(found: tuple[_native.Market, list[str]]) -> _native.Market:
    for note in found[1]:
        warnings.warn(note, stacklevel=3)
    return found[0]


class Market:
    """Buyers, items, and what is known of the valuations.

    `low` and `high` have a row for each buyer and a column for each item; without `high` the values are
    known. A data frame gives the names too. One with the columns `buyer` and `item` is read as that list
    would be from a file. `demand` and `budget` are by buyer, and `supply` and `cost` by item: each is one
    value, a list or a mapping. `decimals` rounds every amount.
    """

    def __init__(
        self,
        low: Any,
        high: Any = None,
        *,
        buyers: Any = None,
        items: Any = None,
        demand: Any = None,
        budget: Any = None,
        supply: Any = None,
        cost: Any = None,
        decimals: int | None = None,
    ) -> None:
        if decimals is not None and decimals not in range(10):
            raise ValueError(f"decimals is {decimals}; give a whole number from 0 to 9")
        if is_frame(low) and {"buyer", "item"} <= {str(column).lower() for column in low.columns}:
            if any(other is not None for other in (high, buyers, items, demand, budget, cost)):
                raise ValueError("a list with the columns buyer and item takes highs and terms as columns")
            options = _words({"supply": supply, "decimals": decimals, "form": "long"})
            self._native = noted(_native.Market.parse(low.to_csv(index=False), options))
            return
        lows = rows_of(low, "low")
        highs = lows if high is None else rows_of(high, "high")
        if shape_of(highs) != shape_of(lows):
            raise ValueError(f"low has the shape {shape_of(lows)}, but high has {shape_of(highs)}")
        frames = [table for table in (low, high) if is_frame(table)]
        for side, labels in enumerate(frames[0].axes if frames else []):
            for own, other in zip(labels, frames[-1].axes[side], strict=True):
                if str(own) != str(other):
                    raise ValueError(f"low has `{own}` where high has `{other}`; put both in one order")
        if frames:
            buyers = frames[0].index if buyers is None else buyers
            items = frames[0].columns if items is None else items
        buyers, items = names_of(buyers, len(lows), "buyer"), names_of(items, shape_of(lows)[1], "item")
        terms = [
            term_of(demand, buyers, "demand"),
            term_of(budget, buyers, "budget"),
            term_of(supply, items, "supply"),
            term_of(cost, items, "cost"),
        ]
        self._native = _native.Market.from_cells(buyers, items, (lows, highs), terms, decimals)

    @classmethod
    def _of(cls, native: _native.Market) -> Market:
        market = cls.__new__(cls)
        market._native = native
        return market

    @classmethod
    def read(
        cls, path: str | PathLike[str], *, spread: str | float | Decimal | None = None, **options: Any
    ) -> Market:
        """Reads a CSV file or a workbook. The options are the flags for reading, such as `buyer_column`."""
        return cls._of(noted(_native.Market.read(path, _words({**options, "spread": spread}))))

    def with_spread(self, spread: str | float | Decimal) -> Market:
        """Widens each known value by a percentage, such as "5%", or by an amount."""
        return self._of(noted(self._native.with_spread(str(spread))))

    @property
    def buyers(self) -> list[str]:
        return self._native.names()[0]

    @property
    def items(self) -> list[str]:
        return self._native.names()[1]

    @property
    def scenarios(self) -> list[str]:
        return self._native.names()[2]

    def to_csv(self) -> str:
        """The market as a plain list, which every command reads."""
        return self._native.to_csv()

    def to_frame(self) -> pandas.DataFrame:
        """That list as a data frame."""
        return frame_of(self.to_csv())

    def __reduce__(self) -> tuple[Any, ...]:
        return _from_csv, (self.to_csv(),)

    def __repr__(self) -> str:
        buyers, items, scenarios = map(len, self._native.names())
        return f"<Market of {buyers} x {items}" + (f" in {scenarios} scenarios>" if scenarios else ">")


def _from_csv(text: str) -> Market:
    return Market._of(_native.Market.parse(text, {})[0])


def generate(
    family: str = _native.FAMILY,
    *,
    seed: int = _native.SEED,
    repetition: int = _native.REPETITION,
    **parameters: Any,
) -> Market:
    """The market that an experiment's grid gives, as for `k=50, min=10, max=500, delta=30`."""
    if seed < 0 or repetition < 0:
        raise ValueError("seed and repetition are whole numbers, 0 or more")
    given = {name: as_word(value) for name, value in parameters.items()}
    return Market._of(_native.Market.generate([*given.items(), ("family", family)], seed, repetition))
