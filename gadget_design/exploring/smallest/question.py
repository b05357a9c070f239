"""The class that a user asks about, and whether it is within reach."""

from functools import lru_cache
from itertools import accumulate
from typing import NamedTuple

from gadget_design.check.census.plan_class import MOST_STEPS, PlanClass
from gadget_design.model.errors import InputError
from gadget_design.model.numbers import bounded, integer, readable

MOST_PLANS = 10**10
MOST_WINDOW = 31  # the compiled loop has a bit for each of these points


class Question(NamedTuple):
    plans: PlanClass
    counts: tuple[int, ...]  # of the plans with 1 step, 2 steps, and so on
    listed: tuple[int, ...]  # without those that have one move, which need no look

    def __str__(self) -> str:
        return f"{readable(sum(self.counts))} plans of up to {len(self.counts)} steps"


def read_question(
    points: int, clusters: int, steps: int, procedures: int, reach: object, depth: int
) -> Question:
    sizes = {"points": points, "clusters": clusters, "procedures": procedures}
    plans = PlanClass.read(sizes | {"reach": reach, "depth": depth})
    if len(plans.window) > MOST_WINDOW:
        widest = (MOST_WINDOW // plans.points - 1) // 2
        raise InputError(f"reach: with {points} points, LO and HI may be at most {widest} apart")
    question = _counted(
        plans, bounded(min(integer(steps, "steps"), MOST_STEPS), "steps", 1, MOST_STEPS)
    )
    if sum(question.counts) > MOST_PLANS:
        within = sum(total <= MOST_PLANS for total in accumulate(question.counts))
        raise InputError(
            f"steps: this class is out of reach. It has {question}, and the limit is "
            f"{MOST_PLANS:,}; ask for at most {within} steps"
        )
    bounded(steps, "steps", 1, MOST_STEPS)
    return question


@lru_cache(maxsize=1)
def _counted(plans: PlanClass, steps: int) -> Question:
    from gadget_design.exploring.smallest.counting import plan_counts

    by_moves = plan_counts(plans, steps)[1:].tolist()
    return Question(plans, tuple(map(sum, by_moves)), tuple(sum(row[2:]) for row in by_moves))
