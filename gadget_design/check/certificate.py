"""Certificates: exact proofs that gadgets do not exist, or that none is better.

They need a linear model: one on the line, or with two clusters. They are about gadgets that do what
the model asks, so forced ones if it demands that.
"""

import math
from abc import abstractmethod
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import NamedTuple, Self

from gadget_design.check.cases import Refutation, least_format, moves_in, read_distance, region
from gadget_design.check.kinds import inequalities
from gadget_design.check.proof import Proof
from gadget_design.check.side_conditions import side_conditions
from gadget_design.check.symbolic.scales import EVERY_SCALE, ScaleRange
from gadget_design.check.verify import valid_verdict
from gadget_design.model import documents
from gadget_design.model.documents import Table
from gadget_design.model.domain import Domain
from gadget_design.model.errors import InputError, quoted
from gadget_design.model.files import FilePath
from gadget_design.model.gadget import make_gadget
from gadget_design.model.model import Model
from gadget_design.model.numbers import at_scale, scale_entry, scale_order
from gadget_design.model.repeating import with_levels
from gadget_design.model.solution import Solution, embedded_model

_OBJECTIVES = {"squares": "sum of squares", "max": "largest magnitude"}


class AboutModel(Proof):
    """A certificate about the gadgets of one ``model`` in a ``domain``."""

    model: Model
    domain: Domain

    @property
    def scales(self) -> list[Fraction]:
        """The single scales that it speaks of."""
        return []

    @property
    def name(self) -> str:
        return self.model.name

    def shown(self) -> dict[str, object]:
        scales = {"scales": ", ".join(map(str, self.scales))} if self.scales else {}
        return {"model": self.model.name, **scales}

    def require_sense(self) -> None:
        inequalities(self.model)

    def about(self, holds: bool) -> Table:
        scales = list(map(str, self.scales))
        return {
            "model": self.model.name,
            "forced": self.model.forced,
            "scale": scales[0] if len(scales) == 1 else None,
            "kind": self.model.kind,
            "scales": scales,
            "domain": self.domain.to_table(),
            "empty_domain": holds and self.domain_is_empty(),
            "gadget": None,
            "objective": None,
        }

    @abstractmethod
    def refutations(self) -> list[tuple[Refutation, Table]]:
        """What each of its trees shows."""

    def domain_is_empty(self) -> bool:
        """For one that holds: whether the side conditions alone rule everything out."""
        return False

    @property
    def subject(self) -> str:
        """The beginning of its claim."""
        scales = ", ".join(map(str, self.scales))
        at = f" at scale{'s' * (len(self.scales) > 1)} {scales}" if scales else ""
        return f"For the model {quoted(self.model.name)}{at}"

    @property
    def gadget(self) -> str:
        return "forced gadget" if self.model.forced else "gadget"

    @property
    def given(self) -> str:
        """The conditions of its claim, after a comma."""
        conditions = self.model.given(self.domain)
        return f", {conditions}" if conditions else ""

    @property
    def nothing_of_any_size(self) -> str:
        return f"there is no {self.gadget} of any size with {self.domain.signs}{self.given}"

    def heading(self, least_format: int) -> Table:
        """The first keys of its file."""
        return {
            "format": max(least_format, self.model.format_with(self.domain)),
            "domain": replace(self.domain, scale=None).to_table(),
            "model": self.model.to_table(),
        }


@dataclass(frozen=True, repr=False)
class Certificate(AboutModel):
    """A proof that no real positions work for a ``model``, at a ``scale`` if it has one.

    With ``between``, it holds at every real scale of that range.
    """

    model: Model
    scale: Fraction | None
    domain: Domain  # of its box, only the sign counts
    tree: Table
    distance: int | None = None  # the tree names no rival from further away
    between: ScaleRange | None = None  # it holds ``scale``, unless that is None

    @property
    def scales(self) -> list[Fraction]:
        return [] if self.scale is None else [self.scale]

    @property
    def claim(self) -> str:
        return f"{self.subject} {self.nothing_of_any_size}."

    @property
    def subject(self) -> str:
        if self.between is None:
            return super().subject
        low, high, *_ = self.between
        where = "" if self.between == EVERY_SCALE else f" from {low} to {high}"
        return f"For the model {quoted(self.model.name)} at every real scale{where}"

    def refutations(self) -> list[tuple[Refutation, Table]]:
        claim = Refutation(self.model, self.scale, self.domain, self.distance, scales=self.between)
        return [(claim, self.tree)]

    def about(self, holds: bool) -> Table:
        if self.between is None:
            return super().about(holds)
        scale = {"scale": str(self.between)} if self.scale is None else {}
        return super().about(holds) | scale | {"between": str(self.between)}

    def check(self) -> None:
        if self.between is not None:
            with_levels(self.model, "between")
            if self.scale is not None and not self.between.spans(self.scale):
                raise InputError(f"scale: {self.scale} lies outside {self.between}")
        ((claim, tree),) = self.refutations()
        claim.check(tree, "tree")

    def domain_is_empty(self) -> bool:
        if self.between is not None:
            return not any(moves_in(self.tree))
        low = 0 if self.domain.sign > 0 else -math.inf
        high = 0 if self.domain.sign < 0 else math.inf
        return _needs_no_move(self, ScaleTree(self.scale, self.tree), low, high)

    def to_table(self) -> Table:
        heading = self.heading(least_format(self.tree) if self.between is None else 5)
        first = {"format": heading["format"], **scale_entry(self.scale)}
        if self.between is not None:
            first["between"] = str(self.between)
        return first | heading | distance_entry(self.distance) | {"tree": self.tree}

    @classmethod
    def parse(cls, document: Table, path: FilePath) -> Self:
        required = ("format", "domain", "model", "tree")
        documents.fields(document, "", required, ("scale", "between", "distance"))
        model, domain = embedded_model(document, path)
        between = ScaleRange.read(document["between"], "between") if "between" in document else None
        needs_no_scale = between is not None and "scale" not in document
        scale = None if needs_no_scale else model.read_scale(document.get("scale"))
        return cls(model, scale, domain, document["tree"], read_distance(document), between)


