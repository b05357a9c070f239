"""The derivation against plain unrolling. For a long run: python tests/agreement.py 100000"""

import random
import re
import sys
from collections import Counter

import pytest
from helpers import model_of
from oracles import unrolling
from oracles.definition import ImpossibleError
from random_models import whole_format_tables

from gadget_design import InputError, inequalities
from gadget_design.check.rivals import rivals_at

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


if __name__ == "__main__":
    outcomes = Counter()
    for seed in range(int(sys.argv[1])):
        outcomes[compare(seed, renaming=seed % 4 == 3)] += 1
        if (seed + 1) % 1000 == 0:
            print(seed + 1, dict(outcomes), flush=True)
