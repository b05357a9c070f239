import re
from pathlib import Path

import pytest
from helpers import ROOT

from gadget_design.cli.main import EXAMPLES

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
FENCE = re.compile(
    r"^```(console|python|toml)\n(?:# (\S+\.toml)\n)?(.*?)^```", re.MULTILINE | re.DOTALL
)
STATUS = {"Infeasible": 1, "Invalid": 1, "error": 2}
SLOW = dict.fromkeys(
    ["explore.md", "tutorial.md", "forced.md", "commands.md", "worst-rules.md"], pytest.mark.slow
)


@pytest.mark.parametrize(
    "page",
    [pytest.param(p, marks=SLOW.get(p.name, ())) for p in PAGES if FENCE.search(p.read_text())],
    ids=lambda p: p.name,
)
def test_the_examples_run_and_print_what_they_show(cli, still_clock, page):
    for language, name, block in FENCE.findall(page.read_text()):
        if language == "toml":
            Path(name).write_text(block)
        elif language == "python":
            exec(block, {})
        else:
            for example in block.split("$ gadget-design ")[1:]:
                line, *shown = example.splitlines()
                status, out, err = cli(line)
                first_words = {text.split()[0].rstrip(".:") for text in shown}
                assert status == max((STATUS.get(word, 0) for word in first_words), default=0), err
                printed = err if status == 2 else out
                assert [text for text in shown if text not in printed] == [], printed


@pytest.mark.slow
def test_the_notebook_runs_from_top_to_bottom():
    import nbformat
    from nbclient import NotebookClient

    notebook = nbformat.read(ROOT / "examples/own-gadget.ipynb", 4)
    NotebookClient(notebook, timeout=200).execute()
    shown = {
        kind
        for cell in notebook.cells
        for out in cell.get("outputs", ())
        for kind in out.get("data", ())
    }
    assert {"text/html", "image/png"} <= shown
    assert "Theorem" in Path("proof.tex").read_text()


def test_no_page_has_a_name_that_sphinx_overwrites():
    assert not {page.stem for page in PAGES} & {"search", "genindex"}


def test_links_lead_somewhere():
    for page in PAGES:
        for target, anchor in re.findall(r"\]\(([^)#:]+)(?:#([^)]+))?\)", page.read_text()):
            assert (page.parent / target).exists(), (page, target)
            if anchor:
                titles = re.findall(r"^#+ (.*)", (page.parent / target).read_text(), re.MULTILINE)
                assert anchor in [
                    re.sub(r"[^\w -]", "", t).lower().replace(" ", "-") for t in titles
                ]


@pytest.mark.parametrize("example", EXAMPLES.values())
def test_every_help_has_an_example_that_runs(cli, small_gallery, still_clock, example):
    assert "Example: gadget-design" in cli(f"{example.split()[0]} --help").out
    assert cli(example).status == 0
