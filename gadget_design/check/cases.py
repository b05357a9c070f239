"""The tree of cases in a certificate, and its checker. ``docs/formats.md`` describes it.

Each case adds facts that a gadget would have to satisfy, and each last case weighs the facts on its
path into a contradiction.

- Over the reals, the weighted facts sum to zero, which positive numbers cannot (Motzkin's form of
  Farkas' lemma). It may also weigh products of two facts and the gains themselves: that refutes
  cones which only irrational slopes close.
- Over the integers, they sum to g·x + c ≥ 0, a half-space that misses a ball around the origin. The
  ball holds all tuples in question, so this is a tangent of the objective.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from gadget_design.check.coincidence import in_one_instance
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
from gadget_design.check.family import family
from gadget_design.check.forms import Condition, Form, dot, gap_form
from gadget_design.model import documents, limits
from gadget_design.model.documents import Table
from gadget_design.model.domain import Domain
from gadget_design.model.errors import InputError, quoted
from gadget_design.model.model import Model, Ref
from gadget_design.model.numbers import bounded, integer, rational

_DIGITS = 4_000


class Region(NamedTuple):
    """The whole tuples from ``low`` to ``high`` whose sum of squares is at most ``squares``."""

    low: int
    high: int
    squares: int


def region(model: Model, domain: Domain, below: int | None) -> Region:
    """It holds each tuple of the domain's box, or each with an objective below the given one."""
    radius, squares = max(-domain.min, domain.max), domain.objective == "squares"
    if below is not None:
        radius = min(radius, math.isqrt(below - 1) if squares and below else below - 1)
    corner = len(model.variables) * radius**2
    most = below - 1 if squares and below else corner
    return Region(max(domain.min, -radius), min(domain.max, radius), min(most, corner))


def read_distance(document: Table) -> int | None:
    if "distance" not in document:
        return None
    return bounded(document["distance"], "distance", 0, limits.RIVAL_DISTANCE)


def moves_in(tree: Table) -> Iterator[str]:
    """The names of the moves and rivals that a checked tree uses."""
    waiting = [tree]
    for node in waiting:
        yield from (term for term in node.get("weights", ()) if not term[0].isdigit())
        yield from [node["move"]] if "move" in node else []
        waiting += (node[case] for case in SIGNS if case in node)


