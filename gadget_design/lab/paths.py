"""``paths``: the shortest and the longest improving runs from a gadget's start.

Every move lowers the cost, so the clusterings that can be reached form a graph without cycles.
A clustering is the sorted tuple of its clusters' bit masks, since their names do not matter. The
moves between two clusters are worked out once for each pair of masks.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import combinations

from gadget_design.lab.exact_clustering import ExactClustering
from gadget_design.lab.exchanges import Exchanges
from gadget_design.lab.instance import ExactInstance, gadget_instance
from gadget_design.model.errors import InputError, UndecidedError
from gadget_design.model.method import HARTIGAN
from gadget_design.model.plain import plain_arguments
from gadget_design.model.plan import Played
from gadget_design.model.solution import GadgetLike, as_gadget
from gadget_design.progress import report, reports_progress
from gadget_design.shown import Shown

MAX_STATES = 1_000_000
MAX_POINTS = 128  # a weighted one counts once

Partition = tuple[int, ...]


@dataclass(frozen=True, repr=False)
class Paths(Shown):
    """What ``paths`` found among so many ``states``. Both runs end in a local optimum."""

    states: int
    shortest_run: tuple[Played, ...]
    longest_run: tuple[Played, ...]

    def shown(self) -> dict[str, object]:
        return {"shortest": self.shortest, "longest": self.longest, "states": self.states}

    @property
    def shortest(self) -> int:
        return len(self.shortest_run)

    @property
    def longest(self) -> int:
        return len(self.longest_run)


@plain_arguments()
@reports_progress
def paths(
    solution: GadgetLike,
    gadgets: int | None = None,
    *,
    max_states: int = MAX_STATES,
    progress: Callable[[str], None] | None = None,
) -> Paths:
    """Find the shortest and the longest improving run from an instance's start, exactly.

    :param solution: A solution, a gadget, a search's result, a file or a shipped name.
    :param gadgets: The number of levels, for a model that has them.
    :param max_states: Past so many clusterings, it raises ``UndecidedError``.
    :param progress: Called with a line of text now and then.

    >>> paths("paper", gadgets=3)
    <Paths shortest=2, longest=48, states=405>
    """
    gadget = as_gadget(solution)
    if gadget.model.method != HARTIGAN:
        raise InputError("paths: Lloyd's method has no choice of moves; 'run' makes its one run")
    instance = gadget_instance(gadget, gadgets)
    plan = gadget.plan(gadgets)
    if len(plan.start) > MAX_POINTS:
        excess = f"there are {len(plan.start):,} points, and the limit here is {MAX_POINTS}"
        raise InputError(plan.too_large(excess))
    graph, start = _Graph(instance), ExactClustering(instance)
    lengths: dict[Partition, tuple[int, int]] = {}
    first = _state(_masks(start))
    stack = [(first, graph.successors(first))]
    shared: dict[tuple[int, int], tuple[int, int]] = {}
    while stack:
        following = stack[-1][1]
        if (new := next((each for each in following if each not in lengths), None)) is not None:
            if len(lengths) + len(stack) >= max_states:
                excess = f"more than {max_states:,} clusterings can be reached"
                raise UndecidedError(plan.too_large(excess, "raise --max-states"))
            stack.append((new, graph.successors(new)))
            continue
        ends = [lengths[each] for each in following] or [(-1, -1)]
        pair = 1 + min(ends)[0], 1 + max(longest for _, longest in ends)
        lengths[stack.pop()[0]] = shared.setdefault(pair, pair)
        if len(lengths) % 10_000 == 0:
            report(f"{len(lengths):,} clusterings")

    def run(which: int) -> Iterator[Played]:
        replay = ExactClustering(instance)
        points = [p for p in gadget.vectors(gadgets) for _ in range(gadget.model.weight(p))]
        for left in reversed(range(lengths[first][which])):
            bit, one, other = next(
                move for move, after in graph.moves(_masks(replay)) if lengths[after][which] == left
            )
            point = bit.bit_length() - 1
            to = other if replay.labels[point] == one else one
            gain = next(move.gain for move in replay.improvements(point) if move.target == to)
            yield Played(points[point], plan.clusters[to], gain)
            replay.move(point, to)

    return Paths(len(lengths), tuple(run(0)), tuple(run(1)))


def _masks(clustering: ExactClustering) -> list[int]:
    masks = [0] * len(clustering.masses)
    for point, cluster in enumerate(clustering.labels):
        masks[cluster] |= 1 << point
    return masks


def _state(masks: list[int]) -> Partition:
    return tuple(sorted(masks))


class _Graph:
    def __init__(self, instance: ExactInstance) -> None:
        self.gains = Exchanges(instance.points)
        self.exchanges = lru_cache(maxsize=1 << 20)(self._exchanges)

    def moves(self, masks: Sequence[int]) -> Iterator[tuple[tuple[int, int, int], Partition]]:
        """Each improving move, as a point's bit and two clusters, with the state it leads to."""
        for one, other in combinations(range(len(masks)), 2):
            for bit in self.exchanges(masks[one], masks[other]):
                after = list(masks)
                after[one] ^= bit
                after[other] ^= bit
                yield (bit, one, other), _state(after)

    def successors(self, state: Partition) -> list[Partition]:
        return [after for _, after in self.moves(state)]

    def _exchanges(self, first: int, second: int) -> tuple[int, ...]:
        """The bits of the points that gain by moving from one of two clusters to the other."""
        movers = [
            p for p, _ in self.gains.towards(first, second) + self.gains.towards(second, first)
        ]
        return tuple(1 << point for point in movers)
