"""``save``, and what the forms of its argument stand for."""

import os
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from gadget_design.check.certificates import parse_certificate
from gadget_design.check.proof import Proof
from gadget_design.model import limits
from gadget_design.model.errors import InputError
from gadget_design.model.files import FilePath, shipped
from gadget_design.model.geometry import Vector
from gadget_design.model.model import Model
from gadget_design.model.model_file import ModelLike, load_model, names_a_model
from gadget_design.model.plain import plain_arguments
from gadget_design.model.solution import (
    GadgetLike,
    HasSolution,
    Solution,
    as_gadget,
    holds_only_a_model,
    is_certificate,
    parse_solution,
    read_result,
    read_results,
)
from gadget_design.saving.destination import Destination
from gadget_design.saving.formats import model_of, suffix_of


@plain_arguments()
def save(result: GadgetLike | Proof | ModelLike, path: FilePath | None = None) -> Path:
    """Check a solution, a certificate or a model, write it, and return where.

    :param result: What to save, or its file or shipped name. A gadget must be valid, and a
        certificate must hold.
    :param path: A file. One that ends in ``.toml`` gets the model together with the result, and one
        that ends in ``.csv`` a table of all that ``solve`` found. Or a folder, by default
        ``solutions/``, ``certificates/`` or ``models/``; then the name comes from the content.

    >>> save(solve("paper"), "mine.json").name
    'mine.json'
    >>> load_model(save(load_model("paper"), "mine.toml")).name
    'paper'
    """
    destination = Destination(path)
    if destination.is_table and (several := _solutions_in(result)):
        return destination.save(*several)[0]
    wants_model = destination.file is not None and suffix_of(destination.file) == ".toml"
    return destination.save_alone(_opened(result, wants_model))


def _solutions_in(result: Any) -> list[Solution]:
    if isinstance(result, str | os.PathLike) and suffix_of(result) == ".csv":
        rows, path = read_results(result)
        return [parse_solution(row, path) for row in rows]
    return list(result.solutions) if hasattr(result, "solutions") else []


def model_in(source: object) -> Model:
    """A model in any of its forms; or that of a solution, in which ``solve`` can find it again."""
    if isinstance(source, str | os.PathLike) and suffix_of(source) == ".toml":
        return load_model(source)  # it may have been edited since a solution was put into it
    found = _opened(source, wants_model=True)
    if isinstance(found, Model):
        return found
    model = model_of(found)
    if isinstance(found, Solution):
        model = replace(model, domain=model.domain.around(found.values))
        fits_a_guess = max(map(abs, found.values)) < 10**limits.DIGITS
        if model.takes_a_guess and not model.guess and fits_a_guess:
            guess: dict[str, Vector] = {
                name: found.coordinates[name] for name in model.position_names
            }
            return replace(model, guess=guess)
    return model


def is_only_a_model(source: object) -> bool:
    """A shipped name that is also a solution's is not."""
    if isinstance(source, str | os.PathLike):
        name = os.fspath(source)
        return (
            holds_only_a_model(name)
            or name in shipped("models", ".toml").keys() - shipped("solutions", ".json").keys()
        )
    return isinstance(source, Model) or _has_keys_of_a_model(source)


def _has_keys_of_a_model(source: object) -> bool:
    return isinstance(source, Mapping) and ("schedule" in source or "moves" in source)


def _opened(result: Any, wants_model: bool) -> Model | Solution | Proof:
    if isinstance(result, Model | Solution | Proof):
        return result
    if _has_keys_of_a_model(result) or (wants_model and isinstance(result, Mapping)):
        return load_model(result)
    if not isinstance(result, str | os.PathLike):
        if isinstance(result, HasSolution) and result.solution is None:
            raise InputError("there is no solution to save; see the result's status")
        gadget = as_gadget(result)
        return gadget if isinstance(gadget, Solution) else Solution.of(gadget)
    is_a_name = suffix_of(result) not in (".toml", ".csv")
    if holds_only_a_model(result) or (wants_model and is_a_name and names_a_model(result)):
        return load_model(result)
    document, source = read_result(result)
    parse = parse_certificate if is_certificate(document) else parse_solution
    return parse(document, source)
