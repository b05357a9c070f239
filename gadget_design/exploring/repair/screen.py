"""In floating point: at which scales might some positions make all moves of a trial improve?

A move improves if |u| > |v|, for two linear forms in the unknowns. Once the sign of u is chosen,
that is two linear inequalities. The search branches on those signs, and ends a branch at a
*conflict*: a few moves that no positions satisfy together. Neighbouring models share most of their
moves, so a conflict that was found once dismisses many of them.
"""

import math
from collections.abc import Callable, Collection, Iterator, Sequence
from fractions import Fraction
from functools import cache

import numpy as np

from gadget_design.check.tower.forms import point_form
from gadget_design.exploring.repair.trial import Situation, Trial
from gadget_design.solving.cones.lattice import Floats, nearest_point

_MOST_BRANCHES = 400

Forms = Callable[[Situation], tuple[Floats, Floats]]
"""Gives u and v."""


def _members(trial: Trial, mask: int) -> Floats:
    return np.array([mask >> number & 1 for number in range(len(trial.points))], float)


def tower_forms(trial: Trial, scale: Fraction) -> Forms:
    model = trial.editor.model
    placed = (model.placed(point, trial.gadgets - 1).up(-1) for point in trial.points)
    positions = np.array([point_form(model, scale, point) for point in placed], float)
    weights = np.array([model.weight(point) for point in trial.points], float)

    def offset(point: int, cluster: int, divisor: Callable[[int], int]) -> Floats:
        copies = weights * _members(trial, cluster)
        form: Floats = copies @ (positions[point] - positions)
        return form / math.sqrt(divisor(int(copies.sum())))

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
        self._sides = cache(self._new_sides)
        self._bits: dict[Situation, int] = {}
        self._conflicts: dict[int, int] = {}  # for each, the scales at which it is one

    def promising(self, met: Collection[Situation]) -> Iterator[Fraction]:
        situations = sorted(met)
        bits = [self._bits.setdefault(each, 1 << len(self._bits)) for each in situations]
        absent = ~sum(bits)
        hopeless = suspects = 0
        for conflict, scales in self._conflicts.items():
            if not conflict & absent:
                hopeless |= scales
                suspects = conflict
        for number, scale in enumerate(self.scales):
            if hopeless >> number & 1:
                continue
            sides = np.array([self._sides(number, each) for each in situations])
            found = _Branching(sides, [bool(bit & suspects) for bit in bits]).conflict()
            if found is None:
                yield scale
            else:
                suspects = sum(bits[move] for move in found)
                self._conflicts[suspects] = self._conflicts.get(suspects, 0) | 1 << number

    def _new_sides(self, number: int, situation: Situation) -> Floats:
        """u + v and u - v, at length 1. The move improves if they have one sign."""
        u, v = self._forms(self.scales[number])(situation)
        sides = np.array([u + v, u - v])
        sides /= np.maximum(np.linalg.norm(sides, axis=1, keepdims=True), 1e-300)
        return sides


class _Branching:
    def __init__(self, sides: Floats, suspects: Sequence[bool]) -> None:
        """The ``suspects`` conflict at another scale, and so are tried first."""
        self.sides = sides
        self.suspects = np.array(suspects)
        self.branches_left = _MOST_BRANCHES

    def conflict(self) -> set[int] | None:
        """None if positions seem to exist, or if that is too hard to tell."""
        # A mirror image works as well, so the first sign is free.
        first = int(self.suspects.argmax())
        try:
            return self._below([first], self._rows(first, 1))
        except FloatingPointError:
            return None

    def _rows(self, move: int, sign: int) -> Floats:
        return np.column_stack([sign * self.sides[move], (-1, -1)])

    def _below(self, chosen: list[int], rows: Floats) -> set[int] | None:
        weights, x = nearest_point(rows)
        if x is None:
            return {chosen[row // 2] for row in np.flatnonzero(weights)}
        values = self.sides @ x
        room = values[:, 0] * values[:, 1]
        self.branches_left -= 1
        if room.min() > 0 or self.branches_left < 0:
            return None
        first_choice = self.suspects & (room <= 0)
        move = int(
            np.where(first_choice, room, 1).argmin() if first_choice.any() else room.argmin()
        )
        nearer = 1 if values[move].sum() >= 0 else -1
        conflict: set[int] = set()
        for sign in (nearer, -nearer):
            found = self._below([*chosen, move], np.vstack([rows, self._rows(move, sign)]))
            if found is None or move not in found:  # then the other sign can change nothing
                return found
            conflict |= found
        return conflict
