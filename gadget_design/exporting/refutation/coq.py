"""A certificate for Coq: that the gains which it names cannot all be positive, over the reals."""

from collections.abc import Iterator, Sequence
from fractions import Fraction

from gadget_design.check.facts import Fact, on_integers
from gadget_design.check.forms import dot
from gadget_design.check.inequality import terms
from gadget_design.check.symbolic.cases import Weight
from gadget_design.check.symbolic.numbers import Exact, polynomial, read_polynomial, sum_of_products
from gadget_design.check.symbolic.scales import ScaleRange
from gadget_design.exporting.refutation.argument import Argument, Move, Slope, Step
from gadget_design.exporting.refutation.coq_terms import (
    Product,
    Roots,
    exact,
    form,
    number,
    root_products,
    variable_names,
    weighted_sum,
)
from gadget_design.exporting.rendering import render
from gadget_design.exporting.written import Written
from gadget_design.model.domain import TRANSLATION
from gadget_design.model.gadget import Gadget
from gadget_design.model.repeating import Repeating
from gadget_design.model.steps import Ref

_ONCE: list[Product] = [(Fraction(1), [])]
_BOTH_WHOLE = "ltac:(is_whole) ltac:(is_whole)"
Hypothesis = tuple[str, str, str]  # its name, what it says, and a comment


def refutation_coq(claim: str, arguments: Sequence[Argument]) -> Written:
    theorems = [(_Cancelling if each.cancels else _Theorem)(each) for each in arguments]
    model = arguments[0].claim.model
    text = render(
        "refutation", "refutation.v", claim=_comment(claim), model=model, theorems=theorems
    )
    return Written(text, ("That the model makes these moves is not proved in Coq.",))


def _comment(text: str) -> str:
    return text.replace('"', "'").replace("(*", "( *").replace("*)", "* )")


class _Statement:
    def __init__(self, argument: Argument) -> None:
        self.argument = argument
        self.claim = argument.claim
        self.model = argument.claim.model

    def sets(self, move: Move, position: "dict[Ref, str]") -> tuple[str, str, str]:
        """The point, the rest of its cluster, and the cluster that it joins."""

        def point(each: Ref) -> str:
            weighted = f"({self.model.weight(each)}, {position[each]})"
            return weighted if self.model.weighted else position[each]

        x, source, target = move.transfer.point, move.transfer.source, move.transfer.target
        rest = [each for each in source if each != x]
        return point(x), f"[{'; '.join(map(point, rest))}]", f"[{'; '.join(map(point, target))}]"

    products: Sequence[tuple[str, str, str]] = ()

    @property
    def points(self) -> list[Ref]:
        transfers = (move.transfer for move in self.argument.moves.values())
        return list(dict.fromkeys(p for each in transfers for p in each.source + each.target))


class _Cancelling(_Statement):
    """Each point may lie anywhere. A gain is the sum of those of the coordinates."""

    def _axes(self) -> list[dict[Ref, str]]:
        axes = range(1, self.model.dimension + 1)
        return [{p: f"x{n}_{axis}" for n, p in enumerate(self.points, 1)} for axis in axes]

    @property
    def variables(self) -> str:
        return " ".join(name for axis in self._axes() for name in axis.values())

    @property
    def hypotheses(self) -> Iterator[Hypothesis]:
        for name, move in self.argument.moves.items():
            gains = (f"gain {' '.join(self.sets(move, axis))}" for axis in self._axes())
            yield f"M{move.number}", f"0 < {' + '.join(gains)}", _comment(name)

    @property
    def proof(self) -> Iterator[str]:
        parts: list[tuple[list[Product], str]] = [
            ([(Fraction(weight), [])], f"strictly M{self.argument.moves[name].number}")
            for name, weight in self.argument.tree["cancel"].items()
        ]
        yield f"apply (no_zero ({weighted_sum(parts)})); spell_out."


