"""Simulated fish, whose truth the tests know: lengths in cm and weights in kg."""

import numpy as np
import pandas as pd

TRUTH = {"linf": 80.0, "k": 0.25, "t0": -0.5, "length_sd": 0.08}
WEIGHT = {"a": 1e-5, "b": 3.05, "weight_sd": 0.1}
MATURITY = {"a50": 4.0, "width": 1.5}


def simulated_fish(ages, seed=1, **changes):
    """A fish of each of these ages, with its length, weight and maturity."""
    rng, ages = np.random.default_rng(seed), np.asarray(ages, float)
    linf, k, t0, sd = (TRUTH | changes).values()
    length = linf * (1 - np.exp(-k * (ages - t0))) * rng.lognormal(0, sd, len(ages))
    weight = WEIGHT["a"] * length ** WEIGHT["b"] * rng.lognormal(0, WEIGHT["weight_sd"], len(ages))
    share = 1 / (1 + 19 ** ((MATURITY["a50"] - ages) / MATURITY["width"]))
    mature = (rng.random(len(ages)) < share).astype(int)
    return pd.DataFrame({"age": ages, "length_cm": length, "weight_kg": weight, "mature": mature})


def each_age(first, last, count):
    """`count` fish of every whole age from `first` to `last`."""
    return np.repeat(np.arange(first, last + 1), count)
