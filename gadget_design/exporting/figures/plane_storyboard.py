"""The moves in two or more dimensions, a panel each. Each zooms to the two clusters involved."""

import math
from collections import defaultdict
from collections.abc import Sequence
from functools import partial
from statistics import fmean
from typing import TYPE_CHECKING, Any

from gadget_design.drawing import COLUMN_INCHES, INK, PAGE_INCHES, blank_figure, colour
from gadget_design.exporting.figures.frames import Frame
from gadget_design.exporting.figures.plane import Plane, Spot, cell, square_around
from gadget_design.exporting.figures.sizes import MOST_POINTS_NAMED
from gadget_design.exporting.notation import point_symbol, subscripted
from gadget_design.model.gadget import Gadget
from gadget_design.model.steps import Ref

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_LETTER_INCHES = 0.055
_LEFT, _JOINED, _OTHER = (colour(0), "o"), (colour(1), "s"), ("#b5b5b5", ".")


def plane_storyboard(gadget: Gadget, plane: Plane, frames: Sequence[Frame]) -> "Figure":
    columns = len(frames) if len(frames) <= 3 else 2 if len(frames) == 4 else 3
    rows, side = math.ceil(len(frames) / columns), min(COLUMN_INCHES, PAGE_INCHES / columns)
    figure = blank_figure(side * columns, (side + 0.2) * rows + 0.55)
    for number, frame in enumerate(frames, 1):
        _Panel(axes := figure.add_subplot(rows, columns, number), gadget, plane, frame).draw(side)
    for (shade, marker), label in (
        (_LEFT, "cluster left"),
        (_JOINED, "cluster joined"),
        (_OTHER, "others"),
    ):
        axes.plot([], [], marker, color=shade, markersize=4.5, label=label)
    axes.plot([], [], "+", color=INK, label="centre")
    flat = gadget.model.dimension == 2
    title = (
        "Before each move; lines part the centres’ cells"
        if flat
        else "Before each move, in the plane of the point and both centres"
    )
    figure.legend(
        loc="outside lower center",
        ncols=4,
        frameon=False,
        title=title,
        columnspacing=0.8,
        handletextpad=0,
    )
    return figure


