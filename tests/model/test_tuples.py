import pytest
from helpers import PAPER_TUPLE, TWO_TUPLE

from gadget_design import InputError, make_gadget


@pytest.mark.parametrize(
    "values",
    [
        "a=9,b=6,p=5,q=13,f=0,t=8",
        "translation = 8; q = 13; f = 0; p = 5; b = 6; a = 9",
        "{a: 9, b: 6, p: 5, q: 13, f: 0, t: 8}",
        "(a, b, p, q, f, t) = (9, 6, 5, 13, 0, 8)",
        "(b, a, p, q, f, t) = (6, 9, 5, 13, 0, 8)",
        "(a, ..., t) = (9, 6, 5, 13, 0, 8)",
        "4.5, 3, 5 / 2, 6.5, 0, 4",
        (0.9, 0.6, 0.5, 1.3, 0, 0.8),
        {"t": 8, "a": 9, "b": 6, "p": 5, "q": 13, "f": 0},
    ],
)
def test_every_spelling_gives_the_same_gadget(values):
    assert make_gadget(values).values == PAPER_TUPLE


@pytest.mark.parametrize(
    "values",
    [
        "x=(1,-1), u=(-1,0), v=(-1,2), y=(1,1)",
        "(u, x, y, v) = ((-1,0), (1,-1), (1,1), (-1,2))",
        "w_x=1 t_x=-1 w_u=-1 t_u=0 w_y=1 t_y=1 w_v=-1 t_v=2",
    ],
)
def test_points_with_several_values(values):
    assert make_gadget(values, "two-clusters").values == TWO_TUPLE


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ("a=9,b=6,p=5,q=13,f=0", "no value is given for t$"),
        ("a=9", "no value is given for b, p"),
        ("a=9,a=6,p=5,q=13,f=0,t=8", "a is given twice"),
        ("a=9,b=6,p=5,r=13,f=0,t=8", "unknown name 'r'"),
        ("a=9,6,p=5,q=13,f=0,t=8", "a: expected 1 number, not 2"),
        ("9,b=6,p=5,q=13,f=0,t=8", "has no name"),
        ("(b, a, p, qq, f, t) = (6, 9, 5, 13, 0, 8)", "unknown name 'qq'"),
        ("(b, a, p, q) = (6, 9, 5, 13, 0, 8)", "4 names, and 6 numbers"),
        ("(a, b, p, q, f, t, s) = (9, 6, 5, 13, 0, 8, 5)", "unknown name 's'"),
        ("a=x,b=6", "not a number"),
    ],
)
def test_the_cause_is_named(values, message):
    with pytest.raises(InputError, match=message):
        make_gadget(values)
