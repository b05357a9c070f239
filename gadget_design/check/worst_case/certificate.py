"""A proof that no n points of the line do worse than so many moves, and its checker.

A *tree* cuts all inputs into pieces. It is a leaf, which is text, or a split such as
``["c:ab-d>0", tree, tree]``: one tree for the inputs that meet the condition, and one for the rest.

- For the longest run there is one tree, with empty leaves. In each piece, the moves that may
  improve must leave no room for a longer run.
- For the shortest run there is a tree for each start. Each leaf names a run that is short enough,
  and that leads to a local optimum for every input in its piece.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

from gadget_design.check.proof import Proof
from gadget_design.check.worst_case.moves import AllMoves, Form, Move
from gadget_design.check.worst_case.pieces import Arithmetic, Piece, TooCoarseError
from gadget_design.check.worst_case.runs import flaw_of_run, may_improve, most_moves
from gadget_design.model import documents, limits
from gadget_design.model.documents import Table
from gadget_design.model.errors import InputError, quoted
from gadget_design.model.files import FilePath
from gadget_design.model.numbers import bounded, counted
from gadget_design.progress import report
from gadget_design.stopping import check_deadline

PROVES = "worst-case"
ANY_START = "any"
MAX_POINTS = 10
MAX_CLUSTERINGS = 2_000
SPARE_BITS = 384  # to begin with
_CONDITIONS = {">0": 1, "<0": -1}
_MIRROR = "first gap - last gap"

Tree = Any
"""Text, or tuples of trees; ``check`` looks at its shape."""


@dataclass(frozen=True, repr=False)
class WorstCaseCertificate(Proof):
    """A proof that no input of that size does worse than so many ``moves``, for that ``aim``."""

    points: int
    clusters: int
    aim: str
    moves: int
    trees: tuple[tuple[str, Tree], ...]  # each after its start

    @property
    def name(self) -> str:
        return f"{self.aim}-{self.points}-{self.clusters}"

    @property
    def claim(self) -> str:
        given = (
            f"For any {self.points} points of the line, equal ones included, and any start with "
            f"{self.clusters} clusters,"
        )
        moves = counted(self.moves, "move")
        if self.aim == "longest":
            return f"{given} no run of Hartigan–Wong has more than {moves}."
        return f"{given} some run of Hartigan–Wong reaches a local optimum within {moves}."

    def shown(self) -> dict[str, object]:
        return self.about(holds=True)

    def about(self, holds: bool) -> Table:
        size = {"points": self.points, "clusters": self.clusters}
        return {"proves": PROVES, **size, "aim": self.aim, "moves": self.moves}

    def to_table(self) -> Table:
        return {"format": 5, **self.about(holds=True), "trees": dict(self.trees)}

    @classmethod
    def parse(cls, document: Table, path: FilePath) -> Self:
        documents.fields(
            document, "", ("format", "proves", "points", "clusters", "aim", "moves", "trees")
        )
        points = bounded(document["points"], "points", 3, MAX_POINTS)
        trees = documents.table(document["trees"], "trees")
        return cls(
            points=points,
            clusters=bounded(document["clusters"], "clusters", 2, points - 1),
            aim=documents.choice(document["aim"], "aim", ("longest", "shortest")),
            moves=bounded(document["moves"], "moves", 0, MAX_CLUSTERINGS),
            trees=tuple((start, frozen(tree)) for start, tree in trees.items()),
        )

    def require_sense(self) -> None:
        n, k = self.points, self.clusters
        onto = sum((-1) ** j * math.comb(k, j) * (k - j) ** n for j in range(k))
        if onto // math.factorial(k) > MAX_CLUSTERINGS:
            raise InputError(
                f"that size has more than the limit of {MAX_CLUSTERINGS:,} clusterings"
            )

    def check(self) -> None:
        _ = self.pieces

    @cached_property
    def pieces(self) -> int:
        """How many there are. To count them is to check them, which is thus done only once."""
        moves = AllMoves(self.points, self.clusters)
        spare_bits = SPARE_BITS
        while True:
            try:
                return self._checked_pieces(moves, spare_bits)
            except TooCoarseError:
                spare_bits *= 2

    def _checked_pieces(self, moves: AllMoves, spare_bits: int) -> int:
        inputs = _inputs_up_to_mirroring(moves, spare_bits)
        trees = dict(self.trees)
        starts = [ANY_START] if self.aim == "longest" else list(moves.from_clustering)
        documents.fields(trees, "trees", starts)
        every_move = [move for each in moves.from_clustering.values() for move in each.values()]
        count = 0
        for start in starts:
            watched = every_move if self.aim == "longest" else []
            for leaf, piece, possible, place in _leaves(
                moves, trees[start], inputs, watched, start
            ):
                if flaw := self._flaw(moves, start, leaf.split(), piece, possible):
                    raise InputError(f"{place}: {flaw}")
                count += 1
                if count % 500 == 0:
                    report(f"checking the bound of {self.moves:,} moves: {count:,} pieces")
        return count

    def _flaw(
        self, moves: AllMoves, start: str, run: list[str], piece: Piece, possible: list[Move]
    ) -> str | None:
        if self.aim == "longest":
            most = most_moves(moves.from_clustering, possible)
            return f"there is room for {counted(most, 'move')}" if most > self.moves else None
        if len(run) > self.moves:
            return f"the run has {counted(len(run), 'move')}"
        return flaw_of_run(moves, start, run, piece)


def _inputs_up_to_mirroring(moves: AllMoves, spare_bits: int) -> Piece:
    """A mirror image has the same runs, so let the first gap be no smaller than the last."""
    points = len(moves.points)
    mirror: Form = ({1: 1}, *[{}] * (points - 3), {1: -1})
    arithmetic = Arithmetic(moves.forms | {_MIRROR: mirror}, points, spare_bits)
    _, not_negative = Piece.simplex(arithmetic, points - 1).split(_MIRROR, -1)
    return not_negative


def _leaves(
    moves: AllMoves, tree: Tree, piece: Piece, watched: list[Move], start: str
) -> Iterator[tuple[str, Piece, list[Move], str]]:
    """Each with its piece, those of the watched moves that may improve there, and its place."""
    waiting = [(tree, piece, watched, f"start {start}")]
    while waiting:
        check_deadline()
        node, piece, watched, place = waiting.pop()
        possible = [move for move in watched if may_improve(move, piece)]
        if isinstance(node, str):
            yield node, piece, possible, place
            continue
        if not (isinstance(node, tuple) and len(node) == 3 and isinstance(node[0], str)):
            raise InputError(f"{place}: expected a leaf, or a condition and two trees")
        condition, if_so, if_not = node
        form, sign = condition[:-2], _CONDITIONS.get(condition[-2:])
        if form not in moves.forms or sign is None:
            raise InputError(f"{place}: {quoted(condition)} is no condition on a move's form")
        meeting, rest = piece.split(form, sign)
        waiting.append((if_not, rest, possible, f"{place}, not {condition}"))
        waiting.append((if_so, meeting, possible, f"{place}, {condition}"))


def frozen(tree: object, depth: int = 0) -> Tree:
    """With tuples for lists, so that what was checked cannot change."""
    if depth > limits.NESTING:
        raise InputError(f"trees: expected at most {limits.NESTING} splits in a row")
    if isinstance(tree, list | tuple):
        return tuple([frozen(each, depth + 1) for each in tree])
    return tree