class _Panel:
    def __init__(self, axes: "Axes", gadget: Gadget, plane: Plane, frame: Frame) -> None:
        self.axes, self.model, self.frame = axes, gadget.model, frame
        move, before = frame.move, frame.before
        self.styles = {before[move.point]: _LEFT, move.to: _JOINED}
        self.involved = [point for point, own in before.items() if own in self.styles]
        spots = plane.spots
        if self.model.dimension > 2:
            ends = (plane.centre(p for p in before if before[p] == c) for c in self.styles)
            spots = plane.projected(move.point, *ends)
        x, y, radius = square_around([spots[point] for point in self.involved], 1.45)
        self.spots = {p: ((a - x) / radius, (b - y) / radius) for p, (a, b) in spots.items()}
        self.centres = {
            cluster: self._centre(cluster) for cluster in dict.fromkeys(before.values())
        }

    def _centre(self, cluster: Ref) -> Spot:
        members = [p for p, own in self.frame.before.items() if own == cluster]
        weights = list(map(self.model.weight, members))
        x, y = (
            fmean(axis, weights) for axis in zip(*(self.spots[p] for p in members), strict=True)
        )
        return x, y

    def draw(self, inches: float) -> None:
        axes, move = self.axes, self.frame.move
        if self.model.dimension == 2:
            self._cells()
        self._points()
        self._labels(2 * _LETTER_INCHES / inches)
        arrow = {"arrowstyle": "-|>", "color": INK, "shrinkA": 5, "shrinkB": 4, "linewidth": 1}
        axes.annotate("", self.centres[move.to], self.spots[move.point], arrowprops=arrow)
        axes.plot(
            *self.spots[move.point], "o", markersize=9, markerfacecolor="none", color=INK, zorder=5
        )
        axes.set(xlim=(-1, 1), ylim=(-1, 1), xticks=[], yticks=[], aspect="equal")
        axes.set_title(f"{self.frame.step},  {self.frame.gain}", fontsize=8.5, loc="left")

    def _cells(self) -> None:
        square: list[Spot] = [(-1, -1), (1, -1), (1, 1), (-1, 1)]
        for cluster, centre in self.centres.items():
            others = (spot for other, spot in self.centres.items() if other != cluster)
            if corners := cell(centre, others, square):
                shade = self.styles.get(cluster, ("white",))[0]
                self.axes.fill(
                    *zip(*corners, strict=True),
                    facecolor=(shade, 0.12),
                    edgecolor="#bbbbbb",
                    linewidth=0.4,
                )

    def _points(self) -> None:
        # Points that look alike are drawn at once, since a user's data may have thousands.
        alike: defaultdict[tuple[Ref | None, int], list[Spot]] = defaultdict(list)
        for point, spot in self.spots.items():
            cluster = self.frame.before[point]
            if max(map(abs, spot)) < 1:
                alike[cluster if cluster in self.styles else None, self.model.weight(point)].append(
                    spot
                )
        thinning = min(1, (MOST_POINTS_NAMED / len(self.involved)) ** 0.3)
        for (own, weight), spots in alike.items():
            shade, marker = self.styles[own] if own else _OTHER
            if own:
                spokes = [end for spot in spots for end in (self.centres[own], spot)]
                width = 0.6 * thinning**3
                self.axes.plot(*zip(*spokes, strict=True), color=shade, linewidth=width, zorder=2)
            size = min(4 * weight**0.2, 9) * thinning
            style: dict[str, Any] = {"color": shade, "markersize": size, "zorder": 3 if own else 2}
            self.axes.plot(*zip(*spots, strict=True), marker, **style)
        for cluster in self.styles:
            self.axes.plot(
                *self.centres[cluster], "+", color=INK, markersize=7, markeredgewidth=0.8, zorder=4
            )

    def _labels(self, unit: float) -> None:
        """Each on the side with the most room, if any has enough. ``unit`` is a letter's width."""
        move = self.frame.move
        taken = [self.spots[point] for point in self.involved]
        lines = [(self.spots[p], self.centres[self.frame.before[p]]) for p in self.involved]
        for (a, b), (c, d) in [*lines, (self.spots[move.point], self.centres[move.to])]:
            taken += [(a + k * (c - a) / 12, b + k * (d - b) / 12) for k in range(13)]
        named = self.involved if len(self.involved) <= MOST_POINTS_NAMED else [move.point]
        for point in sorted(named, key=lambda p: (p != move.point, -p.level)):
            (x, y), weight = self.spots[point], self.model.weight(point)
            copies = f"×{weight}" if weight > 1 else ""
            wide, high = unit * (len(subscripted(point) + copies) / 2 + 1.6), unit * 2.6
            places = [
                (x + i * wide, y + j * high) for j in (1, -1, 0) for i in (0, 1, -1) if i or j
            ]
            room = partial(_room, taken, wide, high)
            if room(place := max(places, key=room)) > 0.6 or point == move.point:
                self.axes.text(
                    *place,
                    point_symbol(point) + copies,
                    ha="center",
                    va="center",
                    fontsize=8,
                    zorder=6,
                )
                taken += [
                    (place[0] + i * wide / 2, place[1] + j * high / 3)
                    for i in (-1, 0, 1)
                    for j in (-1, 1)
                ]


def _room(taken: list[Spot], wide: float, high: float, place: Spot) -> float:
    """How clear a label of that size would be there, up to 0.99; 0 if it would leave the panel."""
    x, y = place
    if abs(x) + 0.7 * wide > 1 or abs(y) + high / 2 > 1:
        return 0
    return min(0.99, *(max(abs(x - a) / wide, abs(y - b) / high) for a, b in taken))
