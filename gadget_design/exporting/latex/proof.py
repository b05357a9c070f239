"""A proof that a referee can check by hand, or with a few lines of their own code."""

import math
from collections import defaultdict
from fractions import Fraction
from itertools import zip_longest

from gadget_design.check.inequality import Inequality, terms
from gadget_design.check.repeating.verdict import RepeatingVerdict
from gadget_design.check.tower.derive import last_mover_level
from gadget_design.check.tower.forcing import far_sides
from gadget_design.check.tower.rivals import last_lower_level, rivals_at
from gadget_design.exporting.coq.forcing import NotCoveredError, no_choice
from gadget_design.exporting.coq.stacks import bounded_stacks
from gadget_design.exporting.latex import tex
from gadget_design.exporting.latex.claims import claims
from gadget_design.exporting.latex.distinctness import distinctness
from gadget_design.exporting.latex.length import length_values
from gadget_design.exporting.latex.outline import Outline
from gadget_design.exporting.latex.tables import tables_json
from gadget_design.exporting.rendering import render
from gadget_design.exporting.theorem.induction import Induction, induction
from gadget_design.exporting.written import Written
from gadget_design.model.errors import InputError
from gadget_design.model.gadget import TowerGadget
from gadget_design.model.tower import Tower

# Past these, the lists go into an appendix, and leave out what a reader can derive at a glance.
_MANY_INEQUALITIES = 20
_MANY_CASES = 60
# Past these, they go into a data file.
_MOST_PRINTED = 250
_MOST_CASES_PRINTED = 2_000
_PARTS = {"A": "schedule", "B": "claims", "C": "inequalities", "D": "vector"}
_TIGHTEST_RIVALS = 8


def latex_proof(verdict: RepeatingVerdict[Tower], tables_file: str) -> Written:
    gadget, model = verdict.gadget, verdict.gadget.model
    proof = induction(model)
    cases = sum(map(len, proof.lemmas.values())) if proof else 0
    long = (
        len(verdict.inequalities) > _MANY_INEQUALITIES
        or len(model.procedures) > 16
        or cases > _MANY_CASES
    )
    members = {point for each in verdict.inequalities for point in each.source + each.target}
    listed = proof and claims(proof, model, verdict.inequalities, long)
    apart = len(verdict.inequalities) > _MOST_PRINTED or cases > _MOST_CASES_PRINTED
    outline = _outline(verdict, proof, apart)
    text = render(
        "latex",
        "proof.tex",
        tex=tex,
        model=model,
        verdict=verdict,
        gadget=gadget,
        outline=outline,
        long=long,
        line=model.dimension == 1,
        lloyd=model.method.name == "lloyd",
        apart=distinctness(gadget) if verdict.distinct else None,
        neighbours=[
            (tex.ref(point, "j"), tex.vector(gadget.vector(point), stacked=not long))
            for point in sorted(members, key=lambda p: (p.level, p.name))
            if model.steps_from_unit(point)
        ],
        inequalities=[
            (tex.delta(each), _gain(gadget, each, gain, long))
            for each, gain in zip(verdict.inequalities, verdict.gains, strict=True)
        ],
        example=_worked_gain(verdict, listed.worked_inequality if listed else 1)
        if verdict.gains
        else None,
        claims=listed,
        touches_leaf=any(point.name in model.leaf.points for point in members),
        columns=_columns(model),
        zip_longest=zip_longest,
        last_mover_level=last_mover_level(model),
        forcing=_forcing(verdict) if model.forced else None,
        tables_file=tables_file if apart else None,
        tables=lambda letter: (
            rf"the data file's \texttt{{{_PARTS[letter]}}}" if apart else f"Appendix~{letter}"
        ),
        **length_values(verdict),
    )
    if apart:
        notes = (*outline.notes, f"Its tables are in {tables_file}.")
        return Written(text, notes, tables_json(verdict, proof))
    return Written(text, outline.notes)


