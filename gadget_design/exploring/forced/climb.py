"""One worker's task: find positions for a schedule, take weight away, and add a leaf and a top."""

import math
import random
from dataclasses import dataclass, replace

from gadget_design.exploring.forced.bit_schedule import PATTERNS, random_schedule
from gadget_design.exploring.forced.design import Design, Ends
from gadget_design.exploring.forced.pairing import pairings
from gadget_design.exploring.forced.refit import Fitter, scattered, with_bits_moved, with_ends
from gadget_design.model.method import HARTIGAN, LLOYD, Method

# A task ends after so much work, never by the clock: it must repeat.
WORK = 400_000
_SCHEDULES_TRIED = 3_000
_SCATTERED = 80
_PATIENCE = 60
_ENDS_TRIED = 10
# By the number of bits: the odds of 2, 3 and 4 clusters, and those of the patterns of calls.
_ODDS = {
    5: ((1, 5, 0), (6, 0, 0)),
    6: ((1, 5, 1), (6, 1, 0)),
    7: ((1, 5, 1), (6, 1, 2)),
}


@dataclass(frozen=True)
class Task:
    dimension: int
    method: Method
    clusters: int | None
    seed: str
    start: Design | None  # None: begin with a new schedule
    goal: float  # points a doubling; only a whole gadget with fewer is of use


def climb(task: Task) -> tuple[int, list[Design]]:
    """The number of fits, the best middle levels that were met, and perhaps a whole gadget."""
    climber = _Climber(task)
    found = climber.run()
    return climber.fitter.fits + 1, found


def weighted_margin(design: Design) -> float:
    """The margin, on a footing that does not favour heavy anchors for making all margins small."""
    return design.margin * sum(design.weights)


class _Climber:
    def __init__(self, task: Task) -> None:
        self.task = task
        self.draw = random.Random(task.seed)
        self.fitter = Fitter()

    def run(self) -> list[Design]:
        design = self._resumed(self.task.start) if self.task.start else self._fresh()
        if design is None:
            return []
        design = self._improved(self._fit(design))
        working = []
        while design.works:
            working.append(design)
            design = self._lightened(design)
        if not working:
            return [design]
        lightest = working[-1]
        useful = [each for each in reversed(working) if each.points < self.task.goal]
        # The lightest may have no ends. So try the 1st, 2nd, 4th, 8th and so on.
        for number, each in enumerate(useful, 1):
            if number.bit_count() == 1 and (whole := self._whole(each)):
                return [lightest, whole]
        return [lightest]

    def _fit(self, design: Design) -> Design:
        return self.fitter(design, 0.1 / sum(design.weights))

    def _fresh(self) -> Design | None:
        task, draw = self.task, self.draw
        bits = draw.choices((5, 6, 7), (5, 5, 1))[0]
        cluster_odds, pattern_odds = _ODDS[bits]
        clusters = task.clusters or draw.choices((2, 3, 4), cluster_odds)[0]
        pattern = draw.choices(PATTERNS, pattern_odds)[0]
        weights = (self._anchor_weight(bits, clusters),) * clusters + (1,) * bits
        repeats = draw.choice((0, 0, 1))
        if clusters == 2:  # they offer few pairs, so more bits must share one
            repeats += bits - 4
        for _ in range(_SCHEDULES_TRIED):
            schedule = random_schedule(bits, pattern, draw)
            pairs = next(pairings(schedule, clusters, repeats, draw), None)
            if pairs is None:
                continue
            design = Design(task.dimension, task.method, schedule, pairs, weights, False, ())
            if design.may_work():
                return self._embedded(design)
        return None

    def _anchor_weight(self, bits: int, clusters: int) -> int:
        """To begin with: about what the goal allows, or else what such designs usually need."""
        task = self.task
        if math.isfinite(task.goal):
            weight = (task.goal - bits) / clusters
        elif task.dimension > 2 and task.method == HARTIGAN:
            weight = 3
        else:
            weight = 40
        return max(1, round(weight * self.draw.uniform(0.8, 2.5)))

    def _resumed(self, design: Design) -> Design:
        """Few pairings can work at all, so one that does is worth many more embeddings."""
        return self._embedded(design) if self.draw.random() < 0.6 else design

    def _embedded(self, design: Design) -> Design:
        tries = (scattered(self._restarted(design, 0.5), self.draw) for _ in range(_SCATTERED))
        return max(map(self._fit, tries), key=weighted_margin)

    def _restarted(self, design: Design, share: float) -> Design:
        """With some bits beginning in their other cluster."""
        pairs = tuple((b, a) if self.draw.random() < share else (a, b) for a, b in design.pairs)
        return replace(design, pairs=pairs)

    def _improved(self, design: Design) -> Design:
        """Local search, for as long as the design does not work and there is hope."""
        idle = 0
        while not design.works and self.fitter.work < WORK:
            nearly_works = weighted_margin(design) > -0.05
            if idle > (3 * _PATIENCE if nearly_works else _PATIENCE):
                break
            trial = self._fit(self._mutated(design))
            much_nearer = weighted_margin(trial) > 0.9 * weighted_margin(design)
            idle = 0 if much_nearer else idle + 1
            design = max(design, trial, key=weighted_margin)
        return design

    def _mutated(self, design: Design) -> Design:
        draw, bits = self.draw, range(len(design.pairs))
        choice = draw.random()
        if choice < 0.4:
            return self._reweighed(design, lighter=False)
        if choice < 0.5:
            return scattered(design, draw)
        if choice < 0.6:
            return with_bits_moved(self._restarted(design, 0.25), draw.sample(bits, 2), draw)
        return with_bits_moved(design, draw.sample(bits, draw.choice((1, 1, 2, 3))), draw)

    def _reweighed(self, design: Design, lighter: bool) -> Design:
        """With weight taken from one point, and some of it given to another."""
        weights, draw = list(design.weights), self.draw
        # An anchor may vanish. A bit needs the weight 1, and can have more only under Lloyd's
        # method, where coincident points move as one.
        spare = list(design.anchor_weights)
        if design.method == LLOYD:
            spare += [weight - 1 for weight in weights[design.clusters :]]
        if not any(spare):
            return replace(design, x=(math.nan,) * len(design.x))  # no fit can save it
        points = range(len(spare))
        giver = draw.choices(points, spare)[0]
        taken = draw.randint(1, max(1, spare[giver] // 4))
        taker = draw.choice([point for point in points if point != giver])
        given = taken
        if lighter:
            given = taken - 1 if draw.random() < 0.4 else 0
        weights[giver] -= taken
        weights[taker] += min(given, weights[taker] + 1)
        return replace(design, weights=tuple(weights))

    def _lightened(self, design: Design) -> Design:
        tries = []
        for _ in range(2 * design.clusters):
            tries.append(self._fit(self._reweighed(design, lighter=True)))
            if tries[-1].works:
                break
        return self._improved(max(tries, key=weighted_margin))

    def _whole(self, design: Design) -> Design | None:
        """With ends. The plainest are tried first, and later ones are shaken ever more."""
        draw = self.draw
        all_bits = 2 ** len(design.pairs) - 1
        for number in range(_ENDS_TRIED):
            factors = (1, 1, 3) if number else (1,)
            leaf = tuple(max(1, weight) * draw.choice(factors) for weight in design.anchor_weights)
            moving = draw.randint(1, all_bits) if number % 3 == 2 else all_bits
            ends = Ends(lowest=1 + number % 2, moving=moving, leaf_weights=leaf)
            whole = self._fit(with_ends(design, ends, draw, shake=0.03 * (number // 2)))
            if whole.works:
                return whole
        return None
