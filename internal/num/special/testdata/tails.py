"""Writes tails.csv: normal scores of gamma, beta and t values, by mpmath.

Run: python3 tails.py > tails.csv
SciPy only picks the values; their scores are worked out with 60 digits.
"""
import mpmath as mp
from scipy import stats

mp.mp.dps = 60


def score(below, above):
    tail = mp.log(min(below, above))
    z = mp.findroot(lambda z: mp.log(mp.ncdf(z)) - tail, -mp.sqrt(-2 * tail))
    return z if below < above else -z


def by_quadrature(log_density, x, width):
    """Both tails of a narrow bell, for which mpmath's series are too slow."""
    side = 1 if mp.diff(log_density, x) < 0 else -1
    points = [x + side * width * k for k in (0, 0.1, 0.5, 1, 2, 4, 8, 16)]
    top = log_density(x)
    tail = abs(mp.quad(lambda t: mp.exp(log_density(t) - top), points)) * mp.exp(top)
    return (1 - tail, tail) if side > 0 else (tail, 1 - tail)


def gamma(x, a, _):
    if a > 1e4:
        c = mp.loggamma(a)
        return by_quadrature(lambda t: (a - 1) * mp.log(t) - t - c, x, mp.sqrt(a))
    return mp.gammainc(a, 0, x, regularized=True), mp.gammainc(a, x, mp.inf, regularized=True)


def beta(x, a, b):
    if min(a, b) > 1e4:
        c = mp.log(mp.beta(a, b))
        width = mp.sqrt(a * b / (a + b) ** 3)
        return by_quadrature(lambda t: (a - 1) * mp.log(t) + (b - 1) * mp.log(1 - t) - c, x, width)
    with mp.workdps(400):
        below = mp.betainc(a, b, 0, x, regularized=True)
        return below, 1 - below


def student(t, df, _):
    outside = beta(t * t / (df + t * t), mp.mpf(0.5), df / 2)[1] if t * t < df else beta(df / (df + t * t), df / 2, mp.mpf(0.5))[0]
    return (outside / 2, 1 - outside / 2) if t < 0 else (1 - outside / 2, outside / 2)


cases = [(gamma, stats.gamma(a), a, 0) for a in (1e-6, 0.01, 0.5, 1, 2.5, 14, 100, 499, 500, 3e5, 1e10)]
cases += [(beta, stats.beta(a, b), a, b) for a, b in ((0.01, 0.02), (0.5, 3), (2, 2), (40, 0.7), (0.3, 1e6), (200, 900), (2e6, 5e7))]
cases += [(student, stats.t(df), df, 0) for df in (0.1, 1, 2.5, 4, 30, 1e4, 1e9)]
print("family,a,b,x,score")
for tails, guide, a, b in cases:
    for z in (-20, -8, -4, -1.5, -0.01, 0.6, 2.5, 4.5, 8, 20):
        x = float(guide.ppf(stats.norm.cdf(z)) if z < 0 else guide.isf(stats.norm.sf(z)))
        if 1e-300 < abs(x) < 1e150 and (tails is not beta or x < 1 - 1e-4):
            exact = score(*tails(mp.mpf(x), mp.mpf(a), mp.mpf(b)))
            print(tails.__name__, a, b, repr(x), mp.nstr(exact, 18), sep=",")
