"""What all kinds of construction share.

A *model* says where its points start and which moves they make, but not where they lie. The
numbers that settle this are its *unknowns*. Each *kind* of model is a subclass; ``parsing.kinds``
lists them.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property, partial
from itertools import pairwise
from typing import ClassVar, Self

from gadget_design.model import limits
from gadget_design.model.documents import Table
from gadget_design.model.domain import Domain
from gadget_design.model.errors import Faults, InputError, unknown
from gadget_design.model.geometry import Number, Vector
from gadget_design.model.linear import ONE, Linear, parse_linear
from gadget_design.model.location import Location, Where, location
from gadget_design.model.method import HARTIGAN, Method
from gadget_design.model.numbers import written_numbers
from gadget_design.model.plan import Plan
from gadget_design.model.steps import Ref
from gadget_design.shown import Shown

FOUND_BY = "Found by:"

Sizes = int | str | Iterable[int] | None
"""Several numbers of gadgets, as a user gives them."""


@dataclass(frozen=True, repr=False, kw_only=True)
class Model(Shown, ABC):
    """A construction without its positions, from ``load_model`` or ``make_model``.

    Every model has a ``kind``, a ``name``, a ``description``, a ``dimension`` and a ``domain``.
    """

    kind: ClassVar[str]
    digits: ClassVar[int] = limits.DIGITS  # that a value of an unknown may have
    proviso: ClassVar[str | None] = None  # what solvers and certificates assume of all gadgets

    name: str = ""
    description: str = ""
    domain: Domain = field(default_factory=Domain)
    source: str = field(default="model", compare=False)  # for error messages
    dimension: int = 1
    method: Method = HARTIGAN
    forced: bool = False  # a demand: no move but the designed one may ever improve
    guess: dict[str, Vector] = field(default_factory=dict)

    # Its keys

    def to_dict(self) -> Table:
        """The keys of its file as plain data, to edit and hand to ``make_model``."""
        keys = self.to_table()
        del keys["format"]  # the newest allows every edit
        return {"format": limits.FORMAT, "kind": self.kind} | keys

    def to_table(self) -> Table:
        """As a file has it, in the oldest format that holds it."""
        keys: Table = {"format": self.format_with(self.domain), "name": self.name}
        if self.description:
            keys["description"] = self.description
        keys |= self._own_keys()
        keys["domain"] = self.domain.to_table()
        if self.guess:
            keys["guess"] = {name: written_numbers(x) for name, x in self.guess.items()}
        return keys

    @abstractmethod
    def _own_keys(self) -> Table:
        """Those of its kind."""

    @property
    @abstractmethod
    def format(self) -> int:
        """The oldest file format that holds it, apart from its domain."""

    def format_with(self, domain: Domain) -> int:
        """That of a file which holds this model and another domain."""
        return max(self.format, self.domain.format, domain.format)

    @property
    def summary(self) -> str:
        """The description, without the command that found the model."""
        return self.description.partition(FOUND_BY)[0].strip()

    @property
    def found_by(self) -> str:
        return self.description.partition(FOUND_BY)[2].strip()

    @cached_property
    def anonymous(self) -> Self:
        """Only what a verdict depends on, as a key to caches."""
        bare = replace(self, name="", description="", domain=Domain(), guess={})
        return self if bare == self else bare

    # Its unknowns

    @property
    @abstractmethod
    def position_names(self) -> tuple[str, ...]:
        """The unknowns that belong to points."""

    @property
    def unknowns(self) -> tuple[str, ...]:
        """In the order of a tuple. Each has a value for each dimension."""
        return self.position_names

    @property
    def short_unknowns(self) -> tuple[str, ...]:
        """The same, as people write them."""
        return self.unknowns

    @property
    def linear(self) -> bool:
        """Whether each gain is a difference of the squares of two linear forms in the values."""
        return self.dimension == 1

    @property
    def takes_a_guess(self) -> bool:
        """Whether a search for its positions can use one."""
        return not self.linear

    @property
    def variables(self) -> tuple[str, ...]:
        """For a linear model, a name for each single value."""
        return self.unknowns

    @cached_property
    def spellings(self) -> dict[str, str]:
        """The variable that each name stands for, where a user names one."""
        return {name: name for name in self.variables}

    def domain_with(self, changes: object, domain: Domain, place: Where = "") -> Domain:
        """A domain with the keys of a table replaced, if they suit this model."""
        result = domain.updated(changes, self.spellings, place)
        if not self.linear and result.has_conditions:
            raise InputError.at(
                place or "conditions",
                "fix, order and require apply on the line only, and the dimension is "
                f"{self.dimension}",
            )
        self.linear_conditions(result, place)
        return result

    def linear_conditions(self, domain: Domain, place: Where = "") -> list[Linear]:
        """All of a domain's, in the order in which a certificate numbers them."""
        fixed = (name for name in self.variables if name in domain.fix) if domain.fix else ()
        conditions = []
        for name in fixed:
            terms = {Ref(name): Fraction(1), ONE: Fraction(-domain.fix[name])}
            conditions.append(Linear(f"{name} = {domain.fix[name]}", terms, "="))
        conditions += (
            Linear(f"{left} < {right}", {Ref(right): Fraction(1), Ref(left): Fraction(-1)}, ">")
            for left, right in pairwise(domain.order)
        )
        faults = Faults()
        for number, text in enumerate(domain.require, 1):
            where = Location((location(place) / "require").keys, number)
            conditions += faults.attempt(partial(parse_linear, text, self._variable, where), [])
        faults.raise_any()
        return conditions

    def given(self, domain: Domain) -> str:
        """In words, all that a claim about this domain assumes beside its box."""
        parts = list(dict.fromkeys(each.text for each in self.linear_conditions(domain)))
        if domain.margin:
            parts.append(f"margin {domain.margin}")
        if domain.distinct:
            parts.append("distinct points")
        if self.proviso:
            parts.append(self.proviso)
        return "given " + " and ".join(parts) if parts else ""

    def _variable(self, written: Ref) -> Ref:
        """What a name in a condition stands for."""
        if written.name not in self.spellings:
            raise InputError(unknown("name", written.name, self.spellings))
        variable = Ref(self.spellings[written.name], written.level)
        if variable.level and variable.name not in self.copied_variables:
            raise InputError(f"{written.name} has no copies on other levels; drop the brackets")
        if abs(variable.level) > limits.REACH:
            raise InputError(f"{written} reaches too far; the limit is {limits.REACH} levels")
        return variable

    @property
    def copied_variables(self) -> tuple[str, ...]:
        """Those that each level has a copy of."""
        return ()

    def in_variables(self, variable: Ref, scale: Fraction | None) -> dict[str, Number]:
        """The copy of a variable on some level, by its coefficients."""
        return {variable.name: 1}

    @abstractmethod
    def read_coordinate(self, written: object, place: Where) -> Number:
        """Of a solution file."""

    @abstractmethod
    def read_scale(self, written: object, place: Where = "scale") -> Fraction | None:
        """That of a saved result. A kind without levels has none, and any other needs one."""

    @abstractmethod
    def chosen_scale(self, given: object) -> Fraction | None:
        """That of a gadget: the one that is given, or else the model's own."""

    # Its instances

    @abstractmethod
    def weight(self, point: Ref) -> int:
        """How many copies of a point lie at its position."""

    @property
    @abstractmethod
    def weighted(self) -> bool:
        """Whether any point has several copies."""

    @abstractmethod
    def plan(self, gadgets: int | None, scale: Fraction | None = None) -> Plan:
        """Of the instance with that many gadgets; of the only one, if there are no levels."""

    @abstractmethod
    def sizes(self, given: Sizes) -> Iterable[int | None]:
        """The numbers of gadgets that a study goes through."""

    @abstractmethod
    def size_with(self, moves: int, scale: Fraction | None) -> int | None:
        """A number of gadgets to show: the least with so many moves, if a few dozen have them."""

    @abstractmethod
    def position(self, point: Ref, values: Mapping[str, Vector], scale: Fraction | None) -> Vector:
        """Where a point of an inequality lies, given the values of the unknowns."""

    @abstractmethod
    def positions(self, plan: Plan, position: Callable[[Ref], Vector]) -> dict[Ref, Vector]:
        """Where all points of an instance lie, given the function above."""
