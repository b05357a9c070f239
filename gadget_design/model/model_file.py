"""Models from files, from shipped names, and from Python."""

import os
from collections.abc import Mapping

from gadget_design.model import limits
from gadget_design.model.documents import read_toml, table
from gadget_design.model.errors import InputError, quoted
from gadget_design.model.files import FilePath, locate, shipped
from gadget_design.model.lines import located_in
from gadget_design.model.model import Model
from gadget_design.model.parsing.kinds import parse_model
from gadget_design.model.plain import plain_arguments
from gadget_design.model.toml_text import without_result

DEFAULT_MODEL = "paper"
ModelLike = Model | Mapping[str, object] | FilePath


@plain_arguments()
def load_model(name_or_path: ModelLike = DEFAULT_MODEL) -> Model:
    """Read a model.

    :param name_or_path: A TOML file, or the name of a shipped model. A ``Model`` is returned as it
        is, and a dictionary goes to ``make_model``.

    >>> load_model("paper").unknowns
    ('a', 'b', 'p', 'q', 'f', 'translation')
    """
    if isinstance(name_or_path, Model):
        return name_or_path
    if isinstance(name_or_path, Mapping):
        return make_model(name_or_path)
    if not isinstance(name_or_path, str | os.PathLike):
        raise InputError(
            f"model: expected a model, its keys, its file or its name, not {quoted(name_or_path)}"
        )
    path = locate(name_or_path, "models", ".toml")
    if path.suffix in (".json", ".jsonl"):
        raise InputError(
            f"{path}: expected a model (.toml) here, and this looks like a solution; "
            "'new FILE.toml --from' writes its model"
        )
    document = {"name": path.stem} | read_toml(path)
    with located_in(str(path)):
        return parse_model(without_result(document), str(path))


@plain_arguments()
def make_model(table: Mapping[str, object] | Model | None = None, **keys: object) -> Model:
    """Make a model from the keys that its file would have, with the same checks.

    :param table: The keys, as a dictionary; or a model, for its keys. ``format`` and ``name`` may
        be left out.
    :param keys: More keys. They take the place of the table's.

    >>> keys = load_model("paper").to_dict()
    >>> keys["domain"]["scale"] = "9/2"
    >>> make_model(keys, name="tighter").domain.scale
    Fraction(9, 2)
    """
    document = {"format": limits.FORMAT, "name": "model"} | _keys_of(table) | keys
    with located_in("model"):
        return parse_model(without_result(document), "model")


def _keys_of(given: object) -> dict[str, object]:
    if isinstance(given, Model):
        return given.to_dict()
    return {} if given is None else table(given, "model")


def names_a_model(name_or_path: FilePath) -> bool:
    """Rather than a solution. A name that is shipped as both, or as neither, means the model."""
    name = os.fspath(name_or_path)
    if name.endswith((".json", ".jsonl")):
        return False
    return name in shipped("models", ".toml") or name not in shipped("solutions", ".json")
