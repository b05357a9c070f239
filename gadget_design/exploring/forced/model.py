"""From a design to an ordinary model: names, a rational map, and positions as its guess."""

import math
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from itertools import compress, product
from typing import cast

import numpy as np

from gadget_design.exploring.forced.design import Design, Ends
from gadget_design.exploring.forced.logic import UP, Steps
from gadget_design.exploring.forced.refit import positions
from gadget_design.model.documents import Table
from gadget_design.model.geometry import Matrix, identity, scaled
from gadget_design.model.method import HARTIGAN, LLOYD
from gadget_design.model.parsing.kinds import parse_model
from gadget_design.model.steps import Ref
from gadget_design.model.tower import Tower
from gadget_design.solving.fitting.margins import settle, widen
from gadget_design.solving.fitting.system import Map

_ROUNDS = 60
_MAPS_TRIED = 24
_ENOUGH = 0.6  # of the margin that the best real map gives


def swing_model(design: Design, ends: Ends) -> Tower:
    """With no map or guess yet. An anchor has its cluster's name, in the leaf in lower case."""
    clusters = list("ABCDEFGH"[: design.clusters])
    bits = [f"p{bit}" for bit in range(len(design.seats))]
    weights = {name: w for name, w in zip(clusters + bits, design.weights, strict=True) if w}

    def seats(value: int) -> dict[str, str]:
        pairs = zip(bits, design.seats, strict=True)
        return {bit: str(Ref(clusters[pair[value]], -(pair[value] < 0))) for bit, pair in pairs}

    def procedures(moving: int) -> Table:
        def written(steps: Steps, sign: str) -> list[str]:
            kept = (step for step in steps if step < 0 or moving >> step & 1)
            return [sign + bits[s] if s >= 0 else "up[-1]" if s == UP else "down[-1]" for s in kept]

        return {"up": written(design.logic.up, "+"), "down": written(design.logic.down, "-")}

    leaf = [name.lower() for name in clusters]
    tables = {
        "format": 2,
        "name": "",
        "dimension": design.dimension,
        "method": (HARTIGAN if design.foresight else LLOYD).name,
        "forced": True,
        "gadget": {
            "points": list(weights),
            "clusters": clusters,
            "weights": weights,
            "start": {name: name for name in clusters if name in weights} | seats(0),
            "away": seats(1),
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
            "procedures": procedures(-1),
            "base": {"1": procedures(ends.moving)} if ends.moving < 2 ** len(bits) - 1 else {},
        },
    }
    return cast(Tower, parse_model(tables, "the search's design"))


def guessed_model(design: Design) -> Tower | None:
    """For a whole design: the simplest rational map that keeps most of its margin."""
    system, ends = design.system(), design.ends
    assert system is not None and ends is not None
    best, margin = widen(system, design.mapping, np.array(design.x), _ROUNDS)
    found = []
    for scale, matrix in _maps_near(design, math.exp(best[-2]), best[-1]):
        mapping, x = Map(np.array(scaled(matrix, scale), float)), np.append(best[:-2], [0, 0])
        if settle(system, mapping, x, margin, margin / 30) > 0:
            x, kept = widen(system, mapping, x, _ROUNDS // 2)
            found.append((kept, scale, matrix, x))
            if kept > _ENOUGH * margin:
                break
    if not found:
        return None
    kept, scale, matrix, x = max(found, key=lambda each: each[0])
    model, unit = swing_model(design, ends), 10 ** math.ceil(1.5 - math.log10(kept))
    regular, *own, leaf = (
        (unit * positions(replace(design, x=tuple(x)))).round().astype(int).tolist()
    )
    rows = [*compress(regular, design.weights), *leaf[: design.clusters]]
    rows += (row for level in own for row in compress(level, design.weights))
    return replace(
        model,
        matrix=None if matrix == identity(design.dimension) else matrix,
        domain=replace(model.domain, scale=scale),
        guess=dict(zip(model.position_names, map(tuple, rows), strict=True)),
    )


def _maps_near(design: Design, stretch: float, turn: float) -> Iterator[tuple[Fraction, Matrix]]:
    """Ever nearer, and ever less simple."""
    met: set[tuple[Fraction, Matrix]] = set()
    for denominator, reach in product((1, 2, 4, 10, 20, 100), (1, 3, 8, 30)):
        scale = Fraction(round(stretch * denominator), denominator)
        matrix = [list(row) for row in identity(design.dimension)]
        matrix[-1][-1] *= -1 if design.mirrored else 1
        if design.mapping.turns:
            if design.dimension == 2:  # any a and b make a similarity
                scale = Fraction(1, denominator)
                cos, sin = (
                    Fraction(round(stretch * denominator * f(turn))) for f in (math.cos, math.sin)
                )
            else:
                cos, sin = _rational_turn(turn, reach)
            matrix[0][:2], matrix[1][:2] = (cos, -sin), (sin, cos)
        if (candidate := (scale, tuple(map(tuple, matrix)))) not in met and len(met) < _MAPS_TRIED:
            met.add(candidate)
            yield candidate


def _rational_turn(turn: float, reach: int) -> tuple[Fraction, Fraction]:
    """The cosine and sine of an angle nearby, from a simple tangent of half of it."""
    quarters = round(turn / (math.pi / 2))
    half = Fraction(math.tan((turn - quarters * math.pi / 2) / 2)).limit_denominator(reach)
    cos, sin = (1 - half**2) / (1 + half**2), 2 * half / (1 + half**2)
    for _ in range(quarters % 4):
        cos, sin = -sin, cos
    return cos, sin
