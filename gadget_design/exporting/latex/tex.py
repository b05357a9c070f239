"""Text, names and numbers in the LaTeX that plain pdflatex reads, with no font package."""

import math
import re
import unicodedata
from collections.abc import Iterable, Iterator
from decimal import ROUND_FLOOR, Decimal, localcontext
from fractions import Fraction
from itertools import groupby

from gadget_design.check.inequality import Transfer
from gadget_design.exporting.notation import level_offset, stem_and_subscript
from gadget_design.model.geometry import Vector
from gadget_design.model.repeating import Repeating
from gadget_design.model.steps import Move, Ref, Single, Step

_SYMBOLS = {
    "\\": r"\backslash",
    "{": r"\{",
    "}": r"\}",
    "~": r"\sim",
    "<": "<",
    ">": ">",
    "|": "|",
    "Δ": r"\Delta",
    "→": r"\to",
}
_SPECIAL = {c: rf"\ensuremath{{{symbol}}}" for c, symbol in _SYMBOLS.items()}
_SPECIAL |= {c: "\\" + c for c in "#%&_"} | {
    c: rf"\texttt{{\upshape\char{ord(c)}}}" for c in '$^"`'
}
_SPECIAL |= {"-": "-{}", "–": "--", "—": "---", "’": "'", "ß": r"\ss{}", "ø": r"\o{}"}
_ACCENTS = dict(zip("\u0300\u0301\u0302\u0303\u0308\u030c\u0327", "`'^~\"vc", strict=True))
_GREEK = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi o pi rho "
    "varsigma sigma tau upsilon phi chi psi omega"
)
_SPECIAL |= {
    chr(ord("α") + n): rf"\ensuremath{{\{name}}}"
    for n, name in enumerate(_GREEK.split())
    if name != "o"
}


def text(raw: str) -> str:
    """Whatever a model file says, as text."""
    return "".join(map(_character, " ".join(raw.split())))


def _character(c: str) -> str:
    if c in _SPECIAL:
        return _SPECIAL[c]
    if c.isascii() and c.isprintable():
        return c
    letter, *marks = list(unicodedata.normalize("NFD", c))
    if letter.isascii() and letter.isalpha() and len(marks) == 1 and marks[0] in _ACCENTS:
        return f"\\{_ACCENTS[marks[0]]}{{{letter}}}"
    return f"[U+{ord(c):04X}]"


def name(raw: str, level: object = "") -> str:
    """Of a point or a procedure, for math mode. A superscript marks a level's own position."""
    raw, _, own = raw.partition("@")
    stem, subscript = stem_and_subscript(raw, str(level))
    plain = len(stem) == 1 and stem.isascii() and stem.isalpha()
    written = stem if plain else rf"\text{{\itshape {text(stem)}}}"
    if own:
        mark = own.replace("top", r"\mathrm{top}") if "top" in own else rf"\mathrm{{low}}\,{own}"
        written += f"^{{{mark}}}"
    return written + _below(subscript)


def cluster_name(raw: str, level: object = "") -> str:
    """In another type, since a cluster may be named like a point."""
    stem, subscript = stem_and_subscript(raw, str(level))
    return rf"\text{{\upshape\sffamily {text(stem)}}}{_below(subscript)}"


def _below(subscript: str) -> str:
    return f"_{{{subscript}}}" if subscript else ""


def spans(levels: Iterable[int]) -> str:
    """Rising numbers as text, such as "0, 2--5"."""
    groups = groupby(enumerate(levels), lambda pair: pair[1] - pair[0])
    runs = ([level for _, level in group] for _, group in groups)
    return ", ".join(f"{run[0]}--{run[-1]}" if run[1:] else str(run[0]) for run in runs)


def base_cases(model: Repeating) -> Iterator[tuple[str, str, Iterable[Step]]]:
    """Each with its procedure and the levels on which it applies, which never overlap."""
    lowest = dict.fromkeys(model.procedures, model.lowest_level)
    for count, cases in sorted(model.base_cases.items()):
        last = model.lowest_level + count - 1
        for procedure, steps in cases.items():
            first, lowest[procedure] = lowest[procedure], last + 1
            levels = rf"\ell = {last}" if first == last else rf"{first} \le \ell \le {last}"
            yield procedure, levels, steps


def ref(value: Ref, index: str = r"\ell") -> str:
    return name(value.name, level_offset(value.level, index))


def cluster(value: Ref, index: str = r"\ell") -> str:
    if isinstance(value, Single):
        return cluster_name(value.name)
    return cluster_name(value.name, level_offset(value.level, index))


def placed(value: Ref) -> str:
    """A point of an instance."""
    return name(value.name, "" if isinstance(value, Single) else value.level)


def members(points: Iterable[Ref], index: str = r"\ell") -> str:
    return r"\{" + r",\allowbreak ".join(ref(point, index) for point in points) + r"\}"


def step(value: Step) -> str:
    if isinstance(value, Move):
        names = (
            rf",\allowbreak {cluster(new)} := {members(points)}"
            for new, points in value.new_names.items()
        )
        return rf"{{{ref(value.point)} \to {cluster(value.to)}}}{''.join(names)}"
    return ref(Ref(*value))


def delta(transfer: Transfer) -> str:
    source, target = members(transfer.source, "j"), members(transfer.target, "j")
    return rf"\Delta({ref(transfer.point, 'j')};\allowbreak {source},\allowbreak {target})"


def vector(value: Vector, stacked: bool = True) -> str:
    if len(value) == 1:
        return number(value[0], stacked)
    return (
        "("
        + (", " if len(value) < 3 else r",\allowbreak ").join(number(x, stacked) for x in value)
        + ")"
    )


def decimal(value: Fraction, digits: int) -> str:
    """Rounded down to so many significant digits."""
    with localcontext(prec=digits, rounding=ROUND_FLOOR):
        rounded = (Decimal(value.numerator) / value.denominator).normalize()
    if -5 < rounded.adjusted() < 6:
        return f"{rounded:f}"
    mantissa, _, exponent = f"{rounded:e}".partition("e")
    return rf"{mantissa} \cdot 10^{{{int(exponent)}}}"


def fixed(value: Fraction, places: int) -> str:
    """A positive number, rounded down to so many decimals."""
    whole, rest = divmod(math.floor(value * 10**places), 10**places)
    return f"{whole}.{rest:0{places}}" if places else str(whole)


def number(value: Fraction | int, stacked: bool = True) -> str:
    if value.denominator == 1:
        return str(value)
    sign = "-" * (value < 0)
    if not stacked or max(abs(value.numerator), value.denominator) > 10**40:
        return re.sub(r"(\d{40})", r"\1\\allowbreak", str(value))
    return rf"{sign}\frac{{{abs(value.numerator)}}}{{{value.denominator}}}"


def formula(plain: str) -> str:
    """One of ``check.formula``'s."""
    plain = re.sub(r"(\d+)/(\d+)", r"\\frac{\1}{\2}", plain).replace("·", r" \cdot ")
    return re.sub(r"M\(m-\d+\)", r"{\g<0>}", re.sub(r"\^(\d+)", r"^{\1}", plain))
