"""Repairing a finite model: the longest first part of its run that can work."""

from dataclasses import replace

from gadget_design.exploring.repair.proving import any_solution
from gadget_design.exploring.repair.request import Request
from gadget_design.exploring.repair.result import Repairs
from gadget_design.model.errors import InputError, UndecidedError
from gadget_design.model.finite import Finite
from gadget_design.model.solution import Solution
from gadget_design.progress import report
from gadget_design.solving.kinds import solving
from gadget_design.stopping import check_deadline, seconds_left, stoppable


def longest_first_part(model: Finite, request: Request) -> Repairs:
    solving(model).scales(model, request.scale, 1)  # refuses a scale, and too large a model
    best: Solution | None = None
    works, fails = 0, len(model.moves) + 1
    doubt = None
    tried = 0
    with stoppable() as stop:
        while fails - works > 1:
            check_deadline()
            # Every part of a working run works; but a forced run must also end in a local optimum.
            moves = (works + fails) // 2 if tried and not model.forced else fails - 1
            report(f"trying the first {moves:,} moves")
            tried += 1
            solution, why_not = _first(model, moves)
            if solution:
                best, works = solution, moves
            else:
                fails, doubt = moves, why_not or (doubt if model.forced else None)
    if best:
        request.deliver(_dropping(model, works), best, None)
    return Repairs((), tried, stopped=stop.reason or doubt)


def _first(model: Finite, moves: int) -> tuple[Solution | None, str | None]:
    """A solution for so many moves; or, unless it is proved that there is none, why not."""
    try:
        return any_solution(
            replace(model, moves=model.moves[:moves]), None, seconds_left() / 3
        ), None
    except InputError:  # a move that cannot be made
        return None, None
    except UndecidedError as error:
        return None, f"the first {moves:,} moves may work too: {error}"


def _dropping(model: Finite, kept: int) -> tuple[str, ...]:
    if kept == len(model.moves):
        return ()
    rest = f" and the {len(model.moves) - kept - 1:,} after it" * (kept + 1 < len(model.moves))
    return (f"Drop move {kept + 1:,} ('{model.moves[kept]}'){rest}.",)
