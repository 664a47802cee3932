"""The library's entries. Each releases the interpreter lock, and raises KeyboardInterrupt on Ctrl-C.

A keyword is the library's setting of that name, and None leaves its default. The `work` of an answer,
given as `work_limit`, gives that answer again. `gap` is an amount, or a text such as "1%".
"""

from __future__ import annotations

import warnings
from collections.abc import Mapping, Sequence
from decimal import Decimal
from os import PathLike
from pathlib import Path
from typing import Any, Literal

from . import _native
from ._frames import Sheet, is_frame
from ._market import Market, noted
from ._results import (
    Choice,
    Comparison,
    Evaluation,
    Mechanism,
    Offer,
    Page,
    Range,
    Sale,
    Solution,
    TraceRow,
    Verification,
    document_of,
    record,
)
from ._values import as_json, as_word, named_texts_of, texts_of

Source = Market | str | PathLike[str]
Amount = int | float | str | Decimal
Objective = Literal["regret", "revenue"]
Engine = Literal["auto", "search", "milp", "milp-tight"]
Chains = str | Sequence[str] | Sequence[Sequence[str]]
Limits = str | Sequence[str] | Mapping[Any, Amount | tuple[Amount | None, Amount | None]]


_OPERANDS = ("market", "prices", "solution", "draws", "seed", "proof", "out", "format")


class _Default(float):
    """A time limit that the caller has not given, so that a work limit may lift it."""


_TIME_LIMIT = _Default(_native.TIME_LIMIT)
_COMPARE_TIME_LIMIT = _Default(_native.COMPARE_TIME_LIMIT)


def _market(source: Source) -> _native.Market:
    if isinstance(source, Market):
        return source._native
    if isinstance(source, str | PathLike):
        return Market.read(source)._native
    raise TypeError("give a path or a Market; Market(low, high) takes arrays and data frames")


def _settings(arguments: dict[str, Any]) -> list[tuple[str, str]]:
    """The keywords among a function's `arguments`, by the names of the library's settings."""
    given = {name: value for name, value in arguments.items() if name not in _OPERANDS}
    # Here None is not the default, but no limit.
    if given["time_limit"] is None:
        given["time_limit"] = "inf"
    elif isinstance(given["time_limit"], _Default):
        del given["time_limit"]
    if "regret" in given:
        given["verify_regret"] = bool(given.pop("regret"))
    if not isinstance(given.get("trace", False), bool):
        raise ValueError("trace: give True or False; the rows are then the answer's `trace`")
    rules = [("ascending", chain) for chain in _chains(given.pop("ascending", None))]
    rules += [("between", limits) for limits in _limits(given.pop("between", None))]
    return [(name, as_word(value)) for name, value in given.items() if value is not None] + rules


def _chains(ascending: Any) -> list[str]:
    """From a list of items, a list of such lists, or the text of the command line."""
    if ascending is None or isinstance(ascending, str):
        return [ascending] if ascending else []
    entries = list(ascending)
    chains = entries if all(isinstance(entry, list | tuple) for entry in entries) else [entries]
    return [",".join(map(str, chain)) for chain in chains]


def _limits(between: Any) -> list[str]:
    """From a mapping of items to a price or to two limits, or the texts of the command line."""
    if between is None or isinstance(between, str):
        return [between] if between else []
    if not isinstance(between, Mapping):
        return list(map(str, between))
    texts = []
    for item, limits in between.items():
        ends = limits if isinstance(limits, list | tuple) else (limits, limits)
        if len(ends) != 2:
            raise ValueError(f"between: give `{item}` a price, or its least and its greatest")
        texts.append(f"{item}=" + "..".join("" if end is None else str(end) for end in ends))
    return texts