class ScaleTree(NamedTuple):
    scale: Fraction | None
    tree: Table
    distance: int | None = None
    any_size: bool = False  # the tree argues over the reals, and needs no box

    def to_table(self) -> Table:
        return {
            **scale_entry(self.scale),
            "tree": self.tree,
            **distance_entry(self.distance),
            "any_size": self.any_size,
        }


@dataclass(frozen=True, repr=False)
class BoxCertificate(AboutModel):
    """A proof that no whole gadget in the ``domain`` is better than ``best``, or exists at all."""

    model: Model
    domain: Domain
    trees: tuple[ScaleTree, ...]
    best: Solution | None = None
    smallest_scale: bool = False  # any gadget at a smaller scale would count as better

    @property
    def scales(self) -> list[Fraction]:
        return [each.scale for each in self.trees if each.scale is not None]

    @property
    def claim(self) -> str:
        domain, best = self.domain, self.best
        among = f"{self.gadget} with whole values from {domain.min} to {domain.max}{self.given}"
        if not best:
            return f"{self.subject} there is no {among}."
        better = f"a {_OBJECTIVES[domain.objective]} below {best.objective}"
        if self.smallest_scale:
            better = f"a smaller scale, or {better}"
        return (
            f"{self.subject}, the {self.gadget} {best.values}{at_scale(best.scale)} is optimal: "
            f"no {among}{',' if self.given else ''} has {better}."
        )

    def about(self, holds: bool) -> Table:
        keys = super().about(holds)
        if best := self.best:
            keys |= {"gadget": best.values, "objective": best.objective, **scale_entry(best.scale)}
        return keys

    def check(self) -> None:
        model, domain, best = self.model, self.domain, self.best
        if best:
            best = Solution(model, best.scale, best.values, domain)  # of this very model and domain
            if warnings := valid_verdict(best).warnings:
                raise InputError(f"best: {warnings[0]}")
        covered = [each.scale for each in self.trees]
        if not covered or (best and best.scale not in covered):
            raise InputError("trees: expected one for each scale, that of the best among them")
        for number, (claim, tree) in enumerate(self.refutations(), 1):
            claim.check(tree, f"tree {number}")

    def refutations(self) -> list[tuple[Refutation, Table]]:
        claims = []
        for scale, tree, distance, any_size in self.trees:
            below = objective_to_beat(self.best, scale, self.smallest_scale)
            within = None if any_size else region(self.model, self.domain, below)
            claims.append((Refutation(self.model, scale, self.domain, distance, within), tree))
        return claims

    def domain_is_empty(self) -> bool:
        box = self.domain.min, self.domain.max
        return not self.best and all(_needs_no_move(self, each, *box) for each in self.trees)

    def to_table(self) -> Table:
        document = self.heading(max([2, *(least_format(each.tree) for each in self.trees)]))
        if self.best:
            document["best"] = {**scale_entry(self.best.scale), "values": list(self.best.values)}
            document["smallest_scale"] = self.smallest_scale
        return document | {"trees": [each.to_table() for each in self.trees]}

    @classmethod
    def parse(cls, document: Table, path: FilePath) -> Self:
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
        return cls(model, domain, tuple(trees), best, smallest)


def _needs_no_move(about: AboutModel, tree: ScaleTree, low: float, high: float) -> bool:
    conditions = side_conditions(about.model, about.domain, tree.scale)
    return any(each.misses(low, high) for each in conditions) or not any(moves_in(tree.tree))


def distance_entry(distance: int | None) -> Table:
    return {} if distance is None else {"distance": distance}


def objective_to_beat(
    best: Solution | None, scale: Fraction | None, smallest_scale: bool
) -> int | None:
    """None if any gadget at that scale would be better."""
    if best is None or (smallest_scale and scale_order(scale) < scale_order(best.scale)):
        return None
    return best.objective
