"""Proofs that no ends can help a plan."""

from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from gadget_design.check.cases import moves_in
from gadget_design.check.certificate import Certificate
from gadget_design.check.plan.certificate import PlanCertificate, least_middles, ranges_to_refute
from gadget_design.check.plan.middle import middle
from gadget_design.check.symbolic.scales import EVERY_SCALE, ScaleRange
from gadget_design.model.documents import Table
from gadget_design.model.domain import Domain
from gadget_design.model.tower_plan import TowerPlan
from gadget_design.solving.certificates.written import checked
from gadget_design.solving.problem import Problem
from gadget_design.solving.questions.conflict import explain, unexplained
from gadget_design.solving.questions.every_scale import decide_scales
from gadget_design.solving.questions.real_point import real_point
from gadget_design.solving.result import Impossible

_CASES_FOR_ONE_PIECE = 500


class OverAllScales(NamedTuple):
    """It has one of these three."""

    impossible: Impossible | None = None
    scale: Fraction | None = None  # at which some entry's middle works
    open: tuple[ScaleRange, ...] = ()


def refuted_at(plan: TowerPlan, scale: Fraction, domain: Domain) -> Impossible | None:
    """None if some entry's middle works."""
    entries = least_middles(plan)
    proofs = {}
    for entry in entries:
        # A single one is what all middles share, and so its proof is about the plan itself.
        problem = Problem(plan if len(entries) == 1 else replace(plan, entry=entry), scale, domain)
        answer = real_point(problem)
        if isinstance(answer, tuple):
            return None
        proofs[entry] = explain(problem, answer)
    if len(entries) == 1:
        return proofs[entries[0]]
    return _joined(plan, scale, domain, {entry: [proofs[entry].certificate] for entry in entries})


def over_all_scales(plan: TowerPlan, domain: Domain) -> OverAllScales:
    entries = least_middles(plan)
    if len(entries) == 1:  # one certificate is easier to read than its parts
        whole = decide_scales(plan, domain, EVERY_SCALE, _CASES_FOR_ONE_PIECE, insist=False)
        if isinstance(whole, Certificate):
            return OverAllScales(unexplained(whole))
    parts: dict[str, list[Certificate]] = {}
    left: list[ScaleRange] = []
    for entry in entries:
        own = replace(plan, entry=entry)
        for scales in ranges_to_refute(own):
            answer = decide_scales(own, domain, scales)
            if isinstance(answer, Certificate):
                parts.setdefault(entry, []).append(answer)
            elif answer.scale is not None:
                return OverAllScales(scale=answer.scale)
            else:
                left += answer.open
    if left:
        return OverAllScales(open=tuple(dict.fromkeys(left)))
    return OverAllScales(_joined(plan, None, domain, parts))


def _joined(
    plan: TowerPlan, scale: Fraction | None, domain: Domain, parts: dict[str, list[Certificate]]
) -> Impossible:
    trees: Table = {entry: [each.tree for each in own] for entry, own in parts.items()}
    between = EVERY_SCALE if scale is None else None
    certificate = checked(PlanCertificate(plan, scale, domain, trees, between=between))
    used = {name for own in parts.values() for each in own for name in moves_in(each.tree)}
    moves = dict.fromkeys(move for entry in parts for move in middle(replace(plan, entry=entry)))
    conflict = tuple(move for move in moves if str(move) in used)
    conditions = dict.fromkeys(each.text for each in plan.linear_conditions(domain))
    return Impossible(certificate, conflict, minimal=False, conditions=tuple(conditions))
