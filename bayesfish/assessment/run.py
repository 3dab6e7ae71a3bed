"""Running the parts that one stock's tables and spec call for."""

from dataclasses import replace

from bayesfish.advice.policy import Policy
from bayesfish.advice.production import production_dynamics
from bayesfish.advice.tac import advice_for
from bayesfish.assessment.advice import advice_part
from bayesfish.assessment.classical.overfishing import Evidence
from bayesfish.assessment.classical.part import classical_part
from bayesfish.assessment.life_history import settings as life_settings
from bayesfish.assessment.life_history.run import LifeHistoryResult, assess_life_history
from bayesfish.assessment.production import ProductionSettings, production_part
from bayesfish.assessment.quotas import quotas_part
from bayesfish.assessment.recruitment.fitted import fit_recruitment
from bayesfish.assessment.recruitment.mechanistic import assess_mechanistic
from bayesfish.assessment.recruitment.returns import assess_returns
from bayesfish.assessment.recruitment.settings import RecruitmentSettings
from bayesfish.assessment.request import Stock
from bayesfish.assessment.result import Assessment
from bayesfish.assessment.stocking.run import assess_stocking
from bayesfish.calculators.per_recruit import per_recruit
from bayesfish.errors import InputError
from bayesfish.inference.fit import Fit
from bayesfish.language import speaking, tr
from bayesfish.report.document import Part


def assess_stock(stock: Stock) -> Assessment:
    """Do all that the stock's tables allow and its spec asks for."""
    for kind in ("production", "recruitment"):
        if getattr(stock.spec, kind) and not stock.table(kind):
            raise InputError(
                f"There are settings for the {kind} model, but no {kind} table. "
                "Add the table, or remove the settings or the option."
            )
    with speaking(stock.spec.language):
        parts = _parts(stock)
    if not parts:
        raise InputError(f'{stock.name} has nothing to assess. Add tables = ["catch.csv"].')
    return Assessment(stock, parts)


def _parts(stock: Stock) -> list[Part]:
    spec, life = stock.spec, _life_history(stock)
    recruitment = _recruitment(stock)
    fit, advised = _production(stock)
    if not advised and life and life.advice:
        advised = [life.advice]
    elif life and life.advice:
        unused = tr(
            "The prior on biomass under [per_recruit] is unused: the time series give the TAC."
        )
        advised.append(Part(notices=[unused]))
    if spec.advice and not fit:
        advised.append(
            Part(notices=[tr("The advice settings are unused: these data give no projections.")])
        )
    parts = [*advised, *recruitment, *(life.parts if life else [])]
    if spec.mechanistic:
        parts += assess_mechanistic(spec.mechanistic, spec.seed, bool(recruitment)).parts
    parts += assess_stocking(spec.cohort, spec.stocking, life.traits if life else None, spec.seed)
    return [*parts, *_classical(stock, fit, life), *_quotas(stock, parts)]


def _life_history(stock: Stock) -> LifeHistoryResult | None:
    spec, fish = stock.spec, [table for table in stock.tables if table.kind == "fish"]
    if not (fish or spec.growth or spec.maturity or spec.natural_mortality or spec.per_recruit):
        return None
    return assess_life_history(
        spec.growth or life_settings.GrowthSettings(),
        spec.maturity or life_settings.MaturitySettings(),
        spec.natural_mortality or life_settings.NaturalMortalitySettings(),
        spec.per_recruit or life_settings.PerRecruitSettings(),
        fish,
        spec.seed,
        spec.draws,
    )


def _recruitment(stock: Stock) -> list[Part]:
    spec, table = stock.spec, stock.table("recruitment")
    if table is None:
        return []
    settings = spec.recruitment or RecruitmentSettings()
    fitted = fit_recruitment(settings, table, spec.seed, spec.draws)
    if not settings.returns:
        return [fitted.part]
    returns = assess_returns(settings, fitted, spec.seed, stock.table("production"))
    return [fitted.part, *returns.parts]


def _production(stock: Stock) -> tuple[Fit | None, list[Part]]:
    spec, table = stock.spec, stock.table("production")
    if table is None:
        return None, []
    policy = spec.advice or Policy()
    model = (spec.production or ProductionSettings()).model()
    fit = model.fit(table, seed=spec.seed, draws=spec.draws)
    advice = advice_for(production_dynamics(fit), policy, spec.seed)
    return fit, [production_part(fit, policy.blim), advice_part(advice)]


def _classical(stock: Stock, fit: Fit | None, life: LifeHistoryResult | None) -> list[Part]:
    spec = stock.spec
    if spec.classical is None:
        return []
    evidence = Evidence(fit, per_recruit(life.life) if life and life.life else None)
    if spec.advice and not isinstance(spec.advice.blim, str):
        evidence = replace(evidence, blim=spec.advice.blim)
    return [classical_part(spec.classical, evidence, spec.seed)]


def _quotas(stock: Stock, parts: list[Part]) -> list[Part]:
    if stock.spec.quotas is None:
        return []
    advice = next((part.results["advice"] for part in parts if "advice" in part.results), {})
    return [quotas_part(stock.spec.quotas, advice.get("tac"), advice.get("unit"))]
