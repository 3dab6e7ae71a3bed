"""Users' files, read into checked tables."""

from bayesfish.tables.decoding import decode
from bayesfish.tables.options import ReadOptions
from bayesfish.tables.reading import Source, read, read_stocks
from bayesfish.tables.safety import safe_csv, safe_name
from bayesfish.tables.table import Table

__all__ = [
    "ReadOptions",
    "Source",
    "Table",
    "decode",
    "read",
    "read_stocks",
    "safe_csv",
    "safe_name",
]
