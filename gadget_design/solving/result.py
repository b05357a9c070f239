"""What ``solve`` returns."""

from dataclasses import dataclass, replace
from fractions import Fraction

from gadget_design.check.certificate import BoxCertificate, Certificate
from gadget_design.check.inequality import Transfer
from gadget_design.check.symbolic.scales import ScaleRange
from gadget_design.model.solution import Solution
from gadget_design.model.solution_table import row_of
from gadget_design.model.spreadsheet import csv_text
from gadget_design.shown import Shown


@dataclass(frozen=True)
class Impossible:
    """No real positions work. The conflict's moves alone rule them out."""

    certificate: Certificate
    conflict: tuple[Transfer, ...]
    minimal: bool  # shown: without any one of them, real positions exist
    conditions: tuple[str, ...] = ()  # the side conditions that the conflict needs as well


@dataclass(frozen=True)
class ScaleResult:
    """What is known at one scale."""

    scale: Fraction | None  # None if the model has no levels, or if this is about every scale
    status: str  # optimal, feasible, infeasible (in the box) or undecided
    values: tuple[int, ...] | None = None  # the best gadget in the box
    objective: int | None = None
    impossible: Impossible | None = None  # there is no gadget at any size
    working_box: tuple[int, int] | None = None  # a wider box that holds a gadget


@dataclass(frozen=True, repr=False)
class SolveResult(Shown):
    """What ``solve`` found. It is false if there are no ``solutions``."""

    solutions: tuple[Solution, ...]  # verified, the best first
    scales: tuple[ScaleResult, ...]
    stopped: str | None = None  # why the search ended early, if it did
    interrupted: bool = False
    certificate: BoxCertificate | None = None  # checked: the first is optimal, or the box is empty
    open: tuple[ScaleRange, ...] = ()  # for any scale: the ranges that are undecided

    def shown(self) -> dict[str, object]:
        best = self.solution.shown() if self.solution else {}
        return {"status": self.status, **best} | ({"stopped": self.stopped} if self.stopped else {})

    def without_claims(self, reason: str) -> "SolveResult":
        """Only what was proved: nothing that rests on the solver's word."""
        found = (replace(s, claim=replace(s.claim, rank=None, among=None)) for s in self.solutions)
        scales = (
            each
            if each.impossible
            else replace(each, status="feasible" if each.values else "undecided")
            for each in self.scales
        )
        return SolveResult(tuple(sorted(found, key=lambda s: s.objective)), tuple(scales), reason)

    def rows(self) -> list[dict[str, object]]:
        """One for each solution, as ``pandas.DataFrame`` takes them."""
        return [row_of(solution.model, solution.to_table()) for solution in self.solutions]

    def to_csv(self) -> str:
        """The same as text."""
        rows = self.rows()
        return csv_text([rows[0] if rows else (), *(row.values() for row in rows)])

    def __bool__(self) -> bool:
        return bool(self.solutions)

    @property
    def solution(self) -> Solution | None:
        return self.solutions[0] if self.solutions else None

    @property
    def objective(self) -> int | None:
        return self.solutions[0].objective if self.solutions else None

    @property
    def status(self) -> str:
        """One of optimal, feasible, infeasible (in the box) and undecided."""
        if self.solutions:
            return self.solutions[0].status
        settled = all(result.status == "infeasible" for result in self.scales)
        return "infeasible" if settled else "undecided"
