"""Why the runs of all inputs in one piece are short."""

from collections.abc import Iterable, Iterator

from gadget_design.check.worst_case.moves import AllMoves, Clustering, Move
from gadget_design.check.worst_case.pieces import Piece
from gadget_design.model.errors import quoted

Neighbours = dict[Clustering, list[Clustering]]


def may_improve(move: Move, piece: Piece) -> bool:
    """If not, it improves nowhere in the piece."""
    low, high = piece.sign_range(move.difference)
    least, most = piece.sign_range(move.total)
    return move.sign in (low * least, low * most, high * least, high * most)


def must_improve(move: Move, piece: Piece) -> bool:
    """If so, it improves everywhere in the piece, and never ties."""
    return piece.sure_sign(move.difference) * piece.sure_sign(move.total) == move.sign


def flaw_of_run(moves: AllMoves, start: Clustering, run: list[str], piece: Piece) -> str | None:
    """None if, for every input in the piece, these moves improve and end in a local optimum."""
    clustering = start
    for name in run:
        move = moves.from_clustering[clustering].get(name)
        if move is None:
            return f"{quoted(name)} is no move from {clustering}"
        if not must_improve(move, piece):
            return f"the move {name} from {clustering} may fail to improve"
        clustering = move.after
    for name, move in moves.from_clustering[clustering].items():
        if may_improve(move, piece):
            return f"the run ends in {clustering}, where the move {name} may improve"
    return None


def most_moves(clusterings: Iterable[Clustering], possible: list[Move]) -> int:
    """A bound on every run that makes only these moves.

    The cost falls, so no clustering comes twice. At worst, then, a run visits all clusterings of
    each strong component on one path through the graph.
    """
    following: Neighbours = {clustering: [] for clustering in clusterings}
    preceding: Neighbours = {clustering: [] for clustering in following}
    for move in possible:
        following[move.before].append(move.after)
        preceding[move.after].append(move.before)
    visits: dict[Clustering, int] = {}  # the most, in a run that ends there
    for component in _strong_components(following, preceding):
        earlier = [visits.get(before, 0) for each in component for before in preceding[each]]
        visits |= dict.fromkeys(component, max(earlier, default=0) + len(component))
    return max(visits.values()) - 1


def _strong_components(following: Neighbours, preceding: Neighbours) -> Iterator[list[Clustering]]:
    """Each after all that lead to it, by Kosaraju's two searches."""
    seen: set[Clustering] = set()
    finished = [each for start in following for each in _depth_first(start, following, seen)]
    seen = set()
    for start in reversed(finished):
        if component := _depth_first(start, preceding, seen):
            yield component


def _depth_first(start: Clustering, edges: Neighbours, seen: set[Clustering]) -> list[Clustering]:
    """What is newly seen from the start, in the order in which the search is done with it."""
    if start in seen:
        return []
    seen.add(start)
    finished = []
    path = [(start, iter(edges[start]))]
    while path:
        for other in path[-1][1]:
            if other not in seen:
                seen.add(other)
                path.append((other, iter(edges[other])))
                break
        else:
            finished.append(path.pop()[0])
    return finished
