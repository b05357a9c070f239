"""What a search for forced runs is asked for, and its designs as a checkpoint has them."""

from collections.abc import Iterable
from typing import Any, NamedTuple

from gadget_design.exploring.forced.bit_schedule import DOWN, PATTERNS, BitSchedule
from gadget_design.exploring.forced.design import Design, Ends
from gadget_design.model import limits
from gadget_design.model.documents import Table
from gadget_design.model.method import HARTIGAN, METHODS
from gadget_design.model.numbers import bounded


class Wanted(NamedTuple):
    dimension: int
    method: str
    points: int | None  # a doubling, at most
    clusters: int | None

    @property
    def name(self) -> str:
        """Of the search."""
        points = f"-p{self.points}" if self.points else ""
        clusters = f"-c{self.clusters}" if self.clusters else ""
        return f"forced-{self.method}-dim{self.dimension}{points}{clusters}"


def written_design(design: Design) -> Table:
    return {
        "dimension": design.dimension,
        "foresight": int(design.method == HARTIGAN),
        "logic": design.schedule,
        "seats": design.pairs,
        "weights": design.weights,
        "mirrored": design.mirrored,
        "x": design.x,
        "ends": design.ends,
        "margin": design.margin,
    }


def read_design(table: Table, wanted: Wanted, whole: bool) -> Design:
    weights = _numbers(table["weights"], 0, limits.WEIGHT)
    bits = len(table["seats"])
    clusters = len(weights) - bits
    pairs = (_numbers(pair, -clusters, clusters - 1) for pair in table["seats"])
    design = Design(
        wanted.dimension,
        METHODS[wanted.method],
        BitSchedule(*(_numbers(steps, DOWN, bits) for steps in table["logic"])),
        tuple((a, b) for a, b in pairs),
        weights,
        mirrored=table["mirrored"] is True,
        x=tuple(map(float, table["x"])),
        ends=_read_ends(table["ends"], bits) if whole else None,
        margin=float(table["margin"]),
    )
    if not _is_sound(design):
        raise ValueError
    return design


def _numbers(values: Iterable[object], least: int, most: int) -> tuple[int, ...]:
    return tuple(bounded(value, "", least, most) for value in values)


def _read_ends(written: Any, bits: int) -> Ends:
    lowest, moving, leaf_weights = written
    return Ends(
        bounded(lowest, "", 1, 3),
        bounded(moving, "", 1, 2**bits - 1),
        _numbers(leaf_weights, 1, limits.WEIGHT),
    )


def _is_sound(design: Design) -> bool:
    """Whether a search could have made it."""
    bits, ends = len(design.pairs), design.ends
    flipped = [sorted(step for step in steps if step >= 0) for steps in design.schedule]
    calls = tuple(tuple(step for step in steps if step < 0) for steps in design.schedule)
    # Beside the regular level: the lowest ones, the top and the leaf.
    levels = 1 + (ends.lowest + 2 if ends else 0)
    return (
        2 <= design.clusters <= 8
        and 1 <= bits <= 7
        and all(design.weights[design.clusters :])
        and all(each == list(range(bits)) for each in flipped)
        and calls in PATTERNS
        and (not ends or len(ends.leaf_weights) == design.clusters)
        and len(design.x) == levels * len(design.weights) * design.dimension + 2
        and all(abs(value) < 100 for value in design.x)
    )
