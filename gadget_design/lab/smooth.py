"""``smooth``: what is left of a gadget's run once Gaussian noise is added.

Noise is drawn in floating point at size 1, then scaled by σ and added in exact arithmetic. So a σ
far below the spacing of floats is not lost.
"""

import csv
import io
import math
import random
import statistics
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from gadget_design.check.verify import valid_verdict
from gadget_design.lab.algorithm import MAX_STEPS_IN_A_STUDY, Algorithm, rules_in
from gadget_design.lab.exact_clustering import ExactClustering
from gadget_design.lab.instance import ExactInstance, gadget_instance, in_integers
from gadget_design.model.errors import InputError
from gadget_design.model.method import HARTIGAN, Method
from gadget_design.model.numbers import Rational, bounded, log10, rational, scientific
from gadget_design.model.plain import plain_arguments, without_labels
from gadget_design.model.solution import GadgetLike
from gadget_design.progress import report, reports_progress
from gadget_design.shown import Shown

CONFIDENCE = 0.95
SURVIVING = "surviving"
MAX_DESIGNED = 10**6
MAX_TRIALS = 100_000
MAX_DIMENSION = 100
SIGMA_DIGITS = 1_000


class Estimate(NamedTuple):
    """A mean over the trials, with its confidence interval."""

    mean: float
    low: float
    high: float
    unfinished: int = 0  # trials that met the step limit, which makes the mean a lower bound


@dataclass(frozen=True)
class NoiseLevel:
    sigma: Fraction
    moves: dict[str, Estimate]  # SURVIVING: the designed moves before the first that fails
    log10_bound: float | None  # the expression in the smoothed bound, where that applies


@dataclass(frozen=True, repr=False)
class Smoothing(Shown):
    """What ``smooth`` found: in ``levels``, the moves for each size of the noise."""

    points: int
    clusters: int
    dimension: int
    designed: int
    trials: int
    levels: tuple[NoiseLevel, ...]
    name: str = ""  # of the model
    method: str = HARTIGAN.name

    def shown(self) -> dict[str, object]:
        left = {
            scientific(level.sigma): round(level.moves[SURVIVING].mean) for level in self.levels
        }
        return {
            "points": self.points,
            "designed": self.designed,
            "trials": self.trials,
            SURVIVING: left,
        }

    @property
    def bound_note(self) -> str:
        if self.method != HARTIGAN.name:
            return "The smoothed bound does not apply: it is about the Hartigan-Wong method."
        needed = 4 * self.clusters * self.dimension
        if needed > self.points:
            return (
                f"The smoothed bound does not apply: it assumes 4kd ≤ n, and here 4kd = {needed} "
                f"and n = {self.points}."
            )
        return "The smoothed bound holds for σ ≤ 1, up to an unknown constant factor."

    def to_csv(self) -> str:
        stream = io.StringIO()
        writer = csv.writer(stream, lineterminator="\n")
        writer.writerow(["sigma", "series", *Estimate._fields, "trials", "designed", "log10_bound"])
        for level in self.levels:
            for name, estimate in level.moves.items():
                sigma = scientific(level.sigma)
                writer.writerow(
                    [sigma, name, *estimate, self.trials, self.designed, level.log10_bound]
                )
        return stream.getvalue()


