"""How often the 90 % limits of the 100-year flood enclose the truth, on seeded records of 50 years."""

import numpy as np

from calc.frequency.bootstrap import confidence_limits, refits
from calc.frequency.fitting import FAMILIES, fit

CASES = [
    ("gev", (610, 250, -0.1), "lmoments", 1000),
    ("gev", (610, 250, -0.3), "lmoments", 1000),
    ("gev", (610, 250, -0.1), "ml", 400),
    ("gumbel", (610, 250), "moments", 1000),
    ("lp3", (3, 0.25, -0.5), "moments", 400),
    ("sqrt_etmax", (30, 250), "ml", 400),
    ("double_gumbel", (0.85, 500, 200, 1500, 500), "least_squares", 150),
    ("tcev", (500, 200, -500, 800), "ml", 150),
]
REPLICATES = 99


def misses(name, parameters, method, records):
    """The shares of records whose limits lie above and below the truth: ours, then plain percentiles."""
    truth, generator = FAMILIES[name](*parameters), np.random.default_rng(1)
    flood, outcomes = truth.quantile(100), []
    for seed in range(records):
        fitted = fit(np.abs(truth.sample(50, generator)), name, method)
        own = np.ravel(confidence_limits(fitted, 100, 0.9, REPLICATES, seed))
        floods = np.hstack([stack.quantile(100) for _, stack in refits(fitted, REPLICATES, seed)])
        plain = np.nanquantile(floods, [0.05, 0.95], method="weibull")
        outcomes.append([(lower > flood, upper < flood) for lower, upper in (own, plain)])
    return np.mean(outcomes, axis=0)


def measure():
    for name, parameters, method, records in CASES:
        own, plain = 100 * misses(name, parameters, method, records)
        yield (
            f"{name}{parameters} by {method}, {records} records: {100 - own.sum():.0f} % covered, "
            f"{own[1]:.0f} % too low (plain percentiles: {100 - plain.sum():.0f} %, {plain[1]:.0f} %)"
        )
