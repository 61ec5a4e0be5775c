#!/usr/bin/env bash
# Lints, builds and tests, installing what is missing. Other targets: ./build.sh --description
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")"
if ! restored=$(dotnet tool restore 2>&1); then
    echo "$restored" >&2
    exit 1
fi
exec dotnet cake build.cake "$@"
