"""The campaign for long runs by windows, which is exact for each geometry that it tries."""

from collections.abc import Callable, Iterator
from itertools import takewhile
from pathlib import Path

from gadget_design.constructing.realise import realise
from gadget_design.constructing.round_spiral import in_the_plane
from gadget_design.constructing.window_model import window_model
from gadget_design.exploring.campaign import OVERTIME_SECONDS
from gadget_design.exploring.trade_offs import records, size
from gadget_design.exploring.workers import Pool
from gadget_design.model.model import Model
from gadget_design.model.solution import Solution
from gadget_design.windowing.population import Rated, Spirals, WindowSettings, climb, load_spirals
from gadget_design.windowing.runs import Runs, Spiral
from gadget_design.windowing.schedules import Schedules


class WindowRuns:
    def __init__(self, settings: WindowSettings, growth: float | None, folder: Path) -> None:
        self.settings, self.growth = settings, growth
        self.checkpoint = folder / settings.checkpoint_name
        known = self.checkpoint.is_file()
        self.spirals = load_spirals(self.checkpoint, settings) if known else Spirals(settings)

    @property
    def candidates(self) -> int:
        return self.spirals.candidates

    def save(self) -> None:
        self.spirals.save(self.checkpoint)

    def advance(self, workers: Pool, give_up: Callable[[], bool]) -> bool:
        if (results := workers.run(climb, self.spirals.tasks(), give_up)) is not None:
            self.spirals.add(find for _, find in results)
            self.spirals.candidates += sum(steps for steps, _ in results)
            self.spirals.generation += 1
        return True

    def summary(self) -> str:
        if not self.spirals.elite:
            return f"{self.candidates:,} candidates (a first run compiles for some seconds)"
        best = self.spirals.elite[0]
        return (
            f"{self.candidates:,} candidates; best so far, not yet proved: base "
            f"{best.growth ** (1 / self.settings.window.points):.4f}, in a window of {best.width}"
        )

    def solutions(
        self, seconds: Callable[[], float], report: Callable[[str], None]
    ) -> Iterator[Solution]:
        def realised(model: Model, spiral: Spiral) -> Solution | None:
            if self.settings.dimension > 1:
                return in_the_plane(model, spiral)
            return realise(model, spiral.scale.real, seconds())

        options = self._simplest(self.growth) if self.growth else self._ladder()
        report("drawing up schedules")
        for solution in records(options, realised, self.growth, self._command(), report):
            yield solution
            if seconds() <= OVERTIME_SECONDS:  # each simpler schedule takes a search of its own
                return

    def _schedules(self, find: Rated) -> Schedules:
        return Schedules(Runs(self.settings.window.resized(find.width), find.spiral))

    def _ladder(self) -> Iterator[tuple[Model, Spiral]]:
        for best in self.spirals.elite[:1]:
            for schedule in (schedules := self._schedules(best)):
                if model := window_model(schedules, schedule):
                    yield model, best.spiral

    def _simplest(self, growth: float) -> Iterator[tuple[Model, Spiral]]:
        options = []
        for find in takewhile(lambda find: find.growth >= growth, self.spirals.elite):
            schedules = self._schedules(find)
            for schedule in [*takewhile(lambda each: each.growth >= growth, schedules)][-2:]:
                if model := window_model(schedules, schedule):
                    options.append((model, find.spiral))
        yield from sorted(options, key=lambda option: size(option[0]))

    def _command(self) -> str:
        """The command that repeats a search up to this point."""
        settings, window = self.settings, self.settings.window
        aim = f" --growth {self.growth}" if self.growth else ""
        return (
            f"gadget-design explore --points {window.points} --clusters {window.clusters} "
            f"--window {window.width} --dimension {settings.dimension}{aim} --seed {settings.seed} "
            f"--batch {settings.batch} --candidates {self.candidates}"
        )
