"""The *middle* of a plan: the moves that are made however far away both ends are.

A *completion* of a plan with the entry E is a tower with its gadget and its procedures, whose run
is one call of E: on the top level, or a fixed number of levels below it. All else is free: the
leaf, the base cases, the top's start, levels with positions of their own, and any further moves and
calls that stay within a fixed distance of the top.

**Claim.** Every completion makes each move of the middle, among points of regular levels.

1. A step sends a point to a named cluster, wherever it was, and no procedure moves a point of a
   higher level than its own. So where a point is, at any moment of the run, depends only on its
   start and on the steps that have been made on its own level and a few above.
2. The ends alter only the starts and the steps of points near the leaf or near the top. Which calls
   a level gets is settled by the levels above it, and so not by the base cases.
3. So far from both ends, all completions go through the same states. These depend only on the
   height of the call of E above them. The middle has the moves that are made below *endlessly many*
   heights. Each is therefore made in every completion, once m is large enough.

Moves that are made only near the call of E are left out, since other ends may avoid them.

To find the middle, watch the clusters that one level's steps can touch. ``tower.runs`` shows that
there are finitely many calls above them, if levels a period apart are taken as one. A call is made
below endlessly many heights exactly if some path of calls from E leads to it through a circle.

A plan without an entry stands for each of its procedures whose run is exponential. Nothing is said
of a run that calls several in turn: that is a plan with one more procedure.
"""

from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from functools import lru_cache

from gadget_design.check.impossible import impossible
from gadget_design.check.repeating.growth import Growth, growth
from gadget_design.check.repeating.inequality import LevelInequality
from gadget_design.check.tower.derive import Use, inequality_of
from gadget_design.check.tower.faults import move_fault, step_fault
from gadget_design.check.tower.runs import AllRuns, CallOnLevel, CallQueue, Scene, View
from gadget_design.model.errors import InputError, some_of
from gadget_design.model.lines import located_in
from gadget_design.model.steps import Ref
from gadget_design.model.tower import Tower
from gadget_design.model.tower_plan import TowerPlan

Middle = tuple[LevelInequality, ...]


def middle(plan: TowerPlan) -> Middle:
    """What every completion must meet. Without an entry, that is what all ``middles`` share."""
    first, *others = middles(plan).values()
    shared = set(first).intersection(*others)
    return tuple(each for each in first if each in shared)


def middles(plan: TowerPlan) -> dict[str, Middle]:
    """By entry, without those whose middle has a move that cannot be made.

    Raises ``InputError`` if none is left.
    """
    with located_in(plan.source):
        return _middles(replace(plan.skeleton, base_cases={}, top_start={}))


def near_the_top(tower: Tower) -> Middle | None:
    """All moves far from the leaf, however near the top. None if one of them cannot be made."""
    runs = _FarRuns(replace(tower.skeleton, base_cases={}))
    uses = runs.uses(runs.scenes(runs.view))
    return None if any(map(runs.fault, uses)) else runs.inequalities(uses)


def entries(plan: TowerPlan) -> list[str]:
    """The procedures that the run may be a call of."""
    if plan.entry:
        return [plan.entry]
    return [name for name in plan.procedures if rate(replace(plan, entry=name)).exponential]


def rate(plan: TowerPlan) -> Growth:
    """Of the moves on regular levels, for a plan with an entry."""
    return growth(replace(plan, base_cases={}))


@lru_cache(maxsize=16)
def _middles(plan: TowerPlan) -> dict[str, Middle]:
    runs = _FarRuns(plan)
    uses = {entry: runs.far_uses(entry) for entry in entries(plan)}
    if not uses:
        raise InputError.at(
            "schedule.procedures",
            "no procedure makes exponentially many moves; for that, one must lead to two calls "
            "of itself on lower levels. To solve the plan as it is, name its entry",
        )
    faults = {entry: [use for use in own if runs.fault(use)] for entry, own in uses.items()}
    if all(faults.values()):
        raise runs.error(faults)
    return {entry: runs.inequalities(own) for entry, own in uses.items() if not faults[entry]}


