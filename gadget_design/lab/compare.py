"""``compare``: every pivot rule and Lloyd's method beside the designed run, as m grows."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace

from gadget_design.check.growth import run_length
from gadget_design.check.proof import valid_verdict
from gadget_design.lab.algorithm import MAX_STEPS_IN_A_STUDY, RULES, Algorithm, Run
from gadget_design.lab.instance import gadget_instance
from gadget_design.model.numbers import whole_range
from gadget_design.model.plain import plain_arguments, without_labels
from gadget_design.model.progress import reports_progress, stage
from gadget_design.model.shown import Rows, Shown
from gadget_design.model.solution import GadgetLike


@dataclass(frozen=True, repr=False)
class Comparison(Shown):
    gadgets: int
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
    gadgets: int | str | Iterable[int] = "2..10",
    *,
    seed: int = 0,
    max_steps: int = MAX_STEPS_IN_A_STUDY,
    progress: Callable[[str], None] | None = None,
    iter_max: int | None = None,
) -> tuple[Comparison, ...]:
    """All start from the designed clustering, and all are exact. One number M means 2..M.

    ``iter_max`` limits the iterations of R's rule and of MacQueen's method; R's default is 10.
    """
    gadget = valid_verdict(solution).gadget
    algorithms = {rule: Algorithm("hartigan", rule, seed, max_steps) for rule in RULES}
    algorithms |= {name: Algorithm(name, max_steps=max_steps) for name in ("lloyd", "macqueen")}
    algorithms |= {
        name: replace(a, iter_max=iter_max) for name, a in algorithms.items() if a.from_r
    }
    if isinstance(gadgets, int | str):
        low, high = whole_range(f"{'' if '..' in str(gadgets) else '2..'}{gadgets}", "gadgets")
        # A range may begin at 2 for any model, whatever its smallest instance.
        least = max(2, gadget.model.least_gadgets)
        gadgets = range(min(least, high) if low == 2 else low, high + 1)
    sizes = []
    for m in without_labels(gadgets):  # all are checked before any is run
        gadget.check_size(m)
        sizes.append(m)
    rows = []
    for m in sizes:
        instance = gadget_instance(gadget, m)
        runs = {}
        for name, algorithm in algorithms.items():
            with stage(f"{m} gadgets, {name}"):
                runs[name] = algorithm.run_exactly(instance)
        rows.append(
            Comparison(
                m, len(instance.points), run_length(gadget.model, m), runs, gadget.model.name
            )
        )
    return Rows(rows)
