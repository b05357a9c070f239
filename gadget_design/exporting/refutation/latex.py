"""A certificate for a referee: the gains that cannot all be positive, and each case as one line."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from gadget_design.check.facts import Fact, on_integers
from gadget_design.check.symbolic.cases import Weight
from gadget_design.check.symbolic.facts import SymbolicFact, SymbolicForm, combination
from gadget_design.check.symbolic.numbers import Exact, polynomial, square_root
from gadget_design.check.symbolic.scales import ScaleRange
from gadget_design.exporting.latex import tex
from gadget_design.exporting.refutation.argument import Argument, Move, Slope, Step
from gadget_design.exporting.rendering import render
from gadget_design.exporting.written import Written
from gadget_design.model.domain import TRANSLATION
from gadget_design.model.repeating import Repeating
from gadget_design.model.steps import Ref

MOST_CASES = 600  # that are printed, in all


class Line(NamedTuple):
    """A case that is not split further."""

    choices: str
    reason: str


def refutation_latex(claim: str, arguments: Sequence[Argument]) -> Written:
    theorems = list(map(_Theorem, arguments))
    cases = sum(each.count for each in theorems)
    model = arguments[0].claim.model
    text = render(
        "refutation",
        "refutation.tex",
        tex=tex,
        claim=tex.text(claim)
        .replace(r"\ensuremath{>}=", r"$\ge$")
        .replace(r"\ensuremath{<}=", r"$\le$"),
        model=model,
        lloyd=model.method.name == "lloyd",
        theorems=theorems,
        whole=cases <= MOST_CASES,
    )
    too_many = f"Its {cases:,} cases are too many to print; the certificate and --to coq have them."
    return Written(text, () if cases <= MOST_CASES else (too_many,))


def _sum(terms: Sequence[str]) -> str:
    return " + ".join(terms).replace("+ -", "- ") or "0"


def exact(value: Exact, scale: str = "s") -> str:
    terms = []
    for (power, root), c in sorted(
        polynomial(value).terms.items(), key=lambda t: (-t[0][0], t[0][1])
    ):
        rest = (rf"\sqrt{{{root}}}\," if root > 1 else "") + {0: "", 1: scale}.get(
            power, f"{scale}^{{{power}}}"
        )
        factor = {1: "", -1: "-"}.get(int(c)) if rest and c.denominator == 1 else None
        terms.append((tex.number(c) if factor is None else factor) + rest)
    return _sum(terms)


class _Theorem:
    def __init__(self, argument: Argument) -> None:
        self.argument = argument
        self.claim = argument.claim
        self.model = argument.claim.model
        self.moves = list(argument.moves.values())
        # A point may be called s, or t.
        self.scale = r"\sigma" if "s" in self.model.variables else "s"
        self.shift = r"\tau" if "t" in self.model.variables else "t"
        self.names = [self.shift if v == TRANSLATION else tex.name(v) for v in self.model.variables]
        self.has_levels = isinstance(self.model, Repeating)
        self.slopes = {} if argument.cancels else {s: n for n, s in enumerate(argument.slopes, 1)}

    @property
    def count(self) -> int:
        return 1 if self.argument.cancels else sum(not s.sides for s in self.argument.first.walk())

    def times(self, factor: Exact, symbol: str) -> str:
        written = exact(factor, self.scale)
        if not symbol:
            return written
        if len(polynomial(factor).terms) > 1:
            return rf"({written})\,{symbol}"
        return {"1": "", "-1": "-"}.get(written, rf"{written}\,") + symbol

    def form(self, coefficients: SymbolicForm) -> str:
        pairs = zip(coefficients, [*self.names, ""], strict=False)
        return _sum([self.times(c, name) for c, name in pairs if c])

    def point(self, point: Ref) -> str:
        if not isinstance(self.model, Repeating):
            return tex.name(point.name)
        steps = self.model.steps_from_unit(point)
        return f"{{{tex.name(point.name)}}}^{{({steps:+})}}" if steps else tex.name(point.name)

    def gain(self, move: Move) -> str:
        def members(points: tuple[Ref, ...]) -> str:
            return r"\{" + r",\allowbreak ".join(map(self.point, points)) + r"\}"

        each = move.transfer
        sets = rf"{members(each.source)},\allowbreak {members(each.target)}"
        return rf"\Delta({self.point(each.point)};\allowbreak {sets})"

    def weights(self) -> list[tuple[str, int]]:
        """The points that stand for several."""
        names = (name for name in self.model.position_names if "@" not in name)
        return [(tex.name(n), w) for n in names if (w := self.model.weight(Ref(n))) > 1]

    def cancelling(self) -> str:
        weights = self.argument.tree["cancel"].items()
        moves = self.argument.moves
        return _sum(
            [self.times(int(w), rf"\Delta_{{{moves[name].number}}}") for name, w in weights]
        )

    def scales(self, scales: ScaleRange) -> str:
        low, high, has_low, has_high = scales
        if low is not None and low == high:
            return f"{self.scale} = {tex.number(low)}"
        left = "" if low is None else tex.number(low) + (r" \le " if has_low else " < ")
        right = "" if high is None else (r" \le " if has_high else " < ") + tex.number(high)
        return left + self.scale + right if left or right else rf"{self.scale} \ne 0"

    def given(self) -> list[str]:
        """The facts that hold before any case is taken, but for 1 > 0."""
        return list(map(self.fact, self.argument.first.case.facts[1:]))

    def fact(self, fact: SymbolicFact) -> str:
        return self.form(fact.form) + (" > 0" if fact.strict else r" \ge 0")

    def gaps(self) -> list[str]:
        return [
            self.form(step.sides[1].case.facts[-1].form) for step in self.argument.pairs.values()
        ]

    def factors(self) -> Iterator[tuple[int, Move, str, str, str, str]]:
        """For each slope: its number, its move, and L and R in terms of u and v, and in full."""
        for slope, number in self.slopes.items():
            move, step = self.argument.moves[slope.move], self.argument.slopes[slope]
            u = self.times(slope.factor.denominator, f"u_{{{move.number}}}")
            v = self.times(slope.factor.numerator * square_root(slope.root), f"v_{{{move.number}}}")
            left, right, *_ = step.sides[1].case.facts[len(step.case.facts) :]
            yield number, move, u, v, self.form(left.form), self.form(right.form)

    def lines(self) -> Iterator[Line]:
        first = self.argument.first
        symbols = ["", *(self._bracketed(fact) for fact in first.case.facts[1:])]
        return self._lines(first, [], symbols)

    def _bracketed(self, fact: SymbolicFact) -> str:
        written = self.form(fact.form)
        return written if written in self.names else f"({written})"

    def _lines(self, step: Step, choices: list[str], symbols: list[str]) -> Iterator[Line]:
        if not step.sides:
            where = [self.scales(step.case.scales)] if self.claim.scales else []
            yield Line(r",\ \allowbreak ".join(choices + where), self._reason(step, symbols))
        for sign, side in step.sides.items():
            added = side.case.facts[len(step.case.facts) :]
            if "slope" in step.node:
                n = self.slopes[Slope.of(step.node)]
                u = self.argument.moves[step.node["move"]].number
                own = [f"L_{{{n}}}", f"R_{{{n}}}"][::sign]
                own.append(self.times(Slope.of(step.node).factor.denominator, f"u_{{{u}}}"))
                new = [each if sign > 0 else f"(-{each})" for each in own[: len(added)]]
                chosen = [rf"\mathbf{{{n}}}^{{{'+' if sign > 0 else '-'}}}"]
            elif "border" in step.node:
                new, chosen = [], [rf"h = {exact(side.case.border, self.scale)} \ge 0"]
            else:
                new, chosen = list(map(self._bracketed, added)), list(map(self.fact, added))
            yield from self._lines(side, choices + chosen, symbols + new)

    def _reason(self, step: Step, symbols: list[str]) -> str:
        if "empty" in step.node:
            return "h < 0"
        if self.claim.region:
            return self._tangent(step)
        terms = []
        for name, written in step.node["weights"].items():
            weight, power = Weight.read(written, "")
            if move := self.argument.moves.get(name):
                top, bottom = move.condition.ratio.as_integer_ratio()
                n = move.number
                symbol = (
                    f"({self.times(bottom, f'u_{{{n}}}^2')} - {self.times(top, f'v_{{{n}}}^2')})"
                )
            else:
                symbol = "".join(symbols[int(number)] for number in name.split("*"))
            terms.append(self.times(weight, {0: "", 1: "h"}.get(power, f"h^{{{power}}}") + symbol))
        return f"{_sum(terms)} = 0"

    def _tangent(self, step: Step) -> str:
        parts: list[tuple[Exact, SymbolicForm]] = []
        for name, weight in step.node["weights"].items():
            form, strict = step.case.facts[int(name)]
            whole = tuple(int(polynomial(c).rational or 0) for c in form)
            parts.append((int(weight), on_integers(Fact(whole, strict))))
        terms = [self.times(weight, f"({self.form(form)})") for weight, form in parts]
        return f"{_sum(terms)} = {self.form(combination(parts))}"
