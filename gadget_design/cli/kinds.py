"""What the commands say differently for each kind of model."""

from collections.abc import Callable
from typing import Any, Generic, NamedTuple, TypeVar

from gadget_design.check.finite.verdict import FiniteVerdict
from gadget_design.check.inequality import Inequality
from gadget_design.check.repeating.inequality import LevelInequality
from gadget_design.check.repeating.verdict import RepeatingVerdict
from gadget_design.check.verdict import Verdict
from gadget_design.cli import wording_finite as finite
from gadget_design.cli import wording_levels as levels
from gadget_design.model.documents import Table
from gadget_design.model.model import Model
from gadget_design.model.parsing.kinds import for_kind
from gadget_design.model.tower_plan import TowerPlan

# Each function of an entry gets only a verdict or an inequality of its own kind.
Judged = TypeVar("Judged", bound=Verdict)
Demand = TypeVar("Demand", bound=Inequality)


class Wording(NamedTuple, Generic[Judged, Demand]):
    proved: Callable[[Judged], str]  # that it is valid, and on what grounds
    length: Callable[[Judged], str]  # of its run, in a sentence
    facts: Callable[[Judged], list[str]]
    forcing: Callable[[Judged], list[str]]
    refuted: Callable[[Judged], list[str]]  # that it is invalid, and then what fails
    nothing_near: str  # advice, if no valid gadget is near an invalid one
    keys: Callable[[Judged], Table]  # for --json, beside those that all kinds have
    coverage: str  # what the inequalities cover
    inequality_keys: Callable[[Demand], Table]  # likewise
    inequality_columns: tuple[str, ...]  # their titles in a table


_WITH_LEVELS = Wording[RepeatingVerdict, LevelInequality](
    proved=levels.by_inequalities,
    length=levels.growth_line,
    facts=levels.facts,
    forcing=levels.forcing_lines,
    refuted=levels.refuted,
    nothing_near="No gadget near it is valid at this scale; threshold looks for one that works.",
    keys=levels.keys,
    coverage="every move, for every number of gadgets m",
    inequality_keys=lambda each: {"first_gadgets": each.first_gadgets},
    inequality_columns=(">from m",),
)

_FINITE = Wording[FiniteVerdict, Inequality](
    proved=finite.proved,
    length=finite.ending,
    facts=finite.facts,
    forcing=finite.forcing_lines,
    refuted=finite.refuted,
    nothing_near="No valid positions are near these; solve says whether there are any.",
    keys=finite.keys,
    coverage="the moves, one each",
    inequality_keys=lambda _: {},
    inequality_columns=(),
)

WORDINGS: dict[str, Wording[Any, Any]] = {
    "tower": _WITH_LEVELS,
    "two-clusters": _WITH_LEVELS._replace(proved=levels.by_induction),
    "finite": _FINITE,
}

_PLAN = _WITH_LEVELS._replace(
    coverage="the middle: the moves far from both ends",
    inequality_keys=lambda _: {},
    inequality_columns=(),
)


def wording_for(model: Model) -> Wording[Any, Any]:
    if isinstance(model, TowerPlan):
        return _PLAN
    return for_kind(WORDINGS, model, "a report")
