"""What plans supply to the checker: enough to refute one, and nothing to call it valid."""

from fractions import Fraction
from functools import lru_cache

from gadget_design.check.checks import Checks
from gadget_design.check.inequality import Transfer
from gadget_design.check.plan.middle import middle
from gadget_design.check.tower.checks import TOWER
from gadget_design.check.tower.forms import IN_SCALE
from gadget_design.model.tower_plan import TowerPlan


@lru_cache(maxsize=8)
def _by_name(plan: TowerPlan) -> dict[str, Transfer]:
    return {str(each): each for each in middle(plan)}


# A plan's points lie as a tower's do. If two of them coincide, so do their copies on all higher
# levels, and so in every completion.
PLAN = Checks[TowerPlan, Fraction](
    inequalities=middle,
    judge=lambda gadget: gadget.model.refuse(),
    coincidence=TOWER.coincidence,
    conditions=TOWER.conditions,
    violated=lambda _: [],
    by_name=lambda plan, _, name: _by_name(plan).get(name),
    gaps=TOWER.gaps,
    pair_by_labels=TOWER.pair_by_labels,
    in_scale=IN_SCALE,
)
