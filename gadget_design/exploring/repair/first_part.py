"""Repairing a finite model: the longest first part of its run that can work."""

from dataclasses import replace

from gadget_design.exploring.repair.proving import any_solution
from gadget_design.exploring.repair.request import Request
from gadget_design.exploring.repair.result import Repairs
from gadget_design.model.errors import InputError, UndecidedError
from gadget_design.model.finite import Finite
from gadget_design.model.progress import report
from gadget_design.model.solution import Solution
from gadget_design.solving.kinds import solving


def longest_first_part(model: Finite, request: Request) -> Repairs:
    """By bisection, since every part of a working run works."""
    solving(model).scales(model, request.scale, 1)  # refuses a scale, and too large a model
    best: Solution | None = None
    works, fails = 0, len(model.moves) + 1
    doubt = None
    tried = 0
    while fails - works > 1:
        moves = (works + fails) // 2 if tried else len(model.moves)
        report(f"trying the first {moves:,} moves")
        tried += 1
        part = replace(model, moves=model.moves[:moves])
        try:
            solution = any_solution(part, None, request.clock.seconds_left / 3)
            why_not = None
        except InputError:  # a move that cannot be made
            solution, why_not = None, None
        except UndecidedError as error:
            solution, why_not = None, f"the first {moves:,} moves may work too: {error}"
        if solution:
            best, works = solution, moves
        else:
            fails, doubt = moves, why_not
    if best:
        request.deliver(_dropping(model, works), best, None)
    return Repairs((), tried, stopped=doubt)


def _dropping(model: Finite, kept: int) -> tuple[str, ...]:
    if kept == len(model.moves):
        return ()
    rest = f" and the {len(model.moves) - kept - 1:,} after it" * (kept + 1 < len(model.moves))
    return (f"Drop move {kept + 1:,} ('{model.moves[kept]}'){rest}.",)
