"""Certificates: exact proofs that gadgets do not exist, or that none is better.

They need a linear model: one on the line, or with two clusters. They are about gadgets that do what
the model asks, so forced ones if it demands that.
"""

import math
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import NamedTuple

from gadget_design.check.cases import Refutation, moves_in, read_distance, region
from gadget_design.check.kinds import inequalities
from gadget_design.check.side_conditions import side_conditions
from gadget_design.check.verify import valid_verdict
from gadget_design.model import documents
from gadget_design.model.documents import Table
from gadget_design.model.domain import Domain
from gadget_design.model.errors import InputError, located
from gadget_design.model.files import FilePath
from gadget_design.model.gadget import make_gadget
from gadget_design.model.model import Model
from gadget_design.model.numbers import scale_entry, scale_order
from gadget_design.model.plain import plain_arguments
from gadget_design.model.shown import Shown
from gadget_design.model.solution import Solution, embedded_model, read_result


@dataclass(frozen=True, repr=False)
class Certificate(Shown):
    """A proof that no real positions work for a ``model``, at a ``scale`` if it has one."""

    model: Model
    scale: Fraction | None
    domain: Domain  # of its box, only the sign counts
    tree: Table
    distance: int | None = None  # the tree names no rival from further away

    def shown(self) -> dict[str, object]:
        return _shown(self.model, self.scales)

    @property
    def scales(self) -> list[Fraction]:
        return [] if self.scale is None else [self.scale]

    def to_table(self) -> Table:
        """As its file has it."""
        return {
            "format": self.model.format_with(self.domain),
            **scale_entry(self.scale),
            "domain": replace(self.domain, scale=None).to_table(),
            "model": self.model.to_table(),
            **_distance_entry(self.distance),
            "tree": self.tree,
        }


class ScaleTree(NamedTuple):
    scale: Fraction | None
    tree: Table
    distance: int | None = None
    any_size: bool = False  # the tree argues over the reals, and needs no box

    def to_table(self) -> Table:
        return {
            **scale_entry(self.scale),
            "tree": self.tree,
            **_distance_entry(self.distance),
            "any_size": self.any_size,
        }


@dataclass(frozen=True, repr=False)
class BoxCertificate(Shown):
    """A proof that no whole gadget in the ``domain`` is better than ``best``, or exists at all."""

    model: Model
    domain: Domain
    trees: tuple[ScaleTree, ...]
    best: Solution | None = None
    smallest_scale: bool = False  # any gadget at a smaller scale would count as better

    def shown(self) -> dict[str, object]:
        return _shown(self.model, self.scales)

    @property
    def scales(self) -> list[Fraction]:
        """Those that it speaks of."""
        return [each.scale for each in self.trees if each.scale is not None]

    def to_table(self) -> Table:
        """As its file has it."""
        document: Table = {
            "format": max(2, self.model.format_with(self.domain)),
            "domain": replace(self.domain, scale=None).to_table(),
            "model": self.model.to_table(),
        }
        if self.best:
            document["best"] = {**scale_entry(self.best.scale), "values": list(self.best.values)}
            document["smallest_scale"] = self.smallest_scale
        return document | {"trees": [each.to_table() for each in self.trees]}


AnyCertificate = Certificate | BoxCertificate


def _shown(model: Model, scales: list[Fraction]) -> dict[str, object]:
    return {"model": model.name, **({"scales": ", ".join(map(str, scales))} if scales else {})}


def _distance_entry(distance: int | None) -> Table:
    return {} if distance is None else {"distance": distance}


def objective_to_beat(
    best: Solution | None, scale: Fraction | None, smallest_scale: bool
) -> int | None:
    """None if any gadget at that scale would be better."""
    if best is None or (smallest_scale and scale_order(scale) < scale_order(best.scale)):
        return None
    return best.objective


