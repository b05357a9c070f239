"""Results in words."""

from fractions import Fraction

from gadget_design.check.verdict import Verdict
from gadget_design.model.gadget import Gadget
from gadget_design.model.numbers import at_scale
from gadget_design.model.solution import BOX, Solution

_MOST_VALUES_IN_A_LINE = 30


def tuple_line(gadget: Gadget) -> str:
    model = gadget.model
    names = ", ".join(model.short_unknowns if model.dimension == 1 else model.variables)
    return f"({names}) = {gadget.values}{at_scale(gadget.scale)}"


def gadget_lines(gadget: Gadget) -> list[str]:
    """On the line the tuple; otherwise a heading, and a row for each point."""
    model = gadget.model
    is_one_line = len(gadget.values) <= _MOST_VALUES_IN_A_LINE and gadget.denominator == 1
    if model.linear and (is_one_line or gadget.scale):
        return [tuple_line(gadget)]
    rows: dict[str, list[str]] = {}
    for name, whole in gadget.coordinates.items():
        point, _, level = name.partition("@")
        x = f"({', '.join(str(Fraction(value, gadget.denominator)) for value in whole)})"
        rows.setdefault(point, []).append(f"at {level}: {x}" if level else x)
    width = max(map(len, rows))
    listed = [f"  {point:{width}}  {'  '.join(cells)}" for point, cells in rows.items()]
    matrix = [" ".join(map(str, row)) for row in model.to_table().get("matrix", ())]
    times = f" times the matrix ({'; '.join(matrix)})" if matrix else ""
    scale = "" if gadget.scale is None else f", scale {gadget.scale}{times}"
    size = "" if scale else f"{len(rows):,} points in "
    return [f"{size}dimension {model.dimension}{scale}", *listed]


def kind(verdict: Verdict) -> dict[str, object]:
    model = verdict.gadget.model
    return {
        "kind": model.kind,
        "dimension": model.dimension,
        "method": model.method.name,
        "forced": verdict.forced,
    }


def standing(solution: Solution, certified: bool) -> str:
    """What is known about a solution's objective, and on whose word."""
    claim, domain, model = solution.claim, solution.domain, solution.model
    if claim.rank is None:
        return "Only feasible: a better gadget may exist."
    if claim.among == BOX:
        where = f"within the box {domain.min}..{domain.max}"
    else:
        where = f"among {claim.among}" if domain.sign else "everywhere (among all integers)"
    limits = [
        (f"over {len(claim.scales)} scales", claim.scales),
        ("with the smallest scale first", claim.smallest_scale),
        (model.given(domain), model.given(domain)),
        ("up to mirror images and shifts", claim.up_to_symmetry and claim.rank > 1),
    ]
    scope = ", ".join([where, *(text for text, holds in limits if holds)])
    if certified:
        return f"Proved optimal {scope}."
    rank = "Optimal" if claim.rank == 1 else f"Number {claim.rank}"
    return f"{rank} {scope}, on the word of {claim.solver}."
