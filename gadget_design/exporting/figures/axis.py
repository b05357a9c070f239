"""An axis on which exponentially spaced points of both signs stay readable."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import product
from statistics import median_low

from gadget_design.drawing import superscript
from gadget_design.model.gadget import Gadget
from gadget_design.model.numbers import log10, rounded

_MOST_TICKS = 10


@dataclass(frozen=True)
class Axis:
    """The signed logarithm of the distance from the point that the levels spread out from."""

    origin: Fraction
    unit: float  # log10 of the distance below which the axis is about linear

    @classmethod
    def around(cls, origin: Fraction, positions: Iterable[Fraction]) -> "Axis":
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
        return sorted(tick for tick in ticks if low <= tick[0] <= high)


@dataclass(frozen=True)
class EvenAxis(Axis):
    """Its unit is so far beyond the points that it is linear among them."""

    span: Fraction  # from the origin to the last point

    @property
    def label(self) -> str:
        return "position"

    def ticks(self, low: float, high: float) -> list[tuple[float, str]]:
        power = Fraction(10) ** math.floor(log10(self.span / _MOST_TICKS))
        step = next(n * power for n in (1, 2, 5, 10, 20) if n * power * _MOST_TICKS >= self.span)
        first = math.floor(self.origin / step)
        values = (n * step for n in range(first, first + _MOST_TICKS + 2))
        ticks = ((self(x), rounded(x, 17).replace("-", "−")) for x in values)
        return [tick for tick in ticks if low <= tick[0] <= high]


def level_axis(gadget: Gadget, positions: Sequence[Fraction]) -> Axis:
    """Around the point that the levels spread out from."""
    origin = 0 if gadget.scale == 1 else gadget.step.fixed_point[0]
    return Axis.around(Fraction(origin), positions)


def fitted_axis(_gadget: Gadget, positions: Sequence[Fraction]) -> Axis:
    """Linear, unless that would squeeze half of the different positions into one spot."""
    ordered = sorted(set(positions))
    span = ordered[-1] - ordered[0] or Fraction(1)
    middle = median_low(ordered)
    squeezed = sum(abs(x - middle) < span / 40 for x in ordered)
    if squeezed > max(2, len(ordered) / 2):
        return Axis.around(Fraction(0) if abs(middle) < span / 40 else middle, ordered)
    return EvenAxis(ordered[0], log10(span) + 3, span)


def _number(leading: int, power: int) -> str:
    if abs(power) <= 2:
        return f"{leading * 10.0**power:g}".replace("-", "−")
    factor = {1: "", -1: "-"}.get(leading, f"{leading}·").replace("-", "−")
    return f"{factor}10{superscript(power)}"
