"""``explore``: search for constructions, and prove what the search finds."""

import math
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

from gadget_design.check.verify import verdict_with_levels
from gadget_design.exploring.checkpoint import Checkpoint
from gadget_design.exploring.loop import Budget, run_search
from gadget_design.exploring.result import Exploration, Record
from gadget_design.exploring.search import Search
from gadget_design.model import documents, limits
from gadget_design.model.errors import InputError
from gadget_design.model.files import FilePath
from gadget_design.model.method import HARTIGAN, METHODS
from gadget_design.model.model import FOUND_BY
from gadget_design.model.numbers import bounded, whole_range
from gadget_design.model.plain import plain_arguments
from gadget_design.model.solution import Solution
from gadget_design.progress import reports_progress
from gadget_design.saving import Destination

DEFAULT_SECONDS = 60.0
DEFAULT_BATCH = 16
MAX_BATCH = 10_000
DEFAULT_REACH = (-1, 0)


@plain_arguments()
@reports_progress
def explore(
    points: int | None = None,
    output: FilePath = "found",
    *,
    clusters: int = 1,
    reach: str | tuple[int, int] | None = None,
    depth: int = 1,
    growth: float | None = None,
    seed: int = 0,
    time_limit: float | None = None,
    candidates: int | None = None,
    batch: int = DEFAULT_BATCH,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Callable[[str], None] | None = None,
    forced: bool = False,
    dimension: int | None = None,
    method: str = "hartigan",
    window: int | None = None,
    total_clusters: int | None = None,
) -> Exploration:
    """Search for new constructions with levels, prove them, and write them into a folder.

    The search goes on from its checkpoint in that folder. Without ``reach``, ``depth`` and
    ``window``, it is the better one for the gadget's shape.

    :param points: Of a gadget. For forced runs, the most that a doubling may take.
    :param output: The folder.
    :param clusters: Of a gadget. For forced runs, 1 means any number.
    :param reach: Search by reach: a point goes so many levels from its own, such as ``(-1, 0)``.
    :param depth: By reach: levels this far down rest between calls.
    :param growth: Seek the simplest schedule with this growth, and not the greatest growth.
    :param seed: The same seed gives the same course.
    :param time_limit: In seconds; 60 if ``candidates`` is not given either.
    :param candidates: End with the generation that passes so many.
    :param batch: Tasks in a generation, and so the most workers that help.
    :param workers: Threads; by default one for each core.
    :param scheduler: The address of a Dask scheduler to run on.
    :param progress: Called with a line of text now and then.
    :param forced: Seek forced runs, with the fewest points for a doubling.
    :param dimension: 1 by default; 2 for forced runs and for two clusters.
    :param method: ``hartigan``, or ``lloyd``, whose runs are always forced.
    :param window: Search by windows: so many neighbouring points make any move among themselves.
    :param total_clusters: 2, to seek runs with only two clusters in all.

    >>> explore(2, "found", window=6, candidates=60, batch=2).records[0].base > 1.189
    True
    """
    if growth is not None and not 1.1 <= growth < math.inf:
        raise InputError(f"growth: expected 1.1 or more, not {growth}")
    budget = Budget.of(time_limit, candidates, workers, scheduler, DEFAULT_SECONDS)
    bounded(batch, "batch", 1, MAX_BATCH)
    forced |= documents.choice(method, "method", METHODS) != HARTIGAN.name
    dimension = bounded(
        1 + bool(forced or total_clusters) if dimension is None else dimension,
        "dimension",
        1,
        limits.DIMENSION,
    )
    growth = growth and round(float(growth), 4)
    extent = (*whole_range(reach or DEFAULT_REACH, "reach"), depth)
    if total_clusters is not None:
        if (extent, clusters, dimension, forced) != ((-1, 0, 1), 1, 2, False):
            raise InputError("with a total of clusters, only points, window and growth apply")
        searches = [_two_clusters(total_clusters, points, window, growth)]
    elif forced:
        if (extent, growth, window) != ((-1, 0, 1), None, None):
            raise InputError(
                "reach, depth, window and growth do not apply to a search for forced runs"
            )
        searches = [_forced(points, clusters, dimension, method)]
    elif points is None:
        raise InputError("points: say how many a gadget has, as in --points 2, or search --forced")
    elif window is not None or dimension > 1:
        if extent != (-1, 0, 1):
            raise InputError("reach and depth do not apply to a search by window, or in the plane")
        searches = [_by_window(points, clusters, window, dimension, growth)]
    else:
        searches = [_by_reach(points, clusters, extent, growth)]
        if reach is None and depth == 1 and _suits_windows(points, clusters):
            searches.append(_by_window(points, clusters, None, 1, growth))
    folder = Destination.folder(output)
    # The last is the best, but a search that was begun goes on.
    states = [Checkpoint(search, output, seed, batch) for search in searches]
    state = next((each for each in states if each.exists()), states[-1])
    records: list[Record] = []
    ending = run_search(state, budget, lambda found: records.append(_saved(found, state, folder)))
    best_first = tuple(sorted(records, key=lambda record: -record.base))
    return Exploration(best_first, state.candidates, Path(output, state.file_name), *ending)


