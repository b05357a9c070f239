"""The plans of a class that are not refuted.

A plan is *refuted* if, far from both ends of the tower, one of these holds:

- A move cannot be made: its point is already there, or a cluster is or would be empty.
- One move is the reverse of another. Their gains add to zero.
- It makes all moves of a conflict for positive scales, and all of one for negative scales.

An outline has a *blank* for each move's target and each point's start. They are filled in one after
another. A scene is judged as soon as its blanks are filled, and whatever it refutes stays refuted
however the others are filled.
"""

from collections.abc import Iterator
from fractions import Fraction
from functools import cached_property
from itertools import permutations

from gadget_design.check.census.conflicts import KnownConflicts, Made
from gadget_design.check.census.outlines import outlines
from gadget_design.check.census.plan_class import CLUSTERS, POINTS, PlanClass, ShortPlan
from gadget_design.check.census.scenes import Outline, far_scenes, window_index
from gadget_design.model.steps import Call, Move, Ref
from gadget_design.progress import report
from gadget_design.stopping import check_deadline

_NAME_NUMBERS = {name: 100 * number for number, name in enumerate(CLUSTERS)}  # beyond any reach


def unrefuted(plans: PlanClass, steps: int, known: KnownConflicts) -> Iterator[ShortPlan]:
    """Those in normal form with just so many steps."""
    for number, outline in enumerate(outlines(plans, steps)):
        if number % 256 == 0:
            report(f"checking the plans of {steps} steps, outline {number:,}")
        yield from _Blanks(plans, outline, known).filled([], frozenset())


class _Blanks:
    """Of one outline. As in the normal form: targets, idle points' starts, and other starts."""

    def __init__(self, plans: PlanClass, outline: Outline, conflicts: KnownConflicts) -> None:
        self.plans, self.outline, self.conflicts = plans, outline, conflicts
        self.places = plans.places
        movers = [step for body in outline for step in body if isinstance(step, str)]
        names = POINTS[: plans.points]
        idle = [point for point in names if point not in movers]
        by_blank = idle + [point for point in names if point in movers]
        self.start_blanks = [len(movers) + by_blank.index(point) for point in names]
        self.idle_blanks = range(len(movers), len(movers) + len(idle))
        self.count = len(movers) + plans.points
        self.levels = [level for level in range(-plans.span, plans.span + 1) for _ in names]

        # Both by the last blank that they need.
        self.must_differ: list[set[int]] = [set() for _ in range(self.count)]
        self.scenes: list[list[tuple[int, int, list[int]]]] = [[] for _ in range(self.count)]
        starts = self.start_blanks * (2 * plans.span + 1)
        for move, placed_by in far_scenes(outline, plans.points, plans.span):
            blanks = [start if n is None else n for n, start in zip(placed_by, starts, strict=True)]
            point = window_index(movers[move], 0, plans.points, plans.span)
            self.must_differ[max(move, blanks[point])].add(min(move, blanks[point]))
            self.scenes[max(move, *blanks)].append((move, point, blanks))

    def filled(self, chosen: list[Ref], made: frozenset[Made]) -> Iterator[ShortPlan]:
        """The unrefuted plans whose first blanks are as ``chosen``; these show what is ``made``."""
        if len(chosen) == self.count:
            if self._is_normal(chosen) and not self.conflicts.refute(made, self._growth):
                yield self._plan(chosen)
            return
        check_deadline()
        for place in self._choices(chosen):
            longer = [*chosen, place]
            more = self._with_new_scenes(longer, made)
            if more is not None:
                yield from self.filled(longer, more)

    def _choices(self, chosen: list[Ref]) -> list[Ref]:
        """For the next blank. The last two rules hold for the least list of the normal form."""
        blank = len(chosen)
        already_there = {chosen[other] for other in self.must_differ[blank] if other < blank}
        places = [place for place in self.places if place not in already_there]
        # Names of clusters first appear in order, or swapping two would lessen the list.
        allowed = CLUSTERS[: len({place.name for place in chosen}) + 1]
        places = [place for place in places if place.name in allowed]
        if blank in self.idle_blanks[1:]:  # their starts ascend, for the same reason
            places = [place for place in places if place >= chosen[-1]]
        return places

    def _with_new_scenes(self, chosen: list[Ref], made: frozenset[Made]) -> frozenset[Made] | None:
        """Add the moves that the last blank has settled. None if the plan is now refuted."""
        scenes = self.scenes[len(chosen) - 1]
        if not scenes:
            return made
        # As one number, a cluster is quicker to compare.
        numbers = [level + _NAME_NUMBERS[name] for name, level in chosen]
        more = set(made)
        for move, point, blanks in scenes:
            where = [level + numbers[n] for level, n in zip(self.levels, blanks, strict=True)]
            leaves, joins = where[point], numbers[move]
            others = frozenset([n for n, at in enumerate(where) if at == leaves and n != point])
            target = frozenset([n for n, at in enumerate(where) if at == joins])
            if leaves == joins or not others or not target:
                return None
            if (point, target, others) in more:  # its reverse
                return None
            more.add((point, others, target))
        settled = frozenset(more)
        return None if self.conflicts.refute(settled) else settled

    @cached_property
    def _growth(self) -> Fraction:
        """Only for the few outlines that come so far."""
        return self._plan([self.places[0]] * self.count).growth()

    def _is_normal(self, chosen: list[Ref]) -> bool:
        """No cluster starts empty, and no renaming makes the list smaller."""
        names = CLUSTERS[: self.plans.clusters]
        if {chosen[blank].name for blank in self.start_blanks} != set(names):
            return False
        idle = slice(self.idle_blanks.start, self.idle_blanks.stop)
        for order in permutations(names):
            renamed = [Ref(order[names.index(name)], level) for name, level in chosen]
            renamed[idle] = sorted(renamed[idle])
            if renamed < chosen:
                return False
        return True

    def _plan(self, chosen: list[Ref]) -> ShortPlan:
        targets = iter(chosen)
        bodies = tuple(
            tuple(
                step if isinstance(step, Call) else Move(Ref(step), next(targets)) for step in body
            )
            for body in self.outline
        )
        return ShortPlan(tuple(chosen[blank] for blank in self.start_blanks), bodies)