@dataclass(frozen=True)
class Refutation:
    """The statement that no gadget exists at a scale: in a region, or else of any size."""

    model: Model
    scale: Fraction
    domain: Domain
    distance: int | None = None
    region: Region | None = None

    def first_facts(self) -> list[Fact]:
        box = box_facts(self.model, self.region.low, self.region.high) if self.region else []
        return domain_facts(self.model, self.domain) + box

    def check(self, tree: Table, place: str) -> None:
        """Raises ``InputError`` at the first flaw."""
        waiting = [(tree, self.first_facts(), place)]
        while waiting:
            node, facts, place = waiting.pop()
            if "weights" in documents.table(node, place):
                weights = _weights(node, place)
                if self.region:
                    _check_tangent(weights, facts, self.region.squares, place)
                else:
                    self._check_zero_sum(weights, facts, place)
                continue
            for case, sign in SIGNS.items():
                added = self._added(node, sign, place)
                waiting.append((node[case], facts + added, f"{place}.{case}"))

    def _condition(self, name: object) -> Condition | None:
        own = family(self.model)
        if isinstance(name, str) and name not in self._known:
            transfer = own.named(self.model, self.distance, name)
            found = own.conditions(self.model, self.scale, [transfer] if transfer else [])
            self._known[name] = next(iter(found), None)
        return self._known[name] if isinstance(name, str) else None

    @cached_property
    def _known(self) -> dict[str, Condition | None]:
        return {}

    def _added(self, node: Table, sign: int, place: str) -> list[Fact]:
        if "apart" in node and self.model.dimension == 1:
            return gap_facts(self._gap(node, place), sign)
        if "form" in node and self.region:
            documents.fields(node, place, ("form", "at", *SIGNS))
            form = tuple(integer(c, place) for c in documents.items(node["form"], f"{place}.form"))
            if len(form) != len(self.model.variables):
                raise InputError(f"{place}.form: expected a coefficient for each unknown")
            return split_facts(form, integer(node["at"], f"{place}.at"), sign)
        documents.fields(node, place, ("move", "slope", *SIGNS))
        if not (condition := self._condition(node["move"])):
            raise InputError(f"{place}.move: the model has no move {quoted(node['move'])}")
        slope = rational(node["slope"], f"{place}.slope", _DIGITS)
        # Every gadget must have |u| > slope·|v| strictly; the margin only gives ≥.
        with_margin = condition.ratio * (1 + condition.margin(self.domain.margin))
        if not (slope**2 <= condition.ratio or slope**2 < with_margin):
            raise InputError(f"{place}: the slope {slope} asks more than the move does")
        return move_facts(condition, slope, sign)

    def _gap(self, node: Table, place: str) -> Form:
        documents.fields(node, place, ("apart", *SIGNS))
        points = []
        for label in documents.items(node["apart"], f"{place}.apart"):
            name, _, level = documents.text(label, f"{place}.apart").rpartition("_")
            if not (level.isdecimal() and len(level) <= 4):
                raise InputError(f"{place}.apart: expected names such as {self.model.points[0]}_1")
            points.append(Ref(name, int(level)))
        if not (self.domain.distinct and len(points) == 2 and in_one_instance(self.model, *points)):
            raise InputError(f"{place}: nothing requires these points to lie apart")
        return gap_form(self.model, self.scale, *points)

    def _check_zero_sum(self, weights: dict[str, int], facts: list[Fact], place: str) -> None:
        numbered = {str(number): fact for number, fact in enumerate(facts)}
        weighted, linear = [], weights.keys() <= numbered.keys()
        for term, weight in weights.items():
            first, times, second = term.partition("*")
            if linear:
                fact = numbered[term]
            elif condition := self._condition(term):
                fact = gain_fact(condition)
            elif first in numbered and (second in numbered or not times):
                # Fact 0 is the constant 1.
                fact = product_fact(numbered[first], numbered[second or "0"])
            else:
                raise InputError(
                    f"{place}: {quoted(term)} is neither a move nor a fact on this path"
                )
            weighted.append((weight, fact))
        if not any(weight and fact.strict for weight, fact in weighted):
            raise InputError(f"{place}: no strict inequality has any weight")
        if any(map(sum, zip(*([w * c for c in fact.form] for w, fact in weighted), strict=True))):
            raise InputError(f"{place}: the weighted terms do not sum to zero")


def _weights(node: Table, place: str) -> dict[str, int]:
    written = documents.table(documents.fields(node, place, ("weights",))["weights"], place)
    for weight in written.values():
        if not (isinstance(weight, str) and weight.isdecimal() and len(weight) <= _DIGITS):
            raise InputError(f"{place}: a weight must be a string of digits, not {quoted(weight)}")
    return {term: int(weight) for term, weight in written.items()}


def _check_tangent(weights: dict[str, int], facts: list[Fact], squares: int, place: str) -> None:
    numbered = {str(number): fact for number, fact in enumerate(facts)}
    if not weights or not weights.keys() <= numbered.keys():
        raise InputError(f"{place}: expected weights for facts on this path")
    forms = [on_integers(numbered[term]) for term in weights]
    if not misses_ball(list(weights.values()), forms, squares):
        raise InputError(f"{place}: the weighted facts leave room for a gadget")


def misses_ball(weights: list[int], forms: list[Form], squares: int) -> bool:
    """Whether the weighted sum is negative wherever Σx² ≤ squares (by Cauchy and Schwarz)."""
    *slopes, constant = (dot(weights, column) for column in zip(*forms, strict=True))
    return constant < 0 and constant**2 > dot(slopes, slopes) * squares
