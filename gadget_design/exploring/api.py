"""``explore``: search for constructions, and prove what the search finds."""

import math
from collections.abc import Callable
from pathlib import Path

from gadget_design.exploring.campaign import Budget, Campaign, conduct
from gadget_design.exploring.result import Exploration
from gadget_design.model import documents, limits
from gadget_design.model.errors import InputError
from gadget_design.model.files import FilePath
from gadget_design.model.method import HARTIGAN, METHODS
from gadget_design.model.numbers import bounded, whole_range
from gadget_design.model.progress import heard, report
from gadget_design.searching.population import Settings
from gadget_design.searching.space import Space

DEFAULT_SECONDS = 60.0
DEFAULT_BATCH = 16
MAX_BATCH = 10_000


@heard
def explore(
    points: int | None = None,
    output: FilePath = "found",
    *,
    clusters: int = 1,
    reach: str | tuple[int, int] = (-1, 0),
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
) -> Exploration:
    """Search gadgets of that many points, and write the proved records into the folder ``output``.

    Points may sit ``reach`` levels from their own, and rest from ``depth`` levels down. With
    ``growth``, the aim is the simplest schedule that has it. The search goes on from its checkpoint
    in ``output``, and ends at ``time_limit`` or with the generation that passes ``candidates``.

    A ``window`` takes the place of reach and depth: that many neighbouring points make any move
    among themselves. This search is the stronger, and also works in the plane.

    With ``forced``, or Lloyd's method, the aim is a forced run with the fewest points a doubling,
    by default in the plane. ``points`` is then an upper limit, and 1 cluster means any number.
    """
    if growth is not None and not 1.1 <= growth < math.inf:
        raise InputError(f"growth: expected 1.1 or more, not {growth}")
    if candidates is not None and candidates < 1:
        raise InputError(f"candidates: expected 1 or more, not {candidates}")
    bounded(batch, "batch", 1, MAX_BATCH)
    lowest, highest = whole_range(reach, "reach")
    forced |= documents.choice(method, "method", METHODS) != HARTIGAN.name
    dimension = (
        1 + forced if dimension is None else bounded(dimension, "dimension", 1, limits.DIMENSION)
    )
    growth = growth and round(float(growth), 4)
    campaign: Campaign
    if forced:
        if (lowest, highest, depth, growth, window) != (-1, 0, 1, None, None):
            raise InputError(
                "reach, depth, window and growth do not apply to a search for forced runs"
            )
        from gadget_design.embedding.population import ForcedSettings
        from gadget_design.exploring.forced_line import ForcedLine
        from gadget_design.exploring.forced_runs import ForcedRuns

        most = None if points is None else bounded(points, "points", 1, limits.WEIGHT)
        count = None if bounded(clusters, "clusters", 1, 6) == 1 else clusters
        wanted = ForcedSettings(dimension, method, most, count, seed, batch)
        campaign = (ForcedRuns if dimension > 1 else ForcedLine)(wanted, Path(output))
    elif points is None:
        raise InputError("points: say how many a gadget has, as in --points 2, or search --forced")
    elif window is not None or dimension > 1:
        if (lowest, highest, depth) != (-1, 0, 1):
            raise InputError("reach and depth do not apply to a search by window, or in the plane")
        if dimension > 2:
            raise InputError("dimension: long runs are sought in 1 or 2, and --forced ones in more")
        from gadget_design.exploring.window_runs import WindowRuns
        from gadget_design.windowing.partitions import CHEAP_WIDTH, Window
        from gadget_design.windowing.population import WindowSettings

        shape = Window(CHEAP_WIDTH if window is None else window, points, clusters)
        campaign = WindowRuns(WindowSettings(shape, dimension, seed, batch), growth, Path(output))
    else:
        space = Space(points, clusters, -lowest, highest, depth)
        from gadget_design.exploring.both_searches import BothSearches, holds_a_window
        from gadget_design.exploring.long_runs import LongRuns

        kind = BothSearches if holds_a_window(space) and not growth else LongRuns
        campaign = kind(Settings(space, seed, batch, growth), Path(output))
    if time_limit is None and candidates is None:
        time_limit = DEFAULT_SECONDS
    budget = Budget(time_limit, candidates, workers, scheduler)
    return conduct(campaign, budget, report)
