"""A run on a user's points: read them, choose the start, and take the float or the exact path."""

import math
import os
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gadget_design.lab import float_kernels, float_runs, starts
from gadget_design.lab.algorithm import Algorithm, Run
from gadget_design.lab.float_kernels import Floats, Ints
from gadget_design.lab.instance import ExactInstance, in_integers
from gadget_design.lab.pointfile import Layout, read_labels, read_points
from gadget_design.model.errors import InputError
from gadget_design.model.files import FilePath


@dataclass(frozen=True)
class _Table:
    rows: NDArray[Any]  # of floats, or of Fractions for an exact run
    labels: list[str] | None = None
    notes: tuple[str, ...] = ()
    names: tuple[str, ...] = ()


def run_on_points(
    algorithm: Algorithm,
    source: object,
    k: int | None,
    labels: FilePath | Sequence[Hashable] | None,
    centres: object,
    layout: Layout,
    exact: bool,
) -> Run:
    if labels is not None and centres is not None:
        raise InputError("give labels or centres to start from, not both")
    from_file = isinstance(source, str | os.PathLike)
    if layout != Layout() and not from_file:
        raise InputError("delimiter, decimal, header and columns apply to files only")
    if isinstance(labels, str) and from_file and not os.path.isfile(labels):
        layout, labels = layout._replace(labels=labels), None
    elif isinstance(labels, str | os.PathLike):
        labels = read_labels(labels)
    table = _table(source, layout, exact, "points")
    rows, exact = table.rows, table.rows.dtype == object
    names: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    if centres is not None:
        given, notes = _centres(centres, table, layout)
        both = _for_start(np.concatenate([rows, given]))
        start = starts.from_centres(both[: len(rows)], both[len(rows) :])
    elif (labels := table.labels if labels is None else labels) is not None:
        start, names = starts.from_labels(labels, len(rows))
    elif k is None:
        raise InputError("give the number of clusters with -k, or labels or centres to start from")
    elif not 1 <= k <= len(rows):
        raise InputError(f"k: expected 1 to {len(rows)}, the number of points, not {k}")
    else:
        start = starts.from_seed(_for_start(rows), k, algorithm.seed)
    names = names or tuple(map(str, range(start.max() + 1)))
    if k not in (None, len(names)):
        raise InputError(
            f"k: it is {k}, but the given start has {len(names)} clusters; drop k, or the start"
        )
    if exact:
        instance = ExactInstance(*in_integers(rows.tolist()), tuple(start.tolist()), (), names)
        result = algorithm.run_exactly(instance)
    else:
        result = _run_in_floats(algorithm, rows, start, len(names))
    return replace(result, clusters=names, notes=table.notes + notes)


def _centres(
    source: object, points: _Table, layout: Layout
) -> tuple[NDArray[Any], tuple[str, ...]]:
    """A file of centres may have the columns of the points' file, or just the coordinates."""
    exact, plain = points.rows.dtype == object, Layout(layout.delimiter, layout.decimal)
    try:
        table = _table(source, plain._replace(columns=layout.columns), exact, "centres")
    except InputError:
        table = _table(source, plain, exact, "centres")
    if table.rows.shape[1] != points.rows.shape[1]:
        raise InputError(
            f"centres: they have {table.rows.shape[1]} coordinates, "
            f"and the points {points.rows.shape[1]}"
        )
    if table.names != points.names and sorted(table.names) == sorted(points.names):
        return table.rows[:, [table.names.index(name) for name in points.names]], table.notes
    return table.rows, table.notes


def _table(source: object, layout: Layout, exact: bool, place: str) -> _Table:
    if isinstance(source, str | os.PathLike):
        file = read_points(source, layout)
        notes = file.notes + ("its numbers need exact arithmetic, which is slower",) * file.exact
        exact |= file.exact
        rows = np.array(file.numbers(exact), object if exact else np.float64).T
        return _Table(
            np.ascontiguousarray(rows),
            file.labels,
            tuple(f"{source}: {note}" for note in notes),
            file.names,
        )
    try:
        if np.ma.is_masked(source):
            raise ValueError
        rows = np.asarray(source)
        large = (
            rows.dtype.kind in "iu" and rows.size and max(-int(rows.min()), int(rows.max())) > 2**53
        )
        if exact or large or rows.dtype == object:
            rows = np.vectorize(Fraction, [object])(rows.astype(object))
        elif not np.isfinite(rows := rows.astype(np.float64, order="C", copy=False)).all():
            raise ValueError
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"{place}: expected rows of finite numbers, all of one length") from None
    if rows.ndim not in (1, 2) or not rows.size:
        raise InputError(f"{place}: expected one row of numbers for each")
    return _Table(rows.reshape(len(rows), -1))


def _for_start(rows: NDArray[Any]) -> Floats:
    """Floats of about size 1. A start need not be exact."""
    if rows.dtype != object:
        return float_runs.normalised(rows)[0]
    centred = rows - rows[0]
    return np.asarray(centred / (np.abs(centred).max() or 1), np.float64)


def _run_in_floats(algorithm: Algorithm, rows: Floats, labels: Ints, k: int) -> Run:
    points, exponent = float_runs.normalised(rows)
    steps: tuple[int, int | None]
    if algorithm.name == "lloyd":
        steps = float_runs.lloyd(points, labels, k, algorithm.max_steps)
    else:
        steps = (
            float_runs.hartigan(
                points, labels, k, str(algorithm.rule), algorithm.seed, algorithm.max_steps
            ),
            None,
        )
    cost, hartigan, lloyd = float_kernels.assess(points, labels, k)
    if cost and not -1000 < math.frexp(cost)[1] + 2 * exponent < 1024:
        raise InputError("the cost is beyond the range of floating point; rescale, or run exactly")
    return algorithm.result(steps, labels.tolist(), math.ldexp(cost, 2 * exponent), hartigan, lloyd)
