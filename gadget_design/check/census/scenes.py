"""The moves that a plan makes far from both ends of the tower, each with the state around it.

Fix a level, and call it 0. A move there concerns two clusters, whose members lie on the levels
-span to span: the *window*. A point is moved only by procedures that run on its own level, and it
is where the last such move has sent it. So the leaf and the base cases change nothing in the window
once they lie well below it, and we need no targets yet: it is enough to know those last moves.

Each call has a *summary*: its last move of each point of the window, and the same up to each of its
moves on level 0. A call's summary follows from those of its steps. Above the window, the rule for
that is the same on every level, and there are finitely many summaries. So they repeat in a cycle.

The run is a call of the first procedure. A scene in the cycle of its summaries thus occurs at
infinitely many distances below the top. Any tower that is tall enough has all of these scenes, each
as far from both ends as we like. Scenes before the cycle, which occur only near the top, are left
out, so nothing that a completion does near the top can save a plan that is refuted.
"""

from itertools import count
from typing import NamedTuple

from gadget_design.check.census.plan_class import POINTS, PROCEDURES
from gadget_design.model.steps import Call

Outline = tuple[tuple[Call | str, ...], ...]
"""The bodies of the procedures, with only a point's name for a move."""

# For speed, the last moves are two integers, with a field of bits for each point of the window.
# In ``moved``, a field is all ones if the point has moved. In ``last``, it has that move's number.
_WIDTH = 6
_FIELD = 2**_WIDTH - 1

_Summary = tuple[int, int, frozenset[tuple[int, int, int]]]  # moved, last; and (move, moved, last)
_NOTHING: _Summary = (0, 0, frozenset())


class Scene(NamedTuple):
    """A move on level 0. Moves are numbered as they are written, through all bodies."""

    move: int
    placed_by: tuple[int | None, ...]  # for each point of the window; None if it is at its start


def window_index(point: str, level: int, points: int, span: int) -> int:
    return (level + span) * points + POINTS.index(point)


def far_scenes(outline: Outline, points: int, span: int) -> list[Scene]:
    depth = max(-step.level for body in outline for step in body if isinstance(step, Call))
    below_window = dict.fromkeys(PROCEDURES[: len(outline)], _NOTHING)
    rows = [below_window] * depth  # the summaries of all procedures, level by level
    seen: dict[tuple[_Summary, ...], int] = {}
    for level in count(-span):
        rows.append(_summaries(outline, rows, level, points, span))
        if level >= span:  # from here on, the last rows alone decide the next
            state = tuple(summary for row in rows[-depth:] for summary in row.values())
            if state in seen:
                break
            seen[state] = len(rows)
    recurring = {scene for row in rows[seen[state] :] for scene in row[PROCEDURES[0]][2]}
    shifts = range(0, (2 * span + 1) * points * _WIDTH, _WIDTH)
    return [
        Scene(move, tuple([last >> n & _FIELD if moved >> n & 1 else None for n in shifts]))
        for move, moved, last in recurring
    ]


def _summaries(
    outline: Outline, below: list[dict[str, _Summary]], level: int, points: int, span: int
) -> dict[str, _Summary]:
    """Of each procedure on that level."""
    row = {}
    move = 0
    for name, body in zip(PROCEDURES, outline, strict=False):
        moved = last = 0
        scenes: list[tuple[int, int, int]] = []
        for step in body:
            if isinstance(step, Call):
                its_moved, its_last, its_scenes = below[step.level][step.procedure]
                # A point that the call has not yet moved is where the steps before it left it.
                scenes += [(n, m | moved, own | last & ~m) for n, m, own in its_scenes]
                moved, last = its_moved | moved, its_last | last & ~its_moved
            elif level <= span:
                if level == 0:
                    scenes.append((move, moved, last))
                shift = window_index(step, level, points, span) * _WIDTH
                moved, last = moved | _FIELD << shift, move << shift | last & ~(_FIELD << shift)
                move += 1
        row[name] = moved, last, frozenset(scenes)
    return row
