"""From a design to an ordinary model: names, a rational map, and positions as its guess."""

import math
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from itertools import compress, islice, product
from typing import NamedTuple, cast

import numpy as np

from gadget_design.exploring.forced.bit_schedule import ALL_BITS, DOWN, UP, Steps
from gadget_design.exploring.forced.design import Design, Ends
from gadget_design.exploring.forced.refit import positions
from gadget_design.model.documents import Table
from gadget_design.model.geometry import Matrix, identity, scaled
from gadget_design.model.parsing.kinds import parse_model
from gadget_design.model.steps import Ref
from gadget_design.model.tower import Tower
from gadget_design.solving.fitting.margins import settle, widen
from gadget_design.solving.fitting.system import Floats, Map

_CALLS = {UP: "up[-1]", DOWN: "down[-1]"}
_ROUNDS = 60
_MAPS_TRIED = 24
_ENOUGH = 0.6  # of the margin that the best real map gives


def swing_model(design: Design, ends: Ends) -> Tower:
    """With no map or guess yet. An anchor has its cluster's name, in the leaf in lower case."""
    clusters = list("ABCDEFGH"[: design.clusters])
    bits = [f"p{bit}" for bit in range(len(design.pairs))]
    weights = {name: w for name, w in zip(clusters + bits, design.weights, strict=True) if w}

    def cluster(number: int) -> str:
        return str(Ref(clusters[number], -1 if number < 0 else 0))

    def places(value: int) -> dict[str, str]:
        """Where each bit is while it has that value."""
        return {bit: cluster(pair[value]) for bit, pair in zip(bits, design.pairs, strict=True)}

    def procedures(moving: int) -> Table:
        def written(steps: Steps, sign: str) -> list[str]:
            kept = (step for step in steps if step in _CALLS or (moving >> step) & 1)
            return [_CALLS[step] if step in _CALLS else sign + bits[step] for step in kept]

        return {"up": written(design.schedule.up, "+"), "down": written(design.schedule.down, "-")}

    leaf = [name.lower() for name in clusters]
    tables = {
        "format": 2,
        "name": "",
        "dimension": design.dimension,
        "method": design.method.name,
        "forced": True,
        "gadget": {
            "points": list(weights),
            "clusters": clusters,
            "weights": weights,
            "start": {name: name for name in clusters if name in weights} | places(0),
            "away": places(1),
            "own": {"lowest": ends.lowest, "top": 1},
        },
        "leaf": {
            "points": leaf,
            "clusters": clusters,
            "weights": dict(zip(leaf, ends.leaf_weights, strict=True)),
            "start": dict(zip(leaf, clusters, strict=True)),
        },
        "schedule": {
            "entry": "up",
            "procedures": procedures(ALL_BITS),
            "base": {"1": procedures(ends.moving)} if ends.moving < 2 ** len(bits) - 1 else {},
        },
    }
    return cast(Tower, parse_model(tables, "the search's design"))


class _Fit(NamedTuple):
    """Of the positions to a rational map."""

    margin: float
    scale: Fraction
    matrix: Matrix
    x: Floats


def guessed_model(design: Design) -> Tower | None:
    """For a whole design: with a rational map, and rounded positions as its guess."""
    assert design.ends is not None
    fit = _rational_fit(design)
    if fit is None:
        return None
    model = swing_model(design, design.ends)
    unit = 10 ** math.ceil(1.5 - math.log10(fit.margin))  # rounding must not use up the margin
    real = positions(replace(design, x=tuple(fit.x)))
    regular, *own, leaf = (unit * real).round().astype(int).tolist()
    # A point of weight 0 is no part of the model.
    rows = [*compress(regular, design.weights), *leaf[: design.clusters]]
    rows += (row for level in own for row in compress(level, design.weights))
    return replace(
        model,
        matrix=None if fit.matrix == identity(design.dimension) else fit.matrix,
        domain=replace(model.domain, scale=fit.scale),
        guess=dict(zip(model.position_names, map(tuple, rows), strict=True)),
    )


def _rational_fit(design: Design) -> _Fit | None:
    """To the simplest map that keeps most of the margin, or else to the best one tried."""
    system = design.system()
    assert system is not None
    best, best_margin = widen(system, design.mapping, np.array(design.x), _ROUNDS)
    maps = dict.fromkeys(_maps_near(design, math.exp(best[-2]), best[-1]))
    fits = []
    for scale, matrix in islice(maps, _MAPS_TRIED):
        mapping = Map(np.array(scaled(matrix, scale), float))
        x = np.append(best[:-2], [0, 0])  # the matrix now has all of the stretch and the turn
        if settle(system, mapping, x, best_margin, best_margin / 30) > 0:
            x, margin = widen(system, mapping, x, _ROUNDS // 2)
            fits.append(_Fit(margin, scale, matrix, x))
            if margin > _ENOUGH * best_margin:
                break
    return max(fits, key=lambda fit: fit.margin, default=None)


def _maps_near(design: Design, stretch: float, turn: float) -> Iterator[tuple[Fraction, Matrix]]:
    """Ever nearer, and ever less simple. Some come more than once."""
    for denominator, turn_denominator in product((1, 2, 4, 10, 20, 100), (1, 3, 8, 30)):
        scale = Fraction(round(stretch * denominator), denominator)
        matrix = [list(row) for row in identity(design.dimension)]
        if design.mirrored:
            matrix[-1][-1] *= -1
        if design.mapping.turns:
            if design.dimension == 2:  # any two numbers make a similarity
                scale = Fraction(1, denominator)
                cos = Fraction(round(stretch * denominator * math.cos(turn)))
                sin = Fraction(round(stretch * denominator * math.sin(turn)))
            else:
                cos, sin = _rational_turn(turn, turn_denominator)
            matrix[0][:2] = cos, -sin
            matrix[1][:2] = sin, cos
        yield scale, tuple(map(tuple, matrix))


def _rational_turn(turn: float, largest_denominator: int) -> tuple[Fraction, Fraction]:
    """The cosine and sine of an angle nearby, from a simple tangent of half of it."""
    quarters = round(turn / (math.pi / 2))
    remainder = turn - quarters * math.pi / 2
    tangent = Fraction(math.tan(remainder / 2)).limit_denominator(largest_denominator)
    cos = (1 - tangent**2) / (1 + tangent**2)
    sin = 2 * tangent / (1 + tangent**2)
    for _ in range(quarters % 4):
        cos, sin = -sin, cos
    return cos, sin
