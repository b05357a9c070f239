"""The best base against the number of steps."""

from typing import TYPE_CHECKING, Any

from gadget_design.drawing import COLUMN_INCHES, INK, canvas, colour, drawing_style, save_figure
from gadget_design.exploring.smallest.result import Census, Size
from gadget_design.model.files import FilePath

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# By whether a plan works, and whether the size is proved. Only what is proved is filled.
_MARKS: dict[tuple[bool, bool], dict[str, Any]] = {
    (True, True): {"label": "proved best", "marker": "o", "color": colour(0)},
    (False, True): {"label": "proved: none works", "marker": "s", "color": INK},
    (True, False): {"label": "only found", "marker": "o", "color": colour(5), "mfc": "white"},
    (False, False): {"label": "none found", "marker": "s", "color": colour(5), "mfc": "white"},
}


@drawing_style()
def plot_census(census: Census, path: FilePath) -> None:
    save_figure(_figure(census), path)


def _figure(census: Census) -> "Figure":
    figure, axes = canvas(COLUMN_INCHES, 2.9)
    for kind, style in _MARKS.items():
        if sizes := [size for size in census.sizes if (bool(size.working), size.proved) == kind]:
            steps = [size.steps for size in sizes]
            axes.plot(steps, list(map(_base, sizes)), linestyle="none", markersize=5, **style)
    for size in census.sizes:
        if size.base:
            place = size.steps, size.base
            axes.annotate(
                f"{size.base:.3f}", place, (0, 5), textcoords="offset points", ha="center"
            )
    rise = max(0.1, *(_base(size) - 1 for size in census.sizes))
    axes.set(xlabel="steps", xlim=(0.4, len(census.sizes) + 0.6))
    axes.set(ylabel="best base", ylim=(1 - 0.08 * rise, 1 + 1.2 * rise))
    axes.set_xticks([size.steps for size in census.sizes])
    axes.set_title(census.description.replace(", at most", ",\nat most"))
    axes.grid(alpha=0.25, linewidth=0.5)
    figure.legend(loc="outside lower center", ncols=2, frameon=False, handletextpad=0.2)
    return figure


def _base(size: Size) -> float:
    return size.base or 1.0
