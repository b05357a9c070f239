"""One notation for the figures, the page and the proofs.

A number at the end of a name goes below the line, and the level follows it there. So the cluster
C1 of level 0 is C₁,₀. In mathematics, points are in italics and clusters in sans serif.
"""

import re

from gadget_design.drawing import literal
from gadget_design.model.steps import Ref, Single

# A name with an underscore stays whole, or p_1 would look like p1.
_NUMBERED = re.compile(r"([^_]+?)([0-9]+)")
_SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")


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
    return _symbol("mathit", *_parts(point))


def cluster_symbol(cluster: Ref) -> str:
    return _symbol("mathsf", *_parts(cluster))


def relative_cluster_symbol(cluster: Ref) -> str:
    """For a cluster whose level counts from a level ℓ."""
    if isinstance(cluster, Single):
        return cluster_symbol(cluster)
    return _symbol("mathsf", *stem_and_subscript(cluster.name, level_offset(cluster.level)))


def _parts(ref: Ref) -> tuple[str, str]:
    level = "" if isinstance(ref, Single) else str(ref.level)
    return stem_and_subscript(ref.name.partition("@")[0], level)


def _symbol(font: str, stem: str, subscript: str) -> str:
    below = f"_{{{subscript}}}" if subscript else ""
    if stem.isascii() and stem.isalnum():
        return rf"$\{font}{{{stem}}}{below}$"
    return literal(stem) + (f"${{}}{below}$" if below else "")
