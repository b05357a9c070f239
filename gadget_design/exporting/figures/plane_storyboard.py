"""The moves in the plane, a panel each. Each panel zooms to the level of the point that moves."""

import math
from collections.abc import Sequence
from functools import partial
from statistics import fmean
from typing import TYPE_CHECKING

from gadget_design.drawing import INK, colour, subscripted
from gadget_design.exporting.figures.frames import Frame
from gadget_design.exporting.figures.plane import Plane, Spot, cell
from gadget_design.model.gadget import Gadget
from gadget_design.model.model import Ref

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_LETTER_INCHES = 0.07


def plane_storyboard(gadget: Gadget, gadgets: int, frames: Sequence[Frame]) -> "Figure":
    from matplotlib.figure import Figure

    columns = len(frames) if len(frames) <= 3 else 3 if len(frames) in (5, 6, 9) else 4
    rows, side = math.ceil(len(frames) / columns), min(5.0, 12 / columns)
    figure = Figure(figsize=(side * columns, (side + 0.35) * rows + 0.6), layout="constrained")
    plane = Plane(gadget, gadgets)
    for number, frame in enumerate(frames, 1):
        _Panel(figure.add_subplot(rows, columns, number), gadget, gadgets, plane, frame).draw(side)
    flat = gadget.model.dimension == 2
    key = "Before each move. ● a point, with its weight if above 1;  + a centre;  "
    key += "shaded: the cell nearest to it." if flat else "projected onto the first two axes."
    figure.supxlabel(
        key if columns > 1 else key.replace(";  sh", ";\nsh").replace(";  pr", ";\npr"), fontsize=10
    )
    return figure


class _Panel:
    def __init__(
        self, axes: "Axes", gadget: Gadget, gadgets: int, plane: Plane, frame: Frame
    ) -> None:
        self.axes, self.model, self.frame = axes, gadget.model, frame
        self.level = max(1, frame.move.point.level)
        x, y, radius = plane.view(self.level)
        self.spots = {p: ((a - x) / radius, (b - y) / radius) for p, (a, b) in plane.spots.items()}
        self.clusters = self.model.clusters(gadgets)
        self.centres = {cluster: self._centre(cluster) for cluster in self.clusters}

    def _centre(self, cluster: Ref) -> Spot:
        members = [p for p, own in self.frame.before.items() if own == cluster]
        weights = list(map(self.model.weight, members))
        x, y = (
            fmean(axis, weights) for axis in zip(*(self.spots[p] for p in members), strict=True)
        )
        return x, y

    def _colour(self, cluster: Ref) -> str:
        return colour(self.clusters.index(cluster) % 7)

    def draw(self, inches: float) -> None:
        axes, move = self.axes, self.frame.move
        square: list[Spot] = [(-1, -1), (1, -1), (1, 1), (-1, 1)]
        for cluster, centre in self.centres.items():
            others = (spot for other, spot in self.centres.items() if other != cluster)
            if self.model.dimension == 2 and (corners := cell(centre, others, square)):
                axes.fill(
                    *zip(*corners, strict=True),
                    facecolor=self._colour(cluster),
                    alpha=0.17,
                    edgecolor=INK,
                    linewidth=0.6,
                )
            if max(map(abs, centre)) < 1 and cluster.level >= self.level - 1:
                axes.plot(*centre, "+", color=INK, markersize=8, markeredgewidth=0.9, zorder=4)
        self._points()
        self._labels(2 * _LETTER_INCHES / inches)
        arrow = {"arrowstyle": "-|>", "color": INK, "shrinkA": 7, "shrinkB": 6, "linewidth": 1.3}
        axes.annotate(
            "",
            self.centres[move.to],
            self.spots[move.point],
            arrowprops=arrow,
            annotation_clip=False,
        )
        axes.plot(
            *self.spots[move.point], "o", markersize=12, markerfacecolor="none", color=INK, zorder=5
        )
        axes.set(xlim=(-1, 1), ylim=(-1, 1), xticks=[], yticks=[], aspect="equal")
        axes.set_title(f"{self.frame.step},  {self.frame.gain}", fontsize=10, loc="left")

    def _points(self) -> None:
        for point, spot in self.spots.items():
            cluster, weight = self.frame.before[point], self.model.weight(point)
            if cluster.level > self.level + 1 or max(map(abs, spot)) > 1e6:
                continue
            shade, centre = self._colour(cluster), self.centres[cluster]
            self.axes.plot(*zip(spot, centre, strict=True), color=shade, linewidth=0.7, zorder=1)
            size = min(5 * weight**0.28, 16) * 0.6 ** max(0, self.level - point.level)
            self.axes.plot(
                *spot,
                "o",
                color=shade,
                markersize=size,
                markeredgecolor="white",
                markeredgewidth=0.4,
                zorder=3,
            )

    def _labels(self, unit: float) -> None:
        """Each on the side with the most room. ``unit`` is a letter's width."""
        move = self.frame.move
        ends = self.spots[move.point], self.centres[move.to]
        taken = [*self.spots.values(), *self.centres.values()]
        taken += [
            (a + k * (c - a) / 8, b + k * (d - b) / 8)
            for (a, b), (c, d) in [ends]
            for k in range(8)
        ]
        for point in sorted(self.spots, key=lambda p: (p != move.point, -p.level)):
            (x, y), weight = self.spots[point], self.model.weight(point)
            if point == move.point or (point.level >= self.level and max(abs(x), abs(y)) < 1):
                text = subscripted(point) + (f" ×{weight}" if weight > 1 else "")
                wide, high = unit * (len(text) / 2 + 1.4), unit * 2.4
                places = [
                    (x + i * wide, y + j * high) for j in (1, -1, 0) for i in (0, 1, -1) if i or j
                ]
                a, b = max(places, key=partial(_room, taken, wide, high))
                self.axes.text(a, b, text, ha="center", va="center", fontsize=8.5, zorder=6)
                taken += [(a + k * wide / 2, b) for k in (-1, 0, 1)]


def _room(taken: list[Spot], wide: float, high: float, place: Spot) -> float:
    """How clear a label of that size would be there, up to 0.99; 0 if it would leave the panel."""
    x, y = place
    if abs(x) + 0.8 * wide > 1 or abs(y) + high / 2 > 1:
        return 0
    return min(0.99, *(max(abs(x - a) / wide, abs(y - b) / high) for a, b in taken))
