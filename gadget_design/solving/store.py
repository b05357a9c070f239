"""Writing results. Nothing is written before it has passed its check."""

import os
from collections.abc import Iterable
from pathlib import Path

from gadget_design.check.certificate import (
    AnyCertificate,
    BoxCertificate,
    check_certificate,
    parse_certificate,
)
from gadget_design.check.proof import Verdict, valid_verdict
from gadget_design.model.documents import to_json
from gadget_design.model.domain import Domain
from gadget_design.model.errors import InputError
from gadget_design.model.files import FilePath, write_text
from gadget_design.model.gadget import Gadget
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

SOLUTIONS = "solutions/"
CERTIFICATES = "certificates/"


def require_valid(solution: Solution) -> Verdict:
    """Valid, and true to its own domain."""
    verdict = valid_verdict(solution)
    if verdict.warnings:
        raise InputError(f"{solution.values} is not a solution: {verdict.warnings[0]}")
    return verdict


def as_solution(gadget: Gadget) -> Solution:
    """With no claim but that it is valid. It keeps the model's box if it lies in that."""
    box, values = gadget.model.domain, gadget.values
    domain = Domain(None, min(box.min, *values), max(box.max, *values), objective=box.objective)
    return Solution(gadget.model, gadget.scale, values, domain)


def is_folder(path: FilePath) -> bool:
    return os.path.isdir(path) or os.fspath(path).endswith(("/", os.sep))


@plain_arguments()
def save(result: GadgetLike | AnyCertificate, path: FilePath | None = None) -> Path:
    """Check a gadget or a certificate, write it, and return where.

    In a folder, by default ``solutions/`` or ``certificates/``, the name comes from the content.
    """
    if isinstance(result, str | os.PathLike):
        document, source = read_result(result)
        parse = parse_certificate if is_certificate(document) else parse_solution
        result = parse(document, source)
    elif isinstance(result, Iterable):
        result = as_gadget(result)
    elif isinstance(result, HasSolution) and result.solution:
        result = result.solution
    if isinstance(result, Gadget) and not isinstance(result, Solution):
        result = as_solution(result)
    if not isinstance(result, Solution | AnyCertificate):
        raise InputError("there is no solution or certificate to save; see the result's status")
    if isinstance(result, Solution):
        require_valid(result)
    elif flaw := check_certificate(result):
        raise InputError(f"the certificate proves nothing: {flaw}")
    document = result.to_table()
    path = path or (SOLUTIONS if isinstance(result, Solution) else CERTIFICATES)
    target = Path(path, content_name(result.model, document)) if is_folder(path) else Path(path)
    write_text(target, to_json(document, compact=isinstance(result, BoxCertificate)))
    return target
