#!/usr/bin/env python3
"""Print the coefficients in src/Elgm.Managed/Calculus/NormalHazard.cs, lowest order first. Needs mpmath."""

from mpmath import chebyfit, mp, mpf, ncdf, npdf

mp.dps = 120
PIVOT = 4


def remainder(x: mpf) -> mpf:
    """The e for which the normal hazard at x is x + 1 / (x + e)."""
    if x < 200:
        return 1 / (npdf(x) / ncdf(-x) - x) - x
    fraction = mpf(0)
    for n in range(200, 1, -1):
        fraction = n / (x + fraction)
    return fraction


def scaled(q: mpf) -> mpf:
    if q >= 1:
        return mpf(2)
    x = PIVOT * (1 + q) / (1 - q)
    return (x + PIVOT) * remainder(x)


coefficients, error = chebyfit(scaled, [-1, 1], 28, error=True)
for start in range(0, 28, 4):
    print(", ".join(repr(float(c)) for c in coefficients[::-1][start : start + 4]))
print(f"largest error {float(error):.1e}")
