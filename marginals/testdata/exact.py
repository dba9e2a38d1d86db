"""Writes exact.json: quantiles, moments and shortfalls of marginals, by mpmath.

Run: python3 exact.py > exact.json
Only distribution functions are written down here. Quantiles come from them by
bisection and all else by quadrature, so no formula is shared with the Go code.
"""
import bisect
import functools
import itertools
import json
import struct

import mpmath as mp
from mpmath import inf, mpf

mp.mp.dps = 40
SCORES = [-7, -5, -3.9, -2.3, -0.9, 0.1, 1.2, 2.6, 3.7, 4.4, 6, 7.5]
LEVELS = [0.3141, 0.98765, 0.999987]


class Law:
    """A distribution function, the points where it is not smooth, and whether it is flat between them."""

    def __init__(self, cdf, breaks=(), flat=False):
        self.cdf, self.breaks, self.flat = functools.cache(cdf), [mpf(b) for b in breaks], flat


def positive(cdf, start=0, end=inf):
    return Law(lambda x: mpf(0) if x <= start else mpf(1) if x >= end else cdf(x), [b for b in (start, end) if b != inf])


def atoms(values, masses):
    values, masses = zip(*sorted(zip(values, masses)))
    sums = [0, *itertools.accumulate(masses)]
    return Law(lambda x: mpf(sums[bisect.bisect_right(values, x)]) / sums[-1], values, True)


def counts(mean, sd=None, size=None):
    sd = sd or mp.sqrt(mean + mean**2 / size)
    ks = range(max(0, int(mean - 12 * sd)), int(mean + 12 * sd + 70 * sd * sd / mean))
    if abs(sd * sd - mean) < 1e-20:
        return atoms(ks, [mp.exp(k * mp.log(mean) - mean - mp.loggamma(k + 1)) for k in ks])
    r, q = mean**2 / (sd**2 - mean), 1 - mean / sd**2
    return atoms(ks, [mp.exp(mp.loggamma(r + k) - mp.loggamma(k + 1) + k * mp.log(q)) for k in ks])


def gamma_cdf(a, x):
    if x > a + 60 * mp.sqrt(a) + 200:
        return mpf(1)
    return mp.exp(a * mp.log(x) - x - mp.loggamma(a + 1)) * mp.hyp1f1(1, a + 1, x, maxterms=10**6)


def student(df, scale, location=0):
    def cdf(x):
        t = (x - location) / scale
        tail = mp.betainc(df / 2, 0.5, 0, df / (df + t * t), regularized=True) / 2
        return tail if t < 0 else 1 - tail

    return Law(cdf)


def line(xs, ys, x):
    i = min(max(bisect.bisect_right(xs, x), 1), len(xs) - 1)
    return ys[i - 1] + (ys[i] - ys[i - 1]) * (x - xs[i - 1]) / (xs[i] - xs[i - 1])


def curve(return_periods, losses):
    xs, logs = [0, *losses], [0, *map(mp.log, return_periods)]
    return Law(positive(lambda x: -mp.expm1(-line(xs, logs, x)), 0, xs[-1]).cdf, xs)


def default_time(hazard, until=None):
    if until is None:
        hazard, until = [hazard], [1]
    xs = [0, *until]
    sums = [0, *itertools.accumulate(h * (b - a) for h, a, b in zip(hazard, xs, until))]
    return Law(positive(lambda x: -mp.expm1(-line(xs, sums, x))).cdf, xs)


def mixture(laws, shares):
    cdf = lambda x: sum(p * law.cdf(x) for law, p in zip(laws, shares)) / sum(shares)
    return Law(cdf, [b for law in laws for b in law.breaks], all(law.flat for law in laws))


def lognormal(mu=None, sigma=None, mean=None, sd=None, cv=None, median=None):
    if median:
        mu = mp.log(median)
    if mean:
        sigma = mp.sqrt(mp.log(1 + (cv or sd / mean) ** 2))
        mu = mp.log(mean) - sigma**2 / 2
    return positive(lambda x: mp.ncdf((mp.log(x) - mu) / sigma))


def gamma(shape=None, scale=None, rate=None, mean=None, sd=None, cv=None):
    if mean:
        shape = (cv or sd / mean) ** -2
        scale = mean / shape
    return positive(lambda x: gamma_cdf(shape, x / (scale or 1 / rate)))


def default(exposure, lgd, pd=None, hazard=None, horizon=None):
    pd = pd or -mp.expm1(-hazard * horizon)
    return atoms([0, exposure * lgd], [1 - pd, pd])


