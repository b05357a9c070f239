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
_OTHER = {".": ",", ",": "."}
_GROUPED = {mark: re.compile(rf"[+-]?[1-9]\d{{0,2}}[{mark}]\d{{3}}") for mark in ",."}
# By the decimal mark: a number whose thousands are grouped with the other one.
_THOUSANDS = {
    mark: re.compile(rf"[+-]?[1-9]\d{{0,2}}([{other}]\d{{3}})+([{mark}]\d+)?")
    for mark, other in _OTHER.items()
}


def decimal_mark(cells: Sequence[str], delimiter: str | None) -> str:
    """The first cell that can be read in only one way settles it for the whole table."""
    commas = [cell for cell in cells if "," in cell]
    # With semicolons, a point may group thousands, as a comma may anywhere.
    if not commas and delimiter != ";":
        return "."
    if shown := next(filter(None, map(_shown_mark, cells)), None):
        return shown
    mark = "," if commas else "."
    if doubtful := next((cell for cell in cells if mark in cell), None):
        raise InputError(
            f"in {quoted(doubtful)}, '{mark}' may mark decimals or thousands; pass "
            f"--decimal {mark} for decimals, or --decimal {_OTHER[mark]} for thousands"
        )
    return mark


def _shown_mark(cell: str) -> str | None:
    """0.5, 1,200.5 and 1,200,000 all show a decimal point; 1,200 and 7 show nothing."""
    last = max(".,", key=cell.rfind)
    if last not in cell or _GROUPED[last].fullmatch(cell):
        return None
    return _OTHER[last] if cell.count(last) > 1 else last


def plain(column: Column, mark: str, refusal: Callable[[int, str], InputError]) -> Column:
    """As Python spells numbers. ``refusal`` makes the error for a row's fault."""
    if isinstance(column, np.ndarray):
        if (infinite := abs(column) == math.inf).any():
            raise refusal(int(infinite.argmax()), "is not finite")
        return column
    swap = str.maketrans(",.", ".,")
    other, is_grouped = _OTHER[mark], _THOUSANDS[mark].fullmatch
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
