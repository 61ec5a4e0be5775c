#!/usr/bin/env bash
# Checks the code that is not C#, without building the C library. A check whose tool is absent says that it is skipped.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."

has() { [[ -e $1 ]] || { echo "skipped a check: there is no $1" >&2 && false; }; }
check_c() { cc -Wall -Wextra -Werror -fsyntax-only -Isrc/Elgm.C "$@"; }

if has /usr/bin/cc; then
    check_c tests/c/test.c src/Elgm.C/signals.c
    if has /usr/share/R/include; then check_c -isystem /usr/share/R/include bindings/r/src/glue.c; fi
fi
if has /usr/bin/mypy; then (cd bindings/python && /usr/bin/mypy --cache-dir ../../artifacts/mypy elgm setup.py); fi
if has /usr/bin/pyflakes3; then /usr/bin/pyflakes3 bindings/python tests; fi
if has /usr/bin/shellcheck; then shellcheck elgm build.sh .ci/run scripts/*.sh tests/saved/make.sh bindings/r/configure; fi
