"""The parts of a verdict, for two clusters."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import islice, product

from gadget_design.check.coincidence import levels_between
from gadget_design.check.forcing import Forcing
from gadget_design.check.forms import Form, primitive
from gadget_design.check.growth import counts
from gadget_design.check.inequality import Inequality, Rival, Transfer
from gadget_design.check.simulate import designed_moves, simulate
from gadget_design.check.two_clusters.pushes import Runs, ample_gadgets
from gadget_design.check.two_clusters.ranges import ranges
from gadget_design.model.errors import UndecidedError
from gadget_design.model.gadget import Gadget
from gadget_design.model.model import Model, Ref

SIMULATED_MOVES = 3_000
SIMULATED_GADGETS = 32
GADGETS_AFTER_A_TIE = 12
GADGETS_FOLLOWED = 40  # by a search, beyond those that make each move once


def gains(gadget: Gadget) -> dict[Inequality, Fraction]:
    """Each move of the schedule where it pushes least, among the instances that were listed.

    For a valid gadget these go on until the ranges repeat; otherwise until a move fails.
    """
    found, runs = ranges(gadget), Runs(gadget)
    if found.failing is None:
        last = max(found.period.stop + len(found.period), ample_gadgets(gadget.model))
        return {push: margin.push for push, margin in runs.tightest(last)}
    for last in range(found.failing, found.failing + GADGETS_AFTER_A_TIE):
        clear: dict[Inequality, Fraction] = {
            push: m.push for push, m in runs.tightest(last) if m.push or m.tie_break <= 0
        }
        if min(clear.values(), default=1) <= 0:
            return clear
    tie = next(push for push, margin in runs.tightest(found.failing) if margin.push == 0)
    rising = (gadget.coordinates[tie.point.name][0] > 0) == tie.inwards
    raise UndecidedError(
        f"with m = {found.failing}, move {tie.number} ('{tie.move}') leaves z as far from the "
        f"threshold as it was. Up to m = {last} every move improves all the same, but the proof "
        f"covers no such tie; try ten times the values, with t_{tie.point.name} "
        f"{'lowered' if rising else 'raised'} by 1"
    )


def unpushed(gadget: Gadget) -> list[Transfer]:
    """Some moves that do not push z away, if there are any."""
    if (failing := ranges(gadget).failing) is None:
        return []
    if failing > ample_gadgets(gadget.model) + GADGETS_FOLLOWED:
        raise UndecidedError(f"at scale {gadget.scale}, gadgets seem to fail only in the limit")
    return [push for push, margin in Runs(gadget).tightest(failing) if margin.push <= 0]


def _short_runs(gadget: Gadget) -> Iterator[int]:
    rows, budget = islice(counts(gadget.model), SIMULATED_GADGETS), SIMULATED_MOVES
    for gadgets, row in zip(range(1, gadget.most_gadgets + 1), rows, strict=False):
        if (budget := budget - row[gadget.model.entry]) >= 0:
            yield gadgets


def replay(gadget: Gadget) -> Iterator[tuple[int, int | None]]:
    """The simulator makes each move among the real points, and knows nothing of z."""
    for gadgets in _short_runs(gadget):
        run = simulate(gadget, gadgets)
        yield gadgets, run.moves if run.valid else None


def forcing(gadget: Gadget) -> Forcing:
    """No exponential run with two clusters is forced, so this only looks for a rival."""
    for gadgets in _short_runs(gadget):
        run = simulate(gadget, gadgets, forced=True)
        if found := run.rival:
            where = gadget.model.start(gadgets)
            where |= (move[:2] for move in islice(designed_moves(gadget.model, gadgets), run.moves))
            clusters = where[found.point], found.to
            source, target = (tuple(p for p in where if where[p] == c) for c in clusters)
            return Forcing(
                Rival(found.point, source, target, *clusters, gadgets, 0), gain=found.gain
            )
    return Forcing(doubt="the short runs have no rival, and with two clusters no more is tried")


def coincidence(gadget: Gadget) -> tuple[Ref, Ref] | None:
    """A position gives back W, and then T unless W is 0. Anchors and idle points lie apart."""
    x, pairs = gadget.coordinates, []
    for low, high in product(x, repeat=2):
        steps = (
            1
            if low == high and not x[low][0]
            else levels_between(gadget, x[high], x[low], low >= high)
        )
        if steps is not None:
            pairs.append((Ref(low), Ref(high, steps)))
    return min(pairs, key=lambda pair: (pair[0].name != pair[1].name, pair[1].level), default=None)


def gaps(model: Model, scale: Fraction, low: Ref, high: Ref) -> list[Form]:
    """Of the steps and of the thresholds. A point meets its own copies if its step is 0."""

    def gap(letter: str) -> Form:
        a, b = ([name == f"{letter}_{p.name}" for name in model.variables] for p in (low, high))
        return primitive(
            y * scale**high.level - x * scale**low.level for x, y in zip(a, b, strict=True)
        )[0]

    return list(map(gap, "w" if low.name == high.name else "wt"))
