import pytest

from gadget_design import explore
from gadget_design.exploring import loop


@pytest.mark.parametrize(
    ("options", "name"),
    [
        ("--points 2", "p2-c1-w8-dim1"),
        ("--points 4 --clusters 2", "p4-c2-w8-dim1"),
        ("--points 3", "p3-c1-r1-0-d1"),
        ("--points 2 --reach -1..0", "p2-c1-r1-0-d1"),
        ("--points 2 --depth 1", "p2-c1-r1-0-d1"),
        ("--points 2 --reach -3..3 --depth 3", "p2-c1-r3-3-d3"),
    ],
)
def test_the_default_search_suits_the_shape_unless_one_is_asked_for(
    cli, monkeypatch, options, name
):
    monkeypatch.setattr(loop, "advance", lambda *_: False)
    assert f"{name}-b16-s0.checkpoint" in cli(f"explore {options}").err


def test_a_search_by_reach_that_was_begun_as_the_default_goes_on():
    begun = explore(2, reach=(-1, 0), candidates=1, batch=2, growth=9)
    assert explore(2, candidates=1, batch=2, growth=9) == begun
