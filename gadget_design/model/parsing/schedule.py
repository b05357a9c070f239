"""The procedures and base cases of a model."""

import re
from functools import partial
from graphlib import CycleError, TopologicalSorter

from gadget_design.model import limits
from gadget_design.model.documents import Table, items, table
from gadget_design.model.errors import Faults, InputError, quoted
from gadget_design.model.location import Location, Where, location
from gadget_design.model.numbers import integer
from gadget_design.model.parsing.levels import Scope
from gadget_design.model.parsing.names import REF, read_name, read_ref, sides_of_arrow, tidy
from gadget_design.model.parsing.reader import Reader
from gadget_design.model.schedule import Schedule
from gadget_design.model.steps import Call, Move, Procedures, Ref, Step

_PROCEDURES = location("schedule.procedures")
_BASE = location("schedule.base")
_BETWEEN_REFS = re.compile(r"\s+(?=[^\W\d])")

COMMENTS = {
    "format": "A construction: a gadget that is copied to m levels, and the moves that its points "
    "make. 'gadget-design solve FILE' finds values for which every move lowers the cost.",
    "[gadget]": "The points and the clusters of one level, and where each point starts.",
    "[schedule]": "The run is this procedure on the top level.",
    "[schedule.procedures]": "'p -> C' moves the point p to the cluster C. Any other step calls a "
    "procedure. [-1] means one level down; below the lowest gadget, a procedure does nothing.",
    "[schedule.base": "On so many of the lowest levels, these steps hold instead.",
    "[domain]": "Each level is 'scale' times as large as the one below, and is also "
    "shifted by a translation, t, the last value of a solution. solve tries whole "
    "values from min to max.",
}


def read_schedule(reader: Reader, scope: Scope) -> Table:
    """The fields ``entry``, ``procedures`` and ``base_cases``."""
    faults = reader.faults
    written = reader.field(_PROCEDURES, table, {})
    if len(written) > limits.PROCEDURES:
        raise InputError.at(_PROCEDURES, f"the limit is {limits.PROCEDURES:,} procedures")
    names = (faults.attempt(partial(read_name, key, _PROCEDURES)) for key in written)
    scope.procedures = dict.fromkeys(filter(None, names))
    entry = reader.field("schedule.entry", read_name, "")
    if entry and "procedures" in reader.document["schedule"]:
        faults.attempt(lambda: scope.procedure(entry, "schedule.entry"))
    steps = _StepReader(scope, faults)
    return {
        "entry": entry,
        "procedures": steps.procedures(written, _PROCEDURES),
        "base_cases": reader.part(_BASE, steps.base_cases, {}),
    }


