"""Loading a model, and writing one as tables or as TOML."""

import json
import re
import textwrap

from gadget_design.model.documents import Table, read_toml
from gadget_design.model.errors import InputError
from gadget_design.model.files import FilePath, locate
from gadget_design.model.geometry import Vector
from gadget_design.model.lines import located_in
from gadget_design.model.model import Level, Model, Procedures
from gadget_design.model.parse import parse_model
from gadget_design.model.plain import plain_arguments

DEFAULT_MODEL = "paper"
ModelLike = Model | FilePath
_INLINE = ("start", "fix", "weights", "own")


@plain_arguments()
def load_model(name_or_path: ModelLike = DEFAULT_MODEL) -> Model:
    """Read a model file, or the shipped model of that name. A ``Model`` is returned as it is."""
    if isinstance(name_or_path, Model):
        return name_or_path
    path = locate(name_or_path, "models", ".toml")
    if path.suffix == ".json":
        raise InputError(f"{path}: expected a model (.toml) here, and this looks like a solution")
    document = {"name": path.stem} | read_toml(path)
    with located_in(str(path)):
        return parse_model(document, str(path))


def model_to_table(model: Model) -> Table:
    def level(part: Level) -> Table:
        start = {point: str(cluster) for point, cluster in part.start.items()}
        written = {"points": list(part.points), "clusters": list(part.clusters), "start": start}
        return written | ({"weights": dict(part.weights)} if part.weights else {})

    def numbers(vector: Vector) -> list[int | str]:
        return [int(x) if x.denominator == 1 else str(x) for x in vector]

    def listed(procedures: Procedures) -> Table:
        return {name: [str(step) for step in steps] for name, steps in procedures.items()}

    document: Table = {"format": model.format, "name": model.name}
    if model.description:
        document["description"] = model.description
    if model.total_clusters:
        document["total_clusters"] = model.total_clusters
    elif model.format > 1:
        document |= {"method": model.method.name, "forced": model.forced}
        document["dimension"] = model.dimension
    if model.matrix:
        document["matrix"] = list(map(numbers, model.matrix))
    document["gadget"] = level(model.gadget)
    if model.leaf.points:
        document["leaf"] = level(model.leaf)
    if model.own_lowest or model.own_top:
        document["gadget"]["own"] = {"lowest": model.own_lowest, "top": model.own_top}
    if model.top_start:
        document["top"] = {"start": {str(point): str(to) for point, to in model.top_start.items()}}
    document["schedule"] = {"entry": model.entry, "procedures": listed(model.procedures)}
    if model.base_cases:
        document["schedule"]["base"] = {str(n): listed(p) for n, p in model.base_cases.items()}
    document["domain"] = model.domain.to_table()
    if model.guess:
        document["guess"] = {name: numbers(x) for name, x in model.guess.items()}
    return document


def model_to_toml(model: Model) -> str:
    """Laid out as one would by hand; TOML libraries give each step a line of its own."""
    return "\n".join(_section(model_to_table(model), "")) + "\n"


def _section(content: Table, title: str) -> list[str]:
    nested = [k for k, v in content.items() if isinstance(v, dict) and k not in _INLINE]
    lines = [_assignment(key, value) for key, value in content.items() if key not in nested]
    if title and (lines or not nested):
        lines = ["", f"[{title}]", *lines]
    for key in nested:
        lines += _section(content[key], f"{title}.{key}" if title else key)
    return lines


def _assignment(key: str, value: object) -> str:
    def literal(item: object) -> str:
        return json.dumps(item, ensure_ascii=False).replace("\x7f", "\\u007f")

    key = key if re.fullmatch(r"\w+", key, re.ASCII) else literal(key)
    if isinstance(value, dict):
        return f"{key} = {{ {', '.join(_assignment(*pair) for pair in value.items())} }}"
    if isinstance(value, list) and len(key + literal(value)) > 96:
        unbroken = " ".join(literal(item).replace(" ", "\0") + "," for item in value)
        rows = textwrap.wrap(unbroken, 96, break_long_words=False, break_on_hyphens=False)
        return "\n    ".join([f"{key} = [", *rows]).replace("\0", " ") + "\n]"
    return f"{key} = {literal(value)}"
