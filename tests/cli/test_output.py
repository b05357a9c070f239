from pathlib import Path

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
