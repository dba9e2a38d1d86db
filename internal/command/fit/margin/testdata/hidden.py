"""Writes hidden.json: truncated and censored samples with their maximum-likelihood fits, by SciPy.

Run: python3 hidden.py > hidden.json
The likelihood is written here from SciPy's densities, and maximised by Nelder and Mead's method.
"""
import json

import numpy as np
from scipy import optimize, stats

random = np.random.default_rng(7)
THRESHOLD = 5
FAMILIES = {
    "lognormal": ([2.5, 1.2], lambda mu, sigma: stats.lognorm(sigma, scale=np.exp(mu))),
    "gamma": ([2, 8], lambda shape, scale: stats.gamma(shape, scale=scale)),
    "pareto": ([1.5], lambda alpha: stats.pareto(alpha, scale=THRESHOLD)),
    "lomax": ([1.5, 15], lambda alpha, scale: stats.lomax(alpha, scale=scale)),
    "gpd": ([0.4, 6], lambda xi, scale: stats.genpareto(xi, THRESHOLD, scale)),
    "weibull": ([0.9, 20], lambda shape, scale: stats.weibull_min(shape, scale=scale)),
    "loglogistic": ([2, 12], lambda shape, scale: stats.fisk(shape, scale=scale)),
    "burr": ([0.7, 3, 14], lambda alpha, shape, scale: stats.burr12(shape, alpha, scale=scale)),
    "normal": ([12, 6], lambda mean, sd: stats.norm(mean, sd)),
    "student_t": ([2, 3, 14], lambda df, scale, location: stats.t(df, location, scale)),
}

rows = []
for name, (truth, law) in FAMILIES.items():
    values = law(*truth).isf(random.uniform(size=100) * law(*truth).sf(THRESHOLD)).round(3)
    limits = random.choice(np.quantile(values, [0.7, 0.95, 1]).round() + [0, 0, 1], size=len(values))
    exact, censored = values[values < limits], limits[values >= limits]

    def minus(logs):
        d = law(*np.exp(logs))
        return len(values) * d.logsf(THRESHOLD) - d.logpdf(exact).sum() - d.logsf(censored).sum()

    best = optimize.minimize(minus, np.log(truth), method="Nelder-Mead", options=dict(xatol=1e-9, fatol=1e-12, maxfev=5000))
    sample = dict(Exact=list(exact), Censored=list(censored), Threshold=THRESHOLD)
    rows.append(f'"{name}": ' + json.dumps(dict(Sample=sample, Truth=truth, Parameters=list(np.exp(best.x)), LogLikelihood=-best.fun)))
print("{\n" + ",\n".join(rows) + "\n}")
