"""A gadget's values as people type them: in order or by name, whole or not."""

import re
from fractions import Fraction
from itertools import takewhile

from gadget_design.model.domain import TRANSLATION
from gadget_design.model.errors import Faults, InputError, quoted, unknown
from gadget_design.model.model import Model
from gadget_design.model.numbers import counted, rational

_NAMED = re.compile(r"([^\W\d][\w'@-]*)\s*[=:]")


def typed_values(text: str, model: Model) -> list[Fraction]:
    """Read ``9,6,5``, ``9 6 5``, ``(a, b, p) = (9, 6, 5)`` or ``b=6, a=9, p=5``."""
    before, *parts = _NAMED.split(text)
    known = {*model.unknowns, *model.variables}
    if len(parts) > 2 or (parts and parts[0] in known and not before.strip(" ({[")):
        if before.strip(" \t({["):
            raise InputError(f"gadget: {quoted(before)} has no name; name all values, or none")
        return _by_name(list(zip(parts[::2], parts[1::2], strict=True)), model)
    names, _, numbers = text.rpartition("=")
    values, listed = _numbers(numbers, "gadget"), re.findall(r"[^\s,;()\[\]$]+", names)
    if len(listed) < 2 or _in_order(listed, model):
        return values
    size, rest = divmod(len(values), len(listed))
    if rest:
        raise InputError(f"gadget: there are {len(listed)} names, and {len(values)} numbers")
    groups = (" ".join(map(str, values[n : n + size])) for n in range(0, len(values), size))
    return _by_name(list(zip(listed, groups, strict=True)), model)


def _in_order(label: list[str], model: Model) -> bool:
    """Whether a label such as ``(a, b, ...)`` puts none of the model's names out of its place."""
    known = {*model.short_unknowns, *model.variables}
    written = takewhile(lambda name: name.strip(".…") and "dots" not in name, label)
    pairs = zip(written, model.short_unknowns, strict=False)
    in_place = all(name == own or name not in known for name, own in pairs)
    return in_place and len(label) <= len(model.short_unknowns)


def _numbers(text: str, place: str) -> list[Fraction]:
    bare = (
        re.sub(r"\s*/\s*", "/", re.sub(r"[][()]", " ", text)).strip(" \t\r\n\xa0{}$,;").rstrip(".")
    )
    items = re.split(r"\s*[,;]\s*|\s+", bare.strip(" {}$"))
    return [rational(item, f"{place}, value {n}") for n, item in enumerate(items, 1)]


def _by_name(pairs: list[tuple[str, str]], model: Model) -> list[Fraction]:
    singly = model.linear and any(name in model.variables for name, _ in pairs)
    names, size = (model.variables, 1) if singly else (model.unknowns, model.dimension)
    given, faults = dict[str, list[Fraction]](), Faults()
    for written, text in pairs:
        name = (
            TRANSLATION if written == "t" and "t" not in names and TRANSLATION in names else written
        )
        faults.check(name in names, f"gadget: {unknown('name', written, names)}")
        faults.check(name not in given, f"gadget: {written} is given twice")
        given[name] = _numbers(text, f"gadget, {written}")
        count = len(given[name])
        faults.check(
            count == size, f"gadget, {written}: expected {counted(size, 'number')}, not {count}"
        )
    spelt = dict(zip(model.unknowns, model.short_unknowns, strict=True))
    missing = [spelt.get(name, name) for name in names if name not in given]
    faults.check(not missing, f"gadget: no value is given for {', '.join(missing)}")
    faults.raise_any()
    return [value for name in names for value in given[name]]
