"""What solve says when it has found no gadget."""

from collections import Counter
from collections.abc import Iterator
from typing import TYPE_CHECKING

from gadget_design.check.impossible import TRY_REPAIR
from gadget_design.check.inequality import Inequality, Written
from gadget_design.check.symbolic.scales import ANY, ScaleRange
from gadget_design.cli.output import emit, say, table
from gadget_design.model.errors import some_of
from gadget_design.model.lines import line_finder
from gadget_design.model.model import Model
from gadget_design.model.numbers import at_scale, counted
from gadget_design.model.repeating import Repeating
from gadget_design.model.steps import Move
from gadget_design.model.tower_plan import TowerPlan
from gadget_design.saving import Destination
from gadget_design.solving.result import Impossible, ScaleResult, SolveResult
from gadget_design.stopping import stoppable

if TYPE_CHECKING:
    from gadget_design.solving.any_scale import AnyScale

_CONFLICTS_SHOWN = 12
_CANCELLING = {
    True: "One of these moves is the other's reverse, so they cannot both lower the cost, "
    "wherever the points lie and in any dimension:",
    False: "These moves undo each other. Their gains add up to 0, wherever the points lie and in "
    "any dimension:",
}


def scale_row(result: ScaleResult) -> tuple[object, ...]:
    if result.values:
        return result.scale, result.status, result.objective, result.values
    return result.scale, result.status, "", _reason(result)


def _reason(result: ScaleResult) -> str:
    if result.status == "undecided":
        return ""
    if result.impossible:
        return "nothing at any size"
    if result.working_box:
        low, high = result.working_box
        return f"nothing in this box; --min {low} --max {high} would work"
    return "nothing in this box; beyond it, not known"


def other_scales(result: SolveResult) -> "AnyScale | None":
    """If nothing works at the scales that were asked for: a quick look at all others."""
    proofs = [each.impossible and each.impossible.certificate for each in result.scales]
    if not all(proofs) or not proofs[0] or proofs[0].between:
        return None
    model, domain = proofs[0].model, proofs[0].domain
    if isinstance(model, Repeating):
        from gadget_design.solving.any_scale import at_a_glance

        with stoppable():
            return at_a_glance(model, domain, [each.scale for each in result.scales])
    return None


