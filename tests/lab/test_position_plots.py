import pytest

import gadget_design as gd


def test_a_solution_is_drawn_with_its_names():
    (axes,) = gd.plot(gd.solve()).axes
    drawn = {label.get_text(): label.xy[0] for label in axes.texts}
    assert drawn == {"a": 9, "b": 6, "p": 5, "q": 13, "f": 0}


def test_a_list_has_a_row_for_each_gadget():
    (axes,) = gd.plot(gd.solve(count=3)).axes
    assert axes.lines[0].get_xydata().tolist() == [[9, 1], [10, 2], [11, 3]]


def test_positions_beyond_floats_are_drawn_in_a_larger_unit():
    model = {"start": {"a": "A", "b": "B"}, "moves": [], "dimension": 2}
    (axes,) = gd.plot(gd.make_gadget([[0, 10**400], [2 * 10**400, 0]], model)).axes
    assert axes.lines[0].get_xydata().tolist() == [[0, 1], [2, 0]]
    assert "10^{400}" in axes.get_xlabel()


@pytest.mark.parametrize("other", ["paper", [], 3, [1, 2], gd.SolveResult((), ())])
def test_anything_else_is_refused(other):
    with pytest.raises(gd.InputError):
        gd.plot(other)
