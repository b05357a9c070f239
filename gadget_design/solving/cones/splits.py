"""The ways to split a case of a problem. ``check.cases`` says why each loses no gadget."""

from fractions import Fraction

from gadget_design.check.facts import Fact, gap_facts, move_facts, split_facts
from gadget_design.check.forms import Form
from gadget_design.model.documents import Table
from gadget_design.model.errors import UndecidedError
from gadget_design.model.steps import Ref
from gadget_design.solving.cones.cases import Split
from gadget_design.solving.cones.slope import slope_below
from gadget_design.solving.problem import Problem

COARSE = 10**3  # a denominator for slopes, which are then a little too kind


def coarse_slope(problem: Problem, move: int, denominator: int = COARSE) -> Fraction:
    condition = problem.conditions[move]
    return slope_below(condition.ratio, condition.margin(problem.domain.margin), denominator)


def on_move(problem: Problem, move: int, slope: Fraction, first: int = 1) -> Split[Fact]:
    """On the sign of its u."""
    node = {"move": str(problem.requirements.transfers[move]), "slope": str(slope)}
    return Split(node, lambda sign: move_facts(problem.conditions[move], slope, sign), move, first)


def apart(problem: Problem, pair: tuple[Ref, Ref]) -> Table:
    if problem.model.dimension > 1:
        raise UndecidedError("off the line, a certificate cannot use that the points are distinct")
    return {"apart": [point.full_label for point in pair]}


def on_gap(problem: Problem, pair: tuple[Ref, Ref]) -> Split[Fact]:
    """On which of two distinct points lies to the left."""
    return Split(apart(problem, pair), lambda sign: gap_facts(problem.gap(pair)[0], sign))


def on_form(form: Form, at: int) -> Split[Fact]:
    """On whether a whole value is above ``at``."""
    # The side of the origin first, so that a gadget that is met tends to be a small one.
    node, first = {"form": list(form), "at": at}, 1 if at < 0 else -1
    return Split(node, lambda sign: split_facts(form, at, sign), first=first)
