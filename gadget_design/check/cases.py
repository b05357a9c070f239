"""The tree of cases in a certificate, and its checker. ``docs/formats.md`` describes it.

Each case adds facts that a gadget would have to satisfy, and each last case weighs the facts on its
path into a contradiction.

- Over the reals, the weighted facts sum to zero, which positive numbers cannot (Motzkin's form of
  Farkas' lemma). A file may also weigh products of two facts and the gains themselves.
- Over the integers, they sum to g·x + c ≥ 0, a half-space that misses a ball around the origin. The
  ball holds all tuples in question, so this is a tangent of the objective.

From a split with an exact root on, and for a range of scales, ``symbolic`` takes over.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from gadget_design.check.cancelling import check_cancelling
from gadget_design.check.facts import (
    SIGNS,
    Fact,
    box_facts,
    domain_facts,
    gain_fact,
    gap_facts,
    move_facts,
    on_integers,
    product_fact,
    split_facts,
)
from gadget_design.check.forms import Condition, Form, dot
from gadget_design.check.inequality import Inequality, Transfer
from gadget_design.check.kinds import checks, in_scale
from gadget_design.check.symbolic.cases import SymbolicCase, SymbolicRefutation
from gadget_design.check.symbolic.domain import symbolic_domain_facts
from gadget_design.check.symbolic.facts import SymbolicCondition, SymbolicForm
from gadget_design.check.symbolic.scales import ScaleRange
from gadget_design.model import documents, limits
from gadget_design.model.documents import Table
from gadget_design.model.domain import Domain
from gadget_design.model.errors import InputError, quoted
from gadget_design.model.method import HARTIGAN
from gadget_design.model.model import Model
from gadget_design.model.numbers import bounded, integer, rational
from gadget_design.model.steps import Ref
from gadget_design.stopping import check_deadline

_DIGITS = 4_000


class Region(NamedTuple):
    """The whole tuples from ``low`` to ``high`` whose sum of squares is at most ``squares``."""

    low: int
    high: int
    squares: int


def region(model: Model, domain: Domain, below: int | None) -> Region:
    """It holds each tuple of the domain's box, or each with an objective below the given one."""
    bounds_the_squares = domain.objective == "squares" and bool(below)
    radius = max(-domain.min, domain.max)
    if below is not None:
        radius = min(radius, math.isqrt(below - 1) if bounds_the_squares else below - 1)
    squares = len(model.variables) * radius**2  # at a corner of the box
    if below is not None and bounds_the_squares:
        squares = min(squares, below - 1)
    return Region(max(domain.min, -radius), min(domain.max, radius), squares)


def read_distance(document: Table) -> int | None:
    if "distance" not in document:
        return None
    return bounded(document["distance"], "distance", 0, limits.RIVAL_DISTANCE)


def nodes_of(tree: Table) -> Iterator[Table]:
    nodes = [tree]
    for node in nodes:
        yield node
        nodes += (node[case] for case in SIGNS if isinstance(node.get(case), dict))


def least_format(tree: Table) -> int:
    """The oldest file format that holds it."""
    return 5 if any(node.keys() & {"root", "cancel"} for node in nodes_of(tree)) else 1


def moves_in(tree: Table) -> Iterator[str]:
    """The names of the moves and rivals that a checked tree uses."""
    for node in nodes_of(tree):
        # A term that begins with a digit numbers a fact.
        yield from (term for term in node.get("weights", ()) if not term[0].isdigit())
        yield from node.get("cancel", ())
        if "move" in node:
            yield node["move"]


