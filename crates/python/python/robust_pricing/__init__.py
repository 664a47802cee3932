"""Envy-free prices of least maximum regret, for valuations known only as intervals."""

from ._market import Market, generate
from ._native import VERSION
from ._results import (
    Choice,
    Comparison,
    Evaluation,
    Mechanism,
    Offer,
    Range,
    Sale,
    Solution,
    TraceRow,
    Verification,
)
from ._solving import compare, evaluate, export, mechanism, solve, verify

__version__ = VERSION
__all__ = [
    "Choice",
    "Comparison",
    "Evaluation",
    "Market",
    "Mechanism",
    "Offer",
    "Range",
    "Sale",
    "Solution",
    "TraceRow",
    "Verification",
    "compare",
    "evaluate",
    "export",
    "generate",
    "mechanism",
    "solve",
    "verify",
]
