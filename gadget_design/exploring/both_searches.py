"""A large space is searched faster by windows, so it gets both searches. Each keeps its course."""

from collections.abc import Callable, Iterator
from pathlib import Path

from gadget_design.exploring.long_runs import LongRuns
from gadget_design.exploring.window_runs import WindowRuns
from gadget_design.exploring.workers import Pool
from gadget_design.model.solution import Solution
from gadget_design.searching.population import Settings
from gadget_design.searching.space import Space
from gadget_design.windowing.partitions import CHEAP_WIDTH, Window
from gadget_design.windowing.population import WindowSettings

WINDOW_CANDIDATES = 900  # more seldom help


def holds_a_window(space: Space) -> bool:
    levels = -(-CHEAP_WIDTH // space.points)
    return 2 * space.points <= CHEAP_WIDTH and min(space.down, space.up, space.depth) >= levels - 1


class BothSearches(LongRuns):
    def __init__(self, settings: Settings, folder: Path) -> None:
        super().__init__(settings, folder)
        space = settings.space
        window = Window(CHEAP_WIDTH, space.points, space.clusters)
        by_windows = WindowSettings(window, 1, settings.seed, settings.batch)
        self.windows = WindowRuns(by_windows, None, folder)

    def save(self) -> None:
        super().save()
        self.windows.save()

    def advance(self, workers: Pool, give_up: Callable[[], bool]) -> bool:
        if self.windows.candidates < WINDOW_CANDIDATES:
            self.windows.advance(workers, give_up)
        return super().advance(workers, give_up)

    def summary(self) -> str:
        elite, points = self.windows.spirals.elite, self.population.settings.space.points
        by_window = f"; by windows {elite[0].growth ** (1 / points):.4f}" if elite else ""
        return super().summary() + by_window

    def solutions(
        self, seconds: Callable[[], float], report: Callable[[str], None]
    ) -> Iterator[Solution]:
        yield from self.windows.solutions(seconds, report)
        yield from super().solutions(seconds, report)
