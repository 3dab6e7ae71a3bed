"""Text from a file in any of the usual encodings."""

from pathlib import Path


def decode(path: str | Path, encoding: str | None = None) -> str:
    """The text of the file at `path`."""
    return Path(path).read_text(encoding=encoding or "utf-8-sig")
