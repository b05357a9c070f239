"""The verdict for every number of gadgets m: a kind's proof, held against its witnesses."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property, lru_cache
from itertools import islice
from typing import TYPE_CHECKING, Any, Generic, NamedTuple, TypeVar

from gadget_design.check.repeating.growth import Growth, growth
from gadget_design.check.repeating.inequality import LevelInequality, LevelRival
from gadget_design.check.simulate import simulate
from gadget_design.check.verdict import Failure, Forcing, Verdict, require_agreement
from gadget_design.model import limits
from gadget_design.model.gadget import Gadget, RepeatingGadget
from gadget_design.model.repeating import Repeating
from gadget_design.model.steps import Ref
from gadget_design.progress import report

# The simulator looks for rivals in so many moves, and up to this m.
WATCHED_MOVES = 3_000
WATCHED_GADGETS = 12

if TYPE_CHECKING:  # only type checkers know defaults before Python 3.13
    import typing_extensions as later

    Kind = later.TypeVar("Kind", bound=Repeating, default=Repeating, covariant=True)
else:
    Kind = TypeVar("Kind")


LevelKind = TypeVar("LevelKind", bound=Repeating)


class Argument(NamedTuple, Generic[LevelKind]):
    """How a kind with levels argues about all m at once."""

    gains: Callable[[Gadget[LevelKind, Fraction]], Mapping[LevelInequality, Fraction]]
    """All are positive exactly if every move of every instance improves.

    For towers that is the proof itself. Another kind may prove it otherwise, and report here.
    """
    replay: Callable[[Gadget[LevelKind, Fraction]], Iterator[tuple[int, int | None]]]
    """The witness: each m in turn, with its number of moves, or None if one of them fails."""
    coincidence: Callable[[Gadget[LevelKind, Fraction]], tuple[Ref, Ref] | None]
    forcing: Callable[[Gadget[LevelKind, Fraction]], Forcing]


@dataclass(frozen=True, repr=False, kw_only=True)
class RepeatingVerdict(Verdict[Kind, Fraction]):
    """For a model with levels: what holds for every number of gadgets m, from its least on."""

    gain_of: Mapping[LevelInequality, Fraction] = field(hash=False)
    length: Growth  # of the schedule; a run of the method only if the gadget is valid
    replayed: int  # the witness agrees for each m up to this; below the least m if it reached none
    argument: Argument[Any]

    @cached_property
    def inequalities(self) -> tuple[LevelInequality, ...]:
        return tuple(self.gain_of)

    @cached_property
    def gains(self) -> tuple[Fraction, ...]:
        return tuple(self.gain_of.values())

    @cached_property
    def coincidence(self) -> tuple[Ref, Ref] | None:
        return self.argument.coincidence(self.gadget)

    @property
    def failing(self) -> tuple[LevelInequality, ...]:
        return tuple(inequality for inequality, gain in self.gain_of.items() if gain <= 0)

    @property
    def first_failure(self) -> Failure:
        first = min(self.failing, key=lambda inequality: inequality.first_gadgets)
        return Failure(first, self.gain_of[first])

    @property
    def first_failing_gadgets(self) -> int | None:
        """The smallest m whose run has a move that does not improve."""
        return min((inequality.first_gadgets for inequality in self.failing), default=None)

    @property
    def growth(self) -> float:
        """The factor by which one more level lengthens the run, rounded down."""
        return float(self.length.growth)

    @property
    def base(self) -> float:
        """The same for one more point: n points allow about baseⁿ moves."""
        return float(self.length.base)

    @property
    def forcing(self) -> Forcing:
        return (
            _confirmed_forcing(self.gadget.bare, self.argument).forcing if self.valid else Forcing()
        )

    @property
    def watched(self) -> int:
        """Up to this m, the simulator has tried every point against every cluster, and agrees."""
        return _confirmed_forcing(self.gadget.bare, self.argument).last_gadgets if self.valid else 1

    def shown(self) -> dict[str, object]:
        if self.valid:
            return super().shown() | {"growth": self.growth, "base": self.base}
        return super().shown() | {"first_failing_gadgets": self.first_failing_gadgets}


def judge(gadget: RepeatingGadget, argument: Argument[Any]) -> RepeatingVerdict:
    """The witness must count the same moves for each m, and must fail where the proof does."""
    model = gadget.model
    verdict = RepeatingVerdict(
        gadget=gadget,
        gain_of=argument.gains(gadget),
        length=growth(model),
        replayed=model.lowest_level,
        argument=argument,
    )
    first_failing = verdict.first_failing_gadgets
    replayed = verdict.replayed
    lengths = islice(model.schedule.counts(), model.least_gadgets - 1, None)
    for (replayed, moves), by_procedure in zip(argument.replay(gadget), lengths, strict=False):
        fails = replayed == first_failing
        expected = None if fails else by_procedure[model.entry]
        require_agreement(moves == expected, f"at m = {replayed}")
        if fails:
            break
    return replace(verdict, replayed=replayed)


class _Confirmed(NamedTuple):
    forcing: Forcing  # the proof's answer
    last_gadgets: int  # the simulator confirms it up to this m


@lru_cache(maxsize=16)
def _confirmed_forcing(gadget: RepeatingGadget, argument: Argument[Any]) -> _Confirmed:
    """The simulator must find a rival in the instance where the proof does, and in no smaller."""
    model = gadget.model
    forcing = argument.forcing(gadget)
    first_with_rival = (
        forcing.rival.first_gadgets if isinstance(forcing.rival, LevelRival) else None
    )
    last = first_with_rival or WATCHED_GADGETS
    last = min(last, limits.RIVAL_DISTANCE, model.most_gadgets(gadget.scale))
    watched = model.lowest_level
    moves_left = WATCHED_MOVES
    rows = islice(model.schedule.counts(), model.least_gadgets - 1, last)
    for gadgets, lengths in enumerate(rows, model.least_gadgets):
        moves_left -= lengths[model.entry]
        if moves_left < 0:
            break
        report(f"trying every move at m = {gadgets}")
        run = simulate(gadget, gadgets, forced=True)
        require_agreement(run.forced == (gadgets != first_with_rival), f"at m = {gadgets}")
        watched = gadgets
    return _Confirmed(forcing, watched)
