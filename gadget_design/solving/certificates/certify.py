"""From a solver's word to a certificate: that its best is optimal, or that the box is empty."""

from dataclasses import replace

from gadget_design.check.cases import region
from gadget_design.check.certificate import (
    BoxCertificate,
    ScaleTree,
    objective_to_beat,
)
from gadget_design.check.certificates import check_certificate
from gadget_design.model.domain import Domain
from gadget_design.model.errors import ContradictionError, UndecidedError
from gadget_design.model.model import Model
from gadget_design.model.numbers import at_scale, scale_order
from gadget_design.solving.problem import FoundError, Problem
from gadget_design.solving.questions.box import Branching
from gadget_design.solving.result import SolveResult
from gadget_design.stopping import stoppable


def certified(result: SolveResult, model: Model, domain: Domain) -> SolveResult:
    """The result of a finished search with its certificate, or with the reason that it has none."""
    with stoppable() as stop:
        return replace(result, certificate=_certificate(result, model, domain))
    if isinstance(stop.error, ContradictionError):
        return result.without_claims(str(stop.error))
    reason = stop.reason if stop.interrupted else f"no certificate was found: {stop.reason}"
    return replace(result, stopped=reason, interrupted=stop.interrupted)


def _certificate(result: SolveResult, model: Model, domain: Domain) -> BoxCertificate:
    best, trees = result.solution, []
    smallest_scale = bool(best and best.claim.smallest_scale)
    for each in result.scales:
        if best and smallest_scale and scale_order(each.scale) > scale_order(best.scale):
            continue
        if each.impossible:
            proof = each.impossible.certificate
            trees.append(ScaleTree(each.scale, proof.tree, proof.distance, any_size=True))
            continue
        problem = Problem(model, each.scale, domain)
        problem.report("certifying")
        within = region(model, domain, objective_to_beat(best, each.scale, smallest_scale))
        try:
            tree = Branching(problem, within).tree()
        except FoundError as found:
            overlooked = f"the gadget {found.point}{at_scale(each.scale)}"
            raise ContradictionError(f"the solver overlooked {overlooked}") from None
        trees.append(ScaleTree(each.scale, tree, problem.requirements.distance))
    certificate = BoxCertificate(model, domain, tuple(trees), best, smallest_scale)
    if flaw := check_certificate(certificate):
        raise UndecidedError(f"it did not pass the check: {flaw}")
    return certificate
