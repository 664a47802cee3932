"""Markets from arrays, data frames, files and seeds."""

from __future__ import annotations

import re
import warnings
from decimal import Decimal
from os import PathLike
from typing import TYPE_CHECKING, Any, TypeVar

from . import _native
from ._frames import Sheet, frame_of, is_frame
from ._values import as_word, cells_of, name_of, names_of, term_of

if TYPE_CHECKING:
    import numpy
    import pandas
    from numpy.typing import NDArray

_Found = TypeVar("_Found")


def _words(options: dict[str, Any]) -> dict[str, list[str]]:
    if not isinstance(options.get("terms"), str | PathLike | None):
        raise TypeError("terms: give the path of a file, or give `cost` and `supply` by item")
    lists = {name: value if isinstance(value, list | tuple) else [value] for name, value in options.items()}
    return {name: list(map(str, values)) for name, values in lists.items() if values != [None]}


def noted(found: tuple[_Found, list[str]], depth: int = 1) -> _Found:
    """Shows the notes as warnings from the user's line, which is `depth` calls above the caller."""
    for note in found[1]:
        warnings.warn(note, stacklevel=2 + depth)
    return found[0]


def _read_frames(low: Any, high: Any, buyers: Any, items: Any, options: dict[str, Any]) -> _native.Market:
    """Through the reader of files. Two frames are matched by their names, as two sheets are."""
    first = Sheet.of(low if is_frame(low) else high)
    sheets = [first if is_frame(low) else first.holding(low, "low")]
    if high is not None:
        sheets.append(Sheet.of(high) if is_frame(high) else first.holding(high, "high"))
    labels = [(sheet.header, sheet.index) for sheet in sheets]
    if (buyers is not None or items is not None) and labels[0] != labels[-1]:
        raise ValueError("with buyers or items, low and high need the same labels; put both in one order")
    # Names that the frame has pick its rows and columns. Others are new names, whatever they look like.
    kept: list[str] = _words(options).get("keep", [])
    if items is not None:
        items = [items] if isinstance(items, str) else list(map(name_of, items))
        if len(items) == first.shape[1] and set(items) != set(first.header[-1][first.levels :]):
            sheets = [sheet.with_titles(names_of(items, sheet.shape[1], "item")) for sheet in sheets]
            kept += items
        else:
            sheets = [sheet.in_order_of(buyers=[], items=items) for sheet in sheets]
            options["items"] = items
    if buyers is not None:
        buyers = names_of(buyers, first.shape[0], "buyer")
        for position, sheet in enumerate(sheets):
            if sheet.levels and not sheet.has_row_numbers and set(sheet.index[0]) == set(buyers):
                sheet = sheet.in_order_of(buyers=buyers, items=[])
            sheets[position] = sheet.with_index(names_of(buyers, sheet.shape[0], "buyer"), "buyer")
        kept += buyers
    # Row numbers would shift a column that is named by its place, and would be the header once transposed.
    words = [word for words in _words(options).values() for word in words]
    is_by_place = options.get("transpose") or any(re.fullmatch(r"column\d+", word) for word in words)
    sheets = [sheet.without_row_numbers() if is_by_place else sheet.led_by_names() for sheet in sheets]
    highs = sheets[1].fields if sheets[1:] else None
    found = _native.Market.from_frames(sheets[0].fields, highs, _words({**options, "keep": kept}))
    return noted(found, depth=2)


