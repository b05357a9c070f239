"""The induction in LaTeX: every claim in brief, and one step by step."""

from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple

from gadget_design.check.inequality import Inequality
from gadget_design.exporting.latex import tex
from gadget_design.exporting.notation import level_offset
from gadget_design.exporting.theorem.changes import Change
from gadget_design.exporting.theorem.induction import ClaimCase, Induction, Lemma
from gadget_design.exporting.theorem.trails import Pattern, Trail
from gadget_design.model.steps import Move, Ref
from gadget_design.model.tower import Tower


class Claims(NamedTuple):
    height: str
    listed: list[dict[str, object]]
    entries: list[tuple[int, str]]
    worked: dict[str, object]
    worked_inequality: int
    trails: list[dict[str, str]]
    uniform_level: int  # from here up, following a case never reaches the floor of a trail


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
                "" if one_end else writer.state(case.after),
            )
            for case, levels in cases.items()
        ]
        end = writer.state(next(iter(cases)).after) if one_end else ""
        listed.append(writer.heading(lemma) | {"after": end, "cases": lines})

    def lesson(lemma: Lemma) -> tuple[bool, ...]:
        """Whether it has a move, and a call that sees a changed state; and whether it is short."""
        steps = proof.recurring[lemma].steps
        called = [reason for _, reason in steps if isinstance(reason, Lemma)]
        has_move = any(isinstance(step, Move) for step, _ in steps)
        return (
            has_move,
            any(each.before.near or each.before.trail for each in called),
            len(steps) <= 8,
            len(steps) >= 3,
            lemma.room == proof.ample_room,
        )

    example = max(proof.recurring, key=lesson)
    case = proof.recurring[example]
    first_move = next((reason for _, reason in case.steps if isinstance(reason, int)), 1)
    entries = [
        (writer.numbers[lemma], writer.levels(tops)) for lemma, tops in proof.entries.items()
    ]
    schedule = model.schedule
    written_out = max(proof.depth + schedule.call_depth, schedule.mover_depth + model.reach.span)
    return Claims(
        height=level_offset(proof.height),
        listed=listed,
        entries=entries,
        worked=writer.worked(example, case),
        worked_inequality=first_move,
        trails=[writer.trail_definition(trail) for trail in proof.trails],
        uniform_level=max(
            schedule.last_base_level + written_out + 1, proof.settled_level + schedule.call_depth
        ),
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
            "before": self.state(lemma.before),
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

    def reasons(self, case: ClaimCase, brief: bool) -> str:
        written = []
        for step, reason in case.steps:
            if isinstance(reason, int):
                why = f"({reason})"
            else:
                why = f"[{self.numbers[reason]}]" if reason else "--"
            written.append(why if brief else f"${tex.step(step)}$~{why}")
        return (" " if brief else "; ").join(written) or "no steps"

    def worked(self, lemma: Lemma, case: ClaimCase) -> dict[str, object]:
        steps = []
        for (step, reason), after in zip(case.steps, case.states[1:], strict=True):
            row: dict[str, object] = {
                "step": tex.step(step),
                "after": self.state(after),
                "call": False,
            }
            if isinstance(step, Move) and isinstance(reason, int):
                each = self.inequalities[reason - 1]
                sets = [
                    tex.members(p.up(step.point.level) for p in points)
                    for points in (each.source, each.target)
                ]
                row |= {"number": reason, "sets": sets, "level": level_offset(step.point.level)}
            elif not isinstance(step, Move) and isinstance(reason, Lemma):
                end = self.proof.recurring[reason].after
                row |= {
                    "call": True,
                    "number": self.numbers[reason],
                    "level": level_offset(step.level),
                    "height": level_offset(step.level + self.proof.height),
                    "seen": self.state(reason.before, r"\ell'"),
                    "end": self.state(end, r"\ell'"),
                }
            steps.append(row)
        levels = self.proof.lemmas[lemma][case]
        return self.heading(lemma) | {"levels": self.levels(levels), "steps": steps}

    def state(self, pattern: Pattern, index: str = r"\ell") -> str:
        entries = _entries(pattern.near, index)
        if pattern.trail:
            entries.append(self._trail(pattern.trail, level_offset(-pattern.gap, index)))
        return _listed(entries)

    def trail_definition(self, trail: Trail) -> dict[str, str]:
        bottom = [
            rf"{{{tex.placed(point)} \in {tex.cluster_name(*cluster)}}}"
            for point, cluster in _from_the_top(trail.bottoms[0])
            if cluster
        ]
        return {
            "name": self._trail(trail, "j"),
            "entries": _listed([*_entries(trail.layers[0], "j"), self._trail(trail.rest, "j-1")]),
            "lowest_name": self._trail(trail, str(trail.floor)),
            "lowest_entries": _listed(bottom),
        }

    def _trail(self, trail: Trail, level: str) -> str:
        return rf"\mathcal{{T}}^{{{self.proof.trails[trail]}}}_{{{level}}}"


def _from_the_top(change: Change) -> list[tuple[Ref, Ref | None]]:
    return sorted(change, key=lambda pair: (-pair[0].level, pair[0].name))


def _entries(change: Change, index: str) -> list[str]:
    return [
        rf"{{{tex.ref(point, index)} \in {tex.cluster(cluster, index)}}}"
        if cluster
        else rf"{{{tex.ref(point, index)}{{\uparrow}}}}"
        for point, cluster in _from_the_top(change)
    ]


def _listed(entries: list[str]) -> str:
    return r"$\langle " + r",\allowbreak ".join(entries) + r"\rangle$"
