"""Linear conditions on the unknowns, such as ``2*f >= t/2 + 1``. They are parsed, never run."""

import re
from collections.abc import Callable, Iterator
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from gadget_design.model import limits
from gadget_design.model.errors import InputError, quoted
from gadget_design.model.location import Where
from gadget_design.model.numbers import rational
from gadget_design.model.steps import Ref

ONE = Ref("")  # stands for the constant term

Terms = dict[Ref, Fraction]
"""Coefficients by variable. A level says how far above the unit gadget that position is taken."""

_SPELLINGS = {"==": "=", "≥": ">=", "≤": "<=", "·": "*", "×": "*"}
_RELATIONS = ("=", "<", "<=", ">", ">=")
_TOKEN = re.compile(
    r"""\s*(?:
        (?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?P<exponent>[eE][+-]?[0-9]+)?)
      | (?P<name>[^\W\d]\w*'*(?:@(?:top(?:-[0-9]+)?|[0-9]+))?)
        (?:\s*\[\s*(?P<level>[+-]?[0-9]{1,9})\s*\])?
      | (?P<mark>[<>=]=|[-+*/()<>=≥≤·×])
    )""",
    re.VERBOSE,
)


class Linear(NamedTuple):
    """The sum of the terms is 0, is above 0, or is at least 0."""

    text: str  # as the user would write it
    terms: Terms
    relation: str  # =, > or >=


def parse_linear(text: str, variable: Callable[[Ref], Ref], place: Where) -> list[Linear]:
    """One for each comparison of a chain such as ``a < b < c``.

    ``variable`` checks a name as it is written, and gives the model's own for it.
    """
    try:
        sides, relations = _Parser(list(_tokens(text, variable))).chain()
    except RecursionError:
        raise InputError.at(place, f"{quoted(text)}: it has too many brackets") from None
    except InputError as error:
        raise InputError.at(place, f"{quoted(text)}: {error}") from None
    conditions = []
    for (left, right), relation in zip(pairwise(sides), relations, strict=True):
        larger, smaller = (right, left) if "<" in relation else (left, right)
        conditions.append(Linear(text, _sum(larger, smaller, -1), relation.replace("<", ">")))
    return conditions


def _tokens(text: str, variable: Callable[[Ref], Ref]) -> Iterator[str | Terms]:
    """Marks as text, and numbers and names as terms."""
    position = 0
    while position < len(text):
        token = _TOKEN.match(text, position)
        if not token:
            raise InputError(
                f"cannot read {quoted(text[position:].strip())}; use names, numbers, + - * / ( ) "
                "and one of < <= = >= >"
            )
        position = token.end()
        if token["number"]:
            if token["exponent"]:
                _refuse_two_readings(token, variable)
            yield {ONE: rational(token["number"], "")}
            if text[position : position + 1].isalpha():  # as in 2a
                yield "*"
        elif token["name"]:
            yield {variable(Ref(token["name"], int(token["level"] or 0))): Fraction(1)}
        else:
            yield _SPELLINGS.get(token["mark"], token["mark"])


def _refuse_two_readings(number: re.Match[str], variable: Callable[[Ref], Ref]) -> None:
    """Since 2a means 2*a, 2e+1 is unclear in a model with a point e."""
    name = _TOKEN.match(number.string, number.start("exponent"))
    assert name is not None
    try:
        variable(Ref(name["name"]))
    except InputError:
        return
    factor = number["number"].removesuffix(number["exponent"])
    rest = number.string[name.end("name") : number.end()]
    product = f"{factor}*{name['name']}" + (f" {rest[0]} {rest[1:]}" if rest else "")
    raise InputError(
        f"{number['number']} may mean {rational(number['number'], '')} or {product}, "
        f"since the model has a point {name['name']}; write the one that you mean"
    )


class _Parser:
    """By recursive descent, with the usual precedence."""

    def __init__(self, tokens: list[str | Terms]) -> None:
        self.remaining = tokens[::-1]

    def _take(self, *marks: str) -> str | None:
        if self.remaining and isinstance(mark := self.remaining[-1], str) and mark in marks:
            self.remaining.pop()
            return mark
        return None

    def chain(self) -> tuple[list[Terms], list[str]]:
        sides = [self._expression()]
        relations = []
        while relation := self._take(*_RELATIONS):
            relations.append(relation)
            sides.append(self._expression())
        if self.remaining or not relations:
            raise InputError(
                "expected sums that are compared by <, <=, =, >= or >, as in a + b = 15"
            )
        return sides, relations

    def _expression(self) -> Terms:
        total = self._product()
        while sign := self._take("+", "-"):
            total = _sum(total, self._product(), 1 if sign == "+" else -1)
        return total

    def _product(self) -> Terms:
        product = self._factor()
        while operator := self._take("*", "/"):
            factor = self._factor()
            if operator == "*" and product.keys() <= {ONE}:
                product, factor = factor, product
            if not factor.keys() <= {ONE}:
                raise InputError("it is not linear; multiply and divide by numbers only")
            number = factor.get(ONE, Fraction(0))
            if operator == "/" and number == 0:
                raise InputError("it divides by zero")
            product = _sum({}, product, number if operator == "*" else 1 / number)
        return product

    def _factor(self) -> Terms:
        if sign := self._take("+", "-"):
            return _sum({}, self._factor(), 1 if sign == "+" else -1)
        if self._take("("):
            inner = self._expression()
            if not self._take(")"):
                raise InputError("a bracket is not closed")
            return inner
        if not self.remaining or isinstance(token := self.remaining.pop(), str):
            raise InputError("a name or a number is missing")
        return token


def _sum(first: Terms, second: Terms, factor: Fraction | int) -> Terms:
    """The first, plus that multiple of the second."""
    total = {name: first.get(name, 0) + factor * second.get(name, 0) for name in first | second}
    return {name: rational(c, "", limits.DIGITS) for name, c in total.items() if c}
