#!/usr/bin/env bash
# Builds the wheel, installs it in an environment of its own, and runs the lints and tests of all Python.
set -euo pipefail
cd "$(dirname "$0")/.."
export ROBUST_PRICING=$PWD/target/release/robust-pricing
export CARGO_TARGET_DIR=$PWD/target/python
export PYTHONDONTWRITEBYTECODE=1
venv=$CARGO_TARGET_DIR/venv
wheels=$CARGO_TARGET_DIR/wheels
manifest=crates/python/Cargo.toml

[[ -x $venv/bin/pip ]] || python3 -m venv "$venv"
PATH=$venv/bin:$PATH
pip install --quiet --disable-pip-version-check --requirement crates/python/requirements-dev.txt

ruff check --no-cache .
ruff format --no-cache --check --exclude '*.md' .
mypy --strict --cache-dir "$CARGO_TARGET_DIR/mypy" crates/python/python/robust_pricing examples/own-method
cargo fmt --manifest-path "$manifest" --check
cargo clippy --manifest-path "$manifest" --release --locked -- -D warnings

rm -rf "$wheels"
maturin build --release --manifest-path "$manifest" --out "$wheels"
pip install --quiet --disable-pip-version-check --force-reinstall "$wheels"/*.whl
pytest --quiet -p no:cacheprovider crates/python/tests
