"""Where to look for a gadget: the box, the side conditions and the objective."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import partial
from typing import Any

from gadget_design.model import documents
from gadget_design.model.errors import Faults, InputError, unknown
from gadget_design.model.numbers import integer, nonzero_scale, rational
from gadget_design.model.plain import plain

TRANSLATION = "translation"
OBJECTIVES = ("squares", "max")
KEYS = ("scale", "min", "max", "distinct", "fix", "order", "margin", "objective")


@dataclass(frozen=True)
class Domain:
    scale: Fraction | None = None
    min: int = -100
    max: int = 100
    distinct: bool = False
    fix: dict[str, int] = field(default_factory=dict)
    order: tuple[str, ...] = ()
    margin: Fraction = Fraction(0)
    objective: str = "squares"

    def __post_init__(self) -> None:
        for key in KEYS:  # dataclasses.replace is a way in, too
            value = plain(getattr(self, key))
            is_ratio = key in ("scale", "margin") and value is not None
            object.__setattr__(self, key, Fraction(value) if is_ratio else value)

    @property
    def sign(self) -> int:
        """1 if the box has no negative value, -1 if it has no positive one, otherwise 0."""
        return 1 if self.min >= 0 else -1 if self.max <= 0 else 0

    @property
    def mirrored(self) -> bool:
        """Whether it holds the mirror image of each of its tuples."""
        return self.min == -self.max and not self.fix and not self.order

    @property
    def any_size(self) -> str:
        """What the box becomes when it grows without end."""
        return {1: "all values >= 0", -1: "all values <= 0", 0: "all integers"}[self.sign]

    def measure(self, values: Sequence[int]) -> int:
        """The objective of a tuple."""
        if self.objective == "max":
            return max(map(abs, values))
        return sum(value * value for value in values)

    def reach(self, values: Sequence[int]) -> int:
        """How far from 0 a value of any tuple as good as this one can be."""
        objective = self.measure(values)
        return objective if self.objective == "max" else math.isqrt(objective)

    def to_table(self) -> documents.Table:
        """The box, and all else that differs from the default."""
        written = {
            "scale": str(self.scale),
            "order": list(self.order),
            "margin": str(self.margin),
        }
        return {
            key: written.get(key, getattr(self, key))
            for key in KEYS
            if key in ("min", "max") or getattr(self, key) != getattr(Domain(), key)
        }

    def updated(self, changes: object, points: Sequence[str], place: str = "") -> "Domain":
        """This domain with the keys of a table replaced. ``place`` is the table's, for errors."""
        given: dict[str, Any] = {}
        written, faults = documents.table(changes, place), Faults()
        faults.attempt(lambda: documents.fields(written, place, (), KEYS), {})
        for key in (key for key in written if key in KEYS):
            where = f"{place}.{key}" if place else key
            given[key] = faults.attempt(partial(_read, key, written[key], points, where), None)
        faults.raise_any()
        result = replace(self, **given)
        if result.min > result.max:
            raise InputError(
                f"{place or 'bounds'}: min ({result.min}) is above max ({result.max}); "
                "lower min or raise max"
            )
        return result


def _read(key: str, value: object, points: Sequence[str], place: str) -> object:
    match key:
        case "scale":
            return nonzero_scale(value, place)
        case "distinct":
            return documents.flag(value, place)
        case "objective":
            return documents.choice(value, place, OBJECTIVES)
        case "fix":
            return _fixed(value, points, place)
        case "order":
            return _order(value, points, place)
        case "margin":
            if (margin := rational(value, place)) < 0:
                raise InputError(f"{place}: the margin cannot be negative")
            return margin
    return integer(value, place)


def _fixed(value: object, points: Sequence[str], place: str) -> dict[str, int]:
    fixed = {}
    for name, number in documents.table(value, place).items():
        if name not in (*points, "t", TRANSLATION):
            raise InputError(f"{place}: {unknown('point', name, [*points, TRANSLATION])}")
        fixed[name if name in points else TRANSLATION] = integer(number, f"{place}.{name}")
    return fixed


def _order(value: object, points: Sequence[str], place: str) -> tuple[str, ...]:
    if isinstance(value, str):
        value = [name.strip() for name in re.split("[<,]", value)]
    names = documents.items(value, place)
    for index, name in enumerate(names):
        if name not in points:
            raise InputError(f"{place}: {unknown('point', name, points)}")
        if name in names[:index]:
            raise InputError(f"{place}: {name} appears twice; list each point once, left to right")
    return tuple(names)
