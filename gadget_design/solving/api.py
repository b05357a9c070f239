"""``solve``: the smallest integer gadgets of a model."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

from gadget_design.model import documents
from gadget_design.model.documents import Table
from gadget_design.model.domain import Domain
from gadget_design.model.errors import InputError, quoted
from gadget_design.model.gadget import Gadget, make_gadget
from gadget_design.model.model import Model
from gadget_design.model.model_file import DEFAULT_MODEL, ModelLike, load_model
from gadget_design.model.numbers import Rational, bounded
from gadget_design.model.plain import plain_arguments
from gadget_design.model.repeating import Repeating, with_levels
from gadget_design.model.tower_plan import TowerPlan
from gadget_design.progress import reports_progress
from gadget_design.solving.completing.whole_towers import require_possible_moves
from gadget_design.solving.kinds import solving
from gadget_design.solving.milp import SOLVERS, load_backend
from gadget_design.solving.milp.nearest import nearest
from gadget_design.solving.milp.optimum import FIRST_RADIUS
from gadget_design.solving.problem import Problem, require_linear
from gadget_design.solving.request import Request, at_any_scale, at_scales
from gadget_design.solving.result import SolveResult
from gadget_design.solving.scales import Scales, is_any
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
    :param scale: For a model with levels: one scale, several, or a range such as ``"2..10"``. With
        ``"any"``, the result is for a plain scale that works, in a box that holds a gadget; or it
        has a certificate for every real scale; or its ``open`` has the ranges that are left.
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
    if not model.linear:
        asked = {"near": near is not None, "certify": certify, "cross-check": cross_check}
        for option in (name for name, given in (asked | {"count": count > 1}).items() if given):
            require_linear(model, option)
    solvers = [load_backend(solver)]
    if cross_check:
        solvers.append(load_backend(next(name for name in SOLVERS if name != solver)))
    request = Request(model, domain, solvers, count, smallest_scale, up_to_symmetry, certify)
    with limited(checked_seconds(time_limit)):
        if isinstance(model, TowerPlan):
            if near is not None:
                model.refuse()
            from gadget_design.solving.completing.solve_plan import solve_plan

            return solve_plan(model, request, scale, denominator)
        require_possible_moves(model)
        if is_any(scale) and isinstance(model, Repeating):
            if smallest_scale or near is not None:
                raise InputError(
                    "scale: 'any' takes the first plain scale that works, so it goes with neither "
                    "near nor smallest-scale; threshold finds the smallest"
                )
            return at_any_scale(request)
        scales = solving(model).scales(model, scale, denominator)
        if near is None:
            return at_scales(request, scales)
        if len(scales) > 1 or count > 1 or certify or cross_check:
            raise InputError("near: this finds one gadget at one scale, and has no certificate")
        given = make_gadget(near, model, scales[0])
        if all(end is None for end in _ends(bounds).values()):
            domain = _around(domain, given)
        return nearest(Problem(model, scales[0], domain), given, solvers[0])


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