def beta(alpha=None, beta=None, mean=None, sd=None, min=0, max=1):
    if mean:
        share, variance = (mean - min) / (max - min), (sd / (max - min)) ** 2
        alpha = share * (share * (1 - share) / variance - 1)
        beta = alpha * (1 - share) / share
    return positive(lambda x: mp.betainc(alpha, beta, 0, (x - min) / (max - min), regularized=True), min, max)


def pert(min, mode, max, shape=4):
    return beta(1 + shape * (mode - min) / (max - min), 1 + shape * (max - mode) / (max - min), min=min, max=max)


def triangular(min, mode, max):
    cdf = lambda x: (x - min) ** 2 / (max - min) / (mode - min) if x <= mode else 1 - (max - x) ** 2 / (max - min) / (max - mode)
    return Law(positive(cdf, min, max).cdf, [min, mode, max])


def burr(shape, scale, alpha=1):
    return positive(lambda x: -mp.expm1(-alpha * mp.log1p((x / scale) ** shape)))


def binomial(n, p):
    ks = range(int(n) + 1)
    return atoms(ks, [mp.binomial(n, k) * p**k * (1 - p) ** (n - k) for k in ks])


FAMILIES = dict(
    beta=beta, pert=pert, triangular=triangular, burr=burr, loglogistic=burr, binomial=binomial,
    lognormal=lognormal, gamma=gamma, student_t=student, curve=curve, default=default, default_time=default_time,
    pareto=lambda alpha, min: positive(lambda x: 1 - (min / x) ** alpha, min),
    lomax=lambda alpha, scale: positive(lambda x: 1 - (scale / (scale + x)) ** alpha),
    gpd=lambda xi, scale: positive(lambda x: 1 - abs(1 + xi * x / scale) ** (-1 / xi), 0, -scale / xi if xi < 0 else inf),
    normal=lambda mean, sd: Law(lambda x: mp.ncdf(max(-99, min((x - mean) / sd, 99)))),
    cauchy=lambda scale, location=0: Law(lambda x: 0.5 + mp.atan((x - location) / scale) / mp.pi),
    uniform=lambda min, max: positive(lambda x: (x - min) / (max - min), min, max),
    exponential=lambda mean=None, rate=None: positive(lambda x: -mp.expm1(-min(x / (mean or 1 / rate), 999))),
    weibull=lambda shape, scale: positive(lambda x: -mp.expm1(-min((x / scale) ** shape, 999))),
    constant=lambda value: atoms([value], [1]),
    discrete=lambda values, probabilities=None: atoms(values, probabilities or [1] * len(values)),
    empirical=lambda values: atoms(values, [1] * len(values)),
    poisson=lambda mean: counts(mean, mp.sqrt(mean)),
    negative_binomial=counts,
    mixture=lambda components, probabilities: mixture([build(**c) for c in components], probabilities),
)


def build(family, truncate=None, shift=0, zero_probability=0, franchise=None, deductible=None, limit=inf, **given):
    exact = lambda v: [exact(x) for x in v] if isinstance(v, list) else v if isinstance(v, dict) else mpf(v)
    law = FAMILIES[family](**{name: exact(v) for name, v in given.items()})
    if truncate:
        lo, hi, full = mpf(truncate[0]), mpf(truncate[1]), law
        under = full.cdf(lo - abs(lo) * 1e-30 - 1e-300) if lo > -inf else 0
        kept = (full.cdf(hi) if hi < inf else 1) - under
        ends = [b for b in (lo, hi) if abs(b) < inf]
        law = Law(lambda x: mpf(0) if x < lo else mpf(1) if x >= hi else (full.cdf(x) - under) / kept, full.breaks + ends, full.flat)
    law = moved(law, shift)
    if zero_probability:
        law = mixture([law, atoms([0], [1])], [1 - mpf(zero_probability), zero_probability])
    if franchise is not None:
        whole = law
        law = Law(lambda x: mpf(0) if x < 0 else whole.cdf(max(x, mpf(franchise))), whole.breaks + [0, franchise], whole.flat)
    floor = -inf
    if deductible is not None:
        law, floor = moved(law, -deductible), 0
    ends = [b for b in (floor, limit) if abs(b) < inf]
    return Law(lambda x: mpf(0) if x < floor else mpf(1) if x >= limit else law.cdf(x), law.breaks + ends, law.flat)


def moved(law, by):
    return Law(lambda x: law.cdf(x - by), [b + by for b in law.breaks], law.flat)


def quantile(law, p):
    """The least float at which the distribution function reaches p."""
    value = lambda n: struct.unpack("d", struct.pack("q", abs(n)))[0] * (1 if n >= 0 else -1)
    lo, hi = -0x7E00 << 48, 0x7E00 << 48
    while hi - lo > 1:
        middle = (lo + hi) // 2
        lo, hi = (lo, middle) if law.cdf(mpf(value(middle))) >= p else (middle, hi)
    return mpf(value(hi))


