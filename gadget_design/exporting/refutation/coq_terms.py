"""Numbers and forms as Coq's reals, and the terms that prove a sum of products not negative."""

import math
import re
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import combinations

from gadget_design.check.symbolic.numbers import Exact, Polynomial, polynomial
from gadget_design.check.symbolic.scales import ScaleRange, spread
from gadget_design.model.domain import TRANSLATION
from gadget_design.model.geometry import Number
from gadget_design.model.model import Model

_SAFE_NAME = re.compile(r"[a-rt-z]([0-9]*|_[a-z][0-9]*)")  # no keyword, no lemma, and not s

Product = tuple[Fraction, list[str]]
"""A positive number, times terms that each prove something not negative."""


def variable_names(model: Model) -> dict[str, str]:
    names = {
        name: name if _SAFE_NAME.fullmatch(name) else f"unknown{number}"
        for number, name in enumerate(model.variables, 1)
    }
    if TRANSLATION in names:
        names[TRANSLATION] = "shift" if "t" in names else "t"
    return names


def number(value: Number) -> str:
    return str(value) if value >= 0 and value.denominator == 1 else f"({value})"


def exact(value: Exact) -> str:
    terms = []
    for (power, root), c in sorted(polynomial(value).terms.items()):
        of_scale = "" if not power else f" {'*' if power > 0 else '/'} s^{abs(power)}"
        terms.append(f"{number(c)}{f' * sqrt {root}' if root > 1 else ''}{of_scale}")
    return f"({' + '.join(terms)})" if len(terms) > 1 else "".join(terms) or "0"


def form(coefficients: Sequence[Exact], names: Iterable[str]) -> str:
    """It may have a constant term."""
    pairs = zip(coefficients, [*names, "1"], strict=False)
    terms = [name if c == 1 else f"{exact(c)} * {name}" for c, name in pairs if c]
    return f"({' + '.join(terms) or 0})"


class Roots:
    """Each root that occurs, with rational bounds as close as some constant needs."""

    def __init__(self) -> None:
        self.bounds: dict[tuple[int, int], int] = {}  # by root and bits: ⌊2^bits · √root⌋

    def constant(self, value: Polynomial) -> list[Product]:
        """A positive one, as a rational plus multiples of each root's distance from a bound."""
        bits = 8
        while True:
            rest = Fraction(0)
            parts: list[Product] = []
            for (_, root), c in value.terms.items():
                bound = math.isqrt(root << 2 * bits) + (c < 0 and root > 1)
                rest += Fraction(c * bound, 2**bits)
                if root > 1:
                    parts.append(
                        (abs(Fraction(c)), [f"{'below' if c < 0 else 'above'}{root}_{bits}"])
                    )
            if rest > 0:
                self.bounds |= {
                    (r, bits): math.isqrt(r << 2 * bits) for _, r in value.terms if r > 1
                }
                return [(rest, []), *parts]
            bits *= 2

    def on_range(self, value: Polynomial, scales: ScaleRange) -> list[Product]:
        """One that the checker finds never negative there. Low and High prove that s is inside."""
        low, high, *_ = scales
        coefficients = value.coefficients()
        degree = max(coefficients, default=0)
        if not degree:
            return self.constant(value) if value else []
        if low is not None and low == high:
            return self._at_a_point(value, low)
        # s is top/bottom at the new variable Low/High, up to the positive factor below.
        first = (-1, 0) if low is None else low.as_integer_ratio()
        last = (1, 0) if high is None else high.as_integer_ratio()
        unit = Fraction(1, last[0] * first[1] - first[0] * last[1]) ** degree
        products = []
        for power, c in spread(value, low, high).coefficients().items():
            factors = ["Low"] * power * (low is not None) + ["High"] * (degree - power) * (
                high is not None
            )
            products += [(share * unit, own + factors) for share, own in self.constant(c)]
        return products

    def _at_a_point(self, value: Polynomial, scale: Fraction) -> list[Product]:
        """In powers of Low, which is 0 there, and so is High, its opposite."""
        degree = max(value.coefficients())
        unit = Fraction(1, scale.denominator) ** degree
        products = []
        for power, c in spread(value, scale, None).coefficients().items():
            factors = ["Low"] * power
            if c.sign() < 0:
                c, factors[0] = -c, "High"
            products += [(share * unit, own + factors) for share, own in self.constant(c)]
        return products


def root_products(text: str) -> Iterator[tuple[str, str, str]]:
    """Lemmas, each with its name and proof, that reduce every product of the roots in a text."""
    roots = {int(root) for root in re.findall(r"(?:sqrt|root_above) ([0-9]+)", text)}
    factors = _coprime_factors(roots)
    for root in sorted(roots - factors):
        own = [f for f in sorted(factors) for k in range(1, root.bit_length()) if root % f**k == 0]
        equation = f"sqrt {root} = {' * '.join(f'sqrt {factor}' for factor in own)}"
        yield f"root{root}", equation, "rewrite <- !sqrt_mult by lra. f_equal; lra."
    for factor in sorted(factors):
        yield f"root{factor}", f"sqrt {factor} * sqrt {factor} = {factor}", "apply sqrt_sqrt. lra."


def _coprime_factors(numbers: set[int]) -> set[int]:
    """Each of the numbers is a product of these."""
    for first, second in combinations(numbers, 2):
        if (shared := math.gcd(first, second)) > 1:
            parts = {shared, first // shared, second // shared} - {1}
            return _coprime_factors(numbers - {first, second} | parts)
    return numbers


def weighted_sum(parts: Sequence[tuple[list[Product], str]]) -> str:
    """Of weights, each with the term that it weighs; times a number that makes all whole."""
    unit = math.lcm(*(share.denominator for weight, _ in parts for share, _ in weight))

    def written(weight: list[Product]) -> str:
        return " +++ ".join(" ** ".join([f"num {share * unit}", *own]) for share, own in weight)

    return " +++ ".join(f"({written(weight)}) ** {term}" for weight, term in parts if weight)
