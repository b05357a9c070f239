"""How long the run is: an exact count for each m, its recurrence, and its growth."""

import random
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from itertools import count, islice
from operator import mul

from gadget_design.check.recurrence import (
    Polynomial,
    divide,
    exceeds_roots,
    guess_recurrence,
    holds,
    largest_root,
)
from gadget_design.model.errors import InputError, located
from gadget_design.model.model import Call, Model
from gadget_design.model.progress import report

MAX_ORDER = 512
# Mersenne primes, for coefficients of growing size.
_PRIMES = (2**127 - 1, 2**521 - 1, 2**1279 - 1, 2**4423 - 1)


@dataclass(frozen=True)
class Growth:
    """The number of moves M(m), which obeys ``recurrence`` from its ``first_terms`` on."""

    recurrence: Polynomial
    first_gadgets: int  # the m of the first term
    first_terms: tuple[int, ...]
    polynomial: Polynomial  # the growth is its largest root
    growth: Fraction  # rounded down
    base: Fraction  # rounded down
    exponential: bool


def counts(model: Model) -> Iterator[dict[str, int]]:
    """The number of moves that each procedure makes on level 0, 1, 2, ..."""
    model = model.skeleton
    rows = _known_counts(model)
    for level in count():
        if level not in rows:
            lower = (
                rows[max(model.lowest_level - 1, level - 1 - k)] for k in range(model.call_depth)
            )
            below = [length for row in lower for length in row.values()].__getitem__
            tallies = _tallies(model, min(level, model.last_base_level + 1))
            rows[level] = {name: sum(map(below, calls), moves) for name, moves, calls in tallies}
        yield rows[level]


@lru_cache(maxsize=4)
def _known_counts(model: Model) -> dict[int, dict[str, int]]:
    return {model.lowest_level - 1: dict.fromkeys(model.procedures, 0)}


@lru_cache(maxsize=16)
def _tallies(model: Model, level: int) -> list[tuple[str, int, list[int]]]:
    """Each procedure's own moves, and the place of each call among the counts of lower levels."""
    number, tallies = {name: n for n, name in enumerate(model.procedures)}, []
    for name in model.procedures:
        body = model.body(name, level)
        calls = [step for step, _ in body if isinstance(step, Call)]
        places = [(-1 - call.level) * len(number) + number[call.procedure] for call in calls]
        tallies.append((name, len(body) - len(calls), places))
    return tallies


def run_length(model: Model, gadgets: int) -> int:
    return next(islice(counts(model), gadgets - 1, None))[model.entry]


def growth(model: Model) -> Growth:
    """Find the shortest recurrence of the run's length. Calls that never move add nothing to it."""
    with located(model.source):
        return _growth(model.skeleton)


@lru_cache(maxsize=16)
def _growth(model: Model) -> Growth:
    first = model.last_base_level + 1
    recurrence, lengths = _entry_recurrence(model, first)
    while recurrence[-1] == 0:  # a factor x only delays the recurrence
        recurrence, first = recurrence[:-1], first + 1
    order = len(recurrence) - 1
    while first > model.lowest_level and holds(recurrence, lengths[first - 1 : first + order]):
        first -= 1
    exponential = not _at_most_one(recurrence)
    polynomial = recurrence
    for root in (1, -1):
        while exponential and divide(polynomial, root)[1] == 0:
            polynomial = divide(polynomial, root)[0]
    return Growth(
        recurrence,
        first + 1,
        tuple(lengths[first : first + order]),
        polynomial,
        largest_root(polynomial),
        largest_root(polynomial, model.gadget.size),
        exponential,
    )


def _at_most_one(polynomial: Polynomial) -> bool:
    """Whether no real root is above 1."""
    while len(polynomial) > 1 and divide(polynomial, 1)[1] == 0:
        polynomial = divide(polynomial, 1)[0]
    return exceeds_roots(polynomial, Fraction(1))


def _entry_recurrence(model: Model, first: int) -> tuple[Polynomial, list[int]]:
    """The entry's shortest recurrence from level ``first`` on, and its counts from level 0.

    Above the base cases, one fixed linear map takes the last few rows of counts, and the constant
    1, to the next. A recurrence that holds for all of these at one level thus holds for ever. Its
    order also tells how many terms settle whether a shorter one holds for the entry alone.
    """
    names = list(reachable(model))
    depth = model.call_depth
    source, bound, draw = counts(model), 4, random.Random(0)
    rows = list(islice(source, first))
    while bound <= MAX_ORDER:
        report(f"seeking a recurrence of up to {bound} terms")
        rows += islice(source, first + 2 * bound + depth + 2 - len(rows))
        columns = [[row[name] for row in rows[first:]] for name in names]
        # Random weights, since with regular ones a root can cancel.
        weights = [draw.getrandbits(40) for _ in columns]
        mixed = [1 + sum(map(mul, weights, row)) for row in zip(*columns, strict=True)]
        for prime in _PRIMES:
            if len(guess := guess_recurrence(mixed, prime)) > bound:
                break
            # The factor x - 1 makes it hold for the constant.
            common = tuple(a - b for a, b in zip((*guess, 0), (0, *guess), strict=True))
            if all(holds(common, column[: len(guess) + depth]) for column in columns):
                shortest = guess_recurrence(columns[0], prime)
                if len(shortest) <= len(common) and holds(shortest, columns[0]):
                    return shortest, [row[model.entry] for row in rows]
        bound *= 2
    raise InputError(f"schedule: its length's recurrence passes the limit of {MAX_ORDER} terms")


def reachable(model: Model) -> dict[str, int]:
    """The procedures that high levels call, each with some depth below the top where it runs."""
    depths = {model.entry: 0}
    for name in (names := [model.entry]):
        for step, _ in model.body(name, model.last_base_level + 1):
            if isinstance(step, Call) and step.procedure not in depths:
                depths[step.procedure] = depths[name] - step.level
                names.append(step.procedure)
    return depths