@plain_arguments()
def check_certificate(certificate: AnyCertificate | FilePath) -> str | None:
    """Check a certificate in exact arithmetic. Returns its first flaw, or None if it has none.

    :param certificate: One that ``solve`` or ``bracket_scale`` made, or its file.

    >>> check_certificate(solve("paper", certify=True).certificate) is None
    True
    """
    if not isinstance(certificate, AnyCertificate):
        certificate = parse_certificate(*read_result(certificate))
    model = certificate.model
    inequalities(model)  # an impossible schedule is bad input, and no flaw
    try:
        if not model.linear:
            raise InputError("certificates are about the line, and this model has more dimensions")
        if isinstance(certificate, Certificate):
            claim = Refutation(model, certificate.scale, certificate.domain, certificate.distance)
            claim.check(certificate.tree, "tree")
        else:
            _check_box(certificate)
    except InputError as flaw:
        return str(flaw)
    return None


def _check_box(certificate: BoxCertificate) -> None:
    model = certificate.model
    domain = certificate.domain
    best = certificate.best
    if best:
        best = Solution(model, best.scale, best.values, domain)  # of this very model and domain
        if warnings := valid_verdict(best).warnings:
            raise InputError(f"best: {warnings[0]}")
    covered = [each.scale for each in certificate.trees]
    if not covered or (best and best.scale not in covered):
        raise InputError("trees: expected one for each scale, that of the best among them")
    for number, (scale, tree, distance, any_size) in enumerate(certificate.trees, 1):
        below = objective_to_beat(best, scale, certificate.smallest_scale)
        within = None if any_size else region(model, domain, below)
        Refutation(model, scale, domain, distance, within).check(tree, f"tree {number}")


def domain_is_empty(certificate: AnyCertificate) -> bool:
    """For one that holds: whether the side conditions alone rule everything out."""
    domain = certificate.domain
    if isinstance(certificate, Certificate):
        trees = [ScaleTree(certificate.scale, certificate.tree)]
        low = 0 if domain.sign > 0 else -math.inf
        high = 0 if domain.sign < 0 else math.inf
    elif certificate.best:
        return False
    else:
        trees = list(certificate.trees)
        low, high = domain.min, domain.max

    def needs_no_move(each: ScaleTree) -> bool:
        conditions = side_conditions(certificate.model, domain, each.scale)
        return any(c.misses(low, high) for c in conditions) or not any(moves_in(each.tree))

    return all(map(needs_no_move, trees))


def parse_certificate(document: Table, path: FilePath) -> AnyCertificate:
    """This does not check it."""
    with located(path):
        documents.check_format(document)
        if "trees" in document:
            return _parse_box(document, path)
        required = ("format", "domain", "model", "tree")
        documents.fields(document, "", required, ("scale", "distance"))
        model, domain = embedded_model(document, path)
        scale = model.read_scale(document.get("scale"))
        return Certificate(model, scale, domain, document["tree"], read_distance(document))


def _parse_box(document: Table, path: FilePath) -> BoxCertificate:
    required = ("format", "domain", "model", "trees")
    documents.fields(document, "", required, ("best", "smallest_scale"))
    model, domain = embedded_model(document, path)
    trees = []
    for each in documents.items(document["trees"], "trees"):
        documents.fields(each, "trees", ("tree",), ("scale", "distance", "any_size"))
        any_size = documents.flag(each.get("any_size", False), "trees.any_size")
        scale = model.read_scale(each.get("scale"), "trees.scale")
        trees.append(ScaleTree(scale, each["tree"], read_distance(each), any_size))
    best = None
    if "best" in document:
        given = documents.fields(document["best"], "best", ("values",), ("scale",))
        scale = model.read_scale(given.get("scale"), "best.scale")
        gadget = make_gadget(documents.items(given["values"], "best.values"), model, scale)
        best = Solution(model, scale, gadget.values, domain)
    smallest = documents.flag(document.get("smallest_scale", False), "smallest_scale")
    return BoxCertificate(model, domain, tuple(trees), best, smallest)
