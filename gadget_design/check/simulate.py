"""The second witness: build one real instance and make every move, in exact integers.

Nothing here uses the derived inequalities. Each gain comes from the clusters as they stand.
"""

import json
from collections.abc import Callable, Iterator
from contextlib import nullcontext
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from itertools import islice
from typing import BinaryIO, NamedTuple

from gadget_design.check.clustering import Block, Clustering, Lookout
from gadget_design.check.growth import counts, run_length
from gadget_design.model.errors import InputError
from gadget_design.model.files import FilePath, replacing
from gadget_design.model.gadget import Gadget
from gadget_design.model.model import Call, Model, Move, Place, Ref
from gadget_design.model.numbers import readable
from gadget_design.model.plain import plain_arguments
from gadget_design.model.shown import Shown
from gadget_design.model.solution import GadgetLike, as_gadget

MAX_MOVES = 10**9
_BLOCK = 1024
_BLOCK_MEMORY = 1 << 22
_REPORT_EVERY = 1 << 16
_NOWHERE = Ref("")

Stack = tuple[tuple[Place, int], ...]
"""The steps under way and their levels, the top one first."""


class Played(NamedTuple):
    """A move of a run. The gain is None for a move that cannot be made at all."""

    point: Ref
    to: Ref
    gain: Fraction | None
    stack: Stack = ()

    def to_table(self) -> dict[str, str | None]:
        gain = None if self.gain is None else str(self.gain)
        return {"point": self.point.label, "to": self.to.label, "gain": gain}


@dataclass(frozen=True, repr=False)
class Simulation(Shown):
    gadgets: int
    points: int
    clusters: int
    moves: int  # made, up to any failure
    failure: Played | None
    local_optimum: bool  # no move would improve the final clustering
    forced: bool | None = None  # no other move ever improved; None if that was not looked at
    rival: Played | None = None  # another improving move, after ``moves`` designed ones

    def shown(self) -> dict[str, object]:
        sizes = {key: vars(self)[key] for key in ("gadgets", "points", "clusters", "moves")}
        stops = {"fails": self.failure, "rival": self.rival}
        moves = {key: f"{m.point.label} -> {m.to.label}" for key, m in stops.items() if m}
        return {"valid": self.valid, **sizes, **moves, "local_optimum": self.local_optimum}

    def __bool__(self) -> bool:
        return self.valid and self.rival is None

    @property
    def valid(self) -> bool:
        return self.failure is None


def designed_moves(model: Model, gadgets: int, skip: int = 0) -> Iterator[Played]:
    """The run's moves without their gains, leaving out the first ``skip``.

    A cluster keeps the name that it has at the start, however the schedule renames it.
    """
    if model.renames:
        return islice(_under_first_names(model, gadgets), skip, None)
    return (Played(m.point, m.to, None, stack) for m, stack in written_moves(model, gadgets, skip))


def _under_first_names(model: Model, gadgets: int) -> Iterator[Played]:
    first_names, where = {name: name for name in model.clusters(gadgets)}, model.start(gadgets)
    for move, stack in written_moves(model, gadgets):
        yield Played(move.point, first_names.get(move.to, move.to), None, stack)
        where[move.point] = move.to
        if move.renamed:
            before, where = where, where | dict(move.renamed)
            changes = {(before.get(point, _NOWHERE), name) for point, name in where.items()}
            if any(sorted(names) != sorted(first_names) for names in zip(*changes, strict=True)):
                raise InputError(
                    f"{model.source}: schedule, {stack[-1][0]}: with m = {gadgets} gadgets, the "
                    "new names do more than trade places; verify tells why"
                )
            first_names = {new: first_names[old] for old, new in changes}


def written_moves(model: Model, gadgets: int, skip: int = 0) -> Iterator[tuple[Move, Stack]]:
    """As the schedule has them, with the levels of the instance."""
    raised = cache(Move.up)
    lengths = list(islice(counts(model), gadgets))
    frames = [(gadgets - 1, iter(model.body(model.entry, gadgets - 1)))]
    stack: list[tuple[Place, int]] = []
    while frames:
        level, steps = frames[-1]
        if (found := next(steps, None)) is None:
            frames.pop()
            continue
        step, place = found
        stack[len(frames) - 1 :] = [(place, level)]
        if isinstance(step, Call) and level + step.level < 0:
            continue
        length = 1 if isinstance(step, Move) else lengths[level + step.level][step.procedure]
        if length <= skip:
            skip -= length
        elif isinstance(step, Move):
            yield raised(step, level), tuple(stack)
        else:
            frames.append(
                (level + step.level, iter(model.body(step.procedure, level + step.level)))
            )


def played_moves(gadget: Gadget, gadgets: int) -> Iterator[Played]:
    """The run with its gains. It ends after the first move that does not improve."""
    state = Clustering(gadget, gadgets)
    for move in designed_moves(gadget.model, gadgets):
        numbered = state.numbered(move.point, move.to)
        yield move._replace(gain=state.gain(*numbered))
        if not state.play([numbered]):
            return


