import os
from pathlib import Path

ROOT = Path(__file__).resolve().parents[3]
BINARY = os.environ.get("ROBUST_PRICING", ROOT / "target/release/robust-pricing")
STALLS = ROOT / "examples/stalls.csv"
