"""Every option that writes, with every kind of path. A new one fails here until it has a row."""

import csv
import inspect
import json
import os
import re
import tomllib
from functools import wraps
from pathlib import Path
from types import SimpleNamespace
from typing import NamedTuple

import pytest
from helpers import lines

import gadget_design as gd
from gadget_design.cli.saving import OUTPUTS

FILES = ("x.json", "x.toml", "x.csv", "X.CSV", "x.txt", "x", "new/deep/x.json")
FOLDERS = ("new/", "there", "new.csv/")


class Writer(NamedTuple):
    line: str  # the path follows it
    work: str  # what a bad path must not reach
    files: tuple[str, ...] = ()  # paths that it takes for a file
    folders: tuple[str, ...] = ()
    results: int = 0  # how many solutions and certificates ``verify`` must find
    checks_first: bool = True


SOLVE, ROOT = "gadget_design.solve", "gadget_design."
TO_FOLDERS = (*FOLDERS, "new", "new.json")
WRITERS = {
    ("solve", "output"): [
        Writer("solve --count 2 --certify -o", SOLVE, FILES, FOLDERS, results=3),
        Writer("solve --scale 3 -o", SOLVE, (), FOLDERS, results=1),
    ],
    ("verify", "output"): [
        Writer("verify --gadget 9,6,5,13,0,8 -o", ROOT + "verify", FILES, FOLDERS, results=1)
    ],
    ("worst", "output"): [
        Writer("worst --points 4 --clusters 2 -o", ROOT + "worst", FILES, FOLDERS, results=1)
    ],
    ("threshold", "output"): [
        Writer(
            "threshold --between 3..5 --precision 1 -o", ROOT + "bracket_scale", (), TO_FOLDERS, 2
        )
    ],
    ("explore", "output"): [
        Writer("explore --points 2 -o", ROOT + "exploring.api.run_search", (), TO_FOLDERS, 1)
    ],
    ("smallest", "output"): [
        Writer(
            "smallest --points 2 --steps 2 -o",
            ROOT + "exploring.smallest.api.Checkpoint",
            (),
            TO_FOLDERS,
            2,
        )
    ],
    ("smallest", "plot"): [
        Writer(
            "smallest --points 2 --steps 2 -o . --plot",
            ROOT + "exploring.smallest.api.Checkpoint",
            ("s.svg",),
        )
    ],
    # It shows its first find, and then the error.
    ("repair", "output"): [Writer("repair five-points -o", "", (), TO_FOLDERS, 1, False)],
    ("simulate", "trace"): [
        Writer(
            "simulate five-points --trace",
            ROOT + "check.simulate.Tracer",
            ("t.jsonl", "t.csv", "t.toml"),
            results=1,
        )
    ],
    ("run", "trace"): [
        Writer("run five-points --trace", ROOT + "lab.run.Watch", ("t.jsonl", "t"), results=1)
    ],
    ("run", "output"): [Writer("run five-points -o", ROOT + "run", ("l.txt", "new/l.csv"))],
    ("smooth", "output"): [
        Writer("smooth five-points --sigma 0.1 --trials 2 -o", ROOT + "smooth", ("s.csv",))
    ],
    ("smooth", "plot"): [
        Writer("smooth five-points --sigma 0.1 --trials 2 --plot", ROOT + "smooth", ("s.svg",))
    ],
    ("compare", "plot"): [Writer("compare five-points --plot", ROOT + "compare", ("c.svg",))],
    ("export", "output"): [
        Writer("export paper --to lp -o", ROOT + "exporting.api.linear_program", ("p.lp",)),
        Writer("export paper --to latex -o", ROOT + "exporting.api.valid_verdict", ("p.tex",)),
    ],
    ("figure", "output"): [
        Writer("figure timeline five-points -o", ROOT + "exporting.api.timeline", ("f.svg",))
    ],
    ("reproduce", "output"): [Writer("reproduce -o", ROOT + "cli.reproduce.gallery", (), ("new",))],
}
# Each hands its argument to the code that its command's row walks.
FUNCTIONS = {"explore", "export", "figure", "plot", "repair", "run", "save", "simulate", "worst"}
FUNCTIONS |= {"smallest"}
READ_ONLY = {("run", "labels"), ("run", "centres")}

EACH = [writer for writers in WRITERS.values() for writer in writers]


def test_every_option_and_function_that_writes_is_walked(app):
    options = {
        (name, option.name)
        for name, command in app.commands.items()
        for option in command.params
        if option.name in OUTPUTS
        or "-o" in option.opts
        or re.search("FILE|DIR|PATH", option.metavar or "")
    }
    assert options - READ_ONLY == WRITERS.keys()
    assert {option for _, option in WRITERS} <= set(OUTPUTS)
    functions = {
        name
        for name in gd.__all__
        if inspect.isfunction(function := getattr(gd, name))
        and inspect.signature(function).parameters.keys() & {*OUTPUTS, "path"}
    }
    assert functions == FUNCTIONS


