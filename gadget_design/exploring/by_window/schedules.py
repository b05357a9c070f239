"""From a window's longest runs to recursive schedules: the strongest, then ever smaller ones."""

from collections.abc import Iterator
from itertools import count
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gadget_design.exploring.by_window.longest import Lengths
from gadget_design.exploring.by_window.runs import Hop, Runs

Bodies = dict[int, list[Hop | int]]
"""By cell."""

_FIRST_ROUNDS, _SETTLING_ROUNDS, _POWER_STEPS = 16, 8, 200
# Beside its calls, a procedure's own moves add nothing to the growth, and each is an inequality.
_MOVE_WORTH = -1e-6
_DETOUR_WORTH = -3e-5  # of a call that only serves to reach a state
_KEPT, _KEPT_OF_MANY, _MANY = 0.85, 0.65, 400


class Schedule(NamedTuple):
    growth: float  # estimated
    bodies: Bodies  # of the procedures that make the run long
    shares: dict[int, float]  # how much of a long run each of these makes


class Schedules:
    def __init__(self, runs: Runs) -> None:
        self.runs = runs
        # For each cell, the fewest rounds that give it any run.
        self.rounds = np.where(runs.idle, 0, np.inf)
        for number in count(1):
            known = np.isfinite(self.rounds)
            reached = np.isfinite(runs.level_up(self._lengths(known, 0.0), 0.0))
            if not (reached & ~known).any():
                break
            self.rounds[reached & ~known] = number

    def _lengths(self, allowed: NDArray[np.bool_], values: Lengths | float) -> Lengths:
        return np.where(self.runs.idle, 0, np.where(allowed, values, -np.inf)).astype(np.float32)

    def __iter__(self) -> Iterator[Schedule]:
        """Each keeps the procedures that matter most in the one before, with new bodies."""
        possible, (growth, values) = np.isfinite(self.rounds), self.runs.longest(_FIRST_ROUNDS)
        kept = possible
        while growth > 1.1:
            for _ in range(_SETTLING_ROUNDS):
                values = self._lengths(possible, np.where(kept, values, _DETOUR_WORTH))
                raised = self.runs.level_up(values, _MOVE_WORTH)
                # Averaged, or a schedule that alternates between levels would never settle.
                values = raised + np.float32(0.3 * growth) * values
                values /= max(values[kept].max(), 1e-9)
            schedule = self._best(int(np.where(kept, values, -1).argmax()), kept)
            yield schedule
            ranked = sorted(schedule.shares, key=schedule.shares.__getitem__, reverse=True)
            growth, kept = schedule.growth if len(ranked) > 1 else 0, np.zeros_like(possible)
            share = _KEPT_OF_MANY if len(ranked) > _MANY else _KEPT
            kept[ranked[: int(share * len(ranked))]] = True

    def _best(self, root: int, kept: NDArray[np.bool_]) -> Schedule:
        cells, bodies, calls = {root: 0}, {}, []
        for cell in (waiting := [root]):
            bodies[cell] = self.runs.body(*self.runs.ends(cell))
            for callee in (step for step in bodies[cell] if isinstance(step, int) and kept[step]):
                if callee not in cells:
                    cells[callee] = len(cells)
                    waiting.append(callee)
                calls.append((cells[cell], cells[callee]))
        callers, callees = np.array(calls, np.int64).reshape(-1, 2).T
        lengths, growth = _leading_vector(callers, callees, len(cells))
        shares = lengths * _leading_vector(callees, callers, len(cells))[0]
        return Schedule(growth, bodies, dict(zip(cells, shares.tolist(), strict=True)))

    def base_cases(self, schedule: Schedule) -> Bodies:
        """For each procedure that is needed, a body that ends within the fewest levels.

        Callees come first.
        """
        called = (step for body in schedule.bodies.values() for step in body)
        needed, found = {*schedule.bodies, *(s for s in called if isinstance(s, int))}, {}
        for rounds in range(int(self.rounds[list(needed)].max()), 0, -1):
            # A call costs more if it brings in a procedure that the schedule does not have anyway.
            prices = np.full(len(self.rounds), -5.0, np.float32)
            prices[list(needed)] = -0.5
            self.runs.level_up(self._lengths(self.rounds < rounds, prices), -0.1)
            for cell in sorted(cell for cell in needed if self.rounds[cell] == rounds):
                found[cell] = self.runs.body(*self.runs.ends(cell))
                needed.update(step for step in found[cell] if isinstance(step, int))
        return dict(reversed(found.items()))


def _leading_vector(
    rows: NDArray[np.int64], columns: NDArray[np.int64], size: int
) -> tuple[NDArray[np.float64], float]:
    """Of a matrix A with these entries, and its root; by way of A + I, which has no period."""
    vector = np.ones(size)
    for _ in range(_POWER_STEPS):
        vector = vector + np.bincount(rows, vector[columns], size)
        vector /= (root := float(vector.max()))
    return vector, root - 1
