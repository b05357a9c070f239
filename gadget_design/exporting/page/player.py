"""One HTML file that plays the run, with nothing to fetch."""

import math
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from itertools import chain
from typing import Any

from gadget_design.check.clustering import Clustering
from gadget_design.check.repeating.verdict import RepeatingVerdict
from gadget_design.check.simulate import played_moves
from gadget_design.check.verdict import Verdict
from gadget_design.drawing import COLOURS
from gadget_design.exporting.figures.axis import Axis
from gadget_design.exporting.figures.framing import Framing
from gadget_design.exporting.figures.pushes import Shove, shoves
from gadget_design.exporting.figures.sizes import shown_plan
from gadget_design.exporting.notation import short_gain, subscripted
from gadget_design.exporting.rendering import render
from gadget_design.model.gadget import Gadget, TwoClusterGadget
from gadget_design.model.model import Model
from gadget_design.model.numbers import brief, counted, rounded
from gadget_design.model.plan import Plan
from gadget_design.model.repeating import with_levels
from gadget_design.model.steps import Place

MAX_MOVES = 100_000


Stage = Callable[[Gadget[Any, Any], Plan], dict[str, object]]
"""The name of the script that draws an instance, as ``stage``, and the data that it needs."""

About = Callable[[Any, Plan], str]
"""A sentence on where the instance of a verdict comes from."""


def page(verdict: Verdict, gadgets: int | None, stage: Stage, about: About) -> str:
    gadget, model = verdict.gadget, verdict.gadget.model
    plan = shown_plan(gadget, gadgets, 40, MAX_MOVES)
    gadgets = plan.gadgets
    start = Clustering(gadget, gadgets)
    # Gains and call stacks repeat, so each is stored once. A frame names the frame that called it.
    gains: dict[Fraction, int] = {}
    bodies: dict[Place, int] = {}
    frames: dict[tuple[int, int, int, int], int] = {}
    moves = []
    for move in played_moves(gadget, gadgets):
        frame = -1
        for place, level in move.stack:
            body = bodies.setdefault(place._replace(step=0), len(bodies))
            frame = frames.setdefault((frame, body, level, place.step - 1), len(frames))
        gain = gains.setdefault(move.gain or Fraction(0), len(gains))
        moves.append([*start.numbered(move.point, move.to), gain, frame])
    data: dict[str, object] = {
        # JavaScript's numbers end at 2^53, so exact values travel as text.
        "unit": str(start.unit),
        "colours": COLOURS,
        "points": [
            {
                "name": subscripted(point),
                "level": point.level,
                "x": [str(axis[number]) for axis in start.axes],
                "weight": start.weights[number],
                "start": start.where[number],
            }
            for point, number in start.points.items()
        ],
        "clusters": list(map(subscripted, start.clusters)),
        "moves": moves,
        "gains": list(map(str, gains)),
        "shortGains": list(map(short_gain, gains)),
        "frames": list(frames),
        "bodies": [[place.procedure, _steps(model, place)] for place in bodies],
    }
    data |= stage(gadget, plan)
    return render("page", "player.html", model=model, about=about(verdict, plan), data=data)


def _steps(model: Model, place: Place) -> list[str]:
    """Of the body that holds a step."""
    schedule = with_levels(model, "procedure").schedule
    return list(map(str, schedule.base_cases.get(place.base, schedule.procedures)[place.procedure]))


def about_levels(verdict: RepeatingVerdict, plan: Plan) -> str:
    """Gives the true ratio of sizes: with a matrix, the model's scale is only one factor of it."""
    gadget, levels = verdict.gadget, counted(plan.gadgets or 0, "level")
    if plan.gadgets != 1:
        levels += f", each {_square_root(gadget.step.factor)} times as large as the one below"
        if gadget.model.dimension == 1 and gadget.scale < 0:
            levels += " and mirrored"
    return f"{levels}. Base {verdict.base}."


def _square_root(square: Fraction) -> str:
    root = Fraction(math.isqrt(square.numerator), math.isqrt(square.denominator))
    if root**2 == square:
        return brief(root)
    decimal = (Decimal(square.numerator) / square.denominator).sqrt()
    return f"about {rounded(Fraction(decimal), 4)}"


def pushes_stage(gadget: TwoClusterGadget, plan: Plan) -> dict[str, object]:
    """The anchors lie so far out that only logarithmic axes show the other points too."""
    coordinates = zip(*gadget.vectors(plan.gadgets).values(), strict=True)
    axes = []
    for values in (list(map(Fraction, each)) for each in coordinates):
        axis = Axis.around(Fraction(0), values)
        reach = max(abs(axis(x)) for x in values)
        axes.append({"unit": axis.unit, "reach": reach, "ticks": axis.ticks(-reach, reach)})
    pushes = shoves(gadget, plan.moves())
    return {"stage": "pushes", "shoves": pushes, "zAxis": _z_axis(pushes), "axes": axes}


def _z_axis(pushes: list[Shove]) -> dict[str, object]:
    """Logarithmic, or the steps of the high levels would flatten those of the low ones."""
    values = list(map(Fraction, {0, *chain.from_iterable(pushes)}))
    axis = Axis.around(Fraction(0), values)
    return {"unit": axis.unit, "ticks": axis.ticks(axis(min(values)), axis(max(values)))}


def points_stage(framing: Framing, gadget: Gadget, plan: Plan) -> dict[str, object]:
    if gadget.model.dimension > 1:
        plane = framing.plane(gadget, plan)
        views = list(map(plane.view, range(plan.gadgets or 1)))
        return {"stage": "plane", "spots": list(plane.spots.values()), "views": views}
    positions = [Fraction(x) for (x,) in gadget.vectors(plan.gadgets).values()]
    axis = framing.axis(gadget, positions)
    places = list(map(axis, positions))
    return {
        "stage": "line",
        "origin": [str(n) for n in axis.origin.as_integer_ratio()],
        "axisUnit": axis.unit,
        "axisLabel": axis.label,
        "ticks": axis.ticks(min(places), max(places)),
    }
