"""Four clusters on the line: 24m + 5 points with a run of at least (4/3)^(m - 1) improving moves.

    python examples/four_clusters.py M -o FILE

docs/four-clusters.md explains the construction, and four_clusters.v proves it for every m.
"""

import argparse
from collections import defaultdict
from itertools import product

import gadget_design as gd

LEFT = "AC"  # B and D are on the right

# Each row is a move of the round's own level, and then the moves of the level below.
ROUND = [
    ["AB", "BC"],
    ["CB", "BC", "CD"],
    ["DA", "AB", "BC"],
    ["CB", "BC", "CD"],
    ["DA", "AD"],
    ["DC"],
    ["CD", "DA", "AB"],
    ["BC", "CD", "DA"],
    ["AD", "DA"],
    ["AD", "DA", "AB"],
    ["BC", "CB"],
    ["BA"],
]
LOWEST_ROUND = [["AB"], ["BC"], ["CD"], ["DA"]] * 3


def four_clusters(m):
    """The finite model with m levels, and its positions."""
    scale = 40 * (m + 1)
    far = scale**m
    offset = 6 * sum(scale**level for level in range(m))
    positions = {"zero": 0} | {f"anchor{c}": offset - far if c in LEFT else far for c in "ABCD"}
    start = {"zero": "A"} | {f"anchor{c}": c for c in "ABCD"}

    # A point is ready if it is a plus point on the left, or a minus point on the right.
    held = defaultdict(list)  # by cluster, level, and whether they are ready
    for level, cluster, number in product(range(m), "ABCD", range(6)):
        ready = number < (3 if level == m - 1 else 2)
        is_plus = ready == (cluster in LEFT)
        point = f"{'p' if is_plus else 'm'}{level}{cluster}{number}"
        positions[point] = (2 if is_plus else -3) * scale**level
        start[point] = cluster
        held[cluster, level, ready].append(point)

    moves = []

    def move(source, target, level, ready):
        point = held[source, level, ready].pop()
        held[target, level, not ready].append(point)
        moves.append((point, target))

    def drain(level):
        while len(held["A", level, True]) >= 3:
            for spend, *restores in ROUND if level > 0 else LOWEST_ROUND:
                move(*spend, level, ready=True)
                for restore in restores:
                    move(*restore, level - 1, ready=False)
            if level > 0:
                drain(level - 1)

    drain(m - 1)
    model = gd.make_model(name=f"four-clusters-{m}", start=start, moves=moves)
    return gd.make_gadget(positions, model)


def main():
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("m", type=int, help="the number of levels; a file holds up to 28")
    parser.add_argument("-o", "--output", metavar="FILE", help="solutions/ if left out")
    options = parser.parse_args()
    if not 1 <= options.m <= 28:
        parser.error("m: expected 1 to 28; with more levels, the run outgrows a solution file")
    gadget = four_clusters(options.m)
    try:
        path = gd.save(gadget, options.output)  # which verifies it first
    except gd.InputError as error:
        parser.error(str(error))
    print(f"{len(gadget.values)} points, {gd.verify(gadget).moves:,} improving moves: {path}")


if __name__ == "__main__":
    main()
