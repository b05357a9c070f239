"""``compare``: every pivot rule and Lloyd's method beside the designed run, as m grows."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from gadget_design.check.growth import run_length
from gadget_design.check.proof import valid_verdict
from gadget_design.lab.algorithm import MAX_STEPS_IN_A_STUDY, RULES, Algorithm, Run
from gadget_design.lab.instance import gadget_instance
from gadget_design.model.numbers import whole_range
from gadget_design.model.solution import GadgetLike


@dataclass(frozen=True)
class Comparison:
    gadgets: int
    points: int
    designed: int
    runs: dict[str, Run]  # by rule, and "lloyd"


def compare(
    solution: GadgetLike,
    gadgets: int | str | Iterable[int] = "2..10",
    *,
    seed: int = 0,
    max_steps: int = MAX_STEPS_IN_A_STUDY,
    progress: Callable[[str], None] | None = None,
) -> tuple[Comparison, ...]:
    """All start from the designed clustering, and all are exact. One number M means 2..M."""
    gadget = valid_verdict(solution).gadget
    methods = {rule: Algorithm("hartigan", rule, seed, max_steps) for rule in RULES}
    methods["lloyd"] = Algorithm("lloyd", max_steps=max_steps)
    if isinstance(gadgets, int | str):
        low, high = whole_range(f"{'' if '..' in str(gadgets) else '2..'}{gadgets}", "gadgets")
        gadgets = range(low, high + 1)
    sizes = []
    for m in gadgets:  # all are checked before any is run
        gadget.check_size(m)
        sizes.append(m)
    rows = []
    for m in sizes:
        instance = gadget_instance(gadget, m)
        if progress:
            progress(f"{m} gadgets")
        runs = {name: method.run_exactly(instance) for name, method in methods.items()}
        rows.append(Comparison(m, len(instance.points), run_length(gadget.model, m), runs))
    return tuple(rows)