def _saved(solution: Solution, state: Checkpoint, folder: Destination) -> Record:
    """Its description is the command that repeats the search up to this point."""
    course = {"seed": state.seed, "batch": state.batch, "candidates": state.candidates}
    options = (
        f"--{key}" if value is True else f"--{key} {value}"
        for key, value in (state.search.options | course).items()
        if value is not None
    )
    description = f"{FOUND_BY} gadget-design explore {' '.join(options)}"
    solution = replace(solution, model=replace(solution.model, description=description))
    model_file, path = folder.save_with_model(solution)
    verdict = verdict_with_levels(solution, "explore")
    return Record(solution, verdict.growth, verdict.base, model_file, path)


def _suits_windows(points: int, clusters: int) -> bool:
    """As measured in docs/explore.md. A cheap window holds two gadgets of up to four points."""
    return points <= min(4, 2 * clusters)


# Each search is imported only when it runs, since it loads numba.


def _by_reach(
    points: int, clusters: int, extent: tuple[int, int, int], growth: float | None
) -> Search[Any, Any]:
    from gadget_design.exploring.by_reach.search import ByReach
    from gadget_design.exploring.by_reach.space import Space

    lowest, highest, depth = extent
    return ByReach(Space(points, clusters, -lowest, highest, depth), growth)


def _by_window(
    points: int, clusters: int, width: int | None, dimension: int, growth: float | None
) -> Search[Any, Any]:
    if dimension > 2:
        raise InputError("dimension: long runs are sought in 1 or 2, and --forced ones in more")
    from gadget_design.exploring.by_window.partitions import CHEAP_WIDTH, Window
    from gadget_design.exploring.by_window.search import ByWindow

    return ByWindow(
        Window(CHEAP_WIDTH if width is None else width, points, clusters), dimension, growth
    )


def _two_clusters(
    total: int, points: int | None, width: int | None, growth: float | None
) -> Search[Any, Any]:
    if total != 2:
        raise InputError(f"total clusters: only 2 can be searched, not {total}")
    from gadget_design.exploring.two_clusters.search import TwoClusterSearch

    return TwoClusterSearch(4 if points is None else points, width, growth)


def _forced(points: int | None, clusters: int, dimension: int, method: str) -> Search[Any, Any]:
    from gadget_design.exploring.forced.finds import Wanted
    from gadget_design.exploring.forced.line import ForcedOnTheLine
    from gadget_design.exploring.forced.search import Forced

    most = None if points is None else bounded(points, "points", 1, limits.WEIGHT)
    count = None if bounded(clusters, "clusters", 1, 6) == 1 else clusters
    return (Forced if dimension > 1 else ForcedOnTheLine)(Wanted(dimension, method, most, count))