@dataclass(frozen=True)
class Refutation:
    """The statement that no gadget exists: in a region, or else of any size."""

    model: Model
    scale: Fraction | None
    domain: Domain
    distance: int | None = None  # the tree names no rival from further away
    region: Region | None = None
    scales: ScaleRange | None = None  # if it speaks of all these, and not of ``scale`` alone

    def first_facts(self) -> list[Fact]:
        box = box_facts(self.model, self.region.low, self.region.high) if self.region else []
        return domain_facts(self.model, self.domain, self.scale) + box

    def first_case(self) -> SymbolicCase:
        if self.scales is None:
            return SymbolicCase.at_one_scale(self.first_facts())
        return SymbolicCase(tuple(symbolic_domain_facts(self.model, self.domain)), self.scales)

    def side(self, node: Table, sign: int, case: SymbolicCase) -> SymbolicCase:
        """Of a split in a checked tree."""
        if self.scales is not None or "root" in node:
            return self.symbolic.side(node, sign, case, "")
        return SymbolicCase.at_one_scale([*case.facts, *self._facts_of_case(node, sign, "")])

    def check(self, tree: Table, place: str) -> None:
        """Raises ``InputError`` at the first flaw."""
        if "cancel" in documents.table(tree, place):
            check_cancelling(tree, self._gain, place)
        elif not self.model.linear:
            raise InputError("certificates are about the line, and this model has more dimensions")
        elif self.scales is not None:
            self.symbolic.check(tree, self.first_case(), place)
        else:
            self._check_cases(tree, place)

    def _check_cases(self, tree: Table, place: str) -> None:
        waiting = [(tree, self.first_facts(), place)]
        while waiting:
            check_deadline()
            node, facts, place = waiting.pop()
            if "root" in documents.table(node, place) and not self.region:
                self.symbolic.check(node, SymbolicCase.at_one_scale(facts), place)
            elif "weights" not in node:
                for case, sign in SIGNS.items():
                    added = self._facts_of_case(node, sign, place)
                    waiting.append((node[case], facts + added, f"{place}.{case}"))
            elif self.region:
                _check_tangent(_weights(node, place), facts, self.region.squares, place)
            else:
                self._check_zero_sum(_weights(node, place), facts, place)

    def _facts_of_case(self, node: Table, sign: int, place: str) -> list[Fact]:
        """Every gadget meets those of one sign or those of the other."""
        if "apart" in node:
            return gap_facts(self._gap(node, place), sign)
        if "form" in node and self.region:
            documents.fields(node, place, ("form", "at", *SIGNS))
            form = tuple(integer(c, place) for c in documents.items(node["form"], f"{place}.form"))
            if len(form) != len(self.model.variables):
                raise InputError(f"{place}.form: expected a coefficient for each unknown")
            return split_facts(form, integer(node["at"], f"{place}.at"), sign)
        documents.fields(node, place, ("move", "slope", *SIGNS))
        condition = self._condition(self.named(node["move"], f"{place}.move"))
        slope = rational(node["slope"], f"{place}.slope", _DIGITS)
        # Every gadget must have |u| > slope·|v| strictly; the margin only gives ≥.
        with_margin = condition.ratio * (1 + condition.margin(self.domain.margin))
        if not (slope**2 <= condition.ratio or slope**2 < with_margin):
            raise InputError(f"{place}: the slope {slope} asks more than the move does")
        return move_facts(condition, slope, sign)

    def named(self, name: object, place: str) -> Transfer:
        """A move or a rival, worked out from the model."""
        by_name = checks(self.model).by_name
        if not isinstance(name, str) or not (transfer := by_name(self.model, self.distance, name)):
            raise InputError(f"{place}: the model has no move {quoted(name)}")
        return transfer

    def _gain(self, name: object, place: str) -> Transfer:
        move = self.named(name, place)
        if not (isinstance(move, Inequality) and move.IS_A_GAIN and self.model.method == HARTIGAN):
            raise InputError(f"{place}: {quoted(name)} need not lower the cost of its two sets")
        return move

    def _condition(self, transfer: Transfer) -> Condition:
        if (name := str(transfer)) not in self._conditions:
            own = checks(self.model)
            (self._conditions[name],) = own.conditions(self.model, self.scale, [transfer])
        return self._conditions[name]

    @cached_property
    def _conditions(self) -> dict[str, Condition]:
        return {}

    def _pair(self, node: Table, place: str) -> tuple[Ref, Ref]:
        """Two points that no gadget has at one position."""
        documents.fields(node, place, ("apart", *SIGNS))
        written = documents.items(node["apart"], f"{place}.apart")
        labels = [documents.text(label, f"{place}.apart") for label in written]
        pair = checks(self.model).pair_by_labels(self.model, *labels) if len(labels) == 2 else None
        if not (self.domain.distinct and pair):
            raise InputError(f"{place}: nothing requires these points to lie apart")
        return pair

    def _gap(self, node: Table, place: str) -> Form:
        (gap,) = checks(self.model).gaps(self.model, self.scale, *self._pair(node, place))
        return gap

    @property
    def symbolic(self) -> SymbolicRefutation:
        return SymbolicRefutation(self._symbolic_condition, self._symbolic_gap, self.domain.margin)

    def _symbolic_condition(self, node: Table, place: str) -> SymbolicCondition:
        transfer = self.named(node["move"], f"{place}.move")
        if self.scales is None:
            return SymbolicCondition(*self._condition(transfer))
        return in_scale(self.model).condition(self.model, transfer)

    def _symbolic_gap(self, node: Table, place: str) -> SymbolicForm:
        if self.scales is None:
            return self._gap(node, place)
        pair = self._pair(node, place)
        gap = in_scale(self.model).gap
        assert gap is not None  # a kind that has pairs has gaps
        return gap(self.model, *pair)

    def _check_zero_sum(self, weights: dict[str, int], facts: list[Fact], place: str) -> None:
        numbered = _numbered(facts)
        if weights.keys() <= numbered.keys():
            terms = [numbered[name] for name in weights]
        else:
            terms = [self._quadratic_term(name, numbered, place) for name in weights]
        factors = list(weights.values())
        if not any(factor and term.strict for factor, term in zip(factors, terms, strict=True)):
            raise InputError(f"{place}: no strict inequality has any weight")
        if any(_weighted_sum(factors, [term.form for term in terms])):
            raise InputError(f"{place}: the weighted terms do not sum to zero")

    def _quadratic_term(self, name: str, numbered: dict[str, Fact], place: str) -> Fact:
        """A move's gain, a product such as ``7*9``, or one fact times fact 0, which is 1 > 0."""
        if transfer := checks(self.model).by_name(self.model, self.distance, name):
            return gain_fact(self._condition(transfer))
        first, times, second = name.partition("*")
        if not times:
            second = "0"
        if first not in numbered or second not in numbered:
            raise InputError(f"{place}: {quoted(name)} is neither a move nor a fact on this path")
        return product_fact(numbered[first], numbered[second])


