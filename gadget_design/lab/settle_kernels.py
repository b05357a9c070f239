"""The stages of the rule ``settle``; docs/settle.md has the lemmas that they follow.

Each stage makes at most n moves, and no more than ``most``, and returns their number. The same code
runs compiled on floats, and as plain Python on whole numbers of any size.

A float is held as a sum of *parts*, each so short that the clusters' sums of them are exact. So no
error builds up, and a point's distance from a mean is right to its last digits at any scale.
"""

from typing import Any, NamedTuple

from gadget_design.compiled import compiled_or_plain
from gadget_design.lab.float_kernels import Ints, record
from gadget_design.lab.r_kernels import Numbers

RIGHT, LEFT = 1, -1


class Line(NamedTuple):
    """Points are numbered from left to right. A *place* is one in the list of the clusters."""

    values: Numbers
    parts: Numbers  # [point, part], the largest part first
    rows: Ints  # each point's number in the input
    labels: Ints
    sizes: Numbers  # by cluster; of the same type as the points
    sums: Numbers  # [cluster, part]
    reach: Ints  # by cluster: while gathering, it has no point beyond this one
    listed: Ints  # by place: the cluster
    first: Ints  # by place: its first point; and then the number of points
    doubt: Any  # the share of a move's saving that rounding can explain
    gain_unit: Any
    log: Numbers


@compiled_or_plain
def add_up(line: Line) -> None:
    """Fill in all that follows from the points and their labels."""
    for cluster in range(len(line.sizes)):
        line.sizes[cluster], line.reach[cluster], line.listed[cluster] = 0, 0, cluster
        for part in range(line.parts.shape[1]):
            line.sums[cluster, part] = 0
    for point in range(len(line.labels)):
        _add(line, point, line.labels[point], 1)
    line.first[0], line.first[-1] = 0, len(line.labels)


@compiled_or_plain
def _add(line: Line, point: int, cluster: int, sign: int) -> None:
    line.sizes[cluster] += sign
    line.reach[cluster] = max(line.reach[cluster], point)
    for part in range(line.parts.shape[1]):
        line.sums[cluster, part] += sign * line.parts[point, part]


@compiled_or_plain
def _offset(line: Line, point: int, cluster: int) -> Any:
    """How far the point lies to the right of the mean, times the cluster's size."""
    size = line.sizes[cluster]
    offset = size * line.parts[point, 0] - line.sums[cluster, 0]
    for part in range(1, line.parts.shape[1]):
        offset += size * line.parts[point, part] - line.sums[cluster, part]
    return offset


@compiled_or_plain
def _terms(line: Line, point: int, target: int) -> tuple[Any, Any, Any]:
    """What the move saves, what it spends, and the divisor of both."""
    source = line.labels[point]
    leaving = line.sizes[source] * (line.sizes[source] - 1)
    joining = line.sizes[target] * (line.sizes[target] + 1)
    saved = _offset(line, point, source) ** 2 * joining
    spent = _offset(line, point, target) ** 2 * leaving
    return saved, spent, leaving * joining


@compiled_or_plain
def _improves(line: Line, point: int, target: int) -> Any:
    saved, spent, _ = _terms(line, point, target)
    return saved - spent > line.doubt * saved


@compiled_or_plain
def _move(line: Line, number: int, point: int, target: int) -> None:
    if len(line.log):
        saved, spent, divisor = _terms(line, point, target)
        gain = (saved - spent) * line.gain_unit / divisor
        record(line.log, number, line.rows[point], target, gain)
    _add(line, point, line.labels[point], -1)
    _add(line, point, target, 1)
    line.labels[point] = target


@compiled_or_plain
def _list_least_mean(line: Line, place: int) -> None:
    """Bring it to that place, from among the later ones. Of equals, take the first cluster."""
    listed, sizes, point = line.listed, line.sizes, line.first[place]
    for later in range(place + 1, len(listed)):
        least, other = listed[place], listed[later]
        lead = _offset(line, point, other) * sizes[least]
        lead -= _offset(line, point, least) * sizes[other]
        if lead > 0 or (lead == 0 and other < least):
            listed[place], listed[later] = other, least


