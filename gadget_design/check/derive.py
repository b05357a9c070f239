"""The finitely many inequalities that cover every move of every instance.

Fix the level of the moving point. It leaves and joins clusters at most ``down`` levels below it
and ``up`` levels above, whose members lie within down + up levels of it. ``tower`` finds all
states of that window.

Finitely many levels suffice as well. Once the window's lowest point is on the model's
``first_regular_level``, nothing in the format tells it from a window one level higher under a top
one level higher, and each gain there is the same times the map's factor. That level is at least
``down``: an entry of ``[top]`` can send a point so far down, and is skipped until there is room.
"""

from collections.abc import Iterator
from functools import lru_cache
from itertools import compress

from gadget_design.check.faults import check_start, move_fault, renaming_fault, schedule_error
from gadget_design.check.inequality import Inequality
from gadget_design.check.tower import ANY_TOP, Tower
from gadget_design.model.errors import located
from gadget_design.model.model import Model, Place
from gadget_design.model.model_file import DEFAULT_MODEL, ModelLike, load_model

Fault = tuple[int, Place, str]
"""The number of gadgets, the step, and why it is impossible."""


def inequalities(model: ModelLike = DEFAULT_MODEL) -> tuple[Inequality, ...]:
    """The inequalities of a model, a model file, or the shipped model of that name."""
    return derive(load_model(model))


def last_mover_level(model: Model) -> int:
    """The level whose moves stand for those of all higher ones."""
    return model.first_regular_level + sum(model.reach)


@lru_cache(maxsize=16)
def derive(model: Model) -> tuple[Inequality, ...]:
    """All inequalities in the schedule's order, those of the leaf last.

    Raises ``InputError`` if, for some m, the start or a move is impossible wherever the points lie.
    """
    found: dict[Inequality, Inequality] = {}
    faults: list[Fault] = []
    with located(model.source):
        # By then a level lies clear of both the leaf and the top's start, and more add nothing.
        clear = sum(model.reach) + model.top_depth + 2
        for gadgets in range(model.least_gadgets, model.least_gadgets + clear + 1):
            check_start(model, gadgets)
        tower = Tower(model)
        for level in range(last_mover_level(model) + 1):
            for new in _moves_of(tower, level, faults):
                if new.first_gadgets < found.setdefault(new, new).first_gadgets:
                    found[new] = new
        if faults:
            raise schedule_error(model, *min(faults))
    rank = {name: index for index, name in enumerate(model.procedures)}

    def order(each: Inequality) -> tuple[object, ...]:
        at_leaf = any(point.name in model.leaf.points for point in each.source + each.target)
        return at_leaf, rank[each.place.procedure], each.place[1:], each.source, each.target

    return tuple(sorted(found.values(), key=order))


def _moves_of(tower: Tower, level: int, faults: list[Fault]) -> Iterator[Inequality]:
    model, (down, up), unit = tower.model, tower.model.reach, max(1, level)
    watched = range(level - down, level + up + 1)
    window, met = tower.window(watched), set()
    scenes = tower.scenes(watched, level, range(ANY_TOP), bystanders=False)
    for seating, top, gadgets, move, place, at in scenes:
        if move is None or place is None:
            continue
        # Level 0 also answers for points that would lie below it.
        mine = [max(0, at + point.level) == level for point, _ in move.placements]
        if not any(mine) or (key := (move, at, seating, top, gadgets)) in met:
            continue
        met.add(key)
        where = dict(zip(window, seating, strict=True))
        point, to, renamed = made = move.up(at)
        if fault := renaming_fault(where, made, [p for p, _ in compress(renamed, mine[1:])]):
            faults.append((gadgets, place, fault))
        if not mine[0]:
            continue
        if fault := move_fault(where, point, to):
            faults.append((gadgets, place, fault))
            continue
        source, target = (
            tuple(model.placed(other, top).up(-unit) for other in window if where[other] == cluster)
            for cluster in (where[point], to)
        )
        yield Inequality(model.placed(point, top).up(-unit), source, target, move, place, gadgets)
