"""R-hat and effective sample sizes, after Vehtari, Gelman, Simpson, Carpenter and Bürkner (2021).

ArviZ has these, and the tests hold them to its values. They are here because importing ArviZ
takes longer than a fit.
"""

from functools import cache
from statistics import NormalDist

import numpy as np


def mixing(chains: np.ndarray) -> tuple[float, float, float]:
    """Rank-normalised R-hat, bulk ESS and tail ESS of draws shaped (chain, draw)."""
    if np.ptp(chains) <= 1e-12 * np.abs(chains).max():  # A fixed quantity has mixed perfectly.
        return 1.0, float(chains.size), float(chains.size)
    half = chains.shape[1] // 2
    halves = np.vstack([chains[:, :half], chains[:, -half:]])
    bulk, spread = _normal_scores(halves), _normal_scores(np.abs(halves - np.median(halves)))
    # A quantity that is often exactly at its bound has no tail there.
    tails = [tail for q in np.quantile(chains, [0.05, 0.95]) if not (tail := halves <= q).all()]
    bulk_ess = _effective_size(bulk)
    tail_ess = min((_effective_size(tail) for tail in tails), default=bulk_ess)
    return max(_rhat(bulk), _rhat(spread)), bulk_ess, tail_ess


def _normal_scores(values: np.ndarray) -> np.ndarray:
    """Each value's rank as a normal quantile. Ties share their mean rank."""
    _, position, counts = np.unique(values.ravel(), return_inverse=True, return_counts=True)
    twice_rank = 2 * np.cumsum(counts) - counts + 1
    return _quantiles(values.size)[twice_rank - 2][position].reshape(values.shape)


@cache
def _quantiles(count: int) -> np.ndarray:
    """The normal quantiles of the ranks 1, 1.5, 2 and so on."""
    levels = (np.arange(2, 2 * count + 1) / 2 - 3 / 8) / (count + 1 / 4)
    return np.array(list(map(NormalDist().inv_cdf, levels.tolist())))


def _variances(chains: np.ndarray) -> tuple[float, float]:
    """The variance within chains, and that of all draws as the chains' spread suggests it."""
    within = float(chains.var(axis=1, ddof=1).mean())
    return within, within * (1 - 1 / chains.shape[1]) + float(chains.mean(axis=1).var(ddof=1))


def _rhat(chains: np.ndarray) -> float:
    within, total = _variances(chains)
    return (total / max(within, 1e-12)) ** 0.5


def _effective_size(chains: np.ndarray) -> float:
    """By Geyer's initial monotone sequence of paired autocorrelations."""
    draws, (within, total) = chains.shape[1], _variances(chains)
    power = np.abs(np.fft.rfft(chains - chains.mean(axis=1, keepdims=True), 2 * draws)) ** 2
    covariance = np.fft.irfft(power.mean(axis=0))[:draws] / draws
    correlation = 1 - (within - covariance) / max(total, 1e-300)
    correlation[0] = 1
    pairs = correlation[: draws // 2 * 2].reshape(-1, 2).sum(axis=1)
    end = int(np.argmax(pairs <= 0)) if (pairs <= 0).any() else len(pairs) - 1
    steps = 2 * np.minimum.accumulate(pairs[:end]).sum() - 1 + max(correlation[2 * end], 0)
    return float(chains.size / max(steps, 1 / np.log10(chains.size)))
