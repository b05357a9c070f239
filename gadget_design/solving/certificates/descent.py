"""The best gadget by the branching that makes certificates, for cones too thin for a solver."""

from collections.abc import Callable

from gadget_design.check.cases import region
from gadget_design.check.facts import Fact
from gadget_design.model.documents import Table
from gadget_design.solving.certificates.branching import Branching
from gadget_design.solving.certificates.cones import DeadlineCheck
from gadget_design.solving.certificates.tree import (
    FoundError,
)
from gadget_design.solving.problem import Point, Problem


def descend(
    problem: Problem, most: int, offer: Callable[[Point], object], check_deadline: DeadlineCheck
) -> None:
    """Offer ever better gadgets with at most that objective, and at last all ties of the best."""
    while True:
        try:
            _Ties(problem, most, offer, check_deadline).tree()
            return
        except FoundError as better:
            most = problem.domain.measure(better.point)


class _Ties(Branching):
    """Goes through the gadgets with one objective, unless it meets a better one."""

    def __init__(
        self,
        problem: Problem,
        objective: int,
        offer: Callable[[Point], object],
        check_deadline: DeadlineCheck,
    ) -> None:
        super().__init__(
            problem, region(problem.model, problem.domain, objective + 1), check_deadline
        )
        self.objective, self.offer = objective, offer

    def first_facts(self) -> list[Fact]:
        # Of a gadget and its mirror image, the tie-break takes the one that begins higher.
        return (
            super().first_facts()
            + [Fact((1, *[0] * self.size), False)] * self.problem.domain.mirrored
        )

    def met(self, point: Point) -> None:
        self.offer(point)
        if self.problem.domain.measure(point) < self.objective:
            raise FoundError(point)

    def pinned(self) -> Table:
        return {}
