"""Conflicts among the moves of a plan: guessed from samples, and then proved exactly.

Each move has a bit for each of many random geometries, set where it improves. Moves that have no
bit in common are likely to conflict. Only an exact proof makes them a conflict.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cache, reduce
from itertools import combinations, islice, permutations, product
from operator import and_

import numpy as np

from gadget_design.check.cases import moves_in
from gadget_design.check.census.conflicts import Beyond, Conflict
from gadget_design.check.census.plan_class import POINTS, PlanClass
from gadget_design.check.inequality import Transfer
from gadget_design.exploring.smallest.kernel import HALF, Longs
from gadget_design.model.method import HARTIGAN
from gadget_design.model.steps import Ref
from gadget_design.solving.questions.every_scale import ScalesAnswer, decide_moves
from gadget_design.stopping import check_deadline

Moves = frozenset[int]  # as the compiled loop writes them

_SAMPLES = 2**15
_GUESSES = 3  # small sets that are tried before all moves of a plan
_MOST_CASES = 2_000  # of one proof


class Refuter:
    """For one range of scales. It remembers its conflicts, in all their variants."""

    def __init__(self, plans: PlanClass, scales: Beyond) -> None:
        self.plans, self.scales = plans, scales
        self.window = plans.window
        self.bit_of = {point: 1 << index for index, point in enumerate(self.window)}
        self.by_first: defaultdict[int, set[Moves]] = defaultdict(set)
        self.sampled, self.positions = _samples(plans, scales)
        self.transfer = cache(self._new_transfer)
        self.improving = cache(self._new_improving)
        self.answer = cache(self._new_answer)

    def knows(self, moves: Moves) -> bool:
        return any(known <= moves for move in moves for known in self.by_first.get(move, ()))

    def may_work(self, moves: Sequence[int] | Moves) -> bool:
        """Do they all improve in some sample?"""
        return bool(reduce(and_, map(self.improving, moves)))

    def conflict_in(self, moves: Moves) -> Conflict | None:
        rarest_first = sorted(moves, key=lambda move: (self.improving(move).bit_count(), move))
        for guess in [*islice(self._guesses(rarest_first), _GUESSES), moves]:
            if tree := self.answer(frozenset(guess)).tree:
                used, transfers = set(moves_in(tree)), map(self.transfer, sorted(guess))
                return Conflict(tuple(t for t in transfers if str(t) in used), self.scales, tree)
        return None

    def promising_scales(self, moves: Moves) -> list[Fraction]:
        """For moves without a conflict: plain scales at which they may improve, likeliest first."""
        common = reduce(and_, map(self.improving, moves)).to_bytes(_SAMPLES // 8)
        scales = self.sampled[np.unpackbits(np.frombuffer(common, np.uint8)) > 0]
        if not len(scales):  # too thin a region for the samples
            exact = self.answer(moves).scale
            return [exact.limit_denominator(unit) for unit in (10, 1000, 10**9)] if exact else []
        found: list[Fraction] = []
        for unit in (1, 2, 10, 1000):
            rounded = Counter(Fraction(round(scale * unit), unit) for scale in scales[:200])
            inside = (s for s, _ in rounded.most_common() if scales.min() <= s <= scales.max())
            found += islice(inside, 2)
        return [*dict.fromkeys(found)] or [Fraction(scales[0]).limit_denominator(10**6)]

    def learn(self, conflict: Conflict) -> None:
        """Under other names for its points, and with these on other levels."""
        span = self.plans.span
        names = sorted(
            {point.name for move in conflict.moves for point in move.source + move.target}
        )
        for shifts in product([0], *[range(-span, span + 1)] * (len(names) - 1)):
            for order in permutations(POINTS[: self.plans.points], len(names)):
                new = dict(zip(names, map(Ref, order, shifts), strict=True))
                try:
                    moves = frozenset(self._number(move, new) for move in conflict.moves)
                except KeyError:  # a point has left the window, under any names
                    break
                self.by_first[min(moves)].add(moves)

    def table(self) -> Longs:
        """Its conflicts, as the compiled loop looks them up."""
        rows = sorted(sorted(moves) for known in self.by_first.values() for moves in known)
        width = 1 + max(map(len, rows), default=0)
        return np.array([row + [0] * (width - len(row)) for row in rows], np.int64).reshape(
            -1, width
        )

    def _number(self, move: Transfer, new: dict[str, Ref]) -> int:
        down = new[move.point.name].level

        def bits(points: Sequence[Ref]) -> int:
            return sum(self.bit_of[new[name].up(level - down)] for name, level in points)

        return bits(move.source) | bits([move.point, *move.target]) << HALF

    def _new_transfer(self, move: int) -> Transfer:
        def points(bits: int) -> tuple[Ref, ...]:
            return tuple(point for point in self.window if bits & self.bit_of[point])

        source, target = move % 2**HALF, move >> HALF
        (point,) = points(source & target)
        return Transfer(point, points(source), points(target & ~source))

    def _new_improving(self, move: int) -> int:
        transfer = self.transfer(move)
        x = self.positions[transfer.point]
        u, v = (sum(x - self.positions[p] for p in of) for of in (transfer.source, transfer.target))
        saved = u * u / HARTIGAN.leaving(len(transfer.source))
        spent = v * v / HARTIGAN.joining(len(transfer.target))
        return int.from_bytes(np.packbits(saved > spent * (1 + 1e-9)).tobytes())

    def _guesses(self, moves: list[int]) -> Iterator[Sequence[int]]:
        """Few moves have a short proof, and are found in many plans."""
        for size in range(1, 4):
            yield from (few for few in combinations(moves, size) if not self.may_work(few))
        for move in moves[::-1]:
            rest = [other for other in moves if other != move]
            if rest and not self.may_work(rest):
                moves = rest
        yield moves

    def _new_answer(self, moves: Moves) -> ScalesAnswer:
        transfers = list(map(self.transfer, sorted(moves)))
        points = POINTS[: self.plans.points]
        answer = decide_moves(transfers, points, self.scales.range, _MOST_CASES)
        check_deadline()  # a stop leaves cases open, which must not pass for an answer
        return answer


def _samples(plans: PlanClass, beyond: Beyond) -> tuple[np.ndarray, dict[Ref, np.ndarray]]:
    """Scales, and positions. The map between levels leaves the origin fixed, as some point is."""
    draw = np.random.default_rng(0)
    scales = float(beyond.sign * beyond.bound) * np.exp(draw.exponential(0.7, _SAMPLES))
    shape = plans.points, _SAMPLES
    units = draw.standard_normal(shape) * np.exp(draw.laplace(0, 1, shape))
    return scales, {p: units[POINTS.index(p.name)] * scales**p.level for p in plans.window}
