"""The data with which Coq checks that a run has no choice.

Coq numbers the clusters that ever occur, and tries each two at every distance below some *span*.
For each procedure it then finds which clusters may lie above it, at which height, without any
move to or from them improving while it runs. ``far`` covers the greater distances.
"""

import math
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from itertools import islice

from gadget_design.check.inequality import terms
from gadget_design.check.repeating.verdict import RepeatingVerdict
from gadget_design.check.tower.rivals import rivals_at
from gadget_design.exporting.coq.far import WIDEST_SPAN, Far, Radii, far_bounds
from gadget_design.exporting.coq.stacks import (
    Crossing,
    Members,
    Pass,
    Stack,
    Stacks,
    Use,
    between,
    bounded_stacks,
    places,
    tiers,
)
from gadget_design.exporting.theorem.induction import Induction
from gadget_design.model.gadget import TowerGadget
from gadget_design.model.method import LLOYD
from gadget_design.model.numbers import log10
from gadget_design.model.tower import Tower
from gadget_design.progress import report, tracked

_LEVELS_COMPARED = 60
_ROUGH_BITS = 16


class NotCoveredError(Exception):
    """The checker of forced runs does not apply."""


def no_choice(verdict: RepeatingVerdict[Tower], proof: Induction) -> "NoChoice":
    gadget, model = verdict.gadget, verdict.gadget.model
    if model.method == LLOYD:
        rivals = [r for d in range(1 + verdict.forcing.distance) for r in rivals_at(model, d)]
        if any(saved == spent for saved, spent in terms(gadget, rivals)):
            raise NotCoveredError("a point is as near to another centre as to its own")
    far = _far(gadget, Stacks(model, proof))
    return NoChoice(gadget, bounded_stacks(model, proof, far.span), far)


def _far(gadget: TowerGadget, stacks: Stacks) -> Far:
    """The clusters of the high instances stand for all: in a low one, none lie far apart."""
    model, highs, lows = gadget.model, set[Members](), set[Members]()
    depths = _depths(stacks)
    least = 2 + model.reach.span + model.own_lowest + model.own_top + stacks.level
    for use in stacks.low_cases:
        for stack in _states(stacks, use):
            highs.update(between(stack, stacks.floor + 1).values() if use in stacks.carried else ())
            lows.update(
                stack.values()
                if depths[use] >= WIDEST_SPAN
                else between(stack, 0, stacks.floor).values()
            )
    for trail in stacks.trails:
        highs.update(trail.layer.values())
        lows.update((trail.layer | trail.base).values())
    radii = Radii(gadget, highs), Radii(gadget, lows)
    for span in range(least, WIDEST_SPAN + 1):
        report(f"bounding the moves between clusters {span} levels apart")
        if found := far_bounds(gadget, *radii, span):
            return found
    raise NotCoveredError("far clusters come too near to a tie for the checker's bound")


def _depths(stacks: Stacks) -> dict[Use, int]:
    """How far below the top each case can be, up to the widest span."""
    depths = dict.fromkeys(stacks.low_cases, 0)
    calls = {
        use: [s.use for s in stacks.raised_steps(use) if isinstance(s, Pass)]
        for use in stacks.carried
    }
    for _ in range(WIDEST_SPAN):
        for use, callees in calls.items():
            depths |= {callee: max(depths[callee], depths[use] + 1) for callee in callees}
    for use in reversed(stacks.low_cases):
        for callee in (step.use for step in stacks.steps(use) if isinstance(step, Pass)):
            depths[callee] = max(depths[callee], depths[use])
    return depths


def _states(stacks: Stacks, use: Use) -> Iterator[Stack]:
    return (stacks.stack(use, state) for state in stacks.proof.case(*use).states)


class NoChoice:
    def __init__(self, gadget: TowerGadget, stacks: Stacks, far: Far) -> None:
        self.stacks, self.far = stacks, far
        self.shapes: dict[Members, int] = {(): 0}
        self.tiers: dict[tuple[int, int], int] = {}
        self.lengths = list(islice(stacks.model.schedule.counts(), stacks.level + _LEVELS_COMPARED))
        for lemma, level in stacks.carried:
            if len({bool(row[lemma.procedure]) for row in self.lengths[level:]}) > 1:
                raise NotCoveredError("a procedure moves on some high levels and not on others")
        trails = [(self._listed(t.layer), t.next, self._listed(t.base)) for t in stacks.trails]
        (self.rest, _, self.floor), *self.trails = trails
        self.cases = [
            (
                self._listed(stacks.stack(use, use[0].before)),
                self._script(stacks.steps(use), stacks.low_cases.__getitem__),
            )
            for use in tracked(list(stacks.low_cases), "writing why there is no choice")
        ]
        self.lemmas = [
            (
                *(f"{self._listed(top)} {trail}" for top, trail in stacks.tops(use)),
                stacks.worth[use],
                stacks.low_cases[use],
                self._script(stacks.raised_steps(use), stacks.carried.index),
            )
            for use in stacks.carried
        ]
        # Rounding to these leaves a few digits of the larger of two clusters.
        size, factor = max(Radii(gadget, self.shapes).movers)[0] or Fraction(1), gadget.step.factor
        powers = (
            log10(size * max(factor**d, Fraction(1))) / math.log10(4) for d in range(far.span)
        )
        self.units = [Fraction(2) ** (round(power) - _ROUGH_BITS) for power in powers]

    def _shape(self, members: Members) -> int:
        return self.shapes.setdefault(members, len(self.shapes))

    def _listed(self, stack: Stack) -> str:
        keys = ((gap, self._shape(members)) for gap, members in tiers(stack))
        return f"[{';'.join(f't{self.tiers.setdefault(key, len(self.tiers))}' for key in keys)}]"

    def _script(self, steps: Iterable[Crossing | Pass], number: Callable[[Use], int]) -> list[str]:
        """An idle call is left out, for the next move is due while it lasts."""
        script, copies = [], 0
        for step in steps:
            if isinstance(step, Pass):
                if self.lengths[step.use[1]][step.use[0].procedure]:
                    script.append(f"Pass {number(step.use)}")
                continue
            copies += 1
            if step.last:
                script.append(self._move(step, copies))
                script += [f"Reorder {self._listed(step.renamed)}"] if step.renamed else []
                copies = 0
        return script

    def _move(self, hop: Crossing, copies: int) -> str:
        source, target = (hop.upper, hop.lower) if hop.down else (hop.lower, hop.upper)
        ((name, level),) = Counter(hop.before[source]) - Counter(hop.changed[source])
        mover = f"({name},{level}) {level + source.level - target.level} {copies}"
        left, joined = (self._shape(hop.changed[cluster]) for cluster in (source, target))
        where = f"{str(hop.down).lower()} {places(hop.before, hop)}"
        return f"Move (Shift {where} {mover} {left} {joined})"
