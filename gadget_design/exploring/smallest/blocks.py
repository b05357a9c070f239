"""The plans of one size, as tables from which the compiled loop combines them.

A plan is five choices: a *skeleton* of calls, the *gaps* between them that hold moves, the moves'
points, their targets, and a start. In a *block*, any row of one table goes with any of the others.
A place is an index into ``PlanClass.places``.
"""

from collections.abc import Iterator
from functools import cache, lru_cache
from itertools import combinations_with_replacement, permutations, product
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gadget_design.check.census.plan_class import POINTS, PROCEDURES, PlanClass, ShortPlan
from gadget_design.model.steps import Call, Move, Ref, Step
from gadget_design.stopping import check_deadline

Rows = NDArray[np.int8]
Numbers = tuple[int, ...]

_OUTLINES = 100_000  # in a piece of a block
_PLANS = 10_000_000


class Block(NamedTuple):
    procedures: int
    skeletons: Rows  # for each call: its caller, its callee, and how many levels down
    gaps: Rows  # for each move; a gap lies before each call, and at the end of each body
    movers: Rows
    targets: Rows
    starts: Rows

    @property
    def tables(self) -> tuple[Rows, ...]:
        return self.skeletons, self.gaps, self.movers, self.targets, self.starts

    def pieces(self) -> Iterator["Block"]:
        """Each takes the compiled loop a fraction of a second."""
        outlines = len(self.skeletons) * len(self.gaps) * len(self.movers)
        if outlines <= _OUTLINES and outlines * len(self.targets) * len(self.starts) <= _PLANS:
            yield self
            return
        tables = list(self.tables)
        index = next(index for index, table in enumerate(tables) if len(table) > 1)
        for half in np.array_split(tables[index], 2):
            tables[index] = half
            yield from Block(self.procedures, *tables).pieces()

    def plan(self, plans: PlanClass, rows: list[int]) -> ShortPlan:
        """From a row of each table."""
        calls, gaps, movers, targets, start = (
            t[n].tolist() for t, n in zip(self.tables, rows, strict=True)
        )
        places = plans.places
        bodies: list[list[Step]] = [[] for _ in range(self.procedures)]
        gap = 0
        for number, body in enumerate(bodies):
            own = [Call(PROCEDURES[callee], -down) for by, callee, down in calls if by == number]
            for call in [*own, None]:
                here = [move for move in range(len(gaps)) if gaps[move] == gap]
                body += [Move(Ref(POINTS[movers[move]]), places[targets[move]]) for move in here]
                body += [call] if call else []
                gap += 1
        return ShortPlan(tuple(places[place] for place in start), tuple(map(tuple, bodies)))


def blocks(plans: PlanClass, steps: int) -> Iterator[Block]:
    """All but the plans with one move, which an exponential run would make twice in a row."""
    for calls in range(2, steps - 1):
        moves = steps - calls
        for procedures in range(1, plans.procedures + 1):
            skeletons = _skeletons(procedures, calls, plans.depth)
            gaps = _rows(combinations_with_replacement(range(calls + procedures), moves))
            for moving, named in product(range(1, plans.points + 1), range(1, plans.clusters + 1)):
                if len(skeletons) and max(moving, named) <= moves:
                    yield Block(
                        procedures,
                        skeletons,
                        gaps,
                        _rows(_as_they_appear(moves, moving)),
                        _targets(moves, named, plans.span + 1),
                        _rows(iter(starts(plans, moving, named))),
                    )


def _rows(rows: Iterator[Numbers]) -> Rows:
    return np.array(list(rows), np.int8)


def _as_they_appear(length: int, names: int, first: Numbers = ()) -> Iterator[Numbers]:
    """The lists that begin so and use just so many names, numbered as they first appear."""
    used = max(first, default=-1) + 1
    if names - used > length - len(first):
        return
    if len(first) == length:
        yield first
        return
    for name in range(min(used + 1, names)):
        yield from _as_they_appear(length, names, (*first, name))


@lru_cache(maxsize=64)
def _targets(moves: int, named: int, levels: int) -> Rows:
    names = _rows(_as_they_appear(moves, named))
    offsets = np.indices((levels,) * moves, np.int8).reshape(moves, -1).T
    return np.ascontiguousarray((names[:, None] * levels + offsets).reshape(-1, moves), np.int8)


@cache
def starts(plans: PlanClass, moving: int, named: int) -> list[Numbers]:
    """Those in normal form, if so many points move and the targets name so many clusters."""
    levels, idle = plans.span + 1, plans.points - moving
    places = range(plans.clusters * levels)
    renamings = [
        [(*range(named), *order)[place // levels] * levels + place % levels for place in places]
        for order in permutations(range(named, plans.clusters))
    ]
    found = []
    for resting in combinations_with_replacement(places, idle):
        check_deadline()
        for others in product(places, repeat=moving):
            if len({place // levels for place in resting + others}) == plans.clusters and all(
                (tuple(sorted(new[n] for n in resting)), tuple(new[n] for n in others))
                >= (resting, others)
                for new in renamings[1:]
            ):
                found.append(others + resting)
    return found


@lru_cache(maxsize=64)
def _skeletons(procedures: int, calls: int, depth: int) -> Rows:
    """The exponential ones, with just so many procedures, numbered as they are first called."""
    found = bytearray()
    downs = np.array(list(product(range(1, depth + 1), repeat=calls)), np.int8)
    orders = [order[1:] for order in _as_they_appear(calls + 1, procedures)]
    for callers in combinations_with_replacement(range(procedures), calls):
        for callees in orders:
            check_deadline()
            if all(callers[callees.index(n)] < n for n in range(1, procedures)) and _branches(
                list(zip(callers, callees, strict=True)), procedures
            ):
                found.extend(callers + callees)
    pairs = np.frombuffer(found, np.int8).reshape(-1, 1, 2, calls)
    skeletons = np.empty((len(pairs), len(downs), calls, 3), np.int8)
    skeletons[..., 0], skeletons[..., 1], skeletons[..., 2] = pairs[:, :, 0], pairs[:, :, 1], downs
    return skeletons.reshape(-1, calls, 3)


def _branches(calls: list[tuple[int, int]], procedures: int) -> bool:
    """Do two cycles of calls meet? Then the run is exponential."""
    below = [1 << number for number in range(procedures)]
    for _ in range(procedures - 1):
        for caller, callee in calls:
            below[caller] |= below[callee]
    on_cycles = [caller for caller, callee in calls if below[callee] >> caller & 1]
    return len(set(on_cycles)) < len(on_cycles)
