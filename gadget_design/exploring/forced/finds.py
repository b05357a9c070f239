"""What a search for forced runs is asked for, and its designs as a checkpoint has them."""

from collections.abc import Iterable
from typing import NamedTuple

from gadget_design.exploring.forced.design import Design, Ends
from gadget_design.exploring.forced.logic import PATTERNS, Logic
from gadget_design.model import limits
from gadget_design.model.documents import Table
from gadget_design.model.method import METHODS
from gadget_design.model.numbers import bounded


class Wanted(NamedTuple):
    dimension: int
    method: str
    points: int | None  # a doubling, at most
    clusters: int | None

    @property
    def foresight(self) -> int:
        return METHODS[self.method].foresight

    @property
    def identity(self) -> tuple[str, Table, Table]:
        """A search's name, settings and options."""
        shape = "".join(f"-{key}{n}" for key, n in (("p", self.points), ("c", self.clusters)) if n)
        name = f"forced-{self.method}-dim{self.dimension}{shape}"
        return name, self._asdict(), {"forced": True} | self._asdict()


def read_design(table: Table, wanted: Wanted, whole: bool) -> Design:
    def numbers(values: Iterable[object], least: int, most: int) -> tuple[int, ...]:
        return tuple(bounded(value, "", least, most) for value in values)

    weights, bits = numbers(table["weights"], 0, limits.WEIGHT), len(table["seats"])
    clusters, ends = len(weights) - bits, None
    logic = Logic(*(numbers(steps, -2, bits) for steps in table["logic"]))
    seats = tuple(
        (a, b) for a, b in (numbers(pair, -clusters, clusters - 1) for pair in table["seats"])
    )
    if whole:
        lowest, moving, leaf = table["ends"]
        ends = Ends(
            bounded(lowest, "", 1, 3),
            bounded(moving, "", 1, 2**bits - 1),
            numbers(leaf, 1, limits.WEIGHT),
        )
    x = tuple(map(float, table["x"]))
    sound = (
        2 <= clusters <= 8
        and 1 <= bits <= 7
        and all(weights[clusters:])
        and all(sorted(step for step in steps if step >= 0) == list(range(bits)) for steps in logic)
        and tuple(tuple(step for step in steps if step < 0) for steps in logic) in PATTERNS
        and (not ends or len(ends.leaf_weights) == clusters)
        and len(x) == 2 + wanted.dimension * len(weights) * (ends.lowest + 3 if ends else 1)
        and all(abs(value) < 100 for value in x)
    )
    if not sound:
        raise ValueError
    shape = logic, seats, weights, table["mirrored"] is True
    return Design(wanted.dimension, wanted.foresight, *shape, x, ends, float(table["margin"]))
