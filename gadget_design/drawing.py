"""What all figures share: colours, the canvas, and saving."""

import io
import os
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from gadget_design.model.errors import InputError
from gadget_design.model.files import FilePath, replacing
from gadget_design.progress import report
from gadget_design.saving import check_file

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

# Okabe and Ito's palette for colour-blind readers. Markers and positions repeat what it says.
COLOURS = ("#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00", "#999999", "#000000")
MARKERS = "os^Dv<>P"
INK = "#222222"
LINES = ("-", "--", "-.", ":")
# Figures are drawn at the size at which a paper prints them.
COLUMN_INCHES, PAGE_INCHES = 3.4, 6.0
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")

_STYLE: dict[Any, Any] = {
    "svg.hashsalt": "gadget-design",
    "pdf.fonttype": 42,
    "font.size": 8.5,
    "font.family": ["STIXGeneral", "DejaVu Sans"],
    "mathtext.fontset": "stix",
    "axes.titlesize": 9,
}
# No date goes in, so the same input gives the same file.
_METADATA: dict[str, dict[str, None]] = {
    "svg": {"Date": None},
    "pdf": {"CreationDate": None},
    "png": {},
}


def colour(index: int) -> str:
    return COLOURS[index % len(COLOURS)]


def marker(index: int) -> str:
    return MARKERS[(index + index // len(MARKERS)) % len(MARKERS)]


def literal(text: str) -> str:
    """Text from a model, as matplotlib must not interpret it."""
    return "".join(c if c.isprintable() else " " for c in text[:60]).replace("$", r"\$")


def superscript(number: int) -> str:
    return str(number).translate(_SUPERSCRIPTS)


@contextmanager
def drawing_style() -> Iterator[None]:
    """Matplotlib's defaults, whatever the user has set up, and only for as long as we draw."""
    # A notebook hands its commands a backend that may not be installed here. Files need none.
    backend = os.environ.get("MPLBACKEND")
    try:
        import matplotlib
    except ValueError:
        if backend is None:
            raise
        del os.environ["MPLBACKEND"]
        for name in [name for name in sys.modules if name.startswith("matplotlib.")]:
            del sys.modules[name]
        import matplotlib

        os.environ["MPLBACKEND"] = backend
    with matplotlib.rc_context():
        matplotlib.rcdefaults()
        matplotlib.rcParams.update(_STYLE)
        yield


def figure_format(path: FilePath) -> str:
    if (kind := Path(path).suffix.lower()[1:]) not in _METADATA:
        raise InputError(f"{path}: the name of a figure must end in .svg, .pdf or .png")
    return kind


def check_figure(path: FilePath | None) -> None:
    """Before the work: refuse a path at which no figure can be written."""
    if path is not None:
        figure_format(path)
        check_file(path)


def blank_figure(width: float, height: float) -> "Figure":
    """A notebook shows it, also where pyplot was never loaded."""
    from matplotlib.figure import Figure

    figure = Figure(figsize=(width, height), layout="constrained")
    figure._repr_png_ = partial(_as_png, figure)  # type: ignore[attr-defined]
    return figure


@drawing_style()
def _as_png(figure: "Figure") -> bytes:
    figure.savefig(stream := io.BytesIO(), format="png", dpi=130)
    return stream.getvalue()


def canvas(width: float, height: float) -> tuple["Figure", "Axes"]:
    figure = blank_figure(width, height)
    axes = figure.subplots()
    axes.spines[["top", "right"]].set_visible(False)
    return figure, axes


def save_figure(figure: "Figure", path: FilePath) -> None:
    content = figure_bytes(figure, figure_format(path))
    with replacing(path) as stream:
        stream.write(content)


@drawing_style()
def figure_bytes(figure: "Figure", kind: str) -> bytes:
    report("drawing")
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure.savefig(stream := io.BytesIO(), format=kind, dpi=200, metadata=_METADATA[kind])
    return stream.getvalue()
