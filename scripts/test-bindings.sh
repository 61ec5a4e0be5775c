#!/usr/bin/env bash
# Builds the C API, and tests it from C, from Python and from R, each installed as a user would.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
scripts/native.sh --install python3-pandas python3-pip python3-setuptools python3-wheel r-base-core qemu-user
scripts/c-library.sh
scratch=$(mktemp -d)
trap 'rm -rf "$scratch" bindings/python/{build,elgm.egg-info} bindings/r/{inst,src/*.o,src/*.so}' EXIT

cc -Wall -Wextra -Werror -Iartifacts/c tests/c/test.c -o "$scratch/test" -Lartifacts/c -Wl,-rpath,"$PWD/artifacts/c" -lelgm -lm
# The test counts native memory, and a managed heap of 12 MB has no room for a leak.
DOTNET_GCHeapHardLimit=C00000 "$scratch/test" 10000
"$scratch/test" large
if [[ $HOSTTYPE == x86_64 ]]; then
    # Processors without AVX-512, and without AVX.
    for processor in Haswell Nehalem; do
        env -u OPENBLAS_CORETYPE qemu-x86_64 -cpu $processor "$scratch/test" 2> >(grep -v "TCG doesn't support" >&2)
    done
fi

/usr/bin/python3 -m pip install --quiet --no-index --no-deps --no-build-isolation --target "$scratch/python" bindings/python
PYTHONPATH=$scratch/python /usr/bin/python3 tests/bindings/test_python.py
PKG_CFLAGS='-Wall -Wextra -Werror' R CMD INSTALL --library="$scratch" bindings/r
R_LIBS=$scratch Rscript tests/bindings/test_r.R
R_LIBS=$scratch Rscript examples/beside-inla.R
