import pytest
from helpers import nasty_gadget

import gadget_design as gd


@pytest.mark.parametrize(
    "make",
    [
        lambda: gd.verify("record"),
        lambda: gd.verify((9, 6, 5, 12, 0, 8)),
        lambda: gd.verify(nasty_gadget()),
        lambda: gd.load_model("record"),
        lambda: gd.load_solution("forced-space"),
        lambda: gd.solve(),
        lambda: gd.solve(scale=3),
        lambda: gd.bracket_scale(between="3..3"),
        lambda: gd.simulate((9, 6, 5, 12, 0, 8), 3),
        lambda: gd.run("paper", gadgets=30),
        lambda: gd.compare("paper", 3),
        lambda: gd.paths("paper", 2),
        lambda: gd.smooth("paper", 2, "1e-2", trials=2),
        lambda: gd.instance("paper", 9),
    ],
)
def test_a_result_is_shown_briefly_as_text_and_as_a_table(make):
    result = make()
    assert 20 < len(repr(result)) < 400
    assert result._repr_html_().startswith("<table>")
    assert "<img" not in result._repr_html_()


def test_an_instance_as_arrays():
    found = gd.instance("paper", 3)
    assert found.points.shape == (9, 1)
    assert (
        dict(zip(found.names, found.points[:, 0], strict=True))["q_2"] == 73 == found.exact[-1][0]
    )
    assert [found.clusters[label] for label in found.labels[:3]] == ["C1_0", "C1_1", "C0_1"]
    with pytest.raises(gd.InputError, match="too large for floats"):
        gd.instance("paper", 900)


def test_figures_without_a_file_are_matplotlib_s():
    from matplotlib.figure import Figure

    for drawn in (gd.figure("storyboard", "two-clusters"), gd.plot(gd.compare("paper", 3))):
        assert isinstance(drawn, Figure)
        assert drawn._repr_png_().startswith(b"\x89PNG")
