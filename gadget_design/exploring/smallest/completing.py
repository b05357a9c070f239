"""Plans that are not refuted, and the attempt to make verified solutions of them."""

from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from operator import itemgetter
from typing import NamedTuple, Self

from gadget_design.check.census.plan_class import CLUSTERS, PROCEDURES, PlanClass
from gadget_design.check.repeating.growth import growth
from gadget_design.model import documents
from gadget_design.model.documents import Table
from gadget_design.model.gadget import make_gadget
from gadget_design.model.model import FOUND_BY
from gadget_design.model.model_file import make_model
from gadget_design.model.numbers import rational
from gadget_design.model.solution import Solution, parse_solution
from gadget_design.model.tower import Tower
from gadget_design.model.tower_plan import TowerPlan
from gadget_design.saving import require_valid
from gadget_design.solving.api import solve
from gadget_design.solving.completing.api import complete
from gadget_design.solving.completing.ends import size
from gadget_design.solving.problem import Problem
from gadget_design.solving.questions.real_point import integer_point, real_point
from gadget_design.stopping import check_deadline, stoppable

EFFORTS = (100, 1_000)  # another scale often helps sooner than a longer search
_SCALES_TRIED = 4
_POLISH_SECONDS = 10


class Unrefuted(NamedTuple):
    steps: int
    plan: str  # as ``ShortPlan`` prints it
    scales: tuple[Fraction, ...]  # worth a try
    solution: Solution | None = None

    def as_model(self, plans: PlanClass) -> TowerPlan:
        starts, *procedures = self.plan.split("; ")
        start = dict(each.split(" in ") for each in starts.split(", "))
        clusters = list(CLUSTERS[: plans.clusters])
        bodies = dict(each.split(" = ") for each in procedures)
        given = plans.to_table() | {"steps": self.steps}
        options = " ".join(f"--{key} {value}" for key, value in given.items())
        model = make_model(
            name=f"p{plans.points}-c{plans.clusters}-{self.steps}-steps",
            description=f"{FOUND_BY} gadget-design smallest {options}",
            gadget={"points": list(start), "clusters": clusters, "start": start},
            schedule={"entry": PROCEDURES[0], "procedures": bodies},
            domain={"distinct": True} | ({"scale": str(self.scales[0])} if self.scales else {}),
        )
        assert isinstance(model, TowerPlan)  # it has no leaf
        return model

    def to_table(self) -> Table:
        solution = self.solution and self.solution.to_table()
        return {"plan": self.plan, "scales": list(map(str, self.scales)), "solution": solution}

    @classmethod
    def read(cls, steps: int, table: Table, plans: PlanClass) -> Self:
        """From a checkpoint, whose word is not taken that a plan works."""
        scales = tuple(rational(scale, "scales") for scale in table["scales"])
        found = cls(steps, documents.text(table["plan"], "plan"), scales)
        plan = found.as_model(plans)
        if table["solution"] is None:
            return found
        solution = parse_solution(documents.table(table["solution"], "solution"), "solution")
        if not _completes(solution, plan):
            raise ValueError("the solution is not the plan's")
        return found._replace(solution=solution)


def completed(
    plans: PlanClass, unrefuted: Unrefuted, effort: int, seconds: Callable[[], float]
) -> Solution | None:
    plan = unrefuted.as_model(plans)
    for scale in unrefuted.scales[:_SCALES_TRIED]:
        with stoppable(seconds()):
            tower = complete(plan, scale, effort=effort)
            if tower and (solution := _any_solution(tower, scale)) and _completes(solution, plan):
                return solution
        check_deadline()
    return None


def _any_solution(tower: Tower, scale: Fraction) -> Solution | None:
    """The least values would take a solver, and only the best plan needs them."""
    problem = Problem(tower, scale, tower.domain)
    real = real_point(problem)
    values = integer_point(problem, real) if isinstance(real, tuple) else None
    if values is None:
        return None
    domain = replace(tower.domain, scale=scale).around(values)
    return Solution.of(make_gadget(values, replace(tower, domain=domain), scale))


def _completes(solution: Solution, plan: TowerPlan) -> bool:
    """Valid, and with the plan's own growth; or its base would say nothing about the plan."""
    require_valid(solution)
    tower = solution.model
    return isinstance(tower, Tower) and growth(tower).base == growth(plan).base


def best_of(plans: PlanClass, working: list[Unrefuted]) -> tuple[float, Solution]:
    """The highest base, and the plainest solution that has it, with small values."""
    ranked = []
    for each in working:
        assert each.solution and each.solution.scale and isinstance(each.solution.model, Tower)
        tower = each.solution.model
        # A completion may add a procedure for the top, or number the clusters' levels anew.
        is_rewritten = tower.procedures != each.as_model(plans).procedures
        rank = -growth(tower).base, is_rewritten, each.solution.scale.denominator, size(tower)
        ranked.append((rank, each.solution))
    rank, best = min(ranked, key=itemgetter(0))
    with stoppable():
        check_deadline()
        best = solve(best.model, time_limit=_POLISH_SECONDS).solution or best
    return float(-rank[0]), best
