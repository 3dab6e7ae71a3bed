"""The report on the three kinds of overfishing."""

from collections.abc import Mapping
from dataclasses import dataclass

import pandas as pd

from bayesfish.language import mark, tr
from bayesfish.report.document import Answer, Grid, Section
from bayesfish.report.odds import odds

_KINDS = {
    "growth": (
        mark("Growth overfishing"),
        mark("Fish are caught too young: less fishing would yield more from each recruit."),
    ),
    "recruitment": (
        mark("Recruitment overfishing"),
        mark("Too few spawners are left to renew the stock."),
    ),
    "economic": (mark("Economic overfishing"), mark("Less effort would make more profit.")),
}


@dataclass(frozen=True)
class Finding:
    """The chance of one kind and what it rests on; or `None`, and what is missing.

    It is `exact` where no input had an uncertainty, so that the chance is only a yes or a no.
    """

    chance: float | None
    basis: str
    exact: bool = False

    def __str__(self) -> str:
        if self.chance is None:
            return tr("not judged")
        if self.exact:
            return (
                tr("yes, if the inputs are exact")
                if self.chance
                else tr("no, if the inputs are exact")
            )
        return odds(self.chance)


def overfishing_answer(findings: Mapping[str, Finding]) -> Answer:
    """The likeliest kind, then all three."""
    judged = {kind: one.chance for kind, one in findings.items() if one.chance is not None}
    likeliest = max(judged, key=judged.__getitem__)
    headline = tr("{kind}: {chance}", kind=tr(_KINDS[likeliest][0]), chance=findings[likeliest])
    detail = tr("Growth: {growth}. Recruitment: {recruitment}. Economic: {economic}.", **findings)
    return Answer(tr("Which kind of overfishing is likeliest?"), headline, detail)


def overfishing_section(findings: Mapping[str, Finding]) -> Section:
    """Each kind, with its chance and its evidence."""
    rows = [(*map(tr, _KINDS[kind]), str(one), one.basis) for kind, one in findings.items()]
    header = [tr("Kind"), tr("Meaning"), tr("Chance"), tr("Evidence")]
    grid = Grid(tr("The chance of each kind today"), pd.DataFrame(rows, columns=header))
    return Section(tr("Three kinds of overfishing"), [grid])
