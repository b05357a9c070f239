"""The verdict on a gadget: every inequality in exact fractions, and the simulator as a witness."""

from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache, lru_cache
from itertools import islice, pairwise

from gadget_design.check.coincidence import coincidence
from gadget_design.check.derive import derive
from gadget_design.check.growth import Growth, counts, growth
from gadget_design.check.inequality import Inequality
from gadget_design.check.simulate import simulate
from gadget_design.model.domain import Domain
from gadget_design.model.errors import InvalidGadgetError, UndecidedError
from gadget_design.model.gadget import Gadget
from gadget_design.model.model import Ref
from gadget_design.model.model_file import ModelLike
from gadget_design.model.numbers import Rational
from gadget_design.model.solution import GadgetLike, Solution, as_gadget

REPLAY_MOVES = 500_000
REPLAY_GADGETS = 64


@dataclass(frozen=True)
class Verdict:
    """What holds for every number of gadgets m ≥ 2."""

    gadget: Gadget
    inequalities: tuple[Inequality, ...]
    gains: tuple[Fraction, ...]
    length: Growth  # of the schedule; a run of the method only if the gadget is valid
    coincidence: tuple[Ref, Ref] | None
    replayed: int = 1  # the simulator agrees for m = 2 up to this
    warnings: tuple[str, ...] = ()  # where a solution file misdescribes its own gadget

    @property
    def valid(self) -> bool:
        return all(gain > 0 for gain in self.gains)

    @property
    def failing(self) -> tuple[Inequality, ...]:
        pairs = zip(self.inequalities, self.gains, strict=True)
        return tuple(inequality for inequality, gain in pairs if gain <= 0)

    @property
    def first_failing_gadgets(self) -> int | None:
        return min((inequality.first_gadgets for inequality in self.failing), default=None)

    @property
    def distinct(self) -> bool:
        return self.coincidence is None

    @property
    def growth(self) -> float:
        return float(self.length.growth)

    @property
    def base(self) -> float:
        return float(self.length.base)


def verify(
    solution: GadgetLike, model: ModelLike | None = None, scale: Rational | None = None
) -> Verdict:
    """Decide whether every move improves, for every m. ``model`` and ``scale`` go with a tuple."""
    gadget = as_gadget(solution, model, scale)
    verdict = _judge(Gadget(gadget.model, gadget.scale, gadget.values))
    warnings = _misdescriptions(gadget) if isinstance(gadget, Solution) else []
    return replace(verdict, gadget=gadget, warnings=tuple(warnings))


@lru_cache(maxsize=16)
def _judge(gadget: Gadget) -> Verdict:
    inequalities = derive(gadget.model)
    gains = tuple(saved - spent for saved, spent in _terms(gadget))
    verdict = Verdict(gadget, inequalities, gains, growth(gadget.model), coincidence(gadget))
    return replace(verdict, replayed=_replay(verdict))


def _terms(gadget: Gadget) -> list[tuple[Fraction, Fraction]]:
    position = cache(gadget.position)
    return [inequality.terms(position) for inequality in derive(gadget.model)]


def _misdescriptions(solution: Solution) -> list[str]:
    warnings, margin = unmet_conditions(solution, solution.domain), solution.domain.margin
    if margin and any(spent < saved < (1 + margin) * spent for saved, spent in _terms(solution)):
        warnings.append(f"a gain falls short of the margin {margin}")
    if solution.stored_objective not in (None, solution.objective):
        warnings.append(f"the stored objective is wrong; the values give {solution.objective}")
    return warnings


def valid_verdict(solution: GadgetLike) -> Verdict:
    """The verdict, for a caller that must not go on with an invalid gadget."""
    verdict = verify(solution)
    if not verdict.valid:
        raise InvalidGadgetError(
            f"the gadget {verdict.gadget.values} is not valid: {verdict.failing[0]} is not positive"
        )
    return verdict


def unmet_conditions(gadget: Gadget, domain: Domain) -> list[str]:
    """The domain's conditions on positions that the gadget breaks."""
    x = dict(zip(gadget.model.unknowns, gadget.values, strict=True))
    unmet = [f"{name} is not {value}" for name, value in domain.fix.items() if x[name] != value]
    unmet += [f"{a} is not left of {b}" for a, b in pairwise(domain.order) if x[a] >= x[b]]
    if not domain.min <= min(gadget.values) <= max(gadget.values) <= domain.max:
        unmet.append(f"a value lies outside {domain.min}..{domain.max}")
    if domain.distinct and coincidence(gadget):
        unmet.append("the points are not distinct")
    return unmet


def _replay(verdict: Verdict) -> int:
    """Simulate m = 2, 3, ... until each inequality has occurred, or the runs grow too long."""
    gadget, inequalities = verdict.gadget, verdict.inequalities
    first_failure = verdict.first_failing_gadgets
    enough = first_failure or max((each.first_gadgets for each in inequalities), default=2) + 2
    last = min(enough, REPLAY_GADGETS, gadget.most_gadgets)
    budget = REPLAY_MOVES
    for gadgets, lengths in enumerate(islice(counts(gadget.model), 1, last), 2):
        length = lengths[gadget.model.entry]
        if (budget := budget - length) < 0:
            return gadgets - 1
        run = simulate(gadget, gadgets)
        if run.valid == (gadgets == first_failure) or (run.valid and run.moves != length):
            raise UndecidedError(
                f"the proof and the simulator disagree at m = {gadgets}; please report this bug"
            )
    return last
