"""Tuned by hand: NumPy's SFC64, BLAS, and Numba loops over linear interpolation tables.

Loans compare uniforms with the conditional default rate of their rating class. Where there are no
classes, each obligor has one uniform, and its rate is looked up only if a cheap bound lets it pass.
"""

import functools

import numba
import numpy as np
from scipy import special

from model import SLAB, quantile

VERSION = f"Numba {numba.__version__}"

compiled = functools.partial(numba.njit, fastmath=True, error_model="numpy")


@compiled(inline="always")
def look_up(table, low, per_unit, x):
    place = min(max((x - low) * per_unit, 0.0), len(table) - 1.001)
    cell = np.uint32(place)
    return table[cell] + (place - cell) * (table[cell + np.uint32(1)] - table[cell])


@compiled
def add_losses(total, tables, low, per_unit, x):
    for risk in range(len(x)):
        table, row = tables[risk], x[risk]
        for i in range(len(total)):
            total[i] += look_up(table, low, per_unit, row[i])


@compiled
def add_factor_losses(total, tables, low, per_unit, own, economy, loading, noise):
    for risk in range(len(own)):
        table, row, a, b = tables[risk], own[risk], loading[risk], noise[risk]
        for i in range(len(total)):
            total[i] += look_up(table, low, per_unit, a * economy[i] + b * row[i])


@compiled
def add_defaults(total, uniforms, rates, amounts):
    for loan in range(len(uniforms)):
        row, amount = uniforms[loan], amounts[loan]
        for i in range(len(total)):
            total[i] += amount if row[i] < rates[i] else 0.0


@compiled
def add_obligors(total, uniforms, factors, rates, low, per_unit, drivers, weights, cutoffs, amounts):
    for k in range(len(uniforms)):
        row, first, second = uniforms[k], factors[drivers[k, 0]], factors[drivers[k, 1]]
        a, b, cutoff, amount = weights[k, 0], weights[k, 1], cutoffs[k], amounts[k]
        # The rate if both factors are at -2 bounds it in the draws where they are no lower.
        usual = cutoff + 2 * (a + b)
        bound = look_up(rates, low, per_unit, usual)
        for i in range(len(total)):
            x = cutoff - a * first[i] - b * second[i]
            if (row[i] < bound) | (x > usual) and row[i] < look_up(rates, low, per_unit, x):
                total[i] += amount


@functools.cache
def scratch(n):
    """Two slabs that are used again for every chunk of n draws."""
    return np.empty((SLAB, n)), np.empty((SLAB, n))


def tabulate(model, cdf, low, high, points):
    """Each risk's loss on an even grid of the latent variable whose distribution function is cdf."""
    u = cdf(np.linspace(low, high, points))
    return np.array([quantile(risk, u) for risk in model.risks]), float(low), (points - 1) / (high - low)


def elliptical(model):
    if model.kind == "t":
        grid = tabulate(model, functools.partial(special.stdtr, model.df), -20, 60, 2048)
    else:
        grid = tabulate(model, special.ndtr, -6, 6, 512)

    def add(total, rng, n):
        normals, x = scratch(n)
        np.matmul(model.cholesky, rng.standard_normal(out=normals), out=x)
        if model.kind == "t":
            x *= np.sqrt(model.df / rng.chisquare(model.df, n))
        add_losses(total, *grid, x)

    return add


def gumbel(model):
    grid = tabulate(model, lambda x: np.exp(-np.exp(-x / model.theta)), -5, 25, 1024)

    def add(total, rng, n):
        x, _ = scratch(n)
        np.log(rng.standard_exponential(out=x), out=x)
        add_losses(total, *grid, np.subtract(np.log(model.gumbel_frailty(rng, n)), x, out=x))

    return add


def factor(model):
    tables, low, per_unit = tabulate(model, special.ndtr, -6, 6, 512)
    slabs = model.slabs()

    def add(total, rng, n):
        economy = rng.standard_normal(n)
        for rows in slabs:
            own = rng.standard_normal(out=scratch(n)[0][: rows.stop - rows.start])
            add_factor_losses(total, tables[rows], low, per_unit, own, economy, model.loading[rows], model.noise[rows])

    return add


def credit(model):
    def add(total, rng, n):
        uniforms, _ = scratch(n)
        class_rates = special.ndtr(np.ascontiguousarray(model.class_cutoffs(rng, n).T))
        for amounts, rates in zip(model.amounts, class_rates):
            for first in range(0, len(amounts), SLAB):
                some = amounts[first : first + SLAB]
                add_defaults(total, rng.random(out=uniforms[: len(some)]), rates, some)

    return add


def bank(model):
    low, high, points = -8.0, 8.0, 2048
    rates = special.ndtr(np.linspace(low, high, points)), low, (points - 1) / (high - low)
    columns = model.drivers, model.weights, model.cutoff, model.amounts
    slabs = [[column[first : first + SLAB] for column in columns] for first in range(0, len(model.amounts), SLAB)]

    def add(total, rng, n):
        uniforms, _ = scratch(n)
        factors = model.cholesky @ rng.standard_normal((len(model.cholesky), n))
        for slab in slabs:
            add_obligors(total, rng.random(out=uniforms[: len(slab[0])]), factors, *rates, *slab)

    return add


def sampler(model):
    """Returns a function of (rng, n) that gives n draws of the total."""
    kinds = {"gaussian": elliptical, "t": elliptical, "gumbel": gumbel, "factor": factor, "credit": credit, "bank": bank}
    add = kinds[model.kind](model)

    def totals(rng, n):
        total = np.zeros(n)
        add(total, rng, n)
        return total

    return totals
