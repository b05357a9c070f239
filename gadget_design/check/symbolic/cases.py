"""The checker of a tree of cases whose facts have exact roots, and hold on a range of scales.

It is that of ``check.cases`` over the reals, with two changes. A case may split on the scale: at a
fraction, or on the sign of a polynomial, its *border*. And the weights that close a case are
polynomials. Their weighted facts must sum to zero as written; and on the case's whole range no
weight may be negative, nor those of the strict facts all 0.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from gadget_design.check.facts import SIGNS, Fact
from gadget_design.check.symbolic.facts import (
    SymbolicCondition,
    SymbolicFact,
    SymbolicForm,
    combination,
    gap_facts,
    largest_square,
    root_facts,
)
from gadget_design.check.symbolic.numbers import (
    DIGITS,
    Polynomial,
    polynomial,
    read_polynomial,
    read_root,
)
from gadget_design.check.symbolic.scales import ScaleRange
from gadget_design.model import documents
from gadget_design.model.documents import Table
from gadget_design.model.errors import InputError, quoted
from gadget_design.model.numbers import bounded, rational
from gadget_design.stopping import check_deadline

_MOST_POWER = 20


class Weight(NamedTuple):
    """A polynomial times a power of the case's border."""

    polynomial: Polynomial
    power: int = 0

    @classmethod
    def read(cls, written: object, place: str) -> "Weight":
        if not isinstance(written, dict):
            return cls(read_polynomial(written, place))
        documents.fields(written, place, ("border", "times"))
        power = bounded(written["border"], f"{place}.border", 1, _MOST_POWER)
        return cls(read_polynomial(written["times"], place), power)

    def written(self) -> object:
        times = self.polynomial.written()
        return {"border": self.power, "times": times} if self.power else times


class SymbolicCase(NamedTuple):
    facts: tuple[SymbolicFact, ...]
    scales: ScaleRange
    border: Polynomial = polynomial(1)  # it is at least 0

    @classmethod
    def at_one_scale(cls, facts: Iterable[Fact | SymbolicFact]) -> "SymbolicCase":
        """No fact has the scale as a variable, so any one value of that will do."""
        anywhere = ScaleRange.closed(Fraction(1), Fraction(1))
        return cls(tuple(SymbolicFact(*fact) for fact in facts), anywhere)


@dataclass(frozen=True)
class SymbolicRefutation:
    """Both functions take a node and its place, and raise if no gadget need meet what it names."""

    condition: Callable[[Table, str], SymbolicCondition]
    gap: Callable[[Table, str], SymbolicForm]
    margin: Fraction = Fraction(0)

    def check(self, tree: Table, first: SymbolicCase, place: str) -> None:
        """Raises ``InputError`` at the first flaw."""
        waiting = [(tree, first, place)]
        while waiting:
            check_deadline()
            node, case, place = waiting.pop()
            if "weights" in documents.table(node, place):
                _check_zero_sum(node, case, place)
            elif "empty" in node:
                documents.fields(node, place, ("empty",))
                if not case.scales.is_positive(-case.border):
                    raise InputError(f"{place}: the border leaves some scale of {case.scales}")
            else:
                for name, sign in SIGNS.items():
                    side = self.side(node, sign, case, place)
                    waiting.append((node[name], side, f"{place}.{name}"))

    def side(self, node: Table, sign: int, case: SymbolicCase, place: str) -> SymbolicCase:
        """One side of a split. Every gadget of the case lies on one side or the other."""
        if "scale" in node:
            documents.fields(node, place, ("scale", "at", *SIGNS))
            cut = rational(node["scale"], f"{place}.scale")
            if not case.scales.spans(cut):
                raise InputError(f"{place}: the scale {cut} lies outside {case.scales}")
            has_cut = SIGNS[documents.choice(node["at"], f"{place}.at", SIGNS)] == sign
            return case._replace(scales=case.scales.side(cut, sign, has_cut))
        if "border" in node:
            documents.fields(node, place, ("border", *SIGNS))
            return case._replace(border=sign * read_polynomial(node["border"], f"{place}.border"))
        return case._replace(facts=(*case.facts, *self._facts(node, sign, place)))

    def _facts(self, node: Table, sign: int, place: str) -> list[SymbolicFact]:
        if "apart" in node:
            return gap_facts(self.gap(node, place), sign)
        documents.fields(node, place, ("move", "slope", "root", *SIGNS))
        condition = self.condition(node, place)
        slope = rational(node["slope"], f"{place}.slope", DIGITS)
        root = read_root(node["root"], f"{place}.root")
        if slope**2 * root > largest_square(condition, self.margin):
            raise InputError(f"{place}: the slope {slope}·√{root} asks more than the move does")
        return root_facts(condition, slope, root, sign)


def holds_on(weights: Sequence[tuple[Weight, bool]], scales: ScaleRange) -> bool:
    """Whether none is negative there, and some strict fact has weight, even at the border's root.

    Each comes with whether its fact is strict.
    """
    firm = (weight.polynomial for weight, strict in weights if strict and not weight.power)
    never_negative = all(scales.is_never_negative(weight.polynomial) for weight, _ in weights)
    return never_negative and scales.is_positive(sum(firm, polynomial(0)))


def _check_zero_sum(node: Table, case: SymbolicCase, place: str) -> None:
    numbered = {str(number): fact for number, fact in enumerate(case.facts)}
    written = documents.table(documents.fields(node, place, ("weights",))["weights"], place)
    for name in written.keys() - numbered.keys():
        raise InputError(f"{place}: {quoted(name)} is no fact on this path")
    terms = [(Weight.read(entry, place), numbered[name]) for name, entry in written.items()]
    if not holds_on([(weight, fact.strict) for weight, fact in terms], case.scales):
        raise InputError(
            f"{place}: on {case.scales}, a weight may be negative, or no strict one positive"
        )
    parts = [(math.prod([case.border] * w.power, start=w.polynomial), f.form) for w, f in terms]
    if any(combination(parts)):
        raise InputError(f"{place}: the weighted terms do not sum to zero")
