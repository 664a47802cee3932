#!/usr/bin/env bash
# Usage: fuzz.sh SECONDS [readers|proofs]
# Fuzzes the readers and the checker of proofs with libFuzzer, each for so long, starting from the project's own sample files.
set -euo pipefail
cd "$(dirname "$0")/.."
if ! cargo fuzz --version >/dev/null 2>&1; then
    echo "cargo-fuzz is missing. Run 'cargo install cargo-fuzz', and try again." >&2
    exit 1
fi

# Usage: fuzz CRATE TARGET SEED...
# Neither has unsafe code, so no sanitizer, and hence no nightly compiler, is needed.
fuzz() {
    local corpus=$PWD/target/fuzz/corpus-$2
    mkdir -p "$corpus"
    # Several folders have files of one name.
    for seed in "${@:3}" "crates/$1"/fuzz/seeds/*; do
        cp "$seed" "$corpus/${seed//\//-}"
    done
    cargo fuzz run --fuzz-dir "crates/$1/fuzz" --target-dir target/fuzz --sanitizer none --debug-assertions "$2" "$corpus" \
        -- -max_total_time="$seconds" -max_len=4096 -timeout=20
}

seconds=$1
if [[ ${2:-readers} == readers ]]; then
    fuzz input readers examples/*.csv experiments/*.toml crates/cli/tests/commands/data/{saved,surveys,reading}/*.?sv
fi
if [[ ${2:-proofs} == proofs ]]; then
    fuzz checker proofs
fi
