"""Bayesian stock assessment: from catch tables to a TAC and a risk of collapse.

The names here are the public interface. Each is imported when first used.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from bayesfish.version import __version__

if TYPE_CHECKING:
    from bayesfish.advice.projection import project
    from bayesfish.advice.tac import advise
    from bayesfish.assessment.entry import assess
    from bayesfish.assessment.examples import example
    from bayesfish.diagnostics.diagnosis import diagnose
    from bayesfish.errors import InputError
    from bayesfish.fits.growth import GrowthModel
    from bayesfish.fits.maturity import MaturityModel
    from bayesfish.fits.production import ProductionModel
    from bayesfish.fits.recruitment import RecruitmentModel
    from bayesfish.fits.stored import load
    from bayesfish.inference.fit import Fit
    from bayesfish.inference.priors import around, between
    from bayesfish.report.notebook import check, plot
    from bayesfish.tables import read

_HOMES = {
    "Fit": "inference.fit",
    "GrowthModel": "fits.growth",
    "InputError": "errors",
    "MaturityModel": "fits.maturity",
    "ProductionModel": "fits.production",
    "RecruitmentModel": "fits.recruitment",
    "advise": "advice.tac",
    "around": "inference.priors",
    "assess": "assessment.entry",
    "between": "inference.priors",
    "check": "report.notebook",
    "diagnose": "diagnostics.diagnosis",
    "example": "assessment.examples",
    "load": "fits.stored",
    "plot": "report.notebook",
    "project": "advice.projection",
    "read": "tables",
}
__all__ = [
    "Fit",
    "GrowthModel",
    "InputError",
    "MaturityModel",
    "ProductionModel",
    "RecruitmentModel",
    "__version__",
    "advise",
    "around",
    "assess",
    "between",
    "check",
    "diagnose",
    "example",
    "load",
    "plot",
    "project",
    "read",
]


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'bayesfish' has no attribute {name!r}")
    return getattr(import_module(f"bayesfish.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return list(__all__)
