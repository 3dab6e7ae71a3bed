"""Growth in length, and weight at length."""

from bayesfish.fits.growth.comparison import compare_growth
from bayesfish.fits.growth.model import GrowthModel

__all__ = ["GrowthModel", "compare_growth"]
