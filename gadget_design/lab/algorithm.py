"""A method with its pivot rule and limits, and the result of running it."""

import sys
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import islice
from typing import TYPE_CHECKING, NamedTuple

from gadget_design.lab import exact_runs
from gadget_design.lab.exact_clustering import ExactClustering
from gadget_design.lab.exact_runs import PivotRule
from gadget_design.lab.instance import ExactInstance
from gadget_design.lab.watch import Watch
from gadget_design.model import documents
from gadget_design.model.errors import InputError
from gadget_design.model.method import HARTIGAN, LLOYD
from gadget_design.model.numbers import brief
from gadget_design.shown import Shown

if TYPE_CHECKING:
    from gadget_design.lab.float_kernels import Ints
    from gadget_design.lab.move_log import MoveLog
    from gadget_design.lab.r_kernels import Numbers

METHODS = ("hartigan", "lloyd", "macqueen")
RULES = ("best", "least", "first", "sweep", "random", "r", "settle")
MAX_STEPS = 10**7
MAX_STEPS_IN_A_STUDY = 10**5  # of many runs
ITER_MAX = 10  # R's default


def rules_in(dimension: int) -> tuple[str, ...]:
    return tuple(rule for rule in RULES if rule != "settle" or dimension == 1)


class Course(NamedTuple):
    """How a run went, beside its count of moves."""

    rounds: int | None = None
    iter: int | None = None
    ifault: int | None = None
    abort_cause: str | None = None
    jumps: int | None = None


@dataclass(frozen=True, repr=False)
class Run(Shown):
    """How a real algorithm ended: its ``moves``, ``cost``, ``labels`` and ``centres``."""

    moves: int
    rounds: int | None  # Lloyd's
    cost: Fraction | float  # a Fraction if the run was exact
    labels: tuple[int, ...]  # numbered from 0
    converged: bool  # the end is a local optimum for the method that ran; for R's, R says so
    hartigan_optimum: bool
    lloyd_optimum: bool
    clusters: tuple[str, ...] = ()  # the name of each label
    notes: tuple[str, ...] = ()  # how a file was read, and what a user should know of the start
    centres: tuple[tuple[Fraction | float, ...], ...] = ()
    iter: int | None = None  # R's, as are the next two
    ifault: int | None = None
    abort_cause: str | None = None  # of ifault 4: "progress" or "rounding"; of 2: "rounding"
    dropped: tuple[int, ...] = ()  # the rows without a label, numbered from 0
    jumps: int | None = None  # of the rule settle

    def shown(self) -> dict[str, object]:
        cost = brief(self.cost) if isinstance(self.cost, Fraction) else self.cost
        return {
            "converged": self.converged,
            "moves": self.moves,
            "cost": cost,
            "clusters": len(self.clusters),
        }


@dataclass(frozen=True)
class Algorithm:
    name: str = "hartigan"
    rule: str | PivotRule = "sweep"
    seed: int = 0
    max_steps: int = MAX_STEPS  # moves; for Lloyd's method, rounds
    iter_max: int | None = None

    def __post_init__(self) -> None:
        documents.choice(self.name, "method", METHODS)
        if not callable(self.rule):
            documents.choice(self.rule, "rule", RULES)
        if min(self.seed, self.max_steps) < 0:
            raise InputError("the seed and the step limit cannot be negative")
        if self.iter_max is not None and not (self.from_r and self.iter_max > 0):
            raise InputError("iter-max: expected 1 or more, with --rule r or --method macqueen")

    @property
    def from_r(self) -> bool:
        return self.name == "macqueen" or (self.name, self.rule) == ("hartigan", "r")

    @property
    def settles(self) -> bool:
        return (self.name, self.rule) == ("hartigan", "settle")

    def result(
        self,
        moves: int,
        course: Course,
        labels: Sequence[int],
        cost: Fraction | float,
        hartigan: bool,
        lloyd: bool,
    ) -> Run:
        optimum = lloyd if self.name == "lloyd" else hartigan
        converged = course.ifault == 0 if self.from_r else optimum
        run = Run(moves, None, cost, tuple(labels), converged, hartigan, lloyd)
        return replace(run, **course._asdict())

    def run_on_arrays(
        self,
        points: "Numbers",
        labels: "Ints",
        alternates: "Ints | None",
        log: "MoveLog",
        unit: int = 1,
    ) -> Course:
        """R's algorithms and settle. It changes ``labels`` in place.

        The points are floats, or Python's integers, which are the true ones times ``unit``.
        """
        from gadget_design.lab import r_kmeans
        from gadget_design.lab.settle import settle

        most = min(self.max_steps, 2**62)
        if self.settles:
            return Course(jumps=settle(points, labels, most, log, unit))
        if points.dtype == object:
            points = points * Fraction(1, unit)
        fit = r_kmeans.fitted(points, labels, alternates, labels.max() + 1, log.rows)
        run = r_kmeans.macqueen if self.name == "macqueen" else r_kmeans.hartigan_wong
        return Course(None, *run(fit, self.iter_max or ITER_MAX, most, log.tell))

    def run_exactly(
        self, instance: ExactInstance, watch: Watch | None = None, alternates: "Ints | None" = None
    ) -> Run:
        state, watch, course = ExactClustering(instance), watch or Watch(), Course()
        rows = ((Fraction(x, instance.unit) for x in point) for point in instance.points)
        watch.begin(instance.labels, instance.cluster_names, rows, self.name)
        if self.from_r or self.settles:
            import numpy as np

            from gadget_design.lab.move_log import MoveLog

            points = np.array(instance.points, object)
            labels = np.array(instance.labels, np.int64)
            log = MoveLog(points, watch)
            course = self.run_on_arrays(points, labels, alternates, log, instance.unit)
            state = ExactClustering(replace(instance, labels=tuple(labels.tolist())))
        else:
            if self.name == "lloyd":
                steps = exact_runs.lloyd(state, watch.pulse)
            else:
                steps = (
                    [move] for move in exact_runs.hartigan(state, self.rule, self.seed, watch.pulse)
                )
            count = 0
            for moves in islice(steps, min(self.max_steps, sys.maxsize)):
                watch.made(len(moves), ((m.point, m.target, m.gain) for m in moves))
                count += 1
            course = Course(count if self.name == "lloyd" else None)
        ends = state.cost(), state.is_optimum(HARTIGAN), state.is_optimum(LLOYD)
        centres = tuple(
            tuple(Fraction(x) / state.unit for x in mass.centre) for mass in state.masses
        )
        run = self.result(watch.moves, course, state.labels, *ends)
        return replace(run, clusters=instance.cluster_names, centres=centres)
