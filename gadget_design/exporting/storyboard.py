"""The moves on the number line, one row each."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import islice
from typing import TYPE_CHECKING

from gadget_design.check.simulate import replay
from gadget_design.drawing import INK, canvas, colour, literal, marker
from gadget_design.exporting.axis import Axis
from gadget_design.exporting.sizes import shown_size
from gadget_design.model.errors import InputError
from gadget_design.model.gadget import Gadget
from gadget_design.model.model import Ref
from gadget_design.model.numbers import brief

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

MAX_ROWS = 60
MAX_MOVES = 10**6


def storyboard(gadget: Gadget, gadgets: int | None, moves: tuple[int, int]) -> "Figure":
    first, last = moves
    if not 1 <= first <= last < first + MAX_ROWS:
        raise InputError(f"moves: expected a range such as 1..16, of at most {MAX_ROWS} moves")
    gadgets = shown_size(gadget, gadgets, last, MAX_MOVES)
    where, rows = gadget.model.start(gadgets), []
    for number, move in enumerate(islice(replay(gadget, gadgets), last), 1):
        if number >= first:
            rows.append((number, move, dict(where)))
        where[move.point] = move.to
    if not rows:
        raise InputError(f"the run with {gadgets} gadgets has no move {first}; use more gadgets")
    touched = {cluster for _, move, before in rows for cluster in (before[move.point], move.to)}
    clusters = [cluster for cluster in gadget.model.clusters(gadgets) if cluster in touched]
    position = {p: x for p, x in gadget.instance(gadgets).items() if where[p] in touched}
    axis = Axis.of(gadget, position.values())

    figure, axes = canvas(10, 1.5 + 0.62 * (len(rows) + 1))
    for row, (number, move, before) in enumerate(rows):
        _state(axes, -row, clusters, {p: (axis(x), before[p]) for p, x in position.items()})
        joined = [x for point, x in position.items() if before[point] == move.to]
        start, end = axis(position[move.point]), axis(sum(joined) / Fraction(len(joined)))
        _arrow(axes, -row, start, end, colour(clusters.index(move.to)))
        step = literal(f"{number}.  {move.point.label} → {move.to.label}")
        _caption(axes, -row, f"{step}\ngain {brief(move.gain)}")
    _state(axes, -len(rows), clusters, {p: (axis(x), where[p]) for p, x in position.items()})
    _caption(axes, -len(rows), "afterwards")

    for index, point in enumerate(sorted(position, key=position.__getitem__)):
        x, y = axis(position[point]), 0.62 + 0.24 * (index % 2)
        axes.plot([x, x], [-len(rows), y], color="#dddddd", linewidth=0.6, zorder=0)
        axes.text(x, y, literal(point.label), ha="center", va="bottom", fontsize=8)
    for index, cluster in enumerate(clusters):
        axes.plot(
            [], [], marker=marker(index), color=colour(index), label=" " + literal(cluster.label)
        )
    figure.legend(
        loc="outside upper center",
        ncols=min(len(clusters), 8),
        frameon=False,
        title="Clusters before each move; an arrow ends at the centre of the cluster joined",
    )
    ticks = axis.ticks(*axes.get_xlim())
    axes.set_xticks([x for x, _ in ticks], [label for _, label in ticks])
    axes.set(xlabel=axis.label, yticks=[], ylim=(-len(rows) - 0.7, 1.2))
    axes.spines["left"].set_visible(False)
    return figure


def _state(
    axes: "Axes", y: int, clusters: Sequence[Ref], points: dict[Ref, tuple[float, Ref]]
) -> None:
    """Clusters interleave on the line, so each hangs from a bar of its own."""
    axes.axhline(y, color="#bbbbbb", linewidth=0.6, zorder=0)
    for index, cluster in enumerate(clusters):
        xs = sorted(x for x, home in points.values() if home == cluster)
        bar = y - 0.16 - 0.3 * index / len(clusters)
        if len(xs) > 1:
            axes.vlines(xs, bar, y, color=colour(index), linewidth=1.2)
            axes.hlines(bar, xs[0], xs[-1], color=colour(index), linewidth=1.2)
        axes.plot(xs, [y] * len(xs), marker(index), color=colour(index), markersize=6.5)


def _arrow(axes: "Axes", y: int, start: float, end: float, fill: str) -> None:
    axes.plot(start, y, "o", markersize=12, markerfacecolor="none", color=INK)
    axes.plot(
        [start, start, end, end], [y + 0.13, y + 0.36, y + 0.36, y + 0.2], color=INK, linewidth=0.9
    )
    axes.plot(end, y + 0.17, "v", color=INK, markerfacecolor=fill, markersize=6)


def _caption(axes: "Axes", y: int, text: str) -> None:
    axes.text(1.01, y, text, transform=axes.get_yaxis_transform(), va="center", fontsize=9)
