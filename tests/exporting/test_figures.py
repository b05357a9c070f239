import re

import pytest
from helpers import PAPER_TUPLE, nasty_gadget

from gadget_design import figure, make_gadget
from gadget_design.exporting.figures.axis import level_axis
from gadget_design.exporting.figures.plane import cell
from gadget_design.exporting.figures.storyboard import _lanes


def test_a_storyboard_in_the_plane_has_cells_weights_and_subscripts():
    text = figure("storyboard", "forced-plane", output="s.svg", moves=(1, 2)).read_text()
    assert all(
        f"<!-- {part}" in text
        for part in (
            r"1.  $\mathit{p}_{0,2}$ → $\mathrm{\mathsf{B}}_{2}$",
            r"2.  $\mathit{p}_{0,1}$ → $\mathrm{\mathsf{B}}_{1}$",
            r"$\mathit{B}_{2}$×20",
            r"$\mathit{B}_{1}$×20",
        )
    )
    assert text.count("fill-opacity: 0.12") > 6


def test_brackets_that_meet_get_lanes_of_their_own():
    points = dict(
        enumerate([(0, "A"), (9, "A"), (1, "B"), (3, "B"), (2, "C"), (5, "C"), (7, "D"), (8, "D")])
    )
    assert _lanes("ABCD", points) == {"D": 1, "B": 1, "C": 2, "A": 3}


@pytest.mark.parametrize(
    ("kind", "suffix", "magic"),
    [("storyboard", "svg", b"<?xml"), ("timeline", "pdf", b"%PDF"), ("growth", "png", b"\x89PNG")],
)
def test_figures_come_out_the_same_each_time(kind, suffix, magic):
    first, second = (
        figure(kind, nasty_gadget(), output=f"{n}.{suffix}").read_bytes() for n in "ab"
    )
    assert first.startswith(magic)
    assert first == second


def test_a_storyboard_shows_the_moves_asked_for():
    text = figure("storyboard", "paper", output="s.svg", gadgets=3, moves=(5, 6)).read_text()
    assert re.findall(r"<!-- gain (.*) -->", text) == ["89/6", "12"]


def test_the_axis_keeps_order_and_spaces_the_levels_evenly():
    gadget = make_gadget(PAPER_TUPLE, scale=-5)
    x = gadget.instance(600)
    axis = level_axis(gadget, list(x.values()))
    places = [axis(value) for value in sorted(set(x.values()))]
    assert places == sorted(set(places))
    assert axis(x["a", 599]) - axis(x["a", 597]) == pytest.approx(
        axis(x["a", 11]) - axis(x["a", 9])
    )


def test_a_cell_holds_the_points_nearest_to_its_centre():
    square = [(-2, -2), (2, -2), (2, 2), (-2, 2)]
    assert set(cell((0, 0), [(2, 0), (0, -1)], square)) == {(1, -0.5), (1, 2), (-2, 2), (-2, -0.5)}
    assert cell((9, 9), [(0, 0)], square) == []


def test_with_two_clusters_no_circle_covers_an_arrow():
    drawn = figure("storyboard", "two-clusters", gadgets=3, moves=(1, 50))
    drawn.draw_without_rendering()
    (axes,) = drawn.axes
    circles = [line for line in axes.lines if line.get_marker() == "o" and len(line.get_xdata())]
    assert len(circles) == 50
    for circle, arrow in zip(circles, axes.texts, strict=True):
        (centre, _), (shaft, _) = axes.transData.transform([circle.get_xydata()[0], arrow.xy])
        assert abs(shaft - centre) * 72 / drawn.dpi > circle.get_markersize()


def test_with_two_clusters_each_arrow_points_away_from_its_threshold():
    (axes,) = figure("storyboard", "two-clusters", gadgets=3, moves=(11, 50)).axes
    thresholds = {
        round(line.get_xdata()[0]): line.get_ydata()[0]
        for line in axes.lines
        if line.get_linestyle() == ":"
    }
    arrows = {arrow.xy[0]: (arrow.xyann[1], arrow.xy[1]) for arrow in axes.texts}
    assert (list(arrows), arrows[50]) == (list(range(11, 51)), (-17, -26))
    assert all(abs(b - thresholds[n]) > abs(a - thresholds[n]) for n, (a, b) in arrows.items())


@pytest.mark.parametrize(
    ("name", "on_levels", "last"),
    [
        ("paper", True, r"$\mathrm{\mathsf{C}}_{1,\ell-1}$"),
        ("two-clusters", False, r"$\mathrm{\mathsf{B}}$"),
        ("five-points", False, r"$\mathrm{\mathsf{C}}$"),
    ],
)
def test_a_timeline_speaks_of_levels_only_if_clusters_have_them(name, on_levels, last):
    (legend,) = figure("timeline", name).legends
    assert ("level" in legend.get_title().get_text()) == on_levels
    assert legend.get_texts()[-1].get_text().strip() == last


def test_a_power_of_ten_in_a_title_has_all_its_glyphs(caplog):
    drawn = figure("storyboard", "forced-plane", output="s.svg", gadgets=4, moves=(3, 3))
    assert "gain ≈ 4.09·10$^{9}$" in drawn.read_text()
    assert "glyph" not in caplog.text
