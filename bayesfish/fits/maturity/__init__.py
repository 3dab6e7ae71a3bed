"""The share of fish that are mature, by age or by length."""

from bayesfish.fits.maturity.model import MaturityModel

__all__ = ["MaturityModel"]
