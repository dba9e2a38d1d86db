"""Writes fits.json: SciPy's maximum-likelihood fits to two small made-up samples."""
import json

import numpy as np
from scipy import optimize, stats

random = np.random.default_rng(7)
losses = np.round(stats.lomax(2.5, scale=30).rvs(80, random), 3)
returns = np.round(stats.t(3, 0.4, 2).rvs(80, random), 3)


def tight(f, start, args=(), disp=0):
    return optimize.fmin(f, start, args, xtol=1e-11, ftol=1e-13, maxiter=20000, maxfun=20000, disp=disp)


def fit(law, sample, named, *start, **fixed):
    p = law.fit(sample, *start, optimizer=tight, **fixed)
    return {"values": sample.tolist(), "parameters": named(*p), "loglikelihood": law.logpdf(sample, *p).sum(),
            "distance": stats.kstest(sample, law(*p).cdf).statistic}


fits = {
    "lognormal": fit(stats.lognorm, losses, lambda s, _, m: [np.log(m), s], floc=0),
    "gamma": fit(stats.gamma, losses, lambda k, _, s: [k, s], floc=0),
    "pareto": fit(stats.pareto, losses, lambda a, _, m: [a, m], floc=0, fscale=losses.min()),
    "lomax": fit(stats.lomax, losses, lambda a, _, s: [a, s], 2, scale=30, floc=0),
    "gpd": fit(stats.genpareto, losses, lambda x, _, s: [x, s], 0.3, scale=10, floc=0),
    "weibull": fit(stats.weibull_min, losses, lambda k, _, s: [k, s], 1, scale=10, floc=0),
    "normal": fit(stats.norm, returns, lambda m, s: [m, s]),
    "student_t": fit(stats.t, returns, lambda df, m, s: [df, s, m], 4),
}
with open("fits.json", "w") as out:
    out.write("{\n" + ",\n".join(f"{json.dumps(k)}: {json.dumps(v)}" for k, v in fits.items()) + "\n}\n")
