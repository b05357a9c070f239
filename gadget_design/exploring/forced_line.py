"""The campaign for forced runs on the line, where each schedule is decided exactly at each scale.

The cases come in a fixed order. A refutation uses only moves and rivals among regular levels, so
no choice of ends can save that schedule.
"""

import json
from collections.abc import Callable, Iterator
from dataclasses import asdict, replace
from fractions import Fraction
from functools import cached_property
from itertools import product
from pathlib import Path

from gadget_design.constructing.swing_model import swing_model
from gadget_design.embedding.design import Design, Ends
from gadget_design.embedding.logic import PATTERNS, can_be_forced, every_logic
from gadget_design.embedding.population import ForcedSettings
from gadget_design.embedding.seating import seatings
from gadget_design.exploring.workers import Pool
from gadget_design.model import documents
from gadget_design.model.errors import located
from gadget_design.model.files import write_text
from gadget_design.model.method import METHODS
from gadget_design.model.model import FOUND_BY, Model
from gadget_design.model.numbers import bounded
from gadget_design.model.solution import Solution
from gadget_design.solving.api import solve
from gadget_design.solving.regular_levels import refuted_without_ends

BITS = 5
# Each a count of clusters, and of bits that may repeat another's pair.
SHAPES = ((3, 0), (2, 1))
SCALES = tuple(map(Fraction, (3, -3, 2, -2, 6, -6)))
ANCHOR_WEIGHTS = (1, 2, 4)

Case = tuple[Design, Fraction]


def _model(design: Design) -> Model:
    return swing_model(design, Ends(1, 2**BITS - 1, design.weights[: design.clusters]))


def refuted(case: Case) -> bool:
    return refuted_without_ends(_model(case[0]), case[1]) is not None


class ForcedLine:
    def __init__(self, settings: ForcedSettings, folder: Path) -> None:
        self.settings, self.checkpoint = settings, folder / settings.checkpoint_name
        self.candidates, self.open_cases = 0, list[int]()
        if self.checkpoint.is_file():
            document = documents.read_json(self.checkpoint)
            with located(self.checkpoint):
                keys = ("settings", "candidates", "open")
                documents.check_checkpoint(document, asdict(settings), keys)
                self.candidates = bounded(document["candidates"], "candidates", 0, len(self.cases))
                listed = documents.items(document["open"], "open")
                self.open_cases = [bounded(n, "open", 0, self.candidates - 1) for n in listed]

    @cached_property
    def cases(self) -> list[Case]:
        """Every schedule at one weight and scale, and then at the next."""
        settings, foresight, shapes = self.settings, METHODS[self.settings.method].foresight, []
        for (clusters, repeats), logic in product(SHAPES, every_logic(BITS, PATTERNS[0])):
            for seats in (
                seatings(logic, clusters, repeats) if settings.clusters in (None, clusters) else ()
            ):
                design = Design(1, foresight, logic, seats, (1,) * (clusters + BITS), False, ())
                if design.system(rough=True) is not None and can_be_forced(logic):
                    turns = product(*((pair, pair[::-1]) for pair in seats))
                    shapes += [replace(design, seats=turned) for turned in turns]
        weighed = (
            (replace(design, weights=(weight,) * design.clusters + (1,) * BITS), scale)
            for weight, scale, design in product(ANCHOR_WEIGHTS, SCALES, shapes)
        )
        return [case for case in weighed if case[0].points <= (settings.points or case[0].points)]

    def save(self) -> None:
        state = {
            "settings": asdict(self.settings),
            "candidates": self.candidates,
            "open": self.open_cases,
        }
        write_text(self.checkpoint, json.dumps({"format": 2} | state) + "\n")

    def advance(self, workers: Pool, give_up: Callable[[], bool]) -> bool:
        batch = self.cases[self.candidates : self.candidates + self.settings.batch]
        if (answers := workers.run(refuted, batch, give_up)) is not None:
            self.open_cases += [n for n, done in enumerate(answers, self.candidates) if not done]
            self.candidates += len(batch)
        return bool(batch)

    def summary(self) -> str:
        return (
            f"{self.candidates - len(self.open_cases):,} of {len(self.cases):,} cases are "
            f"certified impossible, and {len(self.open_cases):,} of those tried are not"
        )

    def solutions(
        self, seconds: Callable[[], float], report: Callable[[str], None]
    ) -> Iterator[Solution]:
        command = f"gadget-design explore --forced --dimension 1 --method {self.settings.method}"
        for design, scale in (self.cases[number] for number in self.open_cases):
            model = replace(_model(design), name="forced-line", description=f"{FOUND_BY} {command}")
            if solution := solve(model, scale, (-(10**6), 10**6), time_limit=seconds()).solution:
                yield solution
                return
