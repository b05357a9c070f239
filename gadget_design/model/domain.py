"""Where to look for a gadget: the box, the side conditions and the objective."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import partial
from typing import Any

from gadget_design.model import documents, limits
from gadget_design.model.errors import Faults, InputError, unknown
from gadget_design.model.location import Location, Where, location
from gadget_design.model.numbers import integer, nonzero_scale, rational
from gadget_design.model.parsing.names import tidy
from gadget_design.model.plain import plain

TRANSLATION = "translation"
OBJECTIVES = ("squares", "max")
KEYS = ("scale", "min", "max", "distinct", "fix", "order", "margin", "objective", "require")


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
    require: tuple[str, ...] = ()  # linear conditions, as they are written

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
    def has_conditions(self) -> bool:
        return bool(self.fix or self.order or self.require)

    @property
    def format(self) -> int:
        """The oldest file format that holds it."""
        return 4 if self.require else 1

    @property
    def mirrored(self) -> bool:
        """Whether it holds the mirror image of each of its tuples."""
        return self.min == -self.max and not self.has_conditions

    @property
    def any_size(self) -> str:
        """What the box becomes when it grows without end."""
        return {1: "all values >= 0", -1: "all values <= 0", 0: "all integers"}[self.sign]

    @property
    def signs(self) -> str:
        return {1: "values >= 0", -1: "values <= 0", 0: "values of any sign"}[self.sign]

    def around(self, values: Sequence[int]) -> "Domain":
        """With its box widened to hold these values."""
        return replace(self, min=min(self.min, min(values)), max=max(self.max, max(values)))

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
        written = vars(self) | {
            "scale": str(self.scale),
            "fix": dict(self.fix),
            "order": list(self.order),
            "require": list(self.require),
            "margin": str(self.margin),
        }
        default = Domain()
        return {
            key: written[key]
            for key in KEYS
            if key in ("min", "max") or getattr(self, key) != getattr(default, key)
        }

    def updated(self, changes: object, spellings: Mapping[str, str], place: Where = "") -> "Domain":
        """With the keys of the table at a place replaced. ``spellings`` are the model's."""
        written = documents.table(changes, place)
        faults = Faults()
        faults.attempt(lambda: documents.fields(written, place, (), KEYS))
        given: dict[str, Any] = {
            key: faults.attempt(partial(_read, key, value, spellings, location(place) / key))
            for key, value in written.items()
            if key in KEYS
        }
        faults.raise_any()
        result = replace(self, **given)
        if result.min > result.max:
            raise InputError.at(
                place or "bounds",
                f"min ({result.min}) is above max ({result.max}); lower min or raise max",
            )
        return result


def _read(key: str, value: object, spellings: Mapping[str, str], place: Location) -> object:
    match key:
        case "scale":
            return nonzero_scale(value, place)
        case "distinct":
            return documents.flag(value, place)
        case "objective":
            return documents.choice(value, place, OBJECTIVES)
        case "fix":
            return _fixed(value, spellings, place)
        case "order":
            points = [name for name, variable in spellings.items() if variable != TRANSLATION]
            return _order(value, points, place)
        case "require":
            listed = [value] if isinstance(value, str) else documents.items(value, place)
            if len(listed) > limits.CONDITIONS:
                raise InputError.at(place, f"the limit is {limits.CONDITIONS:,} conditions")
            return tuple(tidy(condition, place) for condition in listed)
        case "margin":
            if (margin := rational(value, place)) < 0:
                raise InputError.at(place, "the margin cannot be negative")
            return margin
    return integer(value, place, limits.POSITION_DIGITS)


def _fixed(value: object, spellings: Mapping[str, str], place: Location) -> dict[str, int]:
    fixed = {}
    for name, number in documents.table(value, place).items():
        if name not in spellings:
            raise InputError.at(place, unknown("point", name, dict.fromkeys(spellings.values())))
        fixed[spellings[name]] = integer(number, place / name)
    return fixed


def _order(value: object, points: Sequence[str], place: Location) -> tuple[str, ...]:
    if isinstance(value, str):
        value = [name.strip() for name in re.split("[<,]", value)]
    names = documents.items(value, place)
    for index, name in enumerate(names):
        if name not in points:
            raise InputError.at(place, unknown("point", name, points))
        if name in names[:index]:
            raise InputError.at(place, f"{name} appears twice; list each point once, left to right")
    return tuple(names)
