"""A find as a solution: the moves are those of ``run``, made anew in exact arithmetic."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from string import ascii_lowercase, ascii_uppercase

from gadget_design.exploring.worst.question import Question
from gadget_design.lab.algorithm import Algorithm
from gadget_design.lab.instance import gadget_instance
from gadget_design.lab.watch import Watch
from gadget_design.model.domain import Domain
from gadget_design.model.gadget import make_gadget
from gadget_design.model.model_file import make_model
from gadget_design.model.solution import Solution
from gadget_design.saving import require_valid
from gadget_design.stopping import check_deadline


class _Recorder(Watch):
    def __init__(self) -> None:
        super().__init__()
        self.named: list[tuple[str, str]] = []

    def pulse(self) -> None:
        check_deadline()

    def made(self, count: int, moves: Iterable[tuple[int, int, Fraction | float]]) -> None:
        self.named += ((ascii_lowercase[point], ascii_uppercase[to]) for point, to, _ in moves)
        self.pulse()

    @property
    def wants_moves(self) -> bool:
        return True


def confirmed(
    question: Question, rule: str, positions: Sequence[Sequence[int]], labels: Sequence[int]
) -> Solution:
    """The names keep the order of the points and that of the clusters, on which rules depend."""
    start = {ascii_lowercase[point]: ascii_uppercase[label] for point, label in enumerate(labels)}
    at_rest = make_model(start=start, moves=[], dimension=question.dimension)
    recorder = _Recorder()
    instance = gadget_instance(make_gadget(positions, at_rest), None)
    Algorithm(rule=rule).run_exactly(instance, recorder)
    model = make_model(
        at_rest,
        name=f"{rule}-{question.points}-{question.clusters}",
        description=f"The run of the pivot rule '{rule}', on the input that 'worst' found for it.",
        moves=recorder.named,
        domain=Domain(min=0).around([x for point in positions for x in point]).to_table(),
    )
    solution = Solution.of(make_gadget(positions, model))
    require_valid(solution)
    return solution
