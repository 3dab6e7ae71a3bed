"""`bayesfish.assess`: from files to an assessment."""

from collections.abc import Sequence
from dataclasses import fields
from typing import Any

from bayesfish.assessment.request import Options, is_spec, stocks
from bayesfish.assessment.result import Assessment
from bayesfish.assessment.run import assess_stock
from bayesfish.errors import InputError, require_known
from bayesfish.tables import Source


def assess(*sources: Source | Sequence[Source], **options: Any) -> Assessment:
    """Assess a stock from its TOML spec, its tables, or both.

    Args:
        *sources: Paths, DataFrames or `Table`s.
        **options: The command line's options, such as `form`, `preset`, `risk`, `years`, `seed`
            and `language`. They override the spec.
    """
    for name in options:
        require_known("option", name, [field.name for field in fields(Options)])
    listed = [
        s for given in sources for s in (given if isinstance(given, list | tuple) else [given])
    ]
    found = stocks(listed, Options(**options))
    if len(found) > 1 or sum(map(is_spec, listed)) > 1:
        raise InputError("These files hold several stocks. Give those of one.")
    (stock,) = found.values()
    if isinstance(stock, InputError):
        raise stock
    return assess_stock(stock)
