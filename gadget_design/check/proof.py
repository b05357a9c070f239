"""The verdict on a gadget: every inequality in exact fractions, and the simulator as a witness."""

from dataclasses import dataclass, replace
from fractions import Fraction
from functools import lru_cache
from itertools import islice, pairwise

from gadget_design.check.family import family
from gadget_design.check.forcing import Forcing
from gadget_design.check.growth import Growth, counts, growth
from gadget_design.check.inequality import Inequality, Rival, terms
from gadget_design.check.simulate import simulate
from gadget_design.model import limits
from gadget_design.model.domain import Domain
from gadget_design.model.errors import InvalidGadgetError, UndecidedError
from gadget_design.model.gadget import Gadget
from gadget_design.model.model import Ref
from gadget_design.model.model_file import ModelLike
from gadget_design.model.numbers import Rational, brief
from gadget_design.model.plain import plain_arguments
from gadget_design.model.progress import report
from gadget_design.model.shown import Shown
from gadget_design.model.solution import GadgetLike, Solution, as_gadget

WATCHED_MOVES = 3_000
WATCHED_GADGETS = 12


@dataclass(frozen=True, repr=False)
class Verdict(Shown):
    """What holds for every number of gadgets m, from the model's least on."""

    gadget: Gadget
    inequalities: tuple[Inequality, ...]
    gains: tuple[Fraction, ...]
    length: Growth  # of the schedule; a run of the method only if the gadget is valid
    coincidence: tuple[Ref, Ref] | None
    replayed: int = 1  # the simulator agrees for each m up to this
    warnings: tuple[str, ...] = ()  # where a solution file misdescribes its own gadget

    def shown(self) -> dict[str, object]:
        facts = {"valid": self.valid, **self.gadget.shown()}
        if self.gadget.model.forced:
            facts["forced"] = self.forced
        if self.valid:
            return facts | {"growth": self.growth, "base": self.base, "distinct": self.distinct}
        each, gain = self.first_failure
        return facts | {
            "fails": f"{each.move} ({each.place}) with m = {each.first_gadgets}",
            "gain": brief(gain),
        }

    def __bool__(self) -> bool:
        """The gadget does what its model asks: it is valid, and forced if that is demanded."""
        return self.forced if self.gadget.model.forced else self.valid

    @property
    def valid(self) -> bool:
        return all(gain > 0 for gain in self.gains)

    @property
    def failing(self) -> tuple[Inequality, ...]:
        pairs = zip(self.inequalities, self.gains, strict=True)
        return tuple(inequality for inequality, gain in pairs if gain <= 0)

    @property
    def first_failure(self) -> tuple[Inequality, Fraction]:
        """For an invalid gadget: a move that fails with the smallest m, and its gain."""
        pairs = zip(self.inequalities, self.gains, strict=True)
        return min((pair for pair in pairs if pair[1] <= 0), key=lambda pair: pair[0].first_gadgets)

    @property
    def first_failing_gadgets(self) -> int | None:
        return min((inequality.first_gadgets for inequality in self.failing), default=None)

    @property
    def forcing(self) -> Forcing:
        """Worked out on first use."""
        return _witnessed(self.gadget.bare)[0] if self.valid else Forcing()

    @property
    def forced(self) -> bool:
        """Proved: the designed move is always the only improving one, and the end has none."""
        return self.forcing.distance is not None

    @property
    def rival(self) -> Rival | None:
        return self.forcing.rival

    @property
    def watched(self) -> int:
        """Up to this m, the simulator has tried every point against every cluster, and agrees."""
        return _witnessed(self.gadget.bare)[1] if self.valid else 1

    @property
    def distinct(self) -> bool:
        return self.coincidence is None and not self.gadget.model.weighted

    @property
    def growth(self) -> float:
        return float(self.length.growth)

    @property
    def base(self) -> float:
        return float(self.length.base)


