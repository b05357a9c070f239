"""``solve``: the smallest integer gadgets of a model."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

from gadget_design.model import documents
from gadget_design.model.documents import Table
from gadget_design.model.domain import Domain
from gadget_design.model.errors import InputError, UndecidedError, quoted
from gadget_design.model.gadget import Gadget, make_gadget
from gadget_design.model.model import Model
from gadget_design.model.model_file import DEFAULT_MODEL, ModelLike, load_model
from gadget_design.model.numbers import Rational, at_scale, bounded
from gadget_design.model.plain import plain_arguments
from gadget_design.model.repeating import with_levels
from gadget_design.progress import reports_progress
from gadget_design.solving.kinds import solving
from gadget_design.solving.milp import SOLVERS, load_backend
from gadget_design.solving.milp.nearest import nearest
from gadget_design.solving.milp.optimum import FIRST_RADIUS, Search
from gadget_design.solving.milp.program import Backend
from gadget_design.solving.problem import Problem, require_linear
from gadget_design.solving.ranking import Ranking
from gadget_design.solving.result import SolveResult
from gadget_design.solving.scales import Scales
from gadget_design.stopping import checked_seconds, limited

MAX_COUNT = 1_000

Bounds = tuple[int | str | None, int | str | None]


@plain_arguments()
@reports_progress
def solve(
    model: ModelLike = DEFAULT_MODEL,
    scale: Scales = None,
    bounds: Bounds | None = None,
    solver: str = "cpsat",
    *,
    denominator: int = 1,
    smallest_scale: bool = False,
    count: int = 1,
    up_to_symmetry: bool = False,
    distinct: bool | None = None,
    fix: Mapping[str, int | str] | None = None,
    order: Sequence[str] | None = None,
    margin: Rational | None = None,
    objective: str | None = None,
    time_limit: float | None = None,
    cross_check: bool = False,
    progress: Callable[[str], None] | None = None,
    certify: bool = False,
    forced: bool = False,
    near: Gadget | str | Sequence[Rational] | None = None,
    require: str | Sequence[str] | None = None,
) -> SolveResult:
    """Find the smallest whole positions at which every move of a model improves.

    Every solution has passed the proof and the simulator. A time limit, a failing solver and Ctrl-C
    end the search with what it has, and the result's ``stopped`` says so. Off the line there is no
    exact search: one gadget is fitted and rounded, and is only ``feasible``. What is left at None
    comes from the model's domain.

    :param model: A model, its keys, its file, or the name of a shipped one.
    :param scale: For a model with levels: one scale, several, or a range such as ``"2..10"``.
    :param bounds: The least and the greatest value.
    :param solver: ``cpsat``, ``cbc`` or ``highs``.
    :param denominator: A range of scales takes in fractions up to this denominator.
    :param smallest_scale: Rank by scale first, and only then by objective.
    :param count: Find so many of the best.
    :param up_to_symmetry: Count mirror images and shifted copies once.
    :param distinct: No two points may coincide.
    :param fix: Values that are given, by name.
    :param order: Points that must lie from left to right.
    :param margin: Leaving must save at least 1 + margin times what joining costs.
    :param objective: ``squares`` for the sum of squares, or ``max`` for the largest magnitude.
    :param time_limit: In seconds.
    :param cross_check: Ask a second solver too, and raise ``UndecidedError`` if they differ.
    :param progress: Called with a line of text now and then.
    :param certify: Add an exact proof that the first is optimal, or that the box is empty.
    :param forced: Demand that no move but the designed one ever improves.
    :param near: A gadget or its values. Find the valid one that differs least, by the sum of the
        changes. Unless ``bounds`` are given, the box grows to hold these values.
    :param require: Linear conditions, such as ``"a + b = 15"`` or ``"a[+1] > 4*q"``.

    >>> solve("paper", scale="9/2").solution.values
    (15, 10, 8, 20, 0, 12)
    """
    if isinstance(near, Gadget):
        model, scale, near = near.model, near.scale if scale is None else scale, near.values
    model = demanding(load_model(model), forced)
    domain = read_domain(
        model,
        bounds,
        distinct=distinct,
        fix=fix,
        order=order,
        margin=margin,
        objective=objective,
        require=require,
    )
    count = bounded(count, "count", 1, MAX_COUNT)
    if smallest_scale:
        with_levels(model, "smallest-scale")
    scales = solving(model).scales(model, scale, denominator)
    seconds = checked_seconds(time_limit)
    if near is not None:
        require_linear(model, "near")
        if len(scales) > 1 or count > 1 or certify or cross_check:
            raise InputError("near: this finds one gadget at one scale, and has no certificate")
        given = make_gadget(near, model, scales[0])
        domain = (
            domain
            if any(end is not None for end in _ends(bounds).values())
            else _around(domain, given)
        )
        backend = load_backend(solver)
        with limited(seconds):
            return nearest(Problem(model, scales[0], domain), given, backend)
    if not model.linear:
        asked = {"certify": certify, "cross-check": cross_check, "count": count > 1}
        for option in (name for name, given in asked.items() if given):
            require_linear(model, option)
        from gadget_design.solving.fitting.off_line import solve_off_line

        backend = load_backend(solver)
        with limited(seconds):
            return solve_off_line(model, scales, domain, backend, smallest_scale)
    problems = [Problem(model, each, domain) for each in scales]

    def run(backend: Backend) -> SolveResult:
        searches = [
            Search(problem, backend, up_to_symmetry, not cross_check) for problem in problems
        ]
        return Ranking(searches, count, smallest_scale).run()

    backend = load_backend(solver)
    with limited(seconds):
        result = run(backend)
        if cross_check and not result.stopped:
            other = next(name for name in SOLVERS if name != solver)
            result = _compared(result, run(load_backend(other)), solver, other)
        if certify and not result.stopped:
            from gadget_design.solving.certificates.certify import certified

            return certified(result, model, domain)
    return result


def _around(domain: Domain, gadget: Gadget) -> Domain:
    radius = max(2 * max(map(abs, gadget.values)), FIRST_RADIUS**2)
    negative, positive = min(domain.min, *gadget.values) < 0, max(domain.max, *gadget.values) > 0
    return replace(domain, min=-radius * negative, max=radius * positive)


def demanding(model: Model, forced: bool) -> Model:
    return replace(model, forced=True) if forced else model


def read_domain(model: Model, bounds: Bounds | None, **conditions: object) -> Domain:
    """The model's domain, with each argument that is not None in place of its own."""
    given = _ends(bounds) | conditions
    changes = {key: value for key, value in given.items() if value is not None}
    return model.domain_with(changes, replace(model.domain, scale=None))


