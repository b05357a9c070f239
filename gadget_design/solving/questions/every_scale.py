"""Whether any scale of a range works: one that does, a certificate, or the ranges left open."""

from collections.abc import Sequence
from fractions import Fraction
from functools import lru_cache, partial
from typing import NamedTuple

import numpy as np

from gadget_design.check.certificate import Certificate
from gadget_design.check.forms import Form
from gadget_design.check.inequality import Transfer
from gadget_design.check.kinds import in_scale
from gadget_design.check.symbolic.domain import symbolic_domain_facts
from gadget_design.check.symbolic.facts import (
    SymbolicCondition,
    SymbolicFact,
    gap_facts,
    largest_square,
)
from gadget_design.check.symbolic.numbers import polynomial, sum_of_products
from gadget_design.check.symbolic.regular import check_moves, regular_condition
from gadget_design.check.symbolic.scales import EVERY_SCALE, ScaleRange
from gadget_design.model.documents import Table
from gadget_design.model.domain import Domain
from gadget_design.model.model import Model
from gadget_design.progress import report
from gadget_design.solving.certificates.written import checked, written
from gadget_design.solving.cones.cases import Branch, Closed, Split, Tree
from gadget_design.solving.cones.ranges import Stretch, float_ends
from gadget_design.solving.cones.rows import Moves
from gadget_design.solving.cones.splits import apart
from gadget_design.solving.problem import FoundError, Problem
from gadget_design.solving.questions.cancelling import cancelling, cancelling_tree
from gadget_design.solving.questions.symbolic import Conditions, SymbolicSearch, open_ranges
from gadget_design.solving.requirements import Requirements
from gadget_design.stopping import stoppable

MOST_CASES = 20_000  # for each of the ranges between these cuts:
_FIRST_CUTS = (Fraction(0), Fraction(1), Fraction(-1))


class ScalesAnswer(NamedTuple):
    """It has one of these three."""

    tree: Table | None = None  # it refutes every scale of the range
    scale: Fraction | None = None  # at which real positions work
    open: tuple[ScaleRange, ...] = ()


class _OfMoves(Conditions):
    def __init__(
        self, transfers: list[Transfer], conditions: list[SymbolicCondition], size: int
    ) -> None:
        self.size = size  # the number of variables
        self.transfers = transfers
        self.conditions = conditions
        self.by_power: dict[int, np.ndarray] = {}
        self.at = lru_cache(maxsize=64)(self._new_at)

    def name(self, move: int) -> str:
        return str(self.transfers[move])

    def condition(self, move: int) -> SymbolicCondition:
        return self.conditions[move]

    def in_floats(self, scale: Fraction) -> Moves:
        return self.at(float(scale), len(self.conditions))

    def _new_at(self, scale: float, count: int) -> Moves:
        if any(len(terms) < count for terms in self.by_power.values()) or not self.by_power:
            self._tabulate()
        return Moves(np.sum([terms * scale**k for k, terms in self.by_power.items()], axis=0))

    def _tabulate(self) -> None:
        """The terms of all moves, as ``Moves`` takes them, by power of the scale."""
        shape = len(self.conditions), 2, self.size
        self.by_power = {0: np.zeros(shape)}
        for move, each in enumerate(self.conditions):
            slope = float(largest_square(each, self.margin)) ** 0.5
            for side, (form, factor) in enumerate([(each.u, 1.0), (each.v, slope)]):
                for axis, entry in enumerate(form):
                    for (power, _), c in polynomial(entry).terms.items():
                        if power not in self.by_power:
                            self.by_power[power] = np.zeros(shape)
                        self.by_power[power][move, side, axis] = c * factor

    def objection(self, scale: Fraction, point: Form) -> list[int] | Split[SymbolicFact]:
        def holds(condition: SymbolicCondition) -> bool:
            u, v = (sum_of_products(zip(f, point, strict=True)).at(scale) for f in condition[:2])
            return (u * u - condition.ratio * v * v).sign() > 0

        return [move for move, each in enumerate(self.conditions) if not holds(each)]