class _Theorem(_Statement):
    def __init__(self, argument: Argument) -> None:
        super().__init__(argument)
        self.names = variable_names(self.model)
        self.roots = Roots()
        self.slopes = {slope: f"Signs{n}" for n, slope in enumerate(argument.slopes, 1)}
        self.pairs = {pair: f"Apart{n}" for n, pair in enumerate(argument.pairs, 1)}
        self.cases = list(self._cases(argument.first, 0))
        self.products = list(root_products(" ".join(self.proof)))

    def form(self, coefficients: Sequence[Exact]) -> str:
        return form(coefficients, self.names.values())

    # The statement

    @property
    def variables(self) -> str:
        return " ".join(["s"] * (self.claim.scales is not None) + [*self.names.values()])

    @property
    def hypotheses(self) -> Iterator[Hypothesis]:
        if scales := self.claim.scales:
            yield "Scale", "s <> 0", ""
            if scales.low is not None:
                yield "From", f"{number(scales.low)} {'<=' if scales.has_low else '<'} s", ""
            if scales.high is not None:
                yield "To", f"s {'<=' if scales.has_high else '<'} {number(scales.high)}", ""
        if region := self.claim.region:
            yield from ((f"Whole_{name}", f"whole {name}", "") for name in self.names.values())
            squares = " + ".join(f"{name}^2" for name in self.names.values())
            yield "Ball", f"{squares} <= {region.squares}", ""
        for n, fact in enumerate(self.argument.first.case.facts[1:], 1):
            yield f"F{n}", f"0 {'<' if fact.strict else '<='} {self.form(fact.form)}", ""
        for pair, step in self.argument.pairs.items():
            gap = self.form(step.sides[1].case.facts[-1].form)
            yield self.pairs[pair], f"{gap} <> 0", _comment(" and ".join(pair) + " lie apart")
        for name, move in self.argument.moves.items():
            yield from self._about(move, _comment(name))

    def _about(self, move: Move, name: str) -> Iterator[Hypothesis]:
        if not move.is_a_gain:
            yield f"M{move.number}", f"0 < {self._excess(move, move.condition.ratio)}", name
            return
        x, source, target = self.sets(move, {p: self._position(p) for p in self.points})
        gain = f"gain {x} {source} {target}"
        yield f"M{move.number}", f"0 <= - {gain}" if move.is_rival else f"0 < {gain}", name
        if (margin := self.claim.domain.margin) and not move.is_rival:
            spare = f"saved {x} {source} - {number(1 + margin)} * spent {x} {target}"
            yield f"Margin{move.number}", f"0 <= {spare}", ""

    def _position(self, point: Ref) -> str:
        text = self.names.get(point.name, "")
        if isinstance(self.model, Repeating) and TRANSLATION in self.names:
            steps = self.model.steps_from_unit(point)
            scale = "s" if self.claim.scales else number(self.claim.scale or 1)
            step = f"{'above' if steps > 0 else 'below'} {scale} {self.names[TRANSLATION]}"
            for _ in range(abs(steps)):
                text = f"({step} {text})"
        return text

    def _excess(self, move: Move, square: Fraction) -> str:
        u, v, *_ = move.condition
        return f"{self.form(u)}^2 - {number(square)} * {self.form(v)}^2"

    # The proof

    @property
    def proof(self) -> Iterator[str]:
        yield "pose proof (num 1) as F0."
        for n, fact in enumerate(self.argument.first.case.facts[1:], 1):
            yield f"apply {'strictly' if fact.strict else 'at_least'} in F{n}."
        if scales := self.claim.scales:
            yield from _ends(scales, ScaleRange())
        for move in self.argument.moves.values():
            yield from self._squares(move)
        for slope, step in self.argument.slopes.items():
            yield from self._signs(slope, step)
        for (root, bits), floor in self.roots.bounds.items():
            for side, bound in (("above", floor), ("below", floor + 1)):
                proved = f"root_{side} {root} ({bound} / {2**bits}) ltac:(lra) ltac:(lra)"
                yield f"pose proof ({proved}) as {side}{root}_{bits}."
        yield from self.cases

    def _squares(self, move: Move) -> Iterator[str]:
        """From the gain to u² - ratio·v², which is a positive multiple of it."""
        ratio, margin, n = move.condition.ratio, self.claim.domain.margin, move.number
        factor = self._factor(move)
        given = [(f"Q{n}", f"M{n}", ratio, move.condition.strict)]
        if margin and not move.is_rival:
            given.append((f"R{n}", f"Margin{n}", ratio * (1 + margin), False))
        for name, hypothesis, square, strict in given:
            term = f"ratio {factor.numerator} {factor.denominator} ** "
            term += f"{'strictly' if strict else 'at_least'} {hypothesis}"
            excess = self._excess(move, square)
            yield f"pose proof (same ({excess}) ({term}) ltac:(spell_out)) as {name}."
            yield f"clear {hypothesis}."

    def _factor(self, move: Move) -> Fraction:
        """Found at any values where the gain is not 0."""
        scale = Fraction(7, 3) if self.claim.scales else self.claim.scale
        for base in range(2, 12) if move.is_a_gain else ():
            values = tuple(base ** (k * k % 23) + k for k in range(len(self.names)))
            (parts,) = terms(Gadget(self.model, scale, values), [move.transfer])
            if parts.gain:
                u, v = (sum_of_products(zip(f, values, strict=True)) for f in move.condition[:2])
                excess = (u * u - move.condition.ratio * v * v).at(scale or Fraction(1))
                return abs((excess.rational or 1) / parts.gain)
        return Fraction(1)

    def _signs(self, slope: Slope, step: Step) -> Iterator[str]:
        """The two facts of a side multiply to a sum of what is known."""
        move = self.argument.moves[slope.move]
        ratio, n, margin = move.condition.ratio, move.number, self.claim.domain.margin
        square = slope.factor**2 * slope.root
        of_v = f"square {self.form(move.condition.v)}"
        if square <= ratio:
            parts = [(Fraction(1), f"Q{n}"), (ratio - square, of_v)]
        else:
            share = (square / ratio - 1) / margin
            parts = [(1 - share, f"Q{n}"), (share, f"R{n}")]
        unit = slope.factor.denominator**2
        known = " +++ ".join(_times(c * unit, term) for c, term in parts if c)
        first, second, *third = step.sides[1].case.facts[len(step.case.facts) :]
        sides = f"{self.form(first.form)} {self.form(second.form)}"
        signs = f"one_sign {sides} ({known}) ltac:(identity)"
        if third:
            u = self.form(third[0].form)
            nonzero = f"({_times(Fraction(unit), f'Q{n}')} +++ {_times(unit * ratio, of_v)})"
            signs = f"with_mean {u} ({signs}) {nonzero} ltac:(identity) ltac:(identity)"
        yield f"pose proof ({signs}) as {self.slopes[slope]}."

    def _cases(self, step: Step, depth: int) -> Iterator[str]:
        indent = " " * min(depth, 30)
        scales = step.case.scales
        if not step.sides and self.claim.scales and len(set(scales.ends)) == 2:
            step = _halved(step)
        if not step.sides:
            yield f"{indent}apply (no_zero ({self._sum(step)})); identity."
            return
        yield f"{indent}{self._split(step)}"
        for side in step.sides.values():
            yield f"{indent}{{"
            yield from (f"{indent} {line}" for line in _ends(side.case.scales, scales))
            yield from self._cases(side, depth + 1)
            yield f"{indent}}}"

    def _split(self, step: Step) -> str:
        node = step.node
        numbers = range(len(step.case.facts), len(step.sides[1].case.facts))
        facts = " & ".join(f"F{n}" for n in numbers)
        if "slope" in node:
            return f"pose proof {self.slopes[Slope.of(node)]} as [({facts}) | ({facts})]."
        if "apart" in node:
            return f"destruct (not_zero {self.pairs[tuple(node['apart'])]}) as [{facts} | {facts}]."
        if "form" in node:
            whole = f"{self.form(node['form'])} {number(int(node['at']))} {_BOTH_WHOLE}"
            return f"destruct (whole_gap {whole}) as [{facts} | {facts}]."
        if "border" in node:
            border = exact(read_polynomial(node["border"], ""))
            return f"try clear Border; destruct (either_sign ({border})) as [Border | Border]."
        cut = Fraction(node["scale"])
        order = "Rle_or_lt" if node["at"] == "positive" else "lt_or_le"
        return f"try clear Cut; destruct ({order} {number(cut)} s) as [Cut | Cut]."

    def _sum(self, step: Step) -> str:
        case = step.case
        if "empty" in step.node:
            return weighted_sum(
                [(self.roots.on_range(-case.border, case.scales), "F0"), (_ONCE, "Border")]
            )
        if self.claim.region:
            return self._tangent(step)
        parts = []
        for name, written in step.node["weights"].items():
            weight, power = Weight.read(written, "")
            term = " ** ".join([*self._terms(name), *["Border"] * power])
            parts.append((self.roots.on_range(weight, case.scales), term))
        return weighted_sum(parts)

    def _terms(self, name: str) -> list[str]:
        if move := self.argument.moves.get(name):
            return [f"num {move.condition.ratio.denominator}", f"Q{move.number}"]
        return [f"F{n}" for n in name.split("*")]

    def _tangent(self, step: Step) -> str:
        """The facts sum to g·x - c ≥ 0. The ball and the square of |g|²·x - c·g cancel that."""
        assert self.claim.region is not None
        parts, total = [], []
        for name, weight in step.node["weights"].items():
            fact = step.case.facts[int(name)]
            whole = Fact(tuple(int(polynomial(c).rational or 0) for c in fact.form), fact.strict)
            *slopes, constant = tight = on_integers(whole)
            total.append([int(weight) * c for c in tight])
            tightened = f"tight {self.form(slopes)} {number(-constant)} F{name}"
            parts.append((int(weight), f"{tightened} {_BOTH_WHOLE} ltac:(clear; in_range)"))
        *g, constant = map(sum, zip(*total, strict=True))
        c, length = -constant, dot(g, g)
        if not length:
            return " +++ ".join(_times(Fraction(w), term) for w, term in [*parts, (c, "F0")] if w)
        squares = (
            f"square ({length} * {x} - {number(c * slope)})"
            for x, slope in zip(self.names.values(), g, strict=True)
        )
        others = [
            (length**2, "inside Ball"),
            (length * (c * c - length * self.claim.region.squares), "F0"),
        ]
        weighted = [(2 * c * length * w, term) for w, term in parts] + others
        return " +++ ".join([*squares, *(_times(Fraction(w), term) for w, term in weighted if w)])


def _times(factor: Fraction, term: str) -> str:
    return f"ratio {factor.numerator} {factor.denominator} ** {term}"


def _ends(scales: ScaleRange, before: ScaleRange) -> Iterator[str]:
    """Low and High, for the ends that are new."""
    for name, sign, end, has, old in (
        ("Low", 1, scales.low, scales.has_low, (before.low, before.has_low)),
        ("High", -1, scales.high, scales.has_high, (before.high, before.has_high)),
    ):
        if end is not None and (end, has) != old:
            room = f"{number(sign * end.denominator)} * s - {number(sign * end.numerator)}"
            claim = f"positive {'false' if has else 'true'} ({room})"
            yield f"try clear {name}; assert ({name} : {claim}) by in_range."


def _halved(step: Step) -> Step:
    """For a range with both its ends: on each half, the far end is some way off."""
    scales = step.case.scales
    halves = {1: scales._replace(has_low=False), -1: scales._replace(has_high=False)}
    sides = {n: step._replace(case=step.case._replace(scales=half)) for n, half in halves.items()}
    middle = sum(scales.ends, Fraction(0)) / 2
    return Step({"scale": str(middle), "at": "positive"}, step.case, sides)
