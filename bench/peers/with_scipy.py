"""The textbook way in SciPy: normals, Cholesky, cdf, ppf."""

import numpy as np
import scipy
from scipy import special

from model import quantile

VERSION = f"SciPy {scipy.__version__}"


def sampler(model):
    """Returns a function of (rng, n) that gives n draws of the total."""
    count = len(model.risks)

    def gaussian(rng, n):
        return special.ndtr(model.cholesky @ rng.standard_normal((count, n)))

    def t(rng, n):
        normals = model.cholesky @ rng.standard_normal((count, n))
        return special.stdtr(model.df, normals * np.sqrt(model.df / rng.chisquare(model.df, n)))

    def gumbel(rng, n):
        return np.exp(-((rng.standard_exponential((count, n)) / model.gumbel_frailty(rng, n)) ** (1 / model.theta)))

    def factor(rng, n):
        economy = rng.standard_normal(n)
        for loading, noise in zip(model.loading, model.noise):
            yield special.ndtr(loading * economy + noise * rng.standard_normal(n))

    def credit(rng, n):
        classes = zip(model.amounts, model.class_cutoffs(rng, n).T)
        return sum(amounts @ (rng.standard_normal((len(amounts), n)) < cutoffs) for amounts, cutoffs in classes)

    if model.kind == "credit":
        return credit
    uniforms = {"gaussian": gaussian, "t": t, "gumbel": gumbel, "factor": factor}[model.kind]
    return lambda rng, n: sum(quantile(risk, u) for risk, u in zip(model.risks, uniforms(rng, n)))
