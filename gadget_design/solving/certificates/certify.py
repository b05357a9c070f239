"""From a solver's word to a certificate: that its best is optimal, or that the box is empty."""

from dataclasses import replace

from gadget_design.check.cases import region
from gadget_design.check.certificate import (
    BoxCertificate,
    ScaleTree,
    check_certificate,
    objective_to_beat,
)
from gadget_design.model.domain import Domain
from gadget_design.model.errors import UndecidedError
from gadget_design.model.model import Model
from gadget_design.model.numbers import at_scale, scale_order
from gadget_design.solving.certificates.branching import Branching
from gadget_design.solving.certificates.tree import (
    FoundError,
)
from gadget_design.solving.clock import Clock
from gadget_design.solving.problem import Problem
from gadget_design.solving.result import SolveResult


def certified(result: SolveResult, model: Model, domain: Domain, clock: Clock) -> SolveResult:
    """The result of a finished search with its certificate, or with the reason that it has none."""
    best, trees = result.solution, []
    smallest_scale = bool(best and best.claim.smallest_scale)
    try:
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
            tree = Branching(problem, within, clock.check_deadline).tree()
            trees.append(ScaleTree(each.scale, tree, problem.requirements.distance))
        certificate = BoxCertificate(model, domain, tuple(trees), best, smallest_scale)
        if flaw := check_certificate(certificate):
            raise UndecidedError(f"it did not pass the check: {flaw}")
    except FoundError as found:
        reason = f"the solver overlooked the gadget {found.point}{at_scale(each.scale)}"
        return result.without_claims(reason)
    except UndecidedError as error:
        return replace(result, stopped=f"no certificate was found: {error}")
    except KeyboardInterrupt:
        return replace(result, stopped="interrupted", interrupted=True)
    return replace(result, certificate=certificate)
