"""Whether the data, and not the prior, set the slope of a recruitment curve."""

import numpy as np

from bayesfish.checks import Check
from bayesfish.fits.recruitment.pairs import Pairs
from bayesfish.inference.fit import Fit
from bayesfish.language import percent, tr


def information_check(fit: Fit, data: Pairs) -> list[Check]:
    """It passes when the slope's posterior sd is under half of its prior's."""
    name = "steepness" if "steepness" in fit.priors else "alpha"
    prior = fit.priors[name]
    if prior.fixed:
        return []
    kept = float(np.std(prior.score(fit.draws(name))))
    figures = {"kept": percent(kept), "lowest": percent(data.spawners.min() / data.spawners.max())}
    if kept < 0.5:
        message = tr(
            "The data inform the curve's slope at low stock: its spread is {kept} of the prior's. "
            "The smallest spawning stock seen is {lowest} of the largest.",
            **figures,
        )
        return [Check("recruitment", "information", "pass", message)]
    message = tr(
        "The curve's slope at low stock owes much to its prior: its spread is {kept} of the "
        "prior's, and the smallest spawning stock seen is {lowest} of the largest. So do Fmsy and "
        "the critical removal. Base the prior on steepness or alpha on similar stocks.",
        **figures,
    )
    return [Check("recruitment", "information", "warn", message)]
