"""The state-space surplus production model."""

from bayesfish.fits.production.joint import JointPrior
from bayesfish.fits.production.model import ProductionModel

__all__ = ["JointPrior", "ProductionModel"]
