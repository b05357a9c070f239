"""A model as TOML, laid out as one would by hand. TOML libraries give each step a line."""

import json
import re
import textwrap

from gadget_design.model.documents import Table, fields, parsed_json, table
from gadget_design.model.errors import InputError
from gadget_design.model.model import Model
from gadget_design.model.parsing.kinds import KINDS

RESULT_KEYS = ("solution", "certificate")  # a model's file may hold one of these as well
_FORMAT_WITH_RESULT = 5
_WIDTH = 96
_INLINE_TABLES = ("start", "fix", "weights", "own")
_FIRST_WORD = re.compile(r"\[schedule\.base|\[.*\]|\w*")


def model_to_toml(model: Model) -> str:
    return "\n".join(_section(model.to_table(), "")) + "\n"


def result_to_toml(model: Model, document: Table, is_certificate: bool) -> str:
    """The model's file, with the other keys of a result's file in a table at its end."""
    rest = {key: value for key, value in document.items() if key != "model"}
    if is_certificate:  # TOML is not made for deep trees
        result = {"certificate": {"json": json.dumps(rest)}}
    else:
        result = {"solution": {key: value for key, value in rest.items() if key != "format"}}
    keys = model.to_table() | {"format": max(_FORMAT_WITH_RESULT, document["format"])}
    return "\n".join(_section(keys | result, "")) + "\n"


def without_result(keys: Table) -> Table:
    return {key: value for key, value in keys.items() if key not in RESULT_KEYS}


def result_in(keys: Table) -> Table:
    """The keys of a result's file, from those that ``result_to_toml`` wrote."""
    if "solution" in keys:
        result = table(keys["solution"], "solution")
    elif "certificate" in keys:
        result = parsed_json(str(fields(keys["certificate"], "certificate", ["json"])["json"]))
    else:
        raise InputError("expected a solution, and this is only a model; 'solve' makes one from it")
    stated = {"format": keys["format"]} if "format" in keys else {}
    return result | stated | {"model": without_result(keys)}


def commented(model: Model) -> str:
    """As a file to edit, with each part explained where it first comes."""
    waiting = dict(KINDS[model.kind].comments)
    lines: list[str] = []
    for line in model_to_toml(model).splitlines():
        first_word = _FIRST_WORD.match(line)
        if first_word and (comment := waiting.pop(first_word[0], None)):
            lines += (f"# {part}" for part in textwrap.wrap(comment, _WIDTH))
        lines.append(line)
    return "\n".join(lines) + "\n"


def _section(content: Table, title: str) -> list[str]:
    tables = [key for key, value in content.items() if _needs_a_section(key, value, title)]
    lines = [_assignment(key, value) for key, value in content.items() if key not in tables]
    if title and (lines or not tables):
        lines = ["", f"[{title}]", *lines]
    for key in tables:
        lines += _section(content[key], f"{title}.{key}" if title else key)
    return lines


def _needs_a_section(key: str, value: object, title: str) -> bool:
    """An inline table cannot be wrapped, so a long one at the top level gets a section too."""
    if not isinstance(value, dict):
        return False
    return key not in _INLINE_TABLES or (not title and len(_assignment(key, value)) > _WIDTH)


def _assignment(key: str, value: object) -> str:
    key = key if re.fullmatch(r"\w+", key, re.ASCII) else _literal(key)
    if isinstance(value, dict):
        return f"{key} = {{ {', '.join(_assignment(*pair) for pair in value.items())} }}"
    if isinstance(value, list) and len(key + _literal(value)) > _WIDTH:
        return "\n    ".join([f"{key} = [", *_rows(value)]) + "\n]"
    return f"{key} = {_literal(value)}"


def _rows(items: list[object]) -> list[str]:
    rows: list[str] = []
    for item in items:
        written = f"{_literal(item)},"
        if rows and len(rows[-1]) + 1 + len(written) <= _WIDTH:
            rows[-1] += f" {written}"
        else:
            rows.append(written)
    return rows


def _literal(item: object) -> str:
    return json.dumps(item, ensure_ascii=False).replace("\x7f", "\\u007f")
