"""From files to tables, a stock at a time."""

from collections.abc import Sequence
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from bayesfish.errors import InputError
from bayesfish.tables.options import ReadOptions
from bayesfish.tables.table import Table

Source = str | PathLike[str] | pd.DataFrame | Table
_NAMES = {"tl": "length", "fl": "length", "Age_yrs": "age", "Length_cm": "length", "Sex": "sex"}
_NAMES |= {"Weight_kg": "weight", "maturity": "mature", "ssb": "spawners", "rec": "recruits"}
_NAMES |= {"cpue": "index_cpue", "index": "index_1", "stock": "spawners"}


def read(source: Source | Sequence[Source], **options: Any) -> Table:
    """The table in a file or a DataFrame."""
    if isinstance(source, Table):
        return source
    if isinstance(source, pd.DataFrame):
        return _table(source, "DataFrame", False)
    path = Path(source)
    simulated = "simulated" in path.read_text(encoding="utf-8")[:500].lower()
    return _table(pd.read_csv(path, comment="#"), path.name, simulated)


def read_stocks(
    sources: Sequence[tuple[Source, ReadOptions]],
) -> dict[str | None, list[Table] | InputError]:
    """Each stock's tables."""
    stocks: dict[Any, Any] = {}
    for source, _ in sources:
        frame = pd.read_csv(source, comment="#") if isinstance(source, str | Path) else {}
        if "stock" in frame and not pd.api.types.is_numeric_dtype(frame["stock"]):
            for name, rows in frame.groupby("stock"):
                table = _table(rows.drop(columns="stock"), Path(source).name, False)
                stocks.setdefault(name, []).append(table)
        else:
            stocks.setdefault(None, []).append(read(source))
    return stocks


def _table(frame: pd.DataFrame, source: str, simulated: bool) -> Table:
    units = {"length": "cm", "weight": "kg"} if "Length_cm" in frame else {}
    units |= {c.split(" (")[0]: c.split(" (")[1][:-1] for c in frame if " (" in c}
    frame = frame.rename(columns=lambda c: c.split(" (")[0]).rename(columns=_NAMES)
    if "recruits" in frame:
        kind, frame = "recruitment", frame.filter(["year", "spawners", "recruits"])
    elif "catch" in frame:
        kind = "production"
        if "effort" in frame:
            frame["index_cpue"] = frame["catch"] / frame["effort"]
        for name in [c for c in frame if c.startswith("cv_")]:
            frame[f"se_{name[3:]}"] = np.sqrt(np.log1p(frame.pop(name) ** 2))
    else:
        kind, frame = "fish", frame.filter(["age", "length", "weight", "mature", "sex"])
        frame.insert(0, "row", np.arange(len(frame)) + 2)
        if "mature" in frame:
            words = {"Mature": 1.0, "Immature": 0.0, 1: 1.0, 0: 0.0}
            frame = frame.assign(mature=frame["mature"].map(words), examined=1.0)
    frame = frame.sort_values("year") if "year" in frame else frame
    return Table(kind, frame.reset_index(drop=True), source, units, simulated=simulated)
