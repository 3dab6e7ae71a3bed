"""A linear change of variables that takes out the correlations among a model's parameters.

nutpie's low-rank mass matrix does the same, but its cost grows steeply with the number of
variables. In a long series nearly all of those are uncorrelated already.
"""

from dataclasses import dataclass

import numpy as np

_RIDGE = 1e-3


@dataclass(frozen=True, eq=False)
class Frame:
    """The sampler moves u, and the parameters are `matrix @ u`. Chains begin at `starts`."""

    matrix: np.ndarray
    starts: np.ndarray

    @classmethod
    def learnt(cls, positions: np.ndarray, gradients: np.ndarray) -> "Frame":
        """The frame in which draws, shaped (draw, parameter), and their gradients spread alike.

        For a normal posterior that is its covariance, even from draws that have mixed poorly.
        """
        scale = np.sqrt((positions.std(axis=0) + 1e-12) / (gradients.std(axis=0) + 1e-12))
        # With few draws for their number, the parameters are taken to be less correlated.
        ridge = _RIDGE * np.eye(len(scale)) * max(1.0, (10 * len(scale) / len(positions)) ** 3)
        spread, slopes = (np.cov(x.T) + ridge for x in (positions / scale, gradients * scale))
        root, inverse_root = _power(slopes, 0.5), _power(slopes, -0.5)
        covariance = inverse_root @ _power(root @ spread @ root, 0.5) @ inverse_root
        matrix = scale[:, None] * _power(covariance, 0.5)
        return cls(matrix, np.linalg.solve(matrix, positions.T).T)


def _power(matrix: np.ndarray, exponent: float) -> np.ndarray:
    values, vectors = np.linalg.eigh(matrix)
    return (vectors * np.maximum(values, 1e-12) ** exponent) @ vectors.T
