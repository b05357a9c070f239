"""Which few moves, and which side conditions, are enough to rule everything out."""

from collections.abc import Collection
from contextlib import suppress

from gadget_design.check.cases import moves_in
from gadget_design.check.certificate import Certificate
from gadget_design.check.facts import Fact
from gadget_design.check.kinds import checks
from gadget_design.model.errors import UndecidedError
from gadget_design.solving.cones.cases import Tree, moves_used
from gadget_design.solving.problem import Problem
from gadget_design.solving.questions.real_point import RealSearch
from gadget_design.solving.result import Impossible


def explain(problem: Problem, certificate: Certificate) -> Impossible:
    """Drop each side condition, and then each move, that a refutation can do without."""
    transfers = problem.requirements.transfers
    numbers = {str(transfer): number for number, transfer in enumerate(transfers)}
    needed = {numbers[name] for name in moves_in(certificate.tree)}
    question = RealSearch(problem, suspects=needed)
    conditions = _facts_by_side_condition(problem, question.first_facts)
    tree: Tree[Fact] | None = None

    def refutes(moves: Collection[int] | None, kept: Collection[str]) -> bool:
        nonlocal tree, needed
        stay = question.first_facts[: len(question.first_facts) - _count(conditions)]
        stay += [fact for text in kept for fact in conditions[text]]
        found = question.run(moves, waived=set(question.first_facts) - set(stay))
        if isinstance(found, tuple):
            return False
        tree, needed = found, moves_used(found)
        return True

    kept = list(conditions)
    for text in conditions:
        with suppress(UndecidedError):
            # Side conditions may conflict by themselves.
            if refutes(None if needed else (), [each for each in kept if each != text]):
                kept.remove(text)
    minimal = True
    for move in sorted(needed, reverse=True):
        try:
            if move in needed:
                refutes(needed - {move}, kept)
        except UndecidedError:
            minimal = False
    with suppress(UndecidedError):
        certificate = certificate if tree is None else question.certificate(tree)
        conflict = tuple(transfers[number] for number in sorted(needed))
        return Impossible(certificate, conflict, minimal, tuple(kept))
    return unexplained(certificate)


def unexplained(certificate: Certificate) -> Impossible:
    """With all that the certificate uses, or may use."""
    model, distance = certificate.model, certificate.distance
    names = dict.fromkeys(moves_in(certificate.tree))
    conflict = filter(None, (checks(model).by_name(model, distance, name) for name in names))
    texts = (each.text for each in model.linear_conditions(certificate.domain))
    return Impossible(certificate, tuple(conflict), False, tuple(dict.fromkeys(texts)))


def _count(conditions: dict[str, list[Fact]]) -> int:
    return sum(map(len, conditions.values()))


def _facts_by_side_condition(problem: Problem, facts: list[Fact]) -> dict[str, list[Fact]]:
    """They are the last of the domain's facts."""
    texts = [each.text for each in problem.side_conditions for _ in each.sides]
    by_text: dict[str, list[Fact]] = {}
    for text, fact in zip(texts, facts[len(facts) - len(texts) :], strict=True):
        by_text.setdefault(text, []).append(fact)
    return by_text
