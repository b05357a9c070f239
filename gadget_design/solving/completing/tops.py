"""Ways to begin the run of a plan.

The plainest is to call the entry on the top level. That may fail, since the top lacks the
neighbours that other levels have above them. Then the run begins some levels down, where they are
there and rest. If even the entry's first moves fail, it begins later, in a state that the top's
start sets up.
"""

from collections.abc import Collection, Iterator
from dataclasses import replace
from itertools import islice, permutations, product
from operator import itemgetter

from gadget_design.check.plan.middle import near_the_top
from gadget_design.check.repeating.growth import growth
from gadget_design.model import limits
from gadget_design.model.steps import Call, Move, Ref, Step
from gadget_design.model.tower import Tower
from gadget_design.solving.completing.ends import fresh, with_leaf_point
from gadget_design.solving.completing.trial import starts_well
from gadget_design.stopping import check_deadline

_STARTS_TRIED = 50
_STARTS_KEPT = 4
_LATER_BEGINNINGS = 6

Changes = dict[Ref, Ref]
"""The cluster of each point that is not in its usual one, counted from some level."""


def tops(tower: Tower) -> Iterator[Tower]:
    """The tower with each way to begin, the plainest first."""
    for entry, changes in _beginnings(tower):
        for depth in range(min(tower.reach.span + tower.reach.down + 1, limits.REACH) + 1):
            begun = _begun(tower, entry, depth)
            lowered = {point.up(-depth): to.up(-depth) for point, to in changes.items()}
            yield from islice(_started(begun, lowered), _STARTS_KEPT)


def safest_top(tower: Tower, middle: Collection[str]) -> Tower | None:
    """The first top that asks for no move but the middle's, or else the one that asks fewest."""
    demands = []
    for top in tops(tower):
        check_deadline()
        if (moves := near_the_top(top)) is not None:
            demands.append((sum(str(move) not in middle for move in moves), top))
            if not demands[-1][0]:
                break
    return min(demands, key=itemgetter(0))[1] if demands else None


def _begun(tower: Tower, entry: str, depth: int) -> Tower:
    if not depth:
        return replace(tower, entry=entry)
    name = fresh(["main", "top"], tower.procedures)
    return replace(tower, entry=name, procedures={name: (Call(entry, -depth),)} | tower.procedures)


def _beginnings(tower: Tower) -> Iterator[tuple[str, Changes]]:
    """The entry, then its first call that goes down without end, then that one's, and so on."""
    schedule = tower.schedule
    endless = _endless(tower)
    entry, level = tower.entry, 0
    where: Changes = {}
    rate = growth(tower).growth

    def make(step: Step, level: int) -> None:
        if isinstance(step, Move):
            where.update(step.up(level).placements)
        else:
            for inner in tower.procedures[step.procedure]:
                make(inner, level + step.level)

    given = []
    for _ in range(_LATER_BEGINNINGS + len(tower.procedures)):
        changes = {
            point.up(-level): to.up(-level)
            for point, to in where.items()
            if point.level - level <= tower.reach.span
            and to != tower.gadget.start[point.name].up(point.level)
        }
        if (entry, changes) not in given and growth(replace(tower, entry=entry)).growth == rate:
            given.append((entry, changes))
            yield entry, changes
        for step, _ in schedule.body(entry, schedule.last_base_level + 1):
            if isinstance(step, Call) and step.procedure in endless:
                entry, level = step.procedure, level + step.level
                break
            make(step, level)
        else:
            return


def _endless(tower: Tower) -> set[str]:
    """The procedures whose calls reach every depth."""
    endless = set(tower.procedures)
    while True:
        calling = {
            name
            for name in endless
            for step in tower.procedures[name]
            if isinstance(step, Call) and step.procedure in endless
        }
        if calling == endless:
            return endless
        endless = calling


def _started(tower: Tower, changes: Changes) -> Iterator[Tower]:
    """With a top start that has these changes, gives each point a cluster and leaves none empty."""
    changes = {point: to for point, to in changes.items() if point.level <= 0}
    levels = range(0, -tower.reach.span - 1 + min((p.level for p in changes), default=0), -1)
    where = {
        Ref(name, level): tower.gadget.start[name].up(level)
        for level in levels
        for name in tower.gadget.points
    } | changes
    near = [Ref(name, level) for level in (0, -1) for name in tower.gadget.clusters]
    homeless = [point for point, to in where.items() if to.level > 0]
    filled = levels[: len(levels) - tower.reach.up]
    clusters = [Ref(name, level) for level in filled for name in tower.gadget.clusters]
    spare = [point for point, to in where.items() if point.level >= -1 and to.level <= 0]

    def starts() -> Iterator[Changes]:
        for homes in product(near, repeat=len(homeless)):
            housed = changes | dict(zip(homeless, homes, strict=True))
            empty = [each for each in clusters if each not in (where | housed).values()]
            for fillers in permutations(spare, len(empty)):
                yield housed | dict(zip(fillers, empty, strict=True))

    for start in islice(starts(), _STARTS_TRIED):
        is_near = all(ref.level >= -limits.REACH for pair in start.items() for ref in pair)
        if is_near and set(clusters) <= set((where | start).values()):
            started = with_starts_in_the_leaf(replace(tower, top_start=start))
            if starts_well(started):
                yield started


def with_starts_in_the_leaf(tower: Tower) -> Tower:
    """With a leaf point in each cluster of the leaf that a start names, or that would be empty."""
    starts = [to.up(1) for to in tower.gadget.start.values()]
    named = [to for to in starts if to.level == 0]
    named += (Ref(to.name) for point, to in tower.top_start.items() if to.level < point.level)
    for cluster in named:
        if cluster.name not in tower.leaf.clusters:
            tower = with_leaf_point(tower, cluster)
    for name in tower.gadget.clusters:
        own = [to for to in starts if to.name == name]
        if all(to.level > 1 for to in own) and Ref(name, 1) not in tower.leaf.start.values():
            tower = with_leaf_point(tower, Ref(name, 1))
    if not tower.leaf.clusters:
        tower = with_leaf_point(tower, Ref(tower.gadget.clusters[0]))
    return tower
