import pytest
from helpers import SMALL, model_of, with_schedule

from gadget_design import InputError
from gadget_design.check.tower.derive import derive
from gadget_design.check.tower.faults import move_fault
from gadget_design.model.steps import Ref


@pytest.mark.parametrize(
    ("point", "to", "message"),
    [("w", "A", "no point"), ("x", "C", "no cluster"), ("x", "A", "already"), ("z", "A", "empty")],
)
def test_each_fault_of_a_move_is_named(point, to, message):
    where = {Ref("x"): Ref("A"), Ref("y"): Ref("A"), Ref("z"): Ref("B")}
    assert message in move_fault(where, Ref(point), Ref(to))
    assert move_fault(where, Ref("x"), Ref("B")) is None


@pytest.mark.parametrize(
    ("x", "top", "message"),
    [
        ("K[+1]", {"y": "K"}, r"m = 2 .* does not exist; give it another under \[top\]"),
        ("K[-2]", {"y": "K"}, "m = 2 .* does not exist; check the leaf"),
        ("K[-1]", {}, "m = 2 .* starts empty"),
        ("K[-1]", {"y": "K", "x[-5]": "K", "y[-5]": "K"}, "m = 8 .* starts empty"),
    ],
)
def test_each_fault_of_a_start_is_named(x, top, message):
    gadget = SMALL["gadget"] | {"start": {"x": x, "y": "K[-1]"}}
    tables = with_schedule({"main": []}, SMALL | {"gadget": gadget, "top": {"start": top}})
    with pytest.raises(InputError, match=message):
        derive(model_of(tables))
