"""One HTML file that plays the run, with nothing to fetch."""

from gadget_design.check.proof import Verdict
from gadget_design.check.simulate import Clustering, replay
from gadget_design.drawing import COLOURS
from gadget_design.exporting.axis import Axis
from gadget_design.exporting.rendering import render
from gadget_design.exporting.sizes import shown_size

MAX_MOVES = 100_000


def page(verdict: Verdict, gadgets: int | None) -> str:
    gadget, model = verdict.gadget, verdict.gadget.model
    gadgets = shown_size(gadget, gadgets, 40, MAX_MOVES)
    start = Clustering(gadget, gadgets)
    axis = Axis.of(gadget, start.positions.values())
    places = [axis(x) for x in start.positions.values()]
    # Gains and call stacks repeat, so each is stored once. A frame names the frame that called it.
    gains: dict[str, int] = {}
    bodies: dict[tuple[str, int], int] = {}
    frames: dict[tuple[int, int, int, int], int] = {}
    moves = []
    for move in replay(gadget, gadgets):
        frame = -1
        for place, level in move.stack:
            body = bodies.setdefault((place.procedure, place.base), len(bodies))
            frame = frames.setdefault((frame, body, level, place.step - 1), len(frames))
        gain = gains.setdefault(str(move.gain), len(gains))
        moves.append([*start.numbered(move.point, move.to), gain, frame])
    written = {0: model.procedures} | model.base_cases
    data = {
        # JavaScript's numbers end at 2^53, so exact values travel as text.
        "unit": str(start.unit),
        "origin": [str(n) for n in axis.origin.as_integer_ratio()],
        "axisUnit": axis.unit,
        "ticks": axis.ticks(min(places), max(places)),
        "colours": COLOURS,
        "points": [
            {"name": point.label, "x": str(x), "start": cluster}
            for point, x, cluster in zip(start.points, start.x, start.where, strict=True)
        ],
        "clusters": [cluster.label for cluster in start.clusters],
        "moves": moves,
        "gains": list(gains),
        "frames": list(frames),
        "bodies": [[name, list(map(str, written[base][name]))] for name, base in bodies],
    }
    return render(
        "player.html", model=model, verdict=verdict, gadgets=gadgets, axis=axis, data=data
    )
