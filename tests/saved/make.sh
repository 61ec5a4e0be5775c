#!/usr/bin/env bash
# make.sh FOLDER [ELGM]: saves small fits that between them have every part of the format and every kind of default,
# with what they predict. Run it once for each new version, as in: tests/saved/make.sh tests/saved/version-2
set -euo pipefail
elgm=${2:-$(cd "$(dirname "$0")/../.." && pwd)/elgm}
mkdir -p "$1"
folder=$(cd "$1" && pwd)
scratch=$(mktemp -d)
trap 'rm -r "$scratch"' EXIT
cd "$scratch"

# keep FOLDER [OPTIONS OF PREDICT]
keep() {
    mkdir -p "$1"
    cp fit/{fit.elgm,summary.json} new.csv "$1"
    "$elgm" predict fit new.csv "${@:2}" >"$1/predicted.csv"
}

# sample NAME FORMULA [OPTIONS OF FIT]
sample() {
    "$elgm" fit rows.csv "${@:2}" -k 3 --out fit >/dev/null
    keep "$folder/$1"
}

printf '%s\n' count,x,u,v,region,i,day 3,0.1,0,0,a,1,2024-01-01 9,1.2,1,0,b,2,2024-02-01 4,-0.3,0,1,c,1,2024-03-01 \
    12,2,1,1,a,2,2024-05-01 2,-1,0.5,0.4,b,1,2024-01-01 7,NA,0.2,0.7,c,2,2024-02-01 >rows.csv
printf '%s\n' cases,region 5,a 8,b 2,c >areas.csv
printf '%s\n' region,people a,2 a,1 b,3 c,1 c,2 >cells.csv
printf '%s\n' from,to a,b b,c >graph.csv
printf '%s\n' '%%MatrixMarket matrix coordinate real symmetric' '2 2 3' '1 1 2' '2 1 -1' '2 2 2' >matrix.mtx
printf '%s\n' x,u,v,region,i,day 0.5,0.3,0.3,b,1,2024-04-01 -2,0.9,0.1,c,2,2024-08-01 >new.csv
besag='besag(region, graph = "graph.csv")'
terms="scale(x) + $besag + generic(i, precision = \"matrix.mtx\") + rw1(day) + spde(u, v, max_edge = 1)"
"$elgm" fit rows.csv "count ~ $terms" --family negbinomial \
    --and areas.csv "cases ~ shared($besag)" --family poisson --cells cells.csv --by region --weight people \
    --prior 'sd ~ fixed(0.3)' --prior 'range ~ fixed(1)' --prior 'count:scale(x) ~ normal(0, 1)' \
    --strategy refined -k 3 --out fit >/dev/null
keep "$folder" --predictor count

# So few rows that the priors matter. The times have gaps, the plots look like numbers, and some weights are zero.
header=y,count,time,event,grade,x,year,t,week,plot,dose,region,u,v,w
awk -v header=$header 'BEGIN {
    print header
    split("1.10 1.2 2.50 10 03 4", plots); split("low High mid", doses); split("a b c", regions)
    for (i = 0; i < 36; i++) {
        x = exp(1.5 * sin(3 * i)); g = i % 6; noise = sin(17 * i * i + 1); t = 2 * (i % 9) + 4 * (i % 9 > 4)
        y = 0.3 * x + cos(2 * g) + 0.2 * sin(g) * (int(i / 6) - 2) + sin(t / 5) + 0.6 * noise
        printf "%.2f,%d,%.1f,%d,%d,%.2f,%d,%d,2024-01-%02d,%s,%s,%s,%.2f,%.2f,%d\n", y, exp(0.7 * y), 30 * exp(-y / 2 + noise),
            i % 3 != 1, (y > 0) + (y + noise > 1), x, 2015 + int(i / 6), t, 1 + 7 * (i % 5), plots[g + 1], doses[int(i / 4) % 3 + 1],
            regions[i % 3 + 1], sin(5 * i), cos(7 * i), i % 4
    }
}' >rows.csv
printf '%s\n' x,year,t,week,plot,dose,region,u,v 0.5,2016,3,2024-01-08,1.10,High,a,0.1,0.2 6,2022,23,2024-02-12,2.5,mid,c,-0.5,0.4 >new.csv
sample slopes 'y ~ x + dose + (x|plot)'
sample weights 'y ~ scale(x) + year + I(2 * year) + (1|plot) + weights(w)'
sample ar1 'y ~ ar1(t, replicate = region)'
sample ar1-dates 'count ~ ar1(week)' --family poisson
sample walks 'y ~ rw2(t) + rw1(week, cyclic = true)'
sample spline 'y ~ s(x) + weights(w)'
sample spde 'count ~ spde(u, v, max_edge = 1.5)' --family poisson
sample matern 'count ~ matern(u, v)' --family poisson
sample bym2 'count ~ x + bym2(region, graph = "graph.csv")' --family negbinomial
sample ordinal 'grade ~ year + (1|plot)' --family ordinal
sample weibull 'Surv(time, event) ~ x + (1|plot)' --family weibull
sample cox 'Surv(count, event) ~ year + (1|plot) + weights(1 + w)' --family cox
sample refined 'event ~ x + (1|plot:region)' --family bernoulli --strategy refined