def _numbered(facts: list[Fact]) -> dict[str, Fact]:
    return {str(number): fact for number, fact in enumerate(facts)}


def _weights(node: Table, place: str) -> dict[str, int]:
    """Digits only, so none is negative."""
    written = documents.table(documents.fields(node, place, ("weights",))["weights"], place)
    for weight in written.values():
        if not (isinstance(weight, str) and weight.isdecimal() and len(weight) <= _DIGITS):
            raise InputError(f"{place}: a weight must be a string of digits, not {quoted(weight)}")
    return {term: int(weight) for term, weight in written.items()}


def _weighted_sum(weights: list[int], forms: list[Form]) -> list[int]:
    return [dot(weights, coefficients) for coefficients in zip(*forms, strict=True)]


def _check_tangent(weights: dict[str, int], facts: list[Fact], squares: int, place: str) -> None:
    numbered = _numbered(facts)
    if not weights or not weights.keys() <= numbered.keys():
        raise InputError(f"{place}: expected weights for facts on this path")
    forms = [on_integers(numbered[term]) for term in weights]
    if not misses_ball(list(weights.values()), forms, squares):
        raise InputError(f"{place}: the weighted facts leave room for a gadget")


def misses_ball(weights: list[int], forms: list[Form], squares: int) -> bool:
    """Whether the weighted sum is negative wherever Σx² ≤ squares (by Cauchy and Schwarz)."""
    *slopes, constant = _weighted_sum(weights, forms)
    return constant < 0 and constant**2 > dot(slopes, slopes) * squares
