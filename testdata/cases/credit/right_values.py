"""Prints the right values of the three cases that read a transition matrix.

Run it in this folder. It needs NumPy and SciPy, and shares no code with the engine.
"""
import numpy as np
from scipy.integrate import quad
from scipy.stats import norm


def matrix(path):
    rows = np.genfromtxt(path, delimiter=",", skip_header=1)[:, 1:9]  # without NR
    return np.vstack([rows / rows.sum(1, keepdims=True), np.eye(8)[7]])


def tail(losses, chances, level):
    order = np.argsort(losses)
    losses, chances = losses[order], chances[order]
    var = losses[np.searchsorted(np.cumsum(chances), level)]
    return var, var + np.maximum(losses - var, 0) @ chances / (1 - level)


def sd(losses, chances):
    return np.sqrt((losses - losses @ chances) ** 2 @ chances)


M = matrix("transitions.csv")
edges = norm.ppf(np.clip(np.hstack([M[:, ::-1].cumsum(1)[:, ::-1], np.zeros((8, 1))]), 0, 1))  # falling, by rating

bbb = 107.55 - np.array([109.37, 109.19, 108.66, 107.55, 102.02, 98.1, 83.64, 51.13])
a = 106.3 - np.array([106.59, 106.49, 106.3, 105.64, 103.15, 101.39, 88.71, 51.13])


def given(s, rating):
    return -np.diff(norm.cdf((edges[rating] - np.sqrt(0.3) * s) / np.sqrt(0.7)))


joint = np.array([quad(lambda s: norm.pdf(s) * given(s, 3)[i] * given(s, 2)[j], -9, 9)[0] for i in range(8) for j in range(8)])
both = (bbb[:, None] + a).ravel()
print("two_bonds: sd", sd(bbb, M[3]), sd(both, joint), "VaR and ES", tail(both, joint, 0.99))

print("withdrawn_ratings: mean", np.linalg.matrix_power(matrix("withdrawn.csv"), 5)[4, 7])

rng, draws = np.random.default_rng(15), 4_000_000
spreads = np.array([0.004, 0.006, 0.009, 0.015, 0.03, 0.05, 0.1])
economy = [rng.standard_normal(draws)]
for _ in range(2):
    economy.append(0.6 * economy[-1] + 0.8 * rng.standard_normal(draws))
totals = np.zeros((3, draws))
for first in np.repeat([3, 4, 5], 10):
    losses = np.append(100 * (1 - np.exp(-4 * (spreads - spreads[first]))), 45)
    rating = np.full(draws, first)
    for period in range(3):
        score, before = 0.5 * economy[period] + np.sqrt(0.75) * rng.standard_normal(draws), rating.copy()
        for start in range(7):
            at = before == start
            rating[at] = np.searchsorted(-edges[start, 1:], -score[at])
        totals[period] += losses[rating]
for period, total in enumerate(totals, 1):
    print("three_years_of_ratings: period", period, "mean", total.mean(), "VaR and ES", tail(total, np.full(draws, 1 / draws), 0.99))
