#!/usr/bin/env bash
# Checks from MKL's own log that Elgm calls it, on one thread, with integers of either width.
#
#   scripts/test-mkl.sh FOLDER   where libmkl_rt is; the solution must have been built
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
log=artifacts/mkl.log

for integers in LP64 ILP64; do
    # A dense field at each brood makes matrices too large for the managed kernels.
    LD_LIBRARY_PATH=$1 ELGM_BLAS=mkl MKL_INTERFACE_LAYER=$integers MKL_VERBOSE=1 \
        dotnet artifacts/bin/Elgm.Cli/release/Elgm.Cli.dll fit examples/grouseticks.csv \
        'ticks ~ matern(height, brood)' --family poisson -k 1 --strategy gaussian >$log
    for part in " ${integers,,} " 'MKL_VERBOSE DPOTRF' 'MKL_VERBOSE DPOTRI'; do
        grep -qF "$part" $log || { echo "expected '$part' in $log" >&2 && exit 1; }
    done
    if grep 'NThr:' $log | grep -v 'NThr:1$'; then
        echo "MKL used threads of its own" >&2
        exit 1
    fi
    echo "MKL serves with $integers"
done
