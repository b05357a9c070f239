"""The same plan, with its points or clusters counted to other levels.

Which level a point or a cluster belongs to is only a matter of names, until there are ends. But no
leaf helps a point of level 1 that starts two levels down, and no top may leave a cluster empty.
"""

from collections.abc import Mapping
from dataclasses import replace

from gadget_design.model import limits
from gadget_design.model.repeating import Level
from gadget_design.model.steps import Call, Move, Ref, Step
from gadget_design.model.tower_plan import TowerPlan


def renumberings(plan: TowerPlan) -> list[TowerPlan]:
    """Those in which no point starts below the leaf. The plan itself is first, if it is one."""
    starts = plan.gadget.start
    too_deep = {point: max(0, -to.level - 1) for point, to in starts.items()}
    deepest = {
        name: -min((to.level for to in starts.values() if to.name == name), default=0)
        for name in plan.gadget.clusters
    }
    raisings = [dict.fromkeys(deepest, max(too_deep.values())), deepest]
    plans = [_renumbered(plan, {}, raised) for raised in raisings]
    if any(too_deep.values()):
        # A condition on a point would come to mean its copy on another level.
        if not plan.domain.has_conditions:
            plans.insert(0, _renumbered(plan, too_deep, {}))
    else:
        plans[0] = plan
    return [each for each in dict.fromkeys(plans) if _is_within_reach(each)]


def _renumbered(
    plan: TowerPlan, lowered: Mapping[str, int], raised: Mapping[str, int]
) -> TowerPlan:
    """By so many levels for each point, and for each cluster."""

    def placement(point: Ref, to: Ref) -> tuple[Ref, Ref]:
        return point.up(-lowered.get(point.name, 0)), to.up(raised.get(to.name, 0))

    def step(old: Step) -> Step:
        if isinstance(old, Call):
            return old
        (point, to), *renamed = (placement(*each) for each in old.placements)
        return Move(point, to, tuple(renamed))

    gadget = plan.gadget
    starts = (placement(Ref(name), to) for name, to in gadget.start.items())
    start = {point.name: to.up(-point.level) for point, to in starts}
    return replace(
        plan,
        gadget=Level(gadget.points, gadget.clusters, start, gadget.weights),
        procedures={name: tuple(map(step, body)) for name, body in plan.procedures.items()},
        base_cases={},
        top_start={},
    )


def _is_within_reach(plan: TowerPlan) -> bool:
    named = [ref for placement in plan.schedule.placements for ref in placement]
    return all(abs(ref.level) <= limits.REACH for ref in (*named, *plan.gadget.start.values()))
