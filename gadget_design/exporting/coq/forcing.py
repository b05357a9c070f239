"""The data with which Coq checks that a run has no choice.

Two clusters fewer than ``span`` levels apart are checked as they occur together, so each lemma
carries that many levels above it as its context. From there on, any cluster that is ever the upper
one must be quiet with any that is ever the lower: exactly at first, and then by a bound.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable
from fractions import Fraction
from itertools import combinations, islice, product
from typing import NamedTuple

from gadget_design.check.growth import counts
from gadget_design.exporting.coq.stacks import (
    Hop,
    Members,
    Pass,
    Stack,
    Stacks,
    Use,
    between,
    places,
    tiers,
)
from gadget_design.exporting.theorem.induction import Induction, induction
from gadget_design.model.gadget import Gadget
from gadget_design.model.geometry import Vector, squared_distance
from gadget_design.model.method import HARTIGAN, Mass
from gadget_design.model.model import Ref
from gadget_design.model.progress import tracked

_WIDEST_SPAN = 4  # the contexts multiply with each level
_MOST_EXACT = 24
_TILTS = tuple(Fraction(1, 4**k) for k in range(1, 7))
_LEVELS_COMPARED = 60


class NotCoveredError(Exception):
    """The checker of forced runs does not apply."""


class _Clusters(NamedTuple):
    masses: list[Mass]
    savings: dict[Vector, Fraction]  # the most that a point at this position saves by leaving


def no_choice(gadget: Gadget, proof: Induction) -> "NoChoice":
    model = gadget.model
    if model.method != HARTIGAN:
        raise NotCoveredError("the statement has Hartigan-Wong's moves, not Lloyd's rounds")
    if model.renames:
        raise NotCoveredError("the checker needs clusters that keep their names")
    if gadget.step.factor <= 1:
        raise NotCoveredError("the checker needs levels that grow")
    for span in range(sum(model.reach) + 1, _WIDEST_SPAN + 1):
        if wider := induction(model, proof.height + span):
            data = NoChoice(gadget, Stacks(model, wider, span), span)
            if data.bound_far_pairs():
                return data
    raise NotCoveredError(f"clusters {_WIDEST_SPAN} levels apart still depend on each other")


class NoChoice:
    def __init__(self, gadget: Gadget, stacks: Stacks, span: int) -> None:
        self.gadget, self.stacks, self.span = gadget, stacks, span
        self.exact, self.tilt = 0, _TILTS[0]
        self.shapes: dict[Members, int] = {(): 0}
        self.tiers: dict[tuple[int, int], int] = {}
        self.highs, self.lows = {0}, {0}
        self.near: defaultdict[tuple[int, int], set[int]] = defaultdict(set)
        self.lengths = list(islice(counts(stacks.model), stacks.level + _LEVELS_COMPARED))
        for lemma, level in stacks.carried:
            if len({bool(row[lemma.procedure]) for row in self.lengths[level:]}) > 1:
                raise NotCoveredError("a procedure moves on some high levels and not on others")
        floor, entry = stacks.floor, (stacks.proof.entry, stacks.level)
        self.rest = self._listed(between(stacks.start, floor + 1, floor + 1))
        self.floor = self._listed(between(stacks.start, floor + 1 - span, floor))
        self.deep = self._listed(between(stacks.start, 0, floor - span))
        self._note(stacks.ends(entry)[1])
        self._note(between(stacks.start, 0, floor + 1))
        self.cases = [
            (
                *self._parts(use, 0)[:2],
                self._script(use, stacks.steps(use), stacks.low_cases.__getitem__),
            )
            for use in tracked(list(stacks.low_cases), "writing why there is no choice")
        ]
        self.lemmas = [
            (
                *self._parts(use, floor + 1),
                stacks.low_cases[use],
                self._script((use[0], use[1] + 1), stacks.raised_steps(use), stacks.carried.index),
            )
            for use in stacks.carried
        ]
        self.pairs = [
            [sorted(self.near[d, i]) for i in range(len(self.shapes))] for d in range(span)
        ]

    def _shape(self, members: Members) -> int:
        return self.shapes.setdefault(members, len(self.shapes))

    def _listed(self, stack: Stack) -> str:
        keys = ((gap, self._shape(members)) for gap, members in tiers(stack))
        return f"[{';'.join(f't{self.tiers.setdefault(key, len(self.tiers))}' for key in keys)}]"

    def _touched(self, level: int) -> int:
        """The highest level below a procedure's context."""
        return level + self.stacks.proof.height - self.span

    def _parts(self, use: Use, lowest: int) -> tuple[str, ...]:
        """The context, and what lies below it before and after."""
        ends, touched = self.stacks.ends(use), self._touched(use[1])
        parts = between(ends[0], touched + 1), *(between(end, lowest, touched) for end in ends)
        return tuple(map(self._listed, parts))

    def _note(self, stack: Stack) -> None:
        """All two of these clusters will have to be quiet."""
        numbered = [(cluster.level, self._shape(members)) for cluster, members in stack.items()]
        for (high, i), (low, j) in combinations(numbered, 2):
            if high - low < self.span:
                self.near[high - low, i].add(j)
            else:
                self.highs.add(i)
                self.lows.add(j)

    def _script(
        self, use: Use, steps: Iterable[Hop | Pass], number: Callable[[Use], int]
    ) -> list[str]:
        script = []
        for step in steps:
            if isinstance(step, Hop):
                pair = step.upper, step.lower
                for cluster in pair:
                    self._note(step.before | {cluster: ()})
                new = " ".join(str(self._shape(step.changed[each])) for each in pair)
                where = places(between(step.before, 0, self._touched(use[1])), step)
                script.append(f"Shift {str(step.down).lower()} {step.transfer} {where} {new}")
            else:
                lemma, level = step.use
                if self.lengths[level][
                    lemma.procedure
                ]:  # during an idle call, the next move is due
                    self._note(self.stacks.stack(use, step.state, self._touched(level) + 1))
                    script.append(f"Pass {number(step.use)}")
        return script

    def bound_far_pairs(self) -> bool:
        """Find how many distances to try exactly before the bound holds. False if one fails."""
        for exact in range(_MOST_EXACT):
            highs = self._clusters(self.highs, self.span + exact)
            lows = self._clusters(self.lows, 0)
            if self._stay(lows, highs, Fraction(2)):
                for tilt in (tilt for tilt in _TILTS if self._stay(highs, lows, tilt)):
                    self.exact, self.tilt = exact, tilt
                    return True
            if not (self._stay(highs, lows) and self._stay(lows, highs)):
                return False
        raise NotCoveredError("far clusters come too near to a tie for the checker's bound")

    def _clusters(self, numbers: set[int], level: int) -> _Clusters:
        gadget, shapes, found = self.gadget, list(self.shapes), _Clusters([], {})
        names, lowest = gadget.model.position_names, level - gadget.model.reach[1]
        for number in numbers - {0}:
            points = [gadget.vector(Ref(names[n], lowest + k)) for n, k in shapes[number]]
            found.masses.append(mass := Mass.of((1, x) for x in points))
            for x in set(points):
                if (saved := HARTIGAN.saved(x, mass)) > found.savings.get(x, 0):
                    found.savings[x] = saved
        return found

    def _stay(self, sources: _Clusters, targets: _Clusters, tilt: Fraction | None = None) -> bool:
        """Whether no point gains by a move: exactly, or by the checker's bound with that tilt."""
        origin = self.gadget.step.fixed_point
        for mass, (x, saved) in product(targets.masses, sources.savings.items()):
            if tilt is None:
                spent = HARTIGAN.spent(x, mass)
            else:
                pull = Fraction(mass.size, mass.size + 1) * squared_distance(x, origin)
                spent = (1 - tilt) * pull + (1 - 1 / tilt) * HARTIGAN.spent(origin, mass)
            if saved > spent:
                return False
        return True
