"""A proof that a referee can check by hand, or with a few lines of their own code."""

from collections import Counter
from collections.abc import Iterable
from fractions import Fraction
from functools import cache
from itertools import groupby

from gadget_design.check import formula
from gadget_design.check.growth import rising_from
from gadget_design.check.inequality import Inequality
from gadget_design.check.proof import Verdict
from gadget_design.exporting import tex
from gadget_design.exporting.induction import Case, Induction, State, induction
from gadget_design.exporting.rendering import render
from gadget_design.model.model import Model, Move, Ref, Step

# Past these sizes, the type gets smaller and what a reader can derive at a glance is left out.
_MANY_INEQUALITIES = 60
_MANY_PROCEDURES = 30


def latex_proof(verdict: Verdict) -> str:
    gadget, model, length = verdict.gadget, verdict.gadget.model, verdict.length
    position = cache(gadget.position)
    long = len(verdict.inequalities) > _MANY_INEQUALITIES
    members = {point for each in verdict.inequalities for point in each.source + each.target}
    neighbours = sorted(
        (point for point in members if point.level), key=lambda p: (p.level, p.name)
    )

    def working(inequality: Inequality) -> str:
        x, squares = position(inequality.point), []
        for points, change in ((inequality.source, -1), (inequality.target, 1)):
            centre = sum(map(position, points)) / Fraction(len(points))
            weight = tex.number(Fraction(len(points), len(points) + change))
            difference = f"{tex.number(x)} {'+' if centre < 0 else '-'} {tex.number(abs(centre))}"
            squares.append(rf"{weight}\,({difference})^2")
        return " - ".join(squares) + " = "

    proof, closed = induction(model), formula.closed_form(length)
    return render(
        "proof.tex",
        tex=tex,
        model=model,
        verdict=verdict,
        gadget=gadget,
        length=length,
        long=long,
        step=_step,
        points=formula.per_level(len(model.gadget.points), len(model.leaf.points)),
        clusters=formula.per_level(len(model.gadget.clusters), len(model.leaf.clusters)),
        closed=closed and tex.formula(closed),
        recurrence=tex.formula(formula.recurrence_text(length)),
        polynomial=tex.formula(formula.polynomial_text(length.polynomial)),
        rising=rising_from(model),
        counting=_counting(model) if len(model.procedures) <= _MANY_PROCEDURES else [],
        neighbours=[(tex.ref(point), tex.number(position(point))) for point in neighbours],
        inequalities=[
            (_delta(each), "" if long else working(each), tex.number(gain, stacked=not long))
            for each, gain in zip(verdict.inequalities, verdict.gains, strict=True)
        ],
        induction=proof and _induction(proof, long),
    )


def _step(step: Step) -> str:
    if isinstance(step, Move):
        return rf"{{{tex.ref(step.point)} \to {tex.ref(step.to)}}}"
    return tex.ref(Ref(*step))


def _delta(inequality: Inequality) -> str:
    source, target = (
        r",\allowbreak ".join(map(tex.ref, s)) for s in (inequality.source, inequality.target)
    )
    return rf"\Delta_{{{tex.ref(inequality.point)}}}(\{{{source}\}},\allowbreak \{{{target}\}})"


def _counting(model: Model) -> list[str]:
    """Each procedure's length, above the base cases, in terms of those that it calls."""

    def count(name: str, level: int) -> str:
        return f"|{tex.ref(Ref(name, level))}|"

    lines = []
    for name, steps in model.procedures.items():
        calls = Counter(count(*step) for step in steps if not isinstance(step, Move))
        terms = [(times, call) for call, times in calls.items()] + [
            (len(steps) - calls.total(), "")
        ]
        lines.append(f"{count(name, 0)} = {formula.written_sum(terms)}".replace("·", r"\,"))
    return lines


def _induction(proof: Induction, long: bool) -> dict[str, object]:
    numbers = {lemma: number for number, lemma in enumerate(proof.lemmas, 1)}

    def levels(listed: list[int]) -> str:
        parts = []
        for _, group in groupby(enumerate(listed), lambda pair: pair[1] - pair[0]):
            run = [level for _, level in group]
            if run[-1] == proof.last_level:
                parts.append(rf"i \ge {run[0]}")
            else:
                parts.append(f"i = {run[0]}" if len(run) == 1 else rf"{run[0]} \le i \le {run[-1]}")
        return " or ".join(f"${{{part}}}$" for part in parts)

    def reasons(case: Case) -> Iterable[str]:
        for step, reason in case.steps:
            why = (
                f"({reason})"
                if isinstance(reason, int)
                else f"[{numbers[reason]}]"
                if reason
                else "idle"
            )
            yield why if long else f"${_step(step)}$~{why}"

    lemmas = []
    for lemma, cases in proof.lemmas.items():
        ends = [_state(case.after) for case in cases]
        lines = [(levels(cases[case]), list(reasons(case))) for case in cases]
        if len(set(ends)) == 1:
            lemmas.append(
                (lemma.procedure, _state(lemma.before), ends[0], [(*line, "") for line in lines])
            )
        else:
            lemmas.append(
                (
                    lemma.procedure,
                    _state(lemma.before),
                    "",
                    [(*line, end) for line, end in zip(lines, ends, strict=True)],
                )
            )
    entries = [(numbers[lemma], levels(tops)) for lemma, tops in proof.entries.items()]
    return {
        "height": f"i + {proof.height}" if proof.height else "i",
        "lemmas": lemmas,
        "entries": entries,
    }


def _state(state: State) -> str:
    places = [
        rf"{{{tex.ref(point)} \in {tex.ref(cluster)}}}"
        if cluster
        else rf"{{{tex.ref(point)}{{\uparrow}}}}"
        for point, cluster in sorted(state, key=lambda pair: (-pair[0].level, pair[0].name))
    ]
    return r"$\langle " + r",\allowbreak ".join(places) + r"\rangle$"
