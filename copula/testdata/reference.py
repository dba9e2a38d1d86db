"""Writes reference.csv from the textbook formulas, in high precision:

    python3 reference.py > reference.csv

The library's own forms are rearranged against rounding, so none is used here.
"""
from mpmath import betainc, exp, findroot, gamma, inf, log, mp, mpf, ncdf, nsum, quad, sqrt

mp.dps = 20


def row(measure, family, a, b, x, y, value):
    print(measure, family, a, b, x, y, mp.nstr(value, 15), sep=",")


CDF = {
    "clayton": lambda t, u, v: max(u**-t + v**-t - 1, 0) ** (-1 / t),
    "gumbel": lambda t, u, v: exp(-(((-log(u)) ** t + (-log(v)) ** t) ** (1 / t))),
    "frank": lambda t, u, v: -log(1 + (exp(-t * u) - 1) * (exp(-t * v) - 1) / (exp(-t) - 1)) / t,
    "joe": lambda t, u, v: 1 - ((1 - u) ** t + (1 - v) ** t - ((1 - u) * (1 - v)) ** t) ** (1 / t),
}


def debye(k, t):
    return k / t**k * quad(lambda x: x**k / (exp(x) - 1), [0, t / 20, t])


def spearman(family, t):
    # Below the diagonal, in v = u s.
    with mp.workdps(13):
        return 24 * quad(lambda u, s: u * CDF[family](t, u, u * s), [0, 1], [0, 1]) - 3


def noncentral_below(t, df, skew):
    """Lenth's (1989) series, at a precision that outlasts its cancellation."""
    if t < 0:
        return 1 - noncentral_below(-t, df, -skew)
    half, total = skew**2 / 2, ncdf(-skew)
    for k in range(400):
        weight = exp(-half) * (skew / sqrt(2)) ** k / gamma(mpf(k) / 2 + 1)
        total += weight / 2 * (1 - betainc(df / 2, mpf(k + 1) / 2, 0, df / (df + t * t), regularized=True))
    return total


print("measure,family,a,b,x,y,value")
for family, thetas in {"clayton": ["-0.5", "1e-6", "2", "200"], "gumbel": ["1.000001", "2", "100"],
                       "frank": ["-400", "-3", "1e-6", "38.28", "400"], "joe": ["1.000001", "2", "200"]}.items():
    for theta in thetas:
        for u, v in [("0.3", "0.6"), ("0.95", "0.951"), ("0.001", "0.002")]:
            with mp.workdps(500):
                row("cdf", family, theta, 0, u, v, CDF[family](mpf(theta), mpf(u), mpf(v)))
for theta in ["-3", "0.001", "38.28", "400"]:
    with mp.workdps(40):
        t = mpf(theta)
        row("tau", "frank", theta, 0, 0, 0, 1 - 4 / t * (1 - debye(1, t)))
        row("spearman", "frank", theta, 0, 0, 0, 1 - 12 / t * (debye(1, t) - debye(2, t)))
for theta in ["1.01", "2", "8", "200"]:
    t = mpf(theta)
    row("tau", "joe", theta, 0, 0, 0, 1 - 4 * nsum(lambda k: 1 / (k * (t * k + 2) * (t * (k - 1) + 2)), [1, inf]))
for family, theta in [("clayton", "0.5"), ("clayton", "4"), ("gumbel", "1.5"), ("gumbel", "4"), ("joe", "1.5"), ("joe", "4")]:
    row("spearman", family, theta, 0, 0, 0, spearman(family, mpf(theta)))
for df, skew in [("0.3", "1"), ("2", "-2"), ("5", "6"), ("60", "-0.5")]:
    for t in ["-200", "-3", "0.2", "7", "1000"]:
        with mp.workdps(250):
            p = noncentral_below(mpf(t), mpf(df), mpf(skew))
            tail, side = (p, 1) if p < 0.5 else (1 - p, -1)
            row("score", "t", df, skew, t, 0, side * findroot(lambda z: log(ncdf(z) / tail), -sqrt(-2 * log(tail))))
