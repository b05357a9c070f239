"""The checker's table of kinds."""

from typing import Any

from gadget_design.check.checks import Checks, InScale
from gadget_design.check.finite.checks import FINITE
from gadget_design.check.inequality import Inequality
from gadget_design.check.plan.checks import PLAN
from gadget_design.check.tower.checks import TOWER
from gadget_design.check.two_clusters.checks import TWO_CLUSTERS
from gadget_design.model.errors import InputError
from gadget_design.model.model import Model
from gadget_design.model.model_file import DEFAULT_MODEL, ModelLike, load_model
from gadget_design.model.parsing.kinds import for_kind
from gadget_design.model.plain import plain_arguments
from gadget_design.model.tower_plan import TowerPlan

CHECKS: dict[str, Checks[Any, Any]] = {
    "tower": TOWER,
    "two-clusters": TWO_CLUSTERS,
    "finite": FINITE,
}


def checks(model: Model) -> Checks[Any, Any]:
    if isinstance(model, TowerPlan):
        return PLAN
    return for_kind(CHECKS, model, "checking")


def in_scale(model: Model) -> InScale[Any]:
    if (forms := checks(model).in_scale) is None:
        raise InputError(f"a {model.kind} model has no levels, and so no scale")
    return forms


@plain_arguments()
def inequalities(model: ModelLike = DEFAULT_MODEL) -> tuple[Inequality, ...]:
    """List what the positions must satisfy for every move of a model to improve.

    With two clusters, each ``condition`` must hold for every value of the sum z that its move
    meets; ``source`` and ``target`` show only one such moment.

    For a plan, they are those of the moves far from both ends.

    Raises ``InputError`` if some move cannot be made, wherever the points lie.

    :param model: A model, its keys, its file, or the name of a shipped one.

    >>> print(inequalities("paper")[0].condition)
    Δ_p({b, p, q}, {a[-1], q[-1]}) > 0
    """
    model = load_model(model)
    return checks(model).inequalities(model)
