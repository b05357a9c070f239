"""From real positions in any dimension to small whole ones.

A large enough multiple rounds to a gadget. For ever smaller multiples, a solver then looks for
whole numbers near them that meet the conditions' tangents.
"""

from collections.abc import Iterator

import numpy as np

from gadget_design.solving.fitting.margins import linearised, margins, normalised
from gadget_design.solving.fitting.system import Floats, Map, System
from gadget_design.solving.milp.program import Backend, Program
from gadget_design.stopping import check_deadline

LARGEST = 10**13
_SHRINK = 0.8
_TRIES = 4  # failures in a row that end the descent
_REFINEMENTS = 3
_NEARBY = 6
_BRANCHES = 2_000
_ROW_SIZE = 2_000
_CLEAR = 1e-12  # a margin that rounding errors cannot explain


def roundings(system: System, mapping: Map, x: Floats, backend: Backend) -> Iterator[list[int]]:
    """Ever smaller whole positions whose margins are positive in floating point."""
    x, size = normalised(x), 2.0

    def multiple(size: float) -> Floats:
        return np.append((size * x[:-2]).round(), x[-2:])

    while margins(system, mapping, multiple(size)).min(initial=1) <= _CLEAR:
        if (size := size * 1.02) > LARGEST:
            return
    yield list(map(int, multiple(size)[:-2]))
    failures = 0
    while failures < _TRIES and (size := size * _SHRINK) >= 1:
        failures, point = failures + 1, multiple(size)
        for _ in range(_REFINEMENTS):
            if (step := _step(system, mapping, point, backend)) is None:
                break
            point[:-2] += step
            if margins(system, mapping, point).min(initial=1) > _CLEAR:
                failures = 0
                yield list(map(int, point[:-2]))
                break


def _step(system: System, mapping: Map, x: Floats, backend: Backend) -> Floats | None:
    program = Program(effort=_BRANCHES)
    for number in range(len(x) - 2):
        program.variable(f"x{number}", -_NEARBY, _NEARBY)
    for margin, slope in zip(*linearised(system, mapping, x, 10 * len(x)), strict=True):
        if not (steepest := abs(slope[:-2]).max()) > 0:
            continue
        row = (slope[:-2] * (_ROW_SIZE / steepest)).round()
        # With a little to spare, for the curvature and for the rounding of the row.
        bound = _ROW_SIZE * (0.01 - margin / steepest)
        if bound > _NEARBY * abs(row).sum():
            return None
        program.require(dict(enumerate(map(int, row))), int(np.ceil(max(bound, -1e15))))
    check_deadline()
    outcome = backend.run(program)
    outcome.raise_if_stopped()
    return None if outcome.values is None else np.array(outcome.values, float)
