"""Which of a search's schedules become records: the strongest, and then ever simpler ones."""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from typing import TypeVar

from gadget_design.check.repeating.growth import growth
from gadget_design.model.errors import InputError
from gadget_design.model.repeating import Repeating
from gadget_design.model.solution import Solution
from gadget_design.progress import stage
from gadget_design.stopping import check_deadline

# A record is kept if it has at most this share of the procedures of the next stronger one.
SIMPLER = 0.7
# An estimated growth is slightly above 1 where the true one is polynomial.
LEAST_GROWTH = 1.1

Kind = TypeVar("Kind", bound=Repeating)
Geometry = TypeVar("Geometry")


def size(model: Repeating) -> int:
    """Procedures and base cases."""
    return len(model.procedures) + sum(map(len, model.base_cases.values()))


def records(
    options: Iterable[tuple[Kind, Geometry]],
    realise: Callable[[Kind, Geometry], Solution | None],
    least_growth: float | None,
) -> Iterator[Solution]:
    """The options come best first. For a given growth, the first that has it is the only record."""
    most: float = math.inf
    for model, geometry in options:
        if most < math.inf:  # a search that has shown nothing must first have its record
            check_deadline()
        if size(model) > most or not _grows(model, least_growth):
            continue
        name = f"{model.gadget.size}-points-{float(growth(model).base):.6f}"
        with stage(f"proving a schedule of {len(model.procedures)} procedures"):
            solution = realise(replace(model, name=name), geometry)
        if solution:
            yield solution
            if least_growth:
                return
            most = SIMPLER * size(model)


def _grows(model: Repeating, least: float | None) -> bool:
    try:
        return growth(model).exponential and float(growth(model).growth) >= (least or 1)
    except InputError:  # its recurrence is beyond the limit
        return False
