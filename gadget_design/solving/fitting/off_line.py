"""``solve`` in two or more dimensions: fit real positions, round them, and prove the result.

The map's fixed point is put at the origin. A failure here proves nothing.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction

import numpy as np

from gadget_design.check.verify import verify
from gadget_design.model.domain import Domain
from gadget_design.model.model import Model
from gadget_design.model.numbers import at_scale
from gadget_design.model.solution import Claim, Solution
from gadget_design.progress import report, stage
from gadget_design.saving import require_valid
from gadget_design.solving.fitting.margins import margins, normalised, settle, widen
from gadget_design.solving.fitting.rounding import roundings
from gadget_design.solving.fitting.system import Floats, Map, System, model_system
from gadget_design.solving.kinds import solving
from gadget_design.solving.milp.program import Backend
from gadget_design.solving.result import ScaleResult, SolveResult
from gadget_design.stopping import check_deadline, stoppable

STARTS = 300
_WIDENING_ROUNDS = 150


def solve_off_line(
    model: Model,
    scales: Sequence[Fraction | None],
    domain: Domain,
    backend: Backend,
    smallest_scale: bool,
) -> SolveResult:
    searches = [_Search(model, scale, domain, backend) for scale in scales]
    with stoppable() as stop:
        for search in searches:
            with stage(f"off the line{at_scale(search.scale)}"):
                search.run()
            if smallest_scale and search.whole:
                break
    found = [search.proved() for search in searches]
    results = tuple(
        ScaleResult(scale, "feasible", each.values, each.objective)
        if each
        else ScaleResult(scale, "undecided")
        for scale, each in zip(scales, found, strict=True)
    )
    best = sorted(filter(None, found), key=lambda solution: solution.objective)[:1]
    for solution in best:
        require_valid(solution)
    reason = stop.reason or (None if best else searches[-1].failure)
    return SolveResult(tuple(best), results, reason, stop.interrupted)


class _Search:
    def __init__(
        self,
        model: Model,
        scale: Fraction | None,
        domain: Domain,
        backend: Backend,
    ) -> None:
        self.model = model
        self.scale = scale
        self.domain = domain
        self.backend = backend
        self.whole: list[list[int]] = []  # ever smaller, and not yet proved
        self.failure = "no whole positions passed the exact check"

    def run(self) -> None:
        find_aims = solving(self.model).aims
        assert find_aims is not None
        aims = find_aims(self.model, self.scale)
        self.mapping = Map(np.array(aims.matrix, float))
        system = model_system(self.model, aims, self.domain.margin)
        if (x := self._real(system)) is None:
            return
        report("widening the margins")
        x = widen(system, self.mapping, x, _WIDENING_ROUNDS)[0]
        for values in roundings(system, self.mapping, x, self.backend):
            self.whole.append(values)
            report(f"rounding; values up to {max(map(abs, values)):,} so far")

    def _real(self, system: System) -> Floats | None:
        best = -1.0
        for number, x in enumerate(self._starts(), 1):
            check_deadline()
            report(f"fitting real positions, start {number} of {STARTS}")
            # A guess that works by a hair would be lost in a fit that aims at more.
            if margins(system, self.mapping, x).min(initial=1) > 0:
                return x
            if (least := settle(system, self.mapping, x, 1e-3, 1e-6)) > 0:
                return x
            best = max(best, least)
        self.failure = (
            f"no real positions were found from {STARTS} starts (the best had a margin of "
            f"{best:.2g}); a [guess] in the model may help"
        )
        return None

    def _starts(self) -> Iterator[Floats]:
        """The guess, then ever further from it. An own position begins at the regular one."""
        model, generator = self.model, np.random.default_rng(0)
        guess = {name: np.array(x, float) for name, x in model.guess.items()}
        size = max((abs(x).max() for x in guess.values()), default=0) or 1
        for number in range(STARTS):
            regular = (name for name in model.position_names if "@" not in name)
            x = {name: size * generator.normal(size=model.dimension) for name in regular} | guess
            start = np.concatenate([x.get(n, x[n.partition("@")[0]]) for n in model.position_names])
            start += size * (number / STARTS) ** 2 * generator.normal(size=len(start)) / 3
            yield normalised(np.append(start, [0, 0]))

    def proved(self) -> Solution | None:
        """The smallest that passes in exact arithmetic."""
        claim = Claim(self.backend.name)
        count = len(self.model.unknowns) * self.model.dimension
        for values in reversed(self.whole):
            padded = (*values, *[0] * (count - len(values)))  # any translation is 0
            solution = Solution(self.model, self.scale, padded, self.domain, claim)
            verdict = verify(solution)
            if verdict.warnings:
                self.failure = f"in the gadget that was found, {verdict.warnings[0]}"
            elif verdict:
                return solution
        return None
