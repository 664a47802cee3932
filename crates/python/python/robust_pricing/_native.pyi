from os import PathLike
from typing import final

TIME_LIMIT: int
COMPARE_TIME_LIMIT: int
DRAWS: int
SEED: int
REPETITION: int
FAMILY: str

_Given = list[tuple[str, str]]
_Term = list[str | None]
_Noted = tuple[Market, list[str]]

@final
class Market:
    @staticmethod
    def from_cells(
        buyers: list[str],
        items: list[str],
        ends: tuple[list[list[str]], list[list[str]]],
        terms: list[_Term],
        decimals: int | None,
        /,
    ) -> Market: ...
    @staticmethod
    def read(path: str | PathLike[str], options: dict[str, list[str]]) -> _Noted: ...
    @staticmethod
    def parse(text: str, options: dict[str, list[str]]) -> _Noted: ...
    @staticmethod
    def generate(given: _Given, seed: int, repetition: int) -> Market: ...
    def with_spread(self, spread: str) -> _Noted: ...
    def names(self) -> list[list[str]]: ...
    def to_csv(self) -> str: ...

@final
class Saved:
    @staticmethod
    def read(path: str | PathLike[str]) -> Saved: ...
    @staticmethod
    def parse(text: str) -> Saved: ...
    def read_market(self, path: str | PathLike[str]) -> _Noted: ...

def verify(market: Market, saved: Saved, given: _Given) -> list[str]: ...
def solve(market: Market, given: _Given) -> list[str]: ...
def mechanism(market: Market, given: _Given) -> list[str]: ...
def evaluate(market: Market, prices: list[tuple[str, str]], draws: int, seed: int) -> list[str]: ...
def compare(
    market: Market, prices: list[tuple[str, str]] | None, given: _Given
) -> tuple[list[str], str]: ...
