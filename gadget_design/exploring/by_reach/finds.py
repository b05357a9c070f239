"""A find of the search by reach: a candidate with its estimated growth."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

from gadget_design.exploring.by_reach.rules import is_sound
from gadget_design.exploring.by_reach.space import Candidate, Space
from gadget_design.exploring.records.trade_offs import LEAST_GROWTH
from gadget_design.model import documents
from gadget_design.model.numbers import bounded, integer, rational


@dataclass(frozen=True)
class Find:
    candidate: Candidate
    rung: int  # of the space's ladder
    family: int  # the climb that chose the geometry
    growth: float  # estimated
    procedures: int  # before equal ones are merged

    def fitness(self, enough: float | None) -> tuple[float, int, int]:
        """Growth counts up to ``enough``, and then simplicity."""
        return min(self.growth, enough or math.inf), -self.procedures, -len(self.candidate.stops)

    def is_like(self, other: "Find") -> bool:
        same_figures = (self.growth, self.procedures) == (other.growth, other.procedures)
        return self.family == other.family or same_figures


def pareto(finds: Iterable[Find]) -> list[Find]:
    """The exponential finds that none beats in growth and size at once, the strongest first."""
    front: list[Find] = []
    for find in sorted(finds, key=lambda find: find.fitness(None), reverse=True):
        simpler = not front or find.procedures < front[-1].procedures
        if find.growth > LEAST_GROWTH and simpler:
            front.append(find)
    return front


def read_find(written: object, ladder: list[Space]) -> Find:
    find = documents.fields(written, "", ("candidate", "rung", "family", "growth", "procedures"))
    candidate = _read_candidate(find["candidate"])
    growth = float(rational(find["growth"], ""))
    rung = bounded(find["rung"], "", 0, len(ladder) - 1)
    procedures = integer(find["procedures"], "")
    if procedures < 1 or not is_sound(ladder[rung], candidate):
        raise ValueError
    return Find(candidate, rung, integer(find["family"], ""), growth, procedures)


def _read_candidate(written: object) -> Candidate:
    table = documents.fields(written, "", ("positions", "scale", "rest", "entries", "stops"))

    def integers(key: str) -> tuple[int, ...]:
        return tuple(integer(number, "") for number in table[key])

    return Candidate(
        positions=tuple(float(rational(x, "")) for x in table["positions"]),
        scale=float(rational(table["scale"], "")),
        rest=integers("rest"),
        entries=integers("entries"),
        stops=integers("stops"),
    )
