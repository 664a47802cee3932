#!/usr/bin/env bash
# Usage: slurm-array.sh EXPERIMENT.toml SHARDS [SBATCH OPTIONS...]
# Submits a job array with one task for each shard, and a job that then joins the shards into
# results/NAME. Submitting it again goes on where each shard stopped.
# ROBUST_PRICING names the binary. It and the working folder must be visible from every node.
set -euo pipefail
if (($# < 2)) || [[ ! $2 =~ ^[1-9][0-9]*$ ]]; then
    echo "Usage: $0 EXPERIMENT.toml SHARDS [SBATCH OPTIONS...]" >&2
    exit 2
fi
export EXPERIMENT=$1 SHARDS=$2 ROBUST_PRICING=${ROBUST_PRICING:-target/release/robust-pricing}
shift 2
name=$(basename "$EXPERIMENT" .toml)
export OUT=results/$name

# A faulty file is refused here, not in the queue.
"$ROBUST_PRICING" run "$EXPERIMENT" --dry-run >/dev/null
mkdir -p "$OUT"

array=$(
    sbatch --parsable --export=ALL --job-name="$name" --array="1-$SHARDS" --output="$OUT/slurm-%A-%a.log" "$@" <<'JOB'
#!/bin/sh
exec "$ROBUST_PRICING" run "$EXPERIMENT" --shard "$SLURM_ARRAY_TASK_ID/$SHARDS" --jobs "${SLURM_CPUS_PER_TASK:-1}"
JOB
)
report=$(
    sbatch --parsable --export=ALL --job-name="$name-report" --dependency="afterany:${array%;*}" --output="$OUT/slurm-%j.log" "$@" <<'JOB'
#!/bin/sh
exec "$ROBUST_PRICING" report "$OUT"/shard-*-of-"$SHARDS" --out "$OUT"
JOB
)
echo "Submitted the array ${array%;*} and the report ${report%;*}; results and logs go to $OUT"
