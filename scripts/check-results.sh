#!/usr/bin/env bash
# Usage: check-results.sh BINARY NAME
# Recomputes experiments/NAME.toml and compares all but the times with results/NAME.
set -euo pipefail
binary=$1
name=$2
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

without_times() {
    awk -F, 'NR == 1 { for (i = 1; i <= NF; i++) is_time[i] = ($i ~ /^seconds/) }
             { for (i = 1; i <= NF; i++) if (!is_time[i]) printf "%s,", $i; print "" }' "$1"
}

# In a checkout the committed file is what counts: `make NAME` overwrites the working copy.
committed() {
    git show "HEAD:./$1" 2>/dev/null || cat "$1"
}

"$binary" run "experiments/$name.toml" --out "$scratch/new" >/dev/null
for path in "$scratch"/new/*.csv; do
    file=results/$name/$(basename "$path")
    committed "$file" >"$scratch/old.csv"
    if ! diff <(without_times "$scratch/old.csv") <(without_times "$path") >"$scratch/changes"; then
        head -n 20 "$scratch/changes"
        echo "$file differs from a new run. If that is intended, run 'make $name' and commit the results." >&2
        exit 1
    fi
done
echo "results/$name matches a new run"
