"""What the typeset proofs say about the length of a run."""

import math
from fractions import Fraction
from itertools import islice

from gadget_design.check.repeating import formula
from gadget_design.check.repeating.verdict import RepeatingVerdict
from gadget_design.exporting.latex import tex
from gadget_design.exporting.latex.closed_forms import closed_forms, recurrence, surplus
from gadget_design.exporting.theorem.lower_bound import LowerBound, lower_bound, root_below
from gadget_design.model.repeating import Repeating
from gadget_design.model.steps import Call


def length_values(verdict: RepeatingVerdict) -> dict[str, object]:
    model, closed = verdict.gadget.model, formula.closed_form(verdict.length)
    bound = lower_bound(model)
    return {
        "points": formula.per_level(model.point_count),
        "clusters": formula.per_level(model.cluster_count),
        "closed": closed and tex.formula(closed),
        "closed_forms": closed and closed_forms(model),
        "surplus": bound and surplus(model, bound),
        "bound": bound and _bound(model, bound),
        "recurrences": [(name, recurrence(model, name, _length_of)) for name in model.procedures],
    }


def _length_of(call: Call) -> str:
    return f"N({tex.step(call)})"


def _bound(model: Repeating, bound: LowerBound) -> dict[str, object]:
    rate, depth, size = bound.rate, model.schedule.call_depth, model.gadget.size
    rows, constant = (
        list(islice(model.schedule.counts(), bound.level + 1)),
        root_below(bound.constant, 1, 3),
    )

    def calls_worth(name: str) -> Fraction | int:
        calls = (
            step for step, _ in model.schedule.body(name, bound.level + 1) if isinstance(step, Call)
        )
        return sum(bound.worth.get(call.procedure, 0) * rate**call.level for call in calls)

    places = next(
        n for n in range(20) if all(10**n % v.denominator == 0 for v in bound.worth.values())
    )
    table = [
        (
            tex.name(name),
            tex.fixed(worth, places),
            tex.fixed(Fraction(calls_worth(name)), places),
            [rows[level][name] for level in range(bound.level - depth + 1, bound.level + 1)],
        )
        for name, worth in bound.worth.items()
    ]
    return {
        "rate": tex.decimal(rate, 20),
        "level": bound.level,
        "levels": range(bound.level - depth + 1, bound.level + 1),
        "times": "" if constant == 1 else rf"{tex.decimal(constant, 3)} \cdot ",
        "constant": tex.decimal(constant, 3),
        "entry_worth": tex.fixed(bound.worth[model.entry], places),
        "table": table,
        "base": tex.decimal(root_below(rate, size, 5 + math.floor(math.log10(size))), 20),
        "least_points": sum(model.point_count) + size * bound.level,
        "constant_in_n": tex.decimal(
            root_below(constant**size / rate ** sum(model.point_count), size, 2), 2
        ),
    }
