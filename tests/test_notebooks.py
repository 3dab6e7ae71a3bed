"""Every notebook runs in an empty folder, and reads well as it is stored."""

import re

import nbformat
import pytest

from notebooks.refresh import NOTEBOOKS, executed

MOST_BYTES = 450_000
ABSOLUTE_PATH = re.compile(r"""[\s'"(](/\w+/|[A-Z]:\\)""")
# Findings that a notebook's prose leans on, and that a change of defaults could undo.
LESSONS = {
    "3-thresholds-and-collapse": "The threshold is the prior's answer",
    "6-checking-a-fit": "warn  information",
}
every_notebook = pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)


def code_cells(notebook):
    return [cell for cell in notebook.cells if cell.cell_type == "code"]


def assert_plots_and_no_noise(notebook):
    outputs = [output for cell in code_cells(notebook) for output in cell.outputs]
    assert [o for o in outputs if o.get("name") == "stderr" or o.output_type == "error"] == []
    texts = [o.get("text") or o.data["text/plain"] for o in outputs]
    assert [text for text in texts if ABSOLUTE_PATH.search(f" {text}")] == []
    for cell in code_cells(notebook):
        if "bf.plot(" in cell.source:
            assert "image/png" in cell.outputs[-1].data


def test_the_readme_lists_the_notebooks():
    readme = NOTEBOOKS[0].with_name("README.md").read_text(encoding="utf-8")
    assert re.findall(r"\]\((.*?\.ipynb)\)", readme) == [path.name for path in NOTEBOOKS]


@every_notebook
def test_a_notebook_is_stored_small_and_with_the_outputs_of_one_run(path):
    notebook = nbformat.read(path, as_version=4)
    counts = [cell.execution_count for cell in code_cells(notebook)]
    assert counts == list(range(1, len(counts) + 1))
    assert path.stat().st_size < MOST_BYTES
    assert_plots_and_no_noise(notebook)


@every_notebook
def test_a_notebook_uses_the_public_interface_and_its_links_lead_somewhere(path):
    text = "\n".join(cell.source for cell in nbformat.read(path, as_version=4).cells)
    assert set(re.findall(r"(?m)^(?:from|import) bayesfish.*", text)) == {"import bayesfish as bf"}
    assert re.findall(r"\._\w+", text) == []
    links = re.findall(r"\]\(([^):#]+)(?:#[^)]*)?\)", text)
    assert [link for link in links if not (path.parent / link).exists()] == []


@pytest.mark.slow
@every_notebook
def test_a_notebook_runs(path, tmp_path):
    notebook = executed(path, tmp_path)
    assert_plots_and_no_noise(notebook)
    if path.stem in LESSONS:
        assert LESSONS[path.stem] in str([cell.outputs for cell in code_cells(notebook)])
