"""Changes to a design, each followed by a fit of its positions."""

import math
import random
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from gadget_design.exploring.forced.design import (
    LEAST_MARGIN,
    LEAST_STRETCH,
    MOST_STRETCH,
    Design,
    Ends,
)
from gadget_design.solving.fitting.kernels import fit
from gadget_design.solving.fitting.margins import normalised
from gadget_design.solving.fitting.system import Floats

_ROUNDS = 160


def step_matrix(design: Design) -> Floats:
    *_, stretch, turn = design.x
    matrix = np.eye(design.dimension)
    if design.dimension > 1:
        matrix[:2, :2] = [[math.cos(turn), -math.sin(turn)], [math.sin(turn), math.cos(turn)]]
    return np.asarray(math.exp(stretch) * matrix @ design.mapping.matrix)


def positions(design: Design) -> Floats:
    """By level of its own, point and axis."""
    return np.reshape(design.x[:-2], (-1, len(design.weights), design.dimension))


def _with_positions(design: Design, x: Floats) -> Design:
    return replace(design, x=(*x.ravel().tolist(), *design.x[-2:]), margin=-1.0)


def _noise(draw: random.Random, *shape: int) -> Floats:
    return np.reshape([draw.gauss() for _ in range(math.prod(shape))], shape)


def scattered(design: Design, draw: random.Random) -> Design:
    """With a random map and anchors, and each bit on the bisector of its two."""
    design = replace(design, mirrored=draw.random() < 0.5)
    turn = draw.uniform(0, math.pi) if design.mapping.turns else 0.0
    stretch = draw.uniform(LEAST_STRETCH + 0.3, MOST_STRETCH - 0.3)
    x = _noise(draw, len(design.weights) * design.dimension)
    return replaced(replace(design, x=(*x.tolist(), stretch, turn)), range(len(design.seats)), draw)


def replaced(design: Design, bits: Iterable[int], draw: random.Random) -> Design:
    """With these bits somewhere new on their bisectors."""
    (x,) = positions(design)
    lower = x[: design.clusters] @ np.linalg.inv(step_matrix(design)).T
    for bit in bits:
        a, b = (x[k] if k >= 0 else lower[k] for k in design.seats[bit])
        aside, across = _noise(draw, design.dimension), a - b
        aside -= across * (aside @ across) / (across @ across + 1e-12)
        x[design.clusters + bit] = (a + b) / 2 + 0.4 * draw.random() * math.hypot(*across) * aside
    return _with_positions(design, x)


def capped(design: Design, ends: Ends, draw: random.Random, shake: float) -> Design:
    """With each end where one more regular level would be, and the lowest ones shaken."""
    regular = positions(design)[0]
    leaf = regular @ np.linalg.inv(step_matrix(design)).T
    x = np.array([*[regular] * (ends.lowest + 2), leaf])
    x[1] += shake * abs(regular).mean() * _noise(draw, *regular.shape)
    x[-1] += shake * abs(leaf).mean() * _noise(draw, *leaf.shape)
    return _with_positions(replace(design, ends=ends), x)


class Fitter:
    """Counts its work, so that a search can end without looking at the clock."""

    def __init__(self) -> None:
        self.fits = self.work = 0

    def __call__(self, design: Design, wanted: float) -> Design:
        """Ask for ever smaller margins while there is hope: of a few comparisons, then of all."""
        self.fits += 1
        x, least = np.array(design.x), -1.0
        for rough in (True, False):
            if (system := replace(design, x=tuple(x)).system(rough)) is None:
                self.work += 100
                return replace(design, margin=-1.0)
            while True:
                self.work += len(system.larger) * len(x) // 20
                least = fit(system, design.mapping, x, wanted, _ROUNDS)[1]
                if least > LEAST_MARGIN or least < -2 * wanted or wanted < 2 * LEAST_MARGIN:
                    break
                wanted /= 3
            if not least > LEAST_MARGIN:
                break
        if not np.isfinite(x).all() or not x[:-2].any():
            return replace(design, margin=-1.0)
        return replace(design, x=tuple(normalised(x).tolist()), margin=least)
