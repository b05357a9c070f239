"""The array in which compiled code leaves its moves for a trace."""

import math

import numpy as np

from gadget_design.lab.r_kernels import Numbers
from gadget_design.lab.watch import Watch


class MoveLog:
    def __init__(self, points: Numbers, watch: Watch, exponent: int = 0) -> None:
        """Floating-point ``points`` are the true ones over 2 to that exponent."""
        self.watch, self.exponent = watch, exponent
        self.rows: Numbers = np.zeros((len(points) if watch.wants_moves else 0, 3), points.dtype)

    def tell(self, count: int) -> None:
        """Pass on the moves of one stretch."""
        moves = (
            (int(point), int(to), math.ldexp(gain, 2 * self.exponent) if self.exponent else gain)
            for point, to, gain in self.rows[:count].tolist()
        )
        self.watch.made(count, moves)
