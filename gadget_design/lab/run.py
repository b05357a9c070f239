"""``run``: Hartigan-Wong under a pivot rule, or Lloyd's method, to a local optimum."""

import os
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

from gadget_design.lab.dataset import ExactInstance, gadget_instance
from gadget_design.lab.exact import ExactClustering, PivotRule
from gadget_design.lab.pointfile import Layout
from gadget_design.model import documents
from gadget_design.model.errors import InputError
from gadget_design.model.files import FilePath, shipped
from gadget_design.model.solution import GadgetLike, as_gadget

METHODS = ("hartigan", "lloyd")
RULES = ("best", "least", "first", "sweep", "random")
MAX_STEPS = 10**7
MAX_STEPS_IN_A_STUDY = 10**5  # of many runs

Points = FilePath | Sequence[Sequence[float]] | Sequence[float]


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
class Method:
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


def run(
    source: GadgetLike | Points,
    k: int | None = None,
    *,
    gadgets: int | None = None,
    method: str = "hartigan",
    rule: str | PivotRule = "sweep",
    seed: int = 0,
    labels: FilePath | Sequence[Hashable] | None = None,
    centres: Points | None = None,
    max_steps: int = MAX_STEPS,
    exact: bool = False,
    delimiter: str | None = None,
    decimal: str | None = None,
    header: bool | None = None,
    columns: str | Sequence[str | int] | None = None,
) -> Run:
    """Cluster a solution's instance with that many ``gadgets``, or points from a file or an array.

    Points start from ``labels`` (one each, a column's name, or a file), from ``centres``, from a
    column called ``cluster``, or else from ``k`` centres drawn with ``seed``. Gadgets, a ``rule``
    that is a function, and files with fractions or very large whole numbers run exactly.
    """
    chosen = Method(method, rule, seed, max_steps)
    if gadgets is not None:
        if isinstance(source, str) and source.endswith((".csv", ".tsv", ".txt")):
            raise InputError(f"{source}: --gadgets goes with a solution; for points, give -k")
        if k is not None or labels is not None or centres is not None:
            raise InputError("a gadget's instance has its own clusters; drop k, labels and centres")
        return chosen.run_exactly(gadget_instance(as_gadget(source), gadgets))  # type: ignore[arg-type]
    if _names_a_solution(source):
        raise InputError("a solution needs a number of gadgets, such as --gadgets 5")

    from gadget_design.lab.data import run_on_points

    layout = Layout(delimiter, decimal, header, columns)
    return run_on_points(chosen, source, k, labels, centres, layout, exact or callable(rule))


def _names_a_solution(source: object) -> bool:
    if not isinstance(source, str | os.PathLike):
        return hasattr(source, "model") or hasattr(source, "solution")
    name = os.fspath(source)
    return name.endswith(".json") or (
        name in shipped("solutions", ".json") and not os.path.isfile(name)
    )
