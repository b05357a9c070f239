from pathlib import Path

import pytest
from helpers import NASTY, in_a_process, nasty_gadget

import gadget_design
from gadget_design.model.toml_text import model_to_toml


def test_text_stays_text_in_the_terminal(cli):
    Path("m.toml").write_text(model_to_toml(nasty_gadget().model))
    out = cli("verify --model m.toml --gadget 9,6,5,13,0,8").out
    assert "\x1b" not in out
    assert NASTY.replace("\x1b", "\\x1b") in out


def test_tables_stay_aligned_in_a_legacy_code_page():
    table = in_a_process("inequalities paper", PYTHONIOENCODING="cp1252").decode("cp1252")
    assert "Delta_p" in table
    assert len({len(line) for line in table.split("\n\n")[1].splitlines()}) == 1


def test_version_and_help(cli):
    assert cli("--version").out == f"gadget-design {gadget_design.__version__}\n"
    assert "<bool>" not in cli("--help").out + cli("solve --help").out + cli("run --help").out


def test_the_help_groups_the_commands_by_job(cli):
    shown = cli("--help").out
    order = [
        "─ Design",
        "│ solve ",
        "─ Check",
        "│ verify ",
        "Experiment",
        "│ run ",
        "Publish",
        "│ export ",
    ]
    places = [shown.index(word) for word in order]
    assert places == sorted(places)


@pytest.mark.parametrize("line", ["simulate paper {} 3 --json", "compare paper {} 2..3 --json"])
def test_levels_has_kept_its_old_spelling(cli, line):
    new, old = cli(line.format("--levels")), cli(line.format("--gadgets"))
    assert '"gadgets": 3' in new.out
    assert old == new
