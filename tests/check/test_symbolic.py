"""Numbers with roots, signs on a range of scales, and forged certificates of the new kinds."""

import copy
import json
import random
from dataclasses import replace
from fractions import Fraction

import pytest
import sympy
from helpers import ROOT, nodes

from gadget_design import Certificate, InputError, check_certificate, inequalities, load_model
from gadget_design.check.certificates import parse_certificate
from gadget_design.check.symbolic.cases import SymbolicCase, SymbolicRefutation
from gadget_design.check.symbolic.facts import SymbolicFact
from gadget_design.check.symbolic.numbers import Polynomial, read_polynomial, scale_to_the
from gadget_design.check.symbolic.scales import EVERY_SCALE, ScaleRange
from gadget_design.solving.cones.division import common_divisor, divided, inverse

FIFTH = ROOT / "tests/formats/5"
S = scale_to_the(1)
SCALE = sympy.Symbol("s")


def random_polynomial(draw, degree=3):
    terms = [(draw.randint(0, degree), draw.choice([1, 2, 3, 6, 10])) for _ in range(4)]
    return Polynomial({term: draw.randint(-9, 9) for term in terms})


def in_sympy(number):
    return sum((c * sympy.sqrt(r) * SCALE**k for (k, r), c in number.terms.items()), sympy.S(0))


def test_arithmetic_and_signs_agree_with_sympy():
    draw = random.Random(0)
    for _ in range(25):
        a, b = random_polynomial(draw), random_polynomial(draw)
        assert sympy.expand(in_sympy(a * b - a) - in_sympy(a) * (in_sympy(b) - 1)) == 0
        scale = Fraction(draw.randint(-9, 9) or 1, 7)
        value = (in_sympy(a) / SCALE).subs(SCALE, sympy.Rational(scale))
        assert (a * scale_to_the(-1)).at(scale).sign() == sympy.sign(value.n(50))
        assert read_polynomial(json.loads(json.dumps(a.written())), "") == a


def test_a_sign_is_exact_however_near_zero_and_never_guessed():
    assert Polynomial({(0, 2): 93222358, (0, 1): -131836323}).sign() == -1  # 4e-9 below 0
    with pytest.raises(InputError, match="too near 0"):
        Polynomial({(0, 4): 1, (0, 1): -2}).sign()


def test_division_undoes_multiplication():
    draw = random.Random(1)
    shared = S * S - random_polynomial(draw, 0)
    a, b = S + random_polynomial(draw, 0), S * S + random_polynomial(draw, 1)
    assert common_divisor(a * shared, b * shared) == shared
    assert divided(a * shared + 1, shared) == (a, 1)
    assert inverse(constant := random_polynomial(draw, 0)) * constant == 1


def test_a_polynomial_that_is_called_positive_on_a_range_is():
    draw, accepted = random.Random(2), 0
    for _ in range(400):
        low, high = sorted(Fraction(n, 3) for n in draw.sample(range(-9, 10), 2))
        scales = ScaleRange(draw.choice([low, None]), draw.choice([high, None]), True, True)
        if scales.is_positive(number := random_polynomial(draw)):
            accepted += 1
            tried = [Fraction(n, 6) for n in (-600, *range(-20, 21), 600)]
            assert all(number.at(s).sign() > 0 for s in tried if scales.spans(s))
    assert accepted > 20


def flaw(tree, facts, scales):
    """Of a tree about facts in one unknown."""
    case = SymbolicCase(tuple(SymbolicFact((c,), strict) for c, strict in facts), scales)
    try:
        SymbolicRefutation(None, None).check(tree, case, "tree")
    except InputError as error:
        return str(error)
    return None


def between(low, high, **ends):
    return ScaleRange.closed(Fraction(low), Fraction(high))._replace(**ends)


def test_a_weight_that_changes_its_sign_inside_the_range_is_refused():
    weight = (S - 2) * (S - 3)  # positive at both ends of 1..4
    tree = {"weights": {"0": "1", "1": weight.written()}}
    facts = [(-weight, True), (1, True)]
    assert [flaw(tree, facts, between(*ends)) is None for ends in [(1, 2), (3, 9), (1, 4)]] == [
        True,
        True,
        False,
    ]
    assert flaw(tree, facts, EVERY_SCALE)


def test_strict_weights_that_vanish_at_an_end_leave_that_end_open():
    tree = {"weights": {"0": "1", "1": (S - 2).written()}}
    facts = [(2 - S, False), (1, True)]
    assert flaw(tree, facts, between(2, 3, has_low=False)) is None
    assert flaw(tree, facts, between(2, 3))