_answers = {}
NO_SEARCH = SimpleNamespace(name="none", settings={}, options={})


@pytest.fixture(autouse=True)
def quick_searches(monkeypatch):
    """Only the saving is on trial. So each search runs once, and the long ones not at all."""

    def once(search):
        @wraps(search)
        def remembering(*given, **named):
            key = repr((search.__name__, given, named))
            if key not in _answers:
                _answers[key] = search(*given, **named)
            return _answers[key]

        return remembering

    def run_search(state, budget, deliver):
        deliver(gd.load_solution("paper"))
        return False, None, ""

    worst = gd.WorstCase(gd.load_solution("five-points"), 6, 7, 1)
    for name in ("solve", "bracket_scale", "smooth", "compare"):
        monkeypatch.setattr(gd, name, once(getattr(gd, name)))
    monkeypatch.setattr(gd, "worst", wraps(gd.worst)(lambda *_, **__: worst))
    monkeypatch.setattr("gadget_design.exploring.api.run_search", run_search)
    monkeypatch.setattr("gadget_design.exploring.api._by_reach", lambda *_: NO_SEARCH)
    monkeypatch.setattr("gadget_design.exploring.api._by_window", lambda *_: NO_SEARCH)
    monkeypatch.setattr("gadget_design.cli.reproduce.gallery", lambda coq: 0)
    monkeypatch.setattr("gadget_design.cli.reproduce.FIGURES", [("a.png", "paper", 2, (1, 1))])


def everything():
    return {path: path.read_bytes() for path in Path().rglob("*") if path.is_file()}


@pytest.mark.parametrize(
    ("writer", "path"),
    [(writer, path) for writer in EACH for path in writer.files + writer.folders],
    ids=lambda value: value if isinstance(value, str) else value.line,
)
def test_what_is_written_reads_back_and_only_the_named_file_is_replaced(cli, writer, path):
    Path("there").mkdir()
    status = cli(writer.line, path).status
    assert status in (0, 1)
    first = everything()
    if path in writer.files:
        assert Path(path) in first
    assert first
    assert all(
        Path(path) in (file, file.parent) or file.parent == Path(path).parent for file in first
    )
    if writer.results:
        check_results(cli, first, writer.results)

    for file in first:
        file.write_text("the user's own")
    assert cli(writer.line, path).status == status
    second = everything()
    for file in first:
        assert second[file] == (first[file] if file == Path(path) else b"the user's own")
    assert sorted(first.values()) == sorted(set(second.values()) - {b"the user's own"})


def check_results(cli, files, expected):
    """A model's file that lies beside a solution's of the same stem must be its model."""
    models = [
        file for file in files if file.suffix == ".toml" and file.with_suffix(".json") in files
    ]
    for file in models:
        assert gd.load_model(file) == gd.load_solution(file.with_suffix(".json")).model
    status, out, _ = cli("verify --json", *(file for file in files if file not in models))
    assert (status, [line["valid"] for line in lines(out)]) == (0, [True] * expected)


@pytest.mark.parametrize("path", FILES)
@pytest.mark.parametrize("line", ["solve --count 2 -o", "worst --points 4 --clusters 2 -o"])
def test_a_file_is_in_the_format_of_its_name_and_holds_the_same_result(cli, line, path):
    cli(line, "plain.json")
    cli(line, path)
    assert gd.load_solution(path) == gd.load_solution("plain.json")
    text = Path(path).read_text()
    match Path(path).suffix.lower():
        case ".toml":
            assert gd.make_model(tomllib.loads(text)) == gd.load_solution(path).model
        case ".csv":
            assert next(csv.DictReader(text.splitlines()))["objective"].isdecimal()
        case _:
            assert "positions" in json.loads(text)


def bad_paths(writer):
    suffix = Path(writer.files[0]).suffix if writer.files else ""
    paths = [f"file/x{suffix}", f"file/deep/x{suffix}", f"{'x' * 300}{suffix}", f"locked/x{suffix}"]
    paths.append("file/" if writer.folders else f"folder{suffix}")
    return paths if writer.files or writer.line.startswith("solve") else [*paths, "file"]


@pytest.mark.parametrize("writer", EACH, ids=lambda writer: writer.line)
def test_a_path_that_cannot_work_is_refused_before_the_search(cli, monkeypatch, writer):
    def work(*_, **__):
        pytest.fail("the search has begun")

    if writer.checks_first:
        monkeypatch.setattr(writer.work, work)
    Path("file").write_text("the user's own")
    Path("locked").mkdir(0o500)
    for path in bad_paths(writer):
        if path.startswith("locked") and os.access("locked", os.W_OK):  # as for root
            continue
        if path.startswith("folder"):
            Path(path).mkdir()
        status, out, err = cli(writer.line, path)
        assert (status, "cannot write it" in err) == (2, True), path
        assert ('"positions"' in out) != writer.checks_first
        assert everything() == {Path("file"): b"the user's own"}