def _blocks(model: Model, gadgets: int, state: Clustering) -> Iterator[Block]:
    """The same moves by number, in lists. A short procedure is spelt out only once."""
    if model.renames:  # then its numbers differ from one call to the next
        numbered = (state.numbered(m.point, m.to) for m in designed_moves(model, gadgets))
        yield from iter(lambda: list(islice(numbered, _BLOCK)), [])
        return
    longest = min(_BLOCK, _BLOCK_MEMORY // (gadgets * len(model.procedures)))
    short: dict[tuple[str, int], Block] = {}
    long: dict[tuple[str, int], list[Block | tuple[str, int]]] = {}
    for level, lengths in enumerate(islice(counts(model), gadgets)):
        for name, length in lengths.items():
            parts: list[Block | tuple[str, int]] = []
            for step, _ in model.body(name, level):
                if isinstance(step, Move):
                    parts.append([state.numbered(step.point.up(level), step.to.up(level))])
                elif level + step.level >= 0:
                    call = step.procedure, level + step.level
                    parts.append(short.get(call, call))
            if length <= longest:
                short[name, level] = [m for part in parts if isinstance(part, list) for m in part]
            else:
                long[name, level] = parts[::-1]
    entry = model.entry, gadgets - 1
    waiting = [short.get(entry, entry)]
    while waiting:
        if isinstance(part := waiting.pop(), list):
            yield part
        else:
            waiting += long[part]


def checked_length(gadget: Gadget, gadgets: int, most: int, or_else: str = "") -> int:
    """The length of the run, or an error if that is more than ``most``."""
    gadget.check_size(gadgets)
    length = run_length(gadget.model, gadgets)
    if length > most:
        raise InputError(
            f"the run with {gadgets} gadgets has {readable(length)} moves, more than the limit of "
            f"{readable(most)}; use fewer gadgets{or_else}"
        )
    return length


@plain_arguments()
def simulate(
    solution: GadgetLike,
    gadgets: int,
    *,
    trace: FilePath | None = None,
    max_moves: int = MAX_MOVES,
    progress: Callable[[int], None] | None = None,
    forced: bool | None = None,
) -> Simulation:
    """Run the instance with that many gadgets, until it ends or a move fails to improve.

    ``trace`` is a file for the run as JSON Lines. ``progress`` gets the number of moves so far.
    With ``forced``, by default as the model demands, the run also ends where a rival improves.
    """
    gadget = as_gadget(solution)
    checked_length(gadget, gadgets, max_moves)
    state = Clustering(gadget, gadgets)
    lookout = Lookout(state) if (gadget.model.forced if forced is None else forced) else None
    made, reported, failure, rival = 0, 0, None, None
    due = None
    with nullcontext() if trace is None else replacing(trace) as stream:
        play = (lookout or state).play
        if stream is not None:
            play = _Trace(state, play, stream).play
        for block in _blocks(gadget.model, gadgets, state):
            made += (played := play(block))
            if played < len(block):
                due = block[played]
                break
            if progress and made - reported >= _REPORT_EVERY:
                progress(reported := made)
    if due and not state.improves(*due):
        failure = next(designed_moves(gadget.model, gadgets, skip=made))
        failure = failure._replace(gain=state.gain(*due))
    elif lookout and (others := lookout.improving - {due}):
        point, to = min(others)
        rival = Played(list(state.points)[point], list(state.clusters)[to], state.gain(point, to))
    sizes, stuck = (sum(state.weights), len(state.clusters)), not any(state.improving())
    sole = not (failure or rival) if lookout else None
    return Simulation(gadgets, *sizes, made, failure, stuck, sole, rival)


class _Trace:
    def __init__(self, state: Clustering, play: Callable[[Block], int], stream: BinaryIO) -> None:
        self.state, self.make, self.stream = state, play, stream
        points, clusters = [p.label for p in state.points], [c.label for c in state.clusters]
        members: dict[str, list[str]] = {cluster: [] for cluster in clusters}
        for point, cluster in zip(points, state.where, strict=True):
            members[clusters[cluster]].append(point)
        positions = {
            point.label: str(x[0]) if len(x) == 1 else list(map(str, x))
            for point, x in state.positions.items()
        }
        head: dict[str, object] = {"points": positions, "clusters": members}
        if weights := {p: w for p, w in zip(points, state.weights, strict=True) if w > 1}:
            head["weights"] = weights
        stream.write(json.dumps(head).encode() + b"\n")
        self.points, self.clusters = list(map(json.dumps, points)), list(map(json.dumps, clusters))

    def play(self, block: Block) -> int:
        for played, (point, to) in enumerate(block):
            gain = self.state.gain(point, to)
            if not self.make([(point, to)]):
                return played
            line = (
                f'{{"point": {self.points[point]}, "to": {self.clusters[to]}, "gain": "{gain}"}}\n'
            )
            self.stream.write(line.encode())
        return len(block)
