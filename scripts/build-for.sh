#!/usr/bin/env bash
# Usage: build-for.sh EXPERIMENT.toml BINARY
# Builds the binary for one experiment. HiGHS takes minutes and needs tools, so it is left out unless
# the experiment names a MILP engine or the binary that is there has it already.
set -euo pipefail
cd "$(dirname "$0")/.."

names_milp() { sed 's/#.*//' "$1" | grep -Eq "[\"']milp(-tight)?[\"']"; }
has_highs() { "$1" solve - --engine milp >/dev/null 2>&1 <<<$'buyer,loft\nAnn,1'; }

if names_milp "$1" || has_highs "$2"; then
    exec "${MAKE:-make}" --no-print-directory build
fi
if ! command -v cargo >/dev/null; then
    echo "Rust is missing. Install it with rustup (https://rustup.rs), and try again." >&2
    exit 1
fi
exec cargo build --release --locked --workspace --exclude robust-pricing-testing --no-default-features
