"""An exact proof that no real positions work at a scale, and its checker.

The proof is a tree of cases. Each case adds linear forms that would have to be positive. Each leaf
gives weights under which the forms on its path sum to zero, which positive numbers cannot
(Motzkin's form of Farkas' lemma). A leaf may also weigh products of two forms and the gains
themselves: that refutes cones which only irrational slopes close. ``docs/formats.md`` describes
the file.
"""

from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import combinations_with_replacement
from typing import NamedTuple

from gadget_design.check.derive import derive
from gadget_design.check.forms import Condition, Form, conditions, gap_form, negated, order_forms
from gadget_design.model import documents, limits
from gadget_design.model.documents import Table
from gadget_design.model.domain import Domain
from gadget_design.model.errors import InputError, located, quoted
from gadget_design.model.files import FilePath
from gadget_design.model.model import Model, Ref
from gadget_design.model.model_file import model_to_table
from gadget_design.model.numbers import nonzero_scale, rational
from gadget_design.model.solution import embedded_model, read_result

SIGNS = {"positive": 1, "negative": -1}
_WEIGHT_DIGITS = 4_000


class Fact(NamedTuple):
    """``form`` > 0 if strict, else ≥ 0. The form's last coefficient is its constant term."""

    form: Form
    strict: bool


@dataclass(frozen=True)
class Certificate:
    model: Model
    scale: Fraction
    domain: Domain  # of its box, only the sign counts
    tree: Table

    def to_table(self) -> Table:
        return {
            "format": limits.FORMAT,
            "scale": str(self.scale),
            "domain": replace(self.domain, scale=None).to_table(),
            "model": model_to_table(self.model),
            "tree": self.tree,
        }


def load_certificate(path: FilePath) -> Certificate:
    """Read a certificate file. This does not check it."""
    return parse_certificate(*read_result(path))


def parse_certificate(document: Table, path: FilePath) -> Certificate:
    with located(path):
        documents.check_format(document)
        documents.fields(document, "", ("format", "scale", "domain", "model", "tree"))
        model, domain = embedded_model(document, path)
        return Certificate(model, nonzero_scale(document["scale"]), domain, document["tree"])


def domain_facts(model: Model, domain: Domain) -> list[Fact]:
    """What holds before any case is taken: 1 > 0, the signs, the fixed values and the order."""

    def unit(name: str, coefficient: int, constant: int = 0) -> Form:
        return (*(coefficient * (other == name) for other in model.unknowns), constant)

    facts = [Fact(unit("", 0, 1), True)]
    facts += [Fact(unit(name, domain.sign), False) for name in model.unknowns if domain.sign]
    for name in model.unknowns:
        if name in domain.fix:
            form = unit(name, 1, -domain.fix[name])
            facts += [Fact(form, False), Fact(negated(form), False)]
    return facts + [Fact((*form, 0), True) for form in order_forms(model, domain.order)]


def move_facts(condition: Condition, slope: Fraction, sign: int) -> list[Fact]:
    return [Fact((*form, 0), True) for form in condition.sides(sign, slope)]


def gap_facts(gap: Form, sign: int) -> list[Fact]:
    return [Fact((*(sign * c for c in gap), 0), True)]


def product_fact(first: Fact, second: Fact) -> Fact:
    """The product, by its coefficients for each x_i·x_j with i ≤ j."""
    a, b = first.form, second.form
    pairs = combinations_with_replacement(range(len(a)), 2)
    form = tuple(a[i] * b[j] + (a[j] * b[i] if i != j else 0) for i, j in pairs)
    return Fact(form, first.strict and second.strict)


def gain_fact(condition: Condition) -> Fact:
    """A positive multiple of the gain, in the same terms as a product."""
    u, v = (Fact((*form, 0), False) for form in (condition.u, condition.v))
    squares = zip(product_fact(u, u).form, product_fact(v, v).form, strict=True)
    ratio = condition.ratio
    return Fact(tuple(ratio.denominator * a - ratio.numerator * b for a, b in squares), True)


def check_certificate(certificate: Certificate | FilePath) -> str | None:
    """The first flaw in a certificate, or None if it proves that no gadget exists."""
    if not isinstance(certificate, Certificate):
        certificate = load_certificate(certificate)
    model = certificate.model
    moves = dict(zip(map(str, derive(model)), conditions(model, certificate.scale), strict=True))
    waiting = [(certificate.tree, domain_facts(model, certificate.domain), "tree")]
    try:
        while waiting:
            node, facts, place = waiting.pop()
            if "weights" in documents.table(node, place):
                _check_leaf(node, facts, moves, place)
                continue
            for case, sign in SIGNS.items():
                if "apart" in node:
                    added = gap_facts(_gap(certificate, node, place), sign)
                else:
                    added = move_facts(*_move(certificate, moves, node, place), sign)
                waiting.append((node[case], facts + added, f"{place}.{case}"))
    except InputError as flaw:
        return str(flaw)
    return None


def _check_leaf(node: Table, facts: list[Fact], moves: dict[str, Condition], place: str) -> None:
    numbered = {str(number): fact for number, fact in enumerate(facts)}
    written = documents.table(documents.fields(node, place, ("weights",))["weights"], place)
    weighted = []
    for term, weight in written.items():
        if not (isinstance(weight, str) and weight.isdecimal() and len(weight) <= _WEIGHT_DIGITS):
            raise InputError(f"{place}: a weight must be a string of digits, not {quoted(weight)}")
        first, times, second = term.partition("*")
        if term in moves:
            fact = gain_fact(moves[term])
        elif first in numbered and (second in numbered or not times):
            # Fact 0 is the constant 1.
            fact = product_fact(numbered[first], numbered[second or "0"])
        else:
            raise InputError(f"{place}: {quoted(term)} is neither a move nor a fact on this path")
        weighted.append((int(weight), fact))
    if not any(weight and fact.strict for weight, fact in weighted):
        raise InputError(f"{place}: no strict inequality has any weight")
    if any(map(sum, zip(*([w * c for c in fact.form] for w, fact in weighted), strict=True))):
        raise InputError(f"{place}: the weighted terms do not sum to zero")


def _move(
    certificate: Certificate, moves: dict[str, Condition], node: Table, place: str
) -> tuple[Condition, Fraction]:
    documents.fields(node, place, ("move", "slope", *SIGNS))
    condition = moves[documents.choice(node["move"], f"{place}.move", moves)]
    slope = rational(node["slope"], f"{place}.slope")
    # Every gadget must have |u| > slope·|v| strictly; the margin only gives ≥.
    with_margin = condition.ratio * (1 + certificate.domain.margin)
    if not (slope**2 <= condition.ratio or slope**2 < with_margin):
        raise InputError(f"{place}: the slope {slope} asks more than the move does")
    return condition, slope


def _gap(certificate: Certificate, node: Table, place: str) -> Form:
    documents.fields(node, place, ("apart", *SIGNS))
    model, points = certificate.model, []
    for label in documents.items(node["apart"], f"{place}.apart"):
        name, _, level = documents.text(label, f"{place}.apart").rpartition("_")
        if not (level.isdecimal() and len(level) <= 3 and name in model.level(int(level)).points):
            raise InputError(
                f"{place}.apart: expected names of points, such as {model.points[0]}_1"
            )
        points.append(Ref(name, int(level)))
    if not certificate.domain.distinct or len(points) != 2 or points[0] == points[1]:
        raise InputError(f"{place}: nothing requires these points to lie apart")
    return gap_form(model, certificate.scale, *points)
