"""What the search for forced runs in two or more dimensions tries next, and what it keeps."""

import math
import random
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

from gadget_design.exploring.forced.climb import Task, climb, weighted_margin
from gadget_design.exploring.forced.design import UNFITTED, Design
from gadget_design.exploring.forced.finds import Wanted, read_design, written_design
from gadget_design.exploring.forced.model import guessed_model
from gadget_design.exploring.search import Search, one_of
from gadget_design.model.method import METHODS
from gadget_design.model.solution import Solution
from gadget_design.progress import stage
from gadget_design.solving.api import solve

ELITE = 12
WHOLES = 4
_FRESH_SHARE = 0.35
_HEAVIEST = 600  # points a doubling


class Forced(Search[Task, Design]):
    """It keeps *middles*, designs of the regular levels that work or nearly do, and *wholes*,
    which also have a leaf and a top. The lightest come first."""

    score = staticmethod(climb)

    def __init__(self, wanted: Wanted) -> None:
        self.wanted = wanted
        self.kept = {"middles": [], "wholes": []}
        self.name = wanted.name
        self.settings = wanted._asdict()
        self.options = {"forced": True} | self.settings

    def propose(self, number: int, seed: str, draw: random.Random) -> Task:
        wanted = self.wanted
        allowed = (wanted.points or math.inf) + 1e-9  # so that exactly as many count as fewer
        goal = min([allowed, *(design.points for design in self.kept["wholes"])])
        method = METHODS[wanted.method]
        return Task(wanted.dimension, method, wanted.clusters, seed, self._start(draw), goal)

    def _start(self, draw: random.Random) -> Design | None:
        if len(self.kept["middles"]) < 3 or draw.random() < _FRESH_SHARE:
            return None
        design = one_of(self.kept["middles"], draw, 0.8)
        if design.works or design.points > _HEAVIEST / 2:
            return design
        # What nearly works may do so with heavier anchors.
        factor = draw.choice((1, 1.5, 2))
        heavier = tuple(round(factor * weight) for weight in design.anchor_weights)
        return replace(design, weights=heavier + design.weights[design.clusters :])

    def keep(self, finds: list[Design]) -> None:
        kept = self.kept
        finds = [design for design in finds if design.margin > UNFITTED]
        kept["wholes"] = _best(kept["wholes"] + [each for each in finds if each.ends], WHOLES)
        middles = kept["middles"] + [each for each in finds if not each.ends]
        working = _best([each for each in middles if each.works], ELITE)
        kept["middles"] = working + _best([each for each in middles if not each.works], ELITE // 2)

    def standing(self, candidates: int) -> str | None:
        middles, wholes = self.kept["middles"], self.kept["wholes"]
        if not middles:
            return None
        if not middles[0].works:
            return f"nothing fits yet, and the nearest has a margin of {middles[0].margin:.2g}"
        whole = f"{wholes[0].points:.3g}" if wholes else "none"
        return f"points a doubling, unproved: {whole} whole, {middles[0].points:.3g} without ends"

    def realise(self, seconds: Callable[[], float]) -> Iterator[Solution]:
        """The lightest that can be proved. The solver's effort is limited, so it needs no clock."""
        for design in self.kept["wholes"]:
            points = sum(design.weights)
            with stage(f"proving a gadget of {points} points"):
                name = f"forced-{self.wanted.method}-{design.dimension}d-{points}-points"
                model = guessed_model(design)
                solution = model and solve(replace(model, name=name)).solution
            if solution:
                yield solution
                return

    def written(self, find: Design) -> object:
        return written_design(find)

    def read(self, name: str, written: Any) -> Design:
        return read_design(written, self.wanted, name == "wholes")


def _best(designs: list[Design], count: int) -> list[Design]:
    """One of each family."""
    ranked = sorted(
        designs, key=lambda each: (each.points if each.works else 0, -weighted_margin(each))
    )
    families: dict[object, Design] = {}
    for design in ranked:
        families.setdefault((design.schedule, design.pairs, design.mirrored), design)
    return list(families.values())[:count]
