"""``worst``: ask the question, run the search, and confirm its find in exact arithmetic."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

from gadget_design.check.worst_case.certificate import WorstCaseCertificate
from gadget_design.exploring.checkpoint import Checkpoint
from gadget_design.exploring.loop import Budget, run_search
from gadget_design.exploring.worst.question import Question, read_question, require_provable
from gadget_design.model.files import FilePath
from gadget_design.model.plain import plain_arguments
from gadget_design.model.solution import Solution
from gadget_design.progress import report, reports_progress
from gadget_design.saving import Destination
from gadget_design.shown import Shown
from gadget_design.stopping import limited

DEFAULT_SECONDS = 30.0
_BATCH = 8
_CANDIDATES_BEFORE_A_PROOF = 300_000
_SEARCH_SHARE = 0.25  # of a time limit, at most; the rest is for the proof


@dataclass(frozen=True, repr=False)
class WorstCase(Shown):
    """What ``worst`` found. It is false if the search was stopped before it had anything."""

    solution: Solution | None  # a finite one, verified
    moves: int  # of its run: a lower bound on the worst case
    clusterings: int  # how many there are in all
    candidates: int  # how many positions were tried
    file: Path | None = None
    interrupted: bool = False
    stopped: str | None = None  # why the search or the proof ended early
    certificate: WorstCaseCertificate | None = None  # of the upper bound; it has passed its check
    certificate_file: Path | None = None
    checkpoint: Path | None = None  # of a proof that was stopped

    @property
    def upper_bound(self) -> int:
        """No input does worse. Without a certificate: no run visits a clustering twice."""
        return self.certificate.moves if self.certificate else self.clusterings - 1

    @property
    def optimal(self) -> bool:
        """The two bounds meet."""
        return self.moves == self.upper_bound

    def saved(self, destination: Destination) -> "WorstCase":
        """With the files that its solution and its certificate are now in."""
        results = [each for each in (self.solution, self.certificate) if each]
        file, certificate_file, *_ = *destination.save(*results), None, None
        return replace(self, file=file, certificate_file=certificate_file)

    def shown(self) -> dict[str, object]:
        values = {"values": self.solution.values} if self.solution else {}
        bound = {"upper_bound": self.upper_bound} if self.certificate else {}
        return {"moves": self.moves, **bound, "clusterings": self.clusterings, **values}

    def __bool__(self) -> bool:
        return self.solution is not None


@plain_arguments()
@reports_progress
def worst(
    points: int,
    clusters: int,
    *,
    aim: str = "longest",
    dimension: int = 1,
    time_limit: float | None = None,
    seed: int = 0,
    output: FilePath | None = None,
    candidates: int | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    rule: str | None = None,
    certify: bool = False,
    checkpoint: FilePath | None = None,
    progress: Callable[[str], None] | None = None,
) -> WorstCase:
    """Search for positions of a few points, and a start, that give Hartigan-Wong a long run.

    The find is confirmed in exact arithmetic. A worse input may exist, unless it is ``optimal``.

    :param points: Their number.
    :param clusters: Their number.
    :param aim: ``longest`` for the longest run. ``shortest`` for a start from which even the
        shortest run to a local optimum is long; that run is the result.
    :param dimension: Of the points.
    :param time_limit: In seconds; 30 if neither ``candidates`` nor ``certify`` is given.
    :param seed: The same seed gives the same course.
    :param output: A file or a folder to save the solution in. A certificate lies beside it.
    :param candidates: End with the generation that passes so many positions.
    :param workers: Threads; by default one for each core.
    :param scheduler: The address of a Dask scheduler to run on.
    :param rule: Seek a long run of this pivot rule: any of ``run`` but ``random``.
    :param certify: Go on to prove that no points of the line do worse.
    :param checkpoint: A folder in which a proof that is stopped keeps its state, to go on from.
    :param progress: Called with a line of text now and then.

    >>> found = worst(points=4, clusters=2)
    >>> found.moves, found.clusterings, found.optimal
    (6, 7, True)
    >>> worst(points=5, clusters=2, certify=True).upper_bound
    12
    """
    question = read_question(points, clusters, aim, dimension, by_rule=rule is not None)
    if certify:
        require_provable(question, rule)
        candidates = _CANDIDATES_BEFORE_A_PROOF if candidates is None else candidates
    budget = Budget.of(time_limit, candidates, workers, scheduler, DEFAULT_SECONDS)
    destination = Destination(output) if output else None
    report("loading")
    if certify:
        found = _proved(question, budget, seed, checkpoint)
    else:
        found = _searched(question, budget, seed, rule)
    return found.saved(destination) if destination else found


def _searched(question: Question, budget: Budget, seed: int, rule: str | None = None) -> WorstCase:
    if rule is None:
        from gadget_design.exploring.worst.search import WorstSearch

        state = Checkpoint(WorstSearch(question), None, seed, _BATCH)
        found: list[Solution] = []
        ending = run_search(state, budget, found.append)
        solution, tried = found[0] if found else None, state.candidates
    else:
        from gadget_design.exploring.worst.by_rule.search import worst_for_rule

        solution, tried, ending = worst_for_rule(question, rule, budget, seed)
    return WorstCase(
        solution=solution,
        moves=solution.plan().length if solution else 0,
        clusterings=question.clusterings,
        candidates=tried,
        interrupted=ending.interrupted,
        stopped=ending.stopped,
    )


def _proved(question: Question, budget: Budget, seed: int, folder: FilePath | None) -> WorstCase:
    from gadget_design.exploring.worst.certify import Prover

    with limited(budget.seconds):
        prover = Prover(question, folder)
        found = _searched(question, budget._replace(seconds=_SEARCH_SHARE * budget.seconds), seed)
        if found.solution:
            prover.offer(found.solution)
        stop = prover.prove()
    return replace(
        found,
        solution=prover.best,
        moves=prover.lower_bound,
        certificate=prover.certificate,
        checkpoint=prover.path if stop else None,
        interrupted=stop.interrupted,
        stopped=None if stop.interrupted else stop.reason or found.stopped,
    )
