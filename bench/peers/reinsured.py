"""Times vectorised NumPy on treaties.yaml, and prints the net total's ES with its standard error as JSON.

Each compound's claims and the table's events are simulated for all the years, a chunk at a time
and on all workers. Each risk's years are then put in the order of a sample of the copula, and the
treaties are applied. The script knows the shape of that job's programme, and reads its numbers.
The clock leaves out imports, reading the job and starting the processes.
"""

import os

# One process per core beats threads inside BLAS. This must precede the import of NumPy.
os.environ["OPENBLAS_NUM_THREADS"] = os.environ["OMP_NUM_THREADS"] = "1"

import argparse
import json
import math
import mmap
import multiprocessing
import time
from pathlib import Path

import numpy as np
import yaml

from model import lognormal_parameters

CHUNK = 8192  # years whose claims stay in cache

# What the forked workers inherit. The arrays have a row for each risk, but for net.
job = events = treaties = gross = layered = scores = net = None


def shared(*shape):
    return np.frombuffer(mmap.mmap(-1, 8 * math.prod(shape))).reshape(shape)


def layer(losses, treaty):
    return np.clip(losses - treaty["attach"], 0, treaty["limit"])


def simulate(first, end):
    """Fills in some years: each risk's gross loss, what its occurrences put into a layer, and the copula's scores."""
    rng, n = np.random.Generator(np.random.SFC64(first)), end - first
    for i, risk in enumerate(job["risks"]):
        marginal = risk["marginal"]
        if marginal["family"] == "lognormal":
            gross[i, first:end] = rng.lognormal(*lognormal_parameters(marginal), n)
            continue
        if marginal["family"] == "compound":
            severity, treaty = marginal["severity"], treaties["risk_xl"]
            counts = rng.poisson(marginal["frequency"]["mean"], n)
            losses = np.minimum(severity["min"] * np.exp(rng.standard_exponential(counts.sum()) / severity["alpha"]), severity["limit"])
        else:
            treaty, counts = treaties["cat_xl"], rng.poisson(events["rates"][-1], n)
            picked = np.searchsorted(events["rates"], events["rates"][-1] * rng.random(counts.sum()))
            losses = events["exposure"][picked] * rng.beta(events["alpha"][picked], events["beta"][picked])
        years = np.repeat(np.arange(n), counts)
        gross[i, first:end] = np.bincount(years, losses, n)
        large = losses > treaty["attach"]
        layered[i, first:end] = np.bincount(years[large], layer(losses[large], treaty), n)
    rho, df = job["dependence"]["rho"], job["dependence"]["df"]
    normals = math.sqrt(rho) * rng.standard_normal(n) + math.sqrt(1 - rho) * rng.standard_normal((len(job["risks"]), n))
    scores[:, first:end] = normals / np.sqrt(rng.chisquare(df, n) / df)


def reorder(i):
    places = np.argsort(scores[i])
    if job["risks"][i]["marginal"]["family"] == "lognormal":
        gross[i, places] = np.sort(gross[i])
    else:
        years = np.argsort(gross[i])
        gross[i, places], layered[i, places] = gross[i, years], layered[i, years]


def settle(x, treaty):
    """The recovery and the reinstatement premium."""
    rates, limit = treaty["reinstatements"], treaty["limit"]
    past = x - treaty.get("aggregate_deductible", 0)
    premium = sum(treaty["premium"] * rate * np.clip(past - k * limit, 0, limit) / limit for k, rate in enumerate(rates))
    return np.clip(past, 0, (len(rates) + 1) * limit), premium


def reinsure(first, end):
    losses, x = gross[:, first:end], layered[:, first:end]
    claims = x[:-1].sum(0)  # The event table is the last risk, and the first two are the quota share's line.
    risk_recovery, risk_premium = settle(claims, treaties["risk_xl"])
    cat_recovery, cat_premium = settle(x[-1], treaties["cat_xl"])
    shared_line = losses[0] + losses[1] - risk_recovery * x[1] / np.maximum(claims, 1e-300) + losses[-1] - cat_recovery
    total = losses.sum(0) - risk_recovery - cat_recovery - float(treaties["quota_share"]["share"].rstrip("%")) / 100 * shared_line
    net[first:end] = total - layer(total, treaties["stop_loss"]) + risk_premium + cat_premium


def shortfall(totals, level):
    rank = math.ceil(round(len(totals) * level, 6)) - 1
    var = np.partition(totals, rank)[rank]
    excess = np.maximum(totals - var, 0) / (1 - level)
    return {"level": level, "value": var + excess.mean(), "error": excess.std() / math.sqrt(len(totals))}


def read_events(path):
    table = np.genfromtxt(path, delimiter=",", names=True)
    mean, sd = table["loss"] / table["exposure"], table["sd"] / table["exposure"]
    size = mean * (1 - mean) / sd**2 - 1
    return {"rates": np.cumsum(table["rate"]), "exposure": table["exposure"], "alpha": mean * size, "beta": (1 - mean) * size}


def main():
    global job, events, treaties, gross, layered, scores, net
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("job", type=Path)
    parser.add_argument("--draws", type=int, required=True)
    parser.add_argument("--workers", type=int, default=2)
    parser.add_argument("--repeats", type=int, default=3)
    options = parser.parse_args()

    job, draws = yaml.safe_load(options.job.read_text()), options.draws
    events = read_events(options.job.parent / job["risks"][-1]["marginal"]["file"])
    treaties = {treaty["name"]: treaty for treaty in job["treaties"]}
    gross, layered, scores = (shared(len(job["risks"]), draws) for _ in range(3))
    net, times = shared(draws), []
    chunks = [(first, min(first + CHUNK, draws)) for first in range(0, draws, CHUNK)]
    with multiprocessing.get_context("fork").Pool(options.workers) as pool:
        for _ in range(options.repeats):
            start = time.perf_counter()
            pool.starmap(simulate, chunks)
            pool.map(reorder, reversed(range(len(job["risks"]))), chunksize=1)
            pool.starmap(reinsure, chunks)
            es = shortfall(net, job["measures"]["levels"][0])
            times.append(time.perf_counter() - start)
        pool.close()
        pool.join()
    print(json.dumps({"draws": draws, "seconds": min(times), "es": es}))


if __name__ == "__main__":
    main()
