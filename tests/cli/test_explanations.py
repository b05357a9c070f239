"""What the author of a failing plan is told."""

from pathlib import Path

from helpers import PAPER_TEXT, TWO, lines

from gadget_design import UndecidedError, save
from gadget_design.solving.milp.optimum import Search


def line_of(text):
    return next(n for n, line in enumerate(PAPER_TEXT.splitlines(), 1) if text in line)


def test_an_impossible_move_is_shown_in_the_smallest_instance(cli):
    Path("m.toml").write_text(PAPER_TEXT.replace('["p -> C0", "q -> C0"]', '["p -> C0"]'))
    status, _, err = cli("solve m.toml")
    morning, afternoon = line_of("morning"), line_of("afternoon")
    assert status == 2
    assert "first with m = 3 gadgets" in err
    assert [line.strip() for line in err.splitlines()[1:]] == [
        "With levels 0 to 2, move 11 would be q_1 -> C1_1. These calls lead to it:",
        f"level 2: day, step 6, 'day[-1]' (line {afternoon})",
        f"level 1: day, step 5, 'q -> C1' (line {morning})",
        "At that moment:",
        "C1_1 = {a_1, p_1, q_1}",
        "Move 3 put q_1 there, by these calls:",
        f"level 2: day, step 1, 'day[-1]' (line {morning})",
        f"level 1: day, step 5, 'q -> C1' (line {morning})",
        "'gadget-design repair MODEL' looks for a working model close to this one.",
    ]


def test_the_other_kinds_are_explained_too(cli):
    procedures = TWO["schedule"]["procedures"] | {"lift": "y -> A, lift[-1]"}
    save(TWO | {"schedule": {"entry": "run", "procedures": procedures}}, "two.toml")
    err = cli("solve two.toml").err
    assert all(text in err for text in ("take turns", "These calls lead to it", "repair"))
    moves = ["b -> B", "c -> A", "b -> B"]
    save({"start": {"a": "A", "b": "A", "c": "B"}, "moves": moves}, "finite.toml")
    err = cli("solve finite.toml").err
    assert all(text in err for text in ("B = {b}", "Move 1 put b there", "repair"))


def test_a_range_without_a_gadget_gets_one_summary_that_counts_the_conflicts(cli):
    Path("m.toml").write_text(PAPER_TEXT)
    line = "solve m.toml --scale 2..3"
    status, out, _ = cli(line)
    assert (status, out.count("Infeasible"), "repair" in out) == (1, 1, True)
    details = cli(line, "--details").out
    assert details.count("Infeasible: nothing at any size") == 2
    assert "repair" in details
    blocks = details.split("Infeasible:")[1:]
    rows = [row.split() for row in out.splitlines() if ", step " in row]
    assert rows
    for number, procedure, _, step, point, _, cluster, count in rows:
        assert f"{point} -> {cluster}" in PAPER_TEXT.splitlines()[int(number) - 1]
        assert sum(f"({procedure} step {step})" in block for block in blocks) == int(count)
    assert len(lines(cli(line, "--json").out)) == 2


def test_a_range_that_was_cut_short_says_so_first(cli, monkeypatch):
    best = Search.best

    def tiring(search):
        if search.problem.scale > 3:
            raise UndecidedError("the time limit was reached")
        return best(search)

    monkeypatch.setattr(Search, "best", tiring)
    status, out, _ = cli("solve paper --scale 2..5")
    assert (status, "repair" in out) == (3, False)
    assert out.startswith("Undecided at 2 scales (4, 5)")
