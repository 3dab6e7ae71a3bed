"""The convergence check, on chains whose faults are known."""

import numpy as np
import pytest

from bayesfish.inference.convergence import measure

CHAINS = np.random.default_rng(1).standard_normal((4, 1000))


@pytest.mark.parametrize(
    ("draws", "divergent_share", "verdict"),
    [
        (CHAINS, 0.0, "pass"),
        (np.ones((4, 1000)), 0.0, "pass"),
        (CHAINS, 0.005, "warn"),
        (CHAINS, 0.03, "fail"),
        (np.repeat(CHAINS[:, :70], 15, axis=1), 0.0, "warn"),
        (CHAINS + np.array([[0], [0], [0], [2]]), 0.0, "fail"),
        (CHAINS.cumsum(axis=1), 0.0, "fail"),
    ],
    ids=["mixed", "fixed", "divergent", "very divergent", "sticky", "one apart", "drifting"],
)
def test_the_worst_quantity_decides_the_verdict(draws, divergent_share, verdict):
    assert measure({"sound": CHAINS, "other": draws}, divergent_share).verdict == verdict
