"""A model as TOML, laid out as one would by hand. TOML libraries give each step a line."""

import json
import re
import textwrap

from gadget_design.model.documents import Table
from gadget_design.model.model import Model
from gadget_design.model.parsing.kinds import KINDS

_WIDTH = 96
_INLINE_TABLES = ("start", "fix", "weights", "own")
_FIRST_WORD = re.compile(r"\[schedule\.base|\[.*\]|\w*")


def model_to_toml(model: Model) -> str:
    return "\n".join(_section(model.to_table(), "")) + "\n"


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
