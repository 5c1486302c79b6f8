"""NumPy and SciPy on the jobs of the bootstrap and least-squares kernels."""
import json
import sys
import time

import numpy as np
import pandas as pd
from scipy import stats

import rhythm


def best(work, runs=3):
    seconds = []
    for _ in range(runs):
        started = time.perf_counter()
        work()
        seconds.append(time.perf_counter() - started)
    return min(seconds)


def mean(rng):
    values = rng.normal(size=10_000)
    options = dict(n_resamples=10_000, method="percentile", random_state=rng)
    # Small batches stay in the cache, which is SciPy at its best.
    return {"scipy": best(lambda: stats.bootstrap((values,), np.mean, batch=50, **options))}


def linear(rng):
    x, y = rng.normal(size=(10_000, 200, 8)), rng.normal(size=(10_000, 200, 1))
    xt = x.transpose(0, 2, 1)
    return {
        "lstsq": best(lambda: [np.linalg.lstsq(a, b, rcond=None) for a, b in zip(x, y)]),
        "batched": best(lambda: np.linalg.solve(xt @ x, xt @ y)),
    }


def refits(rng, replicates=40):
    """Seconds for one warm-started refit, from the first five subjects."""
    seconds = 0
    for _, rows in pd.read_csv(sys.argv[2], nrows=5 * 10_080).groupby("id"):
        t, y = rows["t"].to_numpy(), np.log1p(rows["value"].to_numpy())
        fit = rhythm.fit(t, y)
        started = time.perf_counter()
        for _ in range(replicates):
            index = (rng.integers(len(t), size=(84, 1)) + np.arange(120)).ravel() % len(t)
            rhythm.refit(fit.x, t, y + fit.fun - fit.fun[index])
        seconds += time.perf_counter() - started
    return {"each": seconds / (5 * replicates)}


job = {"mean": mean, "linear": linear, "refits": refits}[sys.argv[1]]
print(json.dumps(job(np.random.default_rng(1))))
