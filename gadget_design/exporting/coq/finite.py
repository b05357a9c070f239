"""A finite run, which Coq makes move by move."""

from gadget_design.check.finite.verdict import FiniteVerdict
from gadget_design.exporting.rendering import render
from gadget_design.exporting.written import Written
from gadget_design.model.errors import InputError
from gadget_design.model.method import HARTIGAN


def finite_coq(verdict: FiniteVerdict) -> Written:
    gadget = verdict.gadget
    model = gadget.model
    if model.method != HARTIGAN:
        raise InputError("coq: of finite runs, only those of Hartigan-Wong are covered")
    points = {name: number for number, name in enumerate(model.points)}
    clusters = {name: number for number, name in enumerate(model.clusters)}
    members: list[list[int]] = [[] for _ in clusters]
    for point, cluster in model.start.items():
        members[clusters[cluster]] += [points[point]] * model.weights.get(point, 1)
    notes = ["That the run is forced is not proved here."] if model.forced else []
    text = render(
        "coq",
        "finite.v",
        model=model,
        forcing=None,
        notes=notes,
        denominator=gadget.denominator,
        positions=list(gadget.coordinates.values()),
        members=members,
        count=sum(map(len, members)),
        moves=[(points[move.point.name], clusters[move.to.name]) for move in model.moves],
    )
    return Written(text, tuple(notes))
