"""Hartigan-Wong under each pivot rule, and Lloyd's method, in exact arithmetic."""

import random
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from operator import attrgetter

from gadget_design.lab.exact_clustering import ExactClustering, Improvement
from gadget_design.lab.exchanges import Exchanges
from gadget_design.model.errors import InputError
from gadget_design.model.method import LLOYD

PivotRule = Callable[[Sequence[Improvement]], Improvement]
"""Chooses one of all improving moves, which come sorted by point and then by target."""

_GAIN = attrgetter("gain")
_IN_ORDER = ("first", "sweep")
_MOST_CLUSTERS_REMEMBERED = 10_000


class _Ledger:
    """All improving moves, kept up to date. A move changes only those of its two clusters."""

    def __init__(self, state: ExactClustering, pulse: Callable[[], None]) -> None:
        self.state, self.exchanges = state, Exchanges(state.points)
        self.masks = [0] * len(state.masses)
        for point, cluster in enumerate(state.labels):
            self.masks[cluster] |= 1 << point
        self.cluster_of = {mask: cluster for cluster, mask in enumerate(self.masks)}
        self.present = set(self.masks)
        self.at_peace: defaultdict[int, set[int]] = defaultdict(set)
        self.moves: list[Improvement] = []
        for cluster in range(len(self.masks)):
            self._add(cluster, set(self.masks[:cluster]))
            pulse()

    def _add(self, cluster: int, others: set[int]) -> None:
        own, square = self.masks[cluster], self.state.unit**2
        for mask in others - self.at_peace[own] - {own}:
            other, before = self.cluster_of[mask], len(self.moves)
            for source, target in ((cluster, other), (other, cluster)):
                found = self.exchanges.towards(self.masks[source], self.masks[target])
                self.moves += (Improvement(p, source, target, gain / square) for p, gain in found)
            if len(self.moves) == before:
                self.at_peace[own].add(mask)

    def update(self, move: Improvement) -> None:
        pair = move.source, move.target
        self.moves = [m for m in self.moves if m.source not in pair and m.target not in pair]
        if len(self.at_peace) > _MOST_CLUSTERS_REMEMBERED:
            self.at_peace.clear()
        for cluster in pair:
            self.present.remove(self.masks[cluster])
            del self.cluster_of[self.masks[cluster]]
        for cluster in pair:
            self.masks[cluster] ^= 1 << move.point
            self.cluster_of[self.masks[cluster]] = cluster
            self._add(cluster, self.present)
            self.present.add(self.masks[cluster])


def hartigan(
    state: ExactClustering, rule: str | PivotRule, seed: int, pulse: Callable[[], None]
) -> Iterator[Improvement]:
    """Make each move and yield it. ``pulse`` is called often, also between moves."""
    draw, count, last = random.Random(seed), len(state.points), -1
    # Rules that take the points in order look only as far as they must, while that is cheaper.
    credit = 2 * count if rule in _IN_ORDER else 0
    while credit > 0:
        for step in range(count):
            pulse()
            point = (last + 1 + step) % count if rule == "sweep" else step
            if moves := list(state.improvements(point)):
                break
        else:
            return
        move = max(moves, key=_GAIN) if rule == "sweep" else moves[0]
        state.move(last := move.point, move.target)
        yield move
        credit += 8 * count // len(state.masses) - step
    ledger = _Ledger(state, pulse)
    while moves := sorted(ledger.moves):
        move = _choose(rule, moves, draw, last)
        state.move(last := move.point, move.target)
        yield move
        ledger.update(move)


def _choose(
    rule: str | PivotRule, moves: list[Improvement], draw: random.Random, last: int
) -> Improvement:
    match rule:
        case "first":
            return moves[0]
        case "sweep":
            point = next((move for move in moves if move.point > last), moves[0]).point
            return max((move for move in moves if move.point == point), key=_GAIN)
        case "random":
            return draw.choice(moves)
        case str():
            return (max if rule == "best" else min)(moves, key=_GAIN)
    if (choice := rule(tuple(moves))) not in moves:
        raise InputError(
            f"rule: it returned {choice!r}, which is not one of the moves it was given"
        )
    return moves[moves.index(choice)]  # the rule's own copy may hold numpy's integers


def lloyd(state: ExactClustering, pulse: Callable[[], None]) -> Iterator[list[Improvement]]:
    """Make each round's moves and yield them.

    A point goes to the nearest centre; on a tie to its own, or else the first. A cluster's last
    point never leaves.
    """
    while True:
        nearest = {}
        for point in state.kinds():
            pulse()
            if move := max(state.improvements(point, LLOYD), key=_GAIN, default=None):
                nearest[state.points[point], move.source] = move
        moves, sizes = [], [mass.size for mass in state.masses]
        for point, key in enumerate(zip(state.points, state.labels, strict=True)):
            if (move := nearest.get(key)) and sizes[move.source] > 1:
                moves.append(move._replace(point=point))
                sizes[move.source] -= 1
                sizes[move.target] += 1
        if not moves:
            return
        for move in moves:
            state.move(move.point, move.target)
        yield moves
