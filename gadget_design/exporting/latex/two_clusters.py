"""The typeset proof for two clusters."""

import re
from collections.abc import Sequence
from fractions import Fraction
from itertools import accumulate

from gadget_design.check.repeating.formula import per_level, written_sum
from gadget_design.check.repeating.verdict import RepeatingVerdict
from gadget_design.check.two_clusters.ranges import Range, Ranges, ranges
from gadget_design.check.two_clusters.turns import check_turns
from gadget_design.exporting.coq.two_clusters import two_clusters_coq
from gadget_design.exporting.latex import tex
from gadget_design.exporting.latex.length import length_values
from gadget_design.exporting.latex.outline import Outline
from gadget_design.exporting.latex.turns import turns
from gadget_design.exporting.rendering import render
from gadget_design.exporting.written import Written
from gadget_design.model.errors import InputError
from gadget_design.model.geometry import Number
from gadget_design.model.two_clusters import TwoClusters

# Of each kind of table, so that the text stays within a few pages.
_MOST_ROWS = 200
_MOST_COLUMNS = 20


def two_clusters_latex(verdict: RepeatingVerdict[TwoClusters], tables_file: str) -> Written:
    model, forms = verdict.gadget.model, _Forms(ranges(verdict.gadget.bare))
    period, repeat = forms.found.period, check_turns(model)
    cases = [(name, level) for name in forms.found.recurring for level in period]
    # From this level on, every step is the usual one, and calls only what has a claim.
    later = max(
        forms.first + model.schedule.call_depth,
        model.schedule.last_base_level + 1,
        model.schedule.mover_depth,
    )
    ends = turns(model, repeat.stop)
    turns_fit = (
        sum(map(len, ends.tables.values())) <= _MOST_ROWS and len(ends.points) <= _MOST_COLUMNS
    )
    steps = sum(len(model.schedule.body(*case)) for case in cases)
    pushes_fit = max(steps, later * len(model.procedures)) <= _MOST_ROWS
    fits = {"the tables of targets": turns_fit, "the tables of ranges": pushes_fit}
    omitted = [part for part, is_printed in fits.items() if not is_printed]
    outline = Outline(omitted, bool(omitted) and _coq_covers(verdict))
    text = render(
        "latex",
        "two_clusters.tex",
        tex=tex,
        per_level=per_level,
        verdict=verdict,
        gadget=verdict.gadget,
        model=model,
        outline=outline,
        lloyd=False,
        long=False,
        tables_file=None,
        turns=ends if turns_fit else None,
        repeat=repeat,
        period=len(period),
        first=forms.first,
        later=later,
        forms=forms,
        cases=cases,
        pushes_fit=pushes_fit,
        **length_values(verdict),
    )
    return Written(text, outline.notes)


def _coq_covers(verdict: RepeatingVerdict[TwoClusters]) -> bool:
    try:
        two_clusters_coq(verdict)
    except InputError:
        return False
    return True


def _bounds(low: str, high: str) -> str:
    if high:
        return " < ".join(filter(None, [low, "z", high]))
    return f"z > {low}" if low else r"\text{any } z"


class _Forms:
    """Numbers as a·s^ℓ + b, from two levels that lie a period apart."""

    def __init__(self, found: Ranges) -> None:
        self.found, self.period = found, len(found.period)
        self.first = found.period.start - found.model.schedule.call_depth
        while self.first > 0 and all(
            self.claim(name, self.first - 1) == self.claim(name, self.first - 1 + self.period)
            for name in found.recurring
        ):
            self.first -= 1

    def claim(self, name: str, level: int) -> tuple[str, str]:
        return self._written([self.found.on(name, level + up) for up in (0, self.period)], level)

    def in_numbers(self, name: str, level: int) -> tuple[str, str]:
        """The range on that one level, and what the procedure adds."""
        doubled = self.found.on(name, level)
        adds, low, high = ("" if x is None else tex.number(Fraction(x, 2)) for x in doubled)
        return _bounds(low, high), adds

    def worked(self, name: str, level: int) -> list[tuple[str, str, str]]:
        """Each step, with what it asks of the procedure's first z, and the sum up to it."""
        found, columns = self.found, []
        for own in (level, level + self.period):
            steps = list(found.steps(name, own, found.on, found.power))
            before = accumulate((step.adds for step in steps), initial=0)
            columns.append([Range(z).then(step) for z, step in zip(before, steps, strict=False)])
        body = found.model.schedule.body(name, level)
        return [
            (tex.step(step), *self._written(both, level))
            for (step, _), *both in zip(body, *columns, strict=True)
        ]

    def _written(self, both: Sequence[Range], level: int) -> tuple[str, str]:
        adds, low, high = (self._form(a, b, level) for a, b in zip(*both, strict=True))
        return _bounds(low, high), adds

    def _form(self, first: Number | None, second: Number | None, level: int) -> str:
        if first is None or second is None:
            return ""
        power, scale = self.found.power, self.found.gadget.scale
        slope = Fraction(second - first) / (power(level + self.period) - power(level))
        base = (
            tex.number(scale) if scale > 0 and scale.denominator == 1 else f"({tex.number(scale)})"
        )
        terms = [(slope / 2, "S"), ((first - slope * power(level)) / 2, "")]
        text = tex.formula(written_sum(terms)).replace(r" \cdot S", "S")
        factor = rf"{base}^\ell"
        return re.sub(r"([\d}])?S", lambda m: rf"{m[1]} \cdot {factor}" if m[1] else factor, text)
