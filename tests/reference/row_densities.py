#!/usr/bin/env python3
"""Write row_densities.csv: each family's log density and three derivatives in eta, at 400 digits. Needs mpmath."""

from collections.abc import Callable
from pathlib import Path

from mpmath import diff, exp, log, mp, mpf, ncdf, nstr

mp.dps = 400
Density = Callable[[mpf, int, int], mpf]


def negbinomial(shape: mpf) -> Density:
    return lambda eta, total, count: total * eta - (total + count * shape) * log(1 + exp(eta) / shape)


BINARY = [(1, 0), (0, 1), (3, 5)]
COUNTS = [(0, 1), (7, 2)]
NEAR = [-5, -1.5, -1.3, -0.3, 0.1, 0.7, 2, 5]
FAMILIES: dict[str, tuple[Density, list[tuple[int, int]], list[float]]] = {
    "logit": (lambda eta, s, f: -s * log(1 + exp(-eta)) - f * log(1 + exp(eta)), BINARY, [-600, -40, *NEAR, 40, 600]),
    "probit": (lambda eta, s, f: s * log(ncdf(eta)) + f * log(ncdf(-eta)), BINARY, [-300, -30, -9, *NEAR, 9, 30, 300]),
    "cloglog": (lambda eta, s, f: s * log(1 - exp(-exp(eta))) - f * exp(eta), BINARY, [-300, -40, -12, *NEAR, 6, 12]),
    "poisson": (lambda eta, total, count: total * eta - count * exp(eta), COUNTS, [-600, -40, *NEAR, 40, 600]),
    "negbinomial 0.3": (negbinomial(mpf("0.3")), COUNTS, [-600, -40, *NEAR, 40, 600]),
    "negbinomial 1e12": (negbinomial(mpf("1e12")), COUNTS, [-40, *NEAR, 40]),
}

lines = ["family,eta,first,second,value,score,curvature,skew"]
for name, (density, statistics, etas) in FAMILIES.items():
    for first, second in statistics:
        for eta in etas:
            orders = [diff(lambda x: density(x, first, second), mpf(eta), n) * (1 if n < 2 else -1) for n in range(4)]
            cells = [nstr(value, 17) if abs(value) > mpf("1e-300") else "0" for value in orders]
            lines.append(",".join([name, str(eta), str(first), str(second), *cells]))
Path(__file__).with_suffix(".csv").write_text("\n".join(lines) + "\n")
