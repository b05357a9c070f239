"""The witness for every kind: build one real instance and make every move, in exact integers.

Nothing here uses the derived inequalities. Each gain comes from the clusters as they stand.
"""

from collections.abc import Callable, Iterator
from contextlib import nullcontext
from dataclasses import dataclass

from gadget_design.check.clustering import Clustering
from gadget_design.check.lookout import Lookout
from gadget_design.check.tracing import Tracer
from gadget_design.model.files import FilePath, replacing
from gadget_design.model.gadget import Gadget
from gadget_design.model.plain import plain_arguments
from gadget_design.model.plan import Block, Played
from gadget_design.model.solution import GadgetLike, as_gadget
from gadget_design.shown import Shown

MAX_MOVES = 10**9
_REPORT_EVERY = 1 << 16


@dataclass(frozen=True, repr=False)
class Simulation(Shown):
    """What ``simulate`` saw. It is true if no move failed, and no rival was found."""

    gadgets: int | None
    points: int
    clusters: int
    moves: int  # made, up to any failure
    failure: Played | None
    local_optimum: bool  # no move would improve the final clustering
    forced: bool | None = None  # no other move ever improved; None if that was not looked at
    rival: Played | None = None  # another improving move, after ``moves`` designed ones

    def shown(self) -> dict[str, object]:
        facts = {"valid": self.valid, "gadgets": self.gadgets, "points": self.points}
        facts |= {"clusters": self.clusters, "moves": self.moves}
        stops = {"fails": self.failure, "rival": self.rival}
        return {
            **{key: value for key, value in facts.items() if value is not None},
            **{key: f"{m.point.label} -> {m.to.label}" for key, m in stops.items() if m},
            "local_optimum": self.local_optimum,
        }

    def __bool__(self) -> bool:
        return self.valid and self.rival is None

    @property
    def valid(self) -> bool:
        """Every move that was tried improved."""
        return self.failure is None


@plain_arguments()
def simulate(
    solution: GadgetLike,
    gadgets: int | None = None,
    *,
    trace: FilePath | None = None,
    max_moves: int = MAX_MOVES,
    progress: Callable[[int], None] | None = None,
    forced: bool | None = None,
) -> Simulation:
    """Make the moves of one instance in exact arithmetic, until they end or one fails to improve.

    :param solution: A solution, a gadget, a search's result, a file or a shipped name.
    :param gadgets: The number of levels, for a model that has them.
    :param trace: A file for the run, as JSON Lines.
    :param max_moves: A longer run is refused.
    :param progress: Called now and then with the number of moves so far.
    :param forced: Also stop where another move improves; by default if the model demands that.

    >>> simulate("paper", gadgets=10).moves
    3064
    """
    gadget = as_gadget(solution)
    gadget.plan(gadgets).require_at_most(max_moves)
    state = Clustering(gadget, gadgets)
    looks_for_rivals = gadget.model.forced if forced is None else forced
    lookout = Lookout(state) if looks_for_rivals else None
    play = lookout.play if lookout else state.play
    with nullcontext() if trace is None else replacing(trace) as stream:
        if stream is not None:
            play = Tracer(state, play, stream).play
        made, refused = _play_all(state, play, progress)
    failure = None
    rival = None
    if refused and not state.improves(*refused):
        failure = next(state.plan.moves(skip=made))._replace(gain=state.gain(*refused))
    elif lookout and (others := lookout.improving - {refused}):
        point, to = min(others)
        rival = Played(list(state.points)[point], list(state.clusters)[to], state.gain(point, to))
    return Simulation(
        gadgets=state.plan.gadgets,
        points=sum(state.weights),
        clusters=len(state.clusters),
        moves=made,
        failure=failure,
        local_optimum=not any(state.improving()),
        forced=not (failure or rival) if lookout else None,
        rival=rival,
    )


def _play_all(
    state: Clustering, play: Callable[[Block], int], progress: Callable[[int], None] | None
) -> tuple[int, tuple[int, int] | None]:
    """How many moves were made, and the one that ``play`` then refused, if any."""
    made = 0
    reported = 0
    for block in state.plan.blocks(state.numbered):
        played = play(block)
        made += played
        if played < len(block):
            return made, block[played]
        if progress and made - reported >= _REPORT_EVERY:
            progress(made)
            reported = made
    return made, None


def played_moves(gadget: Gadget, gadgets: int | None) -> Iterator[Played]:
    """The run with its gains. It ends after the first move that does not improve."""
    state = Clustering(gadget, gadgets)
    for move in state.plan.moves():
        numbered = state.numbered(move.point, move.to)
        yield move._replace(gain=state.gain(*numbered))
        if not state.play([numbered]):
            return