class _FarRuns(AllRuns):
    """Watches one level that is out of the leaf's reach. There must be no base cases."""

    def __init__(self, plan: Tower) -> None:
        super().__init__(plan)
        reach, mover_depth = plan.reach, plan.schedule.mover_depth
        self.level = 1 + mover_depth + reach.span  # its steps meet no point below level 1
        highest = self.level + reach.up
        clusters = self.seats.of_levels(self.level - mover_depth - reach.down, highest)
        self.view = View(clusters, highest, lowest=self.level, untouched=False)

    def far_uses(self, entry: str) -> list[Use]:
        """The steps of the watched level, in each state that endlessly many heights give them."""
        self._work = 0
        period = self.period(self.view)
        calls = [CallOnLevel(top, entry, self.start(top) & self.view.clusters, 0) for top in period]
        scenes: dict[CallOnLevel, list[Scene]] = {}
        callees: dict[CallOnLevel, list[CallOnLevel]] = {}
        for call in calls:
            if call not in callees:
                queue = CallQueue(float("inf"))
                scenes[call] = list(self._follow(call, 0, self.view, period, queue))
                callees[call] = [each for made in queue.by_depth.values() for each in made]
                calls += callees[call]
        return self.uses(scene for call in _beyond_a_circle(callees) for scene in scenes[call])

    def uses(self, scenes: Iterable[Scene]) -> list[Use]:
        """Each step of the watched level once with each state of the clusters that it touches."""
        uses: dict[tuple[object, ...], Use] = {}
        for state, _, _, step, level in scenes:
            if step and level == self.level:
                seen = self.touched(self.seats.lowered(state, level), step.effect)
                uses.setdefault((step.place, seen), Use(0, level, step, seen, 0))
        return list(uses.values())

    def inequalities(self, uses: list[Use]) -> Middle:
        """In the schedule's order."""
        rank = {name: index for index, name in enumerate(self.model.procedures)}

        def order(each: LevelInequality) -> tuple[object, ...]:
            return rank[each.place.procedure], each.place.step, each.source, each.target

        return tuple(dict.fromkeys(sorted((inequality_of(self, use) for use in uses), key=order)))

    def fault(self, use: Use) -> str | None:
        where, move = dict(self.seats.placements(use.state)), use.step.move
        if move.to not in where.values():
            return f"{move.to} is empty, which no cluster may be; keep a point there"
        if move.renamed and not move_fault(where, move.point, move.to) and step_fault(where, move):
            return "the new names do more than trade places"
        return step_fault(where, move)

    def error(self, faults: dict[str, list[Use]]) -> InputError:
        """Shows one step of the entry that has the fewest faults."""
        entry = min(faults, key=lambda name: len(faults[name]))
        use = faults[entry][0]
        place, move = use.step.place, use.step.move
        where = dict(self.seats.placements(use.state))
        lines = ["At that moment, with levels counted from the step's:"]
        for cluster in dict.fromkeys([where[move.point], move.to]):
            members: list[Ref] = [point for point, own in where.items() if own == cluster]
            lines.append(f"  {cluster} = {{{', '.join(map(str, members))}}}")
        lines.append(f"With the entry {entry}, this happens far from both ends: no ends can help.")
        if others := [name for name in faults if name != entry]:
            lines.append(f"With the entry {some_of(others)}, there is such a step too.")
        quoting = place.location.called(f"{place.location} ('{move}')")
        return impossible(quoting, str(self.fault(use)), lines)


def _beyond_a_circle(callees: dict[CallOnLevel, list[CallOnLevel]]) -> list[CallOnLevel]:
    """What is left if each call that nothing leads to is taken away, again and again."""
    callers = Counter(callee for made in callees.values() for callee in made)
    gone = [call for call in callees if not callers[call]]
    for call in gone:
        for callee in callees[call]:
            callers[callee] -= 1
            if not callers[callee]:
                gone.append(callee)
    return [call for call in callees if callers[call]]
