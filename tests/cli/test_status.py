import re
import sys
import threading

import gadget_design
from gadget_design.cli.status import STATUS
from gadget_design.progress import report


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