class _StepReader:
    """A faulty step is noted, and left out."""

    def __init__(self, scope: Scope, faults: Faults) -> None:
        self.scope = scope
        self.faults = faults
        self.known: dict[str, Step] = {}  # those read so far, as large schedules repeat them

    def base_cases(self, value: object) -> dict[int, Procedures]:
        cases = {}
        for key, procedures in table(value, _BASE).items():
            hint = f"{_BASE} (a table for the N lowest levels is [schedule.base.N])"
            levels = integer(key, (_BASE / key).called(hint))
            if not 1 <= levels <= limits.BASE_LEVELS or levels in cases:
                expected = f"expected levels from 1 to {limits.BASE_LEVELS}, each once"
                self.faults.add(_BASE / levels, expected)
            cases[levels] = self.procedures(procedures, _BASE / levels)
        return dict(sorted(cases.items()))

    def procedures(self, value: object, place: Location) -> Procedures:
        procedures: Procedures = {}

        def read(key: str, steps: object) -> None:
            name = self.scope.procedure(read_name(key, place), place)
            procedures[name] = self._body(steps, place / name)

        for key, steps in self.faults.attempt(lambda: table(value, place), {}).items():
            self.faults.attempt(partial(read, key, steps))
        return procedures

    def _body(self, steps: object, place: Location) -> tuple[Step, ...]:
        if isinstance(steps, str):
            steps = [step for step in steps.split(",") if step.strip()]
        listed = items(steps, place)
        if len(listed) > limits.STEPS:
            raise InputError.at(place, f"the limit is {limits.STEPS:,} steps")
        body = []
        for number, written in enumerate(listed, 1):
            step = self.known.get(written) if isinstance(written, str) else None
            if step is None and not self.faults.are_plenty:
                step = self.faults.attempt(
                    partial(self._step, written, place.numbered("step", number))
                )
            if step is not None:
                self.known[written] = step
                body.append(step)
        return tuple(body)

    def _step(self, value: object, place: Where) -> Step:
        written, *new_names = tidy(value, place).split(";")
        if new_names:
            move = self._step(written, place)
            if not isinstance(move, Move):
                raise InputError.at(place, "clusters can be renamed only after a move")
            return move._replace(renamed=self._renamed(new_names, place))
        sides = sides_of_arrow(written, place)
        if len(sides) == 2:
            return self.scope.move(read_ref(sides[0], place), read_ref(sides[1], place), place)
        if len(sides) == 1 and written.startswith(("+", "-")):
            return self._swing(written, place)
        if not REF.fullmatch(written):
            expected = "a step is 'POINT -> CLUSTER' or 'PROCEDURE[-1]'"
            raise InputError.at(place, f"cannot read {quoted(value)}; {expected}")
        call = read_ref(written, place)
        if call.level > 0:
            raise InputError.at(place, f"{call} calls upwards and might never end; use [-1]")
        return Call(self.scope.procedure(call.name, place), call.level)

    def _renamed(self, new_names: list[str], place: Where) -> tuple[tuple[Ref, Ref], ...]:
        """From parts such as ``C = a b[-2]``: each point with its cluster's new name."""
        renamed: dict[Ref, Ref] = {}
        for written in new_names:
            name, _, members = written.partition("=")
            if not members.strip():
                expected = "a new name is 'CLUSTER = POINT POINT'"
                raise InputError.at(place, f"cannot read {quoted(written)}; {expected}")
            for member in _BETWEEN_REFS.split(members.strip()):
                point, to, _ = self.scope.move(
                    read_ref(member, place), read_ref(name, place), place
                )
                if point in renamed:
                    raise InputError.at(place, f"{point} is named twice")
                earlier = list(renamed.values())
                if to in earlier and to != earlier[-1]:
                    raise InputError.at(place, f"{to} is named twice")
                renamed[point] = to
        return tuple(renamed.items())

    def _swing(self, step: str, place: Where) -> Move:
        """+p goes to the point's second cluster, and -p back to where it starts."""
        point = read_ref(step[1:], place)
        away = self.scope.away.get(point.name)
        if away is None:
            raise InputError.at(
                place, f"{step} needs a second cluster for {point.name} in gadget.away"
            )
        to = away if step[0] == "+" else self.scope.gadget.start.get(point.name, away)
        within_reach = read_ref(str(to.up(point.level)), place)
        return self.scope.move(point, within_reach, place)


def check_calls_on_one_level(schedule: Schedule) -> None:
    """``Schedule.body`` spells such calls out, so they must end, and soon."""
    tops_of_base_cases = [base + schedule.lowest_level - 1 for base in schedule.base_cases]
    for level in (*tops_of_base_cases, schedule.last_base_level + 1):
        bodies = {name: schedule.written(name, level) for name in schedule.procedures}
        callees = {
            name: [step.procedure for step, _ in body if isinstance(step, Call) and step.level == 0]
            for name, body in bodies.items()
        }
        depth: dict[str, int] = {}
        length: dict[str, int] = {}
        total = 0
        for name in _callees_first(callees):
            depth[name] = 1 + max((depth[callee] for callee in callees[name]), default=0)
            length[name] = len(bodies[name]) + sum(length[callee] for callee in callees[name])
            total += length[name]
            if depth[name] > limits.NESTING or total > limits.STEPS:
                raise InputError.at(
                    _PROCEDURES / name,
                    "with calls on one level spelt out, the schedule passes the limit of "
                    f"{limits.STEPS:,} steps or {limits.NESTING} nested calls",
                )


def _callees_first(callees: dict[str, list[str]]) -> list[str]:
    try:
        return list(TopologicalSorter(callees).static_order())
    except CycleError as error:
        cycle = error.args[1][::-1]
        raise InputError.at(
            _PROCEDURES / cycle[0],
            f"it calls itself on its own level ({' calls '.join(cycle[:8])}) and would never end; "
            f"did you mean {cycle[1]}[-1]?",
        ) from None
