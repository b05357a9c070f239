"""Whether a tower works at a scale, and which of its steps are to blame if it does not."""

from collections.abc import Collection
from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple

from gadget_design.check.cases import moves_in
from gadget_design.check.tower.derive import Use, _uses, inequality_of, last_mover_level
from gadget_design.check.tower.faults import check_start, step_fault
from gadget_design.check.tower.runs import AllRuns, all_runs
from gadget_design.model.domain import Domain
from gadget_design.model.errors import InputError, UndecidedError
from gadget_design.model.steps import Move, Ref
from gadget_design.model.tower import Tower
from gadget_design.solving.cones.rows import MovesOf
from gadget_design.solving.problem import Problem
from gadget_design.solving.questions.real_point import real_point
from gadget_design.solving.questions.rough_conflict import rough_conflict
from gadget_design.stopping import check_deadline


class Made(NamedTuple):
    """A step on one level of an instance, in one state."""

    procedure: str
    level: int
    number: int  # of the step, from 1
    move: Move  # on its true levels, as are the points and clusters below
    where: dict[Ref, Ref]  # the members of the clusters that it touches

    @property
    def fault(self) -> str | None:
        """Why it cannot be made."""
        return step_fault(self.where, self.move)


class Played(NamedTuple):
    """What the runs of a tower do, wherever its points lie."""

    tower: Tower
    impossible: list[Made]  # the steps that cannot be made, the lowest first
    moves: dict[str, Made]  # by inequality, the lowest step that needs it


def played(tower: Tower) -> Played:
    check_deadline()
    runs = all_runs(tower)
    levels = range(1, last_mover_level(tower) + tower.schedule.mover_depth + 1)
    uses = sorted(_uses(runs, levels), key=lambda use: (use.level, use.gadgets))
    impossible, moves = [], dict[str, Made]()
    for use in uses:
        made = _made(runs, use)
        if made.fault:
            impossible.append(made)
        else:
            moves.setdefault(str(inequality_of(runs, use)), made)
    return Played(tower, impossible, moves)


def _made(runs: AllRuns, use: Use) -> Made:
    where = dict(runs.seats.placements(runs.seats.raised(use.state, use.level)))
    place = use.step.place
    return Made(place.procedure, use.level, place.step, use.step.move.up(use.level), where)


def starts_well(tower: Tower) -> bool:
    """Whether every instance has the clusters that its points start in, and none is empty."""
    sizes = tower.reach.span + tower.top_depth + 3
    try:
        for gadgets in range(tower.least_gadgets, tower.least_gadgets + sizes):
            check_start(tower, gadgets)
    except InputError:
        return False
    return True


@dataclass
class Trials:
    """It remembers each conflict, since towers with similar ends share most of them."""

    scale: Fraction
    domain: Domain
    conflicts: list[frozenset[str]] = field(default_factory=list)

    def conflict(self, run: Played) -> Collection[str] | None:
        """Inequalities that seem unable to hold together. None only if it is certain to work."""
        if known := [each for each in self.conflicts if each <= run.moves.keys()]:
            return min(known, key=len)
        problem = Problem(run.tower, self.scale, self.domain)
        names = list(map(str, problem.requirements.transfers))
        latest = self.conflicts[-1] if self.conflicts else ()
        suspects = [number for number, name in enumerate(names) if name in latest]
        if names and (found := rough_conflict(MovesOf(problem)(), suspects)):
            self.conflicts.append(frozenset(names[number] for number in found))
            return self.conflicts[-1]
        try:
            answer = real_point(problem)
        except UndecidedError:
            check_deadline()
            return names
        return None if isinstance(answer, tuple) else set(moves_in(answer.tree))

    def works(self, tower: Tower) -> bool:
        if not starts_well(tower):
            return False
        run = played(tower)
        return not run.impossible and self.conflict(run) is None
