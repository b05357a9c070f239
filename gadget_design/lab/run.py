"""``run``: Hartigan-Wong under a pivot rule, or Lloyd's method, to a local optimum."""

import os
from collections.abc import Hashable, Sequence

from gadget_design.lab.algorithm import MAX_STEPS, Algorithm, Run
from gadget_design.lab.exact_clustering import PivotRule
from gadget_design.lab.instance import gadget_instance
from gadget_design.lab.pointfile import Layout
from gadget_design.model.errors import InputError
from gadget_design.model.files import FilePath, shipped
from gadget_design.model.solution import GadgetLike, as_gadget

Points = FilePath | Sequence[Sequence[float]] | Sequence[float]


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
    chosen = Algorithm(method, rule, seed, max_steps)
    if gadgets is not None:
        if isinstance(source, str) and source.endswith((".csv", ".tsv", ".txt")):
            raise InputError(f"{source}: --gadgets goes with a solution; for points, give -k")
        if k is not None or labels is not None or centres is not None:
            raise InputError("a gadget's instance has its own clusters; drop k, labels and centres")
        return chosen.run_exactly(gadget_instance(as_gadget(source), gadgets))  # type: ignore[arg-type]
    if _names_a_solution(source):
        raise InputError("a solution needs a number of gadgets, such as --gadgets 5")

    from gadget_design.lab.point_runs import run_on_points

    layout = Layout(delimiter, decimal, header, columns)
    return run_on_points(chosen, source, k, labels, centres, layout, exact or callable(rule))


def _names_a_solution(source: object) -> bool:
    if not isinstance(source, str | os.PathLike):
        return hasattr(source, "model") or hasattr(source, "solution")
    name = os.fspath(source)
    return name.endswith(".json") or (
        name in shipped("solutions", ".json") and not os.path.isfile(name)
    )