def figures(moments, spec):
    """moments is how many of them are finite."""
    law = build(**spec)
    at = [quantile(law, mp.ncdf(z)) for z in SCORES]
    upper, lower = [quantile(law, mpf(p)) for p in LEVELS], [quantile(law, 1 - mpf(p)) for p in LEVELS]
    ends = [quantile(law, p) for tail in (mpf(10) ** -k for k in (17, 22, 27, 33)) for p in (tail, 1 - tail)]
    points = sorted(set(at + upper + lower + ends + law.breaks))

    @functools.cache
    def integral(a, b, above, centre=None):
        f = lambda x: (1 - law.cdf(x) if above else law.cdf(x)) * (1 if centre is None else 2 * abs(x - centre))
        if law.flat:
            return f((a + b) / 2) * (b - a)
        g, panels = lambda u: f(a + (b - a) * u) * (b - a), 1
        if a * b > 0 and not 0.1 < a / b < 10:
            g = lambda u: f(a * (b / a) ** u) * a * (b / a) ** u * mp.log(b / a)
            panels += int(abs(mp.log(b / a)) / 15)
        size = max(g(0), g(0.5), g(1)) or 1  # quad's tolerance is absolute
        return size * mp.quad(lambda u: g(u) / size, mp.linspace(0, 1, panels + 1), maxdegree=4)

    def beyond(x, above, centre=None):
        return sum(integral(a, b, above, centre) for a, b in itertools.pairwise(points) if (a >= x if above else b <= x))

    row = dict(Spec=go_spec(**spec), At=at, VaR=upper, GainVaR=[-x for x in lower])
    if moments > 0:
        c = at[5]
        row["Mean"] = c + beyond(c, True) - beyond(c, False)
        row["ES"] = [x + beyond(x, True) / (1 - mpf(p)) for x, p in zip(upper, LEVELS)]
        row["GainES"] = [-x + beyond(x, False) / (1 - mpf(p)) for x, p in zip(lower, LEVELS)]
    if moments > 1:
        row["SD"] = mp.sqrt(beyond(c, True, c) + beyond(c, False, c) - (row["Mean"] - c) ** 2)
    return row


def go_spec(family, truncate=(-inf, inf), components=None, **given):
    given |= {"truncate." + end: x for end, x in zip(("min", "max"), truncate) if abs(x) < inf}
    spec = dict(
        Family=family,
        Numbers={name: v for name, v in given.items() if not isinstance(v, list)},
        Lists={name: v for name, v in given.items() if isinstance(v, list)},
        Components=[go_spec(**c) for c in components or []],
    )
    return {key: v for key, v in spec.items() if v}


def m(family, **given):
    return dict(family=family, **given)


