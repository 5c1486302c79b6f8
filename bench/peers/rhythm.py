"""pandas and a loop of SciPy least_squares: one start, analytic Jacobian."""
import json
import sys
import time

import numpy as np
import pandas as pd
from scipy.optimize import least_squares
from scipy.special import expit

OMEGA = 2 * np.pi / 24


def residuals(p, t, y):
    return p[0] + p[1] * expit(p[3] * (np.cos(OMEGA * (t - p[4])) - p[2])) - y


def jacobian(p, t, y):
    angle = OMEGA * (t - p[4])
    u = np.cos(angle) - p[2]
    s = expit(p[3] * u)
    d = p[1] * s * (1 - s)
    columns = [np.ones_like(t), s, -d * p[3], d * u, d * p[3] * OMEGA * np.sin(angle)]
    return np.array(columns).T


def refit(start, t, y):
    return least_squares(residuals, start, jacobian, method="lm", args=(t, y))


def fit(t, y):
    design = np.column_stack([np.ones_like(t), np.cos(OMEGA * t), np.sin(OMEGA * t)])
    mesor, c, s = np.linalg.solve(design.T @ design, design.T @ y)
    amplitude = np.hypot(c, s)
    start = [max(mesor - amplitude, 0), 2 * amplitude, 0, 2, np.arctan2(s, c) / OMEGA]
    return refit(start, t, y)


if __name__ == "__main__":
    started = time.perf_counter()
    groups = pd.read_csv(sys.argv[1]).groupby("id")
    subjects = [(g["t"].to_numpy(), g["value"].to_numpy()) for _, g in groups]
    read = time.perf_counter()
    fits = [(f.cost, f.x[0]) for f in (fit(t, np.log1p(value)) for t, value in subjects)]
    seconds = {"read": read - started, "fit": time.perf_counter() - read}
    # A negative minimum is outside the model's bounds, so it is no fit to compare with.
    print(json.dumps({**seconds, "rss": [2 * cost if low >= 0 else 1e300 for cost, low in fits]}))
