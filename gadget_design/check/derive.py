"""The finitely many inequalities that cover every move of every instance.

The gain of a move depends on the members of two clusters. ``tower`` finds every state in which each
move of the schedule is made, on the low levels of all instances.

Those levels suffice. A moving point leaves and joins clusters at most ``down`` levels below it and
``up`` levels above, so it meets no point more than down + up levels away. Once the lowest of these
is on the model's ``first_regular_level``, nothing in the format tells the move from the same move
one level higher under a top one level higher, and each gain there is the same times the square of
the scale.
"""

from functools import lru_cache
from typing import NamedTuple

from gadget_design.check.faults import check_start, move_fault, renaming_fault, schedule_error
from gadget_design.check.inequality import Inequality
from gadget_design.check.states import State
from gadget_design.check.tower import Shift, TooManyCallsError, Tower, View, tower
from gadget_design.model.lines import located_in
from gadget_design.model.model import Model

_CALLS_BEFORE_SPLITTING = 50  # for each procedure and level


class Use(NamedTuple):
    """A step of the schedule in one state of the clusters that it touches."""

    gadgets: int
    level: int
    shift: Shift
    state: State  # lowered by ``level``
    top: int


def last_mover_level(model: Model) -> int:
    """The level whose moves stand for those of all higher ones."""
    return model.first_regular_level + sum(model.reach)


def derive(model: Model) -> tuple[Inequality, ...]:
    """All inequalities in the schedule's order, those of the leaf last.

    Raises ``InputError`` if, for some m, the start or a move is impossible wherever the points lie.
    """
    with located_in(model.source):
        return _derive(tower(model))


@lru_cache(maxsize=8)
def _derive(levels: Tower) -> tuple[Inequality, ...]:
    model = levels.model
    # By then a level lies clear of both the leaf and the top's start, and more add nothing.
    clear = sum(model.reach) + model.top_depth + 2
    for gadgets in range(model.least_gadgets, model.least_gadgets + clear + 1):
        check_start(model, gadgets)
    uses = _uses(levels, range(1, last_mover_level(model) + model.mover_depth + 1))
    uses.sort(key=lambda use: (use.gadgets, use.level + use.shift.move.point.level, -use.level))
    rank = {name: index for index, name in enumerate(model.procedures)}

    def order(each: Inequality) -> tuple[object, ...]:
        at_leaf = any(point.name in model.leaf.points for point in each.source + each.target)
        return at_leaf, rank[each.place.procedure], each.place[1:], each.source, each.target

    return tuple(sorted(dict.fromkeys(inequality_of(levels, use) for use in uses), key=order))


def _uses(levels: Tower, band: range) -> list[Use]:
    """Those of the procedures on these levels, each with its smallest m.

    Levels can vary independently, which multiplies the states. Then fewer are watched at a time.
    """
    model, width, highest = levels.model, levels.seats.width, band[-1] + levels.up
    watched = levels.seats.of_levels(band[0] - model.mover_depth - levels.down, highest)
    most = _CALLS_BEFORE_SPLITTING if len(band) > 1 else float("inf")
    view = View(watched, highest, band[0], bystanders=False, most_calls=most)
    own = model.own_lowest or model.own_top  # then a state's levels matter, and not only its shape
    first: dict[tuple[object, ...], Use] = {}
    try:
        for state, top, gadgets, shift, level in levels.scenes(view):
            if shift and level < band.stop:
                seen = levels.touched(state >> level * width, shift.effect)
                key = shift.place, seen, own and (level, top)
                if (known := first.get(key)) is None or (gadgets, level) < known[:2]:
                    first.pop(key, None)  # so that uses with one m stay in the order of the run
                    first[key] = Use(gadgets, level, shift, seen, top)
    except TooManyCallsError:
        half = len(band) // 2
        return _uses(levels, band[:half]) + _uses(levels, band[half:])
    return list(first.values())


def inequality_of(levels: Tower, use: Use) -> Inequality:
    """Raises ``InputError`` if the move is impossible."""
    model, (move, place, *_) = levels.model, use.shift
    where = dict(levels.seats.placements(use.state))
    if move_fault(where, move.point, move.to) or (move.renamed and renaming_fault(where, move)):
        where, move = (
            dict(levels.seats.placements(use.state << use.level * levels.seats.width)),
            move.up(use.level),
        )
        fault = move_fault(where, move.point, move.to) or renaming_fault(where, move)
        raise schedule_error(model, use.gadgets, place, str(fault))
    unit = max(1, use.level + move.point.level)
    placed = {p: model.placed(p.up(use.level), use.top).up(-unit) for p in where}
    source, target = (
        tuple([placed[point] for point, own in where.items() if own == cluster])
        for cluster in (where[move.point], move.to)
    )
    return Inequality(placed[move.point], source, target, move, place, use.gadgets)
