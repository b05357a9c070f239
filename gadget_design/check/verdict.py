"""What ``verify`` finds out about a gadget of any kind."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from fractions import Fraction
from typing import Generic, NamedTuple

from gadget_design.check.inequality import Inequality, Rival
from gadget_design.model.errors import UndecidedError
from gadget_design.model.gadget import Gadget, Kind, Scale
from gadget_design.model.numbers import brief
from gadget_design.model.steps import Ref
from gadget_design.shown import Shown


class Forcing(NamedTuple):
    """Whether the designed move is always the only one that improves.

    It is proved, or refuted by a rival, or else in doubt.
    """

    proved: bool = False
    rival: Rival | None = None  # the first that improves
    gain: Fraction | None = None  # of that rival
    doubt: str = ""
    listed: int = 0  # how many rivals a proof with levels checks one by one
    distance: int = 0  # and up to how many levels apart they are; it bounds all further ones


class Failure(NamedTuple):
    inequality: Inequality
    gain: Fraction


@dataclass(frozen=True, repr=False, kw_only=True)
class Verdict(Shown, ABC, Generic[Kind, Scale]):
    """The exact answer about a gadget. It is true if the gadget does what its model asks."""

    gadget: Gadget[Kind, Scale]
    warnings: tuple[str, ...] = ()  # where a solution file misdescribes its own gadget

    @property
    @abstractmethod
    def inequalities(self) -> tuple[Inequality, ...]:
        """One for each move, up to copies. With two clusters, each shown where it is tightest."""

    @property
    @abstractmethod
    def gains(self) -> tuple[Fraction, ...]:
        """One for each inequality."""

    @property
    @abstractmethod
    def first_failure(self) -> Failure:
        """For an invalid gadget: the inequality that fails first, with its gain."""

    @property
    @abstractmethod
    def coincidence(self) -> tuple[Ref, Ref] | None:
        """Two points at one position."""

    @property
    @abstractmethod
    def forcing(self) -> Forcing:
        """Worked out on first use."""

    @property
    def valid(self) -> bool:
        """Every move improves."""
        return all(gain > 0 for gain in self.gains)

    @property
    def failing(self) -> tuple[Inequality, ...]:
        """The inequalities whose gain is not positive."""
        pairs = zip(self.inequalities, self.gains, strict=True)
        return tuple(inequality for inequality, gain in pairs if gain <= 0)

    @property
    def forced(self) -> bool:
        """Proved: the designed move is always the only improving one, and the end has none."""
        return self.forcing.proved

    @property
    def rival(self) -> Rival | None:
        """Another move that improves, if the gadget is valid and one was found."""
        return self.forcing.rival

    @property
    def distinct(self) -> bool:
        """No two points lie at one position."""
        return self.coincidence is None and not self.gadget.model.weighted

    def __bool__(self) -> bool:
        return self.forced if self.gadget.model.forced else self.valid

    def shown(self) -> dict[str, object]:
        facts = {"valid": self.valid, **self.gadget.shown()}
        if self.gadget.model.forced:
            facts["forced"] = self.forced
        if self.valid:
            return facts | {"distinct": self.distinct}
        inequality, gain = self.first_failure
        return facts | {"fails": f"{inequality.move} ({inequality.place})", "gain": brief(gain)}


def require_agreement(agreed: bool, where: str) -> None:
    """Between the proof and the witness."""
    if not agreed:
        raise UndecidedError(
            f"the proof and the simulator disagree {where}; please report this bug"
        )
