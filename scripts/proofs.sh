#!/usr/bin/env bash
# Usage: proofs.sh BINARY CHECKER FOLDER
# Writes a proof for each market of Table 1 into FOLDER. Each is checked twice: by `verify`, which ties it to its
# market and solution, and by the checker alone. What it proves must be the regret in results/table1/runs.csv.
set -euo pipefail
export binary=$1 folder=$3 runs=results/table1/runs.csv
checker=$2

# Usage: prove ROW
prove() {
    local name=$folder/row-$1
    "$binary" generate --runs "$runs" --row "$1" --out "$name.csv" &&
        "$binary" solve "$name.csv" --jobs 1 --format json --proof "$name.proof" >"$name.json" &&
        "$binary" verify "$name.csv" "$name.json" --proof "$name.proof"
}
export -f prove

mkdir -p "$folder"
rm -f "$folder"/row-*.proof
# The number and the regret of each row of the exact method.
rows=$(awk -F, 'NR == 1 { for (i = 1; i <= NF; i++) at[$i] = i }
                $at["method"] == "exact" { print NR - 1, $at["regret"] }' "$runs")
# shellcheck disable=SC2016 # The inner shell expands it.
cut -d ' ' -f 1 <<<"$rows" | xargs -P "$(getconf _NPROCESSORS_ONLN)" -n 10 bash -c '
    for row; do said=$(prove "$row" 2>&1) || { echo "row $row: $said" >&2; exit 1; }; done' prove

"$checker" "$folder"/row-*.proof >"$folder/checked.txt" || { grep -v ': proven: ' "$folder/checked.txt" >&2; exit 1; }
diff <(sort <<<"$rows") <(sed -E 's/.*row-([0-9]+)\.proof: proven: the least max regret is ([0-9.]+),.*/\1 \2/' "$folder/checked.txt" | sort)
echo "All $(wc -l <"$folder/checked.txt") proofs of Table 1 hold, and prove the regrets in $runs. They are in $folder."