def _price_list(prices: Any, market: _native.Market) -> list[tuple[str, str]]:
    """From an answer, a data frame, a mapping, or a price for each item."""
    if isinstance(prices, Choice):
        if prices.prices is None:
            raise ValueError(f"`{prices.name}` is no public price list; run its command for its offers")
        return [(offer.item, str(offer.price)) for offer in prices.prices]
    if isinstance(prices, Solution | Mechanism):
        return [(sale.item, str(sale.price)) for sale in prices.sales]
    if is_frame(prices):
        sheet = Sheet.of(prices)
        is_plain = {"item", "price"} <= set(sheet.header[-1])
        sheet = sheet.only(["item", "price"]) if is_plain else sheet.led_by_names()
        return noted(market.parse_prices(sheet.fields), depth=2)
    if hasattr(prices, "keys"):
        pairs = named_texts_of(prices)
    else:
        items = market.names()[1]
        if isinstance(prices, str) or len(prices) != len(items):
            raise ValueError(f"give {len(items)} prices, one for each item, or a mapping from item to price")
        pairs = list(zip(items, texts_of(prices), strict=True))
    return [(item, price) for item, price in pairs if price]


def _check_place(path: Path, market: Source) -> None:
    """Refuses a file that could not be written, or is the market's."""
    if not path.parent.is_dir() or path.is_dir():
        raise ValueError(f"cannot write {path}; name a file in a folder that exists")
    if isinstance(market, str | PathLike) and path.resolve() == Path(market).resolve():
        raise ValueError(f"{path} is the market and would be overwritten; name another file")


def _trace(rows: list[tuple[float, float, str, str, str]]) -> list[TraceRow] | None:
    return [TraceRow(*row[:3], Decimal(row[3]), Decimal(row[4])) for row in rows] or None


def _offers(documents: list[dict[str, Any]]) -> list[Offer]:
    return [record(Offer, {"may_be_declined": False, **offer}) for offer in documents]


def solve(
    market: Source,
    *,
    objective: Objective | None = None,
    envy: Amount | None = None,
    method: Literal["exact", "paper", "heuristic"] | None = None,
    engine: Engine | None = None,
    welfare_weight: Amount | None = None,
    time_limit: float | None = _TIME_LIMIT,
    work_limit: Amount | None = None,
    gap: Amount | None = None,
    trace: bool = False,
    threads: int | None = None,
    proof: str | PathLike[str] | None = None,
) -> Solution:
    """Envy-free prices: of least max regret or, with copies, budgets or counts, of greatest sure profit.

    `proof` names a file for a proof that they are optimal, which `verify` can check.
    """
    given = _settings(locals())
    if proof is not None:
        _check_place(Path(proof), market)
        given.append(("prove", "true"))
    texts, rows, proof_text = _native.solve(_market(market), given)
    if proof is not None and proof_text is not None:
        _native.write_text(proof, proof_text)
    elif proof is not None:
        warnings.warn("no proof was written, since the run ended before one was complete", stacklevel=2)
    document = document_of(texts)
    sales = [
        record(Sale, {"copies": 1, **sale}, members=tuple(map(int, sale.get("members", ()))) or None)
        for sale in document["sales"]
    ]
    return record(Solution, document, _texts=texts, sales=sales, trace=_trace(rows))


def export(
    market: Source,
    out: str | PathLike[str],
    *,
    format: Literal["lp", "mps"] = "lp",
    objective: Objective | None = None,
    envy: Amount | None = None,
    method: Literal["exact"] | None = None,
    engine: Engine | None = None,
    welfare_weight: Amount | None = None,
    time_limit: float | None = _TIME_LIMIT,
    work_limit: Amount | None = None,
    gap: Amount | None = None,
    threads: int | None = None,
) -> list[Path]:
    """Writes the seller's problem into the folder `out`, and the rival's if there is one, for a MILP solver.

    Returns their paths. A comment in each has the optimum to expect.
    """
    given = _settings(locals())
    files = {Path(out, name): text for name, text in _native.export(_market(market), format, given)}
    Path(out).mkdir(parents=True, exist_ok=True)
    for path, text in files.items():
        _check_place(path, market)
        _native.write_text(path, text)
    return list(files)


