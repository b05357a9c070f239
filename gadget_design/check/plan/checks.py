"""What plans supply to the checker: enough to refute one, and nothing to call it valid."""

from functools import lru_cache

from gadget_design.check.inequality import Transfer
from gadget_design.check.plan.middle import middle
from gadget_design.check.tower.checks import TOWER
from gadget_design.model.tower_plan import TowerPlan


@lru_cache(maxsize=8)
def _by_name(plan: TowerPlan) -> dict[str, Transfer]:
    return {str(each): each for each in middle(plan)}


# A plan's points lie as a tower's do. If two of them coincide, so do their copies on all higher
# levels, and so in every completion.
PLAN = TOWER._replace(
    inequalities=middle,
    judge=lambda gadget: gadget.model.refuse(),
    violated=lambda _: [],
    by_name=lambda plan, _, name: _by_name(plan).get(name),
)
