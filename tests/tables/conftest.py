import pytest

from bayesfish.tables import read


@pytest.fixture
def write(tmp_path):
    """Save a text, in which `|` ends a line, as a file."""

    def save(text, name="data.csv", encoding="utf-8"):
        (tmp_path / name).write_bytes((text.replace("|", "\n") + "\n").encode(encoding))
        return tmp_path / name

    return save


@pytest.fixture
def parse(write):
    """The table in a text."""
    return lambda text, **options: read(write(text), **options)
