from fractions import Fraction

import pytest
from helpers import lines

from gadget_design import bracket_scale
from gadget_design.solving import threshold
from gadget_design.solving.threshold import _samples


@pytest.mark.parametrize(("low", "expected"), [(0, 3.732), (-1, 1.592)])
def test_the_smallest_workable_scale(cli, low, expected):
    status, out, _ = cli(f"threshold --min {low} --precision 0.0002 --json")
    (line,) = lines(out)
    below, above = Fraction(line["impossible"]), Fraction(line["workable"])
    assert 0 < above - below <= Fraction("0.0002")
    assert (status, round(float(below), 3), round(float(above), 3)) == (0, expected, expected)
    status, out, _ = cli("verify --json", line["certificate"], line["solution"])
    proved = lines(out)[0]
    assert (status, line["impossible_from"]) == (0, "1")
    assert (proved["between"], proved["scale"]) == (f"1..{below}", str(below))


def test_a_bracket_can_lack_an_end_or_be_negative():
    assert bracket_scale(between="2..3").solution is None
    assert bracket_scale(between="5..6").certificate is None
    bracket = bracket_scale(between="-17..-1", precision="0.1", bounds=(-1, 1))
    assert 0 < bracket.certificate.scale - bracket.solution.scale <= Fraction(1, 10)


def test_a_scale_with_real_positions_but_no_whole_ones_is_never_called_impossible(cli):
    status, out, err = cli("threshold --fix a=9 --between 3.9..3.9")
    assert (status, "No scale" in out, "39/10" in err) == (3, False, True)
    assert bracket_scale(between="5..5", fix={"a": 9}).solution.values == (9, 6, 5, 13, 0, 8)


def test_the_search_begins_on_the_side_of_the_model_s_own_scale():
    bracket = bracket_scale("short-15", precision="0.1")
    assert -4 <= bracket.solution.scale < bracket.certificate.scale < 0


@pytest.mark.parametrize("own", ["1/3", "-40", "41/10"])
def test_the_model_s_own_scale_is_among_those_tried(own):
    samples = _samples(None, Fraction(own))
    assert Fraction(own) in samples
    assert all(sample * Fraction(own) > 0 for sample in samples)


def test_a_failure_says_what_was_tried(cli):
    status, out, _ = cli("threshold --between 2..3")
    assert (status, "No scale from 2 to 3 works" in out, "--scale any" in out) == (1, True, True)


def test_a_range_that_is_too_hard_is_not_claimed(cli, monkeypatch):
    monkeypatch.setattr(threshold, "_MOST_CASES", 1)
    assert "No scale that was tried works: 61 scales" in cli("threshold --between 2..3").out
    bracket = bracket_scale(between="3.7..3.8", precision="0.1")
    assert bracket.impossible_from == bracket.certificate.scale


def test_a_workable_range_between_two_samples_is_not_missed(monkeypatch):
    """With this condition, only scales from 4 to 6 can work."""
    monkeypatch.setattr(threshold, "SAMPLES", 1)
    window = ["a[+1] > 4*a + t", "a[+1] < 6*a + t"]
    bracket = bracket_scale(between="3..16", precision="0.1", require=window)
    assert 3.9 <= bracket.certificate.scale <= 4 < bracket.solution.scale <= 4.1
    assert bracket.impossible_from == 3
