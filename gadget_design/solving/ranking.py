"""The best gadgets over several scales, in order, and what can be claimed for each."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from gadget_design.check.certificate import Certificate
from gadget_design.model.errors import ContradictionError, UndecidedError
from gadget_design.model.numbers import scale_order
from gadget_design.model.solution import BOX, Claim, Solution
from gadget_design.saving import require_valid
from gadget_design.solving.milp.optimum import Search
from gadget_design.solving.problem import Point
from gadget_design.solving.result import ScaleResult, SolveResult
from gadget_design.stopping import stoppable


@dataclass
class Ranking:
    searches: Sequence[Search]  # by scale_order
    count: int
    smallest_scale: bool
    ranked: list[Solution] = field(default_factory=list)
    results: dict[Search, ScaleResult] = field(default_factory=dict)

    def run(self) -> SolveResult:
        """Whatever stops the search, the gadgets found so far are returned."""
        with stoppable() as stop:
            self._rank()
        unranked = sorted((s for s in self.searches if s.incumbent), key=self._key)
        wanted = self.count - len(self.ranked)
        solutions = self.ranked + [self._solution(search, None) for search in unranked[:wanted]]
        searches = self.searches if stop else list(self.results)
        results = [self.results.get(search) or self._result(search, False) for search in searches]
        result = SolveResult(tuple(solutions), tuple(results), stop.reason, stop.interrupted)
        if isinstance(stop.error, ContradictionError):
            return result.without_claims(str(stop.error))
        return result

    def _rank(self) -> None:
        if self.smallest_scale:
            for search in self.searches:
                if len(self.ranked) < self.count:
                    self._merge([search])
        else:
            self._merge(self.searches)

    def _merge(self, searches: Sequence[Search]) -> None:
        for search in searches:
            search.best()
            self.results[search] = (
                self._result(search, True) if search.incumbent else _empty(search)
            )
        while left := [search for search in searches if search.incumbent]:
            best = min(left, key=self._key)
            solution = self._solution(best, len(self.ranked) + 1)
            best.take()
            self.ranked.append(solution)
            if len(self.ranked) == self.count:
                return
            best.best()

    def _key(self, search: Search) -> tuple[object, ...]:
        objective, tie_break = search.key(_incumbent(search))
        order = scale_order(search.problem.scale)
        return (
            (order, objective, tie_break) if self.smallest_scale else (objective, order, tie_break)
        )

    def _result(self, search: Search, settled: bool) -> ScaleResult:
        scale, point = search.problem.scale, search.incumbent
        if point is None:
            return ScaleResult(scale, "undecided")
        return ScaleResult(scale, "optimal" if settled else "feasible", point, search.key(point)[0])

    def _solution(self, search: Search, rank: int | None) -> Solution:
        problem, point = search.problem, _incumbent(search)
        domain, needed = problem.domain, problem.resized(problem.domain.reach(point)).domain
        # Nothing as good lies outside the box if the box holds all values up to the reach.
        beyond = domain.min <= needed.min and needed.max <= domain.max
        if self.smallest_scale:
            smaller = self.searches[: self.searches.index(search)]
            beyond &= all(isinstance(other.real, Certificate) for other in smaller)
        scales = tuple(sorted(filter(None, (other.problem.scale for other in self.searches))))
        claim = Claim(
            solver=" and ".join(sorted({each.solver for each in (search, *self.results)})),
            rank=rank,
            among=None if rank is None else domain.any_size if beyond else BOX,
            scales=scales if len(scales) > 1 else (),
            smallest_scale=self.smallest_scale,
            up_to_symmetry=search.up_to_symmetry,
            given=problem.model.proviso,
        )
        solution = Solution(problem.model, problem.scale, point, domain, claim)
        require_valid(solution)
        return solution


def _incumbent(search: Search) -> Point:
    assert search.incumbent is not None
    return search.incumbent


def _empty(search: Search) -> ScaleResult:
    """For an empty box: a certificate or a wider box, where one can be found."""
    from gadget_design.solving.questions.conflict import explain

    problem, domain = search.problem, search.problem.domain
    result = ScaleResult(problem.scale, "infeasible")
    try:
        real = search.settle_reals()
        if isinstance(real, Certificate):
            return replace(result, impossible=explain(problem, real))
        point = search.gadget_near(real)
    except ContradictionError:
        raise
    except UndecidedError:
        return result
    if point is None:
        return result
    return replace(result, working_box=(min(domain.min, *point), max(domain.max, *point)))
