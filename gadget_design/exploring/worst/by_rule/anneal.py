"""Annealing an input for a rule: its positions, the order of its points, and its start."""

from typing import NamedTuple

import numpy as np

from gadget_design.compiled import compiled_or_plain, compiled_step
from gadget_design.exploring.worst.by_rule.runs import State, count_moves
from gadget_design.lab.float_kernels import Floats, Ints
from gadget_design.lab.settle_kernels import Line

NOISE_COLUMNS = 4  # and then one for each axis
_DECADES = 3.5  # over which the sizes of the nudges range
# Where each kind of change ends, in the first column of the noise. The rest rename two clusters.
_SHIFT_POINT, _STRETCH_GAP, _RELABEL, _TRADE_LABELS, _REORDER = 0.35, 0.6, 0.78, 0.86, 0.98


class Input(NamedTuple):
    positions: Floats  # in the unit cube; they count as rounded to a grid
    labels: Ints

    def copy(self) -> "Input":
        return Input(self.positions.copy(), self.labels.copy())


class Bench(NamedTuple):
    """What is asked, and room to work in."""

    rule: int
    grid: float  # the largest coordinate
    state: State
    line: Line
    current: Input
    changed: Input


@compiled_step
def anneal(
    bench: Bench, best: Input, noise: Floats, tolerances: Floats, work: int
) -> tuple[int, int]:
    """Improve ``best`` in place. A step is taken if it loses no more moves than its tolerance.

    It ends when the runs have made ``work`` moves in all. Returns the best's moves, and the steps.
    """
    current, changed = bench.current, bench.changed
    _copy(best, changed)
    most = length = done = steps = 0
    while steps < len(noise) and done < work:
        _round_into(bench.state, changed, bench.grid)
        moves = count_moves(bench.rule, bench.state, bench.line)
        # Whichever ends first, the steps or the work, the tolerances are gone through.
        tolerance = tolerances[max(steps, done * len(noise) // work)]
        if moves >= max(0.0, length - tolerance):
            _copy(changed, current)
            length = moves
        if moves >= most:
            _copy(changed, best)
            most = moves
        _copy(current, changed)
        _change(changed, len(bench.state.sizes), noise[steps])
        done, steps = done + moves + 2, steps + 1
    return most, steps


@compiled_or_plain
def _copy(source: Input, target: Input) -> None:
    for point in range(len(source.labels)):
        target.labels[point] = source.labels[point]
        for axis in range(source.positions.shape[1]):
            target.positions[point, axis] = source.positions[point, axis]


@compiled_or_plain
def _round_into(state: State, tried: Input, grid: float) -> None:
    for point in range(len(tried.labels)):
        state.labels[point] = tried.labels[point]
        for axis in range(tried.positions.shape[1]):
            state.points[point, axis] = np.rint(tried.positions[point, axis] * grid)


@compiled_or_plain
def _change(tried: Input, clusters: int, noise: Floats) -> None:
    """``noise`` has uniform numbers."""
    x, labels = tried
    kind, point, other = noise[0], int(noise[1] * len(x)), int(noise[2] * len(x))
    cluster = (labels[point] + 1 + int(noise[2] * (clusters - 1))) % clusters
    if kind < _STRETCH_GAP:
        _nudge(x, point, kind >= _SHIFT_POINT, noise)
    elif kind < _RELABEL:
        labels[point] = cluster
    elif kind < _TRADE_LABELS:
        labels[point], labels[other] = labels[other], labels[point]
    elif kind < _REORDER:
        step = 1 if other > point else -1
        for place in range(point, other, step):
            labels[place], labels[place + step] = labels[place + step], labels[place]
            for axis in range(x.shape[1]):
                x[place, axis], x[place + step, axis] = x[place + step, axis], x[place, axis]
    else:
        own = labels[point]
        for each in range(len(x)):
            if labels[each] in (own, cluster):
                labels[each] = own + cluster - labels[each]


@compiled_or_plain
def _nudge(x: Floats, point: int, with_those_above: bool, noise: Floats) -> None:
    """And then fit all into the unit cube again."""
    size, width = 10 ** (-_DECADES * noise[3]), 0.0
    for axis in range(x.shape[1]):
        own, low = x[point, axis], np.inf
        for each in range(len(x)):
            if each == point or (with_those_above and x[each, axis] > own):
                x[each, axis] += size * (2 * noise[NOISE_COLUMNS + axis] - 1)
            low = min(low, x[each, axis])
        for each in range(len(x)):
            x[each, axis] -= low
            width = max(width, x[each, axis])
    for each in range(len(x)):
        for axis in range(x.shape[1]):
            x[each, axis] /= width