def _ends(bounds: Bounds | None) -> Table:
    if isinstance(bounds, dict):
        return documents.fields(bounds, "bounds", (), ("min", "max"))
    if len(ends := documents.items(bounds or (None, None), "bounds")) != 2:
        raise InputError(f"bounds: expected the least and the greatest value, not {quoted(ends)}")
    return dict(zip(("min", "max"), ends, strict=True))


def _compared(first: SolveResult, second: SolveResult, name: str, other: str) -> SolveResult:
    if second.stopped:
        stopped = f"the cross-check by {other} did not finish: {second.stopped}"
        return replace(first, stopped=stopped, interrupted=second.interrupted)

    def answers(result: SolveResult) -> list[str]:
        found = [(each.scale, each.values) for each in result.scales]
        found += [(each.scale, each.values) for each in result.solutions]
        return [f"{values or 'nothing'}{at_scale(scale)}" for scale, values in found] + ["no more"]

    for mine, theirs in zip(answers(first), answers(second), strict=False):
        if mine != theirs:
            raise UndecidedError(f"THE SOLVERS DISAGREE: {name} finds {mine}, and {other} {theirs}")
    both = " and ".join(each for each in SOLVERS if each in (name, other))
    agreed = (replace(s, claim=replace(s.claim, solver=both)) for s in first.solutions)
    return replace(first, solutions=tuple(agreed))
