"""Where the points of gadgets lie. Of a model with levels, these are the unit gadget's."""

from collections import defaultdict
from collections.abc import Sequence
from fractions import Fraction
from typing import TYPE_CHECKING

from gadget_design.drawing import COLUMN_INCHES, canvas, colour, literal, marker
from gadget_design.model.gadget import Gadget
from gadget_design.model.numbers import log10

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MOST_NAMED = 24
_MOST_DIGITS = 4  # longer labels on an axis would overlap

Places = dict[str, tuple[float, ...]]


def positions_figure(gadgets: Sequence[Gadget]) -> "Figure":
    """On the line, a row for each gadget. Off it, the first one in its first two coordinates."""
    model = gadgets[0].model
    shown = gadgets if model.dimension == 1 else gadgets[:1]
    largest = max(Fraction(max(1, *map(abs, each.values)), each.denominator) for each in shown)
    exponent = int(log10(largest)) if largest > 10**_MOST_DIGITS else 0
    rows = [_places(gadget, exponent) for gadget in shown]
    unit = f" / $10^{{{exponent}}}$" if exponent else ""
    if len(rows) > 1:
        figure, axes = canvas(COLUMN_INCHES, min(3.5, 1.5 + 0.2 * len(rows)))
        _ranked(figure, axes, rows)
    elif model.dimension == 1:
        figure, axes = canvas(COLUMN_INCHES, 1.1)
        _named(axes, {name: (x, 0) for name, (x,) in rows[0].items()})
        axes.set(yticks=[], ylim=(-1, 2))
        axes.spines["left"].set_visible(False)
    else:
        figure, axes = canvas(COLUMN_INCHES, 3.0)
        _named(axes, rows[0])
        axes.set_aspect("equal", "datalim")
        axes.set_ylabel(f"second coordinate{unit}")
    scales = {gadget.scale for gadget in shown}
    scale = f" at scale {shown[0].scale}" if len(scales) == 1 and None not in scales else ""
    axes.set_xlabel(("position" if model.dimension == 1 else "first coordinate") + unit)
    axes.set_title(literal(f"{model.name}{scale}"))
    return figure


def _places(gadget: Gadget, exponent: int) -> Places:
    unit = gadget.denominator * 10**exponent
    names = gadget.model.position_names
    return {name: tuple(x / unit for x in gadget.coordinates[name][:2]) for name in names}


def _named(axes: "Axes", places: Places) -> None:
    """Points that coincide share a label."""
    names_at: dict[tuple[float, ...], list[str]] = defaultdict(list)
    for name, place in places.items():
        names_at[place].append(name)
    axes.plot(*zip(*names_at, strict=True), "o", color=colour(0), markersize=4)
    axes.margins(0.1)
    for (x, y), names in names_at.items() if len(places) <= _MOST_NAMED else ():
        label = literal(", ".join(names))
        axes.annotate(label, (x, y), (0, 5), textcoords="offset points", ha="center")


def _ranked(figure: "Figure", axes: "Axes", rows: Sequence[Places]) -> None:
    ranks = range(1, len(rows) + 1)
    size = 4 if len(rows) <= 30 else 1.5
    lines = []
    for index, name in enumerate(rows[0]):
        xs = [row[name][0] for row in rows]
        lines += axes.plot(
            xs, ranks, marker(index), color=colour(index), markerfacecolor="none", markersize=size
        )
    axes.set(ylabel="gadget, the best first", ylim=(len(rows) + 0.5, 0.5))
    axes.locator_params(axis="y", integer=True)
    if len(lines) <= _MOST_NAMED:
        names = list(map(literal, rows[0]))
        figure.legend(
            lines, names, loc="outside lower center", ncols=5, frameon=False, handletextpad=0
        )
