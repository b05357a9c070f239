"""Small changes to a schedule or a start, on a copy of the model that is cheap to change."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from functools import cache
from itertools import combinations
from typing import Generic, NamedTuple, TypeVar

from gadget_design.model.repeating import Repeating
from gadget_design.model.steps import Call, Move, Procedures, Ref, Single, Step
from gadget_design.model.tower import Tower
from gadget_design.model.two_clusters import TwoClusters

Kind = TypeVar("Kind", bound=Repeating)
Row = tuple[int, ...]
Starts = tuple[Ref | None, ...]


class Sketch(NamedTuple):
    """What an edit can change."""

    rows: tuple[Row, ...]  # each procedure and base case, by the numbers of its steps
    starts: Starts  # a cluster for each slot


class Slot(NamedTuple):
    """An entry of a table of starts."""

    table: str  # gadget, leaf or top
    point: Ref
    cluster: Ref | None  # the model's own; None where the top starts as the other levels do
    choices: Sequence[Ref | None]


class Edit(NamedTuple):
    verb: str  # insert, drop, swap, change or start
    row: int  # or the slot
    position: int  # from 0; or the number of the slot's choice
    other: int = 0  # the new step, or the second position of a swap


class Blame(NamedTuple):
    """What a run has done by the time it fails. An edit that changes none of it cannot help."""

    reached: list[int]  # how many places of each row it has come to; a row's end is a place
    point: str | None = None  # if it fails only because this point is where it is


class Editor(ABC, Generic[Kind]):
    """A kind says which moves and starts there are to choose from.

    Edits stay on the levels that the model's steps name, and on one below the gadget. A *bold*
    editor goes one level further each way.
    """

    def __init__(self, model: Kind, bold: bool) -> None:
        self.model = model
        self.bold = bold
        tables = {0: model.procedures, **model.base_cases}
        self.row_names = [(base, name) for base, table in tables.items() for name in table]
        depths = range(model.schedule.call_depth + bold + 1)
        calls = [Call(name, -depth) for name in model.procedures for depth in depths]
        self.steps: list[Step] = list(
            dict.fromkeys([*model.schedule.steps(), *self._moves(), *calls])
        )
        numbers = {step: number for number, step in enumerate(self.steps)}
        self._steps_that_matter = cache(self._new_steps_that_matter)
        self.slots = self._slots()
        rows = (
            tuple(numbers[step] for step in tables[base][name]) for base, name in self.row_names
        )
        self.original = Sketch(tuple(rows), tuple(slot.cluster for slot in self.slots))

    @abstractmethod
    def _moves(self) -> list[Move]: ...

    @abstractmethod
    def _slots(self) -> list[Slot]: ...

    def with_starts(self, starts: Starts) -> Kind:
        start = {point.name: to for point, to in self._start("gadget", starts).items()}
        return replace(self.model, gadget=replace(self.model.gadget, start=start))

    def _start(self, table: str, starts: Starts) -> dict[Ref, Ref]:
        pairs = zip(self.slots, starts, strict=True)
        return {slot.point: to for slot, to in pairs if slot.table == table and to}

    def _movers(self) -> list[Ref]:
        depth = max(self.model.schedule.mover_depth, self.bold)
        return [Ref(name, -down) for down in range(depth + 1) for name in self.model.gadget.points]

    def model_of(self, sketch: Sketch) -> Kind:
        tables: dict[int, Procedures] = {}
        for (base, name), row in zip(self.row_names, sketch.rows, strict=True):
            tables.setdefault(base, {})[name] = tuple(self.steps[number] for number in row)
        return replace(self.with_starts(sketch.starts), procedures=tables.pop(0), base_cases=tables)

    def edits(self, sketch: Sketch, blame: Blame | None) -> Iterator[Edit]:
        """All of them; or, of a run that fails, those that may help."""
        point = blame.point if blame else None
        matters = self._steps_that_matter(point)
        steps = range(len(self.steps))
        for number, slot in enumerate(self.slots):
            for choice, cluster in enumerate(slot.choices):
                if cluster != sketch.starts[number] and point in (None, slot.point.name):
                    yield Edit("start", number, choice)
        for number, row in enumerate(sketch.rows):
            places = blame.reached[number] if blame else len(row) + 1
            for position in range(places):
                yield from (Edit("insert", number, position, step) for step in matters)
                if position < len(row):
                    old = row[position]
                    if old in matters:
                        yield Edit("drop", number, position)
                    new = steps if old in matters else matters
                    yield from (Edit("change", number, position, s) for s in new if s != old)
            for first, second in combinations(range(len(row)), 2):
                may_help = first < places and (row[first] in matters or row[second] in matters)
                if may_help and row[first] != row[second]:
                    yield Edit("swap", number, first, second)

    def _new_steps_that_matter(self, point: str | None) -> Collection[int]:
        """To where the points of that name are."""
        return dict.fromkeys(
            number
            for number, step in enumerate(self.steps)
            if isinstance(step, Call) or point in (None, *(p.name for p, _ in step.placements))
        )

    def is_at_an_end(self, edit: Edit) -> bool:
        if edit.verb == "start":
            return self.slots[edit.row].table != "gadget"
        base, _ = self.row_names[edit.row]
        return bool(base)

    def applied(self, sketch: Sketch, edit: Edit) -> Sketch:
        verb, number, position, other = edit
        if verb == "start":
            starts = list(sketch.starts)
            starts[number] = self.slots[number].choices[position]
            return Sketch(sketch.rows, tuple(starts))
        row = list(sketch.rows[number])
        if verb == "insert":
            row.insert(position, other)
        elif verb == "drop":
            del row[position]
        elif verb == "change":
            row[position] = other
        else:
            row[position], row[other] = row[other], row[position]
        return Sketch(
            (*sketch.rows[:number], tuple(row), *sketch.rows[number + 1 :]), sketch.starts
        )

    def sentences(self, edits: Sequence[Edit]) -> Iterator[str]:
        """Each counts the steps as the edits before it have left them."""
        sketch = self.original
        for edit in edits:
            yield self._sentence(sketch, edit)
            sketch = self.applied(sketch, edit)

    def _sentence(self, sketch: Sketch, edit: Edit) -> str:
        verb, number, position, other = edit
        if verb == "start":
            slot = self.slots[number]
            old, new = sketch.starts[number], slot.choices[position]
            where = f"in {new}" if new else "as on the other levels"
            return (
                f"In [{slot.table}], start {slot.point} {where}{f', not in {old}' if old else ''}."
            )
        base, name = self.row_names[number]
        row = sketch.rows[number]

        def step(index: int) -> str:
            return f"step {index + 1} ('{self.steps[row[index]]}')"

        if verb == "insert":
            where = f"after {step(position - 1)}" if position else "first"
            doing = f"insert '{self.steps[other]}' {where}"
        elif verb == "drop":
            doing = f"drop {step(position)}"
        elif verb == "change":
            doing = f"change {step(position)} to '{self.steps[other]}'"
        else:
            doing = f"swap {step(position)} and {step(other)}"
        return f"In {name}{f' (base {base})' if base else ''}, {doing}."


class TowerEditor(Editor[Tower]):
    def _moves(self) -> list[Move]:
        moves = [step for step in self.model.schedule.steps() if isinstance(step, Move)]
        clusters = self._clusters([move.to.level for move in moves])
        leaf = [Ref(name, -1) for name in self.model.leaf.points if self.model.base_cases]
        movers = [point for point in self._movers() + leaf if self.model.weight(point) == 1]
        return [Move(point, cluster) for point in movers for cluster in clusters]

    def _clusters(self, levels_used: list[int]) -> list[Ref]:
        lowest = min([-1, *levels_used]) - self.bold
        highest = max([0, *levels_used]) + self.bold
        levels = sorted(range(lowest, highest + 1), key=abs)
        return [Ref(name, level) for level in levels for name in self.model.gadget.clusters]

    def _slots(self) -> list[Slot]:
        gadget, leaf, top = self.model.gadget, self.model.leaf, self.model.top_start
        clusters = self._clusters([to.level for to in (*gadget.start.values(), *top.values())])
        below_top = [None, *(cluster for cluster in clusters if cluster.level <= 0)]
        of_leaf = [*map(Ref, leaf.clusters), *(each for each in clusters if each.level > 0)]
        top_points = dict.fromkeys([*top, *map(Ref, gadget.points)])
        return [
            *(Slot("gadget", Ref(name), to, clusters) for name, to in gadget.start.items()),
            *(Slot("leaf", Ref(name), to, of_leaf) for name, to in leaf.start.items()),
            *(Slot("top", point, top.get(point), below_top) for point in top_points),
        ]

    def with_starts(self, starts: Starts) -> Tower:
        of_leaf = {point.name: to for point, to in self._start("leaf", starts).items()}
        return replace(
            super().with_starts(starts),
            leaf=replace(self.model.leaf, start=of_leaf),
            top_start=self._start("top", starts),
        )


class PlanEditor(TowerEditor):
    def _slots(self) -> list[Slot]:
        return [slot for slot in super()._slots() if slot.table == "gadget"]


class TwoClusterEditor(Editor[TwoClusters]):
    def _moves(self) -> list[Move]:
        return [Move(p, Single(to)) for p in self._movers() for to in self.model.gadget.clusters]

    def _slots(self) -> list[Slot]:
        clusters = self.model.clusters(1)
        starts = self.model.gadget.start.items()
        return [Slot("gadget", Ref(name), to, clusters) for name, to in starts]
