"""Results in words."""

from gadget_design.check import formula
from gadget_design.check.certificate import Certificate
from gadget_design.check.proof import Verdict
from gadget_design.model.domain import Domain
from gadget_design.model.gadget import Gadget
from gadget_design.model.solution import BOX, Solution

_TERMS_SHOWN = 6
_HIGHEST_DEGREE_SHOWN = 12


def tuple_line(gadget: Gadget) -> str:
    names = ", ".join(gadget.model.short_unknowns)
    return f"({names}) = {gadget.values} at scale {gadget.scale}"


def shape(gadget: Gadget) -> dict[str, int]:
    model = gadget.model
    sizes = len(model.gadget.points), len(model.gadget.clusters), len(model.procedures)
    return dict(zip(("points", "clusters", "procedures"), sizes, strict=True))


def standing(solution: Solution) -> str:
    """What is known about a solution's objective, and on whose word."""
    claim, domain = solution.claim, solution.domain
    if claim.rank is None:
        return "Only feasible: a better gadget may exist."
    if claim.among == BOX:
        where = f"within the box {domain.min}..{domain.max}"
    else:
        where = f"among {claim.among}" if domain.sign else "everywhere (among all integers)"
    limits = [
        (f"over {len(claim.scales)} scales", claim.scales),
        ("with the smallest scale first", claim.smallest_scale),
        (_conditions(domain), _conditions(domain)),
        ("up to mirror images and shifts", claim.up_to_symmetry and claim.rank > 1),
    ]
    rank = "Optimal" if claim.rank == 1 else f"Number {claim.rank}"
    return (
        ", ".join([f"{rank} {where}", *(text for text, holds in limits if holds)])
        + f", on the word of {claim.solver}."
    )


def impossible(certificate: Certificate) -> str:
    domain = certificate.domain
    signs = {1: "values >= 0", -1: "values <= 0", 0: "values of any sign"}[domain.sign]
    conditions = _conditions(domain) and f", {_conditions(domain)}"
    return f"At scale {certificate.scale} there is no gadget of any size with {signs}{conditions}."


def _conditions(domain: Domain) -> str:
    parts = [f"{name} = {value}" for name, value in domain.fix.items()]
    parts += [" < ".join(domain.order)] * bool(domain.order)
    parts += [f"margin {domain.margin}"] * bool(domain.margin) + [
        "distinct points"
    ] * domain.distinct
    return "given " + " and ".join(parts) if parts else ""


def proved(verdict: Verdict) -> str:
    replayed = f"; replayed move by move for m = 2 to {verdict.replayed}" * (verdict.replayed > 1)
    return f"Valid for every m ≥ 2, by {len(verdict.gains)} exact inequalities{replayed}."


def growth_line(verdict: Verdict) -> str:
    if verdict.length.exponential:
        return f"Growth {verdict.growth}, so about {verdict.base}^n moves."
    return (
        "The run's length is not exponential." if verdict.gains else "The schedule makes no move."
    )


def facts(verdict: Verdict) -> list[str]:
    model, length = verdict.gadget.model, verdict.length
    order = len(length.first_terms)
    if closed := formula.closed_form(length):
        moves = closed + f" for m ≥ {length.first_gadgets}" * (length.first_gadgets > 2)
    else:
        terms = ", ".join(map(str, length.first_terms[:_TERMS_SHOWN]))
        moves = f"{terms}, ... from m = {length.first_gadgets} on, by "
        if order <= _TERMS_SHOWN:
            moves += f"M(m) = {formula.recurrence_text(length)}"
        else:
            moves += f"a recurrence of order {order}"
    if not length.exponential:
        growth = f"{verdict.growth:g}, not exponential"
    elif len(length.polynomial) - 1 <= _HIGHEST_DEGREE_SHOWN:
        growth = (
            f"{verdict.growth}, the largest root of {formula.polynomial_text(length.polynomial)}"
        )
    else:
        degree = len(length.polynomial) - 1
        growth = f"{verdict.growth}, the largest root of a polynomial of degree {degree} (--json)"
    pair = verdict.coincidence
    return [
        f"  points    {formula.per_level(len(model.gadget.points), len(model.leaf.points))}, "
        + (f"where {pair[0].label} and {pair[1].label} coincide" if pair else "all distinct"),
        f"  clusters  {formula.per_level(len(model.gadget.clusters), len(model.leaf.clusters))}",
        f"  moves     {moves}",
        f"  growth    {growth}",
        f"  base      {verdict.base}",
    ]
