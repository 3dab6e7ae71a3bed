"""Opening a saved fit of any model."""

from os import PathLike
from pathlib import Path

from bayesfish.fits.growth import GrowthModel
from bayesfish.fits.maturity import MaturityModel
from bayesfish.fits.production import ProductionModel
from bayesfish.fits.recruitment import RecruitmentModel
from bayesfish.inference import storage
from bayesfish.inference.fit import Fit

_MODELS = (GrowthModel, MaturityModel, ProductionModel, RecruitmentModel)


def load(path: str | PathLike[str]) -> Fit:
    """The fit that `Fit.save` wrote to `path`."""
    return storage.load(Path(path), {model._part: model for model in _MODELS})
