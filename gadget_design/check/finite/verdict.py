"""The verdict on a finite gadget, in time linear in its moves, held against the simulator."""

from dataclasses import dataclass, field
from fractions import Fraction
from functools import cache, cached_property, lru_cache
from itertools import permutations

from gadget_design.check.finite.run import (
    Members,
    NumberedMove,
    clustering_after,
    hops,
    inequalities,
    meetings,
    numbered_move,
)
from gadget_design.check.inequality import terms
from gadget_design.check.simulate import simulate
from gadget_design.check.verdict import Failure, Forcing, Verdict, require_agreement
from gadget_design.model.finite import Finite
from gadget_design.model.gadget import FiniteGadget
from gadget_design.model.method import Mass
from gadget_design.model.steps import Ref, Single


@dataclass(frozen=True, repr=False, kw_only=True)
class FiniteVerdict(Verdict[Finite, None]):
    """For a finite model. It has an inequality and a gain for each move, in their order."""

    numerators: list[int] = field(hash=False)  # of the gains, over positive denominators
    local_optimum: bool | None  # no move improves the last clustering; None if a move fails

    @property
    def moves(self) -> int:
        """How many the model has."""
        return len(self.numerators)

    @cached_property
    def failing_moves(self) -> tuple[int, ...]:
        """The numbers, from 1, of the moves that do not improve."""
        return tuple(number for number, top in enumerate(self.numerators, 1) if top <= 0)

    @property
    def first_failing_move(self) -> int | None:
        """The first of these."""
        return next(iter(self.failing_moves), None)

    @property
    def valid(self) -> bool:
        return not self.failing_moves

    @cached_property
    def inequalities(self) -> tuple[NumberedMove, ...]:
        return inequalities(self.gadget.model)

    @cached_property
    def gains(self) -> tuple[Fraction, ...]:
        method = self.gadget.model.method
        unit = self.gadget.denominator**2
        return tuple(
            Fraction(top, method.leaving(hop.source_size) * method.joining(hop.target_size) * unit)
            for top, hop in zip(self.numerators, hops(self.gadget.model), strict=True)
        )

    @cached_property
    def coincidence(self) -> tuple[Ref, Ref] | None:
        return coincidence(self.gadget)

    @property
    def first_failure(self) -> Failure:
        move = self.inequality(self.failing_moves[0])
        return Failure(move, next(terms(self.gadget, [move])).gain)

    def inequality(self, number: int) -> NumberedMove:
        """That of one move, from 1, without listing them all."""
        model = self.gadget.model
        before = clustering_after(model, number - 1)
        return numbered_move(model, number, hops(model)[number - 1], before)

    @property
    def forcing(self) -> Forcing:
        return _watched(self.gadget.bare) if self.valid else Forcing()

    def shown(self) -> dict[str, object]:
        ending = {"local_optimum": self.local_optimum} if self.valid else {}
        return super().shown() | {"moves": self.moves} | ending


def judge(gadget: FiniteGadget) -> FiniteVerdict:
    """The simulator must stop at the same move, or else see the same end."""
    numerators = _numerators(gadget)
    improving = next((n for n, top in enumerate(numerators) if top <= 0), len(numerators))
    local_optimum = _ends_in_local_optimum(gadget) if improving == len(numerators) else None
    run = simulate(gadget, forced=False)
    require_agreement(run.moves == improving, f"at move {min(run.moves, improving) + 1}")
    require_agreement(local_optimum in (None, run.local_optimum), "at the end")
    return FiniteVerdict(
        gadget=gadget,
        numerators=numerators,
        local_optimum=local_optimum,
    )


def _numerators(gadget: FiniteGadget) -> list[int]:
    """Each gain times its two divisors, as in ``model.method``. It is a sum over the axes."""
    model = gadget.model
    all_hops = hops(model)
    leaving = cache(model.method.leaving)
    joining = cache(model.method.joining)
    numerators = [0] * len(all_hops)
    for axis in range(model.dimension):
        x = {point: vector[axis] for point, vector in gadget.coordinates.items()}
        copies = {point: model.weights.get(point, 1) * x[point] for point in x}
        total = dict.fromkeys(model.clusters, 0)
        for point, cluster in model.start.items():
            total[cluster] += copies[point]
        for index, (point, source, target, s, t) in enumerate(all_hops):
            u = s * x[point] - total[source]
            v = t * x[point] - total[target]
            numerators[index] += u * u * joining(t) - v * v * leaving(s)
            total[source] -= copies[point]
            total[target] += copies[point]
    return numerators


class _Gainers:
    """The points that gain by going from one set to another. Runs come back to the same sets."""

    def __init__(self, gadget: FiniteGadget) -> None:
        self.model = gadget.model
        self.x = gadget.coordinates
        self.mass = lru_cache(maxsize=1 << 12)(self._new_mass)
        self.between = lru_cache(maxsize=1 << 16)(self._new_between)

    def _new_mass(self, members: Members) -> Mass:
        return Mass.of((self.model.weight(point), self.x[point.name]) for point in members)

    def _new_between(self, source: Members, target: Members) -> list[Ref]:
        left = self.mass(source)
        joined = self.mass(target)
        leaving = self.model.method.leaving(left.size)
        joining = self.model.method.joining(joined.size)
        return [
            point
            for point in source
            if left.offset(self.x[point.name]) * joining
            > joined.offset(self.x[point.name]) * leaving
        ]


def _ends_in_local_optimum(gadget: FiniteGadget) -> bool:
    gainers = _Gainers(gadget)
    end = clustering_after(gadget.model, len(gadget.model.moves))
    return not any(gainers.between(*pair) for pair in permutations(end.values(), 2))


def forcing(gadget: FiniteGadget) -> Forcing:
    """Every rival is tried, up to the first that improves."""
    gainers = _Gainers(gadget)
    for meeting in meetings(gadget.model):
        for point in gainers.between(meeting.source, meeting.target):
            if point != meeting.due:
                rival = meeting.rival(point)
                return Forcing(rival=rival, gain=next(terms(gadget, [rival])).gain)
    return Forcing(proved=True)


@lru_cache(maxsize=4)
def _watched(gadget: FiniteGadget) -> Forcing:
    """The simulator must meet its first rival after as many moves, or none."""
    found = forcing(gadget)
    run = simulate(gadget, forced=True)
    after = getattr(found.rival, "after", len(gadget.model.moves))
    require_agreement((run.forced, run.moves) == (found.proved, after), "on other moves")
    return found


def coincidence(gadget: FiniteGadget) -> tuple[Ref, Ref] | None:
    first_at: dict[tuple[int, ...], str] = {}
    for point, position in gadget.coordinates.items():
        if first_at.setdefault(position, point) != point:
            return Single(first_at[position]), Single(point)
    return None
