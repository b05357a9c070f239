"""``bracket_scale``: where gadgets begin to exist, between a certificate and a verified gadget."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

from gadget_design.check.certificate import Certificate
from gadget_design.model.errors import InputError, UndecidedError
from gadget_design.model.model_file import DEFAULT_MODEL, ModelLike, load_model
from gadget_design.model.numbers import Rational, interval, rational
from gadget_design.model.plain import plain_arguments
from gadget_design.model.repeating import Repeating, with_levels
from gadget_design.model.solution import Solution
from gadget_design.progress import report, reports_progress
from gadget_design.saving import require_valid
from gadget_design.shown import Shown
from gadget_design.solving.api import Bounds, demanding, read_domain
from gadget_design.solving.milp import load_backend
from gadget_design.solving.milp.optimum import Search
from gadget_design.solving.problem import Problem, require_linear
from gadget_design.solving.scales import simplest_between
from gadget_design.stopping import check_deadline, checked_seconds, stoppable

PRECISION = "0.0001"
SAMPLES = 60
FARTHEST = 16  # by default, unless the model's own scale lies beyond
FINEST = Fraction(1, 10**12)


@dataclass(frozen=True, repr=False)
class Bracket(Shown):
    """Each end speaks for its own scale only: a model may work on several separate intervals."""

    certificate: Certificate | None  # None if the first scale that was decided works
    solution: Solution[Repeating, Fraction] | None  # None if no scale that was tried works
    refuted: tuple[Fraction, ...]  # every scale that was proved impossible
    undecided: tuple[Fraction, ...] = ()  # neither a certificate nor an integer gadget was found
    stopped: str | None = None
    interrupted: bool = False

    def shown(self) -> dict[str, object]:
        ends = {"impossible": self.certificate, "workable": self.solution}
        return {key: end and end.scale for key, end in ends.items()}

    def __bool__(self) -> bool:
        return self.solution is not None


@plain_arguments()
@reports_progress
def bracket_scale(
    model: ModelLike = DEFAULT_MODEL,
    between: str | None = None,
    precision: Rational = PRECISION,
    bounds: Bounds | None = None,
    *,
    distinct: bool | None = None,
    fix: Mapping[str, int | str] | None = None,
    order: Sequence[str] | None = None,
    margin: Rational | None = None,
    time_limit: float | None = None,
    progress: Callable[[str], None] | None = None,
    forced: bool = False,
    require: str | Sequence[str] | None = None,
    solver: str = "cpsat",
) -> Bracket:
    """Find where gadgets begin to exist: step away from 0 until a scale works, then bisect.

    :param model: A model with levels, its keys, its file, or the name of a shipped one.
    :param between: Scales of one sign. By default ``"1..16"``, with the sign of the model's own
        scale, and widened to hold it.
    :param precision: The greatest width of the bracket.
    :param bounds: Only their sign counts, since gadgets may be of any size.
    :param distinct: As for ``solve``.
    :param fix: As for ``solve``.
    :param order: As for ``solve``.
    :param margin: As for ``solve``.
    :param time_limit: In seconds. The result then has what is known.
    :param progress: Called with a line of text now and then.
    :param forced: As for ``solve``.
    :param require: As for ``solve``.
    :param solver: As for ``solve``. It is asked only where rounding gives no whole positions.

    >>> bracket_scale("paper", between="3..5", precision=0.1)
    <Bracket impossible=37/10, workable=56/15>
    """
    model = with_levels(demanding(load_model(model), forced), "threshold")
    require_linear(model, "threshold")
    domain = read_domain(
        model, bounds, distinct=distinct, fix=fix, order=order, margin=margin, require=require
    )
    samples = _samples(between, model.domain.scale)
    if (width := rational(precision, "precision")) < FINEST:
        raise InputError("precision: expected at least 1e-12")
    from gadget_design.solving.questions.real_point import real_point

    backend = load_backend(solver)
    bracket = Bracket(None, None, ())

    def attempt(scale: Fraction) -> bool:
        """Move one end of the bracket to this scale. False if the scale cannot be decided."""
        nonlocal bracket
        if scale in bracket.undecided:
            return False
        check_deadline()
        report(f"scale {float(scale):.12g}")
        problem = Problem(model, scale, domain)
        search = Search(problem, backend)
        try:
            found = real_point(problem)
        except UndecidedError:
            check_deadline()
            found = None
        if isinstance(found, Certificate):
            bracket = replace(bracket, certificate=found, refuted=(*bracket.refuted, scale))
            return True
        if found and (point := search.gadget_near(found)):
            box = problem.resized(max(map(abs, point))).domain
            require_valid(solution := Solution(model, scale, point, box))
            bracket = replace(bracket, solution=solution)
            return True
        bracket = replace(bracket, undecided=(*bracket.undecided, scale))
        return False

    with stoppable(checked_seconds(time_limit)) as stop:
        for sample in samples:
            if attempt(sample) and bracket.solution:
                break
        while bracket.certificate and bracket.solution:
            low, high = sorted((bracket.refuted[-1], bracket.solution.scale))
            if high - low <= width:
                break
            fifths = [low + (high - low) * k / 5 for k in range(6)]
            if not any(attempt(simplest_between(*fifths[k : k + 2])) for k in (2, 1, 3)):
                raise UndecidedError(f"no scale between {low} and {high} could be decided")
        if bracket.undecided and not bracket.solution:
            raise UndecidedError(f"{len(bracket.undecided)} of the scales could not be decided")
    return replace(bracket, stopped=stop.reason, interrupted=stop.interrupted)


def _samples(between: str | None, own: Fraction | None) -> list[Fraction]:
    """Evenly spaced scales, and the model's own if it lies among them; away from 0."""
    if between is None:
        size = abs(own or Fraction(1))
        sign = -1 if own and own < 0 else 1
        near = sign * (Fraction(1) if size >= 1 else size / 2)
        far = sign * (Fraction(FARTHEST) if size <= FARTHEST else 2 * size)
    else:
        near, far = sorted(interval(between, "between"), key=abs)
    if near * far <= 0:
        raise InputError("between: the range must lie on one side of 0, as 1..16 and -16..-1 do")
    samples = {near + (far - near) * step / SAMPLES for step in range(SAMPLES + 1)}
    if own and min(samples) < own < max(samples):
        samples.add(own)
    return sorted(samples, key=abs)
