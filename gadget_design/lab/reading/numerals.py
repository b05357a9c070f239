"""From the cells of the coordinates to numbers: decimal marks, thousands and exact values."""

import math
import re
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gadget_design.lab.reading.sheet import Column, is_absent
from gadget_design.model import limits
from gadget_design.model.errors import InputError, quoted

_NUMBER = re.compile(r"nan|[+-]?((\d+\.?\d*|\.\d+)([eE][+-]?\d{1,4})?|\d+/0*[1-9]\d*)", re.ASCII)
_GROUPED = {mark: re.compile(rf"[+-]?[1-9]\d{{0,2}}[{mark}]\d{{3}}") for mark in ",."}
# By the decimal mark: a number whose thousands are grouped with the other one.
_THOUSANDS = {
    mark: re.compile(rf"[+-]?[1-9]\d{{0,2}}([{other}]\d{{3}})+([{mark}]\d+)?")
    for mark, other in (".,", ",.")
}


def decimal_mark(cells: Sequence[str], delimiter: str | None) -> str:
    commas = [cell for cell in cells if "," in cell]
    if grouped := next((cell for cell in commas if "." in cell or cell.count(",") > 1), None):
        return "," if -1 < grouped.rfind(".") < grouped.rfind(",") else "."  # 1.200,5 or 1,200.5
    mark = "," if commas else "."
    # With semicolons, a point may group thousands, as a comma may anywhere.
    marked = commas or [cell for cell in cells if delimiter == ";" and "." in cell]
    if marked and all(map(_GROUPED[mark].fullmatch, marked)):
        raise InputError(
            f"in {quoted(marked[0])}, '{mark}' may mark decimals or thousands; pass "
            f"--decimal {mark} for decimals, or --decimal {'.,'.strip(mark)} for thousands"
        )
    return mark


def plain(column: Column, mark: str, refusal: Callable[[int, str], InputError]) -> Column:
    """As Python spells numbers. ``refusal`` makes the error for a row's fault."""
    if isinstance(column, np.ndarray):
        if (infinite := abs(column) == math.inf).any():
            raise refusal(int(infinite.argmax()), "is not finite")
        return column
    swap = str.maketrans(",.", ".,")
    other, is_grouped = mark.translate(swap), _THOUSANDS[mark].fullmatch
    cells = [x.replace(other, "") if other in x and is_grouped(x) else x for x in column]
    cells = ["nan" if is_absent(x) else x if mark == "." else x.translate(swap) for x in cells]
    checks: list[tuple[Callable[[str], object], str]] = [
        (lambda x: len(x) <= 2 * limits.COORDINATE_DIGITS, "has too many digits"),
        (_NUMBER.fullmatch, f"is not a finite number with '{mark}' for decimals"),
        (_in_range, "is beyond the range of floating point"),
    ]
    for passes, fault in checks:
        if not all(map(passes, cells)):
            raise refusal(next(n for n, cell in enumerate(cells) if not passes(cell)), fault)
    return cells


def needs_exactness(column: Column) -> bool:
    """Whether it holds fractions, or whole numbers that floating point would change."""
    if isinstance(column, list):
        return any("/" in x or (len(x) > 15 and _rounds(x)) for x in column)
    kind = column.dtype.kind
    return kind == "O" or (kind in "iu" and max(-int(column.min()), int(column.max())) > 2**53)


def numbers(column: Column, exact: bool) -> NDArray[Any]:
    if not exact:
        return np.asarray(column, np.float64)
    cells = column if isinstance(column, list) else column.tolist()
    return np.array([math.nan if x == "nan" or x != x else Fraction(x) for x in cells], object)


def _rounds(number: str) -> bool:
    whole = number.lstrip("+-").removesuffix(".0")
    return whole.isdecimal() and int(whole) > 2**53


def _in_range(number: str) -> bool:
    """Whole numbers and fractions of any size are read exactly."""
    if "/" in number or number == "nan" or 1e-307 < abs(value := float(number)) < math.inf:
        return True
    return _rounds(number) or (value == 0 and not Fraction(number))
