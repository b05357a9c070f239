"""The inner loop: play each plan of a block far from both ends, and keep what nothing refutes.

The method is that of ``check/census/scenes.py``, in code of its own. A *scene* is a row with a
column for each point of the window, which holds the number of the written move that last moved it,
or -1. One more column has the number of the move that is made.

A move is one integer: a bit for each point of its source, and above these the same for its target.
The moving point has a bit in both. Scenes are compared by a hash; the checker has the last word.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gadget_design.compiled import compiled, compiled_step
from gadget_design.exploring.smallest.blocks import Block, Rows

Longs = NDArray[np.int64]

HALF = 31  # the bits of a cluster
_MOST_SCENES = 2048
_MOST_LEVELS = 4096
_MIX = 0x5851F42D4C957F2D


@compiled_step
def _write_out(procedures: int, calls: Rows, gaps: Rows, steps: Longs) -> bool:
    """Each step as its procedure, and its callee and levels down; or, for a move, its number and 0.

    False if some procedure leads to no move.
    """
    step = call = move = gap = live = 0
    for procedure in range(procedures):
        while True:
            while move < len(gaps) and gaps[move] == gap:
                steps[step, 0], steps[step, 1], steps[step, 2] = procedure, move, 0
                live |= 1 << procedure
                step, move = step + 1, move + 1
            gap += 1
            if call == len(calls) or calls[call, 0] != procedure:
                break
            for column in range(3):
                steps[step, column] = calls[call, column]
            step, call = step + 1, call + 1
    for _ in range(procedures):
        for call in range(len(calls)):
            live |= (live >> calls[call, 1] & 1) << calls[call, 0]
    return live == (1 << procedures) - 1


class _Room(NamedTuple):
    """For the summaries of the last few levels, in a ring, and for one more: the result.

    A summary's row 0 is the state at the end of the call, and its further rows are its scenes.
    """

    rows: Rows  # by summary, row and column
    hashes: Longs  # by summary and row
    counts: Longs  # of each summary's rows
    history: Longs  # a hash for each level


@compiled_step
def _hash(room: _Room, summary: int, row: int, width: int) -> int:
    mixed = 1
    for column in range(width + 1):
        mixed = (mixed + room.rows[summary, row, column]) * _MIX
        mixed ^= mixed >> 29
    return mixed


@compiled_step
def _clear(room: _Room, summary: int, width: int) -> None:
    room.counts[summary] = 1
    for column in range(width + 1):
        room.rows[summary, 0, column] = -1


@compiled_step
def _add_scene(room: _Room, summary: int, source: int, row: int, width: int) -> None:
    """That of another summary, with its unmoved points where this one has left them so far."""
    new = room.counts[summary]
    if new == _MOST_SCENES:
        raise OverflowError("a plan has too many different moves")
    for column in range(width + 1):
        own = room.rows[source, row, column]
        room.rows[summary, new, column] = own if own >= 0 else room.rows[summary, 0, column]
    room.hashes[summary, new] = _hash(room, summary, new, width)
    for other in range(1, new):
        if room.hashes[summary, other] == room.hashes[summary, new]:
            return
    room.counts[summary] += 1


@compiled_step
def _far_scenes(room: _Room, steps: Longs, movers: Rows, points: int, span: int, ring: int) -> None:
    """Leaves them in the last summary."""
    width, result = (2 * span + 1) * points, len(room.counts) - 1
    procedures = result // ring
    for summary in range(result + 1):
        _clear(room, summary, width)
    period = 0  # once the summaries have repeated: how many more levels go into the result
    for height in range(_MOST_LEVELS):  # from the bottom of the window
        first = height % ring * procedures
        for summary in range(first, first + procedures):
            _clear(room, summary, width)
        for step in range(len(steps)):
            summary, down = first + steps[step, 0], steps[step, 2]
            if down:
                called = (height + ring - down) % ring * procedures + steps[step, 1]
                for row in range(1, room.counts[called]):
                    _add_scene(room, summary, called, row, width)
                for column in range(width):
                    if room.rows[called, 0, column] >= 0:
                        room.rows[summary, 0, column] = room.rows[called, 0, column]
            elif height <= 2 * span:
                move = steps[step, 1]
                if height == span:
                    room.rows[summary, 0, width] = move
                    _add_scene(room, summary, summary, 0, width)
                room.rows[summary, 0, height * points + movers[move]] = move
        if period:
            for row in range(1, room.counts[first]):
                _add_scene(room, result, first, row, width)
            period -= 1
            if not period:
                return
        else:
            room.history[height] = _level_hash(room, first, procedures, width)
            period = _period(room.history, height, 2 * span, ring - 1)
    raise OverflowError("a plan has too long a period")


@compiled_step
def _level_hash(room: _Room, first: int, procedures: int, width: int) -> int:
    mixed = 0
    for summary in range(first, first + procedures):
        mixed = mixed * _MIX + _hash(room, summary, 0, width)
        for row in range(1, room.counts[summary]):
            mixed += room.hashes[summary, row]
    return mixed


@compiled_step
def _period(history: Longs, height: int, regular: int, depth: int) -> int:
    """How long ago the last ``depth`` levels were the same, among the regular ones; or 0."""
    for earlier in range(regular + depth - 1, height):
        same = 0
        while same < depth and history[earlier - same] == history[height - same]:
            same += 1
        if same == depth:
            return height - earlier
    return 0


@compiled_step
def _made(room: _Room, movers: Rows, places: Longs, points: int, span: int, moves: Longs) -> int:
    """Write the different moves, and count them. 0 if one is impossible, or another's reverse.

    ``places`` has the clusters of the written moves, and then those of the start.
    """
    width, result, count = (2 * span + 1) * points, len(room.counts) - 1, 0
    for row in range(1, room.counts[result]):
        move = room.rows[result, row, width]
        mover = span * points + movers[move]
        last = room.rows[result, row, mover]
        leaves = span + places[last if last >= 0 else len(movers) + movers[move]]
        joins = span + places[move]
        source, target = 0, 1 << mover
        for level in range(2 * span + 1):
            for point in range(points):
                last = room.rows[result, row, level * points + point]
                cluster = level + places[last if last >= 0 else len(movers) + point]
                source |= int(cluster == leaves) << level * points + point
                target |= int(cluster == joins) << level * points + point
        if leaves == joins or source == 1 << mover or target == 1 << mover:
            return 0
        moves[count] = source | target << HALF
        is_new = True
        for other in range(count):
            if moves[other] == target | source << HALF:
                return 0
            is_new &= moves[other] != moves[count]
        count += is_new
    return count


@compiled_step
def _has_conflict(moves: Longs, count: int, conflicts: Longs) -> bool:
    """The rows of ``conflicts`` ascend by their first moves, and end with a 0."""
    for index in range(count):
        low, high = 0, len(conflicts)
        while low < high:
            middle = (low + high) // 2
            low, high = (middle + 1, high) if conflicts[middle, 0] < moves[index] else (low, middle)
        while low < len(conflicts) and conflicts[low, 0] == moves[index]:
            column, found = 1, True
            while found and conflicts[low, column]:
                found = False
                for other in range(count):
                    found |= moves[other] == conflicts[low, column]
                column += 1
            if found:
                return True
            low += 1
    return False


@compiled_step
def _write_pairs(room: _Room, movers: Rows, points: int, span: int, follows: Longs) -> bool:
    """For each written move, a bit for those that it follows. False if one follows itself."""
    width, result = (2 * span + 1) * points, len(room.counts) - 1
    for move in range(len(movers)):
        follows[move] = 0
    for row in range(1, room.counts[result]):
        move = room.rows[result, row, width]
        last = room.rows[result, row, span * points + movers[move]]
        if last == move:
            return False
        if last >= 0:
            follows[move] |= 1 << last
    return True


@compiled_step
def _goes_nowhere(targets: Rows, follows: Longs) -> bool:
    for move in range(len(targets)):
        for last in range(len(targets)):
            if follows[move] >> last & 1 and targets[move] == targets[last]:
                return True
    return False


def new_room(procedures: int, points: int, span: int, depth: int) -> _Room:
    summaries = (depth + 1) * procedures + 1
    return _Room(
        np.empty((summaries, _MOST_SCENES, (2 * span + 1) * points + 1), np.int8),
        np.empty((summaries, _MOST_SCENES), np.int64),
        np.empty(summaries, np.int64),
        np.empty(_MOST_LEVELS, np.int64),
    )


@compiled
def survivors(
    block: Block, span: int, room: _Room, above: Longs, below: Longs
) -> tuple[int, list[int]]:
    """The number of plans, and a list of those that survive.

    For each, that has its row in each table, the number of its moves, and those moves.
    ``above`` has the conflicts for s > 1, and ``below`` those for s < -1.
    """
    written, points = block.gaps.shape[1], block.starts.shape[1]
    ring = (len(room.counts) - 1) // block.procedures
    steps = np.empty((block.skeletons.shape[1] + written, 3), np.int64)
    follows, places = np.empty(written, np.int64), np.empty(written + points, np.int64)
    moves = np.empty(_MOST_SCENES, np.int64)
    tried, found = 0, [0][:0]  # so that numba knows the list's type
    no_span = 0 * span  # a literal 0 would have all compiled once more
    for skeleton, gaps in np.ndindex(len(block.skeletons), len(block.gaps)):
        if not _write_out(block.procedures, block.skeletons[skeleton], block.gaps[gaps], steps):
            continue
        tried += len(block.movers) * len(block.targets) * len(block.starts)
        for who in range(len(block.movers)):
            movers = block.movers[who]
            _far_scenes(room, steps, movers, points, no_span, ring)  # one level is quicker
            if not _write_pairs(room, movers, points, no_span, follows):
                continue
            _far_scenes(room, steps, movers, points, span, ring)
            for targets in range(len(block.targets)):
                if _goes_nowhere(block.targets[targets], follows):
                    continue
                for start in range(len(block.starts)):
                    _write_places(block.targets[targets], block.starts[start], span, places)
                    count = _made(room, movers, places, points, span, moves)
                    if count and not (
                        _has_conflict(moves, count, above) and _has_conflict(moves, count, below)
                    ):
                        for number in (skeleton, gaps, who, targets, start, count):
                            found.append(number)
                        for index in range(count):
                            found.append(moves[index])
    return tried, found


@compiled_step
def _write_places(targets: Rows, start: Rows, span: int, places: Longs) -> None:
    """A cluster as its level, plus a multiple for its name that no level reaches."""
    for index in range(len(places)):
        place = targets[index] if index < len(targets) else start[index - len(targets)]
        places[index] = place // (span + 1) * 64 + place % (span + 1)
