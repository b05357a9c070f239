"""Certificates: exact proofs that gadgets do not exist, or that none is better.

They need a linear model: one on the line, or with two clusters. They are about gadgets that do what
the model asks, so forced ones if it demands that.
"""

from dataclasses import dataclass, replace
from fractions import Fraction
from typing import NamedTuple

from gadget_design.check.cases import Refutation, moves_in, read_distance, region
from gadget_design.check.family import inequalities
from gadget_design.check.proof import valid_verdict
from gadget_design.model import documents
from gadget_design.model.documents import Table
from gadget_design.model.domain import Domain
from gadget_design.model.errors import InputError, located
from gadget_design.model.files import FilePath
from gadget_design.model.gadget import make_gadget
from gadget_design.model.model import Model
from gadget_design.model.model_file import model_to_table
from gadget_design.model.numbers import nonzero_scale, scale_order
from gadget_design.model.plain import plain_arguments
from gadget_design.model.shown import Shown
from gadget_design.model.solution import Solution, embedded_model, read_result


@dataclass(frozen=True, repr=False)
class Certificate(Shown):
    """No real positions work at this scale."""

    model: Model
    scale: Fraction
    domain: Domain  # of its box, only the sign counts
    tree: Table
    distance: int | None = None  # the tree names no rival from further away

    def shown(self) -> dict[str, object]:
        return {"model": self.model.name, "scales": ", ".join(map(str, self.scales))}

    @property
    def scales(self) -> list[Fraction]:
        return [self.scale]

    def to_table(self) -> Table:
        return {
            "format": self.model.format,
            "scale": str(self.scale),
            "domain": replace(self.domain, scale=None).to_table(),
            "model": model_to_table(self.model),
            **({} if self.distance is None else {"distance": self.distance}),
            "tree": self.tree,
        }


class ScaleTree(NamedTuple):
    scale: Fraction
    tree: Table
    distance: int | None = None
    any_size: bool = False  # the tree argues over the reals, and needs no box


@dataclass(frozen=True, repr=False)
class BoxCertificate(Shown):
    """At these scales, no integer gadget in the domain is better than ``best``; or none exists."""

    model: Model
    domain: Domain
    trees: tuple[ScaleTree, ...]
    best: Solution | None = None
    smallest_scale: bool = False  # any gadget at a smaller scale would count as better

    def shown(self) -> dict[str, object]:
        return {"model": self.model.name, "scales": ", ".join(map(str, self.scales))}

    @property
    def scales(self) -> list[Fraction]:
        return [each.scale for each in self.trees]

    def to_table(self) -> Table:
        document: Table = {
            "format": max(2, self.model.format),
            "domain": replace(self.domain, scale=None).to_table(),
            "model": model_to_table(self.model),
        }
        if self.best:
            document["best"] = {"scale": str(self.best.scale), "values": list(self.best.values)}
            document["smallest_scale"] = self.smallest_scale
        trees = [each._asdict() | {"scale": str(each.scale)} for each in self.trees]
        written = [
            {key: value for key, value in each.items() if value is not None} for each in trees
        ]
        return document | {"trees": written}


AnyCertificate = Certificate | BoxCertificate


def objective_to_beat(best: Solution | None, scale: Fraction, smallest_scale: bool) -> int | None:
    """None if any gadget at that scale would be better."""
    if best is None or (smallest_scale and scale_order(scale) < scale_order(best.scale)):
        return None
    return best.objective


@plain_arguments()
def check_certificate(certificate: AnyCertificate | FilePath) -> str | None:
    """The first flaw in a certificate, or None if it proves what it claims."""
    if not isinstance(certificate, AnyCertificate):
        certificate = parse_certificate(*read_result(certificate))
    model, domain = certificate.model, certificate.domain
    inequalities(model)  # an impossible schedule is bad input, and no flaw
    try:
        if not model.linear:
            raise InputError("certificates are about the line, and this model has more dimensions")
        if isinstance(certificate, Certificate):
            refutation = Refutation(model, certificate.scale, domain, certificate.distance)
            refutation.check(certificate.tree, "tree")
        else:
            _check_box(certificate)
    except InputError as flaw:
        return str(flaw)
    return None


def _check_box(certificate: BoxCertificate) -> None:
    model, domain, best = certificate.model, certificate.domain, certificate.best
    if best:
        best = Solution(model, best.scale, best.values, domain)
        if warnings := valid_verdict(best).warnings:
            raise InputError(f"best: {warnings[0]}")
    if not certificate.trees or (best and best.scale not in certificate.scales):
        raise InputError("trees: expected one for each scale, that of the best among them")
    for number, (scale, tree, distance, any_size) in enumerate(certificate.trees, 1):
        below = objective_to_beat(best, scale, certificate.smallest_scale)
        within = None if any_size else region(model, domain, below)
        Refutation(model, scale, domain, distance, within).check(tree, f"tree {number}")


def domain_is_empty(certificate: AnyCertificate) -> bool:
    """For one that holds: whether the side conditions alone rule everything out."""
    domain = certificate.domain
    if isinstance(certificate, Certificate):
        wrong_sign = any(value * domain.sign < 0 for value in domain.fix.values())
        return wrong_sign or not any(moves_in(certificate.tree))
    outside = any(not domain.min <= value <= domain.max for value in domain.fix.values())
    uses_moves = any(any(moves_in(each.tree)) for each in certificate.trees)
    return outside or not (certificate.best or uses_moves)


def parse_certificate(document: Table, path: FilePath) -> AnyCertificate:
    """This does not check it."""
    with located(path):
        documents.check_format(document)
        if "trees" in document:
            return _parse_box(document, path)
        documents.fields(
            document, "", ("format", "scale", "domain", "model", "tree"), ("distance",)
        )
        model, domain = embedded_model(document, path)
        scale = nonzero_scale(document["scale"])
        return Certificate(model, scale, domain, document["tree"], read_distance(document))


def _parse_box(document: Table, path: FilePath) -> BoxCertificate:
    required = ("format", "domain", "model", "trees")
    documents.fields(document, "", required, ("best", "smallest_scale"))
    model, domain = embedded_model(document, path)
    trees, best = [], None
    for each in documents.items(document["trees"], "trees"):
        documents.fields(each, "trees", ("scale", "tree"), ("distance", "any_size"))
        any_size = documents.flag(each.get("any_size", False), "trees.any_size")
        scale = nonzero_scale(each["scale"], "trees.scale")
        trees.append(ScaleTree(scale, each["tree"], read_distance(each), any_size))
    if "best" in document:
        given = documents.fields(document["best"], "best", ("scale", "values"))
        scale = nonzero_scale(given["scale"], "best.scale")
        gadget = make_gadget(documents.items(given["values"], "best.values"), model, scale)
        best = Solution(model, scale, gadget.values, domain)
    smallest = documents.flag(document.get("smallest_scale", False), "smallest_scale")
    return BoxCertificate(model, domain, tuple(trees), best, smallest)
