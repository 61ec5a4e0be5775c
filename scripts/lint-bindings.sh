#!/usr/bin/env bash
# Checks the code that is not C#, without building the C library. A check whose tools may not be installed is skipped.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
scripts/native.sh --install mypy pyflakes3 python3-numpy r-base-core shellcheck

if command -v cc >/dev/null; then
    cc -Wall -Wextra -Werror -fsyntax-only -Isrc/Elgm.C tests/c/test.c src/Elgm.C/signals.c
    [[ ! -d /usr/share/R/include ]] || cc -Wall -Wextra -Werror -fsyntax-only -Isrc/Elgm.C -isystem /usr/share/R/include bindings/r/src/glue.c
fi
[[ ! -x /usr/bin/mypy ]] || (cd bindings/python && /usr/bin/mypy --cache-dir ../../artifacts/mypy elgm setup.py)
[[ ! -x /usr/bin/pyflakes3 ]] || /usr/bin/pyflakes3 bindings/python tests
[[ ! -x /usr/bin/shellcheck ]] || shellcheck elgm build.sh .ci/run scripts/*.sh tests/saved/make.sh bindings/r/configure
