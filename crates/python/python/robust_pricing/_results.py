"""The answers. Their fields are those of the command line's JSON, with every amount a Decimal."""

from __future__ import annotations

import json
from dataclasses import dataclass, field, fields
from decimal import Decimal
from typing import TYPE_CHECKING, Any, TypeVar

from . import _native
from ._frames import frame_of
from ._html import as_html

if TYPE_CHECKING:
    import pandas

_COUNTS = {"sold", "cuts", "count", "seed", "copies", "parts", "sure_copies", "most_copies", "draws_left_out"}


@dataclass(frozen=True)
class Sale:
    """One copy sold or, with counts, `copies` of them to one row's buyers.

    `prices` has its price in each scenario, where prices follow the scenario. `members` are the first
    and the last of the row's buyers who share the copies, where they may take several each.
    """

    buyer: str
    item: str
    price: Decimal
    prices: dict[str, Decimal] | None
    copies: int = 1
    members: tuple[int, ...] | None = None
    parts: int | None = None


@dataclass(frozen=True)
class Offer:
    """A price for one buyer or, without one, for anyone."""

    buyer: str | None
    item: str
    price: Decimal
    sure_copies: int | None
    most_copies: int | None
    copies: int | None = None
    typical_copies: Decimal | None = None
    may_be_declined: bool = False
    parts: int | None = None


@dataclass(frozen=True)
class Range:
    """An amount over the draws or scenarios."""

    least: Decimal
    mean: Decimal
    greatest: Decimal


@dataclass(frozen=True)
class TraceRow:
    """The bounds on the optimum just after `step` has improved one of them."""

    work: float
    seconds: float
    step: str
    lower: Decimal
    upper: Decimal


@dataclass(frozen=True)
class Choice:
    """One way of selling. `command` is the call that gives its prices, and `prices` is a public list.

    On a sample, `gain` says what it would bring beyond the present prices, and has the `verdict`.
    """

    name: str
    envy: Decimal | None
    profit: Decimal
    sold: int
    status: str | None
    asks: str
    command: str
    margins_of_error: dict[str, Decimal] | None = None
    typical_profit: Decimal | None = None
    typical_error: Decimal | None = None
    prices: tuple[Offer, ...] | None = None
    gain: dict[str, Any] | None = None


@dataclass(frozen=True, repr=False)
class _Answer:
    _texts: list[str]

    def to_json(self) -> str:
        """The JSON of the command line."""
        return self._texts[0]

    def __repr__(self) -> str:
        return self._texts[1].rstrip()

    def _repr_html_(self) -> str:
        return as_html(self)


@dataclass(frozen=True, repr=False)
class _Listing(_Answer):
    def to_frame(self) -> pandas.DataFrame:
        """The CSV of the command line, as a data frame."""
        return frame_of(self._texts[2])


@dataclass(frozen=True, repr=False)
class Solution(_Listing):
    """Envy-free prices, and what is proved about them."""

    status: str
    objective: str
    regret: Decimal | None
    regret_lower_bound: Decimal | None
    claimed_regret: Decimal | None
    revenue: Decimal
    profit: Decimal
    revenue_upper_bound: Decimal | None
    welfare: Decimal
    sold: int
    sales: list[Sale]
    withheld: list[str]
    cuts: int
    seconds: float
    work: float = 0.0
    trace: list[TraceRow] | None = None


@dataclass(frozen=True, repr=False)
class Mechanism(_Listing):
    """A truthful mechanism, and what is proved about it among those that `bound_covers` names."""

    family: str
    status: str
    objective: str
    regret: Decimal
    regret_is_exact: bool
    regret_lower_bound: Decimal
    revenue: Decimal
    profit: Decimal
    profit_upper_bound: Decimal | None
    welfare: Decimal
    sold: int
    sales: list[Offer]
    withheld: list[str]
    seconds: float
    margins_of_error: dict[str, Decimal] | None = None
    typical_profit: Decimal | None = None
    typical_error: Decimal | None = None
    caution: Decimal | None = None
    reasons: list[str] | None = None
    bound_covers: str = "family"
    work: float = 0.0
    trace: list[TraceRow] | None = None


@dataclass(frozen=True, repr=False)
class Evaluation(_Listing):
    """What a price list brings."""

    count: int
    revenue: Range
    profit: Range
    regret: Range
    guaranteed_profit: Decimal | None
    guarantee_is_exact: bool
    margins_of_error: dict[str, Decimal] | None = None
    typical_profit: Decimal | None = None
    typical_error: Decimal | None = None
    sales: list[Offer] | None = None
    draws_left_out: int = 0
    work: float = 0.0


class Page:
    """The page of a comparison. Its charts take time, so it is made when it is first read, or pickled."""

    def __init__(self, source: _native.Compared | str) -> None:
        self._source = source

    def __str__(self) -> str:
        if not isinstance(self._source, str):
            self._source = self._source.page()
        return self._source

    def __reduce__(self) -> tuple[Any, ...]:
        return Page, (str(self),)


@dataclass(frozen=True, repr=False)
class Comparison(_Listing):
    """The ways of selling, side by side. `decision` says what they come to."""

    options: list[Choice]
    _page: Page = field(compare=False)
    decision: str = ""
    work: float = 0.0

    def to_html(self) -> str:
        """The self-contained page of `compare --report`."""
        return str(self._page)


@dataclass(frozen=True, repr=False)
class Verification(_Answer):
    """What a check has found. It is true if the answer is valid; else `violation` names a broken rule."""

    valid: bool
    violation: str | None
    revenue: Decimal | None
    profit: Decimal | None
    welfare: Decimal | None
    regret: Decimal | None
    regret_is_exact: bool | None
    proven_optimal: bool = False
    work: float = 0.0

    def __bool__(self) -> bool:
        return self.valid


_Record = TypeVar(
    "_Record", Sale, Offer, Range, Choice, Solution, Mechanism, Evaluation, Comparison, Verification
)


def record(kind: type[_Record], document: dict[str, Any], **parts: Any) -> _Record:
    """A record with `parts`, and its other fields from `document`."""
    for name in (own.name for own in fields(kind)):
        if name not in parts:
            value = document.get(name)
            if value is not None and name in _COUNTS:
                value = int(value)
            parts[name] = float(value or 0) if name in ("seconds", "work") else value
    return kind(**parts)


def document_of(texts: list[str]) -> dict[str, Any]:
    document: dict[str, Any] = json.loads(texts[0], parse_float=Decimal, parse_int=Decimal)
    return document
