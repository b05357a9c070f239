"""Text, names and numbers in the LaTeX that plain pdflatex reads, with no font package."""

import re
import unicodedata
from fractions import Fraction

from gadget_design.model.model import Ref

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


def name(raw: str) -> str:
    """A name, for math mode."""
    return (
        raw
        if len(raw) == 1 and raw.isascii() and raw.isalpha()
        else rf"\text{{\itshape {text(raw)}}}"
    )


def ref(value: Ref) -> str:
    return f"{name(value.name)}_{{i{value.level:+}}}" if value.level else f"{name(value.name)}_i"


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
