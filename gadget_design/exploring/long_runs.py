"""The campaign for long runs, and how its finds become proved gadgets."""

from collections.abc import Callable, Iterator
from pathlib import Path

from gadget_design.constructing.construct import constructions
from gadget_design.constructing.extract import extract
from gadget_design.constructing.realise import realise
from gadget_design.exploring.trade_offs import records, size
from gadget_design.exploring.workers import Pool
from gadget_design.model.solution import Solution
from gadget_design.searching.checkpoint import checkpoint_name, load_checkpoint, save_checkpoint
from gadget_design.searching.climb import climb
from gadget_design.searching.plan import plan
from gadget_design.searching.population import Population, Settings


class LongRuns:
    def __init__(self, settings: Settings, folder: Path) -> None:
        self.checkpoint = folder / checkpoint_name(settings)
        known = self.checkpoint.is_file()
        self.population = (
            load_checkpoint(self.checkpoint, settings) if known else Population(settings)
        )

    @property
    def candidates(self) -> int:
        return self.population.candidates

    def save(self) -> None:
        save_checkpoint(self.population, self.checkpoint)

    def advance(self, workers: Pool, give_up: Callable[[], bool]) -> bool:
        if (results := workers.run(climb, plan(self.population), give_up)) is not None:
            self.population.add(find for _, finds in results for find in finds)
            self.population.candidates += sum(steps for steps, _ in results)
            self.population.generation += 1
        return True

    def summary(self) -> str:
        if not self.population.front:
            return f"{self.candidates:,} candidates (a first run compiles for some seconds)"
        best, points = self.population.front[0], self.population.settings.space.points
        return (
            f"{self.candidates:,} candidates; best so far, not yet proved: base "
            f"{best.growth ** (1 / points):.4f}, {best.procedures} procedures"
        )

    def solutions(
        self, seconds: Callable[[], float], report: Callable[[str], None]
    ) -> Iterator[Solution]:
        """The strongest first, then ever simpler ones; for a given growth, only the simplest."""
        settings, ladder = self.population.settings, self.population.settings.space.ladder()
        options = []
        for find in dict.fromkeys(self.population.front + self.population.elite):
            if draft := extract(ladder[find.rung], find.candidate):
                strength = min(round(draft.growth, 4), settings.growth or draft.growth + 1)
                if strength >= (settings.growth or 1.1):
                    options += [
                        (strength, model, find.candidate.scale) for model in constructions(draft)
                    ]
        options.sort(
            key=lambda option: (-option[0], size(option[1]), sum(1 for _ in option[1].steps()))
        )
        yield from records(
            (option[1:] for option in options),
            lambda model, scale: realise(model, scale, seconds()),
            settings.growth,
            self._command(),
            report,
        )

    def _command(self) -> str:
        """The command that repeats a search up to this point."""
        settings, space = self.population.settings, self.population.settings.space
        aim = f" --growth {settings.growth}" if settings.growth else ""
        return (
            f"gadget-design explore --points {space.points} --clusters {space.clusters} "
            f"--reach {-space.down}..{space.up} --depth {space.depth}{aim} --seed {settings.seed} "
            f"--batch {settings.batch} --candidates {self.population.candidates}"
        )
