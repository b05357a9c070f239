"""A finished tree as a certificate has it, with its facts numbered along each path."""

from collections.abc import Sequence

from gadget_design.check.certificate import Certificate
from gadget_design.check.certificates import check_certificate
from gadget_design.check.facts import SIGNS
from gadget_design.model.documents import Table
from gadget_design.model.errors import UndecidedError
from gadget_design.solving.cones.cases import AnyFact, Closed, Tree


def written(tree: Tree[AnyFact], facts: Sequence[AnyFact]) -> Table:
    """``facts`` are those that hold before any case is taken."""
    if isinstance(tree, Closed):
        if tree.node is not None:
            return tree.node
        weights = {
            facts.index(fact): str(weight) if isinstance(weight, int) else weight.written()
            for fact, weight in tree.weights.items()
        }
        return {"weights": {str(number): weights[number] for number in sorted(weights)}}
    return tree.split.node | {
        name: written(tree.sides[sign], [*facts, *tree.split.facts(sign)])
        for name, sign in SIGNS.items()
    }


def checked(certificate: Certificate) -> Certificate:
    if flaw := check_certificate(certificate):
        raise UndecidedError(f"no certificate passed the check: {flaw}")
    return certificate