class Refusal:
    def __init__(
        self,
        result: SolveResult,
        model: Model,
        destination: Destination,
        box_proof: str | None,
        hint: "AnyScale | None",
    ) -> None:
        """This writes the certificates that nothing works at any size."""
        self.result = result
        self.model = model
        self.box_proof = box_proof
        self.line_of = line_finder(model.source)
        self.proofs = {each.scale: each.impossible for each in result.scales if each.impossible}
        paths = destination.save(*(proof.certificate for proof in self.proofs.values()))
        self.paths = dict(zip(self.proofs, paths, strict=True))
        self.hint = hint
        self.any_scale_proof = next(
            (self.paths[at] for at, proof in self.proofs.items() if proof.certificate.between), None
        )
        if hint and hint.impossible:
            (self.any_scale_proof,) = destination.save(hint.impossible.certificate)

    def report(self, json: bool, details: bool, about_the_ends: list[str]) -> None:
        if json:
            for each in self.result.scales:
                emit(self._keys(each))
            return
        if self.result.open:
            ranges = ", ".join(map(_in_words, self.result.open))
            say(f"Undecided: no gadget was found, and one may exist at {ranges}.")
        elif self.result.status == "undecided":
            scales = [s.scale for s in self.result.scales if s.scale and s.status == "undecided"]
            where = f" at {counted(len(scales), 'scale')} ({some_of(scales)})" if scales else ""
            say(f"Undecided{where}: no gadget was found, and one may exist.")
        for_all_scales = self.any_scale_proof and not self.hint
        summarises = len(self.proofs) > 1 and not (details or for_all_scales)
        if summarises:
            self._summarise()
        for each in self.result.scales[: 1 if for_all_scales else None]:
            if each.impossible and not summarises:
                say(f"Infeasible: {_reason(each)}. {each.impossible.certificate.claim}")
                say(*self._conflict(each.impossible))
                say(f"The certificate passed the exact check. Written to {self.paths[each.scale]}")
            elif each.status == "infeasible" and not each.impossible:
                grounds = "proved" if self.box_proof else "on the solver's word"
                given = f", given {self.model.proviso}" if self.model.proviso else ""
                say(f"Infeasible{at_scale(each.scale)}{given}, {grounds}: {_reason(each)}.")
        if self.box_proof:
            say(f"The certificate for the box passed the exact check. Written to {self.box_proof}")
        say(*self._other_scales())
        say(*about_the_ends)
        has_conflict = any(proof.conflict for proof in self.proofs.values())
        if self.result.status != "undecided" and has_conflict and len(about_the_ends) < 2:
            say(TRY_REPAIR)

    def _other_scales(self) -> Iterator[str]:
        if self.hint is None:
            return
        if self.hint.impossible:
            yield f"No other scale works either. That certificate is in {self.any_scale_proof}"
        elif self.hint.scale:
            values = self.hint.values
            domain = next(iter(self.proofs.values())).certificate.domain
            box = domain.around(values)
            wider = f" --min {box.min} --max {box.max}" if box != domain else ""
            works = "suits the middle" if isinstance(self.model, TowerPlan) else "works"
            yield f"Another scale {works}: try --scale {self.hint.scale}{wider}"
        else:
            yield "Another scale may work; --scale any decides that."

    def _keys(self, each: ScaleResult) -> dict[str, object]:
        proof = each.impossible
        # fix and order have never been listed here, and a program may take each entry for a move.
        required = proof and [c for c in proof.conditions if c in proof.certificate.domain.require]
        return {
            "kind": self.model.kind,
            "status": each.status,
            "scale": str(each.scale or ANY) if isinstance(self.model, Repeating) else None,
            "reason": _reason(each) or self.result.stopped,
            "working_box": each.working_box,
            "certificate": str(self.paths[each.scale]) if proof else self.box_proof,
            "conflict": proof and [*map(str, proof.conflict), *(required or ())],
            "conditions": proof and proof.conditions,
            "working_scale": self.hint and self.hint.scale and str(self.hint.scale),
            "any_scale_certificate": self.any_scale_proof and str(self.any_scale_proof),
            "open": [_ends(scales) for scales in self.result.open],
        }

    def _conflict(self, proof: Impossible) -> Iterator[str]:
        if "cancel" in proof.certificate.tree:
            yield _CANCELLING[len(proof.conflict) == 2]
        elif proof.conflict:
            yield f"These moves conflict{', and no fewer of them do' if proof.minimal else ''}:"
        for move in proof.conflict[:_CONFLICTS_SHOWN]:
            if isinstance(move, Inequality):
                line = self.line_of(move.place.location)
                yield f"  {move} > 0  ({move.place}){f', line {line}' if line else ''}"
            else:
                yield f"  {move}  (a rival)"
        if len(proof.conflict) > _CONFLICTS_SHOWN:
            yield f"  and {len(proof.conflict) - _CONFLICTS_SHOWN} more; --json lists them"
        if not proof.conflict:
            yield "The side conditions conflict."
        elif proof.conditions:
            yield "They do so under these side conditions:"
        yield from (f"  {text}" for text in proof.conditions)

    def _summarise(self) -> None:
        """One table for all scales: in how many of their conflicts each step is."""
        proofs = self.proofs.values()
        domain = next(iter(proofs)).certificate.domain
        asked = ", ".join(filter(None, [domain.signs, self.model.given(domain)]))
        say(
            f"Infeasible at {counted(len(proofs), 'scale')} ({some_of(self.proofs)}).",
            f"At these, there is no gadget of any size with {asked}.",
            "At each scale a few steps conflict. Any of them may be the one to change:",
            "",
        )
        steps: Counter[tuple[Written, Move]] = Counter()
        others: Counter[str] = Counter()
        for proof in proofs:
            moves = [each for each in proof.conflict if isinstance(each, Inequality)]
            steps.update(dict.fromkeys(((each.place, each.move) for each in moves), 1))
            others.update(proof.conditions)
            others.update(["(a rival)"] if len(moves) < len(proof.conflict) else [])
        rows: list[tuple[object, ...]] = [
            (self.line_of(place.location) or "", place, move, count)
            for (place, move), count in steps.most_common(2 * _CONFLICTS_SHOWN)
        ]
        rows += [("", "condition", text, count) for text, count in others.most_common()]
        table((">line", "step", "", ">conflicts"), rows)
        folder = next(iter(self.paths.values())).parent
        say(
            "",
            f"The certificates passed the exact check, and are in {folder}/. --details shows each.",
        )


def _ends(scales: ScaleRange) -> list[str | None]:
    """None stands for an infinite one."""
    return [None if end is None else str(end) for end in scales[:2]]


def _in_words(scales: ScaleRange) -> str:
    low, high, *_ = scales
    if low is None and high is None:
        return "any scale"
    if low is None or high is None:
        return f"scales below {high}" if low is None else f"scales above {low}"
    return f"scale {low}" if low == high else f"scales from {low} to {high}"
