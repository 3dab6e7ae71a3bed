"""Make the four simulated tables of the example `full-assessment`, and print its `[truth]`.

A sturgeon-like stock of many ages is fished until its spawners are under the degradation
threshold. It is spared in time for the immature fish to lift it back, and then fished lightly.
The script uses nothing of bayesfish, so its truth is independent of it.
"""

from pathlib import Path

import numpy as np
import pandas as pd
from scipy.optimize import brentq, minimize_scalar

YEARS, AGES = np.arange(1956, 2026), np.arange(1, 51)
LINF, K, T0, A, B = 190.0, 0.09, -1.5, 2.0e-6, 3.1  # cm and kg
A50, WIDTH, M = 8.0, 3.0, 0.15
# Median recruits (thousands, at age 1) of female spawners (t), and the errors around them.
ALPHA, BETA, DEPTH, SCALE, SIGMA, RHO = 0.7, 1 / 10_000, 3.0, 6000.0, 0.35, 0.3
# Fishing mortality, in straight lines between these years.
EFFORT = {
    1956: 0.02, 1972: 0.08, 1982: 0.25, 1985: 1.0, 1990: 1.0,
    1991: 0.3, 1992: 0.09, 1993: 0.03, 2012: 0.02, 2018: 0.06,
}  # fmt: skip


def length_at(age: np.ndarray) -> np.ndarray:
    """Median length (cm)."""
    return LINF * (1 - np.exp(-K * (age - T0)))


def mature_at(age: np.ndarray) -> np.ndarray:
    """The share that is mature. The gear takes fish as they mature."""
    return 1 / (1 + 19 ** ((A50 - age) / WIDTH))


MATURE = mature_at(AGES)
ADULT_WEIGHT = MATURE * A * length_at(AGES) ** B


def recruits_of(spawners: float) -> float:
    """Median recruitment."""
    return (
        ALPHA
        * spawners
        / (1 + BETA * spawners)
        * np.exp(-DEPTH * np.exp(-((spawners / SCALE) ** 2)))
    )


def survivors(F: float) -> np.ndarray:
    """The share of recruits that reach each age."""
    return np.exp(-np.cumsum([0, *(M + F * MATURE[:-1])]))


def catch_of(numbers: np.ndarray, F: float) -> float:
    """Baranov's catch (t)."""
    Z = M + F * MATURE
    return float(numbers @ (ADULT_WEIGHT * F / Z * (1 - np.exp(-Z))))


def growth_factor(spawners: float, F: float) -> float:
    """The spawners that a spawner leaves on average."""
    per_recruit = survivors(F) @ ADULT_WEIGHT / 2
    return per_recruit * np.exp(SIGMA**2 / 2) * recruits_of(spawners) / spawners


PEAK = minimize_scalar(lambda s: -growth_factor(s, 0), bounds=(1, 10 * SCALE)).x


def equilibrium(F: float) -> np.ndarray:
    """Numbers at age at the upper equilibrium."""
    spawners = brentq(lambda s: growth_factor(s, F) - 1, PEAK, 1e7)
    return survivors(F) * np.exp(SIGMA**2 / 2) * recruits_of(spawners)


def history(rng: np.random.Generator) -> pd.DataFrame:
    """The true stock, year by year."""
    numbers, error, rows = equilibrium(0), 0.0, []
    for year, F in zip(YEARS, np.interp(YEARS, list(EFFORT), list(EFFORT.values())), strict=True):
        adults = numbers @ ADULT_WEIGHT
        rows.append((year, adults, numbers[0], catch_of(numbers, F)))
        error = RHO * error + SIGMA * np.sqrt(1 - RHO**2) * rng.standard_normal()
        older = (numbers * np.exp(-M - F * MATURE))[:-1]
        numbers = np.array([recruits_of(adults / 2) * np.exp(error), *older])
    return pd.DataFrame(rows, columns=["year", "adults", "recruits", "catch"])


def tables(stock: pd.DataFrame, rng: np.random.Generator) -> dict[str, pd.DataFrame]:
    """What was recorded of the `stock`, by the name of its file."""
    survey = 0.5 * stock["adults"] * rng.lognormal(0, 0.15, len(YEARS))
    ages, examined = rng.integers(1, 36, 400), rng.integers(3, 17, 250)
    lengths = length_at(ages) * rng.lognormal(0, 0.07, len(ages))
    weights = A * lengths**B * rng.lognormal(0, 0.1, len(ages))
    columns = {
        "catches": {
            "year": YEARS,
            "catch (t)": stock["catch"].round(),
            "index_survey (t)": survey.round(-1).where(YEARS >= 1960),
        },
        "growth": {"age": ages, "length (cm)": lengths.round(), "weight (kg)": weights.round(3)},
        "maturity": {"age": examined, "mature": rng.binomial(1, mature_at(examined))},
        "recruits": {
            "year": YEARS,
            "spawners (t)": (stock["adults"] / 2).round(),
            "recruits (thousands)": stock["recruits"].round(),
        },
    }
    return {f"simulated_sturgeon_{name}.csv": pd.DataFrame(c) for name, c in columns.items()}


def truth(stock: pd.DataFrame) -> dict[str, float]:
    """The true values, by their keys in results.json."""
    critical = brentq(lambda F: growth_factor(PEAK, F) - 1, 0, 3)
    best = minimize_scalar(lambda F: -catch_of(equilibrium(F), F), bounds=(0, 0.99 * critical))
    B0, Bmsy, MSY = equilibrium(0) @ ADULT_WEIGHT, equilibrium(best.x) @ ADULT_WEIGHT, -best.fun
    last = stock.iloc[-1]
    return {
        "growth.linf": LINF,
        "growth.k": K,
        "growth.t0": T0,
        "maturity.a50": A50,
        "recruitment.alpha": ALPHA,
        "recruitment.beta": BETA,
        "recruitment.sigma": SIGMA,
        "threshold.spawners": brentq(lambda s: growth_factor(s, 0) - 1, 1, PEAK),
        "threshold.critical_removal": critical,
        "equilibrium.unfished_spawners": B0 / 2,
        "equilibrium.MSY": MSY,
        "equilibrium.Fmsy": best.x,
        "production.K": B0,
        "production.MSY": MSY,
        "production.Fmsy": MSY / Bmsy,
        "production.B_Bmsy": last["adults"] / Bmsy,
        "production.F_Fmsy": last["catch"] / last["adults"] / (MSY / Bmsy),
    }


if __name__ == "__main__":
    generator = np.random.default_rng(1)
    true_stock = history(generator)
    for file, table in tables(true_stock, generator).items():
        text = table.to_csv(index=False, float_format="%g", lineterminator="\n")
        label = "# Simulated data: no real stock\n"
        Path(__file__).with_name(file).write_text(label + text, encoding="utf-8")
    print(
        "[truth]", *(f"{key} = {value:.4g}" for key, value in truth(true_stock).items()), sep="\n"
    )
