"""A proof in parts that no ends can help a plan.

One ordinary certificate about a plan's middle often shows that. This one serves where it cannot.

- Entries with different middles may fail for different reasons. Each then has its own part.
- The middle may work at a scale s with |s| ≤ 1, where no exponential run does. There the points
  move apart by at most a constant a level, so the cost at the start is polynomial in m. But the run
  makes exponentially many moves on a few fixed levels, and these have finitely many positive gains.
  So for such an entry, the parts need to cover only s > 1 and s < -1.
"""

from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Self

from gadget_design.check.cases import Refutation
from gadget_design.check.certificate import Certificate
from gadget_design.check.plan.middle import middles, rate
from gadget_design.check.symbolic.scales import EVERY_SCALE, ScaleRange
from gadget_design.model import documents
from gadget_design.model.documents import Table
from gadget_design.model.errors import InputError
from gadget_design.model.files import FilePath
from gadget_design.model.numbers import scale_entry
from gadget_design.model.solution import embedded_model
from gadget_design.model.tower_plan import TowerPlan

PROVES = "no ends can help"
_GROWING = ScaleRange(low=Fraction(1)), ScaleRange(high=Fraction(-1))


def ranges_to_refute(plan: TowerPlan) -> tuple[ScaleRange, ...]:
    """For a plan with an entry: at no other scale does any completion work."""
    return _GROWING if rate(plan).exponential else (EVERY_SCALE,)


def least_middles(plan: TowerPlan) -> list[str]:
    """Entries such that each middle has all the moves of one of theirs."""
    moves = {entry: set(own) for entry, own in middles(plan).items()}
    least: list[str] = []
    for entry in sorted(moves, key=lambda entry: len(moves[entry])):
        if not any(moves[other] <= moves[entry] for other in least):
            least.append(entry)
    return least


@dataclass(frozen=True, repr=False)
class PlanCertificate(Certificate):
    """At its ``scale``, or without one at every scale.

    Its ``tree`` has a list of trees for each of ``least_middles``: one for the scale, or one for
    each of ``ranges_to_refute``.
    """

    model: TowerPlan

    @property
    def claim(self) -> str:
        if self.scale is not None or (self.model.entry and not rate(self.model).exponential):
            return super().claim
        small = "At scales from -1 to 1 the cost is polynomial in m, so no run is exponential."
        return f"{super().claim} {small}"

    def refutations(self) -> list[tuple[Refutation, Table]]:
        entries = least_middles(self.model)
        documents.fields(self.tree, "parts", entries)
        claims = []
        for entry in entries:
            plan, place = replace(self.model, entry=entry), f"parts.{entry}"
            trees = documents.items(self.tree[entry], place)
            ranges = ranges_to_refute(plan) if self.scale is None else (None,)
            if len(trees) != len(ranges):
                raise InputError.at(place, f"expected {len(ranges)} trees, not {len(trees)}")
            for tree, scales in zip(trees, ranges, strict=True):
                claims.append(
                    (Refutation(plan, self.scale, self.domain, None, scales=scales), tree)
                )
        return claims

    def check(self) -> None:
        for number, (claim, tree) in enumerate(self.refutations(), 1):
            claim.check(tree, f"tree {number}")

    def domain_is_empty(self) -> bool:
        return False

    def to_table(self) -> Table:
        first = {"format": 5, "proves": PROVES, **scale_entry(self.scale)}
        return first | self.heading(5) | {"parts": self.tree}

    @classmethod
    def parse(cls, document: Table, path: FilePath) -> Self:
        documents.fields(document, "", ("format", "proves", "domain", "model", "parts"), ("scale",))
        plan, domain = embedded_model(document, path)
        if not isinstance(plan, TowerPlan):
            raise InputError.at("model", "expected a plan, which has no leaf")
        if "scale" in document:
            return cls(plan, plan.read_scale(document["scale"]), domain, document["parts"])
        return cls(plan, None, domain, document["parts"], between=EVERY_SCALE)
