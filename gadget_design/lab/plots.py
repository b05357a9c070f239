"""Plots of the results of ``compare``, ``smooth`` and ``solve``."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from gadget_design.drawing import (
    COLUMN_INCHES,
    INK,
    LINES,
    canvas,
    check_figure,
    colour,
    drawing_style,
    literal,
    marker,
    save_figure,
)
from gadget_design.lab.compare import Comparison
from gadget_design.lab.position_plots import positions_figure
from gadget_design.lab.smooth import CONFIDENCE, SURVIVING, Smoothing
from gadget_design.model.errors import InputError, quoted
from gadget_design.model.files import FilePath
from gadget_design.model.gadget import Gadget
from gadget_design.model.numbers import log10
from gadget_design.model.plain import plain_arguments
from gadget_design.model.solution import HasSolution, as_gadget

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_DESIGNED: dict[str, Any] = {"color": "#bbbbbb", "linewidth": 3.5, "label": "designed run"}
_TITLES = {
    "best": "largest gain",
    "least": "least gain",
    "first": "first move",
    "r": "R’s rule",
    "lloyd": "Lloyd",
    "macqueen": "MacQueen",
    SURVIVING: "what survives",
}


@plain_arguments()
@drawing_style()
def plot(
    result: Smoothing | Sequence[Comparison] | Gadget | HasSolution, output: FilePath | None = None
) -> "Figure | None":
    """Draw what ``compare``, ``smooth`` or ``solve`` returned, at the width of a column.

    :param result: The result of one of these, or a gadget. Of gadgets, it shows the positions.
    :param output: An SVG, PDF or PNG file. Without it, the matplotlib figure is returned.

    >>> plot(compare("paper", 3), "rules.svg")
    >>> plot(solve("paper", count=3), "best.svg")
    """
    check_figure(output)
    if isinstance(result, Gadget | HasSolution):
        figure = positions_figure(getattr(result, "solutions", None) or [as_gadget(result)])
    elif isinstance(result, Smoothing) or _are_comparisons(result):
        figure, axes = canvas(COLUMN_INCHES, 3.5)
        if isinstance(result, Smoothing) or all(row.gadgets for row in result):
            _curves(figure, axes, result)
        else:
            _bars(axes, result[0])
    else:
        raise InputError(f"expected what compare, smooth or solve returned, not {quoted(result)}")
    if output is None:
        return figure
    save_figure(figure, output)
    return None


def _are_comparisons(rows: object) -> bool:
    return isinstance(rows, Sequence) and {type(row) for row in rows} == {Comparison}


def _bars(axes: "Axes", row: Comparison) -> None:
    """For one instance that has no size to go along."""
    names = [_DESIGNED["label"], *(_TITLES.get(name, name) for name in row.runs)]
    moves = [row.designed, *(run.moves for run in row.runs.values())]
    counts = [f"{row.designed:,}"]
    counts += (f"{'' if run.converged else '>'}{run.moves:,}" for run in row.runs.values())
    bars = axes.barh(names, moves, color=[_DESIGNED["color"]] + [colour(0)] * len(row.runs))
    axes.bar_label(bars, counts, padding=2)
    axes.invert_yaxis()
    axes.margins(x=0.12)
    axes.locator_params(axis="x", integer=True)
    axes.set(xlabel="moves", title=f"{literal(row.name)}: moves from its start")


def _curves(figure: "Figure", axes: "Axes", result: Smoothing | Sequence[Comparison]) -> None:
    axes.locator_params(axis="x", integer=True)
    cut = _smoothing(axes, result) if isinstance(result, Smoothing) else _comparison(axes, result)
    if cut:
        axes.plot([], [], "x", color=INK, markersize=5, label="cut short")
    axes.set_yscale("symlog", linthresh=1, linscale=0.4)
    axes.set(ylim=(0, 2 * axes.dataLim.ymax + 1), ylabel="moves")
    axes.grid(alpha=0.25, linewidth=0.5)
    figure.legend(
        loc="outside lower center", ncols=3, frameon=False, columnspacing=1, handlelength=2.4
    )


def _series(
    axes: "Axes", index: int, name: str, xs: Sequence[float], ys: Sequence[float], cut: list[bool]
) -> None:
    """Rules often agree, so each has its markers at other places along its line."""
    style: dict[str, Any] = {
        "marker": marker(index),
        "markerfacecolor": "white",
        "markersize": 3.5,
        "linewidth": 0.8,
    }
    every = (index % 3, 3) if len(xs) > 5 else None
    label = _TITLES.get(name, name)
    axes.plot(
        xs,
        ys,
        LINES[index % len(LINES)],
        color=colour(index),
        label=label,
        markevery=every,
        **style,
    )
    stopped = [(x, y) for x, y, short in zip(xs, ys, cut, strict=True) if short]
    if stopped:
        axes.plot(*zip(*stopped, strict=True), "x", color=INK, markersize=5)


def _comparison(axes: "Axes", rows: Sequence[Comparison]) -> bool:
    """Both plots tell whether a run was cut short."""
    sizes = [row.gadgets for row in rows if row.gadgets]
    designed = [min(row.designed, 10**300) for row in rows]
    axes.plot(sizes, list(map(float, designed)), **_DESIGNED)
    for index, name in enumerate(rows[0].runs):
        runs = [row.runs[name] for row in rows]
        _series(axes, index, name, sizes, [r.moves for r in runs], [not r.converged for r in runs])
    axes.set(xlabel="gadgets, $m$", title=f"{literal(rows[0].name)}: moves from the designed start")
    return not all(run.converged for row in rows for run in row.runs.values())


def _smoothing(axes: "Axes", result: Smoothing) -> bool:
    xs = [log10(level.sigma) for level in result.levels]
    axes.plot([min(xs), max(xs)], [result.designed] * 2, **_DESIGNED)
    names = sorted(result.levels[0].moves, key=lambda name: name == SURVIVING)
    for index, name in enumerate(names):
        means, lows, highs, cut = zip(*(level.moves[name] for level in result.levels), strict=True)
        _series(axes, index, name, xs, means, list(map(bool, cut)))
        if name == SURVIVING:
            axes.lines[-1 - any(cut)].set(
                color=INK, linestyle="-", linewidth=1.3, markerfacecolor=INK
            )
            axes.fill_between(xs, lows, highs, color=INK, alpha=0.2, linewidth=0)
    n, k, d = result.points, result.clusters, result.dimension
    bounds = [level.log10_bound for level in result.levels if level.log10_bound is not None]
    if bounds:
        note = f"the smoothed bound: $10^{{{min(bounds):.0f}}}$ to $10^{{{max(bounds):.0f}}}$"
    else:
        note = "the smoothed bound does not apply"
    axes.set_title(f"{literal(result.name)}: $n = {n}$, $k = {k}$, $d = {d}$\n{note}")
    method = f"means of {result.trials} trials; shaded: {CONFIDENCE:.0%} interval"
    axes.set_xlabel(rf"noise, $\log_{{10}} \sigma$ ({method})")
    return any(each.unfinished for level in result.levels for each in level.moves.values())
