"""run.py, with this Python in place of its environment and with nothing really installed."""

import sys

import pytest

import run

HEAVY = ("jinja2", "matplotlib", "numba", "openpyxl", "scipy")


@pytest.fixture
def script(tmp_path, monkeypatch):
    """It gives the exit status, or "again", and the installs that were asked for."""
    installs = []
    (tmp_path / "sitecustomize.py").write_text(
        f"import sys; sys.modules.update(dict.fromkeys({HEAVY}))"
    )
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    monkeypatch.setattr(run, "ENVIRONMENT", tmp_path)
    monkeypatch.setattr(run, "PYTHON", sys.executable)
    monkeypatch.setattr(run, "set_up", installs.append)
    monkeypatch.setattr(run.os, "execv", lambda *_: sys.exit("again"))
    monkeypatch.setattr(run.signal, "signal", lambda *_: None)

    def call(line):
        monkeypatch.setattr(sys, "argv", ["run.py", *line.split()])
        with pytest.raises(SystemExit) as ending:
            run.main()
        return ending.value.code, installs

    return call


@pytest.mark.parametrize(
    ("line", "status"),
    [
        ("solve", 0),
        ("verify --gadget 9,6,5,12,0,8", 1),
        ("verify --model two-clusters-136 --gadget 2,-1,-4,-2", 3),
    ],
)
def test_the_light_packages_give_any_answer_once(script, line, status):
    assert script(line) == (status, ["light"])


def test_a_missing_package_brings_all_the_others(script):
    assert script("solve --certify") == ("again", ["light", "."])


def test_other_commands_install_everything_at_once(script):
    assert script("run points.csv") == ("again", ["."])
