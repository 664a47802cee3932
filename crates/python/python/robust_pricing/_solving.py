"""The library's entries. Each releases the interpreter lock, and raises KeyboardInterrupt on Ctrl-C.

A keyword is the library's setting of that name, and None leaves its default.
"""

from __future__ import annotations

from collections.abc import Mapping
from decimal import Decimal
from os import PathLike
from typing import Any, Literal

from . import _native
from ._frames import Sheet, is_frame, reading
from ._market import Market, noted
from ._results import (
    Choice,
    Comparison,
    Evaluation,
    Mechanism,
    Offer,
    Range,
    Sale,
    Solution,
    Verification,
    document_of,
    record,
)
from ._values import as_json, as_word, named_texts_of, texts_of

Source = Market | str | PathLike[str]
Amount = int | float | str | Decimal
Objective = Literal["regret", "revenue"]
Engine = Literal["auto", "search", "milp", "milp-tight"]


def _market(source: Source) -> _native.Market:
    if isinstance(source, Market):
        return source._native
    if isinstance(source, str | PathLike):
        return Market.read(source)._native
    raise TypeError("give a path or a Market; Market(low, high) takes arrays and data frames")


def _settings(arguments: dict[str, Any]) -> list[tuple[str, str]]:
    """The keywords among a function's `arguments`, by the names of the library's settings."""
    given = {name: value for name, value in arguments.items() if name not in ("market", "prices", "solution")}
    # Here None is not the default, but no limit.
    if given["time_limit"] is None:
        given["time_limit"] = "inf"
    if "regret" in given:
        given["verify_regret"] = bool(given.pop("regret"))
    return [(name, as_word(value)) for name, value in given.items() if value is not None]


def _price_list(prices: Any, market: _native.Market) -> list[tuple[str, str]]:
    """From an answer, a data frame, a mapping, or a price for each item."""
    if isinstance(prices, Solution | Mechanism):
        return [(sale.item, str(sale.price)) for sale in prices.sales]
    if is_frame(prices):
        sheet = Sheet.of(prices)
        is_plain = {"item", "price"} <= set(sheet.header[-1])
        sheet = sheet.only(["item", "price"]) if is_plain else sheet.led_by_names()
        with reading(sheet):
            found = market.parse_prices(sheet.text())
        return noted(found, depth=2)
    if hasattr(prices, "keys"):
        pairs = named_texts_of(prices)
    else:
        items = market.names()[1]
        if isinstance(prices, str) or len(prices) != len(items):
            raise ValueError(f"give {len(items)} prices, one for each item, or a mapping from item to price")
        pairs = list(zip(items, texts_of(prices), strict=True))
    return [(item, price) for item, price in pairs if price]


def solve(
    market: Source,
    *,
    objective: Objective | None = None,
    envy: Amount | None = None,
    method: Literal["exact", "paper", "heuristic"] | None = None,
    engine: Engine | None = None,
    welfare_weight: Amount | None = None,
    time_limit: float | None = _native.TIME_LIMIT,
    threads: int | None = None,
) -> Solution:
    """Envy-free prices: of least max regret or, with copies, budgets or counts, of greatest sure profit."""
    given = _settings(locals())
    texts = _native.solve(_market(market), given)
    document = document_of(texts)
    sales = [
        record(Sale, {"copies": 1, **sale}, members=tuple(map(int, sale.get("members", ()))) or None)
        for sale in document["sales"]
    ]
    return record(Solution, document, _texts=texts, sales=sales)


def mechanism(
    market: Source,
    *,
    family: Literal["reserved", "reserved_offers", "priority", "posted"] | None = None,
    objective: Objective | None = None,
    engine: Engine | None = None,
    time_limit: float | None = _native.TIME_LIMIT,
    threads: int | None = None,
) -> Mechanism:
    """A truthful mechanism, in the family that suits the market unless one is named."""
    given = _settings(locals())
    texts = _native.mechanism(_market(market), given)
    document = document_of(texts)
    return record(
        Mechanism, document, _texts=texts, sales=[record(Offer, sale) for sale in document["sales"]]
    )


def evaluate(
    market: Source, prices: Any, *, draws: int = _native.DRAWS, seed: int = _native.SEED
) -> Evaluation:
    """What a price list guarantees, and brings in each scenario or draw. Unpriced items are withheld."""
    if draws < 0 or seed < 0:
        raise ValueError("draws and seed cannot be negative")
    native = _market(market)
    texts = _native.evaluate(native, _price_list(prices, native), draws, seed)
    document = document_of(texts)
    ranges = {name: record(Range, document[name]) for name in ("revenue", "profit", "regret")}
    return record(Evaluation, document, _texts=texts, **ranges)


def compare(
    market: Source,
    prices: Any = None,
    *,
    time_limit: float | None = _native.COMPARE_TIME_LIMIT,
    threads: int | None = None,
) -> Comparison:
    """What each way of selling guarantees, with `prices` as the present list."""
    given = _settings(locals())
    native = _market(market)
    current = None if prices is None else _price_list(prices, native)
    texts, page = _native.compare(native, current, given)
    options = [record(Choice, option) for option in document_of(texts)["options"]]
    return Comparison(texts, options, page)


def verify(
    market: Source,
    solution: Solution | Mechanism | Mapping[str, Any] | str | PathLike[str],
    *,
    regret: bool = False,
    envy: Amount | None = None,
    time_limit: float | None = _native.TIME_LIMIT,
    threads: int | None = None,
) -> Verification:
    """Checks an answer, a file of its JSON, or a mapping with `sales`. `regret` also finds its max regret.

    A market's file is read with the spread, supply and population that the answer records; a Market is
    taken as it is.
    """
    given = _settings(locals())
    if isinstance(solution, Solution | Mechanism):
        saved = _native.Saved.parse(solution.to_json())
    elif isinstance(solution, Mapping):
        saved = _native.Saved.parse(as_json(solution))
    else:
        saved = _native.Saved.read(solution)
    native = noted(saved.read_market(market)) if isinstance(market, str | PathLike) else _market(market)
    texts = _native.verify(native, saved, given)
    return record(Verification, document_of(texts), _texts=texts)
