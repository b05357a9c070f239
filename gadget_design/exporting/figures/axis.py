"""An axis on which exponentially spaced points of both signs stay readable."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from itertools import product

from gadget_design.drawing import superscript
from gadget_design.model.gadget import Gadget
from gadget_design.model.numbers import log10

_MOST_TICKS = 10


@dataclass(frozen=True)
class Axis:
    """The signed logarithm of the distance from the point that the levels spread out from."""

    origin: Fraction
    unit: float  # log10 of the distance below which the axis is about linear

    @classmethod
    def of(cls, gadget: Gadget, positions: Iterable[Fraction]) -> "Axis":
        origin = Fraction(0) if gadget.scale == 1 else Fraction(gadget.step.fixed_point[0])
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

    def ticks(self, low: float, high: float) -> list[tuple[float, str]]:
        """The ticks between two coordinates, with their labels."""
        first, last = math.floor(self.unit), math.ceil(self.unit + max(-low, high))
        powers = range(first, last + 1, max(1, math.ceil((high - low) / _MOST_TICKS)))
        leading = (1, 2, 5) if high - low < 3 else (1,)
        ticks = [(0.0, "0")]
        for power, digit, sign in product(powers, leading, (-1, 1)):
            offset = sign * digit * Fraction(10) ** power
            if abs(x := self(self.origin + offset)) > 0.3:  # leaves room for the 0
                ticks.append((x, _number(sign * digit, power)))
        return sorted(
            check_deadline for check_deadline in ticks if low <= check_deadline[0] <= high
        )


def _number(leading: int, power: int) -> str:
    if abs(power) <= 2:
        return f"{leading * 10.0**power:g}".replace("-", "−")
    factor = {1: "", -1: "-"}.get(leading, f"{leading}·").replace("-", "−")
    return f"{factor}10{superscript(power)}"
