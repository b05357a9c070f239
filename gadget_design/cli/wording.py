"""Results in words."""

from fractions import Fraction

from gadget_design.check import formula
from gadget_design.check.certificate import AnyCertificate, Certificate
from gadget_design.check.proof import Verdict
from gadget_design.model.documents import Table
from gadget_design.model.domain import Domain
from gadget_design.model.errors import quoted
from gadget_design.model.gadget import Gadget
from gadget_design.model.model import Model, Ref
from gadget_design.model.numbers import brief
from gadget_design.model.solution import BOX, Solution

_TERMS_SHOWN = 6
_HIGHEST_DEGREE_SHOWN = 12
_OBJECTIVES = {"squares": "sum of squares", "max": "largest magnitude"}


def tuple_line(gadget: Gadget) -> str:
    model = gadget.model
    names = ", ".join(model.short_unknowns if model.dimension == 1 else model.variables)
    return f"({names}) = {gadget.values} at scale {gadget.scale}"


def gadget_lines(gadget: Gadget) -> list[str]:
    """On the line the tuple; otherwise a heading, and a row for each point."""
    model = gadget.model
    if model.linear:
        return [tuple_line(gadget)]
    rows: dict[str, list[str]] = {}
    for name, x in gadget.coordinates.items():
        point, _, level = name.partition("@")
        rows.setdefault(point, []).append(f"at {level}: {x}" if level else str(x))
    width = max(map(len, rows))
    listed = [f"  {point:{width}}  {'  '.join(cells)}" for point, cells in rows.items()]
    matrix = [list(map(str, row)) for row in model.matrix or ()]
    times = f" times the matrix ({'; '.join(map(' '.join, matrix))})" if matrix else ""
    return [f"dimension {model.dimension}, scale {gadget.scale}{times}", *listed]


def shape(gadget: Gadget) -> dict[str, int]:
    model = gadget.model
    sizes = model.gadget.size, len(model.gadget.clusters), len(model.procedures)
    return dict(zip(("points", "clusters", "procedures"), sizes, strict=True))


def kind(verdict: Verdict) -> dict[str, object]:
    model = verdict.gadget.model
    return {
        "dimension": model.dimension,
        "method": model.method.name,
        "forced": verdict.forced,
        "total_clusters": model.total_clusters,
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
        (_conditions(model, domain), _conditions(model, domain)),
        ("up to mirror images and shifts", claim.up_to_symmetry and claim.rank > 1),
    ]
    scope = ", ".join([where, *(text for text, holds in limits if holds)])
    if certified:
        return f"Proved optimal {scope}."
    rank = "Optimal" if claim.rank == 1 else f"Number {claim.rank}"
    return f"{rank} {scope}, on the word of {claim.solver}."


def claim(certificate: AnyCertificate) -> str:
    """All that a certificate is about: the model, the scales, the domain, and what it says."""
    domain, model = certificate.domain, certificate.model
    gadget = f"{'forced ' if model.forced else ''}gadget"
    given = f", {_conditions(model, domain)}" if _conditions(model, domain) else ""
    scales = ", ".join(map(str, certificate.scales))
    plural = "s" if len(certificate.scales) > 1 else ""
    at = f"For the model {quoted(model.name)} at scale{plural} {scales}"
    if isinstance(certificate, Certificate):
        signs = {1: "values >= 0", -1: "values <= 0", 0: "values of any sign"}[domain.sign]
        return f"{at} there is no {gadget} of any size with {signs}{given}."
    among = f"{gadget} with whole values from {domain.min} to {domain.max}{given}"
    if not (best := certificate.best):
        return f"{at} there is no {among}."
    return (
        f"{at}, the {gadget} {best.values} at scale {best.scale} is optimal: no {among}"
        f"{',' if given else ''} has {'a smaller scale, or ' if certificate.smallest_scale else ''}"
        f"a {_OBJECTIVES[domain.objective]} below {best.objective}."
    )


def _conditions(model: Model, domain: Domain) -> str:
    parts = [f"{name} = {value}" for name, value in domain.fix.items()]
    if domain.order:
        parts.append(" < ".join(domain.order))
    if domain.margin:
        parts.append(f"margin {domain.margin}")
    if domain.distinct:
        parts.append("distinct points")
    if model.proviso:
        parts.append(model.proviso)
    return "given " + " and ".join(parts) if parts else ""


def proved(verdict: Verdict) -> str:
    least = verdict.gadget.model.least_gadgets
    replayed = (
        f"; replayed for m = {least} to {verdict.replayed}" if verdict.replayed >= least else ""
    )
    return f"Valid for every m ≥ {least}, by {len(verdict.gains):,} exact inequalities{replayed}."


def rival_table(verdict: Verdict) -> Table | None:
    """A rival that improves, as it stands in the smallest instance that has any."""
    if not (rival := verdict.rival):
        return None

    def label(ref: Ref) -> str:
        return ref.up(rival.unit).label

    return {
        "gadgets": rival.first_gadgets,
        "point": label(rival.point),
        "from": label(rival.leaves),
        "to": label(rival.joins),
        "source": list(map(label, rival.source)),
        "target": list(map(label, rival.target)),
        "gain": str(verdict.forcing.gain),
    }


def forcing_lines(verdict: Verdict) -> list[str]:
    model, found = verdict.gadget.model, verdict.forcing
    if rival := rival_table(verdict):
        source, target = (", ".join(rival[key]) for key in ("source", "target"))
        return [
            f"Not forced. The smallest m with a rival is {rival['gadgets']}:",
            f"  where {rival['from']} = {{{source}}} and {rival['to']} = {{{target}}},",
            f"  {rival['point']} -> {rival['to']} gains {brief(Fraction(rival['gain']))}, "
            "and is not the designed move.",
        ]
    if not verdict.forced:
        return [f"Not proved forced: {found.doubt}."]
    lines = [
        f"Forced for every m ≥ {model.least_gadgets} under {model.method.title}: "
        "no other move ever improves, and the run ends in a local optimum.",
        f"  {found.listed:,} rivals up to {found.distance} levels apart are checked exactly, "
        "and all further ones bounded.",
    ]
    if verdict.watched >= model.least_gadgets:
        lines.append(
            f"  The simulator tried every point against every cluster up to m = {verdict.watched}."
        )
    return lines


def growth_line(verdict: Verdict) -> str:
    if verdict.length.exponential:
        return (
            f"Each level makes the run {verdict.growth} times as long: about {verdict.base}^n "
            "moves on n points."
        )
    return (
        "The run's length is not exponential." if verdict.gains else "The schedule makes no move."
    )


def facts(verdict: Verdict) -> list[str]:
    model, length = verdict.gadget.model, verdict.length
    order = len(length.first_terms)
    if closed := formula.closed_form(length):
        late = length.first_gadgets > model.least_gadgets
        moves = f"{closed} for m ≥ {length.first_gadgets}" if late else closed
    else:
        first = ", ".join(map(str, length.first_terms[:_TERMS_SHOWN]))
        moves = f"{first}, ... from m = {length.first_gadgets} on, by "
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
    if pair := verdict.coincidence:
        apart = f"where {pair[0].label} and {pair[1].label} coincide"
    else:
        apart = "with every copy of a weighted one counted" if model.weighted else "all distinct"
    return [
        f"  points    {formula.per_level(model.point_count)}, {apart}",
        f"  clusters  {formula.per_level(model.cluster_count)}",
        f"  moves     {moves}",
        f"  growth    {growth}",
        f"  base      {verdict.base}",
    ]
