"""In floating point: at which scales might some positions make all moves of a trial improve?

Where none do, there is a *conflict*: a few moves that no positions satisfy together. Neighbouring
models share most of their moves, so a conflict that was found once dismisses many of them.
"""

import math
from collections.abc import Callable, Collection, Iterator, Sequence
from fractions import Fraction
from functools import cache

import numpy as np

from gadget_design.check.tower.forms import point_form
from gadget_design.exploring.repair.trial import Situation, Trial
from gadget_design.solving.cones.rows import Floats, Moves
from gadget_design.solving.questions.rough_conflict import rough_conflict

Forms = Callable[[Situation], tuple[Floats, Floats]]
"""Gives u and v."""


def _members(trial: Trial, mask: int) -> Floats:
    return np.array([mask >> number & 1 for number in range(len(trial.points))], float)


def tower_forms(trial: Trial, scale: Fraction) -> Forms:
    model = trial.editor.model

    @cache
    def position(number: int) -> Floats:
        placed = model.placed(trial.points[number], trial.gadgets - 1).up(-1)
        return np.array(point_form(model, scale, placed), float)

    @cache
    def mass(cluster: int) -> tuple[int, Floats]:
        """Its size and its sum."""
        if not cluster:
            return 0, np.zeros(len(model.variables))
        last = cluster.bit_length() - 1
        size, total = mass(cluster ^ 1 << last)
        weight = model.weight(trial.points[last])
        return size + weight, total + weight * position(last)

    def offset(point: int, cluster: int, divisor: Callable[[int], int]) -> Floats:
        size, total = mass(cluster)
        return (size * position(point) - total) / math.sqrt(divisor(size))

    return lambda situation: (
        offset(situation.point, situation.source, model.method.leaving),
        offset(situation.point, situation.target, model.method.joining),
    )


def two_cluster_forms(trial: Trial, scale: Fraction) -> Forms:
    """They are z' - T and z - T, as in ``check.two_clusters``."""
    variables = trial.editor.model.variables

    def copies(letter: str) -> Floats:
        sizes = ((f"{letter}_{point.name}", scale**point.level) for point in trial.points)
        return np.array([[size * (v == own) for v in variables] for own, size in sizes], float)

    steps, thresholds = copies("w"), copies("t")

    def forms(situation: Situation) -> tuple[Floats, Floats]:
        point, source, target, origin = situation
        inwards = target >> len(trial.points) & 1  # the first cluster's anchor
        entered = _members(trial, target if inwards else source) - _members(trial, origin)
        before = entered @ steps - thresholds[point]
        return before + (1 if inwards else -1) * steps[point], before

    return forms


class Screen:
    """Sets of situations and sets of scales are bit masks."""

    def __init__(self, scales: Sequence[Fraction], forms: Callable[[Fraction], Forms]) -> None:
        self.scales = scales
        self._forms = cache(forms)
        self._terms = cache(self._new_terms)
        self._bits: dict[Situation, int] = {}
        self._conflicts: dict[int, int] = {}  # for each, the scales at which it is one

    def promising(self, met: Collection[Situation]) -> Iterator[Fraction]:
        return (scale for scale, conflict in self._by_scale(met) if not conflict)

    def conflict(self, met: Collection[Situation]) -> set[Situation]:
        """Moves that conflict at every scale. Empty if one is promising."""
        needed = 0
        for _, conflict in self._by_scale(met):
            if not conflict:
                return set()
            needed |= conflict
        return {each for each in met if self._bits[each] & needed}

    def _by_scale(self, met: Collection[Situation]) -> Iterator[tuple[Fraction, int]]:
        """Each with a conflict, or with 0."""
        situations = sorted(met)
        bits = [self._bits.setdefault(each, 1 << len(self._bits)) for each in situations]
        absent = ~sum(bits)
        hopeless = known = suspects = 0
        for conflict, scales in self._conflicts.items():
            if not conflict & absent:
                known |= conflict if scales & ~hopeless else 0
                hopeless |= scales
                suspects = conflict
        for number, scale in enumerate(self.scales):
            if hopeless >> number & 1:
                yield scale, known
                continue
            # What conflicts at one scale often does at the next, and is quick to try alone.
            suspected = [each for each in situations if self._bits[each] & suspects]
            found = self._conflict(number, suspected, suspects) if suspected else 0
            found = found or self._conflict(number, situations, suspects)
            if found:
                suspects = found
                self._conflicts[found] = self._conflicts.get(found, 0) | 1 << number
            yield scale, found

    def _conflict(self, number: int, situations: list[Situation], suspects: int) -> int:
        """At the scale of that number."""
        bits = [self._bits[each] for each in situations]
        moves = Moves(np.array([self._terms(number, each) for each in situations]))
        found = rough_conflict(moves, [move for move, bit in enumerate(bits) if bit & suspects])
        return sum(bits[move] for move in found or ())

    def _new_terms(self, number: int, situation: Situation) -> Floats:
        return np.array(self._forms(self.scales[number])(situation))
