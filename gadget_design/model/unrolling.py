"""The plan of one instance with levels: its schedule, unrolled into single moves."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import islice
from typing import NamedTuple

from gadget_design.model.errors import InputError
from gadget_design.model.plan import BLOCK_LENGTH, Block, Numbering, Plan, Played, Stack
from gadget_design.model.schedule import Schedule
from gadget_design.model.steps import Call, Move, Place, Ref, Step

_MOVES_KEPT_IN_BLOCKS = 1 << 22
_NOWHERE = Ref("")


class _Frame(NamedTuple):
    """A call that is under way."""

    level: int
    remaining: Iterator[tuple[Step, Place]]


@dataclass(frozen=True)
class Unrolling(Plan):
    gadgets: int
    schedule: Schedule
    source: str  # the model's, for errors

    @property
    def length(self) -> int:
        return self._lengths[-1][self.schedule.entry]

    @cached_property
    def _lengths(self) -> list[dict[str, int]]:
        """By level and procedure."""
        return list(islice(self.schedule.counts(), self.gadgets))

    def too_large(self, excess: str, remedy: str = "") -> str:
        advice = f"use fewer gadgets, or {remedy}" if remedy else "use fewer gadgets"
        return f"with {self.gadgets} gadgets, {excess}; {advice}"

    def written_moves(self, skip: int = 0) -> Iterator[tuple[Move, Stack]]:
        raised = cache(Move.up)
        frames = [self._frame(self.schedule.entry, self.gadgets - 1)]
        stack: list[tuple[Place, int]] = []
        while frames:
            level, remaining = frames[-1]
            written = next(remaining, None)
            if written is None:
                frames.pop()
                continue
            step, place = written
            stack[len(frames) - 1 :] = [(place, level)]
            length = self._length_of(step, level)
            if length <= skip:
                skip -= length
            elif isinstance(step, Move):
                yield raised(step, level), tuple(stack)
            else:
                frames.append(self._frame(step.procedure, level + step.level))

    def _frame(self, procedure: str, level: int) -> _Frame:
        return _Frame(level, iter(self.schedule.body(procedure, level)))

    def _length_of(self, step: Step, level: int) -> int:
        if isinstance(step, Move):
            return 1
        below = level + step.level
        return self._lengths[below][step.procedure] if below >= 0 else 0

    def moves(self, skip: int = 0) -> Iterator[Played]:
        if self.schedule.renames:
            return islice(self._under_first_names(), skip, None)
        return super().moves(skip)

    def _under_first_names(self) -> Iterator[Played]:
        first_name_of = {name: name for name in self.clusters}
        where = dict(self.start)
        for move, stack in self.written_moves():
            yield Played(move.point, first_name_of.get(move.to, move.to), None, stack)
            where[move.point] = move.to
            if move.renamed:
                after = where | dict(move.renamed)
                changes = {(where.get(point, _NOWHERE), name) for point, name in after.items()}
                old_names, new_names = zip(*changes, strict=True)
                if not sorted(old_names) == sorted(new_names) == sorted(self.clusters):
                    raise InputError(
                        f"{self.source}: schedule, {stack[-1][0]}: with m = {self.gadgets} "
                        "gadgets, the new names do more than trade places; verify tells why"
                    )
                first_name_of = {new: first_name_of[old] for old, new in changes}
                where = after

    def blocks(self, numbering: Numbering) -> Iterator[Block]:
        """A short call is spelt out only once, and its block is used again and again."""
        if self.schedule.renames:  # then its numbers differ from one call to the next
            yield from super().blocks(numbering)
            return
        parts_of = self._parts_of_calls(numbering)
        waiting: list[Block | Call] = [Call(self.schedule.entry, self.gadgets - 1)]
        while waiting:
            part = waiting.pop()
            if isinstance(part, Call):
                waiting += reversed(parts_of[part])
            else:
                yield part

    def _parts_of_calls(self, numbering: Numbering) -> dict[Call, list[Block | Call]]:
        """For each call on each level: one block if it is short, else blocks and long calls."""
        calls = self.gadgets * len(self.schedule.procedures)
        short = min(BLOCK_LENGTH, _MOVES_KEPT_IN_BLOCKS // calls)
        parts_of: dict[Call, list[Block | Call]] = {}
        for level, lengths in enumerate(self._lengths):
            for name, length in lengths.items():
                parts: list[Block | Call] = []
                for step, _ in self.schedule.body(name, level):
                    if isinstance(step, Move):
                        parts.append([numbering(step.point.up(level), step.to.up(level))])
                    elif moves := self._length_of(step, level):
                        call = Call(step.procedure, level + step.level)
                        parts += parts_of[call] if moves <= short else [call]
                if length <= short:
                    parts = [[move for part in parts if isinstance(part, list) for move in part]]
                parts_of[Call(name, level)] = parts
        return parts_of
