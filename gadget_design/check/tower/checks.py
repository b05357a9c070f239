"""What towers supply to the checker."""

from fractions import Fraction
from functools import lru_cache

from gadget_design.check.checks import Checks
from gadget_design.check.inequality import Transfer, WholePositions
from gadget_design.check.repeating.inequality import LevelInequality
from gadget_design.check.repeating.verdict import Argument, judge
from gadget_design.check.tower.coincidence import coincidence, labelled_pair
from gadget_design.check.tower.derive import derive
from gadget_design.check.tower.forcing import forcing
from gadget_design.check.tower.forms import IN_SCALE, conditions, gap_form
from gadget_design.check.tower.replay import replay_all
from gadget_design.check.tower.rivals import rivals_at
from gadget_design.model.errors import UndecidedError
from gadget_design.model.gadget import TowerGadget
from gadget_design.model.tower import Tower


def gains(gadget: TowerGadget) -> dict[LevelInequality, Fraction]:
    moves = derive(gadget.model)
    positions = WholePositions(gadget, moves)
    return {move: positions.gain(move) for move in moves}


@lru_cache(maxsize=8)
def required(model: Tower, distance: int | None) -> dict[str, Transfer]:
    """By name: the moves, and the rivals up to that distance if runs must be forced."""
    transfers: list[Transfer] = list(derive(model))
    if model.forced and distance is not None:
        transfers += (rival for each in range(distance + 1) for rival in rivals_at(model, each))
    return {str(each): each for each in transfers}


def _rivals_that_refute(gadget: TowerGadget) -> list[Transfer]:
    """If a run must be forced and is not: all conditions up to the distance of a rival."""
    if not gadget.model.forced:
        return []
    answer = forcing(gadget)
    if answer.proved:
        return []
    if not answer.rival:
        raise UndecidedError(f"{gadget.values} may or may not be forced: {answer.doubt}")
    return list(required(gadget.model, answer.rival.distance).values())


ARGUMENT = Argument(gains=gains, replay=replay_all, coincidence=coincidence, forcing=forcing)

TOWER = Checks(
    inequalities=derive,
    judge=lambda gadget: judge(gadget, ARGUMENT),
    coincidence=coincidence,
    conditions=conditions,
    violated=_rivals_that_refute,
    by_name=lambda model, distance, name: required(model, distance).get(name),
    gaps=lambda model, scale, left, right: [gap_form(model, scale, left, right)],
    pair_by_labels=labelled_pair,
    in_scale=IN_SCALE,
)
