"""What differs between the families of constructions. Everything else is shared.

There are two: the paper's towers, whose clusters grow in number with m, and two clusters. A model
gives its instances and their moves. Its family says what must hold for the moves to improve.
"""

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from gadget_design.check.coincidence import coincidence
from gadget_design.check.derive import derive
from gadget_design.check.forcing import Forcing, forcing
from gadget_design.check.forms import Condition, Form, conditions, gap_form
from gadget_design.check.inequality import Inequality, Transfer, terms
from gadget_design.check.replay import replay_all
from gadget_design.check.rivals import rivals_at
from gadget_design.check.two_clusters import pushes, verdict
from gadget_design.model.errors import UndecidedError
from gadget_design.model.gadget import Gadget
from gadget_design.model.model import Model, Ref
from gadget_design.model.model_file import DEFAULT_MODEL, ModelLike, load_model
from gadget_design.model.plain import plain_arguments
from gadget_design.model.two_clusters import TwoClusters


class Family(NamedTuple):
    inequalities: Callable[[Model], tuple[Inequality, ...]]
    """Raises ``InputError`` if a move is impossible, wherever the points lie."""
    gains: Callable[[Gadget], dict[Inequality, Fraction]]
    """All are positive exactly if every move of every instance improves."""
    replay: Callable[[Gadget], Iterator[tuple[int, int | None]]]
    """The second witness: each m in turn, with its number of moves, or None if one fails."""
    coincidence: Callable[[Gadget], tuple[Ref, Ref] | None]
    forcing: Callable[[Gadget], Forcing]

    # For solvers and certificates, if the model is linear:
    conditions: Callable[[Model, Fraction, Sequence[Transfer]], list[Condition]]
    further: Callable[[Gadget], list[Transfer]]
    """For a gadget that meets ``inequalities``: if it fails, more conditions that show it."""
    named: Callable[[Model, int | None, str], Transfer | None]
    """The condition of that name, among the moves and the rivals up to a distance."""
    gaps: Callable[[Model, Fraction, Ref, Ref], list[Form]]
    """Forms that are all 0 exactly if the two points coincide."""


def family(model: Model) -> Family:
    return TWO_CLUSTERS if isinstance(model, TwoClusters) else TOWERS


@plain_arguments()
def inequalities(model: ModelLike = DEFAULT_MODEL) -> tuple[Inequality, ...]:
    """What the moves of a model must satisfy. It may be a file, or the name of a shipped model."""
    model = load_model(model)
    return family(model).inequalities(model)


@lru_cache(maxsize=8)
def required(model: Model, distance: int | None) -> dict[str, Transfer]:
    """By name: a tower's moves, and its rivals up to that distance if runs must be forced."""
    transfers: list[Transfer] = list(derive(model))
    if model.forced and distance is not None:
        transfers += (rival for each in range(distance + 1) for rival in rivals_at(model, each))
    return {str(each): each for each in transfers}


def _gains(gadget: Gadget) -> dict[Inequality, Fraction]:
    moves = derive(gadget.model)
    return {move: a - b for move, (a, b) in zip(moves, terms(gadget, moves), strict=True)}


def _rivals(gadget: Gadget) -> list[Transfer]:
    if not gadget.model.forced or (answer := forcing(gadget)).distance is not None:
        return []
    if not answer.rival:
        raise UndecidedError(f"{gadget.values} may or may not be forced: {answer.doubt}")
    return list(required(gadget.model, answer.rival.distance).values())


TOWERS = Family(
    derive,
    _gains,
    replay_all,
    coincidence,
    forcing,
    conditions,
    _rivals,
    lambda model, distance, name: required(model, distance).get(name),
    lambda model, scale, left, right: [gap_form(model, scale, left, right)],
)
TWO_CLUSTERS = Family(
    pushes.first_pushes,
    verdict.gains,
    verdict.replay,
    verdict.coincidence,
    verdict.forcing,
    pushes.conditions,
    verdict.unpushed,
    lambda model, _, name: pushes.named_push(model, name),
    verdict.gaps,
)
