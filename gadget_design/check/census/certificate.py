"""The certificate that no plan of a class works with so few steps, but for some that it lists."""

from dataclasses import dataclass
from typing import Self

from gadget_design.check.census.conflicts import Conflict, KnownConflicts
from gadget_design.check.census.plan_class import MOST_STEPS, PlanClass
from gadget_design.check.census.unrefuted import unrefuted
from gadget_design.check.proof import Proof
from gadget_design.model import documents
from gadget_design.model.documents import Table
from gadget_design.model.errors import InputError, quoted
from gadget_design.model.files import FilePath
from gadget_design.model.numbers import bounded, counted
from gadget_design.progress import tracked
from gadget_design.stopping import check_deadline

CENSUS = "census"
_FORMAT = 5


@dataclass(frozen=True, repr=False)
class CensusCertificate(Proof):
    plans: PlanClass
    steps: int  # at most
    conflicts: tuple[Conflict, ...]
    apart_from: tuple[str, ...]  # the plans that are not refuted, as ``ShortPlan`` prints them

    @classmethod
    def parse(cls, document: Table, path: FilePath) -> Self:
        keys = "format", "proves", "class", "steps", "apart_from", "conflicts"
        documents.fields(document, "", keys)
        plans = PlanClass.read(document["class"])
        conflicts = enumerate(documents.items(document["conflicts"], "conflicts"), 1)
        apart_from = documents.items(document["apart_from"], "apart_from")
        return cls(
            plans,
            bounded(document["steps"], "steps", 1, MOST_STEPS),
            tuple(Conflict.read(each, plans, f"conflict {number}") for number, each in conflicts),
            tuple(dict.fromkeys(documents.text(each, "apart_from") for each in apart_from)),
        )

    def to_table(self) -> Table:
        return {
            "format": _FORMAT,
            "proves": CENSUS,
            "class": self.plans.to_table(),
            "steps": self.steps,
            "apart_from": list(self.apart_from),
            "conflicts": [conflict.to_table() for conflict in self.conflicts],
        }

    @property
    def name(self) -> str:
        return f"census-{self.plans.name}-n{self.steps}"

    @property
    def claim(self) -> str:
        listed = (
            f", apart from the {len(self.apart_from):,} listed, up to renaming and unused steps"
        )
        return (
            f"Take the plans for towers on the line with {self.plans}, in which all levels start "
            "alike, a step moves a point of its own level, and the run is one call of the first "
            f"procedure and is exponential. None with at most {counted(self.steps, 'step')} is "
            "valid for every m under Hartigan–Wong, whatever its scale, positions, leaf and base "
            "cases"
            f"{listed if self.apart_from else ''}."
        )

    def shown(self) -> dict[str, object]:
        sizes = {"conflicts": len(self.conflicts), "apart_from": len(self.apart_from)}
        return {"class": self.plans.name, "steps": self.steps, **sizes}

    def check(self) -> None:
        for number, conflict in enumerate(tracked(self.conflicts, "checking conflicts"), 1):
            check_deadline()
            try:
                conflict.check(self.plans)
            except InputError as flaw:
                raise InputError(f"conflict {number}: {flaw}") from None
        known = KnownConflicts(self.plans, self.conflicts)
        not_met = set(self.apart_from)
        for steps in range(1, self.steps + 1):
            for plan in map(str, unrefuted(self.plans, steps, known)):
                if plan not in not_met:
                    raise InputError(f"this plan is neither refuted nor listed: {plan}")
                not_met.remove(plan)
        if not_met:
            raise InputError(
                f"a listed plan is refuted, or not in the class: {quoted(min(not_met))}"
            )

    def about(self, holds: bool) -> Table:
        keys = "proves", "class", "steps", "apart_from"
        return {key: value for key, value in self.to_table().items() if key in keys}
