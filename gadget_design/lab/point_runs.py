"""A run on a user's points: choose the start, and take the float or the exact path."""

import math
import os
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import islice
from typing import Any, NamedTuple

import numpy as np

from gadget_design.lab import float_kernels, float_runs, r_kmeans, starts
from gadget_design.lab.algorithm import Algorithm, Course, Run
from gadget_design.lab.float_kernels import Floats
from gadget_design.lab.instance import ExactInstance, in_integers
from gadget_design.lab.move_log import MoveLog
from gadget_design.lab.r_kernels import Numbers
from gadget_design.lab.reading.columns import PointTable
from gadget_design.lab.reading.labels import read_labels
from gadget_design.lab.reading.layout import Layout
from gadget_design.lab.reading.points import read_centres, read_table
from gadget_design.lab.starts import Start
from gadget_design.lab.watch import Watch
from gadget_design.model.errors import InputError
from gadget_design.model.files import FilePath
from gadget_design.model.plain import is_labelled, plain, without_labels


class Beginning(NamedTuple):
    """What the user has said about the start."""

    k: int | None
    labels: FilePath | Sequence[Hashable] | None
    centres: object
    starts: int


def run_on_points(
    algorithm: Algorithm,
    source: object,
    given: Beginning,
    layout: Layout,
    exact: bool,
    watch: Watch,
) -> Run:
    if given.labels is not None and given.centres is not None:
        raise InputError("give labels or centres to start from, not both")
    about_files = layout.delimiter, layout.decimal, layout.header, layout.sheet
    if not isinstance(source, str | os.PathLike) and any(x is not None for x in about_files):
        raise InputError("delimiter, decimal, header and sheet apply to files only")
    if isinstance(given.labels, str) and given.labels != "-" and not os.path.isfile(given.labels):
        layout, given = layout._replace(labels=given.labels), given._replace(labels=None)
    if is_labelled(given.labels):
        given = given._replace(labels=_by_row(given.labels, source))
    table = read_table(source, layout, exact, "points")
    notes, best = list(table.notes), None
    # With several starts, only the best is run again for its trace.
    trial = watch if given.starts == 1 else Watch()
    for start in _starts(table, given, layout, algorithm.seed, notes):
        run = _run(algorithm, table.rows, start, trial)
        if best is None or run.cost < best[0].cost:
            best = run, start
    assert best is not None
    run, start = best
    if watch.trace and trial is not watch:
        _run(algorithm, table.rows, start, watch)
    k = len(start.names)
    if (distinct := starts.distinct_points(table.rows, k)) < k:
        notes.append(
            f"k is {k}, but there are only {distinct} distinct points, so centres coincide"
        )
    return replace(run, clusters=start.names, notes=tuple(notes), dropped=table.dropped)


def _by_row(labels: Any, source: Any) -> Any:
    """A Series of labels, in the order of the points that its index names."""
    if not is_labelled(source):
        return without_labels(plain(labels))
    if labels.index.equals(source.index):
        return labels
    if labels.index.is_unique and source.index.isin(labels.index).all():
        return labels.loc[source.index]
    raise InputError(
        "labels: their index does not name each row of the points once; to go by position, "
        "pass labels.to_numpy()"
    )


def _starts(
    table: PointTable, given: Beginning, layout: Layout, seed: int, notes: list[str]
) -> Iterator[Start]:
    rows, k, labels = table.rows, given.k, table.labels if given.labels is None else given.labels
    if given.centres is not None:
        centres = read_centres(given.centres, table, layout)
        notes += centres.notes
        both = _for_start(np.concatenate([rows, centres.rows]))
        start = starts.from_centres(both[: len(rows)], both[len(rows) :])
    elif labels is not None:
        whole = len(rows) + len(table.dropped)
        if isinstance(labels, str | os.PathLike):
            labels = read_labels(labels, (len(rows), whole), notes)
        if table.dropped and len(labels) == whole:
            labels = np.delete(np.array(labels, object), table.dropped).tolist()
        start = starts.from_labels(labels, len(rows))
        notes += islice(starts.doubts(start.names, start.labels), 3)
    elif k is None:
        raise InputError("give the number of clusters with -k, or labels or centres to start from")
    elif not 1 <= k <= len(rows):
        raise InputError(f"k: expected 1 to {len(rows)}, the number of points, not {k}")
    else:
        notes.append(
            "one start was tried, and another may end lower; --starts 10 takes the best of ten"
            if given.starts == 1
            else f"this is the best of {given.starts:,} starts"
        )
        points, generator = _for_start(rows), np.random.default_rng(seed)
        return (starts.from_seed(points, k, generator) for _ in range(given.starts))
    if given.starts > 1:
        raise InputError(
            "starts: labels, centres or a column 'cluster' give one start; drop either"
        )
    if k not in (None, len(start.names)):
        raise InputError(
            f"k: it is {k}, but the given start has {len(start.names)} clusters; drop one"
        )
    return iter([start])


def _for_start(rows: Numbers) -> Floats:
    """Floats of about size 1. A start need not be exact."""
    if rows.dtype != object:
        return float_runs.normalised(rows)[0]
    centred = rows - rows[0]
    largest = Fraction(np.abs(centred).max() or 1)
    bits = largest.numerator.bit_length() - largest.denominator.bit_length()
    return np.asarray(centred / Fraction(2) ** bits, np.float64)  # a power of two keeps ties


def _run(algorithm: Algorithm, rows: Numbers, start: Start, watch: Watch) -> Run:
    labels, k = start.labels.copy(), len(start.names)
    if rows.dtype == object:
        instance = ExactInstance(
            *in_integers(rows.tolist()), tuple(labels.tolist()), (), start.names
        )
        return algorithm.run_exactly(instance, watch, start.alternates)
    points, exponent = float_runs.normalised(rows)
    log, course, most = MoveLog(points, watch, exponent), Course(), algorithm.max_steps
    watch.begin(labels, start.names, (row.tolist() for row in rows), algorithm.name)
    if algorithm.from_r or algorithm.settles:
        course = algorithm.run_on_arrays(points, labels, start.alternates, log)
    elif algorithm.name == "lloyd":
        course = Course(
            sum(1 for _ in map(log.tell, float_runs.lloyd(points, labels, k, most, log.rows)))
        )
    else:
        rule, seed = str(algorithm.rule), algorithm.seed
        for made in float_runs.hartigan(points, labels, k, rule, seed, most, log.rows):
            log.tell(made)
    cost, hartigan, lloyd = float_kernels.assess(points, labels, k)
    if cost and not -1000 < math.frexp(cost)[1] + 2 * exponent < 1024:
        raise InputError("the cost is beyond the range of floating point; rescale, or run exactly")
    cost = math.ldexp(cost, 2 * exponent)
    centres = np.ldexp(r_kmeans.means(points, labels, k)[0].T, exponent)
    run = algorithm.result(watch.moves, course, labels.tolist(), cost, hartigan, lloyd)
    return replace(run, centres=tuple(map(tuple, centres.tolist())))
