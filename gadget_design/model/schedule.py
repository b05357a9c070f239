"""A recursive schedule: procedures that make moves, and call procedures on lower levels."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import count, islice
from typing import NamedTuple

from gadget_design.model.steps import Call, Move, Place, Procedures, Ref, Step

Body = tuple[tuple[Step, Place], ...]


class _Tally(NamedTuple):
    """How a procedure's length follows from the lengths on the levels below."""

    procedure: str
    own_moves: int
    calls: list[int]  # each an index into those lengths, listed level by level downwards


@dataclass(frozen=True)
class Schedule:
    entry: str  # the run is this procedure on the top level
    procedures: Procedures
    base_cases: dict[int, Procedures]  # by how many of the lowest levels they apply to, ascending
    lowest_level: int  # below it, procedures do nothing

    def __hash__(self) -> int:
        return hash((self.entry, len(self.procedures)))

    def steps(self) -> Iterator[Step]:
        for procedures in (self.procedures, *self.base_cases.values()):
            for steps in procedures.values():
                yield from steps

    @cached_property
    def last_base_level(self) -> int:
        """Above it, every level has the same procedures."""
        return max(self.base_cases, default=0) + self.lowest_level - 1

    @cached_property
    def call_depth(self) -> int:
        """How many levels down the deepest call goes; at least 1."""
        return max([1] + [-step.level for step in self.steps() if isinstance(step, Call)])

    @cached_property
    def mover_depth(self) -> int:
        """How many levels below a procedure the points that it moves itself can be."""
        return max((-point.level for point, _ in self.placements), default=0)

    @cached_property
    def placements(self) -> set[tuple[Ref, Ref]]:
        """Each point that a step sends to a cluster."""
        moves = (step for step in self.steps() if isinstance(step, Move))
        return {placement for move in moves for placement in move.placements}

    @cached_property
    def renames(self) -> bool:
        return any(isinstance(step, Move) and step.renamed for step in self.steps())

    @cached_property
    def recurring(self) -> dict[str, int]:
        """The procedures that high levels call, each with a depth below the top where it runs."""
        depths = {self.entry: 0}
        names = [self.entry]
        for name in names:
            for step, _ in self.body(name, self.last_base_level + 1):
                if isinstance(step, Call) and step.procedure not in depths:
                    depths[step.procedure] = depths[name] - step.level
                    names.append(step.procedure)
        return depths

    def step_at(self, place: Place) -> Step:
        return self.base_cases.get(place.base, self.procedures)[place.procedure][place.step - 1]

    def written(self, procedure: str, level: int) -> Body:
        """A procedure's steps on a level: its lowest base case that applies, or its own."""
        levels_below = level - self.lowest_level
        applying = (
            base
            for base, procedures in self.base_cases.items()
            if levels_below < base and procedure in procedures
        )
        base = next(applying, 0)
        steps = self.base_cases.get(base, self.procedures)[procedure]
        return tuple((step, Place(procedure, base, n)) for n, step in enumerate(steps, 1))

    def body(self, procedure: str, level: int) -> Body:
        """Like ``written``, with calls on the same level spelt out. Empty below the gadgets."""
        if level < self.lowest_level:
            return ()
        key = procedure, min(level, self.last_base_level + 1)
        if key not in self._bodies:
            body: list[tuple[Step, Place]] = []
            for step, place in self.written(*key):
                if isinstance(step, Call) and step.level == 0:
                    body += self.body(step.procedure, level)
                else:
                    body.append((step, place))
            self._bodies[key] = tuple(body)
        return self._bodies[key]

    def counts(self) -> Iterator[dict[str, int]]:
        """The number of moves that each procedure makes on level 0, 1, 2, ..."""
        for level in count():
            if level not in self._counts:
                self._counts[level] = self._count(level)
            yield self._counts[level]

    def length(self, gadgets: int) -> int:
        """The number of moves of the run with so many levels."""
        return next(islice(self.counts(), gadgets - 1, None))[self.entry]

    def _count(self, level: int) -> dict[str, int]:
        lengths_below: list[int] = []
        for depth in range(1, self.call_depth + 1):
            lengths_below += self._counts[max(level - depth, self.lowest_level - 1)].values()
        return {
            procedure: own_moves + sum([lengths_below[call] for call in calls])
            for procedure, own_moves, calls in self._tallies_on(level)
        }

    def _tallies_on(self, level: int) -> list[_Tally]:
        level = min(level, self.last_base_level + 1)
        if level not in self._tallies:
            numbers = {name: number for number, name in enumerate(self.procedures)}
            tallies = []
            for name in self.procedures:
                body = self.body(name, level)
                calls = [step for step, _ in body if isinstance(step, Call)]
                indices = [
                    (-call.level - 1) * len(numbers) + numbers[call.procedure] for call in calls
                ]
                tallies.append(_Tally(name, len(body) - len(calls), indices))
            self._tallies[level] = tallies
        return self._tallies[level]

    @cached_property
    def _bodies(self) -> dict[tuple[str, int], Body]:
        return {}

    @cached_property
    def _tallies(self) -> dict[int, list[_Tally]]:
        return {}

    @cached_property
    def _counts(self) -> dict[int, dict[str, int]]:
        return {self.lowest_level - 1: dict.fromkeys(self.procedures, 0)}


@lru_cache(maxsize=8)
def shared(schedule: Schedule, order: tuple[str, ...]) -> Schedule:
    """One object for equal schedules, so that their bodies and counts are worked out once.

    ``order`` is that of the procedures, which comparing dictionaries would overlook.
    """
    return schedule
