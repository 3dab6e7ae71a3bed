"""The report on the signs that come before degradation."""

from collections.abc import Mapping

import pandas as pd

from bayesfish.checks import Check
from bayesfish.language import mark, tr
from bayesfish.report.document import Grid, Section

# Each sign's name, and what it takes to look for it.
_SIGNS = {
    "near_threshold": (
        mark("Nearness to the threshold"),
        mark("This needs spawners by year, and a curve with depensation."),
    ),
    "fading_cycles": (
        mark("Fading cycles"),
        mark("This needs returns by year, with at least 12 pairs a generation apart."),
    ),
    "falling_catch": (
        mark("Falling catch at steady effort"),
        mark("This needs catches with effort or an index, in three of the last five years."),
    ),
}


def warnings_section(checks: Mapping[str, Check]) -> Section:
    """A row for each sign, whether or not the data allow it to be looked for."""
    states = {"pass": tr("Not raised"), "warn": tr("Raised")}
    rows = [
        (tr(label), states[checks[name].verdict], checks[name].message)
        if name in checks
        else (tr(label), tr("Not judged"), tr(needs))
        for name, (label, needs) in _SIGNS.items()
    ]
    frame = pd.DataFrame(rows, columns=[tr("Sign"), tr("State"), tr("Evidence")])
    caption = tr("These are rules of thumb. A stock can collapse with none of them raised.")
    return Section(tr("Early warnings"), [Grid(tr("Signs of degradation"), frame, caption)])
