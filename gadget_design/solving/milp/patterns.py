"""Which signs can go together. Where cones are thin, knowing that saves a solver most."""

from collections.abc import Iterable
from itertools import product

from gadget_design.check.facts import SIGNS, Fact, domain_facts
from gadget_design.check.forms import Form, dot
from gadget_design.solving.cones.cases import Case
from gadget_design.solving.cones.simplex import decide
from gadget_design.solving.cones.splits import coarse_slope, on_move
from gadget_design.solving.problem import Problem

_MOST_PATTERNS = 32


def sign_patterns(problem: Problem, moves: Iterable[int]) -> list[dict[int, int]]:
    """The signs that u can take together in these moves, or in the first few if there are many."""
    everything = Case(tuple(domain_facts(problem.model, problem.domain, problem.scale)))
    cones: list[tuple[Case[Fact], Form]] = [(everything, ())]  # each with a point inside
    for move in moves:
        if len(cones) > _MOST_PATTERNS:
            break
        split = on_move(problem, move, coarse_slope(problem, move))
        narrower = []
        for (case, point), sign in product(cones, SIGNS.values()):
            side = case.side(split, sign)
            if all(dot(fact.form, point) > 0 for fact in side.facts[len(case.facts) :]):
                narrower.append((side, point))
            elif (decision := decide(side.facts)).feasible:
                narrower.append((side, decision.numbers))
        cones = narrower
    return [
        dict(zip(case.moves, (sign for _, sign in case.path), strict=True)) for case, _ in cones
    ]