SPLICED = [m("lognormal", mu=1, sigma=1, truncate=(1, 10)), m("gpd", xi=0.25, scale=7, shift=10)]
CAPPED = [m("exponential", mean=5, deductible=1, limit=8), m("poisson", mean=3), m("uniform", min=2, max=20, zero_probability=0.3)]
NO_MEAN = [m("pareto", alpha=0.7, min=3), m("lomax", alpha=0.2, scale=1), m("cauchy", scale=2, location=1), m("student_t", df=0.5, scale=1), m("loglogistic", shape=0.8, scale=5)]
NO_VARIANCE = [m("pareto", alpha=1.6, min=3), m("gpd", xi=0.5, scale=7), m("student_t", df=1.7, scale=3, shift=2), m("burr", alpha=0.4, shape=4, scale=10)]
FINITE = [
    m("lognormal", mu=2, sigma=0.4), m("lognormal", mu=-3, sigma=3), m("lognormal", mean=120, cv=1e-4), m("lognormal", mean=5, sd=20),
    m("gamma", shape=0.01, scale=1), m("gamma", shape=0.1, scale=30), m("gamma", shape=20000, rate=1), m("gamma", mean=50, sd=20), m("gamma", mean=1e9, cv=1.5),
    m("pareto", alpha=3.5, min=8), m("pareto", alpha=500, min=8), m("lomax", alpha=4, scale=10), m("gpd", xi=-0.3, scale=2), m("gpd", xi=-2.5, scale=2), m("gpd", xi=1e-9, scale=2),
    m("normal", mean=-4, sd=3), m("normal", mean=1e6, sd=1), m("student_t", df=4, scale=2, location=-1), m("student_t", df=150, scale=1),
    m("uniform", min=-0.1, max=0.3), m("exponential", mean=10), m("exponential", rate=4), m("weibull", shape=0.2, scale=2), m("weibull", shape=40, scale=2),
    m("beta", alpha=0.5, beta=3), m("beta", alpha=0.05, beta=0.08), m("beta", alpha=60, beta=300),
    m("constant", value=7), m("discrete", values=[5, -1, 0.25], probabilities=[0.001, 0.7, 0.299]), m("empirical", values=[0, 1, 1, 1, 2, 3, 4, 8, 12, 25]),
    m("poisson", mean=0.001), m("poisson", mean=3), m("poisson", mean=20000), m("negative_binomial", mean=4, sd=3), m("negative_binomial", mean=2, sd=9),
    m("curve", return_periods=[10, 100, 250], losses=[40, 200, 500]),
    m("default", exposure=1000, lgd=0.5, pd=0.02), m("default", exposure=8, lgd=0.25, hazard=0.01, horizon=5),
    m("default_time", hazard=0.01), m("default_time", until=[1, 3, 5, 10], hazard=[0.01, 0, 0.2, 0.05]),
    m("mixture", components=SPLICED, probabilities=[0.9, 0.1]),
    m("mixture", components=[m("normal", mean=0, sd=1), m("normal", mean=9, sd=0.5)], probabilities=[0.95, 0.05]),
    m("mixture", components=[m("gamma", shape=0.1, scale=1), m("lognormal", mu=4, sigma=2)], probabilities=[0.5, 0.5]),
    m("mixture", components=CAPPED, probabilities=[0.5, 0.3, 0.2]),
    m("mixture", components=CAPPED, probabilities=[0.5, 0.3, 0.2], truncate=(2, 8), shift=-3),
    m("lognormal", mu=-1.28, sigma=1.4, zero_probability=0.7), m("gamma", shape=0.3, scale=5, zero_probability=0.999),
    m("normal", mean=1, sd=2, zero_probability=0.4), m("normal", mean=0, sd=1, truncate=(6, 6.5)), m("normal", mean=0, sd=1, truncate=(0, inf)),
    m("pareto", alpha=0.9, min=1, deductible=1, limit=99), m("pareto", alpha=1, min=1, truncate=(2, 1e6)), m("lomax", alpha=2, scale=10, deductible=1000, limit=0.5),
    m("cauchy", scale=1, truncate=(-50, 1000)), m("student_t", df=1.5, scale=1, deductible=0, limit=20), m("exponential", mean=10, limit=50),
    m("weibull", shape=0.7, scale=10, truncate=(1, 200), shift=5, zero_probability=0.2, deductible=8, limit=100),
    m("poisson", mean=2, truncate=(0.5, inf)), m("negative_binomial", mean=300, sd=60, zero_probability=0.1, deductible=200, limit=250),
    m("discrete", values=[1, 2, 3, 4, 9], truncate=(2, 4)), m("curve", return_periods=[2, 20, 1000], losses=[5, 90, 700], truncate=(50, 700), deductible=60),
    m("default", exposure=100, lgd=0.5, pd=0.3, shift=5, zero_probability=0.5),
    m("pert", min=50, mode=60, max=65), m("pert", min=0, mode=0, max=1e6, shape=2.5), m("beta", mean=55, sd=4, min=50, max=65), m("beta", alpha=2, beta=0.7, max=3),
    m("triangular", min=50, mode=60, max=65), m("triangular", min=0, mode=0, max=2), m("triangular", min=-1, mode=3, max=3), m("triangular", min=0, mode=1, max=100, truncate=(0.5, 30)),
    m("binomial", n=1, p=0.3), m("binomial", n=12, p=0.9), m("binomial", n=2135, p=0.083), m("binomial", n=400, p=0.995, truncate=(390, inf)),
    m("negative_binomial", mean=3, size=0.5), m("lognormal", median=1000, sigma=1.5),
    m("loglogistic", shape=4.5, scale=10), m("burr", alpha=30, shape=0.6, scale=100), m("burr", alpha=0.5, shape=1.5, scale=2, truncate=(3, inf), limit=500),
    m("exponential", mean=10, franchise=5), m("normal", mean=1, sd=3, franchise=2, deductible=1, limit=6), m("poisson", mean=3, franchise=2),
]

rows = [figures(n, spec) for n, specs in enumerate([NO_MEAN, NO_VARIANCE, FINITE]) for spec in specs]
print('{"Scores": %s, "Levels": %s, "Cases": [' % (SCORES, LEVELS))
print(",\n".join(json.dumps(row, default=float) for row in rows))
print("]}")
