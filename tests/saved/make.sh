#!/usr/bin/env bash
# make.sh FOLDER: saves a small fit that has every part of the format, with what it predicts. Run it once for each new version.
set -euo pipefail
elgm=$(cd "$(dirname "$0")/../.." && pwd)/elgm
mkdir -p "$1"
folder=$(cd "$1" && pwd)
scratch=$(mktemp -d)
trap 'rm -r "$scratch"' EXIT
cd "$scratch"

printf '%s\n' count,x,u,v,region,i,day 3,0.1,0,0,a,1,2024-01-01 9,1.2,1,0,b,2,2024-02-01 4,-0.3,0,1,c,1,2024-03-01 12,2,1,1,a,2,2024-05-01 \
    2,-1,0.5,0.4,b,1,2024-01-01 7,NA,0.2,0.7,c,2,2024-02-01 >rows.csv
printf '%s\n' cases,region 5,a 8,b 2,c >areas.csv
printf '%s\n' region,people a,2 a,1 b,3 c,1 c,2 >cells.csv
printf '%s\n' from,to a,b b,c >graph.csv
printf '%s\n' '%%MatrixMarket matrix coordinate real symmetric' '2 2 3' '1 1 2' '2 1 -1' '2 2 2' >matrix.mtx
terms='scale(x) + besag(region, graph = "graph.csv") + generic(i, precision = "matrix.mtx") + rw1(day) + spde(u, v, max_edge = 1)'
"$elgm" fit rows.csv "count ~ $terms" --family negbinomial \
    --and areas.csv 'cases ~ shared(besag(region, graph = "graph.csv"))' --family poisson --cells cells.csv --by region --weight people \
    --prior 'sd ~ fixed(0.3)' --prior 'range ~ fixed(1)' --prior 'count:scale(x) ~ normal(0, 1)' --strategy refined -k 3 --out fit >/dev/null
cp fit/{fit.elgm,summary.json} "$folder"
printf '%s\n' x,u,v,region,i,day 0.5,0.3,0.3,b,1,2024-04-01 -2,0.9,0.1,c,2,2024-08-01 >"$folder/new.csv"
"$elgm" predict fit "$folder/new.csv" --predictor count >"$folder/predicted.csv"
