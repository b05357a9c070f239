"""The procedures and base cases of a model file."""

import re
from functools import partial
from graphlib import CycleError, TopologicalSorter

from gadget_design.model import limits
from gadget_design.model.documents import items, table
from gadget_design.model.errors import Faults, InputError, quoted
from gadget_design.model.model import Call, Model, Move, Procedures, Ref, Step
from gadget_design.model.names import REF, Names, read_name, read_ref, tidy
from gadget_design.model.numbers import integer

_ARROW = re.compile("->|\u2192|\u27f6|\u21a6")
_BETWEEN_REFS = re.compile(r"\s+(?=[^\W\d])")


def _step(value: object, place: str, names: Names) -> Step:
    written, *new_names = tidy(value, place).split(";")
    if new_names:
        if not isinstance(move := _step(written, place, names), Move):
            raise InputError(f"{place}: clusters can be renamed only after a move")
        return move._replace(renamed=_renamed(new_names, place, names))
    parts = _ARROW.split(written)
    if len(parts) == 2:
        return names.move(read_ref(parts[0], place), read_ref(parts[1], place), place)
    if len(parts) == 1 and parts[0].startswith(("+", "-")):
        return _swing(parts[0], place, names)
    if not REF.fullmatch(parts[0]) or len(parts) > 2:
        raise InputError(
            f"{place}: cannot read {quoted(value)}; a step is 'POINT -> CLUSTER' or 'PROCEDURE[-1]'"
        )
    call = read_ref(parts[0], place)
    if call.level > 0:
        raise InputError(f"{place}: {call} calls upwards and might never end; use [-1]")
    return Call(names.procedure(call.name, place), call.level)


def _renamed(new_names: list[str], place: str, names: Names) -> tuple[tuple[Ref, Ref], ...]:
    renamed: dict[Ref, Ref] = {}
    for written in new_names:
        name, _, members = written.partition("=")
        if not members.strip():
            raise InputError(
                f"{place}: cannot read {quoted(written)}; a new name is 'CLUSTER = POINT POINT'"
            )
        for member in _BETWEEN_REFS.split(members.strip()):
            point, to, _ = names.move(read_ref(member, place), read_ref(name, place), place)
            if point in renamed or (to in renamed.values() and [*renamed.values()][-1] != to):
                raise InputError(f"{place}: {point if point in renamed else to} is named twice")
            renamed[point] = to
    return tuple(renamed.items())


def _swing(step: str, place: str, names: Names) -> Move:
    """+p goes to the point's second cluster, and -p back to where it starts."""
    point = read_ref(step[1:], place)
    if point.name not in names.away:
        raise InputError(f"{place}: {step} needs a second cluster for {point.name} in gadget.away")
    to = (
        names.away[point.name]
        if step[0] == "+"
        else names.gadget.start.get(point.name, names.away[point.name])
    )
    return names.move(point, read_ref(str(to.up(point.level)), place), place)


def read_procedures(value: object, place: str, names: Names, faults: Faults) -> Procedures:
    """A faulty step is noted, and left out."""

    def read(key: str, steps: object) -> None:
        name = names.procedure(read_name(key, place), place)
        if isinstance(steps, str):
            steps = [step for step in steps.split(",") if step.strip()]
        listed = items(steps, f"{place}.{name}")
        if len(listed) > limits.STEPS:
            raise InputError(f"{place}.{name}: the limit is {limits.STEPS:,} steps")
        for number, step in enumerate(listed, 1):
            if (not isinstance(step, str) or step not in known) and len(
                faults.found
            ) < limits.POINTS:
                where = f"{place}.{name}, step {number}"
                if found := faults.attempt(partial(_step, step, where, names), None):
                    known[step] = found
        procedures[name] = tuple(known[s] for s in listed if isinstance(s, str) and s in known)

    procedures: Procedures = {}
    known = names.steps
    for pair in faults.attempt(lambda: table(value, place), {}).items():
        faults.attempt(partial(read, *pair), None)
    return procedures


def read_base_cases(value: object, names: Names, faults: Faults) -> dict[int, Procedures]:
    cases = {}
    for key, procedures in table(value, "schedule.base").items():
        level = integer(key, "schedule.base (a table for the N lowest levels is [schedule.base.N])")
        faults.check(
            1 <= level <= limits.BASE_LEVELS and level not in cases,
            f"schedule.base.{level}: expected levels from 1 to {limits.BASE_LEVELS}, each once",
        )
        cases[level] = read_procedures(procedures, f"schedule.base.{level}", names, faults)
    return dict(sorted(cases.items()))


def check_calls_on_one_level(model: Model) -> None:
    """``Model.body`` spells such calls out, so they must end, and soon."""
    for level in (
        *(n + model.lowest_level - 1 for n in model.base_cases),
        model.last_base_level + 1,
    ):
        bodies = {name: model.written(name, level) for name in model.procedures}
        inner = {
            name: [s.procedure for s, _ in body if isinstance(s, Call) and s.level == 0]
            for name, body in bodies.items()
        }
        try:
            order = list(TopologicalSorter(inner).static_order())
        except CycleError as error:
            cycle = error.args[1][::-1]
            raise InputError(
                f"schedule.procedures.{cycle[0]}: it calls itself on its own level "
                f"({' calls '.join(cycle[:8])}) and would never end; did you mean {cycle[1]}[-1]?"
            ) from None
        depth: dict[str, int] = {}
        length: dict[str, int] = {}
        total = 0
        for name in order:
            depth[name] = 1 + max((depth[callee] for callee in inner[name]), default=0)
            length[name] = len(bodies[name]) + sum(length[callee] for callee in inner[name])
            total += length[name]
            if depth[name] > limits.NESTING or total > limits.STEPS:
                raise InputError(
                    f"schedule.procedures.{name}: with calls on one level spelt out, the schedule "
                    f"passes the limit of {limits.STEPS:,} steps or {limits.NESTING} nested calls"
                )
