#!/usr/bin/env bash
# Builds the CHOLMOD shim into artifacts/native, first installing the packages that it lacks.
# Where it may not install, it names them and succeeds without the shim: Elgm then runs on its managed back end.
#
#   scripts/native.sh            install and build
#   scripts/native.sh --strict   the same, but a compiler warning or a failed build is an error
#   scripts/native.sh --missing  only list the missing packages
#   scripts/native.sh --install PACKAGE...   only install these, for a test that needs them
set -euo pipefail
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
output=$root/artifacts/native

exists() { for pattern; do compgen -G "$pattern" >/dev/null && return; done; return 1; }

missing() {
    command -v cmake >/dev/null || echo cmake
    command -v make >/dev/null || echo make
    command -v cc >/dev/null || echo gcc
    exists /usr/include/stdlib.h || echo libc6-dev
    exists /usr/{,local/}include/{,suitesparse/}cholmod.h || echo libsuitesparse-dev
    exists /usr/{lib,lib64,lib/*,local/lib}/libopenblas.so || echo libopenblas-dev
}

install() {
    local as_root=()
    [[ -z ${ELGM_NO_INSTALL:-} ]] && command -v apt-get >/dev/null || return 1
    if ((EUID != 0)); then
        sudo -n true 2>/dev/null || return 1
        as_root=(sudo -n)
    fi
    echo "elgm: installing $*" >&2
    local apt=("${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get -o DPkg::Lock::Timeout=120)
    "${apt[@]}" update >"$output/install.log" 2>&1 || true # one dead source need not stop the install
    "${apt[@]}" install --yes --no-install-recommends "$@" >>"$output/install.log" 2>&1 </dev/null
}

build() {
    cmake -S "$root/native/cmake" -B "$output" -DCMAKE_BUILD_TYPE=Release -DELGM_WERROR="$1" && cmake --build "$output"
}

if [[ ${1:-} == --missing ]]; then
    missing
    exit
fi

mkdir -p "$output"
if [[ ${1:-} == --install ]]; then
    shift
    dpkg -s "$@" >/dev/null 2>&1 || install "$@" || echo "elgm: cannot install $*; what needs them is skipped or fails." >&2
    exit
fi

mapfile -t packages < <(missing)
if ((${#packages[@]})) && ! install "${packages[@]}"; then
    echo "elgm: cannot install ${packages[*]}; carrying on with the managed back end in their place." >&2
    echo "elgm: for native speed, run: sudo apt-get install ${packages[*]}" >&2
    rm -f "$output/libelgm_shim.so"
    exit
fi

# Only Stata, SPSS and SAS files need ReadStat, and only maps in two coordinate systems need PROJ. Elgm says so when it meets them.
optional=()
exists /usr/{lib,lib64,lib/*,local/lib}/libreadstat.so.1 || optional+=(libreadstat1)
exists /usr/{lib,lib64,lib/*,local/lib}/'libproj.so.*' || optional+=(proj-bin)
((${#optional[@]} == 0)) || install "${optional[@]}" || true

strict=OFF
[[ ${1:-} == --strict ]] && strict=ON
# A cache made in another place or on another machine names paths that may be gone.
rm -f "$output/CMakeCache.txt"
if ! build $strict >"$output/build.log" 2>&1; then
    cat "$output/build.log" >&2
    rm -f "$output/libelgm_shim.so"
    [[ $strict == ON ]] && exit 1
    echo "elgm: the CHOLMOD shim did not build; carrying on with the managed sparse solver." >&2
fi
