"""``worst``: ask the question, run the search, and confirm its find in exact arithmetic."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from gadget_design.exploring.checkpoint import Checkpoint
from gadget_design.exploring.loop import Budget, run_search
from gadget_design.exploring.worst.question import read_question
from gadget_design.model.files import FilePath
from gadget_design.model.plain import plain_arguments
from gadget_design.model.solution import Solution
from gadget_design.progress import report, reports_progress
from gadget_design.saving import save
from gadget_design.shown import Shown

DEFAULT_SECONDS = 30.0
_BATCH = 8


@dataclass(frozen=True, repr=False)
class WorstCase(Shown):
    """What ``worst`` found. It is false if the search was stopped before it had anything."""

    solution: Solution | None  # a finite one, verified
    moves: int  # of its run: a lower bound on the worst case
    clusterings: int  # how many there are in all
    candidates: int  # how many positions were tried
    file: Path | None = None
    interrupted: bool = False
    stopped: str | None = None  # why the search ended early, if a worker or a scheduler failed

    @property
    def optimal(self) -> bool:
        """The run visits every clustering, so none is longer."""
        return self.moves == self.clusterings - 1

    def shown(self) -> dict[str, object]:
        values = {"values": self.solution.values} if self.solution else {}
        return {"moves": self.moves, "clusterings": self.clusterings, **values}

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
    progress: Callable[[str], None] | None = None,
) -> WorstCase:
    """Search for positions of a few points, and a start, that give Hartigan-Wong a long run.

    The find is confirmed in exact arithmetic. A worse input may exist.

    :param points: Their number.
    :param clusters: Their number.
    :param aim: ``longest`` for the longest run. ``shortest`` for a start from which even the
        shortest run to a local optimum is long; that run is the result.
    :param dimension: Of the points.
    :param time_limit: In seconds; 30 if ``candidates`` is not given either.
    :param seed: The same seed gives the same course.
    :param output: A file or a folder to save the solution in.
    :param candidates: End with the generation that passes so many positions.
    :param workers: Threads; by default one for each core.
    :param scheduler: The address of a Dask scheduler to run on.
    :param progress: Called with a line of text now and then.

    >>> found = worst(points=4, clusters=2)
    >>> found.moves, found.clusterings, found.optimal
    (6, 7, True)
    """
    question = read_question(points, clusters, aim, dimension)
    budget = Budget.of(time_limit, candidates, workers, scheduler, DEFAULT_SECONDS)
    report("loading")
    from gadget_design.exploring.worst.search import WorstSearch

    state = Checkpoint(WorstSearch(question), None, seed, _BATCH)
    found: list[Solution] = []
    ending = run_search(state, budget, found.append)
    solution = found[0] if found else None
    return WorstCase(
        solution=solution,
        moves=solution.plan().length if solution else 0,
        clusterings=question.clusterings,
        candidates=state.candidates,
        file=save(solution, output) if solution and output else None,
        interrupted=ending.interrupted,
        stopped=ending.stopped,
    )
