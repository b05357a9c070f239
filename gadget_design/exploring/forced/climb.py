"""One worker's task: a seeded search that embeds a logic, lightens it, and gives it ends."""

import math
import random
from dataclasses import dataclass, replace

from gadget_design.exploring.forced.design import Design, Ends
from gadget_design.exploring.forced.logic import PATTERNS, can_be_forced, random_logic
from gadget_design.exploring.forced.refit import Fitter, capped, replaced, scattered
from gadget_design.exploring.forced.seating import seatings

# A task ends after so much work, never by the clock: it must repeat.
WORK = 400_000
_LOGICS_TRIED = 3_000
_SCATTERED = 80
_PATIENCE = 60
_CAPS_TRIED = 10


@dataclass(frozen=True)
class Task:
    dimension: int
    foresight: int
    clusters: int | None
    seed: str
    start: Design | None  # None: begin with a new logic
    goal: float  # points a doubling; only a whole gadget with fewer is of use


def climb(task: Task) -> tuple[int, list[Design]]:
    """The number of fits, the best middle levels that were met, and perhaps a whole gadget."""
    climber = _Climber(task)
    found = climber.run()
    return climber.fitter.fits + 1, found


def promise(design: Design) -> float:
    """The margin, on a footing that does not favour heavy anchors for making all margins small."""
    return design.margin * sum(design.weights)


class _Climber:
    def __init__(self, task: Task) -> None:
        self.task, self.draw, self.fitter = task, random.Random(task.seed), Fitter()

    def run(self) -> list[Design]:
        design = self._resumed(self.task.start) if self.task.start else self._fresh()
        if design is None:
            return []
        design, working = self._improved(self._fit(design)), []
        while design.works:
            working.append(design)
            design = self._lightened(design)
        wanted = (each for each in reversed(working) if each.points < self.task.goal)
        # The lightest may have no ends; the ones after it are ever further apart.
        tried = [each for number, each in enumerate(wanted, 1) if number.bit_count() == 1]
        whole = next(filter(None, map(self._whole, tried)), None)
        return [working[-1] if working else design, *([whole] if whole else [])]

    def _fit(self, design: Design) -> Design:
        return self.fitter(design, 0.1 / sum(design.weights))

    def _fresh(self) -> Design | None:
        task, draw = self.task, self.draw
        bits = draw.choices((5, 6, 7), (5, 5, 1))[0]
        clusters = task.clusters or draw.choices((2, 3, 4), (1, 5, bits > 5))[0]
        pattern = draw.choices(PATTERNS, (6, bits > 5, 2 * (bits > 6)))[0]
        usual = 3 if task.dimension > 2 and task.foresight else 40
        anchor = usual if math.isinf(task.goal) else (task.goal - bits) / clusters
        weights = (max(1, round(anchor * draw.uniform(0.8, 2.5))),) * clusters + (1,) * bits
        repeats = draw.choice((0, 0, 1)) + (clusters == 2) * (bits - 4)
        for _ in range(_LOGICS_TRIED):
            logic = random_logic(bits, pattern, draw)
            if seats := next(seatings(logic, clusters, repeats, draw), None):
                design = Design(task.dimension, task.foresight, logic, seats, weights, False, ())
                if design.system(rough=True) is not None and can_be_forced(logic):
                    return self._embedded(design)
        return None

    def _resumed(self, design: Design) -> Design:
        """Few seatings can work at all, so one that does is worth many more embeddings."""
        return self._embedded(design) if self.draw.random() < 0.6 else design

    def _embedded(self, design: Design) -> Design:
        tries = (scattered(self._turned(design, 0.5), self.draw) for _ in range(_SCATTERED))
        return max(map(self._fit, tries), key=promise)

    def _turned(self, design: Design, share: float) -> Design:
        """With some bits beginning in their other cluster."""
        seats = tuple((b, a) if self.draw.random() < share else (a, b) for a, b in design.seats)
        return replace(design, seats=seats)

    def _improved(self, design: Design) -> Design:
        """Local search, for as long as the design does not work and there is hope."""
        idle = 0
        while not design.works and self.fitter.work < WORK:
            if idle > _PATIENCE * (3 if promise(design) > -0.05 else 1):
                break
            trial = self._fit(self._mutated(design))
            idle = 0 if promise(trial) > 0.9 * promise(design) else idle + 1
            design = max(design, trial, key=promise)
        return design

    def _mutated(self, design: Design) -> Design:
        draw, kind, bits = self.draw, self.draw.random(), range(len(design.seats))
        if kind < 0.4:
            return self._reweighed(design, 0)
        if kind < 0.5:
            return scattered(design, draw)
        if kind < 0.6:
            return replaced(self._turned(design, 0.25), draw.sample(bits, 2), draw)
        return replaced(design, draw.sample(bits, draw.choice((1, 1, 2, 3))), draw)

    def _reweighed(self, design: Design, less: int) -> Design:
        """With weight taken from one point, and all but ``less`` of it given to another."""
        weights, draw = list(design.weights), self.draw
        # Under Lloyd's method, coincident points move as one.
        free = range(design.clusters if design.foresight else len(weights))
        spare = [weights[k] - (k >= design.clusters) for k in free]
        if not any(spare):
            return replace(design, x=(math.nan,) * len(design.x))
        giver = draw.choices(free, spare)[0]
        amount = draw.randint(1, max(1, spare[giver] // 4))
        taker = draw.choice([k for k in free if k != giver])
        given = (
            max(0, min(amount - less, weights[taker] + 1)) if not less or draw.random() < 0.4 else 0
        )
        weights[giver], weights[taker] = weights[giver] - amount, weights[taker] + given
        return replace(design, weights=tuple(weights))

    def _lightened(self, design: Design) -> Design:
        tries = []
        for _ in range(2 * design.clusters):
            tries.append(self._fit(self._reweighed(design, 1)))
            if tries[-1].works:
                break
        return self._improved(max(tries, key=promise))

    def _whole(self, design: Design) -> Design | None:
        draw, every = self.draw, 2 ** len(design.seats) - 1
        for number in range(_CAPS_TRIED):
            anchors = design.weights[: design.clusters]
            leaf = tuple(max(1, w) * draw.choice((1, 1, 3) if number else (1,)) for w in anchors)
            moving = draw.randint(1, every) if number % 3 == 2 else every
            ends = Ends(1 + number % 2, moving, leaf)
            if (whole := self._fit(capped(design, ends, draw, 0.03 * (number // 2)))).works:
                return whole
        return None
