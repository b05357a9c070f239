"""The induction in LaTeX: every claim in brief, and one step by step."""

from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple

from gadget_design.check.inequality import Inequality
from gadget_design.exporting.latex import tex
from gadget_design.exporting.notation import level_offset
from gadget_design.exporting.theorem.changes import Change
from gadget_design.exporting.theorem.induction import Case, Induction, Lemma
from gadget_design.model.steps import Move, Ref
from gadget_design.model.tower import Tower


class Claims(NamedTuple):
    height: str
    listed: list[dict[str, object]]
    entries: list[tuple[int, str]]
    worked: dict[str, object]
    worked_inequality: int


def claims(
    proof: Induction, model: Tower, inequalities: Sequence[Inequality], long: bool
) -> Claims:
    writer = _Writer(proof, model, inequalities)
    listed = []
    for lemma, cases in proof.lemmas.items():
        one_end = len({case.after for case in cases}) == 1
        lines = [
            (
                writer.levels(levels),
                writer.reasons(case, long),
                "" if one_end else _state(case.after),
            )
            for case, levels in cases.items()
        ]
        end = _state(next(iter(cases)).after) if one_end else ""
        listed.append(writer.heading(lemma) | {"after": end, "cases": lines})

    def lesson(lemma: Lemma) -> tuple[bool, ...]:
        """Whether it has a move, and a call that sees a changed state; and whether it is short."""
        steps = proof.case(lemma, proof.last_level).steps
        called = [reason for _, reason in steps if isinstance(reason, Lemma)]
        has_move = any(isinstance(step, Move) for step, _ in steps)
        return (
            has_move,
            any(each.before for each in called),
            len(steps) <= 8,
            len(steps) >= 3,
            lemma.room == proof.ample_room,
        )

    example = max(proof.recurring, key=lesson)
    case = proof.case(example, proof.last_level)
    first_move = next((reason for _, reason in case.steps if isinstance(reason, int)), 1)
    entries = [
        (writer.numbers[lemma], writer.levels(tops)) for lemma, tops in proof.entries.items()
    ]
    return Claims(
        level_offset(proof.height), listed, entries, writer.worked(example, case), first_move
    )


class _Writer:
    def __init__(self, proof: Induction, model: Tower, inequalities: Sequence[Inequality]) -> None:
        self.proof, self.model, self.inequalities = proof, model, inequalities
        self.numbers = {lemma: number for number, lemma in enumerate(proof.lemmas, 1)}

    def heading(self, lemma: Lemma) -> dict[str, object]:
        relation = "=" if lemma.room < self.proof.ample_room else r"\le"
        room = rf"\ell {relation} m - {lemma.room + 1}" if self.proof.ample_room else ""
        name = tex.ref(Ref(lemma.procedure))
        return {
            "number": self.numbers[lemma],
            "name": name,
            "room": room,
            "before": _state(lemma.before),
        }

    def levels(self, listed: list[int]) -> str:
        parts = []
        for _, group in groupby(enumerate(listed), lambda pair: pair[1] - pair[0]):
            run = [level for _, level in group]
            if run[-1] >= self.proof.last_level:
                parts.append(rf"\ell \ge {run[0]}")
            else:
                parts.append(
                    rf"\ell = {run[0]}" if len(run) == 1 else rf"{run[0]} \le \ell \le {run[-1]}"
                )
        return " or ".join(f"${{{part}}}$" for part in parts)

    def reasons(self, case: Case, brief: bool) -> str:
        written = []
        for step, reason in case.steps:
            if isinstance(reason, int):
                why = f"({reason})"
            else:
                why = f"[{self.numbers[reason]}]" if reason else "--"
            written.append(why if brief else f"${tex.step(step)}$~{why}")
        return (" " if brief else "; ").join(written) or "no steps"

    def worked(self, lemma: Lemma, case: Case) -> dict[str, object]:
        steps = []
        for (step, reason), after in zip(case.steps, case.states[1:], strict=True):
            row: dict[str, object] = {"step": tex.step(step), "after": _state(after), "call": False}
            if isinstance(step, Move) and isinstance(reason, int):
                each = self.inequalities[reason - 1]
                sets = [
                    tex.members(p.up(step.point.level) for p in points)
                    for points in (each.source, each.target)
                ]
                row |= {"number": reason, "sets": sets, "level": level_offset(step.point.level)}
            elif not isinstance(step, Move) and isinstance(reason, Lemma):
                end = self.proof.case(reason, self.proof.last_level + step.level).after
                row |= {
                    "call": True,
                    "number": self.numbers[reason],
                    "level": level_offset(step.level),
                    "height": level_offset(step.level + self.proof.height),
                    "seen": _state(reason.before, r"\ell'"),
                    "end": _state(end, r"\ell'"),
                }
            steps.append(row)
        levels = self.proof.lemmas[lemma][case]
        return self.heading(lemma) | {"levels": self.levels(levels), "steps": steps}


def _state(state: Change, index: str = r"\ell") -> str:
    places = [
        rf"{{{tex.ref(point, index)} \in {tex.cluster(cluster, index)}}}"
        if cluster
        else rf"{{{tex.ref(point, index)}{{\uparrow}}}}"
        for point, cluster in sorted(state, key=lambda pair: (-pair[0].level, pair[0].name))
    ]
    return r"$\langle " + r",\allowbreak ".join(places) + r"\rangle$"
