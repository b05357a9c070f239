"""Four clusters on the line: 8m + 5 points with a run of 26 * 2^m - 35 improving moves.

    python examples/four_clusters_short.py M -o FILE

docs/four-clusters-short.md explains it, and four_clusters_short.v proves it for every m.
"""

import argparse

import gadget_design as gd

LEFT = "AC"  # B and D are on the right

# The points of a level: each has a value, a scale, a home, and a cluster to be in when charged.
POINTS = {
    "a": (1, 2, "B", "A"),
    "b": (-2, 2, "A", "B"),
    "c": (2, 2, "D", "C"),
    "d": (-1, 2, "C", "D"),
    "p": (1, 1, "B", "C"),
    "q": (-1, 1, "C", "D"),
    "v": (1, 0, "D", "A"),
    "w": (-2, 0, "A", "B"),
}

# A move is a point and its target. A prime marks a point of the level below.
PASS = "b'D c'C pB p'C d'D qC q'D b'B a'A vD v'A w'B wA"
LOWEST_PASS = "vD qC pB wA"
FLIP = "aB pC cD vA wB bD dC qD bA"


def four_clusters(m):
    """The finite model with m levels, and its positions."""
    scale = 20 * m
    far = scale ** (3 * m)
    positions = {"zero": 0} | {f"anchor{c}": -far if c in LEFT else far for c in "ABCD"}
    start = {"zero": "A"} | {f"anchor{c}": c for c in "ABCD"}
    for level in range(m):
        for letter, (value, power, home, charged) in POINTS.items():
            point = f"{letter}{level}"
            positions[point] = value * scale ** (3 * level + power)
            positions[f"anchor{home}"] -= positions[point]
            start[point] = charged if level == m - 1 else home

    moves = []

    def play(level, sequence):
        for move in sequence.split():
            own = level - move.count("'")
            moves.append((f"{move[0]}{own}", move[-1]))

    def pass_on(level):
        play(level, PASS if level > 0 else LOWEST_PASS)
        if level > 0:
            drain(level - 1)

    def drain(level):
        pass_on(level)
        play(level, FLIP)
        pass_on(level)

    drain(m - 1)
    model = gd.make_model(name=f"four-clusters-short-{m}", start=start, moves=moves)
    return gd.make_gadget(positions, model)


def main():
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("m", type=int, help="the number of levels; a file holds up to 15")
    parser.add_argument("-o", "--output", metavar="FILE", help="solutions/ if left out")
    options = parser.parse_args()
    if not 1 <= options.m <= 15:
        parser.error("m: expected 1 to 15; with more levels, the run outgrows a solution file")
    gadget = four_clusters(options.m)
    try:
        path = gd.save(gadget, options.output)  # which verifies it first
    except gd.InputError as error:
        parser.error(str(error))
    print(f"{len(gadget.values)} points, {gd.verify(gadget).moves:,} improving moves: {path}")


if __name__ == "__main__":
    main()
