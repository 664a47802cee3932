#!/usr/bin/env bash
# Builds an earlier commit without HiGHS, for benchmarks to compare with, and prints the path of its binary.
set -euo pipefail
cd "$(dirname "$0")/.."

commit=${1:?usage: build-baseline.sh COMMIT}
folder=$(mkdir -p "${CARGO_TARGET_DIR:-target}/baseline-$commit" && cd "$_" && pwd)
binary=$folder/target/release/robust-pricing

if [[ ! -x $binary ]]; then
    if ! git cat-file -e "$commit^{commit}" 2>/dev/null; then
        echo "This copy lacks commit $commit. Use a full clone (git fetch --unshallow), and try again." >&2
        exit 1
    fi
    git archive "$commit" | tar -x -C "$folder"
    (cd "$folder" && cargo build --release --locked --no-default-features --package robust-pricing --target-dir target) >&2
fi
echo "$binary"
