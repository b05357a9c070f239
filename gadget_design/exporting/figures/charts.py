"""The cluster of each point over time, and the lengths of several constructions' runs."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import islice, pairwise
from typing import TYPE_CHECKING

from gadget_design.check.repeating.verdict import RepeatingVerdict
from gadget_design.drawing import COLOURS, PAGE_INCHES, canvas, colour, literal, marker
from gadget_design.exporting.figures.sizes import shown_plan
from gadget_design.exporting.notation import point_symbol, relative_cluster_symbol
from gadget_design.model.gadget import Gadget
from gadget_design.model.steps import Ref, Single

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

MAX_MOVES = 100_000
GROWTH_POINTS = 80
_MOST_ROWS_NAMED = 150


def timeline(gadget: Gadget, gadgets: int | None) -> "Figure":
    """Clusters are coloured as seen from the point's level, so all levels show one pattern."""
    plan = shown_plan(gadget, gadgets, 300, MAX_MOVES)
    history = {point: [(0, cluster)] for point, cluster in plan.start.items()}
    moves = 0
    for moves, (move, _) in enumerate(plan.written_moves(), 1):
        for point, cluster in dict(move.placements).items():
            history[point].append((moves, cluster))

    heights = [1.0 if len(stays) > 1 else 0.3 for stays in history.values()]
    figure, axes = canvas(10, min(30, 1.6 + 0.2 * sum(heights)))
    bars: defaultdict[Ref, list[tuple[int, int, float, float]]] = defaultdict(list)
    ticks, y = {}, 0.0
    for (point, stays), height in zip(history.items(), heights, strict=True):
        for (begin, cluster), (end, _) in pairwise([*stays, (moves + 1, point)]):
            bars[cluster.up(-point.level)].append((begin, end, y, y + height - 0.1))
        if len(stays) > 1:
            ticks[y + height / 2] = point_symbol(point)
        y += height
    _fill(axes, bars)
    points = sum(map(gadget.model.weight, history))
    every = 1 + len(ticks) // _MOST_ROWS_NAMED
    axes.set_yticks(list(ticks)[::every], list(ticks.values())[::every], fontsize=8)
    axes.locator_params(axis="x", integer=True)
    axes.set(xlim=(0, moves + 1), ylim=(0, y), xlabel="moves made")
    axes.set_ylabel("points (thin rows never move)" if len(ticks) < len(history) else "points")
    axes.set_title(
        f"{literal(gadget.model.name)}: {points} points, {moves:,} moves",
        loc="left",
    )
    on_levels = not all(isinstance(cluster, Single) for cluster in plan.clusters)
    title = "cluster, for a point\nof level $\\ell$" if on_levels else "cluster"
    figure.legend(loc="outside right center", frameon=False, title=title)
    return figure


def _fill(axes: "Axes", bars: dict[Ref, list[tuple[int, int, float, float]]]) -> None:
    from matplotlib.collections import PolyCollection

    for index, cluster in enumerate(sorted(bars, key=lambda c: (-c.level, c.name))):
        boxes = [[(a, low), (b, low), (b, high), (a, high)] for a, b, low, high in bars[cluster]]
        hatch = "//" * (index // len(COLOURS)) or None
        label = " " + relative_cluster_symbol(cluster)
        axes.add_collection(
            PolyCollection(boxes, facecolor=colour(index), linewidth=0, hatch=hatch, label=label)
        )


def growth_chart(verdicts: Sequence[tuple[str, RepeatingVerdict]]) -> "Figure":
    figure, axes = canvas(PAGE_INCHES, 3.6)
    widest = max(GROWTH_POINTS, *(6 * each.gadget.model.gadget.size for _, each in verdicts))
    for index, (name, verdict) in enumerate(sorted(verdicts, key=lambda pair: -pair[1].base)):
        model = verdict.gadget.model
        size, leaf = model.gadget.size, sum(model.point_count)
        rows = enumerate(islice(model.schedule.counts(), widest // size + 1))
        runs = {
            leaf + size * level: row[model.entry]
            for level, row in rows
            if 0 < row[model.entry] < 10**300 and level + 1 >= model.least_gadgets
        }
        label = f" {literal(name)}: base {verdict.base}"
        axes.plot(
            list(runs),
            list(map(float, runs.values())),
            marker=marker(index),
            color=colour(index),
            markersize=4,
            label=label,
        )
    axes.set(yscale="log", xlabel="points, $n$", ylabel="moves in the proved run")
    axes.grid(alpha=0.25)
    axes.legend(frameon=False)
    return figure
