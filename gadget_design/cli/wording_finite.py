"""Verdicts in words, for finite models."""

from gadget_design.check.finite.run import FiniteRival
from gadget_design.check.finite.verdict import FiniteVerdict
from gadget_design.check.inequality import Transfer
from gadget_design.model.documents import Table
from gadget_design.model.errors import some_of
from gadget_design.model.numbers import brief, counted
from gadget_design.model.steps import Ref

_FAILURES_LISTED = 20


def proved(verdict: FiniteVerdict) -> str:
    if not verdict.moves:
        return "Valid, as there is no move."
    moves = (
        "its one move improves" if verdict.moves == 1 else f"all {verdict.moves:,} moves improve"
    )
    return f"Valid: {moves}, in exact arithmetic, and the simulator agrees."


def ending(verdict: FiniteVerdict) -> str:
    return f"The run {'ends' if verdict.local_optimum else 'does not end'} in a local optimum."


def facts(verdict: FiniteVerdict) -> list[str]:
    model = verdict.gadget.model
    if pair := verdict.coincidence:
        apart = f"where {pair[0].label} and {pair[1].label} coincide"
    else:
        apart = "with every copy of a weighted one counted" if model.weighted else "all distinct"
    return [
        f"  points    {_points(verdict):,}, {apart}",
        f"  clusters  {len(model.clusters):,}",
        f"  moves     {verdict.moves:,}",
        ending(verdict),
    ]


def _points(verdict: FiniteVerdict) -> int:
    model = verdict.gadget.model
    return sum(model.weights.get(point, 1) for point in model.points)


def forcing_lines(verdict: FiniteVerdict) -> list[str]:
    rival = verdict.rival
    if not isinstance(rival, FiniteRival) or verdict.forcing.gain is None:
        title = verdict.gadget.model.method.title
        return [f"Forced under {title}: no other move ever improves."]
    return [
        f"Not forced. After {counted(rival.after, 'move')}, another improves:",
        _state(rival, rival.leaves, rival.joins),
        f"  {rival.point} -> {rival.joins} gains {brief(verdict.forcing.gain)}.",
    ]


def refuted(verdict: FiniteVerdict) -> list[str]:
    first, *later = verdict.failing_moves
    move = verdict.inequality(first)
    lines = [
        f"Invalid. Move {first:,} of {verdict.moves:,} is the first that does not improve.",
        _state(move, move.leaves, move.move.to),
        f"  {move.move} gains {brief(verdict.first_failure.gain)}, and must gain more than 0.",
    ]
    if later:
        lines.append(f"{len(later):,} of the later moves would fail too: {some_of(later)}.")
    return lines + [verdict.gadget.model.summary] * bool(verdict.gadget.model.summary)


def _state(transfer: Transfer, leaves: Ref, joins: Ref) -> str:
    source = f"{leaves} = {{{some_of(transfer.source)}}}"
    return f"  where {source} and {joins} = {{{some_of(transfer.target)}}},"


def keys(verdict: FiniteVerdict) -> Table:
    failing = list(map(verdict.inequality, verdict.failing_moves[:_FAILURES_LISTED]))
    failure = None
    if failing:
        first = failing[0]
        failure = {"move": first.number} | _transfer(first, first.leaves, first.move.to)
        failure["gain"] = str(verdict.first_failure.gain)
    rival = None
    if isinstance(found := verdict.rival, FiniteRival):
        rival = {"after": found.after} | _transfer(found, found.leaves, found.joins)
        rival["gain"] = str(verdict.forcing.gain)
    return {
        "points": _points(verdict),
        "clusters": len(verdict.gadget.model.clusters),
        "moves": verdict.moves,
        "local_optimum": verdict.local_optimum,
        "rival": rival,
        "failing": list(map(str, failing)),
        "first_failing_move": verdict.first_failing_move,
        "failure": failure,
    }


def _transfer(transfer: Transfer, leaves: Ref, joins: Ref) -> Table:
    return {
        "point": transfer.point.label,
        "from": leaves.label,
        "to": joins.label,
        "source": [point.label for point in transfer.source],
        "target": [point.label for point in transfer.target],
    }
