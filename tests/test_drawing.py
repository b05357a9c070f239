from pathlib import Path

import pytest
from helpers import in_a_process

import gadget_design


@pytest.mark.parametrize("backend", ["module://not_installed.backend_inline", "inline", "TkAgg"])
def test_figures_ignore_the_user_s_matplotlib_settings(backend):
    plain = gadget_design.figure("growth", "paper", output="plain.svg").read_bytes()
    Path("matplotlibrc").write_text("text.usetex: True\nfont.size: 30\nsavefig.bbox: tight\n")
    in_a_process("figure growth paper -o theirs.svg", MPLBACKEND=backend, PATH="")
    assert Path("theirs.svg").read_bytes() == plain
