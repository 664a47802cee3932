#!/usr/bin/env bash
# Usage: fuzz.sh SECONDS
# Fuzzes every reader with libFuzzer, starting from the project's own sample files.
set -euo pipefail
cd "$(dirname "$0")/.."
if ! cargo fuzz --version >/dev/null 2>&1; then
    echo "cargo-fuzz is missing. Run 'cargo install cargo-fuzz', and try again." >&2
    exit 1
fi
corpus=$PWD/target/fuzz/corpus
mkdir -p "$corpus"
cp examples/*.csv experiments/*.toml crates/formats/fuzz/seeds/* crates/cli/tests/commands/data/saved/*.?sv "$corpus"
# The readers have no unsafe code, so no sanitizer, and hence no nightly compiler, is needed.
cargo fuzz run --fuzz-dir crates/formats/fuzz --target-dir target/fuzz --sanitizer none --debug-assertions readers "$corpus" \
    -- -max_total_time="$1" -max_len=4096 -timeout=20
