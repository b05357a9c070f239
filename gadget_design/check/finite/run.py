"""The clusterings that a finite model passes through, and the moves and rivals in each."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import permutations
from typing import NamedTuple

from gadget_design.check.impossible import (
    ALREADY_THERE,
    WOULD_EMPTY,
    clusters_concerned,
    impossible,
)
from gadget_design.check.inequality import Inequality, Rival
from gadget_design.model.errors import Fault, InputError
from gadget_design.model.finite import Finite
from gadget_design.model.lines import located_in
from gadget_design.model.location import Location, location
from gadget_design.model.steps import Ref, Single

Members = tuple[Ref, ...]


class Hop(NamedTuple):
    """A move, with the sizes that its two clusters have before it."""

    point: str
    source: str
    target: str
    source_size: int
    target_size: int


class MovePlace(NamedTuple):
    number: int

    def __str__(self) -> str:
        return f"move {self.number}"

    @property
    def location(self) -> Location:
        return location("moves").numbered("move", self.number)


@dataclass(frozen=True, slots=True)
class NumberedMove(Inequality):
    number: int = field(compare=False)  # from 1
    leaves: Ref = field(compare=False)


@dataclass(frozen=True, slots=True)
class FiniteRival(Rival):
    after: int = field(compare=False)  # so many of the model's moves


class Meeting(NamedTuple):
    """Two clusters as they are after so many moves. Any point of the first may go to the second."""

    after: int
    leaves: Ref
    joins: Ref
    source: Members
    target: Members
    due: Ref | None  # the point that the model moves that way next

    def rival(self, point: Ref) -> FiniteRival:
        return FiniteRival(point, self.source, self.target, self.leaves, self.joins, self.after)


def hops(model: Finite) -> list[Hop]:
    """Raises ``InputError`` at the first move that is impossible wherever the points lie."""
    with located_in(model.source):
        return _hops(model.anonymous)


@lru_cache(maxsize=4)
def _hops(model: Finite) -> list[Hop]:
    cluster_of = dict(model.start)
    size: Counter[str] = Counter()
    for point, cluster in cluster_of.items():
        size[cluster] += model.weights.get(point, 1)
    found: list[Hop] = []
    for move in model.moves:
        point = move.point.name
        source = cluster_of[point]
        target = move.to.name
        weight = model.weights.get(point, 1)
        if source == target or size[source] == weight:
            cause = ALREADY_THERE if source == target else WOULD_EMPTY
            raise _impossible_move(model, len(found) + 1, cause, cluster_of)
        found.append(Hop(point, source, target, size[source], size[target]))
        cluster_of[point] = target
        size[source] -= weight
        size[target] += weight
    return found


def _impossible_move(model: Finite, number: int, cause: str, where: dict[str, str]) -> InputError:
    move = model.moves[number - 1]
    explanation = clusters_concerned({Single(p): Single(to) for p, to in where.items()}, move)
    earlier = [n for n, each in enumerate(model.moves[: number - 1], 1) if each.point == move.point]
    if earlier:
        put = f"Move {earlier[-1]:,} put {move.point} there"
        explanation.append(Fault.about(MovePlace(earlier[-1]).location, put))
    else:
        explanation.append(f"{move.point} has been there since the start.")
    place = MovePlace(number).location
    return impossible(place.called(f"{place} ('{move}')"), cause, explanation)


def clustering_after(model: Finite, moves: int) -> dict[str, Members]:
    """Each cluster's members, in the model's order."""
    cluster_of = model.start | {hop.point: hop.target for hop in hops(model)[:moves]}
    members: dict[str, list[Ref]] = {cluster: [] for cluster in model.clusters}
    for point, cluster in cluster_of.items():
        members[cluster].append(Single(point))
    return {cluster: tuple(points) for cluster, points in members.items()}


def clusterings(model: Finite) -> Iterator[dict[str, Members]]:
    """Before each move, and at the end."""
    rank = {point: number for number, point in enumerate(model.points)}
    members = clustering_after(model, 0)
    yield members
    for point, source, target, *_ in hops(model):
        members = members | {
            source: tuple(member for member in members[source] if member.name != point),
            target: tuple(sorted((*members[target], Single(point)), key=lambda p: rank[p.name])),
        }
        yield members


def numbered_move(model: Finite, number: int, hop: Hop, before: dict[str, Members]) -> NumberedMove:
    move = model.moves[number - 1]
    sets = before[hop.source], before[hop.target]
    return NumberedMove(move.point, *sets, move, MovePlace(number), number, Single(hop.source))


def inequalities(model: Finite) -> tuple[NumberedMove, ...]:
    """One for each move."""
    states = enumerate(zip(hops(model), clusterings(model), strict=False), 1)
    return tuple(numbered_move(model, number, hop, before) for number, (hop, before) in states)


def meetings(model: Finite) -> Iterator[Meeting]:
    """All pairs of clusters at the start; and after each move, those that it has changed.

    Two clusters that a move leaves alone offer the same rivals as before it.
    """
    all_hops = hops(model)
    for after, members in enumerate(clusterings(model)):
        changed = (all_hops[after - 1].source, all_hops[after - 1].target) if after else ()
        due = all_hops[after] if after < len(all_hops) else None
        pairs = permutations(model.clusters, 2) if not after else _pairs_with(changed, model)
        for source, target in pairs:
            is_due = due is not None and (due.source, due.target) == (source, target)
            mover = Single(due.point) if due and is_due else None
            names = Single(source), Single(target)
            yield Meeting(after, *names, members[source], members[target], mover)


def _pairs_with(changed: tuple[str, ...], model: Finite) -> list[tuple[str, str]]:
    outwards = [(own, other) for own in changed for other in model.clusters if other != own]
    return outwards + [(other, own) for own, other in outwards if other not in changed]


def rivals(model: Finite) -> list[FiniteRival]:
    """Each once. A point that is alone in its cluster never gains, and is left out."""
    crowded = (meeting for meeting in meetings(model) if len(meeting.source) > 1)
    found = (each.rival(point) for each in crowded for point in each.source if point != each.due)
    return list(dict.fromkeys(found))
