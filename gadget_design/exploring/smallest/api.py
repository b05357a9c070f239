"""``smallest``: take the census one size after another, and write what each has shown."""

from collections.abc import Callable
from dataclasses import replace

from gadget_design.check.census.certificate import CensusCertificate
from gadget_design.drawing import check_figure
from gadget_design.exploring.checkpoint import Checkpoint
from gadget_design.exploring.loop import Budget, run_search
from gadget_design.exploring.smallest.plot import plot_census
from gadget_design.exploring.smallest.question import Question, read_question
from gadget_design.exploring.smallest.result import Census, Size
from gadget_design.model import limits
from gadget_design.model.documents import to_json
from gadget_design.model.errors import InputError, UndecidedError
from gadget_design.model.files import FilePath
from gadget_design.model.plain import plain_arguments
from gadget_design.progress import report, reports_progress, stage
from gadget_design.saving import Destination, UnsavedError
from gadget_design.shown import Rows
from gadget_design.stopping import (
    TimeUpError,
    check_deadline,
    checked_seconds,
    overtime,
    seconds_left,
    stoppable,
)

_MOST_PLAN_FILES = 1_000  # for each size


@plain_arguments()
@reports_progress
def smallest(
    points: int,
    steps: int,
    *,
    clusters: int = 1,
    procedures: int = 4,
    reach: str | tuple[int, int] = (-1, 0),
    depth: int = 1,
    time_limit: float | None = None,
    plot: FilePath | None = None,
    output: FilePath = "census",
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Callable[[str], None] | None = None,
) -> Census:
    """Decide every short plan of a class: complete those that work, and refute the others.

    A plan is a tower on the line without its ends. The census goes on from its checkpoint.

    :param points: Of a level.
    :param steps: The most moves and calls that a plan has, in all of its procedures.
    :param clusters: Of a level.
    :param procedures: The most that a plan has.
    :param reach: A point is in a cluster so many levels from its own, such as ``(-2, 0)``.
    :param depth: A call goes at most so many levels down.
    :param time_limit: In seconds. Plans that it cuts off count as undecided.
    :param plot: An SVG, PDF or PNG file for the best base against the number of steps.
    :param output: The folder for solutions, certificates, undecided plans and the checkpoint.
    :param workers: Threads; by default one for each core.
    :param scheduler: The address of a Dask scheduler to run on.
    :param progress: Called with a line of text now and then.

    >>> size = smallest(points=2, steps=5).sizes[-1]
    >>> size.plans, size.working, size.proved
    (8280, 0, True)
    """
    question = read_question(points, clusters, steps, procedures, reach, depth)
    seconds = checked_seconds(time_limit)
    check_figure(plot)
    report(f"the class has {question}")
    taking = _Taking(question, output, Budget(seconds, None, workers, scheduler))
    with stoppable(seconds) as stop:
        for number in range(1, steps + 1):
            with stage(f"{number} of {steps} steps"):
                taking.decide(number)
    stopped = None if stop.interrupted else stop.reason
    census = Census(str(question.plans), Rows(taking.sizes), stop.interrupted, stopped)
    if plot is not None:
        plot_census(census, plot)
    return census


class _Taking:
    """A census under way. At any moment, ``sizes`` says what is known and has been written."""

    def __init__(self, question: Question, output: FilePath, budget: Budget) -> None:
        self.question, self.budget = question, budget
        self.folder = Destination.folder(output)
        from gadget_design.exploring.smallest.search import BATCH, CensusSearch  # it loads numba

        self.search = CensusSearch(question.plans)
        self.state = Checkpoint(self.search, output, 0, BATCH)
        pairs = enumerate(zip(question.counts, question.listed, strict=True), 1)
        self.sizes = [Size(steps, count, 0, listed) for steps, (count, listed) in pairs]

    def decide(self, steps: int) -> None:
        if self.question.listed[steps - 1]:
            self._search(steps)
        earlier_proved = all(size.proved for size in self.sizes[: steps - 1])
        if earlier_proved and not self.sizes[steps - 1].undecided:
            self._certify(steps)

    def _search(self, steps: int) -> None:
        self.search.steps = steps
        wanted = sum(self.question.listed[:steps])
        budget = self.budget._replace(seconds=seconds_left(), candidates=wanted)
        ending = run_search(self.state, budget, lambda _: None)
        unseen = min(max(0, wanted - self.state.candidates), self.question.listed[steps - 1])
        self.state.save()  # with the solutions, and the conflicts of a generation cut short
        self._write_finds(steps, unseen)
        check_deadline()
        if ending.stopped:
            raise UndecidedError(ending.stopped)
        if unseen:  # the loop has kept the last of the time for completing plans
            raise TimeUpError

    def _write_finds(self, steps: int, unseen: int) -> None:
        from gadget_design.exploring.smallest.completing import best_of  # it loads numpy

        left = [u for u in self.search.kept["unrefuted"] if u.steps == steps]
        working = [each for each in left if each.solution]
        undecided = [each for each in left if not each.solution]
        size = replace(self.sizes[steps - 1], undecided=unseen + len(undecided))
        if working:
            base, best = best_of(self.question.plans, working)
            with overtime():
                _, file = self.folder.save_with_model(best)
            size = replace(size, working=len(working), base=base)
            size = replace(size, solution=best, solution_file=file)
        plans = (each.as_model(self.question.plans) for each in undecided[:_MOST_PLAN_FILES])
        with overtime():
            files = tuple(map(self.folder.save_alone, plans))
        self.sizes[steps - 1] = replace(size, undecided_files=files)

    def _certify(self, steps: int) -> None:
        kept = self.search.kept
        certificate = CensusCertificate(
            self.question.plans,
            steps,
            tuple(each.conflict for each in kept["conflicts"] if each.steps <= steps),
            tuple(each.plan for each in kept["unrefuted"] if each.steps <= steps),
        )
        file = None
        try:
            if len(to_json(certificate.to_table(), compact=True).encode()) <= limits.FILE_BYTES:
                (file,) = self.folder.save(certificate)
            else:
                certificate.check()
        except UnsavedError:
            raise
        except InputError as flaw:
            advice = f"move {self.state.path} away to start afresh"
            raise UndecidedError(f"for {steps} steps, {flaw}; {advice}") from None
        self.sizes[steps - 1] = replace(self.sizes[steps - 1], proved=True, certificate_file=file)
