#!/usr/bin/env bash
# Packs a fresh clone of what is committed, deletes the clone, and fits a model from a new project and from the installed tool.
set -euo pipefail
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
git clone --quiet "file://$root" clone
clone/scripts/pack.sh
mv clone/artifacts/packages feed
cp clone/examples/grouseticks.csv .
rm -rf clone

# A cache of its own, so that no earlier build of the same version is found.
export NUGET_PACKAGES=$scratch/cache
dotnet new console --output user >/dev/null
sed -i "s|<OutputType>|<RestoreAdditionalProjectSources>$scratch/feed</RestoreAdditionalProjectSources>&|
    s|</Project>|<ItemGroup>$(printf '<PackageReference Include="%s" Version="*" />' Elgm.Readers Elgm.Reports Elgm.Runtime.linux-x64 | sed "s/\*/$(basename feed/Elgm.Cli.*.nupkg .nupkg | cut -d. -f3-)/g")</ItemGroup>&|" user/user.csproj
cat >user/Program.cs <<'PROGRAM'
using Elgm;
Posterior posterior = Model.FromFormula("ticks ~ (1|brood)", Elgm.Readers.Tables.Read("grouseticks.csv"), Family.Poisson()).Fit();
Console.WriteLine($"{posterior["sd(brood)"]} on {posterior.Record.Factorisation}, with a report of {Elgm.Reports.Report.ToHtml(posterior).Length} letters");
Console.WriteLine(File.ReadLines("/proc/self/maps").First(line => line.Contains("libcholmod")));
PROGRAM
dotnet run --project user --disable-build-servers | tee printed
grep -q 'on CHOLMOD' printed
grep -q "$scratch/user/.*libcholmod" printed

dotnet tool install Elgm.Cli --tool-path tool --source feed
tool/elgm fit grouseticks.csv 'ticks ~ (1|brood)' --family poisson | grep 'factorisation CHOLMOD'
