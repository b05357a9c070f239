"""The finitely many inequalities that cover every move of every instance.

The gain of a move depends on the members of two clusters. ``runs`` finds every state in which each
move of the schedule is made, on the low levels of all instances.

Those levels suffice. A moving point leaves and joins clusters at most ``down`` levels below it and
``up`` levels above, so it meets no point more than down + up levels away. Suppose that the lowest
of these lies above the model's ``first_regular_level``. No procedure moves a point of a higher
level than its own, so only regular procedures ever move these points. They do the same one level
lower, in the instance with one gadget less. So the move (level, m) is the move (level - 1, m - 1)
with all positions mapped one level up, and its gain is that one's times the square of the scale.
"""

from functools import lru_cache
from typing import NamedTuple

from gadget_design.check.repeating.inequality import LevelInequality
from gadget_design.check.repeating.mishaps import impossible_step
from gadget_design.check.tower.faults import check_start, step_fault
from gadget_design.check.tower.runs import AllRuns, MaskedMove, TooManyCallsError, View, all_runs
from gadget_design.check.tower.states import State
from gadget_design.model.lines import located_in
from gadget_design.model.steps import Ref
from gadget_design.model.tower import Tower

_CALLS_BEFORE_SPLITTING = 50  # for each procedure and level


class Use(NamedTuple):
    """A step of the schedule in one state of the clusters that it touches."""

    gadgets: int  # the smallest m that has it
    level: int  # of the procedure
    step: MaskedMove
    state: State  # lowered by ``level``
    top: int  # a scene's ``seen_top``


def last_mover_level(model: Tower) -> int:
    """The level whose moves stand for those of all higher ones."""
    return model.first_regular_level + model.reach.span


def derive(model: Tower) -> tuple[LevelInequality, ...]:
    """All inequalities in the schedule's order, those of the leaf last.

    Raises ``InputError`` if, for some m, the start or a move is impossible wherever the points lie.
    """
    with located_in(model.source):
        return _derive(all_runs(model))


@lru_cache(maxsize=8)
def _derive(runs: AllRuns) -> tuple[LevelInequality, ...]:
    model = runs.model
    # A cluster draws its first members from levels that span the reach. With so many more levels,
    # some cluster draws none from the leaf, nor from the top's start; further levels repeat it.
    more_levels = model.reach.span + model.top_depth + 2
    for gadgets in range(model.least_gadgets, model.least_gadgets + more_levels + 1):
        check_start(model, gadgets)
    # A procedure may move the points of lower levels, so procedures are followed that much higher.
    uses = _uses(runs, range(1, last_mover_level(model) + model.schedule.mover_depth + 1))
    # Of equal inequalities the first is kept, and so each has the smallest m that needs it.
    uses.sort(key=lambda use: (use.gadgets, use.level + use.step.move.point.level, -use.level))
    different = dict.fromkeys(inequality_of(runs, use) for use in uses)
    rank = {name: index for index, name in enumerate(model.procedures)}

    def order(each: LevelInequality) -> tuple[object, ...]:
        at_leaf = any(point.name in model.leaf.points for point in each.source + each.target)
        procedure, base, step = each.place
        return at_leaf, rank[procedure], base, step, each.source, each.target

    return tuple(sorted(different, key=order))


def _uses(runs: AllRuns, levels: range) -> list[Use]:
    """Those of the procedures on these levels.

    Levels can vary independently, which multiplies the states. Then fewer are watched at a time.
    """
    try:
        return _uses_in_one_search(runs, levels)
    except TooManyCallsError:
        half = len(levels) // 2
        return _uses(runs, levels[:half]) + _uses(runs, levels[half:])


def _uses_in_one_search(runs: AllRuns, levels: range) -> list[Use]:
    model = runs.model
    lowest_cluster = levels[0] - model.schedule.mover_depth - model.reach.down
    highest_cluster = levels[-1] + model.reach.up
    view = View(
        clusters=runs.seats.of_levels(lowest_cluster, highest_cluster),
        highest=highest_cluster,
        lowest=levels[0],
        untouched=False,
        most_calls=_CALLS_BEFORE_SPLITTING if len(levels) > 1 else float("inf"),
    )
    # With positions of their own, it matters on which levels a state is, and not only its shape.
    levels_matter = bool(model.own_lowest or model.own_top)
    first: dict[tuple[object, ...], Use] = {}
    for state, top, gadgets, step, level in runs.scenes(view):
        if step is None or level >= levels.stop:
            continue
        seen = runs.touched(runs.seats.lowered(state, level), step.effect)
        key = (step.place, seen, level, top) if levels_matter else (step.place, seen)
        known = first.get(key)
        if known is None or (gadgets, level) < (known.gadgets, known.level):
            first.pop(key, None)  # so that uses with one m stay in the order of the run
            first[key] = Use(gadgets, level, step, seen, top)
    return list(first.values())


def inequality_of(runs: AllRuns, use: Use) -> LevelInequality:
    """Raises ``InputError`` if the move is impossible."""
    model = runs.model
    move = use.step.move
    where = dict(runs.seats.placements(use.state))
    if step_fault(where, move):
        # Once more on its true levels, for the message.
        true_where = dict(runs.seats.placements(runs.seats.raised(use.state, use.level)))
        fault = step_fault(true_where, move.up(use.level))
        known = use.step.place, use.level, str(fault)
        raise impossible_step(model, use.gadgets, step_fault, known, true_where)
    unit_level = max(1, use.level + move.point.level)
    placed = {p: model.placed(p.up(use.level), use.top).up(-unit_level) for p in where}

    def members(cluster: Ref) -> tuple[Ref, ...]:
        return tuple([placed[point] for point, own in where.items() if own == cluster])

    return LevelInequality(
        point=placed[move.point],
        source=members(where[move.point]),
        target=members(move.to),
        move=move,
        place=use.step.place,
        first_gadgets=use.gadgets,
    )
