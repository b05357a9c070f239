"""``verify``: the verdict of a gadget's kind, and whether a solution describes itself truly."""

import os
from dataclasses import replace
from functools import lru_cache
from typing import cast

from gadget_design.check.inequality import terms
from gadget_design.check.kinds import checks
from gadget_design.check.repeating.verdict import RepeatingVerdict
from gadget_design.check.side_conditions import side_conditions
from gadget_design.check.verdict import Verdict
from gadget_design.model.domain import Domain
from gadget_design.model.errors import InvalidGadgetError, UndecidedError, some_of
from gadget_design.model.gadget import Gadget
from gadget_design.model.model_file import ModelLike
from gadget_design.model.numbers import Rational, brief
from gadget_design.model.plain import plain_arguments
from gadget_design.model.repeating import with_levels
from gadget_design.model.solution import (
    GadgetLike,
    Solution,
    as_gadget,
    parse_solution,
    read_results,
)


@plain_arguments()
def verify(
    solution: GadgetLike, model: ModelLike | None = None, scale: Rational | None = None
) -> Verdict:
    """Decide in exact arithmetic whether every move improves, in every instance of the model.

    :param solution: A solution, a gadget, a search's result, a file or a shipped name; or else
        values, in order or by name. Of a table, the verdict is that of the first row that fails, or
        else of the first.
    :param model: The model of such values; by default the paper's.
    :param scale: Their scale; by default the model's.

    >>> verify("paper").base
    1.189207
    >>> verify((9, 6, 5, 12, 0, 8), model="paper", scale=5).valid
    False
    """
    if isinstance(solution, str | os.PathLike) and model is None and scale is None:
        rows, path = read_results(solution)
        verdicts = [verify(parse_solution(row, path)) for row in rows]
        return next((verdict for verdict in verdicts if not verdict), verdicts[0])
    gadget = as_gadget(solution, model, scale)
    verdict = _judge(gadget.bare)
    warnings = _misdescriptions(gadget) if isinstance(gadget, Solution) else []
    return replace(verdict, gadget=gadget, warnings=tuple(warnings))


@lru_cache(maxsize=16)
def _judge(gadget: Gadget) -> Verdict:
    return checks(gadget.model).judge(gadget)


def valid_verdict(solution: GadgetLike) -> Verdict:
    """The verdict, for a caller that must not go on unless the gadget does what its model asks."""
    verdict = verify(solution)
    if verdict:
        return verdict
    gadget = f"the gadget ({some_of(verdict.gadget.values)})"
    if not verdict.valid:
        inequality, gain = verdict.first_failure
        failure = f"{inequality.move} ({inequality.place}) gains {brief(gain)}"
        raise InvalidGadgetError(f"{gadget} is not valid: {failure}, which is not positive")
    if verdict.rival:
        raise InvalidGadgetError(f"{gadget} is not forced: {verdict.rival} fails")
    raise UndecidedError(f"{gadget} is not proved forced: {verdict.forcing.doubt}")


def _misdescriptions(solution: Solution) -> list[str]:
    warnings = unmet_conditions(solution, solution.domain)
    if margin := solution.domain.margin:
        moves = checks(solution.model).inequalities(solution.model)
        if any(spent < saved < (1 + margin) * spent for saved, spent in terms(solution, moves)):
            warnings.append(f"a gain falls short of the margin {margin}")
    if solution.stored_objective not in (None, solution.objective):
        warnings.append(f"the stored objective is wrong; the values give {solution.objective}")
    return warnings


def unmet_conditions(gadget: Gadget, domain: Domain) -> list[str]:
    """The domain's conditions on positions that the gadget breaks."""
    conditions = side_conditions(gadget.model, domain, gadget.scale)
    unmet = [f"{each.text} does not hold" for each in conditions if not each.holds(gadget.values)]
    if not domain.min <= min(gadget.values) <= max(gadget.values) <= domain.max:
        unmet.append(f"a value lies outside {domain.min}..{domain.max}")
    if domain.distinct and checks(gadget.model).coincidence(gadget):
        unmet.append("the points are not distinct")
    return unmet


def verdict_with_levels(gadget: Gadget, what: str) -> RepeatingVerdict:
    """For what needs a run's growth, and so levels. The gadget may be invalid."""
    with_levels(gadget.model, what)
    return cast(RepeatingVerdict, verify(gadget))
