import doctest
import inspect
import re
import typing
from dataclasses import replace

import pytest

import gadget_design


def test_functions_print_nothing(capfd):
    assert gadget_design.verify(gadget_design.solve(solver="cbc")).valid
    assert gadget_design.simulate(gadget_design.solve(), 3).moves == 16
    assert all(callable(getattr(gadget_design, name)) for name in gadget_design.__all__)
    assert capfd.readouterr() == ("", "")


def test_a_result_that_is_no_success_is_false():
    good, bad = (gadget_design.make_gadget((9, 6, 5, q, 0, 8)) for q in (13, 12))
    unforced = replace(good, model=replace(good.model, forced=True))
    for judge in (gadget_design.verify, lambda gadget: gadget_design.simulate(gadget, 3)):
        assert [bool(judge(each)) for each in (good, bad, unforced)] == [True, False, False]
    assert [bool(gadget_design.solve(scale=scale)) for scale in (5, 3)] == [True, False]
    brackets = (gadget_design.bracket_scale(between=scale) for scale in ("5..5", "3..3"))
    assert list(map(bool, brackets)) == [True, False]
    assert not gadget_design.explore(2, window=4, growth=9, candidates=1, batch=1)


FUNCTIONS = [
    each
    for name in gadget_design.__all__
    if inspect.isfunction(each := getattr(gadget_design, name))
]


@pytest.mark.parametrize("function", FUNCTIONS, ids=lambda function: function.__name__)
def test_a_docstring_explains_each_argument_and_its_example_runs(
    function, small_gallery, still_clock
):
    text = inspect.getdoc(function)
    assert re.findall(r":param (\w+):", text) == list(inspect.signature(function).parameters)
    example = doctest.DocTestParser().get_doctest(text, dict(vars(gadget_design)), "", None, 0)
    failed, attempted = doctest.DocTestRunner().run(example)
    assert (failed, attempted > 0) == (0, True)


def test_every_type_that_a_function_returns_is_exported():
    def classes(hint):
        yield hint
        for part in typing.get_args(hint):
            yield from classes(part)

    for function in FUNCTIONS:
        hint = typing.get_type_hints(function, localns={"Figure": object})["return"]
        own = [each for each in classes(hint) if "gadget_design" in getattr(each, "__module__", "")]
        assert {each.__name__ for each in own if inspect.isclass(each)} <= {*gadget_design.__all__}
