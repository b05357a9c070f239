"""A method with its pivot rule and limits, and the result of running it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

from gadget_design.lab.exact_clustering import ExactClustering, PivotRule
from gadget_design.lab.instance import ExactInstance
from gadget_design.model import documents
from gadget_design.model.errors import InputError

METHODS = ("hartigan", "lloyd")
RULES = ("best", "least", "first", "sweep", "random")
MAX_STEPS = 10**7
MAX_STEPS_IN_A_STUDY = 10**5  # of many runs


@dataclass(frozen=True)
class Run:
    moves: int
    rounds: int | None  # Lloyd's
    cost: Fraction | float  # a Fraction if the run was exact
    labels: tuple[int, ...]  # numbered from 0
    converged: bool  # the end is a local optimum for the method that ran
    hartigan_optimum: bool
    lloyd_optimum: bool
    clusters: tuple[str, ...] = ()  # the name of each label
    notes: tuple[str, ...] = ()  # how a file was read


@dataclass(frozen=True)
class Algorithm:
    name: str = "hartigan"
    rule: str | PivotRule = "sweep"
    seed: int = 0
    max_steps: int = MAX_STEPS  # moves; for Lloyd's method, rounds

    def __post_init__(self) -> None:
        documents.choice(self.name, "method", METHODS)
        if not callable(self.rule):
            documents.choice(self.rule, "rule", RULES)
        if min(self.seed, self.max_steps) < 0:
            raise InputError("the seed and the step limit cannot be negative")

    def result(
        self,
        steps: tuple[int, int | None],
        labels: Sequence[int],
        cost: Fraction | float,
        hartigan: bool,
        lloyd: bool,
    ) -> Run:
        converged = lloyd if self.name == "lloyd" else hartigan
        return Run(*steps, cost, tuple(labels), converged, hartigan, lloyd)

    def run_exactly(self, instance: ExactInstance) -> Run:
        state = ExactClustering(instance)
        steps: tuple[int, int | None]
        if self.name == "lloyd":
            steps = state.lloyd(self.max_steps)
        else:
            steps = state.hartigan(self.rule, self.seed, self.max_steps), None
        ends = state.cost(), state.is_hartigan_optimum(), state.is_lloyd_optimum()
        return replace(self.result(steps, state.labels, *ends), clusters=instance.cluster_names)