@plain_arguments()
def verify(
    solution: GadgetLike, model: ModelLike | None = None, scale: Rational | None = None
) -> Verdict:
    """Decide whether every move improves, for every m. ``model`` and ``scale`` go with a tuple."""
    gadget = as_gadget(solution, model, scale)
    verdict = _judge(gadget.bare)
    warnings = _misdescriptions(gadget) if isinstance(gadget, Solution) else []
    return replace(verdict, gadget=gadget, warnings=tuple(warnings))


@lru_cache(maxsize=16)
def _judge(gadget: Gadget) -> Verdict:
    model, own = gadget.model, family(gadget.model)
    gains, replayed = own.gains(gadget), model.lowest_level
    verdict = Verdict(
        gadget, tuple(gains), (*gains.values(),), growth(model), own.coincidence(gadget)
    )
    lengths = islice(counts(model), model.least_gadgets - 1, None)
    for (replayed, moves), length in zip(own.replay(gadget), lengths, strict=False):
        fails = replayed == verdict.first_failing_gadgets
        _require_agreement(moves == (None if fails else length[model.entry]), replayed)
        if fails:
            break
    return replace(verdict, replayed=replayed)


@lru_cache(maxsize=16)
def _witnessed(gadget: Gadget) -> tuple[Forcing, int]:
    """The proof's answer, and the last m for which the simulator has confirmed it."""
    model, found = gadget.model, family(gadget.model).forcing(gadget)
    watched, budget = model.lowest_level, WATCHED_MOVES
    first = found.rival.first_gadgets if found.rival else None
    last = min(first or WATCHED_GADGETS, limits.RIVAL_DISTANCE, gadget.most_gadgets)
    rows = islice(counts(model), model.least_gadgets - 1, last)
    for gadgets, lengths in enumerate(rows, model.least_gadgets):
        if (budget := budget - lengths[model.entry]) < 0:
            break
        report(f"trying every move at m = {gadgets}")
        _require_agreement(
            simulate(gadget, gadgets, forced=True).forced == (gadgets != first), gadgets
        )
        watched = gadgets
    return found, watched


def _require_agreement(agreed: bool, gadgets: int) -> None:
    if not agreed:
        raise UndecidedError(
            f"the proof and the simulator disagree at m = {gadgets}; please report this bug"
        )


def _misdescriptions(solution: Solution) -> list[str]:
    warnings, margin = unmet_conditions(solution, solution.domain), solution.domain.margin
    pairs = terms(solution, family(solution.model).inequalities(solution.model)) if margin else ()
    if any(spent < saved < (1 + margin) * spent for saved, spent in pairs):
        warnings.append(f"a gain falls short of the margin {margin}")
    if solution.stored_objective not in (None, solution.objective):
        warnings.append(f"the stored objective is wrong; the values give {solution.objective}")
    return warnings


def valid_verdict(solution: GadgetLike) -> Verdict:
    """The verdict, for a caller that must not go on unless the gadget does what its model asks."""
    verdict = verify(solution)
    values = verdict.gadget.values
    if not verdict.valid:
        raise InvalidGadgetError(
            f"the gadget {values} is not valid: {verdict.failing[0]} is not positive"
        )
    if verdict.gadget.model.forced and not verdict.forced:
        if not verdict.rival:
            raise UndecidedError(
                f"the gadget {values} is not proved forced: {verdict.forcing.doubt}"
            )
        raise InvalidGadgetError(f"the gadget {values} is not forced: {verdict.rival} fails")
    return verdict


def unmet_conditions(gadget: Gadget, domain: Domain) -> list[str]:
    """The domain's conditions on positions that the gadget breaks."""
    x = dict(zip(gadget.model.variables, gadget.values, strict=False))
    unmet = [f"{name} is not {value}" for name, value in domain.fix.items() if x[name] != value]
    unmet += [f"{a} is not left of {b}" for a, b in pairwise(domain.order) if x[a] >= x[b]]
    if not domain.min <= min(gadget.values) <= max(gadget.values) <= domain.max:
        unmet.append(f"a value lies outside {domain.min}..{domain.max}")
    if domain.distinct and family(gadget.model).coincidence(gadget):
        unmet.append("the points are not distinct")
    return unmet
