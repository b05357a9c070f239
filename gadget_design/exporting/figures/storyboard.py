"""The moves one by one: on the number line a row each, and in the plane a panel each."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import accumulate
from typing import TYPE_CHECKING

from gadget_design.drawing import INK, canvas, colour, marker
from gadget_design.exporting.figures.frames import Frame
from gadget_design.exporting.figures.framing import Framing
from gadget_design.exporting.figures.plane_storyboard import plane_storyboard
from gadget_design.exporting.figures.sizes import MOST_POINTS_NAMED
from gadget_design.exporting.notation import cluster_symbol, point_symbol
from gadget_design.model.gadget import Gadget
from gadget_design.model.method import Mass
from gadget_design.model.plan import Plan
from gadget_design.model.steps import Ref

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_LANE = 0.13


def storyboard(framing: Framing, gadget: Gadget, plan: Plan, rows: Sequence[Frame]) -> "Figure":
    if gadget.model.dimension > 1:
        return plane_storyboard(gadget, framing.plane(gadget, plan), rows)
    return _on_the_line(framing, gadget, plan, rows)


def _on_the_line(framing: Framing, gadget: Gadget, plan: Plan, rows: Sequence[Frame]) -> "Figure":
    where, weight = rows[-1].before | {rows[-1].move.point: rows[-1].move.to}, gadget.model.weight
    touched = {cluster for _, move, before in rows for cluster in (before[move.point], move.to)}
    clusters = [cluster for cluster in plan.clusters if cluster in touched]
    position = {
        p: Fraction(x) for p, (x,) in gadget.vectors(plan.gadgets).items() if where[p] in touched
    }
    axis = framing.axis(gadget, list(position.values()))
    states = [
        {point: (axis(x), seats[point]) for point, x in position.items()}
        for seats in (*(row.before for row in rows), where)
    ]
    lanes = [_lanes(clusters, state) for state in states]
    tops = list(
        accumulate((-0.8 - _LANE * max(each.values(), default=0) for each in lanes), initial=0.0)
    )

    figure, axes = canvas(10, 1.5 - 0.68 * tops[-1])
    for y, state, own_lanes in zip(tops, states, lanes, strict=False):
        _state(axes, y, clusters, state, own_lanes)
    for y, frame in zip(tops, rows, strict=False):
        move = frame.move
        joined = Mass.of(
            (weight(p), (x,)) for p, x in position.items() if frame.before[p] == move.to
        )
        start, end = axis(position[move.point]), axis(Fraction(joined.centre[0]))
        _arrow(axes, y, start, end, colour(clusters.index(move.to)))
        _caption(axes, y, f"{frame.step}\n{frame.gain}")
    _caption(axes, tops[-2], "afterwards")

    named = position if len(position) <= MOST_POINTS_NAMED else {row.move.point for row in rows}
    for index, point in enumerate(sorted(named, key=lambda point: (position[point], point))):
        x, y = axis(position[point]), 0.62 + 0.24 * (index % 2)
        axes.plot([x, x], [tops[-2], y], color="#dddddd", linewidth=0.6, zorder=0)
        copies = f" ×{weight(point)}" if weight(point) > 1 else ""
        axes.text(x, y, point_symbol(point) + copies, ha="center", va="bottom", fontsize=9)
    for index, cluster in enumerate(clusters):
        axes.plot(
            [], [], marker=marker(index), color=colour(index), label=" " + cluster_symbol(cluster)
        )
    figure.legend(
        loc="outside upper center",
        ncols=min(len(clusters), 8),
        frameon=False,
        title="Clusters before each move; an arrow ends at the centre of the cluster joined",
    )
    ticks = axis.ticks(*axes.get_xlim())
    axes.set_xticks([x for x, _ in ticks], [label for _, label in ticks])
    axes.set(xlabel=axis.label, yticks=[], ylim=(tops[-1] + 0.3, 1.2))
    axes.spines["left"].set_visible(False)
    return figure


def _lanes(clusters: Sequence[Ref], points: dict[Ref, tuple[float, Ref]]) -> dict[Ref, int]:
    """Clusters interleave on the line, so each hangs from a bar below all shorter ones it meets."""
    spans = {c: [x for x, home in points.values() if home == c] for c in clusters}
    lanes: dict[Ref, int] = {}
    for cluster, xs in sorted(spans.items(), key=lambda pair: max(pair[1]) - min(pair[1])):
        if len(xs) > 1:
            met = (c for c in lanes if min(spans[c]) <= max(xs) and min(xs) <= max(spans[c]))
            lanes[cluster] = 1 + max((lanes[other] for other in met), default=0)
    return lanes


def _state(
    axes: "Axes",
    y: float,
    clusters: Sequence[Ref],
    points: dict[Ref, tuple[float, Ref]],
    lanes: dict[Ref, int],
) -> None:
    axes.axhline(y, color="#bbbbbb", linewidth=0.6, zorder=0)
    for index, cluster in enumerate(clusters):
        xs = sorted(x for x, home in points.values() if home == cluster)
        if cluster in lanes:
            bar = y - 0.06 - _LANE * lanes[cluster]
            axes.vlines(xs, bar, y, color=colour(index), linewidth=1.2)
            axes.hlines(bar, xs[0], xs[-1], color=colour(index), linewidth=1.2)
        axes.plot(xs, [y] * len(xs), marker(index), color=colour(index), markersize=6.5)


def _arrow(axes: "Axes", y: float, start: float, end: float, fill: str) -> None:
    axes.plot(start, y, "o", markersize=12, markerfacecolor="none", color=INK)
    axes.plot(
        [start, start, end, end], [y + 0.13, y + 0.36, y + 0.36, y + 0.2], color=INK, linewidth=0.9
    )
    axes.plot(end, y + 0.17, "v", color=INK, markerfacecolor=fill, markersize=6)


def _caption(axes: "Axes", y: float, text: str) -> None:
    axes.text(1.01, y, text, transform=axes.get_yaxis_transform(), va="center", fontsize=9)
