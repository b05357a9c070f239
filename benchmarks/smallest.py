"""The census of ``smallest``: its time and memory, and its agreement with brute force.

With the word ``brute-force``, both enumerations are compared with one that prunes nothing.
"""

import json
import resource
import sys
import tempfile
import time
from pathlib import Path

from measure import command

from gadget_design.check.census.conflicts import Beyond, KnownConflicts
from gadget_design.check.census.plan_class import PlanClass
from gadget_design.check.census.unrefuted import unrefuted
from gadget_design.exploring.smallest.blocks import blocks
from gadget_design.exploring.smallest.counting import plan_counts
from gadget_design.exploring.smallest.refuting import Refuter
from gadget_design.exploring.smallest.search import CensusSearch, Task

TARGET = "smallest --points 2 --reach -2..0 --steps 7 -o census"
SMALL_CLASSES = [
    (PlanClass(2, 1, 4, -2, 0, 1), 5),
    (PlanClass(2, 1, 2, -1, 0, 1), 6),
    (PlanClass(3, 2, 1, -1, 0, 1), 5),
]


def timed(title: str, *arguments: object, folder: Path) -> None:
    before = resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime
    seconds, megabytes = command(*arguments, folder=folder)  # it fails if a plan is undecided
    cpu = resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime - before
    print(f"{title:34}{seconds:7.1f} s {cpu:7.1f} s of CPU {megabytes:5.0f} MB", flush=True)


def target() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        timed("up to 7 steps (target: 120 s)", *TARGET.split(), folder=folder)
        for steps in (6, 7):
            (file,) = folder.glob(f"census/*-n{steps}-*.json")
            timed(f"verify, {steps} steps (target: 300 s)", "verify", file, folder=folder)
            conflicts = len(json.loads(file.read_text())["conflicts"])
            print(f"  {conflicts:,} conflicts, {file.stat().st_size / 2**20:.1f} MiB")


def compiled_survivors(plans: PlanClass, steps: int) -> list[str]:
    no_conflicts = [Refuter(plans, Beyond(1)).table()] * 2
    tasks = (Task(plans, block, no_conflicts) for block in blocks(plans, steps))
    return [str(find.plan) for task in tasks for find in CensusSearch.score(task)[1]]


def checked_survivors(plans: PlanClass, steps: int) -> list[str]:
    return list(map(str, unrefuted(plans, steps, KnownConflicts(plans, []))))


def enumerations() -> None:
    plans = SMALL_CLASSES[0][0]
    compiled_survivors(plans, 4)  # compiling is not timed
    for survivors in (compiled_survivors, checked_survivors):
        begun = time.process_time()
        count = len(survivors(plans, 7))
        print(f"{survivors.__name__:34}{time.process_time() - begun:7.1f} s of CPU for {count:,}")


def brute_force() -> None:
    sys.path.append(str(Path(__file__).parents[1] / "tests"))
    from oracles import census as oracle

    for plans, steps in SMALL_CLASSES:
        every = set(map(oracle.least_renaming, oracle.all_plans(*plans, steps)))
        expected = sorted(oracle.surviving(every, plans.span, range(7, 10)))
        assert len(every) == plan_counts(plans, steps)[steps].sum()
        for survivors in (compiled_survivors, checked_survivors):
            found = (oracle.least_renaming(oracle.from_text(p)) for p in survivors(plans, steps))
            assert sorted(found) == expected, (plans, survivors)
        print(
            f"{plans.name}, {steps} steps: all leave {len(expected):,} of {len(every):,}",
            flush=True,
        )


if __name__ == "__main__":
    if sys.argv[1:] == ["brute-force"]:
        brute_force()
    else:
        target()
        enumerations()
