"""How long the run is: an exact count for each m, its recurrence, and its growth."""

import random
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from itertools import islice, pairwise
from operator import mul

from gadget_design.check.recurrence import (
    Polynomial,
    divide,
    exceeds_roots,
    guess_recurrence,
    holds,
    largest_root,
)
from gadget_design.model.errors import InputError
from gadget_design.model.model import Call, Model

MAX_ORDER = 512
_RISING_LEVELS = 200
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
    rows = [dict.fromkeys(model.procedures, 0)]
    tallies: dict[str, tuple[int, Counter[Call]]] = {}
    while True:
        yield rows[-1]
        level = len(rows)
        if level <= model.last_base_level + 1:
            for name in model.procedures:
                body = model.body(name, level)
                calls = Counter(step for step, _ in body if isinstance(step, Call))
                tallies[name] = len(body) - calls.total(), calls
        rows.append(
            {
                name: moves
                + sum(n * rows[max(0, level + c.level)][c.procedure] for c, n in calls.items())
                for name, (moves, calls) in tallies.items()
            }
        )


def run_length(model: Model, gadgets: int) -> int:
    return next(islice(counts(model), gadgets - 1, None))[model.entry]


@lru_cache(maxsize=16)
def growth(model: Model) -> Growth:
    """Find the shortest recurrence of the run's length. Calls that never move add nothing to it."""
    first = model.last_base_level + 1
    recurrence, lengths = _entry_recurrence(model, first)
    while recurrence[-1] == 0:  # a factor x only delays the recurrence
        recurrence, first = recurrence[:-1], first + 1
    order = len(recurrence) - 1
    while first > 1 and holds(recurrence, lengths[first - 1 : first + order]):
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


def rising_from(model: Model) -> int | None:
    """An m from which on the run never gets shorter, if one shows within the first levels.

    Above the base cases, each count is the same sum of counts below it. So once none falls for as
    many levels in a row as calls reach down, none ever does.
    """
    first, streak = model.last_base_level + 1, 0
    names = _reachable(model, first)
    rows = islice(counts(model), first, first + _RISING_LEVELS)
    for level, (lower, upper) in enumerate(pairwise(rows), first):
        streak = streak + 1 if all(lower[name] <= upper[name] for name in names) else 0
        if streak == model.call_depth:
            return level - streak + 2
    return None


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
    names = _reachable(model, first)
    depth = model.call_depth
    source, bound, draw = counts(model), 4, random.Random(0)
    rows = list(islice(source, first))
    while bound <= MAX_ORDER:
        rows += islice(source, first + 2 * bound + depth + 2 - len(rows))
        columns = [[row[name] for row in rows[first:]] for name in names]
        # Random weights, since with regular ones a root can cancel.
        weights = [draw.getrandbits(40) for _ in columns]
        mixed = [1 + sum(map(mul, weights, row)) for row in zip(*columns, strict=True)]
        prime = next(
            (p for p in _PRIMES if p.bit_length() > mixed[bound].bit_length()), _PRIMES[-1]
        )
        guess = guess_recurrence(mixed, prime)
        # The factor x - 1 makes it hold for the constant.
        common = tuple(a - b for a, b in zip((*guess, 0), (0, *guess), strict=True))
        if len(guess) <= bound and all(holds(common, c[: len(guess) + depth]) for c in columns):
            shortest = guess_recurrence(columns[0], prime)
            if len(shortest) <= len(common) and holds(shortest, columns[0]):
                return shortest, [row[model.entry] for row in rows]
        bound *= 2
    raise InputError(
        f"{model.source}: schedule: its length's recurrence passes the limit of {MAX_ORDER} terms"
    )


def _reachable(model: Model, level: int) -> list[str]:
    names = [model.entry]
    seen = set(names)
    for name in names:
        for step, _ in model.body(name, level):
            if isinstance(step, Call) and step.procedure not in seen:
                seen.add(step.procedure)
                names.append(step.procedure)
    return names
