"""``bracket_scale``: where gadgets begin to exist, between a certificate and a verified gadget."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

from gadget_design.check.certificate import Certificate
from gadget_design.check.symbolic.scales import ScaleRange
from gadget_design.model.domain import Domain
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
from gadget_design.solving.milp.program import Backend
from gadget_design.solving.problem import Point, Problem, require_linear
from gadget_design.solving.scales import approximations, simplest_between
from gadget_design.stopping import check_deadline, checked_seconds, stoppable

PRECISION = "0.0001"
SAMPLES = 60
FARTHEST = 16  # by default, unless the model's own scale lies beyond
FINEST = Fraction(1, 10**12)
_MOST_CASES = 3_000  # of the proof for a whole range
_RANGES_TRIED = 3
_LARGEST_DENOMINATOR = 10**5


@dataclass(frozen=True, repr=False)
class Bracket(Shown):
    """Where gadgets begin to exist. Further out, a model may fail again, and work again."""

    certificate: Certificate | None  # None if the first scale that was decided works
    solution: Solution[Repeating, Fraction] | None  # None if no scale that was tried works
    refuted: tuple[Fraction, ...]  # every scale that was tried and proved impossible
    undecided: tuple[Fraction, ...] = ()  # neither a certificate nor an integer gadget was found
    stopped: str | None = None
    interrupted: bool = False

    @property
    def impossible_from(self) -> Fraction | None:
        """The certificate rules out every real scale from here to its own."""
        if self.certificate is None:
            return None
        between = self.certificate.between
        return self.certificate.scale if between is None else min(between.ends, key=abs)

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

    The certificate then covers every real scale below the bracket, from ``impossible_from`` on.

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
    search = _Bracketing(model, domain, load_backend(solver))
    with stoppable(checked_seconds(time_limit)) as stop:
        search.step_through(samples)
        search.bisect(width)
        while (scale := search.prove_all_from(samples[0])) and search.works_near(scale):
            search.bisect(width)
        if search.undecided and not search.solution:
            raise UndecidedError(f"{len(search.undecided)} of the scales could not be decided")
    refuted = tuple(search.certificates)
    certificate = search.certificates[refuted[-1]] if refuted else None
    undecided = tuple(search.undecided)
    return Bracket(certificate, search.solution, refuted, undecided, stop.reason, stop.interrupted)


class _Bracketing:
    def __init__(self, model: Repeating, domain: Domain, backend: Backend) -> None:
        self.model = model
        self.domain = domain
        self.backend = backend
        self.certificates: dict[Fraction, Certificate] = {}  # away from 0, up to the solution
        self.solution: Solution[Repeating, Fraction] | None = None
        self.undecided: list[Fraction] = []

    def attempt(self, scale: Fraction) -> bool:
        """Move one end of the bracket to this scale. False if the scale cannot be decided."""
        from gadget_design.solving.questions.real_point import real_point

        if scale in self.undecided:
            return False
        check_deadline()
        report(f"scale {float(scale):.12g}")
        problem = Problem(self.model, scale, self.domain)
        try:
            found = real_point(problem)
        except UndecidedError:
            check_deadline()
            found = None
        if isinstance(found, Certificate):
            self.certificates[scale] = found
        elif found and (point := Search(problem, self.backend).gadget_near(found)):
            self._take(problem, scale, point)
        else:
            self.undecided.append(scale)
        return scale not in self.undecided

    def _take(self, problem: Problem, scale: Fraction, point: Point) -> None:
        box = problem.resized(max(map(abs, point))).domain
        require_valid(solution := Solution(self.model, scale, point, box))
        self.solution = solution
        self.certificates = {at: c for at, c in self.certificates.items() if abs(at) < abs(scale)}

    def step_through(self, samples: list[Fraction]) -> None:
        for sample in samples:
            if self.attempt(sample) and self.solution:
                return

    def bisect(self, width: Fraction) -> None:
        while self.certificates and self.solution:
            low, high = sorted((next(reversed(self.certificates)), self.solution.scale))
            if high - low <= width:
                return
            fifths = [low + (high - low) * k / 5 for k in range(6)]
            if not any(self.attempt(simplest_between(*fifths[k : k + 2])) for k in (2, 1, 3)):
                raise UndecidedError(f"no scale between {low} and {high} could be decided")

    def prove_all_from(self, nearest: Fraction) -> Fraction | None:
        """Widen the last certificate to all scales from there, or from as near there as can be.

        If real positions turn out to work at one of them, that scale is returned.
        """
        from gadget_design.solving.questions.every_scale import decide_scales

        last = next(reversed(self.certificates), nearest)
        # The bracket stands without this proof, so a limit that comes now does not stop it.
        with stoppable():
            for _ in range(_RANGES_TRIED):
                if abs(nearest) >= abs(last):
                    break
                scales = ScaleRange.closed(*sorted((nearest, last)))
                answer = decide_scales(self.model, self.domain, scales, _MOST_CASES)
                if isinstance(answer, Certificate):
                    self.certificates[last] = replace(answer, scale=last)
                    break
                if answer.scale:
                    return answer.scale
                nearest = _beyond(answer.open, nearest, last)
        return None

    def works_near(self, scale: Fraction) -> bool:
        """Given that real positions work there, between two scales that are refuted."""
        from gadget_design.solving.any_scale import first_working

        sizes = list(map(abs, self.certificates))
        simpler = (*approximations(scale, _LARGEST_DENOMINATOR), scale)
        between = (each for each in simpler if sizes[0] < abs(each) < sizes[-1])
        found = first_working(self.model, self.domain, between, _MOST_CASES, tries=1)
        if found and found.scale:
            self._take(Problem(self.model, found.scale, self.domain), found.scale, found.values)
        else:
            self.undecided.append(scale)
        return found is not None


def _beyond(open_ranges: Sequence[ScaleRange], nearest: Fraction, last: Fraction) -> Fraction:
    """A plain scale past all that stayed open; or most of the way, if that reaches to the last."""
    farthest = max((end for each in open_ranges for end in each[:2] if end), key=abs)
    start = farthest if farthest != last else nearest + (last - nearest) * 3 / 4
    return simplest_between(*sorted(start + (last - start) * k / 100 for k in (1, 5)))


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
