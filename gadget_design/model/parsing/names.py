"""Names and references, as a model spells them."""

import re
import unicodedata

from gadget_design.model import limits
from gadget_design.model.documents import items, text
from gadget_design.model.errors import InputError, quoted
from gadget_design.model.location import Where
from gadget_design.model.numbers import MINUS_SIGNS
from gadget_design.model.steps import Ref

NAME = re.compile(r"[^\W\d]\w*'*")
REF = re.compile(rf"({NAME.pattern})\s*(?:\[\s*([+-]?[0-9]{{1,9}})\s*\])?")
ARROW = re.compile("->|\u2192|\u27f6|\u21a6")
_TWO_WAY_ARROW = re.compile("<[-=]*>|[\u2194\u27f7\u21c4\u21c6\u21d4]")


def tidy(value: object, place: Where) -> str:
    """Text in one spelling, whatever an editor has made of its accents and minus signs."""
    return unicodedata.normalize("NFC", text(value, place)).translate(MINUS_SIGNS).strip()


def sides_of_arrow(step: str, place: Where) -> list[str]:
    """The text itself, if it has no arrow."""
    if _TWO_WAY_ARROW.search(step):
        raise InputError.at(
            place,
            f"cannot read {quoted(step)}; a step moves one point, so write a swap as two steps "
            "'POINT -> CLUSTER'",
        )
    return [side.strip() for side in ARROW.split(step)]


def read_name(value: object, place: Where) -> str:
    name = tidy(value, place)
    if not NAME.fullmatch(name) or len(name) > limits.NAME_LENGTH:
        raise InputError.at(
            place,
            f"{quoted(value)} is not a name; use a letter, then letters, digits or _ "
            f"({limits.NAME_LENGTH} at most)",
        )
    return name


def read_names(value: object, place: Where) -> tuple[str, ...]:
    listed = items(value, place)
    if not 1 <= len(listed) <= limits.POINTS:
        raise InputError.at(place, f"expected 1 to {limits.POINTS} names, not {len(listed)}")
    names = tuple(read_name(item, place) for item in listed)
    if repeated := [name for name in names if names.count(name) > 1]:
        raise InputError.at(place, f"{repeated[0]} appears twice; rename one")
    return names


def read_ref(value: object, place: Where) -> Ref:
    match = REF.fullmatch(tidy(value, place))
    if not match:
        raise InputError.at(place, f"cannot read {quoted(value)}; expected NAME or NAME[-1]")
    ref = Ref(match[1], int(match[2] or 0))
    if abs(ref.level) > limits.REACH:
        raise InputError.at(place, f"{ref} reaches too far; the limit is {limits.REACH} levels")
    return ref
