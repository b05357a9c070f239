"""A gadget's values as people give them: in order or by name, typed or in Python."""

import re
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from itertools import takewhile

from gadget_design.model.errors import Faults, InputError, quoted, some_of, unknown
from gadget_design.model.model import Model
from gadget_design.model.numbers import Rational, counted, rational

Values = str | Iterable[Rational | Sequence[Rational]] | Mapping[str, object]

_NAME_BEFORE_VALUE = re.compile(r"([^\W\d][\w'@-]*)\s*[=:]")


def exact_values(values: Values, model: Model) -> list[Fraction]:
    """All coordinates of all unknowns, in the model's order."""
    if isinstance(values, Mapping):
        numbers = _by_name(list(values.items()), model)
    elif isinstance(values, str):
        numbers = _typed(values, model)
    else:
        numbers = _numbers(values, "gadget", model)
    expected = len(model.unknowns) * model.dimension
    if len(numbers) != expected:
        each = f" with {model.dimension} coordinates each" if model.dimension > 1 else ""
        raise InputError(
            f"gadget: expected {expected} values for the model {quoted(model.name)}, "
            f"({some_of(model.short_unknowns, 40)}){each}, not {len(numbers)}"
        )
    return numbers


def _typed(text: str, model: Model) -> list[Fraction]:
    """Read ``9,6,5``, ``9 6 5``, ``(a, b, p) = (9, 6, 5)`` or ``b=6, a=9, p=5``."""
    before, *parts = _NAME_BEFORE_VALUE.split(text)
    pairs = list(zip(parts[::2], parts[1::2], strict=True))
    before = before.strip(" \t({[")
    known = {*model.unknowns, *model.variables}
    if len(pairs) > 1 or (pairs and pairs[0][0] in known and not before):
        if before:
            raise InputError(f"gadget: {quoted(before)} has no name; name all values, or none")
        return _by_name(pairs, model)
    label, _, written = text.rpartition("=")
    numbers = _numbers(written, "gadget", model)
    names = re.findall(r"[^\s,;()\[\]$]+", label)
    if len(names) < 2 or _in_order(names, model):
        return numbers
    size, left_over = divmod(len(numbers), len(names))
    if left_over:
        raise InputError(f"gadget: there are {len(names)} names, and {len(numbers)} numbers")
    groups = (numbers[first : first + size] for first in range(0, len(numbers), size))
    return _by_name(list(zip(names, groups, strict=True)), model)


def _in_order(label: list[str], model: Model) -> bool:
    """Whether a label such as ``(a, b, ...)`` puts none of the model's names out of its place."""
    known = {*model.short_unknowns, *model.variables}
    before_dots = takewhile(lambda name: name.strip(".…") and "dots" not in name, label)
    pairs = zip(before_dots, model.short_unknowns, strict=False)
    in_place = all(name == own or name not in known for name, own in pairs)
    return in_place and len(label) <= len(model.short_unknowns)


def _numbers(given: object, place: str, model: Model) -> list[Fraction]:
    """From text, from one number, or from a list of numbers or of points."""
    items: list[object]
    if isinstance(given, str):
        items = list(_split(given))
    elif isinstance(given, Iterable):
        items = [x for each in given for x in (each if isinstance(each, list | tuple) else [each])]
    else:
        items = [given]
    return [rational(x, f"{place}, value {n}", model.digits) for n, x in enumerate(items, 1)]


def _split(text: str) -> list[str]:
    """Into numbers, without the brackets and the punctuation that a paper puts around them."""
    text = re.sub(r"[][()]", " ", text)
    text = re.sub(r"\s*/\s*", "/", text)
    text = text.strip(" \t\r\n\xa0{}$,;").rstrip(".").strip(" {}$")
    return re.split(r"\s*[,;]\s*|\s+", text)


def _by_name(pairs: Sequence[tuple[str, object]], model: Model) -> list[Fraction]:
    """A linear model's single values can be named, as well as its whole unknowns."""
    singly = model.linear and any(name in model.spellings for name, _ in pairs)
    names = dict.fromkeys(model.variables if singly else model.unknowns)
    size = 1 if singly else model.dimension
    given: dict[str, list[Fraction]] = {}
    faults = Faults()
    for written, value in takewhile(lambda _: not faults.are_plenty, pairs):
        name = model.spellings.get(written, written)
        if name not in names:
            faults.add("gadget", unknown("name", written, names))
        if name in given:
            faults.add("gadget", f"{written} is given twice")
        given[name] = _numbers(value, f"gadget, {written}", model)
        if len(given[name]) != size:
            expected = counted(size, "number")
            faults.add(f"gadget, {written}", f"expected {expected}, not {len(given[name])}")
    short = dict(zip(model.unknowns, model.short_unknowns, strict=True))
    if missing := [short.get(name, name) for name in names if name not in given]:
        faults.add("gadget", f"no value is given for {some_of(missing)}")
    faults.raise_any()
    return [value for name in names for value in given[name]]
