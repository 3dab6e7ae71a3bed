"""The dynamics behind the TAC, chosen by the tables that a stock has."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from bayesfish.advice.ages import age_dynamics
from bayesfish.advice.dynamics import Dynamics
from bayesfish.advice.generations import generation_dynamics, next_brood
from bayesfish.advice.policy import Policy
from bayesfish.advice.production import production_dynamics
from bayesfish.advice.spawning import Basis, Broods
from bayesfish.assessment.diagnostics import diagnostics_parts
from bayesfish.assessment.inputs import stream
from bayesfish.assessment.joined import prior as priors
from bayesfish.assessment.joined.recruits import Recruits, assess_recruits
from bayesfish.assessment.life_history.run import LifeHistoryResult
from bayesfish.assessment.production import ProductionSettings, production_part
from bayesfish.assessment.recruitment.settings import RecruitmentSettings
from bayesfish.assessment.request import Stock
from bayesfish.assessment.scenarios.pooling import pool_scenarios
from bayesfish.errors import InputError
from bayesfish.inference.estimates import estimate
from bayesfish.inference.fit import Fit
from bayesfish.language import tr
from bayesfish.report import joined as report
from bayesfish.report.document import Part
from bayesfish.tables import Table


@dataclass(frozen=True, eq=False)
class Series:
    """What a stock's time series gave.

    Attributes:
        status: The state of the stock, which comes before the TAC in the report.
        parts: Those that come after it.
        fit: The production fit, if there is one.
        joined: Whether the `dynamics` rest on more than catches and indices.
    """

    status: Sequence[Part] = ()
    parts: Sequence[Part] = ()
    dynamics: Dynamics | None = None
    fit: Fit | None = None
    joined: bool = False


def assess_series(stock: Stock, life: LifeHistoryResult | None) -> Series:
    """The production model if there are catches; else numbers at age, or generations."""
    catches, table = stock.table("production"), stock.table("recruitment")
    _refuse_idle_settings(stock, life)
    recruits = assess_recruits(stock, table, life) if table else None
    if catches:
        series = _production(stock, catches, life, recruits)
    else:
        series = _spawners(stock, recruits) if recruits else Series()
    if stock.spec.diagnose and not catches:
        idle = tr("The diagnostics are for the production model, which needs a table of catches.")
        series = replace(series, parts=[*series.parts, Part(notices=[idle])])
    if recruits is None:
        return series
    own = [report.qualified(part, recruits.informed) for part in recruits.parts]
    return replace(series, parts=[*series.parts, *own])


def _blim(stock: Stock) -> float | str:
    return (stock.spec.advice or Policy()).blim


def _refuse_idle_settings(stock: Stock, life: LifeHistoryResult | None) -> None:
    spec = stock.spec
    if spec.scenarios and not stock.table("production"):
        raise InputError("Scenarios vary the production model. Add catches, or remove them.")
    stands_in = life and life.life and stock.table("production")
    if spec.recruitment and stands_in and not stock.table("recruitment"):
        priors.require_stand_in_only(spec.recruitment)
        return
    for kind in ("production", "recruitment"):
        if getattr(spec, kind) and not stock.table(kind):
            raise InputError(
                f"There are settings for the {kind} model, but no {kind} table. "
                "Add the table, or remove the settings or the option."
            )


def _production(
    stock: Stock, table: Table, life: LifeHistoryResult | None, recruits: Recruits | None
) -> Series:
    spec, settings = stock.spec, stock.spec.production or ProductionSettings()
    prior = None if settings.preset else _life_prior(stock, life, recruits)
    joint = prior.joint() if prior else None
    dynamics_of = partial(_dynamics, doomed=prior.doomed if prior else 0.0, seed=spec.seed)
    if spec.scenarios:
        pool = pool_scenarios(spec, table, joint, dynamics_of)
        status, dynamics, fits = pool.part, pool.dynamics, pool.fits
    else:
        fit = settings.model(joint).fit(table, seed=spec.seed, draws=spec.draws)
        status, dynamics, fits = production_part(fit, _blim(stock)), dynamics_of(fit), {"": fit}
    name, fit = next(iter(fits.items()))
    parts, joined = diagnostics_parts(spec, fits, dynamics_of), _is_joined(fit)
    if prior and joined:
        parts.insert(0, _prior_part(prior, fit))
    elif life:
        apart = tr("The production model takes no prior from life history here.")
        parts.append(Part(notices=[apart]))
    if spec.scenarios and (life or spec.classical):
        one = tr('Parts that speak of one production fit use scenario "{name}".', name=name)
        parts.append(Part(notices=[one]))
    return Series([status], parts, dynamics, fit, joined)


def _is_joined(fit: Fit) -> bool:
    return fit.model._settings()["_joint"] is not None


def _dynamics(fit: Fit, doomed: float, seed: int) -> Dynamics:
    """The fit's dynamics, with life history's share of `doomed` draws if it took that prior."""
    dynamics = production_dynamics(fit)
    if not _is_joined(fit):
        return dynamics
    draws = len(dynamics.Bmsy)
    lost = stream(seed, "doomed").permutation(draws) < round(doomed * draws)
    return replace(dynamics, threshold=np.where(lost, np.inf, dynamics.threshold))


def _life_prior(
    stock: Stock, life: LifeHistoryResult | None, recruits: Recruits | None
) -> priors.LifePrior | None:
    if life is None or life.life is None or (recruits and recruits.conflict):
        return None
    if recruits and recruits.schedule:
        return priors.prior_from_table(recruits)
    settings = stock.spec.recruitment or RecruitmentSettings()
    # The priors on a curve of returns are no word on one of young fish.
    settings = RecruitmentSettings() if settings.returns else settings
    return priors.prior_from_steepness(life.life, settings, stock.spec.seed)


def _prior_part(prior: priors.LifePrior, fit: Fit) -> Part:
    before = {name: getattr(prior.terms, name) for name in ("Fmsy", "m", "threshold")}
    after = {name: fit.draws(name) for name in before}
    results = {
        "dynamics": "production",
        "prior": {name: estimate(draws) for name, draws in before.items()},
        "estimates": {name: estimate(draws) for name, draws in after.items()},
    }
    notices = [prior.origin, *priors.doomed_notice(prior.doomed)]
    own = {"r", "Fmsy", "m"} & set(fit.model.priors) or fit.model._settings().get("resilience")
    if own or fit.model._settings()["form"] != "pella":
        notices.append(tr("What [production] says of Fmsy or shape overrides life history."))
    section = report.prior_section(notices, before, after)
    return Part(results={"joined": results}, notices=notices, sections=[section])


def _spawners(stock: Stock, recruits: Recruits) -> Series:
    settings, fitted = recruits.settings, recruits.fitted
    if recruits.found is None or settings.undeclared:
        return Series()
    if fitted.curve.data.years is None:
        reason = tr("The table has no years, so it does not say how the stock stands now.")
        return Series(parts=[Part(answers=[report.no_tac_answer(reason)])])
    broods = Broods.of(
        fitted.curve, fitted.best.table, settings.lag or 0, settings.last_spawners_cv
    )
    basis = Basis(recruits.found, recruits.informed, fitted.units.catch)
    rng, last = stream(stock.spec.seed, "start"), int(broods.spawners.index[-1])
    if recruits.schedule:
        dynamics = age_dynamics(broods, basis, recruits.schedule, rng)
        year, method = last, report.ages_method(last, broods.cv)
    else:
        dynamics = generation_dynamics(broods, basis, settings.generation_length or 1, rng)
        brood = next_brood(broods)
        year = int(broods.spawners.index.asof(brood))
        method = report.generations_method(dynamics, brood, year, broods.cv)
    Bmsy = dynamics.Bmsy
    status = dynamics.last_biomass / np.where(Bmsy > 0, Bmsy, np.inf)
    results = {
        "dynamics": "ages" if recruits.schedule else "generations",
        "last_year": year,
        "estimates": {"spawners": estimate(dynamics.last_biomass), "B_Bmsy": estimate(status)},
    }
    part = Part(
        results={"joined": results},
        notices=method,
        answers=[report.spawners_answer(year, status, dynamics, _blim(stock))],
        sections=[report.spawners_section(method, broods.spawners, dynamics)],
    )
    return Series([part], [], dynamics, joined=True)
