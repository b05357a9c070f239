"""Other people's settings, terminals and folders."""

import os
import re
import shutil
import subprocess
import sys
import threading
from pathlib import Path

import pytest
from helpers import COMMAND, ROOT

import gadget_design
from gadget_design import InputError, inequalities, verify
from gadget_design.cli.status import STATUS
from gadget_design.compiled import compiled
from gadget_design.model import files
from gadget_design.model.progress import report


def in_a_process(line, **environment):
    done = subprocess.run(
        [*COMMAND, *line.split()], capture_output=True, env=os.environ | environment
    )
    assert done.returncode == 0, done.stderr
    return done.stdout


@pytest.mark.parametrize("backend", ["module://not_installed.backend_inline", "inline", "TkAgg"])
def test_figures_ignore_the_user_s_matplotlib_settings(backend):
    plain = gadget_design.figure("growth", "paper", output="plain.svg").read_bytes()
    Path("matplotlibrc").write_text("text.usetex: True\nfont.size: 30\nsavefig.bbox: tight\n")
    in_a_process("figure growth paper -o theirs.svg", MPLBACKEND=backend, PATH="")
    assert Path("theirs.svg").read_bytes() == plain


def test_a_failed_write_to_the_compiler_s_cache_is_no_error(monkeypatch):
    def full_disk(*_):
        raise OSError(28, "No space left on device")

    def double(x):
        return 2 * x

    monkeypatch.setattr("numba.core.caching.IndexDataCacheFile.save", full_disk)
    assert compiled(double)(21) == 42


def test_run_works_with_the_compiler_switched_off():
    Path("p.csv").write_text("x,y\n0,0\n0,1\n9,9\n9,8\n")
    assert b'"cost": 1.0' in in_a_process("run p.csv -k 2 --json", NUMBA_DISABLE_JIT="1")


def test_machine_code_is_renewed_when_a_function_in_another_file_changes():
    Path("own").mkdir()
    head = "from gadget_design.compiled import compiled\n"
    Path("own/outer.py").write_text(
        f"{head}from own.inner import g\n@compiled\ndef f(): return g()\nprint(f())"
    )
    for answer in ("1", "22"):
        Path("own/inner.py").write_text(f"{head}@compiled\ndef g(): return {answer}")
        printed = subprocess.check_output([sys.executable, "-c", "import own.outer"], text=True)
        assert printed.strip() == answer


def test_tables_stay_aligned_in_a_legacy_code_page():
    table = in_a_process("inequalities paper", PYTHONIOENCODING="cp1252").decode("cp1252")
    assert "Delta_p" in table
    assert len({len(line) for line in table.splitlines()}) == 1


def test_version_and_help(cli):
    assert cli("--version").out == f"gadget-design {gadget_design.__version__}\n"
    assert "<bool>" not in cli("--help").out + cli("solve --help").out + cli("run --help").out


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("a.json", '{\n  // mine\n  "format": 1}', "line 2.*no comments"),
        ("a.json", '{"format": 1 /* one */}', "no comments"),
        ("a.json", '{"url": "a//b",}', r"char \d+\)$"),
        ("a.toml", "name = “x”", "left double quotation mark"),
        ("a.json", '{"format": 1, "model": ' + "[" * 5000 + "]" * 5000 + "}", "nested too deeply"),
        ("a.toml", "a = " + "{b = " * 900 + "1" + "}" * 900, "nested too deeply"),
    ],
    ids=range(6),
)
def test_what_an_editor_left_in_a_file_is_named(name, text, message):
    Path(name).write_text(text)
    with pytest.raises(InputError, match=message):
        (verify if name.endswith("json") else inequalities)(name)


def test_a_user_s_own_results_are_not_shipped_ones(monkeypatch):
    Path("mine").mkdir()
    for name in ("paper", "my-own"):
        shutil.copy(ROOT / "solutions/paper.json", f"mine/{name}.json")
    Path("mine/shipped.txt").write_text("paper\n")
    monkeypatch.setattr(files, "_shipped_folder", lambda folder: Path("mine"))
    assert [exhibit.name for exhibit in gadget_design.gallery()] == ["paper"]
    assert verify("my-own").valid


def test_the_tests_load_without_the_resource_module():
    hidden = (
        "import sys, pytest; sys.modules['resource'] = None; sys.exit(pytest.main(sys.argv[1:]))"
    )
    chosen = [
        str(path)
        for path in (ROOT / "tests").glob("test_*.py")
        if re.search(r"\bresource\b", path.read_text())
    ]
    command = [
        sys.executable,
        "-c",
        hidden,
        "--collect-only",
        "-q",
        "-p",
        "no:cacheprovider",
        *chosen,
    ]
    assert subprocess.run(command, capture_output=True).returncode == 0


def test_a_terminal_is_told_what_is_being_done_and_is_left_clean(cli, monkeypatch):
    drawn, draw, verify = threading.Event(), STATUS._draw, gadget_design.verify

    def slow_verify(*arguments):
        report("thinking")
        drawn.clear()
        assert drawn.wait(60)
        return verify(*arguments)

    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    monkeypatch.setattr(
        STATUS, "_draw", lambda line: (draw(line), "thinking" in line and drawn.set())
    )
    monkeypatch.setattr(gadget_design, "verify", slow_verify)
    status, _, err = cli("verify paper")
    assert (status, bool(re.search(r"\r +\d+ s  thinking *\r.*\r +\r$", err))) == (0, True)


def test_a_proof_says_how_far_it_is(fresh_caches):
    heard = []
    gadget_design.solve(progress=heard.append)
    assert {"replaying m = 9 of 32", "finding each procedure's effect on level 2"} <= set(heard)
