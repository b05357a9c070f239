"""One move's condition: Δ_x(S, T) > 0, with the mover's gadget as the unit gadget.

Moving x from S to T lowers the k-means cost by (Telgarsky and Vattani, 2010)

    Δ_x(S, T) = |S|/(|S|-1) · (x - mean S)² - |T|/(|T|+1) · (x - mean T)².
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from fractions import Fraction

from gadget_design.model.model import Move, Place, Ref


@dataclass(frozen=True)
class Inequality:
    point: Ref
    source: tuple[Ref, ...]
    target: tuple[Ref, ...]
    move: Move = field(compare=False)
    place: Place = field(compare=False)
    first_gadgets: int = field(compare=False)  # the smallest m whose run makes this move

    def terms(self, position: Callable[[Ref], Fraction]) -> tuple[Fraction, Fraction]:
        """What leaving saves, and what joining costs."""
        x, s, t = position(self.point), len(self.source), len(self.target)
        u = s * x - sum(map(position, self.source))
        v = t * x - sum(map(position, self.target))
        return u * u / (s * (s - 1)), v * v / (t * (t + 1))

    def __str__(self) -> str:
        source, target = (", ".join(map(str, points)) for points in (self.source, self.target))
        return f"Δ_{self.point}({{{source}}}, {{{target}}})"
