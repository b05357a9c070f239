"""What the kind with two clusters supplies to the checker."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import islice, product

from gadget_design.check.checks import Checks, InScale
from gadget_design.check.forms import Form, primitive
from gadget_design.check.inequality import Transfer
from gadget_design.check.repeating.inequality import LevelInequality, LevelRival
from gadget_design.check.repeating.meeting import levels_between
from gadget_design.check.repeating.verdict import Argument, judge
from gadget_design.check.simulate import played_moves, simulate
from gadget_design.check.two_clusters.pushes import (
    Runs,
    ample_gadgets,
    conditions,
    first_pushes,
    named_push,
    symbolic_condition,
    symbolic_variable,
)
from gadget_design.check.two_clusters.ranges import ranges
from gadget_design.check.verdict import Forcing
from gadget_design.model.errors import UndecidedError
from gadget_design.model.gadget import TwoClusterGadget
from gadget_design.model.steps import Ref
from gadget_design.model.two_clusters import TwoClusters

SIMULATED_MOVES = 3_000
SIMULATED_GADGETS = 32
GADGETS_AFTER_A_TIE = 12
GADGETS_FOLLOWED = 40  # by a search, beyond those that make each move once


def gains(gadget: TwoClusterGadget) -> dict[LevelInequality, Fraction]:
    """A report of what ``ranges`` has proved: each move of the schedule where it pushes least.

    These examples prove nothing for other m. If the ranges hold for every m, they come from the
    instances up to where the ranges repeat, and all are positive. Otherwise they come from the
    instances up to one in which a move fails.
    """
    found = ranges(gadget)
    runs = Runs(gadget)
    if found.failing is None:
        last = max(found.period.stop + len(found.period), ample_gadgets(gadget.model))
        return {push: margin.push for push, margin in runs.tightest(last)}
    # A move that does not push may be a tie that improves. Then look on for one that truly fails.
    for last in range(found.failing, found.failing + GADGETS_AFTER_A_TIE):
        without_good_ties: dict[LevelInequality, Fraction] = {
            push: margin.push
            for push, margin in runs.tightest(last)
            if margin.push != 0 or margin.tie_break <= 0
        }
        if any(gain <= 0 for gain in without_good_ties.values()):
            return without_good_ties
    tie = next(push for push, margin in runs.tightest(found.failing) if margin.push == 0)
    step, _ = gadget.coordinates[tie.point.name]
    raises_z = (step > 0) == tie.inwards
    raise UndecidedError(
        f"with m = {found.failing}, move {tie.number} ('{tie.move}') leaves z as far from the "
        f"threshold as it was. Up to m = {last} every move improves all the same, but the proof "
        f"covers no such tie; try ten times the values, with t_{tie.point.name} "
        f"{'lowered' if raises_z else 'raised'} by 1"
    )


def unpushed(gadget: TwoClusterGadget) -> list[Transfer]:
    """Some moves that do not push z away, if there are any."""
    failing = ranges(gadget).failing
    if failing is None:
        return []
    if failing > ample_gadgets(gadget.model) + GADGETS_FOLLOWED:
        raise UndecidedError(f"at scale {gadget.scale}, gadgets seem to fail only in the limit")
    return [push for push, margin in Runs(gadget).tightest(failing) if margin.push <= 0]


def _short_runs(gadget: TwoClusterGadget) -> Iterator[int]:
    """The numbers of gadgets that the simulator can afford."""
    model = gadget.model
    moves_left = SIMULATED_MOVES
    for gadgets in range(1, min(SIMULATED_GADGETS, model.most_gadgets(gadget.scale)) + 1):
        moves_left -= model.schedule.length(gadgets)
        if moves_left < 0:
            return
        yield gadgets


def replay(gadget: TwoClusterGadget) -> Iterator[tuple[int, int | None]]:
    """The simulator makes each move among the real points, and knows nothing of z."""
    gadgets = 0
    for gadgets in _short_runs(gadget):
        run = simulate(gadget, gadgets)
        yield gadgets, run.moves if run.valid else None
    # The next run is too long to finish, but it may well fail early.
    gadgets += 1
    if gadgets <= gadget.model.most_gadgets(gadget.scale):
        first_moves = islice(played_moves(gadget, gadgets), SIMULATED_MOVES)
        if any(move.gain is None or move.gain <= 0 for move in first_moves):
            yield gadgets, None


def forcing(gadget: TwoClusterGadget) -> Forcing:
    """No exponential run with two clusters is forced, so this only looks for a rival."""
    for gadgets in _short_runs(gadget):
        run = simulate(gadget, gadgets, forced=True)
        if run.rival:
            plan = gadget.plan(gadgets)
            where = plan.start | {move.point: move.to for move in islice(plan.moves(), run.moves)}
            leaves = where[run.rival.point]
            rival = LevelRival(
                point=run.rival.point,
                source=tuple(point for point in where if where[point] == leaves),
                target=tuple(point for point in where if where[point] == run.rival.to),
                leaves=leaves,
                joins=run.rival.to,
                first_gadgets=gadgets,
                unit=0,
            )
            return Forcing(rival=rival, gain=run.rival.gain)
    return Forcing(doubt="the short runs have no rival, and with two clusters no more is tried")


def coincidence(gadget: TwoClusterGadget) -> tuple[Ref, Ref] | None:
    """A position gives back W, and then T unless W is 0. Anchors and idle points lie apart."""
    values = gadget.coordinates
    pairs = []
    for low, high in product(values, repeat=2):
        step, _ = values[low]
        if low == high and step == 0:
            levels: int | None = 1
        else:
            least = 0 if low < high else 1  # on one level, take each two different points once
            levels = levels_between(gadget.step, values[high], values[low], least)
        if levels is not None:
            pairs.append((Ref(low), Ref(high, levels)))
    return min(pairs, key=lambda pair: (pair[0].name != pair[1].name, pair[1].level), default=None)


def gaps(model: TwoClusters, scale: Fraction, low: Ref, high: Ref) -> list[Form]:
    """Of the steps and of the thresholds. A point meets its own copies if its step is 0."""

    def gap(letter: str) -> Form:
        form = dict.fromkeys(model.variables, Fraction(0))
        form[f"{letter}_{high.name}"] += scale**high.level
        form[f"{letter}_{low.name}"] -= scale**low.level
        return primitive(form.values())[0]

    return [gap("w")] if low.name == high.name else [gap("w"), gap("t")]


ARGUMENT = Argument(gains=gains, replay=replay, coincidence=coincidence, forcing=forcing)

TWO_CLUSTERS = Checks(
    inequalities=first_pushes,
    judge=lambda gadget: judge(gadget, ARGUMENT),
    coincidence=coincidence,
    conditions=conditions,
    violated=unpushed,
    by_name=lambda model, _distance, name: named_push(model, name),
    gaps=gaps,
    pair_by_labels=lambda *_: None,  # in the plane, no point lies left of another
    in_scale=InScale(symbolic_variable, symbolic_condition),
)
