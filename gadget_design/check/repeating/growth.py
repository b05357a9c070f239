"""How fast the run's length M(m) grows: its shortest linear recurrence, and that one's root."""

import random
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from itertools import islice
from operator import mul

from gadget_design.check.repeating.recurrence import (
    Polynomial,
    divide,
    exceeds_roots,
    guess_recurrence,
    holds,
    is_root,
    largest_root,
    times_x_minus_one,
)
from gadget_design.model.errors import InputError, located
from gadget_design.model.repeating import Repeating
from gadget_design.model.schedule import Schedule
from gadget_design.progress import report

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


def growth(model: Repeating) -> Growth:
    """Find the shortest recurrence of the run's length. Calls that never move add nothing to it."""
    with located(model.source):
        return _growth(model.schedule, model.gadget.size)


@lru_cache(maxsize=16)
def _growth(schedule: Schedule, points_per_level: int) -> Growth:
    first = schedule.last_base_level + 1  # the level from which the recurrence holds
    recurrence, lengths = _entry_recurrence(schedule, first)
    while recurrence[-1] == 0:  # a factor x only delays the recurrence
        recurrence = recurrence[:-1]
        first += 1
    order = len(recurrence) - 1
    while first > schedule.lowest_level and holds(recurrence, lengths[first - 1 : first + order]):
        first -= 1
    exponential = not exceeds_roots(_without_root(recurrence, 1), Fraction(1))
    polynomial = _without_root(_without_root(recurrence, 1), -1) if exponential else recurrence
    return Growth(
        recurrence=recurrence,
        first_gadgets=first + 1,
        first_terms=tuple(lengths[first : first + order]),
        polynomial=polynomial,
        growth=largest_root(polynomial),
        base=largest_root(polynomial, points_per_level),
        exponential=exponential,
    )


def _without_root(polynomial: Polynomial, root: int) -> Polynomial:
    while is_root(polynomial, root):
        polynomial = divide(polynomial, root).quotient
    return polynomial


def _entry_recurrence(schedule: Schedule, first: int) -> tuple[Polynomial, list[int]]:
    """The entry's shortest recurrence from level ``first`` on, and its lengths from level 0.

    Recurrences are guessed, and then checked. Above the base cases, one fixed linear map takes all
    procedures' lengths on the last few levels, and the constant 1, to those on the next. So a
    recurrence that holds for all of these on those few levels holds for ever. Its order also tells
    how many terms settle whether a shorter one holds for the entry alone.
    """
    depth = schedule.call_depth
    draw = random.Random(0)
    most_order = 4
    while most_order <= MAX_ORDER:
        report(f"seeking a recurrence of up to {most_order} terms")
        levels = list(islice(schedule.counts(), first + 2 * most_order + depth + 2))
        sequences = [[level[name] for level in levels[first:]] for name in schedule.recurring]
        of_entry = sequences[0]
        # What holds for a random mixture is likely to hold for each; a plain sum can cancel.
        weights = [draw.getrandbits(40) for _ in sequences]
        mixture = [1 + sum(map(mul, weights, terms)) for terms in zip(*sequences, strict=True)]
        for prime in _PRIMES:
            guess = guess_recurrence(mixture, prime)
            if len(guess) > most_order:
                break
            common = times_x_minus_one(guess)  # so that it holds for the constant too
            if all(holds(common, sequence[: len(guess) + depth]) for sequence in sequences):
                shortest = guess_recurrence(of_entry, prime)
                if len(shortest) <= len(common) and holds(shortest, of_entry):
                    return shortest, [level[schedule.entry] for level in levels]
        most_order *= 2
    raise InputError(f"schedule: its length's recurrence passes the limit of {MAX_ORDER} terms")
