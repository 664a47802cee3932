#!/usr/bin/env bash
# Usage: slurm-array.sh EXPERIMENT.toml SHARDS [--out DIR] [--allow-commands] [SBATCH OPTIONS...]
# Submits a job array with one task for each shard, and a job that then joins the shards into DIR,
# by default results/NAME. Submitting it again goes on where each shard stopped.
# ROBUST_PRICING names the binary. It and the working folder must be visible from every node.
set -euo pipefail

usage() {
    echo "Usage: $0 EXPERIMENT.toml SHARDS [--out DIR] [--allow-commands] [SBATCH OPTIONS...]" >&2
    exit 2
}

if (($# < 2)) || [[ ! $2 =~ ^[1-9][0-9]*$ ]]; then
    usage
fi
export EXPERIMENT=$1 SHARDS=$2 OUT='' ALLOW='' ROBUST_PRICING=${ROBUST_PRICING:-target/release/robust-pricing}
shift 2

# The report is one short task: it shares the account, the partition and the like, but not these.
array_only='array|cpus-per-task|ntasks|nodes|dependency|output|error|job-name'
array_options=()
report_options=()
while (($#)); do
    if [[ $1 == --out=* ]]; then
        OUT=${1#--out=}
    elif [[ $1 == --allow-commands ]]; then
        ALLOW=$1
    elif [[ $1 == --out ]]; then
        (($# > 1)) || usage
        OUT=$2
        shift
    elif [[ $1 =~ ^(--($array_only)|-[acnNdoeJ])$ ]]; then
        (($# > 1)) || usage
        array_options+=("$1" "$2")
        shift
    elif [[ $1 =~ ^(--($array_only)=|-[acnNdoeJ]) ]]; then
        array_options+=("$1")
    else
        array_options+=("$1")
        report_options+=("$1")
    fi
    shift
done

# A faulty file is refused here, not in the queue. The last line ends in the binary's own choice of folder.
work=$("$ROBUST_PRICING" run "$EXPERIMENT" --dry-run ${ALLOW:+"$ALLOW"})
if grep -- 'give --allow-commands$' <<<"$work" >&2; then
    exit 2
fi
default=${work##* s, into }
name=${default#results/}
OUT=${OUT:-$default}
mkdir -p -- "$OUT"
logs=${OUT//%/%%}

array=$(
    sbatch --parsable --export=ALL --job-name="$name" --array="1-$SHARDS" --output="$logs/slurm-%A-%a.log" \
        ${array_options[@]+"${array_options[@]}"} <<'JOB'
#!/bin/sh
exec "$ROBUST_PRICING" run "$EXPERIMENT" --shard "$SLURM_ARRAY_TASK_ID/$SHARDS" --jobs "${SLURM_CPUS_PER_TASK:-1}" \
    --out "$OUT/shard-$SLURM_ARRAY_TASK_ID-of-$SHARDS" $ALLOW
JOB
)
report=$(
    sbatch --parsable --export=ALL --job-name="$name-report" --dependency="afterany:${array%;*}" --output="$logs/slurm-%j.log" \
        ${report_options[@]+"${report_options[@]}"} <<'JOB'
#!/bin/sh
exec "$ROBUST_PRICING" report "$OUT"/shard-*-of-"$SHARDS" --out "$OUT"
JOB
)
echo "Submitted the array ${array%;*} and the report ${report%;*}; results and logs go to $OUT"