def mechanism(
    market: Source,
    *,
    family: Literal["reserved", "reserved_offers", "priority", "posted", "any"] | None = None,
    objective: Objective | None = None,
    caution: Amount | None = None,
    floor: Amount | None = None,
    step: Amount | None = None,
    ending: Amount | None = None,
    ascending: Chains | None = None,
    apart: Amount | None = None,
    between: Limits | None = None,
    engine: Engine | None = None,
    time_limit: float | None = _TIME_LIMIT,
    work_limit: Amount | None = None,
    gap: Amount | None = None,
    trace: bool = False,
    threads: int | None = None,
) -> Mechanism:
    """A truthful mechanism, in the family that suits the market unless one is named.

    The family `any` gives the mechanism of least max regret that is found, with a bound over all mechanisms.
    Posted prices maximise `caution` x guarantee + (1 - `caution`) x typical profit, and keep the price
    rules: `step=10, ending=9, ascending=["basic", "pro"], apart=20, between={"basic": (9, 29)}`.
    """
    given = _settings(locals())
    texts, rows = _native.mechanism(_market(market), given)
    document = document_of(texts)
    return record(Mechanism, document, _texts=texts, sales=_offers(document["sales"]), trace=_trace(rows))


def evaluate(
    market: Source,
    prices: Any,
    *,
    draws: int = _native.DRAWS,
    seed: int = _native.SEED,
    time_limit: float | None = _TIME_LIMIT,
    work_limit: Amount | None = None,
    threads: int | None = None,
) -> Evaluation:
    """What a price list guarantees, typically earns, and brings in each draw. Unpriced items are withheld."""
    given = _settings(locals())
    if draws < 0 or seed < 0:
        raise ValueError("draws and seed cannot be negative")
    native = _market(market)
    texts = _native.evaluate(native, _price_list(prices, native), draws, seed, given)
    document = document_of(texts)
    ranges = {name: record(Range, document[name]) for name in ("revenue", "profit", "regret")}
    return record(Evaluation, document, _texts=texts, sales=_offers(document["sales"]), **ranges)


def compare(
    market: Source,
    prices: Any = None,
    *,
    step: Amount | None = None,
    ending: Amount | None = None,
    ascending: Chains | None = None,
    apart: Amount | None = None,
    between: Limits | None = None,
    time_limit: float | None = _COMPARE_TIME_LIMIT,
    work_limit: Amount | None = None,
    threads: int | None = None,
) -> Comparison:
    """What each way of selling guarantees and typically earns, with `prices` as the present list.

    The price rules are those of `mechanism`.
    """
    given = _settings(locals())
    native = _market(market)
    current = None if prices is None else _price_list(prices, native)
    texts, compared = _native.compare(native, current, given)
    document = document_of(texts)
    options = [
        record(Choice, option, prices=None if option["prices"] is None else tuple(_offers(option["prices"])))
        for option in document["options"]
    ]
    return Comparison(texts, options, Page(compared), document["decision"], float(document["work"]))


def verify(
    market: Source,
    solution: Solution | Mechanism | Mapping[str, Any] | str | PathLike[str],
    *,
    regret: bool = False,
    envy: Amount | None = None,
    time_limit: float | None = _TIME_LIMIT,
    work_limit: Amount | None = None,
    threads: int | None = None,
    proof: str | PathLike[str] | None = None,
) -> Verification:
    """Checks an answer, a file of its JSON, or a mapping with `sales`. `regret` also finds its max regret,
    and `proof` names the file that is to show it optimal.

    A market's file is read with the spread, scale, supply and population that the answer records; a Market
    is taken as it is.
    """
    given = _settings(locals())
    if isinstance(solution, Solution | Mechanism):
        saved = _native.Saved.parse(solution.to_json())
    elif isinstance(solution, Mapping):
        saved = _native.Saved.parse(as_json(solution))
    else:
        saved = _native.Saved.read(solution)
    native = noted(saved.read_market(market)) if isinstance(market, str | PathLike) else _market(market)
    texts = _native.verify(native, saved, None if proof is None else Path(proof).read_bytes(), given)
    return record(Verification, document_of(texts), _texts=texts)
