"""The simulator's watch for rivals: in each state, it tries every point against every cluster."""

from collections import defaultdict
from collections.abc import Iterator

from gadget_design.check.clustering import Clustering
from gadget_design.model.plan import Block

Members = frozenset[int]


class Lookout:
    """Plays only while the designed move is the sole improving one.

    Two clusters are *at peace* if no point gains by going from either to the other. That depends
    only on their members, and runs come back to the same ones, so each such pair is tried once.
    """

    def __init__(self, state: Clustering) -> None:
        self.state = state
        by_cluster: list[list[int]] = [[] for _ in state.size]
        for point, cluster in enumerate(state.where):
            by_cluster[cluster].append(point)
        self.members: list[Members] = list(map(frozenset, by_cluster))
        self.present = set(self.members)
        self.cluster_of = {members: cluster for cluster, members in enumerate(self.members)}
        self.at_peace: defaultdict[Members, set[Members]] = defaultdict(set)
        self.one_copy: dict[Members, Members] = {}  # of equal sets, so that comparing is quick
        self.savings: dict[Members, list[tuple[int, int, int]]] = {}  # each point with its term
        self.improving = set(state.improving())

    def play(self, block: Block) -> int:
        for played, (point, to) in enumerate(block):
            if self.improving != {(point, to)}:
                return played
            source = self.state.where[point]
            self.state.move(point, to)
            self.present -= {self.members[source], self.members[to]}
            self._note_members(source, self.members[source] - {point})
            self._note_members(to, self.members[to] | {point})
            # Nothing else improved before, and all other clusters are as they were.
            self.improving = {*self._exchanges(source), *self._exchanges(to)}
        return len(block)

    def _note_members(self, cluster: int, members: Members) -> None:
        members = self.one_copy.setdefault(members, members)
        self.members[cluster] = members
        self.cluster_of[members] = cluster
        self.present.add(members)

    def _exchanges(self, cluster: int) -> Iterator[tuple[int, int]]:
        """The improving moves out of a cluster and into it."""
        own = self.members[cluster]
        for members in self.present - self.at_peace[own] - {own}:
            other = self.cluster_of[members]
            if found := [*self._leavers(own, other), *self._leavers(members, cluster)]:
                yield from found
            else:
                self.at_peace[own].add(members)

    def _leavers(self, members: Members, to: int) -> Iterator[tuple[int, int]]:
        state = self.state
        if members not in self.savings:
            self.savings[members] = [(p, *state.term(p, state.where[p])) for p in members]
        for point, saved, saved_divisor in self.savings[members]:
            spent, spent_divisor = state.term(point, to)
            if saved * spent_divisor > spent * saved_divisor:
                yield point, to
