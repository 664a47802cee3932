#!/usr/bin/env bash
# Installs the last commit from a git URL and from `cargo package` output, and tries each binary in
# an empty folder. Arguments go to `cargo install`; --no-default-features saves compiling HiGHS.
set -euo pipefail
cd "$(dirname "$0")/.."
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
export CARGO_TARGET_DIR=${CARGO_TARGET_DIR:-$scratch/target}

try() (
    mkdir "$1/empty"
    cd "$1/empty"
    "$1/bin/robust-pricing" run table1 >/dev/null
    test -s results/table1/report.html
    printf 'buyer,item,low,high\nAnn,loft,6,9\n' | "$1/bin/robust-pricing" solve - | grep 'proven optimal'
)

cargo install --locked --git "file://$PWD" --root "$scratch/git" "$@" robust-pricing
try "$scratch/git"

# The parts are on no registry, so each is patched in from its own package.
cargo package --locked --workspace --exclude robust-pricing-testing --no-verify
patches=()
for archive in "$CARGO_TARGET_DIR"/package/*.crate; do
    tar -xzf "$archive" -C "$scratch"
    folder=$(basename "$archive" .crate)
    if [[ ${folder%-*} == robust-pricing ]]; then
        main=$scratch/$folder
    else
        patches+=(--config "patch.crates-io.${folder%-*}.path='$scratch/$folder'")
    fi
done
cargo install --path "$main" --root "$scratch/package" "${patches[@]}" "$@"
try "$scratch/package"
echo "both installs work"
