"""One notation for the figures, the page and the proofs.

A number at the end of a name goes below the line, and the level follows it there. So the cluster
C1 of level 0 is C₁,₀. In mathematics, points are in italics and clusters in sans serif.
"""

import re
from collections.abc import Callable
from decimal import Decimal, localcontext
from fractions import Fraction

from gadget_design.drawing import literal, superscript
from gadget_design.model.steps import Ref, Single

# A name with an underscore stays whole, or p_1 would look like p1.
_NUMBERED = re.compile(r"([^_]+?)([0-9]+)")
_SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")
_POINT_TYPE = r"\mathit{%s}"
_CLUSTER_TYPE = r"\mathrm{\mathsf{%s}}"  # alone, matplotlib's sans serif is slanted
_GAIN_DIGITS = 3
_PLAIN_POWERS = range(-4, 6)  # of ten; a gain beyond them is written with its power


def stem_and_subscript(name: str, level: str = "") -> tuple[str, str]:
    stem, number = match.groups() if (match := _NUMBERED.fullmatch(name)) else (name, "")
    return stem, ",".join(filter(None, [number, level]))


def level_offset(offset: int, index: str = r"\ell") -> str:
    return f"{index}{offset:+}" if offset else index


def subscripted(ref: Ref) -> str:
    """A point or a cluster of an instance, as plain text."""
    stem, subscript = _parts(ref)
    return stem + subscript.translate(_SUBSCRIPTS)


def point_symbol(point: Ref) -> str:
    """For matplotlib, as are the next two."""
    return _symbol(_POINT_TYPE, *_parts(point))


def cluster_symbol(cluster: Ref) -> str:
    return _symbol(_CLUSTER_TYPE, *_parts(cluster))


def relative_cluster_symbol(cluster: Ref) -> str:
    """For a cluster whose level counts from a level ℓ."""
    if isinstance(cluster, Single):
        return cluster_symbol(cluster)
    return _symbol(_CLUSTER_TYPE, *stem_and_subscript(cluster.name, level_offset(cluster.level)))


def short_gain(gain: Fraction, raised: Callable[[int], str] = superscript) -> str:
    """A small fraction as it is; anything else as a decimal, after ≈ if that is rounded."""
    if max(gain.numerator, gain.denominator) < 10**_GAIN_DIGITS:
        return str(gain)
    whole_digits = Decimal(int(gain)).adjusted() + 1
    digits = whole_digits if _GAIN_DIGITS < whole_digits <= _PLAIN_POWERS.stop else _GAIN_DIGITS
    with localcontext(prec=digits):
        rounded = Decimal(gain.numerator) / gain.denominator
    sign = "" if rounded == gain else "≈ "
    power = rounded.adjusted()
    if power in _PLAIN_POWERS:
        return f"{sign}{rounded:,f}"
    return f"{sign}{rounded.scaleb(-power):f}·10{raised(power)}"


def _parts(ref: Ref) -> tuple[str, str]:
    level = "" if isinstance(ref, Single) else str(ref.level)
    return stem_and_subscript(ref.name.partition("@")[0], level)


def _symbol(font: str, stem: str, subscript: str) -> str:
    below = f"_{{{subscript}}}" if subscript else ""
    if stem.isascii() and stem.isalnum():
        return f"${font % stem}{below}$"
    return literal(stem) + (f"${{}}{below}$" if below else "")
