"""From numbered procedures with base cases to a model's schedule, merged where they are equal."""

from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass, replace
from string import ascii_lowercase
from typing import TypeVar

from gadget_design.check.tower.faults import check_start
from gadget_design.model.errors import InputError
from gadget_design.model.steps import Call, Move, Procedures, Step
from gadget_design.model.tower import Tower

ENTRY = "main"
# The leaf has the name f, and the translation t.
POINT_NAMES = tuple(ascii_lowercase.replace("f", "").replace("t", ""))

Item = TypeVar("Item", bound=Hashable)

DraftSteps = tuple[Move | int, ...]
"""A number is a call one level down."""


@dataclass(frozen=True)
class Procedure:
    body: DraftSteps
    base: DraftSteps  # between the same two states, and needs as few levels as any body does
    # The lowest levels on which the two run, counted from the lowest that the leaf leaves alone.
    body_level: int
    base_level: int


def cluster_names(count: int) -> tuple[str, ...]:
    return ("C",) if count == 1 else tuple(f"C{index}" for index in range(count))


def leaf_names(count: int) -> tuple[str, ...]:
    return ("f",) if count == 1 else tuple(f"f{index + 1}" for index in range(count))


def procedure_name(number: int) -> str:
    return f"P{number + 1}"


def starts_filled(model: Tower, most_levels: int) -> bool:
    """Whether the start leaves no cluster empty, with any number of levels up to that."""
    try:
        for levels in range(2, most_levels + 1):
            check_start(model, levels)
    except InputError:
        return False
    return True


def scheduled(
    model: Tower,
    procedures: dict[int, Procedure],
    entry: int,
    height: int,
    first_regular: int | None,
) -> Tower:
    """The model with a schedule, whose entry runs ``height`` levels below the top.

    ``first_regular`` is the lowest level whose clusters hold what they would in an endless tower.
    Without it, there are no base cases.
    """
    distinct = _merged(procedures, entry)
    bodies: Procedures = {ENTRY: (Call(procedure_name(0), -height),)}
    bodies |= {procedure_name(number): _steps(each.body) for number, each in distinct.items()}
    if first_regular is None:
        if height == 0:
            del bodies[ENTRY]
        return replace(model, entry=next(iter(bodies)), procedures=bodies)

    cases: dict[int, Procedures] = {}
    for number, each in distinct.items():
        last_base_level = first_regular + each.body_level - 1
        if each.base != each.body and last_base_level >= 1:
            cases.setdefault(last_base_level, {})[procedure_name(number)] = _steps(each.base)
    # Nothing runs until the top's start fits in whole, and the entry has room below it.
    deepest = max((-ref.level for pair in model.top_start.items() for ref in pair), default=0)
    last_idle_level = first_regular - 1 + max(height + procedures[entry].base_level, deepest)
    cases.setdefault(max(1, last_idle_level), {})[ENTRY] = ()
    return _pruned(replace(model, procedures=bodies, base_cases=dict(sorted(cases.items()))))


def _steps(body: DraftSteps) -> tuple[Step, ...]:
    return tuple(Call(procedure_name(step), -1) if isinstance(step, int) else step for step in body)


def _reached(model: Tower) -> set[tuple[str, int]]:
    """Each procedure that some run calls, with the level."""
    high = model.schedule.last_base_level + 1  # stands for all higher levels too
    waiting = [(model.entry, level) for level in range(1, high + 1)]
    reached = set(waiting)
    for name, level in waiting:
        for step, _ in model.schedule.written(name, level):
            if isinstance(step, Call):
                lowest = level + step.level
                highest = high if level == high else lowest
                called = {(step.procedure, each) for each in range(max(1, lowest), highest + 1)}
                waiting += called - reached
                reached |= called
    return reached


def _pruned(model: Tower) -> Tower:
    """Without the procedures and base cases that no run reaches."""
    reached = _reached(model)
    names = {name for name, _ in reached}
    procedures = {name: steps for name, steps in model.procedures.items() if name in names}
    cases = {}
    for last_level, case in model.base_cases.items():
        called = {name for name, level in reached if level <= last_level}
        if used := {name: steps for name, steps in case.items() if name in called}:
            cases[last_level] = used
    return replace(model, procedures=procedures, base_cases=cases)


def equal_classes(
    items: Iterable[Item], behaviour: Callable[[Item, dict[Item, int]], Hashable]
) -> dict[Item, int]:
    """One number for all items that behave alike, given the numbers of those that they call.

    Classes are split until their members agree, as when an automaton is minimised.
    """
    classes = dict.fromkeys(items, 0)
    while True:
        numbers: dict[Hashable, int] = {}
        finer = {
            item: numbers.setdefault(behaviour(item, classes), len(numbers)) for item in classes
        }
        if finer == classes:
            return classes
        classes = finer


def _merged(procedures: dict[int, Procedure], entry: int) -> dict[int, Procedure]:
    """What ``entry`` needs, with one procedure for all that do the same. The entry is number 0."""
    needed = [entry]
    for number in needed:
        for step in procedures[number].body + procedures[number].base:
            if isinstance(step, int) and step not in needed:
                needed.append(step)

    def body_and_base(number: int, classes: dict[int, int]) -> tuple[DraftSteps, DraftSteps]:
        def renumbered(steps: DraftSteps) -> DraftSteps:
            return tuple(classes[step] if isinstance(step, int) else step for step in steps)

        return renumbered(procedures[number].body), renumbered(procedures[number].base)

    classes = equal_classes(needed, body_and_base)
    merged: dict[int, Procedure] = {}
    for number, merged_number in classes.items():
        # A base case does its job on every level above its own, so it may serve the whole class.
        level = procedures[number].body_level
        if merged_number in merged:
            level = max(level, merged[merged_number].body_level)
        merged[merged_number] = Procedure(*body_and_base(number, classes), level, 0)
    return merged
