#!/usr/bin/env bash
# Makes sure that HiGHS can be built, and that any commands named as arguments exist.
# Installs what is missing where it may; otherwise prints the command that does.
set -euo pipefail
cd "$(dirname "$0")/.."

has() { command -v "$1" >/dev/null 2>&1; }

# Whether a folder holds the library, under any name that clang-sys takes.
holds_libclang() {
    local file
    for file in "$1"/libclang{.so,.so.*,-*.so,-*.so.*,.dylib}; do
        [[ -e $file && $file != *-cpp.* ]] && return 0
    done
    return 1
}

# Looks where clang-sys will. It trusts LIBCLANG_PATH alone, be that the file or its folder.
has_libclang() {
    if [[ -n ${LIBCLANG_PATH:-} ]]; then
        [[ -f $LIBCLANG_PATH ]] || holds_libclang "$LIBCLANG_PATH"
        return
    fi
    local folder folders prefix
    IFS=: read -ra folders <<<"${LD_LIBRARY_PATH:-}:${LIBRARY_PATH:-}"
    if prefix=$("${LLVM_CONFIG_PATH:-llvm-config}" --prefix 2>/dev/null); then
        folders+=("$prefix"/{bin,lib,lib64})
    fi
    if prefix=$(xcode-select --print-path 2>/dev/null); then
        folders+=("$prefix/Toolchains/XcodeDefault.xctoolchain/usr/lib")
    fi
    # SYSTEM_ROOT lets the tests try a system without the library.
    local root=${SYSTEM_ROOT:-}
    folders+=("$root"/usr/local/llvm*/lib* "$root"/usr/{local/,}lib*{,/*,/*/*} "$root"/usr/local/opt/llvm*/lib{,/llvm*/lib}
        "$root"/Library/Developer/CommandLineTools/usr/lib "$root"/Applications/Xcode.app/Contents/Developer/Toolchains/*/usr/lib)
    for folder in "${folders[@]}"; do
        [[ -d $folder ]] && holds_libclang "$folder" && return 0
    done
    return 1
}

find_missing() {
    missing=()
    has cmake || missing+=(cmake)
    has "${CXX:-c++}" || missing+=(compiler)
    has_libclang || missing+=(libclang)
    local tool
    for tool in "$@"; do
        has "$tool" || missing+=("$tool")
    done
}

# Sets `steps` to the commands that install what is missing.
plan_install() {
    local packages="${missing[*]}"
    if has apt-get; then
        packages="${packages/compiler/g++}"
        steps=("apt-get update" "apt-get install -y ${packages/libclang/libclang-dev}")
    elif has dnf; then
        packages="${packages/compiler/gcc-c++}"
        packages="${packages/shellcheck/ShellCheck}"
        steps=("dnf install -y ${packages/libclang/clang-devel}")
    elif has pacman; then
        packages="${packages/compiler/gcc}"
        steps=("pacman -S --needed --noconfirm ${packages/libclang/clang}")
    elif has brew; then
        packages="${packages/compiler/llvm}"
        steps=("brew install ${packages/libclang/llvm}")
    else
        echo "Missing: $packages. Install them with this system's package manager, and try again." >&2
        exit 1
    fi
}

if ! has cargo; then
    echo "Rust is missing. Install it with rustup (https://rustup.rs), and try again." >&2
    exit 1
fi

if [[ -n ${LIBCLANG_PATH:-} ]] && ! has_libclang; then
    echo "LIBCLANG_PATH is $LIBCLANG_PATH, which holds no libclang. Correct or unset it, and try again." >&2
    exit 1
fi

find_missing "$@"
if ((${#missing[@]})); then
    plan_install
    prefix="sudo "
    if [[ $(id -u) == 0 || ${steps[0]} == brew* ]]; then
        prefix=""
    elif ! sudo -n true 2>/dev/null; then
        echo "Missing: ${missing[*]}. Run this, and try again:" >&2
        printf '    sudo %s\n' "${steps[@]}" >&2
        exit 1
    fi
    for step in "${steps[@]}"; do
        echo "Missing: ${missing[*]}. Running: $prefix$step" >&2
        DEBIAN_FRONTEND=noninteractive bash -c "$prefix$step" >&2 || echo "That failed." >&2
    done
    find_missing "$@"
    if ((${#missing[@]})); then
        echo "Still missing: ${missing[*]}. Run this by hand, and try again:" >&2
        printf '    %s\n' "${steps[@]/#/$prefix}" >&2
        exit 1
    fi
fi

if ! compgen -G "${CARGO_TARGET_DIR:-target}/release/deps/libhighs_sys-*" >/dev/null; then
    echo "The first build compiles HiGHS, which takes about five minutes on two cores." >&2
fi