def _outline(verdict: RepeatingVerdict[Tower], proof: Induction | None, apart: bool) -> Outline:
    parts = {
        "the cases of the induction": proof is None,
        "the lists that the data file holds": apart,
        "the check that no other move improves": verdict.gadget.model.forced,
    }
    omitted = [part for part, is_omitted in parts.items() if is_omitted]
    return Outline(omitted, bool(omitted) and _coq_covers(verdict, proof))


def _coq_covers(verdict: RepeatingVerdict[Tower], proof: Induction | None) -> bool:
    if proof is None:
        return False
    try:
        if verdict.gadget.model.forced:
            no_choice(verdict, proof)
        else:
            bounded_stacks(verdict.gadget.model, proof)
    except (NotCoveredError, InputError):
        return False
    return True


def _columns(model: Tower) -> list[list[str]]:
    """The names of the positions: the regular ones with the leaf's, and those of each own level."""
    columns = defaultdict(list)
    for name in model.position_names:
        columns[name.partition("@")[2]].append(name)
    return list(columns.values())


def _gain(gadget: TowerGadget, inequality: Inequality, gain: Fraction, long: bool) -> str:
    if long or gadget.model.dimension > 1:
        return rf"\ge {tex.decimal(gain, 4)}"
    return f"= {_working(gadget, inequality)} = {tex.number(gain)} > 0"


def _working(gadget: TowerGadget, inequality: Inequality) -> str:
    method, x, squares = gadget.model.method, gadget.vector(inequality.point), []
    for points, divisor in (
        (inequality.source, method.leaving),
        (inequality.target, method.joining),
    ):
        mass = gadget.mass(points)
        weight = (
            "" if method.name == "lloyd" else tex.number(Fraction(mass.size**2, divisor(mass.size)))
        )
        if len(x) == 1:
            (centre,) = mass.centre
            sign, size = ("+", -centre) if centre < 0 else ("-", centre)
            square = f"({tex.number(x[0])} {sign} {tex.number(size)})^2"
        else:
            square = rf"\lVert {tex.vector(x, False)} - {tex.vector(mass.centre, False)} \rVert^2"
        squares.append(rf"{weight}\,{square}")
    return " - ".join(squares)


def _worked_gain(verdict: RepeatingVerdict[Tower], number: int) -> dict[str, object]:
    gadget, each = verdict.gadget, verdict.inequalities[number - 1]
    ((saved, spent),) = terms(gadget, [each])
    return {
        "number": number,
        "delta": tex.delta(each),
        "points": [
            (tex.ref(p, "j"), tex.vector(gadget.vector(p), gadget.model.dimension == 1))
            for p in each.source + each.target
        ],
        "masses": [gadget.mass(each.source), gadget.mass(each.target)],
        "working": _working(gadget, each),
        "gain": saved - spent,
    }


def _forcing(verdict: RepeatingVerdict[Tower]) -> dict[str, object]:
    gadget, model, distance = verdict.gadget, verdict.gadget.model, verdict.forcing.distance
    rivals = [each for apart in range(distance + 1) for each in rivals_at(model, apart)]
    ratios = {
        tex.delta(each): spent / saved
        for each, (saved, spent) in zip(rivals, terms(gadget, rivals), strict=True)
        if saved
    }
    tightest = sorted(ratios, key=ratios.__getitem__)[:_TIGHTEST_RIVALS]
    sides = []
    for word, (movers, centres, outwards) in zip(
        ("above", "below"), far_sides(gadget, rivals_at(model, distance)), strict=True
    ):
        least = min(
            (
                (math.sqrt(centre / radius) - 1) ** 2
                * float(radius / saved)
                * size**2
                / model.method.joining(size)
                if radius
                else float(centre / saved) * size**2 / model.method.joining(size)
                for radius, saved in movers
                for size, radii in centres.items()
                for centre in radii
            ),
            default=1.0,
        )
        sides.append((word, outwards, tex.decimal(Fraction(max(1.0, least * (1 - 1e-12))), 4)))
    return {
        "distance": distance,
        "count": f"{len(rivals):,}".replace(",", "{,}"),
        "last_level": last_lower_level(model),
        "tightest": [(delta, tex.decimal(ratios[delta], 8)) for delta in tightest],
        "sides": sides,
    }
