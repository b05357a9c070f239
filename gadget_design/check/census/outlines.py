"""Every outline of a class: a plan without its start, and without the targets of its moves.

The calls are chosen first, and then the moves of one point after another are put in between.
"""

from collections.abc import Iterator
from functools import lru_cache

from gadget_design.check.census.plan_class import POINTS, PROCEDURES, PlanClass
from gadget_design.check.census.scenes import Outline, far_scenes
from gadget_design.model.steps import Call
from gadget_design.stopping import check_deadline


def outlines(plans: PlanClass, steps: int) -> Iterator[Outline]:
    """Those in normal form with just so many steps, but for some that no clusters can save.

    Fewer than two moves are no use. An exponential run makes some written move twice on one level,
    as far from the ends as we like. Without another move between, the point is already there.
    """
    for calls in range(steps - 1):
        for bare in _with_calls(plans, ((),), 0, calls):
            below = _procedures_below(bare)
            if not _is_exponential(bare, below):
                continue
            for outline in _with_points(bare, 0, plans.points, steps - calls):
                check_deadline()
                moving = {n for n, body in enumerate(outline) if len(body) > len(bare[n])}
                if all(moving & reached for reached in below):
                    yield outline


def _with_calls(plans: PlanClass, bodies: Outline, current: int, calls: int) -> Iterator[Outline]:
    """All ways to write so many more calls, from the end of the ``current`` body on.

    A body exists only once it has been called. So each is reached, and they are numbered in order.
    """
    if not calls:
        yield bodies
        return
    for callee in range(min(len(bodies) + 1, plans.procedures)):
        for down in range(1, plans.depth + 1):
            longer = list(bodies) if callee < len(bodies) else [*bodies, ()]
            longer[current] += (Call(PROCEDURES[callee], -down),)
            yield from _with_calls(plans, tuple(longer), current, calls - 1)
    if current + 1 < len(bodies):
        yield from _with_calls(plans, bodies, current + 1, calls)


def _callees(body: tuple[Call | str, ...]) -> list[int]:
    return [PROCEDURES.index(step.procedure) for step in body if isinstance(step, Call)]


def _procedures_below(outline: Outline) -> list[set[int]]:
    """For each procedure, those that it leads to, itself among them."""
    below = [{number, *_callees(body)} for number, body in enumerate(outline)]
    for between in range(len(outline)):  # Warshall's algorithm
        for reached in below:
            if between in reached:
                reached |= below[between]
    return below


def _is_exponential(outline: Outline, below: list[set[int]]) -> bool:
    """Does some procedure have two calls that lead back to it?

    If so, its calls double within a fixed number of levels, and each leads to a move. If not, no
    two cycles of calls meet, and the number of paths of calls is a polynomial in their length.
    """
    return any(
        sum(number in below[callee] for callee in _callees(body)) >= 2
        for number, body in enumerate(outline)
    )


def _with_points(outline: Outline, number: int, points: int, moves: int) -> Iterator[Outline]:
    """All ways to put in so many moves, of the points from that number on."""
    if not moves:
        yield outline
        return
    point = POINTS[number]
    is_last = number + 1 == points
    for own in [moves] if is_last else range(1, moves + 1):
        for longer in _with_moves(outline, point, own, *_after_first_move(outline, number - 1)):
            # The other points' moves, also those to come, change nothing about this one's.
            if not _repeats_a_move(_only(longer, point)):
                yield from _with_points(longer, number + 1, points, moves - own)


def _after_first_move(outline: Outline, number: int) -> tuple[int, int]:
    """The body and the index where the moves of the next point may begin."""
    if number < 0:
        return 0, 0
    point = POINTS[number]
    return next((n, body.index(point) + 1) for n, body in enumerate(outline) if point in body)


def _with_moves(outline: Outline, point: str, moves: int, body: int, at: int) -> Iterator[Outline]:
    """All ways to put in so many moves of a point, from that index of that body on."""
    if not moves:
        yield outline
        return
    for number in range(body, len(outline)):
        steps = outline[number]
        for index in range(at if number == body else 0, len(steps) + 1):
            with_move = (*steps[:index], point, *steps[index:])
            longer = (*outline[:number], with_move, *outline[number + 1 :])
            yield from _with_moves(longer, point, moves - 1, number, index + 1)


def _only(outline: Outline, point: str) -> Outline:
    """One point's moves, under the first name, and then the calls.

    On one level, the order of a body's moves does not depend on where its calls stand.
    """
    return tuple(
        (POINTS[0],) * body.count(point) + tuple(step for step in body if isinstance(step, Call))
        for body in outline
    )


@lru_cache(maxsize=1024)
def _repeats_a_move(outline: Outline) -> bool:
    """Does a written move follow itself, far from both ends? Then its point is already there."""
    return any(scene.placed_by == (scene.move,) for scene in far_scenes(outline, 1, 0))
