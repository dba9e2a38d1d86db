"""Writes densities.csv: log copula densities from mpmath, by differentiating each generator numerically."""
from mpmath import mp, mpf, diff, exp, log

mp.dps = 1200
FAMILIES = {  # psi and its inverse
    "clayton": (lambda t, a: (1 + a * t) ** (-1 / a), lambda u, a: (u**-a - 1) / a),
    "gumbel": (lambda t, a: exp(-(t ** (1 / a))), lambda u, a: (-log(u)) ** a),
    "frank": (lambda t, a: -log(1 + (exp(-a) - 1) * exp(-t)) / a, lambda u, a: -log((exp(-a * u) - 1) / (exp(-a) - 1))),
    "joe": (lambda t, a: 1 - (1 - exp(-t)) ** (1 / a), lambda u, a: -log(1 - (1 - u) ** a)),
}
THETAS = {"clayton": [-0.3, 1e-4, 2, 150], "gumbel": [1.0001, 2, 90], "frank": [-8, 1e-4, 5, 300], "joe": [1.0001, 2, 150]}
POINTS = [[0.3, 0.8], [0.99999, 0.99998], [1e-5, 2e-5, 1e-4], [0.04 * k for k in range(2, 22)]]

with open("densities.csv", "w") as out:
    for family, (psi, phi) in FAMILIES.items():
        for theta in THETAS[family]:
            for point in POINTS:
                if theta < 0 and len(point) > 2:
                    continue
                a, us = mpf(theta), [mpf(u) for u in point]
                t = sum(phi(u, a) for u in us)
                value = log(abs(diff(lambda s: psi(s * t, a), 1, len(us)))) - len(us) * log(t)
                value += sum(log(abs(diff(lambda v: phi(v, a), u))) for u in us)
                print(family, theta, mp.nstr(value, 15), *(f"{u:.6g}" for u in point), sep=",", file=out)
