#!/usr/bin/env bash
# Builds the C API into artifacts/c, unless that is up to date. Linux only.
#
# Code that is compiled ahead of time has one instruction set. So on x86-64 there are three builds of libelgm.so, and the C
# library's loader takes the best that the processor can run from the glibc-hwcaps folders, when it finds the library by name.
set -euo pipefail
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
output=$root/artifacts/c
stamp=$output/libelgm_loader.so
[[ -f $stamp && -z $(find "$root"/{src,native,scripts} "$root"/Directory.*.props -newer "$stamp" -print -quit) ]] && exit

publish() {
    local folder=$1
    shift
    echo "elgm: compiling $folder/libelgm.so" >&2
    (cd "$root" && dotnet publish src/Elgm.C --configuration Release --use-current-runtime --output artifacts/c-publish --disable-build-servers \
        --verbosity quiet -p:RunAnalyzers=false -p:PublishAot=true "$@" >&2)
    install -D "$root/artifacts/c-publish/Elgm.C.so" "$folder/libelgm.so"
}

"$root/scripts/native.sh"
rm -rf "$output"
publish "$output"
if [[ $HOSTTYPE == x86_64 ]]; then
    for level in x86-64-v3 x86-64-v4; do
        publish "$output/glibc-hwcaps/$level" -p:IlcInstructionSet=$level
    done
fi

cp "$root/src/Elgm.C/elgm.h" "$output"
[[ ! -f $root/artifacts/native/libelgm_shim.so ]] || cp "$root/artifacts/native/libelgm_shim.so" "$output"

# For a program that loads by path: this is empty, and only needs libelgm.so by name.
cc -shared -x c /dev/null -o "$stamp" -L"$output" -Wl,--no-as-needed,-rpath,\$ORIGIN -lelgm