@plain_arguments()
@reports_progress
def smooth(
    solution: GadgetLike,
    gadgets: int | None = None,
    sigmas: Rational | Iterable[Rational] | None = None,
    *,
    trials: int = 30,
    dimension: int | None = None,
    seed: int = 0,
    max_steps: int = MAX_STEPS_IN_A_STUDY,
    progress: Callable[[str], None] | None = None,
) -> Smoothing:
    """Add Gaussian noise to an instance, and count what is left of its run under each rule.

    The instance is first scaled into [0, 1]^dimension. Each σ scales the same draws. The rule
    ``settle`` takes part only if the noise keeps to the line.

    :param solution: A valid solution or gadget, a search's result, a file or a shipped name.
    :param gadgets: The number of levels, for a model that has them.
    :param sigmas: The sizes of the noise: a list, or powers of ten such as ``"1e-9..1e-1"``. By
        default they span from no effect to the loss of the whole run.
    :param trials: For each σ.
    :param dimension: Of the noise; by default the model's.
    :param seed: The same seed gives the same result.
    :param max_steps: Each run stops after so many moves.
    :param progress: Called with a line of text now and then.

    >>> smooth("paper", 3, "1e-9", trials=2).levels[0].moves["surviving"].mean
    16.0
    """
    gadget = valid_verdict(solution).gadget
    if not 2 <= trials <= MAX_TRIALS:
        raise InputError(f"trials: expected 2 to {MAX_TRIALS:,}, not {trials}")
    own, method = gadget.model.dimension, gadget.model.method
    dimension = bounded(own if dimension is None else dimension, "dimension", own, MAX_DIMENSION)
    Algorithm(seed=seed, max_steps=max_steps)
    plan = gadget.plan(gadgets)
    plan.require_at_most(MAX_DESIGNED)
    instance = gadget_instance(gadget, gadgets)
    axes = list(zip(*instance.points, strict=True))
    lows, extent = list(map(min, axes)), max(max(axis) - min(axis) for axis in axes) or 1
    clean = [
        [Fraction(x - low, extent) for x, low in zip(point, lows, strict=True)]
        + [Fraction(0)] * (dimension - own)
        for point in instance.points
    ]
    copies = defaultdict(list)
    for number, name in enumerate(instance.point_names):
        copies[name].append(number)
    script = [
        (copies[move.point.label], instance.cluster_names.index(move.to.label))
        for move in plan.moves()
    ]
    if sigmas is None:
        gap = min((b - a for axis in axes for a, b in pairwise(sorted(set(axis)))), default=extent)
        lowest = math.floor(math.log10(gap) - math.log10(extent)) - 4
        sigmas = [Fraction(10) ** e for e in range(lowest, 0, 1 + -lowest // 16)]

    levels, sizes = [], (len(clean), len(instance.cluster_names), dimension)
    names = [*rules_in(dimension)] if method == HARTIGAN else [method.name]
    for sigma in read_sigmas(sigmas):
        counts: dict[str, list[int]] = {name: [] for name in (SURVIVING, *names)}
        unfinished = dict.fromkeys(counts, 0)
        for trial in range(trials):
            report(f"σ = {scientific(sigma)}, trial {trial + 1} of {trials}")
            draw = random.Random(f"{seed}/{trial}")
            rows = [[x + sigma * Fraction(draw.gauss()) for x in row] for row in clean]
            points, unit = in_integers(rows)
            noisy = replace(instance, points=points, unit=unit)
            counts[SURVIVING].append(_surviving(noisy, script, method))
            for name in names:
                choice = ("hartigan", name) if method == HARTIGAN else (name, "sweep")
                run = Algorithm(*choice, draw.getrandbits(32), max_steps).run_exactly(noisy)
                counts[name].append(run.moves)
                unfinished[name] += not run.converged
        moves = {
            name: estimate(counts[name])._replace(unfinished=unfinished[name]) for name in counts
        }
        bound = log10_bound(*sizes, sigma) if method == HARTIGAN else None
        levels.append(NoiseLevel(sigma, moves, bound))
    return Smoothing(*sizes, plan.length, trials, tuple(levels), gadget.model.name, method.name)


def _surviving(instance: ExactInstance, script: list[tuple[list[int], int]], method: Method) -> int:
    state = ExactClustering(instance)
    for made, (points, to) in enumerate(script):
        if any(all(m.target != to for m in state.improvements(p, method)) for p in points):
            return made
        for point in points:
            state.move(point, to)
    return len(script)


def read_sigmas(sigmas: Rational | Iterable[Rational]) -> list[Fraction]:
    def one(value: Rational) -> Fraction:
        if (sigma := rational(value, "sigma", SIGMA_DIGITS)) <= 0:
            raise InputError("sigma: expected a positive number, such as 1e-6")
        return sigma

    values = []
    if isinstance(sigmas, str):
        sigmas = sigmas.replace(",", " ").split()
    for item in without_labels(sigmas) if isinstance(sigmas, Iterable) else [sigmas]:
        if isinstance(item, str) and ".." in item:
            sigma, last = sorted(map(one, item.split("..", 1)))
            while sigma < last:
                values.append(sigma)
                sigma *= 10
            item = last
        values.append(one(item))
    if not values:
        raise InputError("sigma: expected at least one value, such as 1e-6")
    return sorted(set(values))


def estimate(samples: Sequence[int]) -> Estimate:
    """Student's interval. A count cannot be negative."""
    from scipy.special import stdtrit

    mean, count = statistics.fmean(samples), len(samples)
    half = float(stdtrit(count - 1, (1 + CONFIDENCE) / 2)) * statistics.stdev(samples) / count**0.5
    return Estimate(mean, max(0.0, mean - half), mean + half)


def log10_bound(n: int, k: int, d: int, sigma: Fraction) -> float | None:
    """Of k^(12kd+5) d^12 n^(12.5+1/d) ln^4.5(nkd) / σ^4 (Manthey and van Rhijn, Theorem 2)."""
    if 4 * k * d > n or sigma > 1:
        return None
    powers = ((k, 12 * k * d + 5), (d, 12), (n, 12.5 + 1 / d), (math.log(n * k * d), 4.5))
    return sum(power * math.log10(base) for base, power in powers) - 4 * log10(sigma)
