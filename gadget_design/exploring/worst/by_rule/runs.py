"""How many moves each rule makes on a few whole points, compiled.

The coordinates are so small that floats hold every |u|² exactly. A comparison then rounds each side
once, so a tie stays a tie, as in the exact runs of ``lab/``, and no run cycles.
"""

from typing import NamedTuple

import numpy as np

from gadget_design.compiled import compiled_or_plain
from gadget_design.exploring.worst.by_rule import RULES
from gadget_design.lab import settle_kernels
from gadget_design.lab.algorithm import ITER_MAX
from gadget_design.lab.float_kernels import Floats, Ints
from gadget_design.lab.r_kmeans import QUICK_SWEEPS
from gadget_design.lab.settle_kernels import LEFT, RIGHT, Line

LARGEST_COORDINATE = 2**20
BEST, LEAST, FIRST, SWEEP, R = map(RULES.index, ("best", "least", "first", "sweep", "r"))
_NO_LIMIT = 2**62


class State(NamedTuple):
    points: Floats  # [point, axis]
    labels: Ints
    sizes: Floats
    sums: Floats  # [cluster, axis]
    alternates: Ints  # R's, as is the next; see lab/r_kernels.py
    live_until: Ints


def new_state(points: int, clusters: int, dimension: int) -> State:
    return State(
        points=np.zeros((points, dimension)),
        labels=np.zeros(points, np.int64),
        sizes=np.zeros(clusters),
        sums=np.zeros((clusters, dimension)),
        alternates=np.zeros(points, np.int64),
        live_until=np.zeros(clusters, np.int64),
    )


@compiled_or_plain
def count_moves(rule: int, state: State, line: Line) -> int:
    """From the points and labels of ``state``; -1 if a cluster is empty. ``line`` is scratch."""
    for cluster in range(len(state.sizes)):
        state.sizes[cluster] = 0
        for axis in range(state.points.shape[1]):
            state.sums[cluster, axis] = 0
    for point in range(len(state.points)):
        _add(state, point, state.labels[point], 1)
    for size in state.sizes:
        if size == 0:
            return -1
    if rule in (BEST, LEAST, FIRST):
        return _pivot(rule, state)
    if rule == SWEEP:
        return _sweep(state)
    if rule == R:
        return _as_r(state)
    _sort_into(line, state)
    return settle(line)[0]


@compiled_or_plain
def _add(state: State, point: int, cluster: int, sign: int) -> None:
    state.sizes[cluster] += sign
    for axis in range(state.points.shape[1]):
        state.sums[cluster, axis] += sign * state.points[point, axis]


@compiled_or_plain
def _move(state: State, point: int, target: int) -> None:
    _add(state, point, state.labels[point], -1)
    _add(state, point, target, 1)
    state.labels[point] = target


@compiled_or_plain
def _offset(state: State, point: int, cluster: int) -> float:
    """|u|², as in model/method.py."""
    square = 0.0
    for axis in range(state.points.shape[1]):
        square += (
            state.sizes[cluster] * state.points[point, axis] - state.sums[cluster, axis]
        ) ** 2
    return square


@compiled_or_plain
def _gain(state: State, point: int, target: int) -> float:
    source = state.labels[point]
    leaving = state.sizes[source] * (state.sizes[source] - 1)
    joining = state.sizes[target] * (state.sizes[target] + 1)
    if target == source or leaving == 0:
        return 0.0
    gain = _offset(state, point, source) * joining - _offset(state, point, target) * leaving
    return float(gain / (leaving * joining))


@compiled_or_plain
def _price(state: State, point: int, target: int) -> float:
    size = state.sizes[target]
    return float(_offset(state, point, target) / (size * (size + 1)))


