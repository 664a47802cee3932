"""The front doors. Each releases the interpreter lock, and raises KeyboardInterrupt on Ctrl-C."""

from __future__ import annotations

from decimal import Decimal
from os import PathLike
from typing import Any, Literal

from . import _native
from ._market import Market
from ._results import (
    Choice,
    Comparison,
    Evaluation,
    Mechanism,
    Offer,
    Range,
    Sale,
    Solution,
    document_of,
    record,
)
from ._tables import is_frame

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


def _given(**settings: Any) -> dict[str, str]:
    return {name: str(value) for name, value in settings.items() if value is not None}


def _price_list(prices: Any, market: _native.Market) -> list[tuple[str, str]]:
    """From an answer, a frame with the columns item and price, a mapping, or a price for each item."""
    if isinstance(prices, Solution | Mechanism):
        pairs = [(sale.item, sale.price) for sale in prices.sales]
    elif is_frame(prices):
        if not {"item", "price"} <= set(prices.columns):
            raise ValueError("a data frame of prices needs the columns item and price")
        pairs = list(zip(prices["item"], prices["price"].to_numpy(), strict=True))
    elif hasattr(prices, "keys"):
        pairs = list(prices.items())
    else:
        items = market.names()[1]
        if isinstance(prices, str) or len(prices) != len(items):
            raise ValueError(f"give {len(items)} prices, one for each item, or a mapping from item to price")
        pairs = list(zip(items, prices, strict=True))
    return [(str(item), str(price)) for item, price in pairs if price is not None]


def solve(
    market: Source,
    *,
    objective: Objective | None = None,
    envy: Amount = 0,
    method: Literal["exact", "paper", "heuristic"] = "exact",
    engine: Engine = "auto",
    welfare_weight: Amount = 0,
    time_limit: float | None = 60,
    threads: int | None = None,
) -> Solution:
    """Envy-free prices: of least max regret or, with copies or budgets, of greatest guaranteed profit."""
    given = _given(objective=objective, envy=envy, method=method, engine=engine)
    given |= _given(welfare_weight=welfare_weight, time_limit=time_limit, threads=threads)
    texts = _native.solve(_market(market), given)
    document = document_of(texts)
    sales = [
        Sale(sale["buyer"], sale["item"], sale["price"], sale.get("prices")) for sale in document["sales"]
    ]
    return record(Solution, document, _texts=texts, sales=sales)


def mechanism(
    market: Source,
    *,
    family: Literal["reserved", "reserved_offers", "priority", "posted"] | None = None,
    objective: Objective | None = None,
    engine: Engine = "auto",
    time_limit: float | None = 60,
    threads: int | None = None,
) -> Mechanism:
    """A truthful mechanism, in the family that suits the market unless one is named."""
    given = _given(family=family, objective=objective, engine=engine, time_limit=time_limit, threads=threads)
    texts = _native.mechanism(_market(market), given)
    document = document_of(texts)
    return record(
        Mechanism, document, _texts=texts, sales=[record(Offer, sale) for sale in document["sales"]]
    )


def evaluate(market: Source, prices: Any, *, draws: int = 1000, seed: int = 1) -> Evaluation:
    """What a price list guarantees, and brings in each scenario or draw. Unpriced items are withheld."""
    if draws < 0 or seed < 0:
        raise ValueError("draws and seed cannot be negative")
    native = _market(market)
    texts = _native.evaluate(native, _price_list(prices, native), draws, seed)
    document = document_of(texts)
    ranges = {name: record(Range, document[name]) for name in ("revenue", "profit", "regret")}
    return record(Evaluation, document, _texts=texts, **ranges)


def compare(
    market: Source, prices: Any = None, *, time_limit: float | None = 10, threads: int | None = None
) -> Comparison:
    """What each way of selling guarantees, with `prices` as the present list."""
    native = _market(market)
    current = None if prices is None else _price_list(prices, native)
    texts, page = _native.compare(native, current, _given(time_limit=time_limit, threads=threads))
    options = [record(Choice, option) for option in document_of(texts)["options"]]
    return Comparison(texts, options, page)
