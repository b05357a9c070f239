"""Why a run with two clusters works: each move pushes z away from its point's threshold."""

from collections.abc import Iterable, Sequence
from itertools import islice
from typing import TYPE_CHECKING, Any, NamedTuple

from gadget_design.drawing import INK, PAGE_INCHES, canvas, colour
from gadget_design.exporting.figures.frames import Frame
from gadget_design.exporting.notation import point_symbol
from gadget_design.model.errors import InputError
from gadget_design.model.gadget import TwoClusterGadget
from gadget_design.model.geometry import Number
from gadget_design.model.plan import Plan, Played

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_LINEAR_RANGE = 60  # in smallest steps; beyond it the axis is logarithmic
# A threshold stands before its arrow, or it would hide a short one.
_ASIDE = 0.0075  # of the axis
_CIRCLE: dict[str, Any] = {"markerfacecolor": "white", "markersize": 2.8, "markeredgewidth": 0.7}


class Shove(NamedTuple):
    before: float
    after: float
    threshold: float


def shoves(gadget: TwoClusterGadget, moves: Iterable[Played]) -> list[Shove]:
    """For the first moves of a run."""
    z: Number = 0
    found, inside = [], gadget.model.first_cluster
    try:
        for move in moves:
            step, threshold = gadget.vector(move.point)
            before, z = z, z + (step if move.to == inside else -step)
            found.append(Shove(float(before), float(z), float(threshold)))
    except OverflowError:
        raise InputError("gadgets: these steps are too large to be drawn; use fewer") from None
    return found


def push_chart(gadget: TwoClusterGadget, plan: Plan, frames: Sequence[Frame]) -> "Figure":
    moves = islice(plan.moves(), frames[-1].number)
    shown = shoves(gadget, moves)[frames[0].number - 1 :]
    figure, axes = canvas(PAGE_INCHES, 4.0)
    times = [frame.number for frame in frames]
    axes.stairs(
        [shown[0].before, *(each.after for each in shown)],
        [times[0] - 0.6, *times, times[-1] + 0.6],
        baseline=None,
        color="#999999",
        linewidth=0.7,
    )
    for time, frame, (before, after, threshold) in zip(times, frames, shown, strict=True):
        shade = colour(frame.move.point.level)
        style = {
            "arrowstyle": "-|>,head_length=0.3,head_width=0.13",
            "color": shade,
            "shrinkA": 0,
            "shrinkB": 0,
        }
        axes.annotate("", (time, after), (time, before), arrowprops=style, zorder=3)
        aside = time - _ASIDE * (len(times) + 1)
        axes.plot([aside, aside], [threshold, before], ":", color=shade, linewidth=0.7)
        axes.plot(aside, threshold, "o", color=shade, **_CIRCLE)
    axes.plot(
        [],
        [],
        color=INK,
        marker=r"$\uparrow$",
        linestyle="",
        label="a move changes $z$ (a colour for each level)",
    )
    axes.plot([], [], "o", color=INK, label="the moving point's threshold", **_CIRCLE)
    figure.legend(loc="outside upper center", ncols=2, frameon=False)
    least = min(abs(each.after - each.before) for each in shown)
    if max(abs(value) for each in shown for value in each) > _LINEAR_RANGE * least:
        axes.set_yscale("symlog", linthresh=4 * least)
    rows = 1 + len(frames) // 30  # so that the names never touch
    names = ["\n" * (n % rows) + point_symbol(frame.move.point) for n, frame in enumerate(frames)]
    axes.set_xticks(times, names)
    axes.set(xlim=(times[0] - 1, times[-1] + 1), ylabel="$z$")
    axes.set_xlabel(
        f"the point that moves, in moves {times[0]} to {times[-1]} with $m = {plan.gadgets}$"
    )
    return figure
