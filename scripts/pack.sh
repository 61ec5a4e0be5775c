#!/usr/bin/env bash
# Builds the NuGet packages into artifacts/packages. Nothing is published.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
scripts/native.sh --strict
rm -rf artifacts/{runtime,packages}
mkdir -p artifacts/runtime/{native,licences}
cp artifacts/native/libelgm_shim.so artifacts/runtime/native

# The shim goes with all that it needs, but for the C and C++ runtimes, and with each Debian package's licence.
ldd artifacts/native/libelgm_shim.so | awk '$3 ~ /^\// && $1 !~ /^lib(c|m|dl|pthread|rt|gcc_s|stdc\+\+)\.so/ { print $1, $3 }' | while read -r name path; do
    file=$(realpath "$path")
    cp "$file" "artifacts/runtime/native/$name"
    package=$({ dpkg -S "$file" 2>/dev/null || dpkg -S "${file#/usr}"; } | cut -d: -f1)
    cp "/usr/share/doc/$package/copyright" "artifacts/runtime/licences/$package.txt"
done
for licence in GPL-2 GPL-3 LGPL-2.1 Apache-2.0; do
    cp "/usr/share/common-licenses/$licence" "artifacts/runtime/licences/$licence.txt"
done

dotnet pack Elgm.sln --configuration Release --output artifacts/packages --disable-build-servers --verbosity quiet -p:BundleRuntime=true -p:RunAnalyzers=false
ls artifacts/packages
