"""The gadgets of one scale, from the best on.

The box starts small and grows until it holds a gadget, so that coefficients stay small. That
gadget's objective then bounds every value of a better one, however wide the box, and one more
question to the solver settles the optimum and its ties together.

``listing`` takes over after the best gadget, and where the cone is too thin for a solver.
"""

import math
from collections.abc import Callable, Iterator
from fractions import Fraction

from gadget_design.check.certificate import Certificate
from gadget_design.check.forms import dot, negated
from gadget_design.model.errors import ContradictionError, UndecidedError, some_of
from gadget_design.solving.milp.encoding import FIRST_MOVES, Encoding, opposite
from gadget_design.solving.milp.patterns import sign_patterns
from gadget_design.solving.milp.program import Backend, Program, Status
from gadget_design.solving.problem import Point, Problem
from gadget_design.stopping import check_deadline

FIRST_RADIUS = 16
WIDENING = 4
CONES_AFTER_RADIUS = 64
EFFORT = 3_000
_FEW_VALUES = 12
BRANCHING = "lattice branching"

Key = tuple[float, Point]
_NO_GADGET: Key = (math.inf, ())


class _TooHardError(Exception):
    pass


class Search:
    def __init__(
        self,
        problem: Problem,
        backend: Backend,
        up_to_symmetry: bool = False,
        may_branch: bool = False,
    ) -> None:
        """Without ``may_branch``, the solver alone is asked."""
        self.problem, self.backend = problem, backend
        self.up_to_symmetry = up_to_symmetry
        self.may_branch = may_branch
        self._coordinates = problem.coordinates(up_to_symmetry)
        self._listed: Iterator[Point] | None = None
        self.solver = backend.name  # on whose word the best is best
        self.encoding = Encoding(problem, backend.largest_row)
        self.incumbent: Point | None = None  # the best that passed the test and is not yet taken
        self.taken: set[Point] = set()
        self.real: tuple[Fraction, ...] | Certificate | None = None
        # What the solver has said: within this radius, no gadget has a smaller key.
        self.floors: list[tuple[int, Key]] = []
        domain = problem.domain
        self.full_radius = max(-domain.min, domain.max)
        self.radius = max(FIRST_RADIUS, domain.min, -domain.max)
        while self.radius < self.full_radius and any(
            each.misses(-self.radius, self.radius) for each in problem.side_conditions
        ):
            self.radius *= 2

    def best(self) -> Point | None:
        """The best gadget in the box that has not been taken, or None if there is none."""
        if self.taken and self._suits_listing:
            return self._without_solver()
        if not self.taken and self._is_large:  # a limit may come before the solver's first answer
            self._attempt(self.settle_reals)
        try:
            if self._find_any():
                self._improve()
        except _TooHardError:
            return self._without_solver()
        self.solver = self.backend.name
        self._note(self.full_radius, self.key(self.incumbent) if self.incumbent else _NO_GADGET)
        return self.incumbent

    @property
    def _is_large(self) -> bool:
        problem = self.problem
        return len(problem.conditions) > FIRST_MOVES or len(problem.model.variables) > _FEW_VALUES

    @property
    def _suits_listing(self) -> bool:
        """Where gadgets must meet hidden equations, most points of each cone fail."""
        return self.may_branch and not self.problem.equations

    def _without_solver(self) -> Point | None:
        if not self.taken:  # the listing is slow to find a first gadget, or to see that none exists
            self._attempt(self.settle_reals)
            if isinstance(self.real, Certificate):
                return None
        if self._attempt(self._list_next):
            self.solver = BRANCHING
            return self.incumbent
        self.may_branch = False
        return self.best()

    def take(self) -> None:
        """Rule out the incumbent, so that ``best`` finds the next one."""
        assert self.incumbent is not None
        for point in (self.incumbent, negated(self.incumbent))[: 1 + self.up_to_symmetry]:
            self.encoding.forbid(self._coordinates, point)
            self.taken.add(self._identity(point))
        self.incumbent = None

    def _identity(self, point: Point) -> Point:
        """Two gadgets count as one if this is the same."""
        return tuple(dot(form, point) for form in self._coordinates)

    def key(self, point: Point) -> tuple[int, Point]:
        """Smaller is better: the objective, then the lexicographically largest tuple."""
        return self.problem.domain.measure(point), negated(point)

    def settle_reals(self) -> tuple[Fraction, ...] | Certificate:
        """Whether gadgets of any size exist. Asked late, as most problems never need it."""
        if self.real is None:
            from gadget_design.solving.questions.real_point import integer_point, real_point

            self.problem.report("looking at all sizes")
            self.real = real_point(self.problem)
            if isinstance(self.real, tuple) and (point := integer_point(self.problem, self.real)):
                self.offer(point)
        return self.real

    def gadget_near(self, real: tuple[Fraction, ...]) -> Point | None:
        """An integer gadget in a box of any size, given real positions that work."""
        from gadget_design.solving.questions.real_point import integer_point

        if point := integer_point(self.problem, real):
            return point
        wider = self.problem.resized(WIDENING**2 * (1 + int(max(map(abs, real)))))
        return Search(wider, self.backend).best()

    def _find_any(self) -> bool:
        while not isinstance(self.real, Certificate):
            radius = min(self.radius, self.full_radius)
            found = self._ask(radius)
            self._note(radius, (self.key(found)[0], ()) if found else _NO_GADGET)
            if found:
                return True
            if radius == self.full_radius:
                break
            # A cone without small points is thin. Many moves make even a wider one slow to solve.
            is_thin = radius >= CONES_AFTER_RADIUS or self._is_large
            if is_thin and self._suits_listing:
                raise _TooHardError
            if self.encoding.patterns == [{}]:
                # No small gadget means thin cones, where knowing the signs saves the solver most.
                patterns = sign_patterns(self.problem, self.encoding.precision)
                if not patterns:
                    break
                self.encoding.patterns = patterns
            if radius >= CONES_AFTER_RADIUS and self.real is None:
                self._attempt(self.settle_reals)
            limit = self.backend.largest_value
            self.radius = min(WIDENING * radius, limit) if radius < limit else limit + 1
        return False

    def _attempt(self, short_cut: Callable[[], object]) -> bool:
        try:
            short_cut()
        except ContradictionError:
            raise
        except UndecidedError:
            check_deadline()
            return False
        return True

    def _list_next(self) -> None:
        from gadget_design.solving.questions.listing import Listing

        if self._listed is None:
            self._listed = iter(Listing(self.problem))
        self._report(f"gadget {len(self.taken) + 1:,}, by {BRANCHING}")
        known = self.incumbent
        point = next((p for p in self._listed if self._identity(p) not in self.taken), None)
        if known and (point is None or self.key(known) < self.key(point)):
            raise ContradictionError(f"{BRANCHING} overlooked the gadget {known}")
        self.incumbent = point
        if point is None and not self.taken:
            self.floors.append((self.full_radius, _NO_GADGET))
        self._check_floors()

    def _improve(self) -> None:
        assert self.incumbent is not None
        first = self.incumbent
        objective = self.key(first)[0]

        def better(program: Program) -> None:
            smaller = program.variable("smaller", 0, 1)
            program.require(opposite(program.objective) | {smaller: -1}, -objective)
            cases = [[({smaller: 1}, 1)]]
            cases += [
                [({k: 1}, first[k] + (k == last)) for k in range(last + 1)]
                for last in range(len(first))
            ]
            program.require_any("better", cases)

        found = self._ask(self.problem.domain.reach(first), first, better)
        self._note(self.problem.domain.reach(first), (self.key(found or first)[0], ()))
        if found and self.key(found)[0] < objective:
            self._improve()
        elif found:
            self._break_ties()

    def _break_ties(self) -> None:
        """Among the optima, raise each value in turn as far as it goes."""
        assert self.incumbent is not None
        for index in range(len(self.incumbent)):
            best = self.incumbent

            def raised(program: Program, best: Point = best, index: int = index) -> None:
                for k in range(index + 1):
                    program.require({k: 1}, best[k] + (k == index))
                program.objective = {index: -1}

            self._ask(self.problem.domain.reach(best), best, raised)

    def _ask(
        self,
        radius: int,
        to_beat: Point | None = None,
        narrow: Callable[[Program], None] = lambda program: None,
    ) -> Point | None:
        """The optimum of a program, refined until its answer passes the exact test."""
        radius = min(radius, self.full_radius)
        if radius > self.backend.largest_value:
            raise UndecidedError(
                f"values beyond ±{self.backend.largest_value:,} are too large for the arithmetic "
                f"of {self.backend.name}"
            )
        rejected: set[Point] = set()
        while True:
            program = self.encoding.program(radius, self.key(to_beat)[0] if to_beat else None)
            narrow(program)
            point, passes = self._proposal(program, radius)
            if point is None:
                return None
            if passes and self.encoding.refine_objective(point):
                continue
            if passes and (to_beat is None or self.key(point) < self.key(to_beat)):
                return point
            if passes or point in rejected:
                raise ContradictionError(f"{self.backend.name} proposed the excluded point {point}")
            if not self.encoding.refine(point):
                rejected.add(point)
                self.encoding.forbid(self.problem.coordinates(False), point)

    def _proposal(self, program: Program, radius: int) -> tuple[Point | None, bool]:
        """The solver's optimum, and whether it passes. One that was cut short is kept too."""
        self._report(f"values up to {radius}")
        program.effort = EFFORT if self.may_branch else None
        if self.problem.domain.mirrored and not self.taken:
            program.require({0: 1}, 0)  # the tie-break prefers these to their mirror images
        check_deadline()
        outcome = self.backend.run(program)
        point = outcome.values[: len(self.problem.model.variables)] if outcome.values else None
        passes = point is not None and self.offer(point)
        outcome.raise_if_stopped()
        if outcome.status is Status.EFFORT_SPENT:
            raise _TooHardError
        return point, passes

    def _report(self, doing: str) -> None:
        best = self.incumbent
        so_far = f"; best so far {self.key(best)[0]}, by ({some_of(best)})" if best else ""
        self.problem.report(doing + so_far)

    def offer(self, point: Point) -> bool:
        """Keep a point, or its mirror image, if it is the best so far. True if the point passes."""
        if self.encoding.is_forbidden(point) or not self.problem.accepts(point):
            return False
        mirror = negated(point)
        if (
            mirror > point
            and not self.encoding.is_forbidden(mirror)
            and self.problem.accepts(mirror)
        ):
            point = mirror
        self.incumbent = min(point, self.incumbent or point, key=self.key)
        self._check_floors()
        return True

    def _note(self, radius: int, floor: Key) -> None:
        self.floors.append((radius, floor))
        self._check_floors()

    def _check_floors(self) -> None:
        """Each gadget that turns up is held against all that the solver has said before."""
        if point := self.incumbent:
            size, key = max(map(abs, point)), self.key(point)
            if any(size <= radius and key < floor for radius, floor in self.floors):
                raise ContradictionError(f"{self.backend.name} overlooked the gadget {point}")
