"""The stock–recruitment model."""

from bayesfish.fits.recruitment.model import RecruitmentModel

__all__ = ["RecruitmentModel"]
