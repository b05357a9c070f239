"""The check that every result passes before it is written."""

from weakref import WeakValueDictionary

from gadget_design.check.certificates import check_certificate
from gadget_design.check.proof import Proof
from gadget_design.check.verdict import Verdict
from gadget_design.check.verify import valid_verdict
from gadget_design.model.errors import InputError
from gadget_design.model.model import Model
from gadget_design.model.solution import Solution

# The fingerprints of the solutions that have passed. Each is forgotten with its model.
_passed: WeakValueDictionary[object, Model] = WeakValueDictionary()


def require_valid(solution: Solution) -> Verdict:
    """Valid, and true to its own domain."""
    verdict = valid_verdict(solution)
    if verdict.warnings:
        raise InputError(f"{solution.values} is not a solution: {verdict.warnings[0]}")
    _passed[_fingerprint(solution)] = solution.model
    return verdict


def require_checked(result: Solution | Proof) -> None:
    """A solution that a search has just verified is not proved again."""
    if isinstance(result, Proof):
        if flaw := check_certificate(result):
            raise InputError(f"the certificate proves nothing: {flaw}")
    elif _fingerprint(result) not in _passed:
        require_valid(result)


def _fingerprint(solution: Solution) -> object:
    """All that its check depends on. An entry goes when its model does, so no id comes twice."""
    numbers = solution.scale, solution.values, solution.denominator, solution.stored_objective
    return id(solution.model), repr(solution.domain), numbers
