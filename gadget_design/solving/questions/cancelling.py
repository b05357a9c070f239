"""Moves whose gains add up to nothing. ``check.cancelling`` says why that rules everything out."""

from collections import Counter, defaultdict
from collections.abc import Sequence

from gadget_design.check.cancelling import costs_in_gain
from gadget_design.check.certificate import Certificate
from gadget_design.check.facts import Fact
from gadget_design.check.inequality import Transfer
from gadget_design.check.kinds import checks
from gadget_design.check.symbolic.scales import EVERY_SCALE
from gadget_design.model.documents import Table
from gadget_design.model.domain import Domain
from gadget_design.model.method import HARTIGAN
from gadget_design.model.model import Model
from gadget_design.model.repeating import Repeating
from gadget_design.model.steps import Ref
from gadget_design.solving.certificates.written import checked
from gadget_design.solving.cones.simplex import decide
from gadget_design.solving.result import Impossible
from gadget_design.stopping import stoppable

_MOST_MOVES = 60  # among which a longer cycle is sought

Costs = dict[frozenset[Ref], int]


def cancelling(moves: Sequence[Transfer]) -> dict[Transfer, int]:
    """A move and its reverse if there are such; else perhaps a longer cycle. With their weights."""
    costs = {move: dict(costs_in_gain(move)) for move in moves}
    by_costs = {frozenset(own.items()): move for move, own in costs.items()}
    for move, own in costs.items():
        if reverse := by_costs.get(frozenset((points, -sign) for points, sign in own.items())):
            return {move: 1, reverse: 1}
    costs = _balanced(costs)
    if not 0 < len(costs) <= _MOST_MOVES:
        return {}
    sets = list(dict.fromkeys(points for own in costs.values() for points in own))
    gains = [Fact(tuple(own.get(points, 0) for points in sets), True) for own in costs.values()]
    with stoppable():
        if not (decision := decide(gains)).feasible:
            return {move: w for move, w in zip(costs, decision.weights, strict=True) if w}
    return {}


def _balanced(costs: dict[Transfer, Costs]) -> dict[Transfer, Costs]:
    """Without each move that breaks up a set which no other makes, or makes one that stays."""
    costs = dict(costs)
    users = defaultdict(list)
    for move, own in costs.items():
        for signed in own.items():
            users[signed].append(move)
    left = Counter({signed: len(moves) for signed, moves in users.items()})
    lonely = [(points, sign) for points, sign in users if not left[points, -sign]]
    for signed in lonely:
        for move in users.get(signed, ()):
            for points, sign in costs.pop(move, {}).items():
                left[points, sign] -= 1
                if not left[points, sign]:
                    lonely.append((points, -sign))
    return costs


def cancelling_tree(weights: dict[Transfer, int]) -> Table:
    return {"cancel": {str(move): str(weight) for move, weight in weights.items()}}


def cancelling_moves(model: Model, domain: Domain) -> Impossible | None:
    """For a model with levels, the certificate covers every scale."""
    moves = [each for each in checks(model).inequalities(model) if each.IS_A_GAIN]
    if model.method != HARTIGAN or not (weights := cancelling(moves)):
        return None
    between = EVERY_SCALE if isinstance(model, Repeating) else None
    certificate = Certificate(model, None, domain, cancelling_tree(weights), between=between)
    return Impossible(checked(certificate), tuple(weights), minimal=False)
