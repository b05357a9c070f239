"""The campaign for forced runs in two or more dimensions."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path

from gadget_design.constructing.swing_model import guessed_model
from gadget_design.embedding.climb import climb
from gadget_design.embedding.population import Designs, ForcedSettings, load_designs
from gadget_design.exploring.workers import Pool
from gadget_design.model.model import FOUND_BY
from gadget_design.model.solution import Solution
from gadget_design.solving.api import solve


class ForcedRuns:
    def __init__(self, settings: ForcedSettings, folder: Path) -> None:
        self.checkpoint = folder / settings.checkpoint_name
        known = self.checkpoint.is_file()
        self.designs = load_designs(self.checkpoint, settings) if known else Designs(settings)

    @property
    def candidates(self) -> int:
        return self.designs.candidates

    def save(self) -> None:
        self.designs.save(self.checkpoint)

    def advance(self, workers: Pool, give_up: Callable[[], bool]) -> bool:
        if (results := workers.run(climb, self.designs.tasks(), give_up)) is not None:
            self.designs.add(design for _, found in results for design in found)
            self.designs.candidates += sum(fits for fits, _ in results)
            self.designs.generation += 1
        return True

    def summary(self) -> str:
        text, middles = f"{self.candidates:,} candidates", self.designs.middles
        if not middles:
            return f"{text} (a first run compiles for some seconds)"
        if not middles[0].works:
            return (
                f"{text}; nothing fits yet, and the nearest has a margin of {middles[0].margin:.2g}"
            )
        whole = f"{self.designs.wholes[0].points:.3g}" if self.designs.wholes else "none"
        sizes = f"{whole} whole, {middles[0].points:.3g} without ends"
        return f"{text}; points a doubling, before any proof: {sizes}"

    def solutions(
        self, seconds: Callable[[], float], report: Callable[[str], None]
    ) -> Iterator[Solution]:
        """The lightest that can be proved. The solver's effort is limited, so it needs no clock."""
        settings = self.designs.settings
        for design in self.designs.wholes:
            report(f"proving a gadget of {sum(design.weights)} points")
            if model := guessed_model(design):
                name = f"forced-{settings.method}-{settings.dimension}d-{model.gadget.size}-points"
                model = replace(model, name=name, description=f"{FOUND_BY} {self._command()}")
                if solution := solve(model).solution:
                    yield solution
                    return

    def _command(self) -> str:
        given = vars(self.designs.settings) | {"candidates": self.candidates}
        return "gadget-design explore --forced " + " ".join(
            f"--{key} {value}" for key, value in given.items() if value is not None
        )
