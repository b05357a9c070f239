"""A finite run as a table of moves, each of which can be checked by hand from the one before."""

from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

from gadget_design.check.finite.verdict import FiniteVerdict
from gadget_design.check.inequality import Terms, terms
from gadget_design.exporting.latex import tex
from gadget_design.exporting.rendering import render
from gadget_design.exporting.written import Written
from gadget_design.model.errors import InputError
from gadget_design.model.geometry import Vector
from gadget_design.model.steps import Ref

MAX_MOVES = 5_000
MAX_POINTS = 1_000
_MEMBERS_LISTED = 10  # with more points, a cluster is given by its size and its sum alone
_WIDEST_ROW = 105  # in characters; wider rows become paragraphs
_LONGEST_EXACT = 14


class _Cluster(NamedTuple):
    name: str
    members: str
    size: int
    total: str


class _Row(NamedTuple):
    point: str
    source: _Cluster
    target: _Cluster
    saved: str
    spent: str
    gain: str
    width: int  # roughly


def finite_latex(verdict: FiniteVerdict, _tables_file: str) -> Written:
    gadget = verdict.gadget
    model = gadget.model
    if verdict.moves > MAX_MOVES or len(model.points) > MAX_POINTS:
        raise InputError(
            f"latex: a table holds up to {MAX_MOVES:,} moves on {MAX_POINTS:,} points; "
            "--to coq checks a larger run"
        )
    plan = gadget.plan()
    lists_members = len(model.points) <= _MEMBERS_LISTED
    rows = list(_rows(verdict, lists_members))
    text = render(
        "latex",
        "finite.tex",
        tex=tex,
        model=model,
        lloyd=model.method.name == "lloyd",
        distinct=verdict.distinct,
        count=sum(map(model.weight, plan.start)),
        points=[(tex.placed(p), _vector(gadget.vector(p)), model.weight(p)) for p in plan.start],
        clusters=[
            _cluster(verdict, name, tuple(p for p in plan.start if plan.start[p] == name))
            for name in plan.clusters
        ],
        rows=rows,
        lists_members=lists_members,
        tabular=all(row.width <= _WIDEST_ROW for row in rows),
        rounded=any(r"\approx" in row.saved + row.spent + row.gain for row in rows),
    )
    return Written(text, ("That the run is forced is not proved here.",) if model.forced else ())


def _rows(verdict: FiniteVerdict, lists_members: bool) -> Iterator[_Row]:
    moves = verdict.inequalities
    for move, (saved, spent) in zip(moves, terms(verdict.gadget, moves), strict=True):
        source = _cluster(verdict, move.leaves, move.source)
        target = _cluster(verdict, move.move.to, move.target)
        numbers = list(map(_short, (saved, spent, Terms(saved, spent).gain)))
        names = [move.point, move.leaves, move.move.to]
        if lists_members:
            names += move.source + move.target
        width = sum(len(each.name) + 2 for each in names) + len(source.total + target.total) + 66
        yield _Row(
            tex.placed(move.point), source, target, numbers[0], numbers[1], numbers[2], width
        )


def _cluster(verdict: FiniteVerdict, name: Ref, members: tuple[Ref, ...]) -> _Cluster:
    size, total = verdict.gadget.mass(members)
    listed = r"\{" + r",\allowbreak ".join(map(tex.placed, members)) + r"\}"
    return _Cluster(tex.cluster(name), listed, size, _vector(total))


def _vector(x: Vector) -> str:
    return tex.vector(x, stacked=False)


def _short(value: Fraction) -> str:
    is_short = max(abs(value.numerator), value.denominator) < 10**_LONGEST_EXACT
    if is_short and len(str(value)) <= _LONGEST_EXACT:
        return tex.number(value, stacked=False)
    return rf"{{\approx}}\,{tex.decimal(value, 5)}"
