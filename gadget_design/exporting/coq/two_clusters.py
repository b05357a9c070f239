"""The Coq file for two clusters: the schedule as two programs, with each procedure's range.

The first program has the lowest levels. The second adds one period of levels, and Coq repeats it.
Each ends by naming the procedures that the next use of the second one may call.
"""

import math
from collections import Counter
from dataclasses import dataclass
from fractions import Fraction
from itertools import islice

from gadget_design.check.repeating.formula import per_level
from gadget_design.check.repeating.verdict import RepeatingVerdict
from gadget_design.check.two_clusters.ranges import Range, ranges
from gadget_design.check.two_clusters.turns import check_turns
from gadget_design.exporting.coq.data import NO_BOUND, levels_to_part, number
from gadget_design.exporting.rendering import render
from gadget_design.exporting.theorem.lower_bound import rate, root_below, sustained
from gadget_design.exporting.written import Written
from gadget_design.model.errors import InputError
from gadget_design.model.gadget import TwoClusterGadget
from gadget_design.model.geometry import Number
from gadget_design.model.repeating import Count
from gadget_design.model.steps import Call, Move, Ref
from gadget_design.model.two_clusters import TwoClusters


def two_clusters_coq(verdict: RepeatingVerdict[TwoClusters]) -> Written:
    gadget, data = verdict.gadget, _Data(verdict.gadget)
    levels = data.period, data.stop
    text = render(
        "coq",
        "two_clusters.v",
        number=number,
        gadget=gadget,
        model=gadget.model,
        two_clusters=True,
        data=data,
        forcing=None,
        notes=[],
        distinct=verdict.distinct,
        tries=levels_to_part(gadget) + 2 * gadget.model.gadget.size,
        rate=data.rate,
        constant=root_below(data.worths[0], 1, 3),
        gadgets=per_level(Count(*levels)),
        points=f"{2 * data.half * data.period} * m + {2 * data.half * data.stop + 3}",
        clusters=2,
    )
    return Written(text)


@dataclass
class _Program:
    bodies: list[list[str]]
    calls: list[Counter[int]]  # for each result: how often it runs each of those given
    moves: list[int]  # and its other moves


class _Data:
    def __init__(self, gadget: TwoClusterGadget) -> None:
        self.gadget, model, found = gadget, gadget.model, ranges(gadget.bare)
        turns, depth = check_turns(model), model.schedule.call_depth
        self.period = math.lcm(len(found.period), len(turns))
        first = max(found.period.start, turns.start + 1) + depth
        rows = list(islice(model.schedule.counts(), first + 2 * self.period))
        self.stop = max(
            range(first, first + self.period), key=lambda m: rows[m - 1][model.entry] > 0
        )
        self.base, self.span = (
            self.stop - model.schedule.mover_depth,
            model.schedule.mover_depth + self.period - 1,
        )
        self.fuel = turns.stop + self.span + 2
        self.kept = [Ref(p, self.stop - 1 - k) for k in range(depth) for p in found.recurring]
        self._number_the_points()
        move = next(model.unrolled(self.stop).moves(), None)
        self.inwards = bool(move and move.to == model.clusters(1)[0])
        self.bottom = self._program([], self.kept, 0).bodies
        stage = self._program(self.kept, [each.up(self.period) for each in self.kept], self.base)
        self.stage, self.rate = stage.bodies, max(rate(model), Fraction(1)) ** self.period
        most = {n: Fraction(rows[level][name]) for n, (name, level) in enumerate(self.kept)}
        calls = {n: [(k, times / self.rate) for k, times in stage.calls[n].items()] for n in most}
        if not (
            worths := sustained(
                most, calls, 0, dict(enumerate(stage.moves)) if self.rate == 1 else None
            )
        ):
            raise InputError(NO_BOUND)
        self.worths = list(worths.values())
        self.ranges = [
            self._range(found.on(*each), found.on(*each.up(self.period))) for each in self.kept
        ]

    def _number_the_points(self) -> None:
        """Those of the first cluster first. Points that never move make the two halves equal."""
        x, level = self.gadget.coordinates, self.gadget.model.gadget
        sides = [[p for p in level.points if level.start[p].name == c] for c in level.clusters]
        self.half = max(map(len, sides))
        self.numbers = {p: k * self.half + n for k in (0, 1) for n, p in enumerate(sides[k])}
        # No point of the gadget has so large a ratio of threshold to step.
        steep = 1 + max(abs(t) for _, t in x.values())
        self.values = [(1, steep + n) for n in range(2 * self.half)]
        for name, index in self.numbers.items():
            self.values[index] = x[name][0], x[name][1]

    def _program(self, given: list[Ref], results: list[Ref], base: int) -> _Program:
        model, program = self.gadget.model, _Program([], [], [])
        index = {each: -1 - n for n, each in enumerate(given)}
        calls = {each: Counter([n]) for n, each in enumerate(given)}
        moves = dict.fromkeys(given, 0)
        needed = list(dict.fromkeys(each for each in results if each not in index))
        seen = {*given, *needed}
        for each in needed:
            fresh = [callee for callee in dict.fromkeys(self._callees(each)) if callee not in seen]
            seen.update(fresh)
            needed += fresh

        def written(step: Move | Call, level: int) -> str:
            if isinstance(step, Call):
                return f"Do {len(program.bodies) - 1 - index[Ref(*step).up(level)]}"
            inwards = str(step.to == model.clusters(1)[0]).lower()
            return f"Go {self.numbers[step.point.name]} {level + step.point.level - base} {inwards}"

        for each in sorted(needed, key=lambda each: each.level):
            steps = [
                s
                for s, _ in model.schedule.body(*each)
                if isinstance(s, Move) or each.level + s.level >= 0
            ]
            program.bodies.append([written(step, each.level) for step in steps])
            index[each], callees = len(program.bodies) - 1, self._callees(each)
            calls[each] = sum((calls[callee] for callee in callees), Counter())
            moves[each] = len(steps) + sum(moves[callee] - 1 for callee in callees)
        for each in reversed(results):
            program.bodies.append([written(Call(*each), 0)])
        program.calls, program.moves = [calls[r] for r in results], [moves[r] for r in results]
        return program

    def _callees(self, procedure: Ref) -> list[Ref]:
        steps = (
            step
            for step, _ in self.gadget.model.schedule.body(*procedure)
            if isinstance(step, Call)
        )
        return [each for step in steps if (each := Ref(*step).up(procedure.level)).level >= 0]

    def _range(self, first: Range, second: Range) -> list[str]:
        """Each number by its first value and its limit. The checker's own are doubled."""
        factor = self.gadget.scale**self.period

        def form(a: Number | None, b: Number | None, sign: int) -> str:
            if a is None or b is None:
                return "None"
            limit = (b - min(factor, Fraction(1)) * a) / abs(factor - 1)
            return f"({number(Fraction(sign * a, 2))}, {number(sign * limit / 2)})"

        adds, low, high = map(form, first, second, (1, 1, -1))
        return [adds, *(end if end == "None" else f"(Some {end})" for end in (low, high))]
