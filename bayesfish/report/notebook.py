"""Checks and plots of single results, for a notebook or a script."""

from __future__ import annotations

from dataclasses import asdict
from typing import TYPE_CHECKING

import pandas as pd

from bayesfish.advice.projection import Projection
from bayesfish.advice.tac import Advice
from bayesfish.checks import Check, Verdict, worst
from bayesfish.diagnostics.diagnosis import Diagnosis
from bayesfish.errors import InputError
from bayesfish.fits.recruitment.posterior import fitted_curve
from bayesfish.inference.fit import Fit
from bayesfish.report import advice_plots, growth, maturity, production_plots
from bayesfish.report.diagnostics import diagnosis_plots
from bayesfish.report.document import Plot, Section
from bayesfish.report.priors import priors_plot
from bayesfish.report.production import prior_labels
from bayesfish.report.recruitment.fit import fit_section
from bayesfish.report.recruitment.labels import Units

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Checks(list[Check]):
    """A list of checks, each with a `part`, a `name`, a `verdict` and a `message`."""

    @property
    def verdict(self) -> Verdict:
        """The gravest verdict: "pass", "warn" or "fail"."""
        return worst(self)

    def __repr__(self) -> str:
        return "\n".join(f"{check.verdict:4}  {check.name}: {check.message}" for check in self)

    def _repr_html_(self) -> str:
        with pd.option_context("display.max_colwidth", None):
            return pd.DataFrame(map(asdict, self)).to_html(index=False, border=0)


def check(fit: Fit) -> Checks:
    """The checks of a fit, each with a verdict and what to do next."""
    if not hasattr(fit, "checks"):
        raise InputError(f"{type(fit).__name__} has no checks. Give what a model's fit() returns.")
    return Checks(fit.checks)


def plot(result: Fit | Projection | Advice | Diagnosis) -> Figure:
    """The main plots of a fit, a projection, advice or a diagnosis, as one matplotlib figure."""
    from bayesfish.report.figures import picture

    figure = picture(_plots(result))
    if labels := _labels(result):
        figure.suptitle(". ".join(labels), style="italic")
    return figure


def _labels(result: Fit | Projection | Advice | Diagnosis) -> list[str]:
    """What must stay with a picture when it is copied out of the notebook."""
    if isinstance(result, Projection):
        return ["Simulated data"] * result._simulated
    if isinstance(result, Diagnosis):
        return _labels(result._fit)
    source = result.table if isinstance(result, Fit) else result._outlook.dynamics
    failed = worst(result.checks) == "fail"
    return ["Simulated data"] * source.simulated + ["Not fit for advice: a check failed"] * failed


def _plots(result: object) -> list[Plot]:
    if isinstance(result, Projection):
        return [advice_plots.future(result)]
    if isinstance(result, Diagnosis):
        return diagnosis_plots(result)
    if isinstance(result, Advice):
        decisions = result.decision_table()
        return [
            advice_plots.projections(result),
            advice_plots.risk_against_catch(result, decisions),
        ]
    if not isinstance(result, Fit):
        raise InputError(
            f"{type(result).__name__} has no plot. Give a fit, a projection or advice. "
            "An assessment has its plots in its report, and its fits under .fits."
        )
    if result.model._part == "production":
        priors = priors_plot(result, prior_labels(result))
        return [*production_plots.history(result, None), *production_plots.indices(result), priors]
    sections = {"growth": growth.section, "maturity": maturity.section, "recruitment": _recruitment}
    return [
        block for block in sections[result.model._part](result).blocks if isinstance(block, Plot)
    ]


def _recruitment(fit: Fit) -> Section:
    units = Units(*(fit.table.units.get(name) for name in ("spawners", "recruits", "spawners")))
    return fit_section(fitted_curve(fit), [fit.model._settings()["form"]], {}, units)
