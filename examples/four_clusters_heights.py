"""Draw the four heights during one round of four_clusters.py.

python examples/four_clusters_heights.py docs/four-clusters.png
"""

import argparse

from four_clusters import LEFT, ROUND, four_clusters
from matplotlib.figure import Figure

COLOURS = {"A": "#0072B2", "B": "#E69F00", "C": "#009E73", "D": "#CC79A7"}


def first_round():
    """Each move's source, target and y, with y in units of the top level's size."""
    gadget = four_clusters(2)
    scale = gadget.positions["p1A0"] / gadget.positions["p0A0"]
    where = dict(gadget.model.start)
    for move in gadget.model.moves[: sum(map(len, ROUND))]:
        point = move.point.name
        source, where[point] = where[point], move.to.name
        sign = 1 if source in LEFT else -1
        yield source, where[point], sign * gadget.positions[point] / scale


def draw():
    figure = Figure(figsize=(7.5, 4.2), layout="constrained")
    axes = figure.subplots()
    heights = {cluster: [0] for cluster in COLOURS}
    labels = []
    for number, (source, target, y) in enumerate(first_round(), 1):
        labels.append(f"{source}\n↓\n{target}")
        if y > 0:
            axes.axvspan(number - 0.5, number + 0.5, color="#e8e8e8", linewidth=0)
        else:
            start, end = (number, heights[source][-1]), (number, heights[target][-1])
            arrow = {"arrowstyle": "-|>", "color": "black", "shrinkA": 0, "shrinkB": 0}
            axes.annotate("", end, start, arrowprops=arrow)
        for cluster, past in heights.items():
            past.append(past[-1] + (y if cluster in (source, target) else 0))

    times = [number + 0.5 for number in range(len(labels) + 1)]
    # Ever thinner lines, so that equal heights all show.
    for (cluster, past), width in zip(heights.items(), (5, 3.6, 2.3, 1.1), strict=True):
        axes.plot(times, past, color=COLOURS[cluster], linewidth=width, label=cluster)
    axes.set_xticks(range(1, len(labels) + 1), labels, fontsize=8)
    axes.set_yticks(range(0, 16, 3))
    axes.set_xlabel("the moves of a round of level $i$: shaded ones spend, and arrows restore")
    axes.set_ylabel("height gained, in units of $s^i$")
    axes.margins(x=0.01)
    axes.legend(ncols=4, loc="upper left", framealpha=1)
    axes.spines[["top", "right"]].set_visible(False)
    return figure


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("output", metavar="FILE", help="a PNG, SVG or PDF file")
    draw().savefig(parser.parse_args().output, dpi=160)
