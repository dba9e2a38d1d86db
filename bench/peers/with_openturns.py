"""OpenTURNS: a copula and marginals composed into one distribution."""

import numpy as np
import openturns as ot

VERSION = f"OpenTURNS {ot.__version__}"

# Each process has a core to itself.
ot.TBB.Disable()


def marginal(risk):
    match risk["family"]:
        case "lognormal":
            return ot.LogNormal(risk["mu"], risk["sigma"])
        case "gamma":
            return ot.Gamma(risk["shape"], 1 / risk["scale"])
        case "pareto":
            return ot.Pareto(risk["min"], risk["alpha"], 0)
    raise ValueError(f"no marginal for the family {risk['family']}")


def sampler(model):
    """OpenTURNS has Gumbel's copula in two dimensions only, and nothing for a loan book."""
    count = len(model.risks)
    match model.kind:
        case "gaussian":
            copula = ot.NormalCopula(ot.CorrelationMatrix(model.rho))
        case "t":
            copula = ot.Student(model.df, [0] * count, [1] * count, ot.CorrelationMatrix(model.rho)).getCopula()
        case "factor":
            rho = np.outer(model.loading, model.loading)
            np.fill_diagonal(rho, 1)
            copula = ot.NormalCopula(ot.CorrelationMatrix(rho))
        case _:
            raise ValueError(f"no copula for a job of the kind {model.kind}")
    joint = ot.ComposedDistribution([marginal(risk) for risk in model.risks], copula)

    def totals(rng, n):
        ot.RandomGenerator.SetSeed(int(rng.integers(2**31)))
        return np.asarray(joint.getSample(n)).sum(axis=1)

    return totals
