"""An axis on which exponentially spaced points of both signs stay readable."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction

from gadget_design.model.gadget import Gadget
from gadget_design.model.numbers import log10

_MOST_TICKS = 5


@dataclass(frozen=True)
class Axis:
    """The signed logarithm of the distance from the point that the levels spread out from."""

    origin: Fraction
    unit: float  # log10 of the distance below which the axis is about linear

    @classmethod
    def of(cls, gadget: Gadget, positions: Iterable[Fraction]) -> "Axis":
        origin = Fraction(0) if gadget.scale == 1 else gadget.translation / (1 - gadget.scale)
        nearest = min((abs(x - origin) for x in positions if x != origin), default=Fraction(1))
        return cls(origin, log10(nearest))

    def __call__(self, x: Fraction) -> float:
        if x == self.origin:
            return 0.0
        decades = log10(abs(x - self.origin)) - self.unit
        size = decades + math.log10(2) if decades > 8 else math.asinh(10**decades) / math.log(10)
        return size if x > self.origin else -size

    @property
    def label(self) -> str:
        shift = f" {'-' if self.origin > 0 else '+'} {abs(self.origin)}" if self.origin else ""
        return f"position{shift}, on a signed logarithmic axis"

    def ticks(self, low: float, high: float) -> list[tuple[float, int, int]]:
        """The ticks between two coordinates, as (coordinate, sign, power of ten)."""
        first, last = math.ceil(self.unit), math.ceil(self.unit + max(-low, high))
        powers = range(first, last + 1, max(1, math.ceil((high - low) / (2 * _MOST_TICKS))))
        marks = [(0, 0)] + [(sign, power) for power in powers for sign in (-1, 1)]
        ticks = [(self(self.origin + s * Fraction(10) ** power), s, power) for s, power in marks]
        return sorted(tick for tick in ticks if low <= tick[0] <= high)
