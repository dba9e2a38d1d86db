"""Reads the benchmark jobs: only as much of the job format as those five use."""

import csv
from pathlib import Path

import numpy as np
import yaml
from scipy import special

# Risks handled at a time, so that a chunk of a large job stays in cache.
SLAB = 20


class Model:
    def __init__(self, path):
        path = Path(path)
        job = yaml.safe_load(path.read_text())
        dependence = job["dependence"]
        self.levels = job["measures"]["levels"]
        if isinstance(job["risks"], str):
            self.risks = read_risks(path.parent / job["risks"])
        else:
            self.risks = [risk["marginal"] for risk in job["risks"]]

        if "drivers" not in dependence:
            self.kind = dependence["copula"]
        elif self.risks[0]["family"] == "default":
            self.kind = "credit"
        else:
            self.kind = "factor"

        if self.kind in ("gaussian", "t"):
            self.df = dependence.get("df")
            columns = range(1, len(self.risks) + 1)
            self.rho = np.loadtxt(path.parent / dependence["rho"], delimiter=",", skiprows=1, usecols=columns)
            self.cholesky = np.linalg.cholesky(self.rho)
        elif self.kind == "gumbel":
            self.theta = 1 / (1 - dependence["tau"])
        elif self.kind == "factor":
            self.loading = np.array([risk["loading.economy"] for risk in self.risks])
            self.noise = np.sqrt(1 - self.loading**2)
        else:
            self.read_loans(dependence["drivers"][1:])

    def read_loans(self, sectors):
        """Sorts the loans into rating classes: those with one sector, loading and pd."""
        self.sector_loading = np.array([sector["loadings"]["economy"] for sector in sectors])
        classes = {}
        for loan in self.risks:
            for index, sector in enumerate(sectors):
                if loading := loan.get("loading." + sector["name"]):
                    classes.setdefault((index, loading, loan["pd"]), []).append(loan["exposure"] * loan["lgd"])
        self.sector, self.loading, pd = map(np.array, zip(*classes))
        self.noise = np.sqrt(1 - self.loading**2)
        self.cutoff = special.ndtri(pd)
        self.amounts = [np.array(amounts) for amounts in classes.values()]

    def slabs(self):
        return [slice(first, min(first + SLAB, len(self.risks))) for first in range(0, len(self.risks), SLAB)]

    def class_cutoffs(self, rng, n):
        """For each draw and rating class, the level of a loan's own noise below which it defaults."""
        a = self.sector_loading
        sectors = a * rng.standard_normal((n, 1)) + np.sqrt(1 - a**2) * rng.standard_normal((n, len(a)))
        return (self.cutoff - self.loading * sectors[:, self.sector]) / self.noise

    def gumbel_frailty(self, rng, n):
        """Positive stable variates of index 1/theta, by Kanter's representation."""
        a = 1 / self.theta
        angle = rng.uniform(0, np.pi, n)
        ratio = np.sin((1 - a) * angle) / rng.standard_exponential(n)
        return np.sin(a * angle) / np.sin(angle) ** self.theta * ratio ** (self.theta - 1)


def read_risks(path):
    words = ("name", "group", "family")
    with open(path, newline="") as file:
        rows = csv.DictReader(file)
        return [{key: cell if key in words else float(cell) for key, cell in row.items() if cell} for row in rows]


def quantile(risk, u):
    """What scipy.stats' ppf computes, without the cost of its argument checks."""
    match risk["family"]:
        case "lognormal":
            return np.exp(risk["mu"] + risk["sigma"] * special.ndtri(u))
        case "gamma":
            return risk["scale"] * special.gammaincinv(risk["shape"], u)
        case "pareto":
            return risk["min"] * (1 - u) ** (-1 / risk["alpha"])
    raise ValueError(f"no quantile for the family {risk['family']}")
