"""Whether only the ends of a whole tower are at fault."""

from contextlib import suppress
from dataclasses import replace
from fractions import Fraction

from gadget_design.check.impossible import TRY_REPAIR
from gadget_design.check.kinds import inequalities
from gadget_design.check.plan.middle import middle
from gadget_design.model.domain import Domain
from gadget_design.model.errors import InputError, UndecidedError
from gadget_design.model.model import Model
from gadget_design.model.tower import Tower
from gadget_design.model.tower_plan import TowerPlan, can_be_planned, without_ends
from gadget_design.stopping import check_deadline

REPLACE_THE_ENDS = "'gadget-design repair MODEL' replaces them, and so does solve without [leaf]."


def plan_of(model: Model) -> TowerPlan | None:
    """For a whole tower whose ends could be replaced."""
    if isinstance(model, Tower) and not isinstance(model, TowerPlan) and can_be_planned(model):
        with suppress(InputError):
            plan = without_ends(model)
            # This raises if the domain has conditions on the points of the old ends.
            plan.domain_with(plan.domain.to_table(), plan.domain)
            return plan
    return None


def middle_works(model: Model, scale: Fraction, domain: Domain) -> bool | None:
    """For a whole tower. None if that is not known, or says nothing of other ends."""
    from gadget_design.solving.completing.api import works_at

    plan = plan_of(replace(model, domain=domain))
    if plan and plan.allows(scale) and _can_be_played(plan):
        with suppress(UndecidedError):
            return works_at(plan, scale, domain)
        check_deadline()
    return None


def require_possible_moves(model: Model) -> None:
    """Raises what ``inequalities`` does, and adds to it if only the ends are at fault."""
    try:
        if isinstance(model, Tower):
            inequalities(model)
    except InputError as error:
        fault = error.faults[0]
        if TRY_REPAIR in fault.explanation and (plan := plan_of(model)) and _can_be_played(plan):
            ends = "Far from both ends, every move can be made: this is a fault of the ends."
            fault.explanation = (*fault.explanation[:-1], ends, REPLACE_THE_ENDS)
        raise


def _can_be_played(plan: TowerPlan) -> bool:
    with suppress(InputError):
        return bool(middle(plan))
    return False
