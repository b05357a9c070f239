"""Numbers as people type them, read exactly."""

import math
import re
from collections.abc import Iterable
from decimal import Decimal, localcontext
from fractions import Fraction
from functools import cache

from gadget_design.model import limits
from gadget_design.model.errors import InputError, quoted
from gadget_design.model.location import Where
from gadget_design.model.plain import without_labels

Rational = int | float | str | Fraction | Decimal

MINUS_SIGNS = str.maketrans(dict.fromkeys("\u2212\u2010\u2011\u2012\u2013\u2014\uff0d", "-"))
_LONGEST_CONVERTED = 4_300  # Python's own limit on the digits that it reads
_RATIONAL = re.compile(r"[+-]?(\d+/\d+|(\d+\.?\d*|\.\d+)([eE][+-]?\d{1,3})?)", re.ASCII)


def rational(value: object, place: Where, digits: int = limits.DIGITS) -> Fraction:
    """Read ``5``, ``-9/2``, ``4.5`` or ``1e-3``. A float counts as the decimal it prints as."""
    if isinstance(value, int | Fraction) and not isinstance(value, bool):
        number = Fraction(value)
    else:
        number = _from_text(value, place, digits)
    if max(abs(number.numerator), number.denominator) >= _power_of_ten(digits):
        raise _too_long(place, digits)
    return number


def _from_text(value: object, place: Where, digits: int) -> Fraction:
    text = str(value).translate(MINUS_SIGNS).replace("\u2044", "/")
    parts = [part.strip() for part in text.split("/")]
    if max(map(len, parts)) > min(4 * digits, _LONGEST_CONVERTED):
        raise _too_long(place, digits)
    text = "/".join(parts)
    if not _RATIONAL.fullmatch(text):
        raise InputError.at(place, f"{quoted(value)} is not a number such as 5, -9/2 or 4.5")
    try:
        return Fraction(text)
    except ZeroDivisionError:
        raise InputError.at(place, f"{quoted(value)} divides by zero") from None


@cache
def _power_of_ten(exponent: int) -> int:
    power: int = 10**exponent
    return power


def _too_long(place: Where, digits: int) -> InputError:
    return InputError.at(place, f"a number may have at most {digits:,} digits")


def integer(value: object, place: Where, digits: int = limits.DIGITS) -> int:
    number = rational(value, place, digits)
    if number.denominator != 1:
        raise InputError.at(place, f"expected a whole number, not {quoted(value)}")
    return number.numerator


def bounded(value: object, place: Where, least: int, most: int) -> int:
    if not least <= (number := integer(value, place)) <= most:
        raise InputError.at(place, f"expected {least:,} to {most:,}, not {number:,}")
    return number


def nonzero_scale(value: object, place: Where = "scale") -> Fraction:
    scale = rational(value, place)
    if scale == 0:
        raise InputError.at(place, "the scale cannot be 0; any other rational will do, such as 9/2")
    return scale


def scale_order(scale: Fraction | None) -> tuple[Fraction, bool]:
    """Scales rank by size, and positive first."""
    scale = scale or Fraction(0)
    return abs(scale), scale < 0


def scale_entry(scale: Fraction | None) -> dict[str, str]:
    """For a file: the key ``scale``, if there is one."""
    return {} if scale is None else {"scale": str(scale)}


def at_scale(scale: Fraction | None) -> str:
    """For a sentence."""
    return "" if scale is None else f" at scale {scale}"


def written_number(number: Fraction | int) -> int | str:
    """For a file, which has a fraction in quotes."""
    return int(number) if number.denominator == 1 else str(number)


def written_numbers(numbers: Iterable[Fraction | int]) -> list[int | str]:
    return list(map(written_number, numbers))


def interval(text: str, place: Where) -> tuple[Fraction, Fraction]:
    """Read ``LO..HI``."""
    low, dots, high = text.replace("\u2026", "..").replace("...", "..").partition("..")
    if not dots:
        raise InputError.at(place, f"expected a range such as 2..10, not {quoted(text)}")
    first = rational(low, place)
    last = rational(high, place)
    if first > last:
        raise InputError.at(place, f"the range {first}..{last} is empty; write {last}..{first}")
    return first, last


def whole_range(value: str | tuple[int, int], place: Where) -> tuple[int, int]:
    """Read ``LO..HI``, or take the pair."""
    low, high = interval(value, place) if isinstance(value, str) else without_labels(value)
    return integer(low, place), integer(high, place)


def readable(count: int) -> str:
    """A count in full while that is short, and as a power of ten after that."""
    if count < 10**18:
        return f"{count:,}"
    exponent, rest = divmod(math.log10(count), 1)
    return f"about {10**rest:.2f}e{exponent:.0f}"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def log10(value: Fraction) -> float:
    return math.log10(value.numerator) - math.log10(value.denominator)


def scientific(value: Fraction) -> str:
    return f"{(Decimal(value.numerator) / value.denominator).normalize():e}"


def rounded(value: Fraction, digits: int) -> str:
    with localcontext(prec=digits):
        number = (Decimal(value.numerator) / value.denominator).normalize()
    return f"{number:f}" if -5 < number.adjusted() < digits else f"{number:e}"


def brief(value: Fraction, digits: int = 4) -> str:
    """A fraction in full while that is short, and to so many digits after that."""
    can_be_printed = max(abs(value.numerator), value.denominator) < 10**50
    if can_be_printed and len(str(value)) <= 10 + digits:
        return str(value)
    return f"≈ {rounded(value, digits)}"
