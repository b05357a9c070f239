"""What a kind of model supplies to the checker. ``kinds`` has the table of these."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from gadget_design.check.forms import Condition, Form
from gadget_design.check.inequality import Inequality, Transfer
from gadget_design.check.symbolic.facts import SymbolicCondition, SymbolicForm
from gadget_design.check.verdict import Verdict
from gadget_design.model.steps import Ref

# Each function gets only a model, a gadget or a scale of its own kind.
OwnModel = Any
OwnGadget = Any
OwnScale = Any


class InScale(NamedTuple):
    """For a linear kind with levels: its forms with the scale as a variable."""

    variable: Callable[[OwnModel, Ref], SymbolicForm]
    """The copy of a variable on some level."""
    condition: Callable[[OwnModel, Transfer], SymbolicCondition]
    gap: Callable[[OwnModel, Ref, Ref], SymbolicForm] | None = None


class Checks(NamedTuple):
    inequalities: Callable[[OwnModel], tuple[Inequality, ...]]
    """Necessary for its moves to improve, and sufficient unless ``violated`` adds to them.

    Raises ``InputError`` if a move is impossible wherever the points lie.
    """
    judge: Callable[[OwnGadget], Verdict]
    """The verdict. It must ask a witness, and hold the answer to ``require_agreement``."""
    coincidence: Callable[[OwnGadget], tuple[Ref, Ref] | None]
    """Two points of some instance that lie at one position."""

    # The rest is for solvers and certificates, and is asked only of linear models.

    conditions: Callable[[OwnModel, OwnScale, Sequence[Transfer]], list[Condition]]
    """Each of these moves or rivals as a condition on the model's variables."""
    violated: Callable[[OwnGadget], list[Transfer]]
    """For a gadget that meets ``inequalities``: if it still fails, more conditions that show it."""
    by_name: Callable[[OwnModel, int | None, str], Transfer | None]
    """The move or rival of that name, if every gadget must meet its condition.

    A kind with endless rivals looks only among those up to the given distance.
    """
    gaps: Callable[[OwnModel, OwnScale, Ref, Ref], list[Form]]
    """Forms that are all 0 exactly if the two points coincide."""
    pair_by_labels: Callable[[OwnModel, str, str], tuple[Ref, Ref] | None]
    """The points with these labels, if some instance has both and they can be ordered."""
    in_scale: InScale | None = None
