"""``compare``: every pivot rule and Lloyd's method beside the designed run, as m grows."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from gadget_design.check.verify import valid_verdict
from gadget_design.lab.algorithm import MAX_STEPS_IN_A_STUDY, Algorithm, Run, rules_in
from gadget_design.lab.instance import gadget_instance
from gadget_design.model.model import Sizes
from gadget_design.model.plain import plain_arguments
from gadget_design.model.solution import GadgetLike
from gadget_design.progress import reports_progress, stage
from gadget_design.shown import Rows, Shown


@dataclass(frozen=True, repr=False)
class Comparison(Shown):
    """One instance: its ``designed`` number of moves, and the ``runs`` of the real algorithms."""

    gadgets: int | None
    points: int
    designed: int
    runs: dict[str, Run]  # by rule, then "lloyd" and "macqueen"
    name: str = ""  # of the model

    def shown(self) -> dict[str, object]:
        sizes = {"gadgets": self.gadgets, "points": self.points, "designed": self.designed}
        return {**sizes, **{name: run.moves for name, run in self.runs.items()}}


@plain_arguments()
@reports_progress
def compare(
    solution: GadgetLike,
    gadgets: Sizes = None,
    *,
    seed: int = 0,
    max_steps: int = MAX_STEPS_IN_A_STUDY,
    progress: Callable[[str], None] | None = None,
    iter_max: int | None = None,
) -> tuple[Comparison, ...]:
    """Count the moves of every pivot rule and method, from the designed start, exactly.

    Off the line, the rule ``settle`` is left out.

    :param solution: A valid solution or gadget, a search's result, a file or a shipped name.
    :param gadgets: The numbers of levels, for a model that has them: a list, or a range such as
        the default ``"2..10"``. One number M means 2..M.
    :param seed: For the rule ``random``.
    :param max_steps: Each run stops after so many moves.
    :param progress: Called with a line of text now and then.
    :param iter_max: The most iterations of R's rule and of MacQueen's method; R's default is 10.

    >>> [(row.designed, row.runs["best"].moves) for row in compare("paper", 3)]
    [(4, 1), (16, 2)]
    """
    gadget = valid_verdict(solution).gadget
    rules = rules_in(gadget.model.dimension)
    algorithms = {rule: Algorithm("hartigan", rule, seed, max_steps) for rule in rules}
    algorithms |= {name: Algorithm(name, max_steps=max_steps) for name in ("lloyd", "macqueen")}
    algorithms |= {
        name: replace(a, iter_max=iter_max) for name, a in algorithms.items() if a.from_r
    }
    # All sizes are checked before any is run.
    plans = [gadget.plan(size) for size in gadget.model.sizes(gadgets)]
    rows = []
    for plan in plans:
        instance = gadget_instance(gadget, plan.gadgets)
        runs = {}
        for name, algorithm in algorithms.items():
            with stage(f"{len(instance.points)} points, {name}"):
                runs[name] = algorithm.run_exactly(instance)
        points = len(instance.points)
        rows.append(Comparison(plan.gadgets, points, plan.length, runs, gadget.model.name))
    return Rows(rows)
