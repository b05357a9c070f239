"""The search for an input on which one pivot rule makes many moves."""

from gadget_design.exploring.worst.question import Question
from gadget_design.lab import algorithm
from gadget_design.model import documents
from gadget_design.model.errors import InputError

RULES = tuple(rule for rule in algorithm.RULES if rule != "random")


def check_rule(question: Question, rule: str) -> None:
    if rule == "random":
        raise InputError(
            "rule: random may make any run, so its worst case is the longest; drop the rule"
        )
    documents.choice(rule, "rule", RULES)
    if question.shortest:
        raise InputError("aim: a rule has one run from each start; drop the aim, or the rule")
    if rule not in algorithm.rules_in(question.dimension):
        raise InputError(
            f"rule: {rule} keeps the clusters in their order on the line, so it cannot run in "
            f"dimension {question.dimension}"
        )
