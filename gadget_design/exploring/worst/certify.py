"""``worst --certify``: prove ever lower bounds, until one meets the best run.

Each round grows the trees of the last. The checker is slower than the search, so it is asked only
at the end, and whenever the trees have grown a good deal. What it last accepted is the upper bound.
"""

import json
from collections.abc import Container
from pathlib import Path
from typing import Any

import numpy as np

from gadget_design.check.certificates import check_certificate
from gadget_design.check.worst_case.certificate import ANY_START, WorstCaseCertificate, frozen
from gadget_design.exploring.worst.exact import worst_run
from gadget_design.exploring.worst.factors import factored_moves
from gadget_design.exploring.worst.question import Question
from gadget_design.exploring.worst.search import confirmed
from gadget_design.model import documents, limits
from gadget_design.model.errors import InputError, UndecidedError, located
from gadget_design.model.files import FilePath, write_text
from gadget_design.model.numbers import bounded, integer
from gadget_design.model.solution import Solution
from gadget_design.saving import check_file
from gadget_design.solving.questions.longest_run import longest_run
from gadget_design.solving.questions.shortest_run import shortest_run
from gadget_design.solving.questions.worst_case import Refinement, Trees
from gadget_design.stopping import Stop, check_deadline, seconds_left, stoppable

_GROWTH_BETWEEN_CHECKS = 4
_BYTES_A_SPLIT = 16  # in the file, beside a letter for each point and the moves of a leaf


class Prover:
    """It has a ``best`` run and, soon, a ``certificate`` of an upper bound."""

    def __init__(self, question: Question, folder: FilePath | None) -> None:
        """It goes on from the checkpoint in the folder, if there is one."""
        self.question = question
        self.moves = factored_moves(question.points, question.clusters)
        self.best: Solution | None = None
        self.certificate: WorstCaseCertificate | None = None
        self.trees: Trees = dict.fromkeys(
            self.moves.starts if question.shortest else [ANY_START], ""
        )
        self.reached = question.clusterings  # the bound that the trees meet; this one means none
        self._earlier: WorstCaseCertificate | None = None  # from the checkpoint, and so unchecked
        self.path = None if folder is None else Path(folder, f"{question.name}.checkpoint")
        self._resumed = self.path is not None and self.path.exists()
        if self.path:
            check_file(self.path)
            if self._resumed:
                self._resume(self.path)

    @property
    def lower_bound(self) -> int:
        return self.best.plan().length if self.best else 0

    def offer(self, run: Solution) -> None:
        if not self.best or run.plan().length > self.lower_bound:
            self.best = run

    def prove(self) -> Stop:
        """Until the bounds meet, or it is stopped. The checkpoint stays only if it was stopped."""
        with stoppable() as stop:
            if self._earlier:
                self._accept(self._earlier)
            self._lower_the_bound()
        if stop:
            self._save()
            with stoppable():  # if the trees have only outgrown a file, there is still time
                self._check()
        elif self.path:
            self.path.unlink(missing_ok=True)
        return stop

    def _lower_the_bound(self) -> None:
        exceeded = False
        while self.reached > self.lower_bound and not exceeded:
            bound = self.lower_bound + (self.reached - self.lower_bound) * 2 // 3
            if self.question.shortest:  # here a far larger bound is no easier
                bound = min(bound, self.lower_bound + 1)
            done = self._round(bound)
            exceeded = done.bound > bound  # so no lower one is true
            self.reached = done.bound
            self._save()
            checked = self.certificate.pieces if self.certificate else 0
            if done.splits >= _GROWTH_BETWEEN_CHECKS * checked:
                self._check()
        self._check()

    def _round(self, bound: int) -> Refinement:
        question = self.question
        aim = shortest_run if question.shortest else longest_run
        refinement = Refinement(self.moves, aim, bound)
        leaf_bytes = 3 * (bound + 1) if question.shortest else 0
        most = limits.FILE_BYTES // (_BYTES_A_SPLIT + question.points + leaf_bytes)
        try:
            refinement.grow(self.trees, ties=question.shortest, most=most - 2 * len(self.trees))
        finally:
            if refinement.worse is not None:
                positions = np.cumsum([0, *refinement.worse])[:, None]
                self.offer(confirmed(question, [positions], seconds_left()))
        return refinement

    def _check(self) -> None:
        """Unless the trees have nothing new to prove."""
        question = self.question
        if self.reached < (self.certificate.moves if self.certificate else question.clusterings):
            check_deadline()
            trees = tuple((start, frozen(tree)) for start, tree in self.trees.items())
            size = question.points, question.clusters
            self._accept(WorstCaseCertificate(*size, question.aim, self.reached, trees))

    def _accept(self, certificate: WorstCaseCertificate) -> None:
        if flaw := check_certificate(certificate):
            if self._resumed:
                raise InputError(f"{self.path}: {flaw}; move the file away to start afresh")
            raise UndecidedError(f"no certificate passed the check: {flaw}")
        self.certificate = certificate

    def _save(self) -> None:
        if self.path and self.best:
            proved = self.certificate or self._earlier
            document = {
                "format": 5,
                "worst": self.question.name,
                "positions": self.best.values,
                "proved": proved.to_table() if proved else None,
                "reached": self.reached,
                "trees": self.trees,
            }
            write_text(self.path, json.dumps(document) + "\n")

    def _resume(self, path: Path) -> None:
        """Nothing in it is believed: the run is found again, and each bound is checked."""
        question = self.question
        document = documents.read_json(path, limits.CHECKPOINT_BYTES)
        with located(path):
            documents.check_format(document)
            keys = "format", "worst", "positions", "proved", "reached", "trees"
            documents.fields(document, "", keys)
            written = documents.items(document["positions"], "positions")
            positions = [integer(x, "positions") for x in written]
            trees = documents.table(document["trees"], "trees")
            if document["proved"] is not None:
                proved = documents.table(document["proved"], "proved")
                self._earlier = WorstCaseCertificate.parse(proved, path)
            if (
                document["worst"] != question.name
                or (self._earlier and self._earlier.name != question.name)
                or len(positions) != question.points
                or trees.keys() != self.trees.keys()
            ):
                raise InputError("it belongs to another question; move it away")
            if not all(_is_a_tree(tree, self.moves.conditions) for tree in trees.values()):
                raise InputError("trees: it is damaged; move the file away to start afresh")
            self.reached = bounded(document["reached"], "reached", 0, question.clusterings)
            self.trees = trees
            self.best = worst_run(question, [[x - min(positions)] for x in sorted(positions)])


def _is_a_tree(tree: Any, conditions: Container[str], depth: int = 0) -> bool:
    match tree:
        case str():
            return True
        case [str(condition), *sides] if len(sides) == 2 and depth < limits.NESTING:
            return condition in conditions and all(
                _is_a_tree(side, conditions, depth + 1) for side in sides
            )
    return False
