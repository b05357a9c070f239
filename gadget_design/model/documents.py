"""TOML and JSON documents, and the checks that all of the project's formats share."""

import json
import re
import tomllib
import unicodedata
from collections.abc import Callable, Collection
from decimal import Decimal
from typing import Any

from gadget_design.model import limits
from gadget_design.model.errors import Faults, InputError, located, probably_meant, quoted, unknown
from gadget_design.model.files import FilePath, read_text
from gadget_design.model.location import Where, location
from gadget_design.model.numbers import integer

Table = dict[str, Any]

# tomllib takes quadratic time and memory on a key with very many parts.
_LONG_DOTTED_KEY = re.compile(r"""\.(?:[ \t]*+(?:[\w-]++|"[^"\n]*+"|'[^'\n]*+')[ \t]*+\.){32}""")
_ODD_SPACE_OR_QUOTE = re.compile(r"[^\S \t]|[\u200b-\u200d\u2060\ufeff\u2018-\u201e]")


def read_toml(path: FilePath) -> Table:
    return _read(path, "TOML", _decode_toml, limits.FILE_BYTES)


def parsed_toml(content: str) -> Table:
    return _parsed(content, "TOML", _decode_toml)


def _decode_toml(content: str) -> object:
    if _LONG_DOTTED_KEY.search(content):
        raise RecursionError
    return tomllib.loads(content, parse_float=Decimal)


def read_json(path: FilePath, limit: int = limits.FILE_BYTES) -> Table:
    return _read(path, "JSON", _decode_json, limit)


def _without_repeats(pairs: list[tuple[str, object]]) -> Table:
    result: Table = {}
    for key, value in pairs:
        if key in result:
            raise ValueError(f"the key {quoted(key)} appears twice")
        result[key] = value
    return result


_decode_json = json.JSONDecoder(parse_float=Decimal, object_pairs_hook=_without_repeats).decode


def parsed_json(content: str) -> Table:
    return _parsed(content, "JSON", _decode_json)


def _read(path: FilePath, language: str, parse: Callable[[str], object], limit: int) -> Table:
    content = read_text(path, limit)
    with located(path):
        return _parsed(content, language, parse)


def _parsed(content: str, language: str, parse: Callable[[str], object]) -> Table:
    if not content.strip():
        raise InputError("the file is empty")
    try:
        document = parse(content)
    except RecursionError:
        raise InputError(
            "the file is nested too deeply: too many brackets or dots in a row"
        ) from None
    except ArithmeticError:
        raise InputError("a number in it is far too large") from None
    except ValueError as error:
        cause = str(error).partition("; use")[0]  # the rest is advice for programmers
        hint = _hint(language, content, cause)
        raise InputError(f"not valid {language}: {cause}{hint}") from None
    return table(document, "the top level")


def _hint(language: str, content: str, cause: str) -> str:
    """The parsers say where they stopped, and not what an editor may have put there."""
    place = re.search(r"line (\d+),? column (\d+)", cause)
    line = content.split("\n")[int(place[1]) - 1] if place else ""
    without_texts = re.sub(r'"(?:[^"\\]|\\.)*"', '""', line)
    if odd := _ODD_SPACE_OR_QUOTE.search(without_texts.partition("#")[0]):
        name = unicodedata.name(odd[0], "control character").lower()
        return f"; that line has a {name} (U+{ord(odd[0]):04X}), so type a plain one"
    if language == "JSON":
        has_comment = re.search("//|/[*]|#", without_texts)
        return "; JSON allows no comments, so remove it" if has_comment else ""
    return '; names and fractions go in quotes, as in "9/2"'


def to_json(document: Table, compact: bool = False) -> str:
    return json.dumps(document, indent=None if compact else 2, ensure_ascii=False) + "\n"


def check_format(document: Table) -> int:
    if "format" not in document:
        raise InputError.at(
            "", f"the key 'format' is missing; add it with the value {limits.FORMAT}"
        )
    number = integer(document["format"], "format")
    if number > limits.FORMAT:
        raise InputError.at(
            location("format").called(""),
            f"format {number} is newer than this release reads ({limits.FORMAT}); "
            "upgrade gadget-design",
        )
    if number < 1:
        raise InputError.at("format", f"there is no format {number}; the first is 1")
    return number


def table(value: object, place: Where) -> Table:
    if not isinstance(value, dict):
        raise InputError.at(place, f"expected a table of keys and values, not {quoted(value)}")
    return value


def fields(
    value: object, place: Where, required: Collection[str], optional: Collection[str] = ()
) -> Table:
    """A table with all of the required keys and no unknown one."""
    result = table(value, place)
    known = dict.fromkeys([*required, *optional])
    faults = Faults()
    misspelt = set()  # such a key is one fault, and not also a missing one
    for key in result:
        if key not in known and not faults.are_plenty:
            faults.add((location(place) / key).called(str(place)), unknown("key", key, known))
            misspelt.add(probably_meant(key, known))
    for key in required:
        if key not in result and key not in misspelt and not faults.are_plenty:
            faults.add(place, f"the key {key!r} is missing")
    faults.raise_any()
    return result


def items(value: object, place: Where) -> list[Any]:
    if not isinstance(value, list | tuple):
        raise InputError.at(place, f"expected a list in square brackets, not {quoted(value)}")
    return list(value)


def text(value: object, place: Where) -> str:
    if not isinstance(value, str):
        raise InputError.at(place, f"expected text in quotes, not {quoted(value)}")
    if len(value) > limits.TEXT_LENGTH:
        raise InputError.at(place, f"a text may have at most {limits.TEXT_LENGTH:,} characters")
    if re.search("[\ud800-\udfff]", value):
        raise InputError.at(place, f"{quoted(value)} is not valid Unicode")
    return value


def flag(value: object, place: Where) -> bool:
    if not isinstance(value, bool):
        raise InputError.at(place, f"expected true or false, not {quoted(value)}")
    return value


def choice(value: object, place: Where, options: Collection[str]) -> str:
    if not isinstance(value, str) or value not in options:
        raise InputError.at(place, unknown("value", value, options))
    return value
