"""The derivation against plain unrolling."""

import math
import random
import re
from itertools import takewhile

import pytest
from helpers import model_of
from oracles import unrolling
from oracles.definition import ImpossibleError, gain
from random_models import whole_format_tables

from agreement.forced import nudged, unrolled
from gadget_design import InputError, inequalities, load_solution, simulate, verify
from gadget_design.check.simulate import played_moves
from gadget_design.check.tower.rivals import rivals_at

MOVES_UNROLLED = 4_000


def as_sets(transfer):
    return tuple(map(frozenset, ([transfer.point], transfer.source, transfer.target)))


def first_rivals(model, distance):
    """Each with its smallest m, in the oracle's terms."""
    found = {}
    for each in rivals_at(model, distance):
        found[as_sets(each)] = min(each.first_gadgets, found.get(as_sets(each), 99))
    return found


def tall_enough(tables):
    """Read off the text: well past the highest base case and all of the longest references."""
    offsets = sorted({int(n) for n in re.findall(r"\[[+-](\d+)\]", str(tables))})
    base = max(map(int, tables["schedule"].get("base", ())), default=0)
    return base + sum(unrolling.own(tables)) + 4 * max(offsets, default=0) + 8


def compare(seed, renaming=False):
    """Asserts that the two agree on this seed's model, and tells what kind of model it was."""
    tables = whole_format_tables(random.Random(seed), renaming=renaming)
    met, last, impossible = unrolling.first_meetings(tables, tall_enough(tables), MOVES_UNROLLED)
    try:
        found = inequalities(model_of(tables))
    except InputError as error:
        said = int(re.search(r"m = (\d+)", str(error))[1])
        if ": start: " in str(error):  # named before any faulty move of a smaller instance
            with pytest.raises(ImpossibleError):
                next(unrolling.states(tables, said))
        else:
            assert said == last if impossible else said > last, (seed, error)
        return "impossible"
    assert not impossible, seed
    assert {as_sets(e): e.first_gadgets for e in found if e.first_gadgets <= last} == met, seed
    if any(each.first_gadgets > last for each in found):
        return "agrees as far as it was unrolled"
    return "agrees" if found else "makes no move"


def compare_rivals(seed, renaming=False):
    tables = whole_format_tables(random.Random(seed), reach=2, base_levels=4, renaming=renaming)
    met, *end = unrolling.first_meetings(tables, 12, 500)
    if end != [12, False] or (renaming and not (met and model_of(tables).schedule.renames)):
        return "skipped"
    try:
        inequalities(model_of(tables))
    except InputError:  # with more gadgets than were unrolled
        return "skipped"
    found = first_rivals(model_of(tables), seed % 5)
    offers = unrolling.first_offers(tables, 12, seed % 5)
    assert {key: m for key, m in found.items() if m <= 12} == offers
    return "agrees"


def compare_renamed(seed):
    """A nudged record that renames clusters: the verdict, and the simulator's first names."""
    draw = random.Random(seed)
    record = load_solution(draw.choice(["short-15", "short-16", "short-17"]))
    gadget, m = nudged(draw, record, 40, [1, 2, 4, 16]), draw.randint(3, 7)
    verdict, (tables, x) = verify(gadget), unrolled(gadget, m)
    gains = []
    for where, members, move in unrolling.states(tables, m):
        if move:
            sets = members[where[move[0]]] - {move[0]}, members[move[1]]
            gains.append(gain(x[move[0]], *([x[p] for p in each] for each in sets)))
    good = len(list(takewhile(lambda each: each > 0, gains)))
    assert [move.gain for move in played_moves(gadget, m)] == gains[: good + 1]
    assert simulate(gadget, m).moves == good
    first = verdict.first_failing_gadgets or math.inf
    assert m > first or (good < len(gains)) == (m == first)
    return "valid" if verdict.valid else "invalid"
