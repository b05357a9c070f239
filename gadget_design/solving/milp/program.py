"""An integer linear program that belongs to no solver, and what a back end makes of it."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import NamedTuple

from gadget_design.stopping import TimeUpError, check_deadline

Terms = dict[int, int]
"""Coefficients by variable number."""


class Variable(NamedTuple):
    name: str
    low: int
    high: int
    derived: bool = False  # whole at an optimum anyway, so no solver need branch on it


class Row(NamedTuple):
    """terms ≥ bound; if ``when`` is given, only when that 0/1 variable has that value."""

    terms: Terms
    bound: int
    when: tuple[int, bool] | None = None


@dataclass
class Program:
    """Minimise ``objective`` over integer variables."""

    variables: list[Variable] = field(default_factory=list)
    rows: list[Row] = field(default_factory=list)
    objective: Terms = field(default_factory=dict)
    effort: int | None = None  # give up after so many branches; unlike a time limit, this repeats

    def variable(self, name: str, low: int, high: int, derived: bool = False) -> int:
        self.variables.append(Variable(name, low, high, derived))
        return len(self.variables) - 1

    def require(self, terms: Terms, bound: int, when: tuple[int, bool] | None = None) -> None:
        terms = {variable: c for variable, c in terms.items() if c}
        if self.least(terms) < bound:
            self.rows.append(Row(terms, bound, when))

    def narrow(self, number: int, sign: int, bound: int) -> None:
        """Require sign · variable ≥ bound, through the variable's range."""
        variable = self.variables[number]
        low = max(variable.low, bound) if sign > 0 else variable.low
        high = min(variable.high, -bound) if sign < 0 else variable.high
        if low > high:
            self.require({}, 1)
        else:
            self.variables[number] = variable._replace(low=low, high=high)

    def require_any(self, name: str, cases: Sequence[Sequence[tuple[Terms, int]]]) -> None:
        """All rows of at least one case must hold."""
        if len(cases) == 2:
            switch = self.variable(name, 0, 1)
            guards = [(switch, True), (switch, False)]
        else:
            guards = [(self.variable(f"{name}_{n}", 0, 1), True) for n in range(len(cases))]
            self.require({switch: 1 for switch, _ in guards}, 1)
        for guard, case in zip(guards, cases, strict=True):
            for terms, bound in case:
                self.require(terms, bound, guard)

    def least(self, terms: Terms) -> int:
        """The smallest value of a sum over the variables' ranges."""
        ranges = self.variables
        return sum(c * (ranges[v].low if c > 0 else ranges[v].high) for v, c in terms.items())

    def magnitude(self, terms: Terms) -> int:
        """A bound on every partial sum."""
        ranges = self.variables
        return sum(abs(c) * max(-ranges[v].low, ranges[v].high, 1) for v, c in terms.items())

    def plain_rows(self) -> Iterator[tuple[Terms, int]]:
        """The rows without conditions, each by the smallest big-M that switches it off."""
        for terms, bound, when in self.rows:
            if when is None:
                yield terms, bound
                continue
            switch, value = when
            big = bound - self.least(terms)
            yield (terms | {switch: -big}, bound - big) if value else (terms | {switch: big}, bound)


class Status(Enum):
    OPTIMAL = auto()
    INFEASIBLE = auto()
    STOPPED = auto()  # by the time limit or by Ctrl-C
    EFFORT_SPENT = auto()


class Outcome(NamedTuple):
    """A solver's word. A run that was cut short may still have values."""

    status: Status
    values: tuple[int, ...] | None = None

    def raise_if_stopped(self) -> None:
        if self.status is Status.STOPPED:
            check_deadline()
            raise TimeUpError


@dataclass(frozen=True)
class Backend:
    name: str
    run: Callable[[Program], Outcome]
    largest_value: int  # of a position
    largest_row: int  # of a row's magnitude
