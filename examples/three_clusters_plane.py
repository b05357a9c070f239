"""Draw the plane of sums in the proof for three clusters.

python examples/three_clusters_plane.py docs/three-clusters.png
"""

import argparse

import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import Circle

BLUE, ORANGE, GREEN, GREY = "#0072B2", "#D55E00", "#009E73", "#888888"
SIZES = a, b, c = 3, 4, 2


def towards(angle):
    return np.array([np.cos(angle), np.sin(angle)])


def line(axes, angle, colour, name, at):
    """Through the origin, and named so far along."""
    axes.axline((0, 0), towards(angle), color=colour, linewidth=1.2)
    box = {"facecolor": "white", "edgecolor": "none", "pad": 1.5}
    axes.text(*at * towards(angle), name, color=colour, ha="center", va="center", bbox=box)


def arrow(axes, start, end, style="-|>"):
    look = {"arrowstyle": style, "color": "black", "shrinkA": 0, "shrinkB": 0}
    axes.annotate("", end, start, arrowprops=look)


def states(axes):
    """In the coordinates f and e of the pair AB. The angles are those of equation (1)."""
    n = sum(SIZES)
    line(axes, 0, BLUE, "axis of $AB$", -0.68)
    line(axes, -np.arcsin(np.sqrt(n * a / ((a + b) * (a + c)))), ORANGE, "axis of $AC$", 1.02)
    line(axes, np.arcsin(np.sqrt(n * b / ((a + b) * (b + c)))), GREEN, "axis of $BC$", -1.02)
    state = np.array([0.66, 0.42])
    axes.add_patch(Circle((0, 0), np.hypot(*state), fill=False, color=GREY, linestyle=":"))
    axes.plot([0, state[0], state[0]], [0, state[1], 0], color=GREY, linewidth=0.8)
    axes.plot(*state, "o", color="black", markersize=4)
    arrow(axes, state, (state[0], 0.85))
    for x, y, text in ((0.27, 0.27, "$R$"), (0.53, 0.13, "$g$"), (0.73, 0.38, r"$\Sigma$")):
        axes.text(x, y, text)
    axes.text(0.72, 0.64, "a swap\nof $A$, $B$")
    axes.set_title("Section 1: a move raises its pair's gap $g$")


def corner(axes):
    along = np.linspace(-1.2, 1.2, 2)
    for angle, colour, name, at in (
        (0.2, BLUE, "one\ncondition", -0.82),
        (1.15, ORANGE, "another", -0.85),
    ):
        middle, half = np.tan(angle) * along, 0.2 / np.cos(angle)
        axes.fill_between(along, middle - half, middle + half, color=colour, alpha=0.2, linewidth=0)
        line(axes, angle, colour, name, at)
    axes.plot(0, 0, "s", color="black", markersize=5)
    axes.plot(0.19, 0.17, "o", color="black", markersize=4)
    pointer = {"arrowstyle": "-", "color": GREY, "linewidth": 0.8}
    axes.annotate(r"the corner $\Sigma^*$", (0, 0), (0.2, -0.62), arrowprops=pointer)
    axes.annotate(r"$\Sigma$", (0.19, 0.17), (0.68, 0.62), arrowprops=pointer)
    arrow(axes, -0.45 * towards(0.2), -0.45 * towards(0.2) + 0.2 * towards(0.2 + np.pi / 2), "<->")
    axes.text(-0.95, 0.22, r"$O(\sqrt{n}\,w)$")
    axes.set_title("Section 2: two conditions pin the state")


def wedges(axes):
    along, half = np.linspace(-1.2, 1.2, 2), 0.24
    for angle, colour, name in ((0, BLUE, "$L_0$"), (0.75, ORANGE, "$L$")):
        edges = (np.tan(angle + side * half) * along for side in (-1, 1))
        axes.fill_between(along, *edges, color=colour, alpha=0.2, linewidth=0)
        line(axes, angle, colour, name, -0.95)
    state = np.array([0.9, 0.16])
    for angle in (0, 0.75):
        foot = state @ towards(angle) * towards(angle)
        axes.plot(*zip(state, foot, strict=True), color="black", linewidth=0.8)
    axes.plot(*state, "o", color="black", markersize=4)
    axes.text(0.96, 0.12, r"$\Sigma$")
    axes.text(0.12, -0.62, "narrow: within\n" r"$\theta R$ of the line")
    axes.set_title("Section 4: close to $L_0$ means far from $L$")


def draw():
    figure = Figure(figsize=(9, 3.45), layout="constrained")
    for axes, panel in zip(figure.subplots(1, 3), (states, corner, wedges), strict=True):
        panel(axes)
        axes.set(xlim=(-1.2, 1.2), ylim=(-1.2, 1.2), xticks=[], yticks=[], aspect="equal")
        axes.title.set_fontsize(10)
        axes.spines[:].set_color("#cccccc")
    return figure


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("output", metavar="FILE", help="a PNG, SVG or PDF file")
    draw().savefig(parser.parse_args().output, dpi=160)
