"""Times one peer on one job and prints the result as JSON.

The clock covers simulating the total and finding its VaR. It leaves out imports, reading
the job, building tables, compiling, choosing the chunk size and starting the processes.
"""

import os

# One process per core beats threads inside BLAS. This must precede the import of NumPy.
os.environ["OPENBLAS_NUM_THREADS"] = os.environ["OMP_NUM_THREADS"] = "1"

import argparse
import ctypes.util
import importlib
import json
import math
import mmap
import multiprocessing
import time

import numpy as np

from model import Model

CHUNKS = (256, 512, 1024, 2048, 4096, 8192, 16384)

# Enough for 100 draws beyond the 99% level, so that there is a VaR to check.
FEWEST_DRAWS = 10_240

# What the forked workers inherit.
sample = totals = None


def generator(*seed):
    return np.random.Generator(np.random.SFC64(seed))


def warm_up(seed):
    sample(generator(seed), 16)


def fastest_chunk(seconds):
    """Tries chunk sizes until one chunk takes too long. Returns the best and its seconds per draw."""
    warm_up(0)
    rng, costs = generator(0), {}
    for chunk in CHUNKS:
        start, calls = time.process_time(), 0
        while calls == 0 or time.process_time() - start < seconds / 20:
            sample(rng, chunk)
            calls += 1
        costs[chunk] = (time.process_time() - start) / (calls * chunk)
        if costs[chunk] * chunk >= seconds / 5:
            break
    return min(costs.items(), key=lambda item: item[1])


def fill(worker, first, end, chunk):
    rng = generator(1, worker)
    for at in range(first, end, chunk):
        n = min(chunk, end - at)
        totals[at : at + n] = sample(rng, n)


def rank(n, level):
    return math.ceil(round(n * level, 6)) - 1


def quantile_with_error(ordered, level):
    """The order statistic, and its standard error from those two binomial deviations either side."""
    n = len(ordered)
    at, reach = rank(n, level), math.ceil(2 * math.sqrt(n * level * (1 - level)))
    return {"level": level, "value": ordered[at], "error": (ordered[at + reach] - ordered[at - reach]) / 4}


def blas():
    library = ctypes.util.find_library("openblas")
    if not library:
        return "no OpenBLAS"
    name = ctypes.CDLL(library).openblas_get_corename
    name.restype = ctypes.c_char_p
    return f"OpenBLAS kernel {name().decode()}"


def measure(model, options):
    global totals
    chunk, cost = fastest_chunk(options.seconds)
    draws = min(options.draws, max(FEWEST_DRAWS, int(options.seconds * options.workers / cost)))
    totals = np.frombuffer(mmap.mmap(-1, 8 * draws))
    edges = [draws * worker // options.workers for worker in range(options.workers + 1)]
    shares = [(worker, edges[worker], edges[worker + 1], chunk) for worker in range(options.workers)]
    times = []
    with multiprocessing.get_context("fork").Pool(options.workers) as pool:
        pool.map(warm_up, range(options.workers), chunksize=1)
        for _ in range(options.repeats):
            start = time.perf_counter()
            pool.starmap(fill, shares, chunksize=1)
            totals.partition([rank(draws, level) for level in model.levels])
            times.append(time.perf_counter() - start)
    totals.sort()
    quantiles = [quantile_with_error(totals, level) for level in model.levels if draws * (1 - level) >= 100]
    return {"draws": draws, "seconds": min(times), "var": quantiles}


def main():
    global sample
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("peer", choices=["scipy", "openturns", "tuned"])
    parser.add_argument("job")
    parser.add_argument("--draws", type=int, required=True, help="the most draws to make")
    parser.add_argument("--seconds", type=float, default=2, help="make fewer draws if they would take longer")
    parser.add_argument("--workers", type=int, default=2)
    parser.add_argument("--repeats", type=int, default=3)
    options = parser.parse_args()

    peer = importlib.import_module("with_" + options.peer)
    model = Model(options.job)
    sample = peer.sampler(model)
    print(json.dumps(measure(model, options) | {"software": [peer.VERSION, f"NumPy {np.__version__}", blas()]}))


if __name__ == "__main__":
    main()
