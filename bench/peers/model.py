"""Reads the benchmark jobs: only as much of the job format as they use."""

import csv
from pathlib import Path

import numpy as np
import yaml
from scipy import special, stats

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
        elif "file" in job["risks"][0]:
            self.kind = "bank"
            self.read_obligors(read_risks(path.parent / job["risks"][0]["file"]), dependence)
            return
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

    def read_obligors(self, loans, dependence):
        """Adds up each obligor's loans. An obligor loads on two of the drivers, which have one correlation."""
        columns = ["loading." + driver["name"] for driver in dependence["drivers"]]
        rho = np.full((len(columns), len(columns)), dependence["driver_rho"])
        np.fill_diagonal(rho, 1)
        self.cholesky = np.linalg.cholesky(rho)
        amounts, obligors = {}, {}
        for loan in loans:
            amounts[loan["obligor"]] = amounts.get(loan["obligor"], 0) + loan["exposure"] * loan["lgd"]
            obligors[loan["obligor"]] = loan
        loadings = np.array([[loan.get(column, 0) for column in columns] for loan in obligors.values()])
        noise = np.sqrt(1 - np.einsum("ij,jk,ik->i", loadings, rho, loadings))
        self.amounts = np.array(list(amounts.values()))
        self.drivers = np.array([np.flatnonzero(row) for row in loadings])
        self.weights = np.take_along_axis(loadings, self.drivers, axis=1) / noise[:, None]
        self.cutoff = special.ndtri([loan["pd"] for loan in obligors.values()]) / noise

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
    words = ("name", "obligor", "group", "family")
    with open(path, newline="") as file:
        rows = csv.DictReader(file)
        return [{key: cell if key in words else float(cell) for key, cell in row.items() if cell} for row in rows]


def quantile(risk, u):
    """What scipy.stats' ppf computes, without the cost of its argument checks."""
    if zero := risk.get("zero_probability"):
        return quantile(risk | {"zero_probability": 0}, np.maximum(u - zero, 0) / (1 - zero))
    match risk["family"]:
        case "lognormal":
            mu, sigma = lognormal_parameters(risk)
            if "truncate" in risk:
                u = u * special.ndtr((np.log(risk["truncate"]["max"]) - mu) / sigma)
            return np.exp(mu + sigma * special.ndtri(u))
        case "gpd":
            return risk["shift"] + risk["scale"] * ((1 - u) ** -risk["xi"] - 1) / risk["xi"]
        case "negative_binomial":
            success = risk["mean"] / risk["sd"] ** 2
            return stats.nbinom.ppf(u, risk["mean"] * success / (1 - success), success)
        case "curve":
            return np.interp(-np.log1p(-u), np.log([1, *risk["return_periods"]]), [0, *risk["losses"]])
        case "mixture":  # of a body and a tail that starts where the body ends
            (body, tail), share = risk["components"], risk["probabilities"][0]
            return np.where(u <= share, quantile(body, np.minimum(u / share, 1)), quantile(tail, np.maximum(u - share, 0) / (1 - share)))
        case "compound":
            return compound_quantile(risk["frequency"]["mean"], *lognormal_parameters(risk["severity"]), u)
        case "gamma":
            return risk["scale"] * special.gammaincinv(risk["shape"], u)
        case "pareto":
            return risk["min"] * (1 - u) ** (-1 / risk["alpha"])
    raise ValueError(f"no quantile for the family {risk['family']}")


def lognormal_parameters(risk):
    if "mu" in risk:
        return risk["mu"], risk["sigma"]
    variance = np.log1p(risk["cv"] ** 2)
    return np.log(risk["mean"]) - variance / 2, np.sqrt(variance)


def compound_quantile(mean_count, mu, sigma, u):
    """Of a Poisson sum of lognormal claims, by the fast Fourier transform of claims rounded to a grid."""
    step = 0.05
    grid = step * np.arange(2**19)
    masses = np.diff(special.ndtr((np.log(grid + step / 2) - mu) / sigma), prepend=0)
    cdf = np.cumsum(np.fft.irfft(np.exp(mean_count * (np.fft.rfft(masses) - 1))))
    return grid[np.minimum(np.searchsorted(cdf, u), len(grid) - 1)]
