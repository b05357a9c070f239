"""What solve says when it has found no gadget."""

from collections import Counter
from collections.abc import Iterator

from gadget_design.check.impossible import TRY_REPAIR
from gadget_design.check.inequality import Inequality, Written
from gadget_design.cli.output import emit, say, table
from gadget_design.model.errors import some_of
from gadget_design.model.lines import line_finder
from gadget_design.model.model import Model
from gadget_design.model.numbers import at_scale, counted
from gadget_design.model.steps import Move
from gadget_design.saving import Destination
from gadget_design.solving.result import Impossible, ScaleResult, SolveResult

_CONFLICTS_SHOWN = 12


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


class Refusal:
    def __init__(
        self, result: SolveResult, model: Model, destination: Destination, box_proof: str | None
    ) -> None:
        """This writes the certificates that nothing works at any size."""
        self.result = result
        self.model = model
        self.box_proof = box_proof
        self.line_of = line_finder(model.source)
        self.proofs = {each.scale: each.impossible for each in result.scales if each.impossible}
        paths = destination.save(*(proof.certificate for proof in self.proofs.values()))
        self.paths = dict(zip(self.proofs, paths, strict=True))

    def report(self, json: bool, details: bool) -> None:
        if json:
            for each in self.result.scales:
                emit(self._keys(each))
            return
        if self.result.status == "undecided":
            scales = [s.scale for s in self.result.scales if s.scale and s.status == "undecided"]
            where = f" at {counted(len(scales), 'scale')} ({some_of(scales)})" if scales else ""
            say(f"Undecided{where}: no gadget was found, and one may exist.")
        summarises = len(self.proofs) > 1 and not details
        if summarises:
            self._summarise()
        for each in self.result.scales:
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
        if self.result.status != "undecided" and any(
            proof.conflict for proof in self.proofs.values()
        ):
            say(TRY_REPAIR)

    def _keys(self, each: ScaleResult) -> dict[str, object]:
        proof = each.impossible
        # fix and order have never been listed here, and a program may take each entry for a move.
        required = proof and [c for c in proof.conditions if c in proof.certificate.domain.require]
        return {
            "kind": self.model.kind,
            "status": each.status,
            "scale": each.scale and str(each.scale),
            "reason": _reason(each) or self.result.stopped,
            "working_box": each.working_box,
            "certificate": str(self.paths[each.scale]) if proof else self.box_proof,
            "conflict": proof and [*map(str, proof.conflict), *(required or ())],
            "conditions": proof and proof.conditions,
        }

    def _conflict(self, proof: Impossible) -> Iterator[str]:
        if proof.conflict:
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
        if len({scale and scale > 0 for scale in self.proofs}) == 1:
            say("Scales of the other sign may work.")