class _OfModel(_OfMoves):
    """Its moves grow in number as points break them."""

    def __init__(self, model: Model, domain: Domain) -> None:
        self.model = model
        self.domain = domain
        self.margin = domain.margin
        self.requirements = Requirements(model, Fraction(2))  # only for its list of moves
        super().__init__(self.requirements.transfers, [], len(model.variables))
        self._catch_up()

    def _catch_up(self) -> None:
        new = self.transfers[len(self.conditions) :]
        self.conditions += (in_scale(self.model).condition(self.model, each) for each in new)

    def objection(self, scale: Fraction, point: Form) -> list[int] | Split[SymbolicFact]:
        problem = Problem(self.model, scale, self.domain)
        problem.requirements.add(self.transfers)
        broken = problem.broken_moves(point)
        self.requirements.add(problem.requirements.transfers)
        self._catch_up()
        if broken or not (pair := problem.clash(point)):
            return broken
        node, gap = apart(problem, pair), in_scale(self.model).gap
        assert gap is not None  # or the line above has raised
        return Split(node, partial(gap_facts, gap(self.model, *pair)))


def _decided(
    conditions: Conditions, facts: list[SymbolicFact], scales: ScaleRange, most: int, insist: bool
) -> ScalesAnswer:
    question = SymbolicSearch(conditions)
    given_up = False

    def tree_for(scales: ScaleRange) -> Tree[SymbolicFact]:
        nonlocal given_up
        low, high = float_ends(scales)
        for cut in _FIRST_CUTS:
            if low < cut < high:
                split = Stretch(scales).cut(cut, 1 if cut >= 0 else -1)
                outer_first = (1, -1) if cut >= 0 else (-1, 1)
                sides = {sign: tree_for(split.note(sign).scales) for sign in outer_first}
                return Branch(split, sides, frozenset())
        report(f"all scales in {scales}")
        if not given_up:
            with stoppable():
                return question.run(facts, scales, most)
        given_up = not insist
        return Closed({}, {"open": scales})

    try:
        tree = tree_for(scales)
    except FoundError as found:
        return ScalesAnswer(scale=found.scale)
    if left := open_ranges(tree):
        return ScalesAnswer(open=_merged(left))
    return ScalesAnswer(tree=written(tree, facts))


def _merged(ranges: list[ScaleRange]) -> tuple[ScaleRange, ...]:
    merged: list[ScaleRange] = []
    for each in sorted(ranges, key=float_ends):
        if not merged or float_ends(merged[-1])[1] < float_ends(each)[0]:
            merged.append(each)
        elif float_ends(merged[-1])[1] < float_ends(each)[1]:
            merged[-1] = merged[-1]._replace(high=each.high, has_high=each.has_high)
    return tuple(merged)


def decide_moves(
    transfers: Sequence[Transfer],
    points: Sequence[str],
    scales: ScaleRange = EVERY_SCALE,
    most: int = MOST_CASES,
) -> ScalesAnswer:
    """For bare moves among regular levels. A tree has passed ``check_moves``."""
    if weights := cancelling(transfers):
        answer = ScalesAnswer(tree=cancelling_tree(weights))
    else:
        conditions = [regular_condition(each, points) for each in transfers]
        one = SymbolicFact((*[0] * (len(points) + 1), 1), strict=True)
        answer = _decided(
            _OfMoves(list(transfers), conditions, len(points) + 1), [one], scales, most, insist=True
        )
    if answer.tree:
        check_moves(transfers, points, answer.tree, scales)
    return answer


def decide_scales(
    model: Model, domain: Domain, scales: ScaleRange, most: int = MOST_CASES, insist: bool = True
) -> Certificate | ScalesAnswer:
    """A checked certificate for the whole range; or else a scale, or the ranges left open.

    Without ``insist``, it gives up at the first part of the range that takes too many cases.
    """
    conditions = _OfModel(model, domain)
    answer = _decided(conditions, symbolic_domain_facts(model, domain), scales, most, insist)
    if answer.tree is None:
        return answer
    distance = conditions.requirements.distance
    return checked(Certificate(model, None, domain, answer.tree, distance, scales))
