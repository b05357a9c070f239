"""A run's length in closed form, with an induction that a reader can check by hand."""

from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from itertools import islice
from typing import NamedTuple

from gadget_design.check.repeating import formula
from gadget_design.check.repeating.growth import growth
from gadget_design.check.repeating.recurrence import is_root
from gadget_design.exporting.latex import tex
from gadget_design.exporting.notation import level_offset
from gadget_design.exporting.theorem.lower_bound import LowerBound
from gadget_design.model.repeating import Count, Repeating
from gadget_design.model.steps import Call


class ClosedForm(NamedTuple):
    procedure: str
    form: str  # in ℓ
    first: int  # the level from which it holds
    counted: list[int]  # the lengths from there to where the induction takes over
    step: str  # its recurrence, with the forms put in; empty if it calls nothing


class ClosedForms(NamedTuple):
    listed: list[ClosedForm]
    last_counted: int


def recurrence(model: Repeating, procedure: str, length_of: Callable[[Call], str]) -> str:
    """A procedure's length above the base cases, from those of its calls."""
    body = model.schedule.body(procedure, model.schedule.last_base_level + 1)
    calls = Counter(step for step, _ in body if isinstance(step, Call))
    parts = [(times, length_of(call)) for call, times in calls.items()]
    return formula.written_sum([*parts, (len(body) - calls.total(), "")]).replace("·", r"\,")


def closed_forms(model: Repeating) -> ClosedForms | None:
    """For each procedure that high levels call. None if one of them has none."""
    schedule = model.schedule
    forms: dict[str, str] = {}
    firsts: dict[str, int] = {}
    for procedure in schedule.recurring:
        length = growth(replace(model, entry=procedure))
        firsts[procedure] = length.first_gadgets - 1
        # Counted from there, the formula's m is the level.
        form = formula.closed_form(replace(length, first_gadgets=firsts[procedure]))
        if form is None:
            return None
        forms[procedure] = form
    last = max(schedule.last_base_level, max(firsts.values()) + schedule.call_depth - 1)
    rows = list(islice(schedule.counts(), last + 1))

    def put_in(call: Call) -> str:
        return f"({_on_level(forms[call.procedure], call.level)})"

    listed = []
    for procedure, form in forms.items():
        calls = any(isinstance(step, Call) for step, _ in schedule.body(procedure, last + 1))
        step = recurrence(model, procedure, put_in) if calls else ""
        counted = [row[procedure] for row in rows[firsts[procedure] :]]
        listed.append(ClosedForm(procedure, _on_level(form, 0), firsts[procedure], counted, step))
    return ClosedForms(listed, last)


def _on_level(form: str, offset: int) -> str:
    level = level_offset(offset)
    powers = tex.formula(form).replace("^m", f"^{{{level}}}")
    return powers.replace("m", f"({level})" if offset else level)


def surplus(model: Repeating, bound: LowerBound) -> str | None:
    """M(m + 1) - λ·M(m), if that is linear in m and never negative where the bound applies."""
    length = growth(model)
    first = bound.level + 1
    is_plain_rate = len(length.polynomial) == 2 and -length.polynomial[1] == bound.rate
    has_one_power = is_plain_rate and not is_root(length.recurrence, -1)
    if not has_one_power or not formula.closed_form(length) or first < length.first_gadgets:
        return None

    def at(m: int) -> Fraction:
        return model.schedule.length(m + 1) - bound.rate * model.schedule.length(m)

    slope = at(first + 1) - at(first)
    if at(first) < 0 or slope < 0:
        return None
    return formula.per_level(Count(int(slope), int(at(first) - slope * first)))
