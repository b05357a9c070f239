"""Runs the compiled methods in short stretches, so that Ctrl-C is heard and no error adds up."""

import math
from collections.abc import Iterator

import numpy as np

from gadget_design.lab import float_kernels
from gadget_design.lab.float_kernels import Floats, Ints, Log
from gadget_design.model.errors import InputError

_RULES = {
    "best": float_kernels.BEST,
    "least": float_kernels.LEAST,
    "first": float_kernels.FIRST,
    "random": float_kernels.RANDOM,
}
_OPERATIONS_PER_STRETCH = 10**8
_WIDEST_RANGE = 2.0**-450


def normalised(points: Floats) -> tuple[Floats, int]:
    """The points over a power of two, and its exponent: exact, and no square overflows."""
    sizes = np.abs(points)
    largest = sizes.max()
    if largest and sizes.min(initial=largest, where=sizes > 0) < largest * _WIDEST_RANGE:
        raise InputError(
            "the values differ in size by more than 135 powers of ten, too much for floating "
            "point; round the tiny ones to 0, or run exactly"
        )
    exponent = math.frexp(largest)[1]
    return np.ldexp(points, -exponent), exponent


def hartigan(
    points: Floats, labels: Ints, k: int, rule: str, seed: int, most: int, log: Log
) -> Iterator[int]:
    """Change ``labels`` in place, and yield the number of moves in each stretch."""
    generator, moves, point = np.random.default_rng(seed), 0, 0
    while (stretch := min(most - moves, len(points))) > 0:
        if rule == "sweep":
            made, point = float_kernels.sweep(points, labels, k, point, stretch, log)
        else:
            draws = generator.random(min(stretch, 1 + _OPERATIONS_PER_STRETCH // (points.size * k)))
            made = float_kernels.pivot(points, labels, k, _RULES[rule], draws, log)
        if not made:
            break
        moves += made
        yield made


def lloyd(points: Floats, labels: Ints, k: int, most: int, log: Log) -> Iterator[int]:
    """Change ``labels`` in place, and yield the number of moves in each round."""
    for _ in range(most):
        if not (made := float_kernels.lloyd_round(points, labels, k, log)):
            break
        yield made
