"""``run``: Hartigan-Wong under a pivot rule, or Lloyd's method, to a local optimum."""

import os
from collections.abc import Callable, Hashable, Sequence
from contextlib import nullcontext

from gadget_design.lab.algorithm import MAX_STEPS, Algorithm, Run
from gadget_design.lab.exact_runs import PivotRule
from gadget_design.lab.instance import gadget_instance
from gadget_design.lab.reading.layout import Layout
from gadget_design.lab.watch import Watch
from gadget_design.model.errors import InputError
from gadget_design.model.files import FilePath, replacing, shipped
from gadget_design.model.gadget import Gadget
from gadget_design.model.numbers import bounded
from gadget_design.model.plain import plain, plain_arguments
from gadget_design.model.solution import GadgetLike, as_gadget
from gadget_design.progress import reports_progress

MAX_STARTS = 10**6

Points = FilePath | Sequence[Sequence[float]] | Sequence[float]


@plain_arguments(but=("source", "labels", "centres", "centers"))
@reports_progress
def run(
    source: GadgetLike | Points,
    k: int | None = None,
    *,
    gadgets: int | None = None,
    method: str | None = None,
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
    row_names: bool | None = None,
    drop_missing: bool = False,
    starts: int = 1,
    iter_max: int | None = None,
    trace: FilePath | None = None,
    progress: Callable[[str], None] | None = None,
    sheet: str | None = None,
    centers: Points | None = None,
) -> Run:
    """Run a real k-means algorithm until it ends.

    Solutions, a ``rule`` that is a function, and fractions or very large whole numbers run exactly.

    :param source: Points, as a file, an array or a data frame; or a solution in any of its forms.
    :param k: The number of clusters, for a start from centres drawn by k-means++.
    :param gadgets: The number of levels, for a solution that has them.
    :param method: ``hartigan``, ``lloyd`` or ``macqueen``; by default a solution's own.
    :param rule: Which improving move Hartigan-Wong makes: ``sweep``, ``best``, ``least``,
        ``first``, ``random``, ``r``, ``settle`` (on the line only), or a function that picks one
        of a list of ``Improvement``.
    :param seed: For the start, and for the rule ``random``.
    :param labels: Start from these clusters: one for each point, a column's name, or a file. By
        default a column called ``cluster``, if there is one.
    :param centres: Start from these centres.
    :param max_steps: Stop after so many moves, or rounds of Lloyd's method.
    :param exact: Use exact arithmetic on any points.
    :param delimiter: Between the cells of a text file.
    :param decimal: Its decimal mark.
    :param header: Whether a line names its columns.
    :param columns: Those that hold the coordinates.
    :param row_names: Whether the first column names the rows.
    :param drop_missing: Leave out rows with a missing value.
    :param starts: With ``k``, keep the best of so many starts.
    :param iter_max: R's limit on iterations, for the rule ``r`` and for MacQueen's method.
    :param trace: A file for the moves, as JSON Lines.
    :param progress: Called with a line of text now and then.
    :param sheet: Of a workbook.
    :param centers: The same as ``centres``.

    >>> run([[0, 0], [0, 1], [9, 9], [9, 8]], k=2).cost
    1.0
    """
    if centers is not None and centres is not None:
        raise InputError("centres and centers are one argument; give it once")
    centres = centers if centres is None else centres
    starts, gadget = bounded(starts, "starts", 1, MAX_STARTS), None
    if gadgets is not None or _names_a_solution(source):
        if isinstance(source, str) and source.endswith(
            (".csv", ".tsv", ".txt", ".gz", ".npy", ".xlsx")
        ):
            raise InputError(f"{source}: --levels goes with a solution; for points, give -k")
        if k is not None or labels is not None or centres is not None or starts > 1:
            raise InputError(
                "a gadget's instance has its own clusters; drop k, labels, centres and starts"
            )
        try:
            gadget = as_gadget(plain(source))
        except InputError as error:
            advice = "points are not read from JSON, so save any as CSV, .xlsx or .npy"
            raise error if gadgets is not None else InputError(*error.faults, advice) from None
    own = gadget.model.method.name if gadget else "hartigan"
    algorithm = Algorithm(own if method is None else method, rule, seed, max_steps, iter_max)
    with nullcontext() if trace is None else replacing(trace) as stream:
        watch = Watch(stream)
        if gadget:
            return algorithm.run_exactly(gadget_instance(gadget, gadgets), watch)

        from gadget_design.lab.point_runs import Beginning, run_on_points

        layout = Layout(delimiter, decimal, header, columns, None, row_names, drop_missing, sheet)
        given = Beginning(k, labels, centres, starts)
        return run_on_points(algorithm, source, given, layout, exact or callable(rule), watch)


def _names_a_solution(source: object) -> bool:
    if not isinstance(source, str | os.PathLike):
        # Not by its attributes: a data frame has one for each column.
        return isinstance(source, Gadget) or hasattr(type(source), "solution")
    name = os.fspath(source)
    return name.endswith((".json", ".jsonl", ".toml")) or (
        name in shipped("solutions", ".json") and not os.path.isfile(name)
    )
