"""For a model with levels: a plain scale that works, or a proof that no real scale does."""

from collections.abc import Collection, Iterable
from contextlib import suppress
from fractions import Fraction
from typing import NamedTuple

from gadget_design.check.certificate import Certificate
from gadget_design.check.kinds import inequalities
from gadget_design.check.symbolic.scales import EVERY_SCALE, ScaleRange
from gadget_design.model.domain import Domain
from gadget_design.model.errors import UndecidedError
from gadget_design.model.repeating import Repeating
from gadget_design.solving.problem import Point, Problem
from gadget_design.solving.questions.conflict import unexplained
from gadget_design.solving.questions.every_scale import MOST_CASES, decide_scales
from gadget_design.solving.questions.real_point import MAX_CASES, integer_point, real_point
from gadget_design.solving.result import Impossible
from gadget_design.solving.scales import approximations, usual_scales
from gadget_design.stopping import check_deadline

_LARGEST_DENOMINATOR = 10**5
_GLANCE_CASES = 150_000  # times the square of the number of inequalities
_FIRST_CASES = 60  # at a usual scale; positions that exist are found sooner than ruled out


class AnyScale(NamedTuple):
    """A ``scale`` with ``values`` that work; or else ``impossible``; or else what is ``open``."""

    scale: Fraction | None = None
    values: Point = ()  # they may lie outside the box
    impossible: Impossible | None = None
    open: tuple[ScaleRange, ...] = ()


def any_scale(model: Repeating, domain: Domain) -> AnyScale:
    return first_working(model, domain, usual_scales(model), _FIRST_CASES) or _all(model, domain)


def at_a_glance(model: Repeating, domain: Domain, refuted: Collection[Fraction | None]) -> AnyScale:
    """The same with little effort, as a hint after a search at some scales has failed."""
    own = [scale for scale in usual_scales(model)[:1] if scale not in refuted]
    most = max(_FIRST_CASES, _GLANCE_CASES // (1 + len(inequalities(model))) ** 2)
    return first_working(model, domain, own, _FIRST_CASES) or _all(model, domain, most)


def _all(model: Repeating, domain: Domain, most: int = MOST_CASES) -> AnyScale:
    answer = decide_scales(model, domain, EVERY_SCALE, most, insist=most == MOST_CASES)
    if isinstance(answer, Certificate):
        return AnyScale(impossible=unexplained(answer))
    if answer.scale is None:
        return AnyScale(open=answer.open)
    # Real positions work there, so that much stays open even if no whole ones are found.
    return plain_near(model, domain, answer.scale) or AnyScale(open=(EVERY_SCALE,))


def plain_near(model: Repeating, domain: Domain, scale: Fraction) -> AnyScale | None:
    """Given a scale at which real positions work."""
    simpler = approximations(scale, min(scale.denominator, _LARGEST_DENOMINATOR))
    return first_working(model, domain, [*simpler, scale], MAX_CASES, tries=1)


def first_working(
    model: Repeating, domain: Domain, scales: Iterable[Fraction], most: int, tries: int = 8
) -> AnyScale | None:
    """The first with a gadget in the box. After so many that need a wider box, the best of them."""
    beyond: list[AnyScale] = []
    for scale in filter(model.allows, filter(None, scales)):
        check_deadline()
        problem = Problem(model, scale, domain)
        problem.report("looking at all sizes")
        with suppress(UndecidedError):
            real = real_point(problem, most)
            if isinstance(real, tuple) and (values := integer_point(problem, real)):
                if domain.around(values) == domain:
                    return AnyScale(scale, values)
                beyond.append(AnyScale(scale, values))
        if len(beyond) == tries:
            break
    return min(beyond, key=lambda each: domain.measure(each.values), default=None)
