"""The command repair."""

from collections.abc import Iterator
from functools import partial
from typing import Annotated

from typer import Option

import gadget_design
from gadget_design.cli import options, plans, wording
from gadget_design.cli.kinds import wording_for
from gadget_design.cli.output import Exit, emit, note, say
from gadget_design.exploring.repair.result import NEW_ENDS, Repair, Repairs
from gadget_design.model.model import Model
from gadget_design.model.numbers import counted
from gadget_design.model.repeating import Repeating
from gadget_design.model.tower import Tower
from gadget_design.model.tower_plan import TowerPlan

_MOST_STEPS_SHOWN = 16


def repair(
    model: options.Model,
    edits: Annotated[int, Option(metavar="N", help="The most edits in a find.")] = 1,
    scale: Annotated[
        str | None,
        Option(metavar="S", help="A rational, or a range; many of both signs if left out."),
    ] = None,
    low: options.Min = None,
    high: options.Max = None,
    require: options.Require = None,
    count: Annotated[int, Option(metavar="K", help="Stop after so many finds.")] = 10,
    time_limit: Annotated[float | None, Option(metavar="SEC", help="60 if left out.")] = None,
    output: Annotated[
        str, Option("--output", "-o", metavar="DIR", help="The folder for the finds.")
    ] = "repaired",
    workers: Annotated[
        int | None, Option(metavar="N", help="Processes; one a core, up to 8, if left out.")
    ] = None,
    json: options.Json = False,
) -> Exit:
    """Search near a failing model for ones that work; near a working one, for a higher base."""
    given = gadget_design.load_model(model)
    result = gadget_design.repair(
        given,
        edits=edits,
        scale=scale,
        bounds=(low, high),
        require=require or None,
        count=count,
        time_limit=time_limit,
        output=output,
        workers=workers,
        found=_emit if json else partial(_describe, given),
    )
    for line in _closing(result, given, edits, low is None and high is None):
        (note if json else say)(line)
    if result.interrupted:
        return Exit.INTERRUPTED
    return Exit.YES if result else Exit.UNDECIDED


def _emit(find: Repair) -> None:
    solution = find.solution
    emit(
        {
            "kind": solution.model.kind,
            "edits": find.edits,
            "base": find.base,
            "scale": solution.scale and str(solution.scale),
            "model_file": find.model_file and str(find.model_file),
            "solution_file": find.solution_file and str(find.solution_file),
        }
    )


def _describe(given: Model, find: Repair) -> None:
    solution = find.solution
    verdict = gadget_design.verify(solution)
    say(*find.edits or ["No edit is needed."])
    lines = [*_changed_procedures(given, solution.model), *_new_ends(given, find)]
    lines += wording.gadget_lines(solution)
    lines.append(wording_for(solution.model).length(verdict))
    files = f"Written to {find.model_file} and {find.solution_file}"
    lines.append(f"Verified. {files if find.model_file else 'It could not be written.'}")
    say(*(f"  {line}" for line in lines), "")


def _changed_procedures(before: Model, after: Model) -> Iterator[str]:
    """Before and after, in the manner of diff."""
    old, new = (
        each.to_dict().get("schedule", {}).get("procedures", {}) for each in (before, after)
    )
    for name, steps in new.items():
        if old.get(name) != steps and len(steps) <= _MOST_STEPS_SHOWN:
            if name in old:
                yield f"- {name} = {', '.join(old[name])}"
            yield f"+ {name} = {', '.join(steps)}"


def _new_ends(given: Model, find: Repair) -> list[str]:
    tower = find.solution.model
    if isinstance(tower, Tower) and (isinstance(given, TowerPlan) or NEW_ENDS in find.edits):
        return plans.ends_of(tower)
    return []


def _closing(result: Repairs, model: Model, edits: int, own_box: bool) -> list[str]:
    lines = []
    if result.own_base:
        base = result.own_base
        lines.append(f"The model works as it is, with the base {base}; only higher ones count.")
    lines.append(f"{counted(len(result.finds), 'find')} in {counted(result.candidates, 'model')}.")
    if result.stopped:
        lines.append(f"Not complete: {result.stopped}.")
    if not result and not isinstance(model, Repeating):
        lines.append("No first part of the run was found to work.")
    elif not result:
        more = "A longer --time-limit" if result.stopped else f"--edits {edits + 1}"
        lines.append(f"That proves nothing. {more}, or another --scale, may find one.")
        if own_box and model.domain.sign:
            signs = model.domain.signs
            lines.append(f"The model's domain asks for {signs}; --min -100 --max 100 lifts that.")
    return lines
