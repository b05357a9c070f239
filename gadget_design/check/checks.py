"""What a kind of model supplies to the checker. ``kinds`` has the table of these."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Generic, NamedTuple, TypeVar

from gadget_design.check.forms import Condition, Form
from gadget_design.check.inequality import Inequality, Transfer
from gadget_design.check.symbolic.facts import SymbolicCondition, SymbolicForm
from gadget_design.check.verdict import Verdict
from gadget_design.model.gadget import Gadget
from gadget_design.model.model import Model
from gadget_design.model.steps import Ref

# Each function of an entry gets only a model, a scale or a gadget of its own kind.
Kind = TypeVar("Kind", bound=Model, contravariant=True)
Scale = TypeVar("Scale", bound=Fraction | None)


class InScale(NamedTuple, Generic[Kind]):
    """For a linear kind with levels: its forms with the scale as a variable."""

    variable: Callable[[Kind, Ref], SymbolicForm]
    """The copy of a variable on some level."""
    condition: Callable[[Kind, Transfer], SymbolicCondition]
    gap: Callable[[Kind, Ref, Ref], SymbolicForm] | None = None


class Checks(NamedTuple, Generic[Kind, Scale]):
    inequalities: Callable[[Kind], tuple[Inequality, ...]]
    """Necessary for its moves to improve, and sufficient unless ``violated`` adds to them.

    Raises ``InputError`` if a move is impossible wherever the points lie.
    """
    judge: Callable[[Gadget[Kind, Scale]], Verdict]
    """The verdict. It must ask a witness, and hold the answer to ``require_agreement``."""
    coincidence: Callable[[Gadget[Kind, Scale]], tuple[Ref, Ref] | None]
    """Two points of some instance that lie at one position."""

    # The rest is for solvers and certificates, and is asked only of linear models.

    conditions: Callable[[Kind, Scale, Sequence[Transfer]], list[Condition]]
    """Each of these moves or rivals as a condition on the model's variables."""
    violated: Callable[[Gadget[Kind, Scale]], list[Transfer]]
    """For a gadget that meets ``inequalities``: if it still fails, more conditions that show it."""
    by_name: Callable[[Kind, int | None, str], Transfer | None]
    """The move or rival of that name, if every gadget must meet its condition.

    A kind with endless rivals looks only among those up to the given distance.
    """
    gaps: Callable[[Kind, Scale, Ref, Ref], list[Form]]
    """Forms that are all 0 exactly if the two points coincide."""
    pair_by_labels: Callable[[Kind, str, str], tuple[Ref, Ref] | None]
    """The points with these labels, if some instance has both and they can be ordered."""
    in_scale: InScale[Kind] | None = None