class Market:
    """Buyers, items, and what is known of the valuations.

    `low` and `high` have a row for each buyer and a column for each item; without `high` the values are
    known. A data frame of any library is read as the same file would be, under the `options` of
    `Market.read`. `demand`, `budget` and `count` are by buyer, and `supply` and `cost` by item: each is
    one value, a list or a mapping. With `population` the rows are a sample, and the counts may be any
    weights. `decimals` rounds every amount.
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
        count: Any = None,
        population: int | None = None,
        decimals: int | None = None,
        **options: Any,
    ) -> None:
        if decimals is not None and decimals not in range(10):
            raise ValueError(f"decimals is {decimals}; give a whole number from 0 to 9")
        if population is not None and (population != int(population) or not 0 < population < 2**64):
            raise ValueError(f"population is {population}; give a whole number of buyers")
        people = None if population is None else int(population)

        def terms(buyers: list[str], items: list[str]) -> list[list[tuple[str, str]]]:
            of_buyers = [term_of(demand, buyers, "demand"), term_of(budget, buyers, "budget")]
            of_buyers.append(term_of(count, buyers, "count"))
            return [*of_buyers, term_of(supply, items, "supply"), term_of(cost, items, "cost")]

        if is_frame(low) or is_frame(high):
            # One supply is for the items that have none of their own, as the flag is.
            if isinstance(supply, int | str):
                options["supply"], supply = supply, None
            # The population scales the counts that are given, or else those of the frame.
            options["population"] = people if count is None else None
            self._native = _read_frames(low, high, buyers, items, {**options, "decimals": decimals})
            if any(given := terms(self.buyers, self.items)):
                self._native = self._native.with_terms((given, people), decimals)
            return
        spread, scale = options.pop("spread", None), options.pop("scale", None)
        if options:
            raise TypeError(f"`{min(options)}` is no keyword for lists and arrays")
        lows, shape = cells_of(low, "low")
        highs, other = (None, shape) if high is None else cells_of(high, "high")
        if other != shape:
            raise ValueError(f"low has the shape {shape}, but high has {other}")
        buyers, items = names_of(buyers, shape[0], "buyer"), names_of(items, shape[1], "item")
        self._native = _native.Market.from_cells(
            buyers, items, lows, highs, (terms(buyers, items), people), decimals
        )
        if spread is not None:
            self._native = noted(self._native.with_spread(str(spread)))
        if scale is not None:
            self._native = self._native.with_scale("..".join(_words({"scale": scale})["scale"]))

    @classmethod
    def _of(cls, native: _native.Market) -> Market:
        market = cls.__new__(cls)
        market._native = native
        return market

    @classmethod
    def read(
        cls, path: str | PathLike[str], *, spread: str | float | Decimal | None = None, **options: Any
    ) -> Market:
        """Reads a CSV file or a workbook. The options are those of `read`, such as `buyer_column`."""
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

    @property
    def population(self) -> int:
        """How many buyers the rows stand for: the sum of their counts."""
        return self._native.population()[0]

    @property
    def is_sample(self) -> bool:
        return self._native.population()[1]

    @property
    def low(self) -> NDArray[numpy.float64]:
        """The least value of each buyer, in a row, for each item. The array is a copy."""
        return self._ends(is_high=False)

    @property
    def high(self) -> NDArray[numpy.float64]:
        """The greatest values, likewise."""
        return self._ends(is_high=True)

    def _ends(self, *, is_high: bool) -> NDArray[numpy.float64]:
        import numpy

        return numpy.frombuffer(self._native.ends(is_high)).reshape(len(self.buyers), -1)

    def to_csv(self) -> str:
        """The market as a plain list, which every command reads."""
        return self._native.to_csv()

    def to_frame(self) -> pandas.DataFrame:
        """That list as a data frame."""
        return frame_of(self.to_csv(), is_market=True)

    def __reduce__(self) -> tuple[Any, ...]:
        return _from_csv, (
            self.to_csv(),
            self.population if self.is_sample else None,
            self._native.refusals(),
        )

    def __repr__(self) -> str:
        buyers, items, scenarios = map(len, self._native.names())
        return f"<Market of {buyers} x {items}" + (f" in {scenarios} scenarios>" if scenarios else ">")


def _from_csv(text: str, population: int | None = None, refusals: dict[str, str] | None = None) -> Market:
    native = _native.Market.parse(text, _words({"population": population}))[0]
    return Market._of(native.with_refusals(refusals or {}))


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
