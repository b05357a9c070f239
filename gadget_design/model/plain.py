"""Python's own values, from those of numpy, pandas and sympy.

numpy's integers wrap round silently, also inside a ``Fraction``, and compare equal to Python's in
a cache. So each public function converts its arguments once, on entry. The packages themselves
are never imported: their values are known by what they can do.
"""

import inspect
import numbers
from collections.abc import Callable, Collection, Iterator, Mapping
from decimal import Decimal
from fractions import Fraction
from functools import wraps
from typing import Any, ParamSpec, TypeVar

from gadget_design.model.errors import InputError, quoted
from gadget_design.model.geometry import simplified

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")

_ALREADY_PLAIN = frozenset({int, str, bool, float, bytes, range, Decimal, type(None)})
# The arguments and keys that may be sets. In any other, the order means something.
_IN_ANY_ORDER = frozenset({"scale", "require", "gadgets", "sigmas"})


class _SetError(InputError):
    def __init__(self, place: object = None) -> None:
        self.place = place
        cause = "a set has no order, and the order matters here; give a list"
        super().__init__(cause if place is None else f"{place}: {cause}")


def plain_arguments(
    *, but: Collection[str] = ()
) -> Callable[[Callable[Arguments, Result]], Callable[Arguments, Result]]:
    """For a public function. ``but`` names tables of points, which it converts as it reads them."""

    def decorate(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
        names = list(inspect.signature(function).parameters)

        def converted(name: str, value: Any) -> Any:
            return value if name in but and not _is_a_set(value) else _plain_at(name, value)

        @wraps(function)
        def converting(*arguments: Any, **keywords: Any) -> Result:
            try:
                last = len(names) - 1  # for more arguments than there are names
                by_place = [converted(names[min(n, last)], x) for n, x in enumerate(arguments)]
                by_name = {key: converted(key, x) for key, x in keywords.items()}
            except RecursionError:
                raise InputError("an argument is nested too deeply, or holds itself") from None
            return function(*by_place, **by_name)

        return converting

    return decorate


def plain(value: Any) -> Any:
    """The same value in Python's own types. What is neither number nor container stays as it is."""
    if type(value) in _ALREADY_PLAIN:
        return value
    if isinstance(value, str):
        return str(value)
    if isinstance(value, numbers.Number):
        return _number(value)
    if isinstance(value, Mapping):
        return {plain(key): _plain_at(key, each) for key, each in value.items()}
    if is_labelled(value):
        return _by_labels(value)
    if hasattr(value, "tolist"):
        return _array(value)
    if type(value).__name__ in ("BooleanTrue", "BooleanFalse"):
        return bool(value)
    if isinstance(value, tuple):
        # A subclass is one of our own records.
        return tuple(map(plain, value)) if type(value) is tuple else value
    if _is_a_set(value) and len(value) > 1:
        raise _SetError
    if isinstance(value, Collection):
        return list(map(plain, value))
    if isinstance(value, Iterator):
        return map(plain, value)
    return value


def _plain_at(name: object, value: Any) -> Any:
    """For an argument or a key."""
    if type(value) in _ALREADY_PLAIN:
        return value
    if _is_a_set(value) and name in _IN_ANY_ORDER:
        # Sorted, or the result would depend on the seed of Python's hashes.
        return sorted(map(plain, value), key=lambda x: (0, x) if _is_real(x) else (1, str(x)))
    try:
        return plain(value)
    except _SetError as error:
        raise _SetError(name if error.place is None else error.place) from None


def _is_a_set(value: object) -> bool:
    """The keys of a dictionary do have an order."""
    return isinstance(value, set | frozenset) or type(value).__name__ == "FiniteSet"


def _is_real(value: object) -> bool:
    return isinstance(value, int | float | Fraction)


def is_labelled(value: object) -> bool:
    """Whether it is a pandas Series or DataFrame."""
    return hasattr(type(value), "iloc")


def without_labels(values: Any) -> Any:
    """For an argument that is a mere list, such as of scales: the labels there name nothing."""
    return list(values.values()) if isinstance(values, dict) else values


def _number(value: Any) -> Any:
    if isinstance(value, numbers.Integral):
        return int(value)
    if isinstance(value, numbers.Rational):
        return simplified(Fraction(int(value.numerator), int(value.denominator)))
    try:
        # As it prints: widening a 32-bit 4.1 would give 4.099999904632568.
        printed = Decimal(str(value))
    except ArithmeticError:
        return value
    is_a_float = not printed.is_finite() or Decimal(repr(float(printed))) == printed
    return float(printed) if is_a_float else printed


def _array(array: Any) -> Any:
    if getattr(array, "ndim", None) == 0:
        entry = array[()]
        return plain(entry if isinstance(entry, numbers.Number) else array.tolist())
    # Taken entry by entry, narrow floats keep their type.
    has_floats = getattr(getattr(array, "dtype", None), "kind", None) == "f"
    return list(map(plain, array.__array__() if has_floats else array.tolist()))


def _by_labels(table: Any) -> Any:
    """A dictionary if its labels are names; a list if they only number the rows."""
    labels = plain(table.index.tolist())
    if table.ndim == 1:
        rows = _array(table.to_numpy())
    else:
        # Column by column, or one column of floats would round the whole numbers of another.
        columns = [_array(column.to_numpy()) for _, column in table.items()]
        rows = list(map(list, zip(*columns, strict=True)))
    if all(type(label) is int for label in labels):
        is_reordered = sorted(labels) == list(range(len(labels)))
        return [row for _, row in sorted(zip(labels, rows, strict=True))] if is_reordered else rows
    if len(set(labels)) < len(labels):
        repeated = next(label for label in labels if labels.count(label) > 1)
        raise InputError(f"the label {quoted(repeated)} appears twice")
    return dict(zip(labels, rows, strict=True))
