#!/usr/bin/env bash
# Installs the source distribution in an environment of its own, and runs the lints and tests of all Python.
set -euo pipefail
cd "$(dirname "$0")/.."
export ROBUST_PRICING=$PWD/target/release/robust-pricing
export CARGO_TARGET_DIR=$PWD/target/python
export PYTHONDONTWRITEBYTECODE=1
venv=$CARGO_TARGET_DIR/venv
packages=$CARGO_TARGET_DIR/packages
manifest=crates/python/Cargo.toml

[[ -x $venv/bin/pip ]] || python3 -m venv "$venv"
PATH=$venv/bin:$PATH
pip install --quiet --disable-pip-version-check --requirement crates/python/requirements-dev.txt

ruff check --no-cache .
ruff format --no-cache --check --exclude '*.md' .
mypy --strict --cache-dir "$CARGO_TARGET_DIR/mypy" crates/python/python/robust_pricing crates/python/benches examples/own-method
cargo fmt --manifest-path "$manifest" --check
cargo clippy --manifest-path "$manifest" --release --locked -- -D warnings

# pip builds the wheel from the source distribution alone, so a file that is missing there fails the check.
rm -rf "$packages"
maturin sdist --manifest-path "$manifest" --out "$packages"
pip install --quiet --disable-pip-version-check --no-build-isolation --no-cache-dir --force-reinstall "$packages"/*.tar.gz
pytest --quiet -p no:cacheprovider crates/python/tests
