"""Does any input of the line do worse than so many moves? ``check.worst_case`` checks the answer.

The cases are cones of gaps. An *aim* looks at each: it closes it, names a condition to split it on,
or finds that the inputs inside do worse. The trees grow in place and are whole at every moment. So
a search that was stopped can go on, and the trees of one bound can grow into those of a lower one.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property, partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from gadget_design.progress import report
from gadget_design.solving.cones.cases import Case, Closed, Split, search
from gadget_design.solving.cones.vertices import Cone, Floats

Ints = NDArray[np.int32]
Trees = dict[str, Any]
"""By start, as in a certificate: a leaf is text, a split a list of a condition and two trees."""


class Moves(NamedTuple):
    """Those from each clustering follow one another."""

    starts: dict[str, int]  # the number of each clustering, by name
    first: Ints  # by clustering: its first move, and after the last clustering the end
    names: list[str]  # by move
    leads_to: Ints  # by move
    factors: Ints  # by move: two conditions. It improves if both hold, or both opposites.
    forms: Floats  # the last is the first gap less the last gap
    conditions: dict[str, int]  # their numbers by name, in that order


Aim = Callable[[Moves, str, Cone, int], str | int | None]
"""For a start, a cone and a bound: the leaf, or a condition, or None if the bound fails inside."""

_CLOSED: Closed[Any] = Closed({})


@dataclass
class Refinement:
    """One pass over the trees. Where ``bound`` fails, it is raised."""

    moves: Moves
    aim: Aim
    bound: int
    worse: Floats | None = None  # the gaps for which it was last raised
    splits: int = 0
    _cones: list[Cone] = field(default_factory=list)  # along the path to the present case

    def grow(self, trees: Trees, *, ties: bool, most: int) -> None:
        """Until every leaf meets the bound, with at most so many splits in all."""
        # A mirror image has the same runs, so the first gap need not be smaller than the last.
        last_gap_is_larger = 2 * len(self.moves.forms) - 1
        self._cones = [Cone.orthant(self.moves.forms, ties=ties).where_not(last_gap_is_larger)]
        for start in trees:
            search((), partial(self._decide, trees, start), most - self.splits)

    @cached_property
    def _names(self) -> list[str]:
        return list(self.moves.conditions)

    def _decide(self, trees: Trees, start: str, case: Case[Any]) -> Closed[Any] | Split[Any]:
        parent, place = self._enter(case) if case.path else (trees, start)
        if isinstance(leaf := parent[place], str):
            cone = self._cones[len(case.path)]
            while (answer := self.aim(self.moves, start, cone, self.bound)) is None:
                self.bound, self.worse = self.bound + 1, cone.centre
            if isinstance(answer, str):
                parent[place] = answer
                return _CLOSED
            # What held in the whole holds in each part.
            parent[place] = [self._names[answer], leaf, leaf]
        self.splits += 1
        if self.splits % 200 == 0:
            report(f"seeking a proof of at most {self.bound:,} moves: {self.splits:,} splits")
        return Split({}, _no_facts, note=parent[place])

    def _enter(self, case: Case[Any]) -> tuple[Any, Any]:
        """Cut out the cone of a case below a split, and tell where its tree hangs."""
        split, sign = case.path[-1]
        condition = self.moves.conditions[split.note[0]]
        del self._cones[len(case.path) :]
        above = self._cones[-1]
        self._cones.append(above.where(condition) if sign > 0 else above.where_not(condition))
        return split.note, 1 if sign > 0 else 2


def _no_facts(sign: int) -> tuple[()]:
    """A leaf rests on its whole cone, so the engine has no split to leave out."""
    return ()
