"""The typeset proof for two clusters."""

import re
from collections.abc import Sequence
from fractions import Fraction
from itertools import accumulate, groupby

from gadget_design.check.formula import per_level, written_sum
from gadget_design.check.proof import Verdict
from gadget_design.check.two_clusters.ranges import Range, Ranges, ranges
from gadget_design.check.two_clusters.turns import check_turns, directions
from gadget_design.exporting.latex import tex
from gadget_design.exporting.latex.length import length_values
from gadget_design.exporting.rendering import render
from gadget_design.exporting.written import Written
from gadget_design.model.geometry import Number
from gadget_design.model.model import Model

_STEPS_WORKED = 30
_ROWS_OF_TURNS = 12


def two_clusters_latex(verdict: Verdict, tables_file: str) -> Written:
    model, forms = verdict.gadget.model, _Forms(ranges(verdict.gadget.bare))
    names, period = forms.found.recurring, forms.found.period
    steps = sum(len(model.body(name, period.start)) for name in names) * len(period)
    text = render(
        "latex",
        "two_clusters.tex",
        tex=tex,
        per_level=per_level,
        verdict=verdict,
        gadget=verdict.gadget,
        model=model,
        lloyd=False,
        long=False,
        tables_file=None,
        turns=_turns(model, names),
        repeat=check_turns(model),
        period=len(period),
        first=forms.first,
        claims=[
            (name, level % len(period), forms.claim(name, level))
            for name in names
            for level in period
        ],
        worked=[
            (name, level % len(period), forms.worked(name, level))
            for name in names
            for level in period
        ]
        if steps <= _STEPS_WORKED
        else None,
        **length_values(verdict),
    )
    return Written(text)


def _turns(model: Model, names: Sequence[str]) -> list[tuple[str, str, list[str]]] | None:
    """By procedure and depth. None if that would be long, or if the low levels differ."""
    period, rows = check_turns(model), []
    if model.base_cases or len(period) > 1:
        return None
    sides = [tex.cluster_name(name) for name in reversed(model.gadget.clusters)]
    for name in names:
        by_depth = enumerate(directions(model, name, period.stop))
        for row, group in groupby(by_depth, key=lambda pair: pair[1]):
            depths = [depth for depth, _ in group]
            label = rf"\ge {depths[0]}" if period.start in depths else ", ".join(map(str, depths))
            rows.append(
                (name, label, ["".join(sides[d] for d in each or ()) or "-" for each in row])
            )
    return rows if len(rows) <= _ROWS_OF_TURNS else None


class _Forms:
    """Numbers as a·s^ℓ + b, from two levels that lie a period apart."""

    def __init__(self, found: Ranges) -> None:
        self.found, self.period = found, len(found.period)
        self.first = found.period.start - found.model.call_depth
        while self.first > 0 and all(
            self.claim(name, self.first - 1) == self.claim(name, self.first - 1 + self.period)
            for name in found.recurring
        ):
            self.first -= 1

    def claim(self, name: str, level: int) -> tuple[str, str]:
        return self._written([self.found.on(name, level + up) for up in (0, self.period)], level)

    def worked(self, name: str, level: int) -> list[tuple[str, str, str]]:
        """Each step, with what it asks of the procedure's first z, and the sum up to it."""
        found, columns = self.found, []
        for own in (level, level + self.period):
            steps = list(found.steps(name, own, found.on, found.power))
            before = accumulate((step.adds for step in steps), initial=0)
            columns.append([Range(z).then(step) for z, step in zip(before, steps, strict=False)])
        body = found.model.body(name, level)
        return [
            (tex.step(step), *self._written(both, level))
            for (step, _), *both in zip(body, *columns, strict=True)
        ]

    def _written(self, both: Sequence[Range], level: int) -> tuple[str, str]:
        adds, low, high = (self._form(a, b, level) for a, b in zip(*both, strict=True))
        bounds = " < ".join(filter(None, [low, "z", high])) if high else low and f"z > {low}"
        return bounds or r"\text{any } z", adds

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
