"""From numbered procedures with base cases to a model's schedule, merged where they are equal."""

from dataclasses import dataclass, replace
from string import ascii_lowercase

from gadget_design.model.steps import Call, Move, Procedures, Step
from gadget_design.model.tower import Tower

ENTRY = "main"
POINT_NAMES = tuple(ascii_lowercase.replace("f", "").replace("t", ""))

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


def scheduled(
    model: Tower,
    procedures: dict[int, Procedure],
    entry: int,
    height: int,
    sound: int | None,
) -> Tower:
    """The entry runs ``height`` levels below the top. Without a ``sound`` level, no base cases."""

    def steps(body: DraftSteps) -> tuple[Step, ...]:
        return tuple(Call(f"P{s + 1}", -1) if isinstance(s, int) else s for s in body)

    distinct = _merged(procedures, entry)
    bodies: Procedures = {ENTRY: (Call("P1", -height),)}
    bodies |= {f"P{n + 1}": steps(each.body) for n, each in distinct.items()}
    cases: dict[int, Procedures] = {}
    if sound is None:
        if height == 0:
            del bodies[ENTRY]
        return replace(model, entry=next(iter(bodies)), procedures=bodies)
    for n, each in distinct.items():
        if each.base != each.body and sound + each.body_level > 1:
            cases.setdefault(sound + each.body_level - 1, {})[f"P{n + 1}"] = steps(each.base)
    # Nothing runs until the top's start fits in whole, and the entry has room below it.
    deepest = max((-ref.level for pair in model.top_start.items() for ref in pair), default=0)
    idle = sound - 1 + max(height + procedures[entry].base_level, deepest)
    cases.setdefault(max(1, idle), {})[ENTRY] = ()
    return _pruned(replace(model, procedures=bodies, base_cases=dict(sorted(cases.items()))))


def _pruned(model: Tower) -> Tower:
    """Without the procedures and base cases that no run reaches."""
    high = model.schedule.last_base_level + 1  # stands for all higher levels too
    waiting = [(model.entry, level) for level in range(1, high + 1)]
    reached = set(waiting)
    for name, level in waiting:
        for step, _ in model.schedule.written(name, level):
            if isinstance(step, Call):
                below = level + step.level
                levels = range(max(1, below), (high if level == high else below) + 1)
                new = {(step.procedure, each) for each in levels} - reached
                reached |= new
                waiting += new
    names = {name for name, _ in reached}
    cases = {
        top: {
            name: steps
            for name, steps in case.items()
            if any((name, n + 1) in reached for n in range(top))
        }
        for top, case in model.base_cases.items()
    }
    procedures = {name: steps for name, steps in model.procedures.items() if name in names}
    return replace(
        model, procedures=procedures, base_cases={top: c for top, c in cases.items() if c}
    )


def _merged(procedures: dict[int, Procedure], entry: int) -> dict[int, Procedure]:
    """What ``entry`` needs, with one procedure for all that do the same. The entry is number 0.

    Classes are split until their members' steps agree, as when an automaton is minimised.
    """
    order = [entry]
    for vertex in order:
        steps = procedures[vertex].body + procedures[vertex].base
        order += dict.fromkeys(s for s in steps if isinstance(s, int) and s not in order)
    classes = dict.fromkeys(order, 0)

    def renamed(body: DraftSteps) -> DraftSteps:
        return tuple(classes[step] if isinstance(step, int) else step for step in body)

    while True:
        numbers: dict[tuple[DraftSteps, DraftSteps], int] = {}
        finer = {
            vertex: numbers.setdefault(
                (renamed(procedures[vertex].body), renamed(procedures[vertex].base)), len(numbers)
            )
            for vertex in order
        }
        if finer == classes:
            break
        classes = finer
    # A base case does its job on every level above its own, so it may serve the whole class.
    levels = dict.fromkeys(numbers.values(), 0)
    for vertex in order:
        levels[classes[vertex]] = max(levels[classes[vertex]], procedures[vertex].body_level)
    return {n: Procedure(body, base, levels[n], 0) for (body, base), n in numbers.items()}
