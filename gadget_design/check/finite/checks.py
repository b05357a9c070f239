"""What finite models supply to the checker. On the line, each position is one variable."""

from collections.abc import Sequence
from functools import lru_cache

from gadget_design.check.checks import Checks
from gadget_design.check.finite.run import inequalities, rivals
from gadget_design.check.finite.verdict import coincidence, forcing, judge
from gadget_design.check.forms import Condition, conditions_on_the_line, difference
from gadget_design.check.inequality import Transfer
from gadget_design.model.finite import Finite
from gadget_design.model.gadget import FiniteGadget
from gadget_design.model.steps import Ref, Single


@lru_cache(maxsize=8)
def required(model: Finite) -> dict[str, Transfer]:
    """By name: the moves, and all rivals if the run must be forced."""
    transfers = [*inequalities(model), *(rivals(model) if model.forced else ())]
    return {str(each): each for each in transfers}


def _conditions(model: Finite, _scale: None, transfers: Sequence[Transfer]) -> list[Condition]:
    def position(point: Ref) -> list[int]:
        return [int(name == point.name) for name in model.points]

    return conditions_on_the_line(model, transfers, position)


def _rivals_that_refute(gadget: FiniteGadget) -> list[Transfer]:
    if gadget.model.forced and not forcing(gadget).proved:
        return list(required(gadget.model).values())
    return []


def _pair(model: Finite, first: str, second: str) -> tuple[Ref, Ref] | None:
    are_two_points = first != second and {first, second} <= model.start.keys()
    return (Single(first), Single(second)) if are_two_points else None


FINITE = Checks(
    inequalities=inequalities,
    judge=judge,
    coincidence=coincidence,
    conditions=_conditions,
    violated=_rivals_that_refute,
    by_name=lambda model, _distance, name: required(model).get(name),
    gaps=lambda model, _scale, left, right: [difference(model, left.name, right.name)],
    pair_by_labels=_pair,
)
