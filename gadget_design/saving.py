"""Writing results. Nothing is written before it has passed its check."""

import os
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from gadget_design.check.certificate import AboutModel, Certificate
from gadget_design.check.certificates import check_certificate, parse_certificate
from gadget_design.check.proof import Proof
from gadget_design.check.verdict import Verdict
from gadget_design.check.verify import valid_verdict
from gadget_design.model import limits
from gadget_design.model.documents import to_json
from gadget_design.model.errors import InputError
from gadget_design.model.files import FilePath, shipped, write_text
from gadget_design.model.geometry import Vector
from gadget_design.model.model import Model
from gadget_design.model.model_file import ModelLike, load_model, make_model, names_a_model
from gadget_design.model.plain import plain_arguments
from gadget_design.model.solution import (
    GadgetLike,
    HasSolution,
    Solution,
    as_gadget,
    content_name,
    is_certificate,
    parse_solution,
    read_result,
)
from gadget_design.model.toml_text import model_to_toml

SOLUTIONS = "solutions/"
CERTIFICATES = "certificates/"
MODELS = "models/"


def require_valid(solution: Solution) -> Verdict:
    """Valid, and true to its own domain."""
    verdict = valid_verdict(solution)
    if verdict.warnings:
        raise InputError(f"{solution.values} is not a solution: {verdict.warnings[0]}")
    return verdict


def is_folder(path: FilePath) -> bool:
    return os.path.isdir(path) or os.fspath(path).endswith(("/", os.sep))


@plain_arguments()
def save(result: GadgetLike | Proof | ModelLike, path: FilePath | None = None) -> Path:
    """Check a solution, a certificate or a model, write it, and return where.

    :param result: What to save, or its file or shipped name. A gadget must be valid, and a
        certificate must hold.
    :param path: A file; one that ends in ``.toml`` gets the model. Or a folder, by default
        ``solutions/``, ``certificates/`` or ``models/``; then the name comes from the content.

    >>> save(solve("paper"), "mine.json").name
    'mine.json'
    >>> load_model(save(load_model("paper"), "mine.toml")).name
    'paper'
    """
    wants_model = path is not None and Path(path).suffix == ".toml"
    found = _opened(result, wants_model)
    if isinstance(found, Model) or wants_model:
        return _save_model(_model_of(found), path or MODELS)
    if isinstance(found, Solution):
        require_valid(found)
    elif flaw := check_certificate(found):
        raise InputError(f"the certificate proves nothing: {flaw}")
    document = found.to_table()
    name = found.name if isinstance(found, Proof) else found.model.name
    path = path or (SOLUTIONS if isinstance(found, Solution) else CERTIFICATES)
    target = Path(path, content_name(name, document)) if is_folder(path) else Path(path)
    return write_document(
        target, to_json(document, compact=not isinstance(found, Solution | Certificate))
    )


def model_in(source: object) -> Model:
    """A model in any of its forms; or that of a solution, in which ``solve`` can find it again."""
    found = _opened(source, wants_model=True)
    if isinstance(found, Model):
        return found
    model = _model_of(found)
    if isinstance(found, Solution):
        model = replace(model, domain=model.domain.around(found.values))
        fits_a_guess = max(map(abs, found.values)) < 10**limits.DIGITS
        if not (model.linear or model.guess) and fits_a_guess:
            guess: dict[str, Vector] = {
                name: found.coordinates[name] for name in model.position_names
            }
            return replace(model, guess=guess)
    return model


def _model_of(found: Model | Solution | Proof) -> Model:
    if isinstance(found, Solution | AboutModel):
        return found.model
    if isinstance(found, Proof):
        raise InputError("this certificate is about no single model")
    return found


def is_only_a_model(source: object) -> bool:
    """A shipped name that is also a solution's is not."""
    if isinstance(source, str | os.PathLike):
        name = os.fspath(source)
        return (
            name.endswith(".toml")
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
    if Path(result).suffix == ".toml" or (wants_model and names_a_model(result)):
        return load_model(result)
    document, source = read_result(result)
    parse = parse_certificate if is_certificate(document) else parse_solution
    return parse(document, source)


def _save_model(model: Model, path: FilePath) -> Path:
    if Path(path).suffix == ".json":
        raise InputError(f"{path}: a model is written as TOML; choose a name that ends in .toml")
    model = make_model(model)  # dataclasses.replace may have left it with a fault
    if is_folder(path):
        path = Path(path, content_name(model.name, model.to_table(), ".toml"))
    return write_document(path, model_to_toml(model))


def write_document(path: FilePath, text: str) -> Path:
    """Only what can be read again is written."""
    if len(text.encode()) > limits.FILE_BYTES:
        limit = f"{limits.FILE_BYTES >> 20} MiB"
        raise InputError(f"{path}: the file would be larger than the limit of {limit}")
    write_text(path, text)
    return Path(path)
