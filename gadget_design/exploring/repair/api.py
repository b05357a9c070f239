"""``repair``: read the request, and write each find as soon as it is proved."""

import os
from collections.abc import Callable, Sequence
from dataclasses import replace

from gadget_design.exploring.repair.proving import tidied
from gadget_design.exploring.repair.request import Request
from gadget_design.exploring.repair.result import Repair, Repairs
from gadget_design.model.files import FilePath
from gadget_design.model.model_file import ModelLike, load_model
from gadget_design.model.numbers import bounded
from gadget_design.model.parsing.kinds import for_kind
from gadget_design.model.plain import plain_arguments
from gadget_design.model.solution import Solution
from gadget_design.progress import report, reports_progress
from gadget_design.saving import Destination
from gadget_design.solving.api import MAX_COUNT, Bounds, read_domain
from gadget_design.solving.scales import Scales
from gadget_design.stopping import checked_seconds, stoppable

DEFAULT_SECONDS = 60.0
MOST_EDITS = 5
_USUAL_WORKERS = 8  # each of them counts through all neighbours, so more would gain little
_MOST_WORKERS = 64


@plain_arguments()
@reports_progress
def repair(
    model: ModelLike,
    *,
    edits: int = 1,
    scale: Scales = None,
    bounds: Bounds | None = None,
    require: str | Sequence[str] | None = None,
    count: int = 10,
    time_limit: float | None = None,
    output: FilePath | None = None,
    found: Callable[[Repair], None] | None = None,
    progress: Callable[[str], None] | None = None,
    workers: int | None = None,
) -> Repairs:
    """Search near a model for ones that work and have exponential runs.

    An edit inserts, drops, swaps or changes a step, or changes a start. It may also add a point, a
    cluster or a procedure, or replace the ends of a tower. A plan's finds are completed. If the
    model works as it is, only higher bases count. Of a finite model, this finds the longest first
    part that works. Every find is verified. Finding nothing proves nothing.

    :param model: A model, its keys, its file, or the name of a shipped one.
    :param edits: The most that a find may have.
    :param scale: As for ``solve``. By default the model's own, and a dozen of each sign.
    :param bounds: In place of the model's. Only their signs bind: the box grows as needed.
    :param require: As for ``solve``.
    :param count: Stop after so many finds.
    :param time_limit: In seconds; 60 by default.
    :param output: A folder to write each find's model and solution to.
    :param found: Called with each find as soon as it is proved.
    :param progress: Called with a line of text now and then.
    :param workers: The processes of a long search; by default one a core, up to 8.

    >>> keys = load_model("paper").to_dict()
    >>> keys["schedule"]["procedures"]["wake"] = ["p -> C0"]
    >>> repair(keys, count=1).finds[0].edits
    ("In wake, insert 'q -> C0' after step 1 ('p -> C0').",)
    """
    given = load_model(model)
    domain = replace(read_domain(given, bounds, require=require), scale=given.domain.scale)
    finds: list[Repair] = []
    # Finds come one by one, so the first shows a bad folder, and is still handed over.
    folder = None if output is None else Destination.folder(output, check=False)

    def deliver(sentences: tuple[str, ...], solution: Solution, base: float | None) -> None:
        description = " ".join([f"From the model {given.name}.", *sentences])
        find = Repair(sentences, tidied(solution, description), base)
        try:
            if folder:
                model_file, solution_file = folder.save_with_model(find.solution, numbered=True)
                find = replace(find, model_file=model_file, solution_file=solution_file)
        finally:
            finds.append(find)
            if found:
                found(find)

    request = Request(
        edits=bounded(edits, "edits", 0, MOST_EDITS),
        scale=scale,
        most_finds=bounded(count, "count", 1, MAX_COUNT),
        workers=_workers(workers),
        deliver=deliver,
    )
    report("loading")
    from gadget_design.exploring.repair.kinds import REPAIRING

    result = Repairs((), 0)
    with stoppable(checked_seconds(DEFAULT_SECONDS if time_limit is None else time_limit)) as stop:
        result = for_kind(REPAIRING, given, "repair")(replace(given, domain=domain), request)
    stopped = result.stopped or (stop.reason if stop.error else None)
    finds.sort(key=lambda find: (len(find.edits), -(find.base or 0)))
    return replace(result, finds=tuple(finds), stopped=stopped, interrupted=stop.interrupted)


def _workers(given: int | None) -> int:
    if given is not None:
        return bounded(given, "workers", 1, _MOST_WORKERS)
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(cores or 1, _USUAL_WORKERS)