@compiled_or_plain
def _pivot(rule: int, state: State) -> int:
    moves = 0
    while True:
        chosen, to, lowest = -1, -1, np.inf
        for point in range(len(state.points)):
            for target in range(len(state.sizes)):
                gain = _gain(state, point, target)
                score = -gain if rule == BEST else gain if rule == LEAST else 0.0
                if gain > 0 and score < lowest:
                    chosen, to, lowest = point, target, score
            if rule == FIRST and chosen >= 0:
                break
        if chosen < 0:
            return moves
        _move(state, chosen, to)
        moves += 1


@compiled_or_plain
def _sweep(state: State) -> int:
    moves = quiet = point = 0
    while quiet < len(state.points):
        to, most = -1, 0.0
        for target in range(len(state.sizes)):
            gain = _gain(state, point, target)
            if gain > most:
                to, most = target, gain
        quiet += 1
        if to >= 0:
            _move(state, point, to)
            moves, quiet = moves + 1, 0
        point = (point + 1) % len(state.points)
    return moves


@compiled_or_plain
def _as_r(state: State) -> int:
    count = len(state.points)
    _choose_alternates(state)
    for cluster in range(len(state.sizes)):
        state.live_until[cluster] = count
    moves = quiet = 0
    for iteration in range(ITER_MAX):
        for point in range(count):
            now = iteration * count + point
            _update_alternate(state, point, now)
            quiet += 1
            if _transfer(state, point, now + count):
                moves, quiet = moves + 1, 0
            if quiet == count:
                return moves
        still = 0
        for visit in range(QUICK_SWEEPS * count - 1):
            still += 1
            if _transfer(state, visit % count, (iteration + 2) * count):
                moves, quiet, still = moves + 1, 0, 0
            if still == count:
                break
        if still < count or len(state.sizes) == 2:
            break
    return moves


@compiled_or_plain
def _choose_alternates(state: State) -> None:
    for point in range(len(state.points)):
        nearest = np.inf
        for cluster in range(len(state.sizes)):
            square = _offset(state, point, cluster) / state.sizes[cluster] ** 2
            if cluster != state.labels[point] and square < nearest:
                state.alternates[point], nearest = cluster, square


@compiled_or_plain
def _update_alternate(state: State, point: int, now: int) -> None:
    source = state.labels[point]
    lowest = _price(state, point, state.alternates[point])
    for cluster in range(len(state.sizes) if state.sizes[source] > 1 else 0):
        is_live = now < max(state.live_until[source], state.live_until[cluster])
        price = _price(state, point, cluster)
        if cluster != source and is_live and price < lowest:
            state.alternates[point], lowest = cluster, price


@compiled_or_plain
def _transfer(state: State, point: int, live_until: int) -> bool:
    """To the point's alternate, if that improves."""
    source, target = state.labels[point], state.alternates[point]
    if _gain(state, point, target) <= 0:
        return False
    _move(state, point, target)
    state.alternates[point] = source
    state.live_until[source] = state.live_until[target] = live_until
    return True


@compiled_or_plain
def _sort_into(line: Line, state: State) -> None:
    for point in range(len(state.points)):
        x, rank = state.points[point, 0], 0
        for other in range(len(state.points)):
            rank += state.points[other, 0] <= x if other < point else state.points[other, 0] < x
        line.values[rank] = line.parts[rank, 0] = x
        line.labels[rank] = state.labels[point]


@compiled_or_plain
def settle(line: Line) -> tuple[int, int]:
    """The moves and the jumps of lab/settle.py, without Python between the stages."""
    settle_kernels.add_up(line)
    moves = jumps = 0
    for place in range(len(line.listed) - 1):
        moves += settle_kernels.gather(line, place, _NO_LIMIT)
    while True:
        for side in (RIGHT, LEFT):
            made = 1
            while made:
                made = settle_kernels.shift(line, side, _NO_LIMIT)
                moves += made
        for side in (RIGHT, LEFT):
            made = settle_kernels.jump_round(line, side, _NO_LIMIT)
            if made:
                break
        if not made:
            return moves, jumps
        moves, jumps = moves + made, jumps + 1
