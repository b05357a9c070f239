"""From multipliers that nearly refute some facts to weights that do so exactly.

The facts may have square roots, and a variable scale. Multipliers that add k + 1 forms of rank k to
zero are the k×k minors of those forms (Cramer's rule). Minors need no division, so they are exact
polynomials, and they stay a refutation for as long as none changes its sign.
"""

import math
from collections.abc import Sequence
from fractions import Fraction
from functools import lru_cache

import numpy as np

from gadget_design.check.facts import Fact
from gadget_design.check.forms import Form, primitive
from gadget_design.check.symbolic.facts import SymbolicFact, SymbolicForm
from gadget_design.check.symbolic.numbers import (
    Exact,
    Polynomial,
    polynomial,
    scale_to_the,
    sum_of_products,
)
from gadget_design.solving.cones.division import divided, made_whole
from gadget_design.solving.cones.rows import Floats
from gadget_design.solving.cones.simplex import decide
from gadget_design.stopping import check_deadline

_MOST_FORMS = 14  # the minors take time 2^this
_LARGEST_PRIME_TRIED = 10**5


@lru_cache(maxsize=2**12)
def exact_root(square: Fraction) -> tuple[Fraction, int]:
    """Its root as slope·√r, where the whole number r has no square factor that is easy to find."""
    rest = square.numerator * square.denominator
    slope, root = Fraction(1, square.denominator), 1
    for factor in range(2, _LARGEST_PRIME_TRIED):
        if math.isqrt(rest) ** 2 == rest:
            return slope * math.isqrt(rest), root
        while rest % (factor * factor) == 0:
            rest //= factor * factor
            slope *= factor
        if rest % factor == 0:
            rest //= factor
            root *= factor
    return slope, root * rest


def floating(form: Sequence[Exact], scale: float) -> Floats:
    """A positive multiple of it at that scale."""
    entries = [polynomial(entry).terms for entry in form]
    unit = 1 + max((abs(int(c)) for terms in entries for c in terms.values()), default=0)
    values = [
        sum(c / unit * math.sqrt(root) * scale**power for (power, root), c in terms.items())
        for terms in entries
    ]
    return np.array(values, float)


def approximate(form: SymbolicForm, scale: Fraction, digits: int) -> Form:
    """A positive multiple of it at that scale, with each root right to so many digits."""
    unit = 10**digits
    return primitive(
        sum(
            c * scale**power * math.isqrt(root * unit * unit)
            for (power, root), c in polynomial(entry).terms.items()
        )
        for entry in form
    )[0]


def precise_look(
    facts: Sequence[SymbolicFact], scale: Fraction, digits: int
) -> tuple[list[Fraction], Form | None]:
    """Like ``nearest_point``, for a cone too thin for floats. The last coordinate is the unit."""
    forms = [approximate(fact.form, scale, digits) for fact in facts]
    decision = decide([Fact(form, fact.strict) for form, fact in zip(forms, facts, strict=True)])
    sizes = [w * sum(map(abs, form)) for w, form in zip(decision.weights, forms, strict=True)]
    is_inside = decision.room * 10 ** (2 * digits // 3) > 1
    multipliers = [Fraction(size, max(sizes) or 1) for size in sizes]
    return multipliers, decision.numbers if is_inside else None


def refutation(
    facts: Sequence[SymbolicFact], scale: Fraction
) -> dict[SymbolicFact, Polynomial] | None:
    """Weights that add the facts to exactly 0, none negative at that scale; or None."""
    found = zero_sum([fact.form for fact in facts]) if 0 < len(facts) <= _MOST_FORMS else None
    if found is None:
        return None
    weights = {fact: weight for fact, weight in zip(facts, found, strict=True) if weight}
    signs = {weight.at(scale).sign() for weight in weights.values()} - {0}
    if len(signs) != 1 or not any(fact.strict and w.at(scale) for fact, w in weights.items()):
        return None
    return weights if signs == {1} else {fact: -weight for fact, weight in weights.items()}


def zero_sum(forms: Sequence[SymbolicForm]) -> list[Polynomial] | None:
    """Weights, not all 0, that add k + 1 forms to zero; if their rank is k."""
    # By the set of rows, as a bit mask: the minors on the independent columns so far.
    minors = {0: polynomial(1)}
    size = 0
    for column in sorted(zip(*forms, strict=True), key=_complexity):
        check_deadline()
        if larger := _extended(minors, column):
            minors, size = larger, size + 1
    if size != len(forms) - 1:
        return None
    everything = (1 << len(forms)) - 1
    cofactors = [minors.get(everything ^ 1 << row, polynomial(0)) for row in range(len(forms))]
    return _reduced([(-1) ** row * minor for row, minor in enumerate(cofactors)])


def _complexity(column: SymbolicForm) -> int:
    return sum(len(polynomial(entry).terms) for entry in column)


def _extended(minors: dict[int, Polynomial], column: SymbolicForm) -> dict[int, Polynomial]:
    """With one more column, by Laplace's expansion. Those that are 0 are left out."""
    products: dict[int, list[tuple[Exact, Exact]]] = {}
    for row, entry in enumerate(column):
        signed = entry, -entry
        for rows, minor in minors.items() if entry else ():
            if not rows >> row & 1:
                later_rows = (rows >> row).bit_count()
                products.setdefault(rows | 1 << row, []).append((signed[later_rows % 2], minor))
    return {rows: minor for rows, pairs in products.items() if (minor := sum_of_products(pairs))}


def _reduced(weights: list[Polynomial]) -> list[Polynomial]:
    """Without the factors that they plainly share: numbers, roots, s, s - 1 and s + 1."""
    terms = [term for weight in weights for term in weight.terms]
    lowest = min(power for power, _ in terms)
    shared_root = math.gcd(*(root for _, root in terms))
    weights = [weight * Polynomial({(-lowest, shared_root): 1}) for weight in weights]
    for root in (1, -1):
        while not any(weight.at(Fraction(root)) for weight in weights):
            weights = [divided(weight, scale_to_the(1) - root)[0] for weight in weights]
    return made_whole(weights)
