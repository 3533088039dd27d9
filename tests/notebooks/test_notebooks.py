import re
from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient

from support.browser import demo_site

FOLDER = Path(__file__).parents[2] / "notebooks"


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    with demo_site(tmp_path_factory.mktemp("demo")) as running:
        yield running


@pytest.fixture
def run(demo, tmp_path, monkeypatch):
    monkeypatch.setenv("MUNIMENT_SERVER", demo.url)
    monkeypatch.setenv("MUNIMENT_TOKEN", demo.account("scholar").token)
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path / "ipython"))

    def outputs_of(name):
        """What it printed and showed as text, and its plots. Each cell that ends in one has it."""
        notebook = nbformat.read(FOLDER / f"{name}.ipynb", as_version=4)
        NotebookClient(notebook, timeout=180, startup_timeout=180).execute(cwd=tmp_path)
        outputs = [output for cell in notebook.cells for output in cell.get("outputs", ())]
        assert [output.text for output in outputs if output.get("name") == "stderr"] == []
        shown = [output.get("data", {"text/plain": output.get("text")}) for output in outputs]
        text = re.sub(" +", " ", "\n".join(each["text/plain"] for each in shown))
        assert "Empty DataFrame" not in text
        return text, [each["image/png"] for each in shown if "image/png" in each]

    return outputs_of


def test_the_notebooks_are_valid_and_stored_without_outputs():
    paths = sorted(FOLDER.glob("*.ipynb"))
    assert len(paths) == 3, "each needs a test below"
    for path in paths:
        notebook = nbformat.read(path, as_version=4)
        nbformat.validate(notebook)
        assert not any(
            cell.get("outputs") or cell.get("execution_count") for cell in notebook.cells
        )


def test_querying_gives_tables_and_plots(run):
    text, plots = run("1-sparql-and-pandas")
    assert "Sample Museum of Art 21" in text
    assert "Dürer, Albrecht" in text
    assert "Rhinoc" in text
    assert len(set(plots)) == 4


def test_annotations_are_posted_edited_found_and_deleted(run, demo):
    text, _ = run("2-json-ld-and-annotations")
    assert "'Albrecht Dürer'" in text
    assert "[200, 412]" in text
    assert "The animal reached Lisbon in 1515.,Was it not 1515?" in text
    assert "[410, 410, 410, 410]" in text
    assert demo.client.get("/annotations/?creator=scholar").json()["items"] == []
    assert demo.account("scholar").token not in text


def test_a_harvest_and_a_mapped_spreadsheet_share_an_agent(run):
    text, _ = run("3-harvesting-and-mapping")
    assert "first True 21 21 0 0 0 20" in text
    assert "P1 False [rights-required]" in text
    assert "prints True 4 4 0 0 0 4" in text
    assert "remapped True 4 0 4 0 0 4" in text
    assert "The Four Horsemen 1498 Example Print Cabinet" in text
    assert re.search(r"Melanc.* 1514 Sample Museum of Art", text)
