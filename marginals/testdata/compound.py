"""Writes compound.json: quantiles and shortfalls of compounds.

Run: python3 compound.py > compound.json
No grid is used: the Laplace transform of the sum's survival function is inverted
by Euler summation (Abate and Whitt), which is good to about seven digits here.
"""
import json

import numpy as np
from scipy import optimize, special

LEVELS = [0.001, 0.1, 0.5, 0.9, 0.995, 0.999, 0.9999]
T = np.exp(np.arange(-45, 4, 0.125))


def by_survival(survival):
    """1 - E[exp(-sX)], as the integral of P(X > t/s) exp(-t) over t."""
    return lambda s: survival(T / s[:, None]) @ (T * np.exp(-T)) * 0.125


def log1p(z):
    return special.log1p(z)  # NumPy's loses digits on complex numbers


def severity(family, **p):
    """Returns the spec, 1 - the Laplace transform, and the mean."""
    spec = dict(Family=family, Numbers=p)
    if family == "gamma":
        return spec, lambda s: -special.expm1(-p["shape"] * log1p(p["scale"] * s)), p["shape"] * p["scale"]
    if family == "lomax":
        return spec, by_survival(lambda x: (1 + x / p["scale"]) ** -p["alpha"]), p["scale"] / (p["alpha"] - 1) if p["alpha"] > 1 else None
    tail = lambda x: special.erfc((np.log(x) - p["mu"]) / p["sigma"] / np.sqrt(2)) / 2
    return spec, by_survival(tail), np.exp(p["mu"] + p["sigma"] ** 2 / 2)


def invert(transform, x, terms):
    k = np.arange(terms + 21)
    values = transform((20 + 2j * np.pi * k) / (2 * x)).real * (-1.0) ** k
    sums = np.cumsum(values) - values[0] / 2
    return np.exp(10) / x * sums[terms:] @ special.comb(20, np.arange(21)) / 2**20


def case(mean, sd, claim):
    spec, short, size = claim
    frequency = dict(Family="poisson", Numbers=dict(mean=mean))
    generator = lambda d: -special.expm1(-mean * d)
    if sd:
        spread = sd * sd / mean - 1
        frequency = dict(Family="negative_binomial", Numbers=dict(mean=mean, sd=sd))
        generator = lambda d: -special.expm1(-mean / spread * log1p(spread * d))
    transform, terms = lambda s: generator(short(s)) / s, int(80 + 4 * np.sqrt(mean))
    row = dict(Spec=dict(Family="compound", Frequency=frequency, Severity=spec), VaR=[], ES=[])
    for level in LEVELS:
        x = 0
        if generator(1 + 0j).real > 1 - level:
            x = np.exp(optimize.brentq(lambda u: invert(transform, np.exp(u), terms) - (1 - level), -60, 70, xtol=1e-9))
        row["VaR"].append(float("%.7g" % x))
        if size:
            excess = invert(lambda s: (mean * size - transform(s)) / s, x, terms) if x else mean * size
            row["ES"].append(float("%.7g" % (x + excess / (1 - level))))
    return row


CLAIMS = [severity("gamma", shape=2, scale=50), severity("lognormal", mu=0, sigma=2), severity("lomax", alpha=1.1, scale=1e6), severity("lomax", alpha=0.6, scale=1)]
rows = [case(mean, None, claim) for mean in (0.01, 3, 100, 10000) for claim in CLAIMS]
rows += [case(0.5, 2, severity("gamma", shape=0.2, scale=1)), case(40, 25, severity("lognormal", mu=10, sigma=2.8)), case(10000, 500, severity("lomax", alpha=2.5, scale=3))]
print('{"Levels": %s, "Cases": [' % LEVELS)
print(",\n".join(json.dumps(row) for row in rows))
print("]}")
