"""Writing the simulator's run as JSON Lines. ``docs/formats.md`` describes the file."""

import json
from collections.abc import Callable
from typing import BinaryIO

from gadget_design.check.clustering import Clustering
from gadget_design.model import limits
from gadget_design.model.plan import Block


class Tracer:
    """Plays as ``make_moves`` does, and writes each move that was made."""

    def __init__(
        self, state: Clustering, make_moves: Callable[[Block], int], stream: BinaryIO
    ) -> None:
        self.state = state
        self.make_moves = make_moves
        self.stream = stream
        self.points = [json.dumps(point.label) for point in state.points]
        self.clusters = [json.dumps(cluster.label) for cluster in state.clusters]
        stream.write(json.dumps(_first_line(state)).encode() + b"\n")

    def play(self, block: Block) -> int:
        for played, (point, to) in enumerate(block):
            gain = self.state.gain(point, to)
            if not self.make_moves([(point, to)]):
                return played
            move = f'"point": {self.points[point]}, "to": {self.clusters[to]}'
            self.stream.write(f'{{{move}, "gain": "{gain}"}}\n'.encode())
        return len(block)


def _first_line(state: Clustering) -> dict[str, object]:
    positions = {
        point.label: str(x[0]) if len(x) == 1 else list(map(str, x))
        for point, x in state.positions.items()
    }
    members: dict[str, list[str]] = {cluster.label: [] for cluster in state.clusters}
    for point in state.points:
        members[state.plan.start[point].label].append(point.label)
    line: dict[str, object] = {
        "format": limits.TRACE_FORMAT,
        "points": positions,
        "clusters": members,
    }
    if not state.foresight:
        line["method"] = "lloyd"
    weighted = zip(positions, state.weights, strict=True)
    if weights := {label: weight for label, weight in weighted if weight > 1}:
        line["weights"] = weights
    return line
