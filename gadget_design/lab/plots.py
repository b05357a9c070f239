"""Plots of the results of ``compare`` and ``smooth``."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from gadget_design.drawing import INK, canvas, colour, drawing_style, literal, marker, save_figure
from gadget_design.lab.compare import Comparison
from gadget_design.lab.smooth import CONFIDENCE, SURVIVING, Smoothing
from gadget_design.model.files import FilePath
from gadget_design.model.numbers import log10

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


@drawing_style()
def plot(result: Smoothing | Sequence[Comparison], output: FilePath) -> None:
    """Draw what ``compare`` or ``smooth`` returned, as SVG, PDF or PNG."""
    figure, axes = canvas(7.5, 4.4)
    if isinstance(result, Smoothing):
        _smoothing(figure, axes, result)
    else:
        _comparison(axes, result)
    axes.set_yscale("symlog", linthresh=1, linscale=0.4)
    axes.set_ylim(bottom=0)
    axes.set_ylabel("moves")
    axes.grid(alpha=0.25)
    figure.legend(loc="outside right center", frameon=False)
    save_figure(figure, output)


def _series(
    axes: "Axes", index: int, name: str, xs: Sequence[float], ys: Sequence[float], cut: list[bool]
) -> None:
    label = f"{name} (×: stopped early)" if any(cut) else name
    axes.plot(
        xs, ys, marker=marker(index), color=colour(index), label=label, markerfacecolor="none"
    )
    for x, y, stopped in zip(xs, ys, cut, strict=True):
        if stopped:
            axes.plot(x, y, "x", color=INK, markersize=9)


def _comparison(axes: "Axes", rows: Sequence[Comparison]) -> None:
    sizes = [row.gadgets for row in rows]
    axes.plot(
        sizes,
        [float(min(row.designed, 10**300)) for row in rows],
        ".--",
        color=INK,
        label="designed run",
    )
    for index, name in enumerate(rows[0].runs):
        runs = [row.runs[name] for row in rows]
        _series(axes, index, name, sizes, [r.moves for r in runs], [not r.converged for r in runs])
    axes.locator_params(axis="x", integer=True)
    axes.set(xlabel="gadgets, m", title=f"{literal(rows[0].name)}: moves from the designed start")


def _smoothing(figure: "Figure", axes: "Axes", result: Smoothing) -> None:
    xs = [log10(level.sigma) for level in result.levels]
    axes.axhline(result.designed, linestyle="--", color=INK, label="designed run")
    names = sorted(result.levels[0].moves, key=lambda name: name == SURVIVING)
    for index, name in enumerate(names):
        means, lows, highs, cut = zip(*(level.moves[name] for level in result.levels), strict=True)
        _series(axes, index, name, xs, means, list(map(bool, cut)))
        axes.fill_between(xs, lows, highs, color=colour(index), alpha=0.18, linewidth=0)
    axes.locator_params(axis="x", integer=True)
    axes.set_xlabel(r"$\log_{10} \sigma$")
    axes.set_title(
        f"{literal(result.name)}, n = {result.points}: means of {result.trials} trials, "
        f"{CONFIDENCE:.0%} intervals"
    )
    note = result.bound_note
    if bounds := [level.log10_bound for level in result.levels if level.log10_bound is not None]:
        note += f"\nHere its log10 is {min(bounds):.0f} to {max(bounds):.0f}."
    figure.supxlabel(note, fontsize=9)
