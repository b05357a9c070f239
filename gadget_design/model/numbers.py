"""Numbers as people type them, read exactly."""

import math
import re
from decimal import Decimal, localcontext
from fractions import Fraction

from gadget_design.model import limits
from gadget_design.model.errors import InputError, quoted
from gadget_design.model.plain import without_labels

Rational = int | float | str | Fraction | Decimal

MINUS_SIGNS = str.maketrans(dict.fromkeys("\u2212\u2010\u2011\u2012\u2013\u2014\uff0d", "-"))
_RATIONAL = re.compile(r"[+-]?(\d+/\d+|(\d+\.?\d*|\.\d+)([eE][+-]?\d{1,3})?)", re.ASCII)


def rational(value: object, place: str, digits: int = limits.DIGITS) -> Fraction:
    """Read ``5``, ``-9/2``, ``4.5`` or ``1e-3``. A float counts as the decimal it prints as."""
    too_long = InputError(f"{place}: a number may have at most {digits} digits")
    if isinstance(value, int | Fraction) and not isinstance(value, bool):
        number = Fraction(value)
    else:
        text = str(value).translate(MINUS_SIGNS).replace("\u2044", "/")
        if len(text) > 4 * digits:
            raise too_long
        text = "/".join(part.strip() for part in text.split("/"))
        if not _RATIONAL.fullmatch(text):
            raise InputError(f"{place}: {quoted(value)} is not a number such as 5, -9/2 or 4.5")
        try:
            number = Fraction(text)
        except ZeroDivisionError:
            raise InputError(f"{place}: {quoted(value)} divides by zero") from None
    if max(abs(number.numerator), number.denominator) >= 10**digits:
        raise too_long
    return number


def integer(value: object, place: str) -> int:
    number = rational(value, place)
    if number.denominator != 1:
        raise InputError(f"{place}: expected a whole number, not {quoted(value)}")
    return number.numerator


def bounded(value: object, place: str, least: int, most: int) -> int:
    if not least <= (number := integer(value, place)) <= most:
        raise InputError(f"{place}: expected {least:,} to {most:,}, not {number:,}")
    return number


def nonzero_scale(value: object, place: str = "scale") -> Fraction:
    scale = rational(value, place)
    if scale == 0:
        raise InputError(f"{place}: the scale cannot be 0; any other rational will do, such as 9/2")
    return scale


def scale_order(scale: Fraction) -> tuple[Fraction, bool]:
    """Scales rank by size, and positive first."""
    return abs(scale), scale < 0


def interval(text: str, place: str) -> tuple[Fraction, Fraction]:
    """Read ``LO..HI``."""
    low, dots, high = text.replace("\u2026", "..").replace("...", "..").partition("..")
    if not dots:
        raise InputError(f"{place}: expected a range such as 2..10, not {quoted(text)}")
    first, last = rational(low, place), rational(high, place)
    if first > last:
        raise InputError(f"{place}: the range {first}..{last} is empty; write {last}..{first}")
    return first, last


def whole_range(value: str | tuple[int, int], place: str) -> tuple[int, int]:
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
    short = max(abs(value.numerator), value.denominator) < 10**50 and len(str(value)) <= 10 + digits
    return str(value) if short else f"≈ {rounded(value, digits)}"
