"""From a window's longest runs to recursive schedules: the strongest, then ever smaller ones."""

from collections.abc import Iterator
from itertools import count
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gadget_design.exploring.by_window.longest import Lengths
from gadget_design.exploring.by_window.runs import Body, Runs
from gadget_design.exploring.records.trade_offs import LEAST_GROWTH

Bodies = dict[int, Body]
"""By cell."""

_FIRST_ROUNDS, _SETTLING_ROUNDS, _POWER_STEPS = 16, 8, 200
# Beside its calls, a procedure's own moves add nothing to the growth, and each is an inequality.
_MOVE_WORTH = -1e-6
_DETOUR_WORTH = -3e-5  # of a call that only serves to reach a state
# Of the steps of a base case. A call costs more if it brings in a procedure of its own.
_BASE_MOVE_WORTH, _BASE_CALL_WORTH, _BASE_NEW_CALL_WORTH = -0.1, -0.5, -5.0
# The share of its procedures that a schedule hands on to the next.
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
            new = reached & ~known
            if not new.any():
                break
            self.rounds[new] = number

    def _lengths(self, allowed: NDArray[np.bool_], values: Lengths | float) -> Lengths:
        return np.where(self.runs.idle, 0, np.where(allowed, values, -np.inf)).astype(np.float32)

    def __iter__(self) -> Iterator[Schedule]:
        """Each keeps the procedures that matter most in the one before, with new bodies."""
        possible = np.isfinite(self.rounds)
        growth, values = self.runs.longest(_FIRST_ROUNDS)
        kept = possible
        while growth > LEAST_GROWTH:
            for _ in range(_SETTLING_ROUNDS):
                values = self._lengths(possible, np.where(kept, values, _DETOUR_WORTH))
                raised = self.runs.level_up(values, _MOVE_WORTH)
                # Averaged, or a schedule that alternates between levels would never settle.
                values = raised + np.float32(0.3 * growth) * values
                values /= max(values[kept].max(), 1e-9)
            longest = int(np.where(kept, values, -1).argmax())
            schedule = self._best(longest, kept)
            yield schedule
            if len(schedule.shares) == 1:
                return
            growth = schedule.growth
            kept = np.zeros_like(possible)
            kept[_most_used(schedule)] = True

    def _body(self, cell: int) -> Body:
        return self.runs.body(*self.runs.ends(cell))

    def _best(self, root: int, kept: NDArray[np.bool_]) -> Schedule:
        numbers = {root: 0}
        bodies, calls = {}, []
        waiting = [root]
        for cell in waiting:
            bodies[cell] = self._body(cell)
            for callee in _called(bodies[cell]):
                if not kept[callee]:
                    continue
                if callee not in numbers:
                    numbers[callee] = len(numbers)
                    waiting.append(callee)
                calls.append((numbers[cell], numbers[callee]))
        callers, callees = np.array(calls, np.int64).reshape(-1, 2).T
        lengths, growth = _leading_vector(callers, callees, len(numbers))
        frequencies, _ = _leading_vector(callees, callers, len(numbers))
        shares = (lengths * frequencies).tolist()
        return Schedule(growth, bodies, dict(zip(numbers, shares, strict=True)))

    def base_cases(self, schedule: Schedule) -> Bodies:
        """For each procedure that is needed, a body that ends within the fewest levels.

        Callees come first.
        """
        needed = set(schedule.bodies).union(*map(_called, schedule.bodies.values()))
        found = {}
        for rounds in range(int(self.rounds[list(needed)].max()), 0, -1):
            call_worth = np.full(len(self.rounds), _BASE_NEW_CALL_WORTH, np.float32)
            call_worth[list(needed)] = _BASE_CALL_WORTH
            self.runs.level_up(self._lengths(self.rounds < rounds, call_worth), _BASE_MOVE_WORTH)
            for cell in sorted(cell for cell in needed if self.rounds[cell] == rounds):
                found[cell] = self._body(cell)
                needed.update(_called(found[cell]))
        return dict(reversed(found.items()))


def _called(body: Body) -> list[int]:
    return [step for step in body if isinstance(step, int)]


def _most_used(schedule: Schedule) -> list[int]:
    ranked = sorted(schedule.shares, key=lambda cell: -schedule.shares[cell])
    share = _KEPT_OF_MANY if len(ranked) > _MANY else _KEPT
    return ranked[: int(share * len(ranked))]


def _leading_vector(
    rows: NDArray[np.int64], columns: NDArray[np.int64], size: int
) -> tuple[NDArray[np.float64], float]:
    """Of a matrix A with these entries, and its root; by way of A + I, which has no period."""
    vector = np.ones(size)
    for _ in range(_POWER_STEPS):
        vector = vector + np.bincount(rows, vector[columns], size)
        root = float(vector.max())
        vector /= root
    return vector, root - 1
