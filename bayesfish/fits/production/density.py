"""The production model in PyMC. Catch and biomass are in units of the largest catch."""

import pymc as pm
import pytensor.tensor as pt

from bayesfish.equations import production
from bayesfish.equations.arrays import Array
from bayesfish.inference.inputs import Inputs, normal_above, normal_terms


def define(inputs: Inputs, jabba: bool, catch_error: str, joint: bool) -> None:
    """The states are free parameters, from the first year to the year after the last catch."""
    r, m = _productivity(inputs)
    K = inputs.parameter("K")
    catch = _true_catch(inputs, catch_error)
    log_depletion = _states(inputs, jabba)
    depletion = pt.exp(log_depletion[:-1])
    rate = production.growth_rate(depletion, r, m, pt)
    if joint:
        rate = production.depensated(
            rate, depletion, _threshold(inputs), inputs["natural_loss"], pt
        )
    harvest_rate = catch / (K * depletion)
    expected = production.next_depletion(depletion, rate, harvest_rate, jabba, pt)
    errors = inputs.output("process_error", log_depletion[1:] - pt.log(expected))
    if jabba:
        _jabba_process(inputs, errors, log_depletion)
    else:
        _process(inputs, errors)
    _indices(inputs, log_depletion, K, jabba)
    beliefs = log_depletion[inputs["depletion_year"]] - inputs["depletion_mean"]
    normal_terms("depletion_priors", beliefs, inputs["depletion_sd"])

    Fmsy, Bmsy = (
        inputs.output("Fmsy", r / m),
        inputs.output("Bmsy", K * production.msy_depletion(m, pt)),
    )
    inputs.output("MSY", Fmsy * Bmsy)
    inputs.output("B_K", depletion[-1])
    inputs.output("B_Bmsy", K * depletion[-1] / Bmsy)
    inputs.output("F_Fmsy", harvest_rate[-1] / Fmsy)
    inputs.output("biomass", K * pt.exp(log_depletion))
    inputs.output("harvest_rate", harvest_rate)


def _productivity(inputs: Inputs) -> tuple[Array, Array]:
    """r and m. The prior is on r or on Fmsy = r/m, which is a matter of data, not structure."""
    productivity, m = inputs.parameter("productivity", capped=True), inputs.parameter("m")
    return inputs.output("r", productivity * pt.where(inputs["prior_on_r"], 1.0, m)), m


def _threshold(inputs: Inputs) -> Array:
    """The threshold as a share of K, its prior tied to those of Fmsy and m."""
    threshold = pt.maximum(inputs.parameter("threshold_latent"), 0)
    z = [inputs.scores[name] for name in ("productivity", "m", "threshold_latent")]
    extra = inputs["extra_precision"]
    pm.Potential(
        "tie", -sum(extra[3 * i + j] * z[i] * z[j] for i in range(3) for j in range(3)) / 2
    )
    return inputs.output("threshold", threshold)


def _true_catch(inputs: Inputs, catch_error: str) -> Array:
    if catch_error == "none":
        return inputs["catch"]
    score = inputs.latent("catch_score")
    if catch_error == "unreported":
        score = normal_above("catch_score", score, 0.0)
    else:
        normal_terms("catch_score_prior", score, 1.0)
    return inputs["catch"] * inputs.output("catch_ratio", pt.exp(inputs["catch_sd"] * score))


def _states(inputs: Inputs, jabba: bool) -> Array:
    states = inputs.latent("log_depletion")
    if jabba:
        return states
    return pt.concatenate([pt.log(inputs.parameter("initial_depletion"))[None], states])


def _process(inputs: Inputs, errors: Array) -> None:
    """A stationary AR(1) series."""
    sd, rho = inputs.parameter("process_sd"), inputs.parameter("rho")
    normal_terms("first_error", errors[0], sd)
    normal_terms("shocks", errors[1:] - rho * errors[:-1], production.innovation_sd(sd, rho, pt))


def _jabba_process(inputs: Inputs, errors: Array, log_depletion: Array) -> None:
    """Independent errors, the first year's included, and JABBA's soft bounds."""
    sd = _jabba_sd(inputs, "process_sd", shape=4.0, scale=0.01, bound=0.2)
    normal_terms(
        "first_error", log_depletion[0] - pt.log(inputs.parameter("initial_depletion")), sd
    )
    normal_terms("shocks", errors, sd)
    _penalise("depletion_high", log_depletion[:-1] - pt.log(1.3))
    _penalise("depletion_low", pt.log(0.02) - log_depletion[:-1])


def _jabba_sd(inputs: Inputs, name: str, shape: float, scale: float, bound: float) -> Array:
    """An sd whose square is inverse-gamma, unless the user gave it a prior."""
    if inputs.has_prior(name):
        return inputs.parameter(name)
    log_sd = inputs.latent(f"log_{name}")
    pm.Potential(f"{name}_prior", pt.sum(-2 * shape * log_sd - scale * pt.exp(-2 * log_sd)))
    _penalise(f"{name}_high", log_sd - pt.log(bound))
    return inputs.output(name, pt.exp(log_sd))


def _penalise(name: str, log_excess: Array) -> None:
    pm.Potential(name, -1000 * pt.sum(pt.maximum(log_excess, 0) ** 2) / 2)


def _indices(inputs: Inputs, log_depletion: Array, K: Array, jabba: bool) -> None:
    """The likelihood, with each log q drawn around its best value given all the rest.

    That is the same posterior as with a free log q, but without its narrow, bending ridge.
    """
    if jabba:
        extra_sd = _jabba_sd(inputs, "index_sd", shape=0.001, scale=0.001, bound=1.0)
    else:
        extra_sd = inputs.parameter("index_sd")
    which = inputs["which_index"]
    precision = 1 / production.index_variance(inputs["known_variance"], extra_sd[which])
    gap = inputs["log_index"] - log_depletion[inputs["index_year"]]
    total = pt.zeros_like(extra_sd)[which].inc(precision)
    best = pt.zeros_like(extra_sd)[which].inc(precision * gap) / total
    log_qK = best + inputs.latent("q_score") / pt.sqrt(total)
    pm.Potential("indices", pt.sum(pt.log(precision) - precision * (gap - log_qK[which]) ** 2) / 2)
    pm.Potential("q_jacobian", -pt.sum(pt.log(total)) / 2)
    log_q = log_qK - pt.log(K)
    if jabba:
        pm.Potential("flat_on_q", pt.sum(log_q))
    inputs.output("q", pt.exp(log_q))
