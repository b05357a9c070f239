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
    UNFITTED,
    Design,
    Ends,
)
from gadget_design.solving.fitting.kernels import fit
from gadget_design.solving.fitting.margins import normalised
from gadget_design.solving.fitting.system import Floats

_ROUNDS = 160


def _one_level_down(design: Design, points: Floats) -> Floats:
    *_, stretch, turn = design.x
    matrix = np.eye(design.dimension)
    if design.dimension > 1:
        matrix[:2, :2] = [[math.cos(turn), -math.sin(turn)], [math.sin(turn), math.cos(turn)]]
    step = math.exp(stretch) * matrix @ design.mapping.matrix
    return np.asarray(points @ np.linalg.inv(step).T)


def positions(design: Design) -> Floats:
    """By level of its own, point and axis."""
    return np.reshape(design.x[:-2], (-1, len(design.weights), design.dimension))


def _with_positions(design: Design, x: Floats) -> Design:
    return replace(design, x=(*x.ravel().tolist(), *design.x[-2:]), margin=UNFITTED)


def _noise(draw: random.Random, *shape: int) -> Floats:
    return np.reshape([draw.gauss() for _ in range(math.prod(shape))], shape)


def scattered(design: Design, draw: random.Random) -> Design:
    """With a random map and anchors, and each bit on the bisector of its two."""
    design = replace(design, mirrored=draw.random() < 0.5)
    turn = draw.uniform(0, math.pi) if design.mapping.turns else 0.0
    stretch = draw.uniform(LEAST_STRETCH + 0.3, MOST_STRETCH - 0.3)
    x = _noise(draw, len(design.weights) * design.dimension)
    design = replace(design, x=(*x.tolist(), stretch, turn))
    return with_bits_moved(design, range(len(design.pairs)), draw)


def with_bits_moved(design: Design, bits: Iterable[int], draw: random.Random) -> Design:
    """With these bits somewhere new on their bisectors."""
    (x,) = positions(design)
    lower = _one_level_down(design, x[: design.clusters])
    for bit in bits:
        a, b = (x[k] if k >= 0 else lower[k] for k in design.pairs[bit])
        across = a - b
        aside = _noise(draw, design.dimension)
        aside -= across * (aside @ across) / (across @ across + 1e-12)  # now at a right angle to it
        distance = 0.4 * draw.random() * math.hypot(*across)
        x[design.clusters + bit] = (a + b) / 2 + distance * aside
    return _with_positions(design, x)


def with_ends(design: Design, ends: Ends, draw: random.Random, shake: float) -> Design:
    """With each end where one more regular level would be, and the lowest ones shaken."""
    regular = positions(design)[0]
    leaf = _one_level_down(design, regular)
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
        x = np.array(design.x)
        least = UNFITTED
        for rough in (True, False):
            system = replace(design, x=tuple(x)).system(rough)
            if system is None:
                self.work += 100
                return replace(design, margin=UNFITTED)
            while True:
                self.work += len(system.larger) * len(x) // 20
                least = fit(system, design.mapping, x, wanted, _ROUNDS)[1]
                hopeless = least < -2 * wanted or wanted < 2 * LEAST_MARGIN
                if least > LEAST_MARGIN or hopeless:
                    break
                wanted /= 3
            if not least > LEAST_MARGIN:
                break
        if not np.isfinite(x).all() or not x[:-2].any():
            return replace(design, margin=UNFITTED)
        return replace(design, x=tuple(normalised(x).tolist()), margin=least)