def test_a_cut_leaves_no_gap():
    """Each side has a proof only without the cut itself, so one of them must fail."""
    facts = [(2 - S, False), (S - 2, False), (1, True)]
    above = {"weights": {"0": "1", "2": (S - 2).written()}}
    below = {"weights": {"1": "1", "2": (2 - S).written()}}
    for owner in ("positive", "negative"):
        tree = {"scale": "2", "at": owner, "positive": above, "negative": below}
        assert f"tree.{owner}:" in flaw(tree, facts, between(1, 3))
    outside = {"scale": "5", "at": "positive", "positive": above, "negative": above}
    assert "outside" in flaw(outside, facts, between(3, 4))


def test_a_border_counts_only_with_its_sign_and_never_as_strict():
    border = S * S - 2
    weighed = {"weights": {"0": "1", "1": {"border": 1, "times": "1"}}}
    tree = {"border": border.written(), "positive": weighed, "negative": {"empty": True}}
    assert flaw(tree, [(-border, True), (1, True)], between(2, 3)) is None
    assert "leaves some scale" in flaw(tree, [(-border, True), (1, True)], between(1, 3))
    assert "no strict" in flaw(tree, [(-border, False), (1, True)], between(2, 3))
    assert "sum to zero" in flaw(weighed, [(-border, True), (1, True)], between(2, 3))


def saved(name):
    return parse_certificate(json.loads((FIFTH / name).read_text()), name)


@pytest.mark.parametrize("name", ["range.json", "border.json", "exact-roots.json", "cancel.json"])
def test_the_saved_certificates_hold_and_are_written_back_the_same(name):
    assert check_certificate(FIFTH / name) is None
    assert saved(name).to_table() == json.loads((FIFTH / name).read_text())


def test_a_range_says_nothing_beyond_its_ends():
    certificate = saved("range.json")
    assert check_certificate(replace(certificate, between=between(1, "1.6")))
    assert check_certificate(replace(certificate, between=EVERY_SCALE))
    assert "outside" in check_certificate(replace(certificate, scale=Fraction(5)))


def forgeries(node):
    if "root" in node:
        return [node | {"root": node["root"] + 1}, node | {"root": 0}, node["positive"]]
    if "weights" in node:
        _, *rest = node["weights"].items()
        return [
            {"weights": dict(rest)},
            {"weights": {}},
            {"weights": {"999": "1"}},
            {"empty": True},
        ]
    return [{key: value for key, value in node.items() if key != "negative"}]


@pytest.mark.parametrize("name", ["range.json", "exact-roots.json"])
def test_a_forged_node_is_refused(name):
    certificate = saved(name)
    count = len(list(nodes(certificate.tree)))
    for index in random.Random(0).sample(range(count), 12):
        for number in range(len(forgeries(list(nodes(certificate.tree))[index]))):
            tree = copy.deepcopy(certificate.tree)
            target = list(nodes(tree))[index]
            forgery = forgeries(dict(target))[number]
            target.clear()
            target.update(forgery)
            assert check_certificate(replace(certificate, tree=tree)), forgery


def test_a_root_that_asks_too_much_is_named():
    certificate = saved("range.json")
    tree = copy.deepcopy(certificate.tree)
    next(node for node in nodes(tree) if "root" in node)["root"] += 1
    assert "asks more" in check_certificate(replace(certificate, tree=tree))


def test_gains_must_cancel_with_positive_weights_and_be_gains():
    certificate = saved("cancel.json")
    first, second = certificate.tree["cancel"]
    for weights in (
        {first: "1"},
        {first: "1", second: "2"},
        {first: "0"},
        {first: "-1", second: "-1"},
        {},
    ):
        assert check_certificate(replace(certificate, tree={"cancel": weights}))
    lloyd = load_model(certificate.model.to_dict() | {"method": "lloyd"})
    assert "need not lower" in check_certificate(replace(certificate, model=lloyd))
    two = load_model("two-clusters")
    push = {"cancel": {str(inequalities(two)[0]): "1"}}
    assert "need not lower" in check_certificate(Certificate(two, Fraction(3), two.domain, push))


def test_a_finite_model_has_no_range_of_scales():
    assert "no levels" in check_certificate(replace(saved("exact-roots.json"), between=EVERY_SCALE))