@compiled_or_plain
def gather(line: Line, place: int, most: int) -> int:
    """Lemma 1: of the clusters from that place on, the one of least mean gets the first points."""
    _list_least_mean(line, place)
    labels, rows, own = line.labels, line.rows, line.listed[place]
    x, y, moves = line.first[place], line.reach[own], 0
    while x <= y and moves < most:
        other = labels[x]
        if other == own:
            x += 1
        elif labels[y] != own:
            y -= 1
        elif line.values[x] == line.values[y]:  # no move: the two only trade their numbers
            labels[x], labels[y] = own, other
            rows[x], rows[y] = rows[y], rows[x]
            line.reach[other] = max(line.reach[other], y)
        else:
            beyond_own = _offset(line, y, own) * line.sizes[other]
            beyond_other = _offset(line, y, other) * line.sizes[own]
            if beyond_own > 0 and beyond_own + beyond_other >= 0:
                _move(line, moves, y, other)
            else:
                _move(line, moves, x, own)
            moves += 1
    line.first[place + 1] = x
    return moves


@compiled_or_plain
def _end(line: Line, place: int, side: int) -> Any:
    """The outermost point of the cluster at that place."""
    return line.first[place + 1] - 1 if side == RIGHT else line.first[place]


@compiled_or_plain
def shift(line: Line, side: int, most: int) -> int:
    """Lemma 2: each boundary in turn steps to that side, for as long as that improves."""
    boundaries, moves = len(line.listed) - 1, 0
    for number in range(boundaries):
        # In this order no point crosses two of them.
        place = number if side == RIGHT else boundaries - number
        boundary = place + 1 if side == RIGHT else place
        target = line.listed[place]
        while moves < most and _improves(line, _end(line, place + side, -side), target):
            _move(line, moves, _end(line, place + side, -side), target)
            line.first[boundary] += side
            moves += 1
    return moves


@compiled_or_plain
def _first_target(line: Line, point: int, place: int, beyond: int, side: int) -> int:
    """The first place from ``place`` on to which the point gains by going, or else ``beyond``."""
    while (beyond - place) * side > 0:
        target = line.listed[place]
        if _improves(line, point, target):
            return place
        # Later means are further away, and no size lowers the price by more than half.
        saved, spent, _ = _terms(line, point, target)
        if spent >= 2 * saved:
            break
        place += side
    return beyond


@compiled_or_plain
def _find_jump(line: Line, side: int) -> tuple[int, int, int]:
    """The source's place, which of its ends jumps, and the target's place, or -1 for all three.

    Of the improving moves to that side, it has the first target, and then the first point.
    """
    count = len(line.listed)
    source, beyond = (0, count) if side == RIGHT else (count - 1, -1)
    jump = -1, -1, -1
    while (beyond - source) * side > 1:
        for end in (-side, side):
            # The near end's move to the neighbour is a step, and no step improves.
            nearest = source + 2 * side if end == side else source + side
            target = _first_target(line, _end(line, source, end), nearest, beyond, side)
            if target != beyond:
                jump, beyond = (source, end, target), target
        source += side
    return jump


@compiled_or_plain
def jump_round(line: Line, side: int, most: int) -> int:
    """Lemma 3: a point jumps to that side, and its new cluster hands back all its old points."""
    source, end, target = _find_jump(line, side)
    if target < 0 or most == 0:
        return 0
    listed, first = line.listed, line.first
    jumper, cluster, heir = _end(line, source, end), listed[target], listed[target - side]
    _move(line, 0, jumper, cluster)
    moves = min(1 + first[target + 1] - first[target], most)
    for number in range(1, moves):
        _move(line, number, _end(line, target, -side) + side * (number - 1), heir)

    # The cluster is now the jumper alone, and belongs beside the source.
    new_place = source + side if end == side else source
    for place in range(target, new_place, -side):
        listed[place] = listed[place - side]
    listed[new_place] = cluster
    for place in range(len(listed)):
        first[place + 1] = first[place] + int(line.sizes[listed[place]])
    return int(moves)
