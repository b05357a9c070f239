"""From the tables of a model file to a ``Model``, with an error for all that the text shows."""

import re
import unicodedata
from collections.abc import Collection
from graphlib import CycleError, TopologicalSorter

from gadget_design.model import limits
from gadget_design.model.documents import Table, check_format, fields, items, table, text
from gadget_design.model.domain import TRANSLATION, Domain
from gadget_design.model.errors import InputError, quoted, unknown
from gadget_design.model.model import Call, Level, Model, Move, Procedures, Ref, Step
from gadget_design.model.numbers import MINUS_SIGNS, integer

_NAME = r"[^\W\d]\w*'*"
_REF = re.compile(rf"({_NAME})\s*(?:\[\s*([+-]?[0-9]{{1,9}})\s*\])?")
_ARROW = re.compile("->|\u2192|\u27f6|\u21a6")


def parse_model(document: Table, source: str) -> Model:
    check_format(document)
    required = ("format", "name", "gadget", "leaf", "schedule")
    fields(document, "", required, ("description", "top", "domain"))
    gadget, leaf = _level(document["gadget"], "gadget"), _level(document["leaf"], "leaf")
    if shared := [name for name in leaf.points if name in gadget.points]:
        raise InputError(f"leaf.points: {shared[0]} is a gadget point too; give it its own name")
    names = _Names(gadget, leaf)
    for place, level in (("gadget", gadget), ("leaf", leaf)):
        for point, cluster in level.start.items():
            names.check_cluster(cluster, f"{place}.start.{point}", level)

    schedule = fields(document["schedule"], "schedule", ("entry", "procedures"), ("base",))
    written = table(schedule["procedures"], "schedule.procedures")
    if len(written) > limits.PROCEDURES:
        raise InputError(f"schedule.procedures: the limit is {limits.PROCEDURES:,} procedures")
    names.procedures = dict.fromkeys(_name(name, "schedule.procedures") for name in written)
    model = Model(
        name=text(document["name"], "name"),
        description=text(document.get("description", ""), "description"),
        gadget=gadget,
        leaf=leaf,
        top_start=_top_start(document.get("top", {"start": {}}), names),
        entry=names.procedure(_name(schedule["entry"], "schedule.entry"), "schedule.entry"),
        procedures=_procedures(written, "schedule.procedures", names),
        base_cases=_base_cases(schedule.get("base", {}), names),
        domain=Domain().updated(document.get("domain", {}), gadget.points + leaf.points, "domain"),
        source=source,
    )
    _check_calls_on_one_level(model)
    return model


class _Names:
    """What a reference may name. One level down from a gadget may be the leaf."""

    def __init__(self, gadget: Level, leaf: Level) -> None:
        self.gadget, self.leaf = gadget, leaf
        self.procedures: Collection[str] = ()

    def check_cluster(self, cluster: Ref, place: str, home: Level | None = None) -> None:
        known = (home or self.gadget).clusters if cluster.level == 0 else self.gadget.clusters
        if cluster.level < 0:
            known = tuple(dict.fromkeys(known + self.leaf.clusters))
        if cluster.name not in known:
            raise InputError(f"{place}: {unknown('cluster', cluster.name, known)}")

    def move(self, point: Ref, cluster: Ref, place: str) -> Move:
        known = self.gadget.points + (self.leaf.points if point.level < 0 else ())
        if point.name in self.leaf.points and point.level == 0:
            raise InputError(
                f"{place}: {point} is in the leaf; only level 1 moves it, as {point}[-1]"
            )
        if point.name not in known:
            raise InputError(f"{place}: {unknown('point', point.name, known)}")
        if point.level > 0:
            raise InputError(f"{place}: {point} is on a higher level; move it from there")
        self.check_cluster(cluster, place)
        return Move(point, cluster)

    def procedure(self, name: str, place: str) -> str:
        if name not in self.procedures:
            if name in self.gadget.points:
                raise InputError(f"{place}: {name} is a point; a move reads '{name} -> CLUSTER'")
            raise InputError(f"{place}: {unknown('procedure', name, self.procedures)}")
        return name


def _tidy(value: object, place: str) -> str:
    return unicodedata.normalize("NFC", text(value, place)).translate(MINUS_SIGNS).strip()


def _name(value: object, place: str) -> str:
    name = _tidy(value, place)
    if not re.fullmatch(_NAME, name) or len(name) > limits.NAME_LENGTH:
        raise InputError(
            f"{place}: {quoted(value)} is not a name; use a letter, then letters, digits or _ "
            f"({limits.NAME_LENGTH} at most)"
        )
    return name


def _names(value: object, place: str) -> tuple[str, ...]:
    listed = items(value, place)
    if not 1 <= len(listed) <= limits.POINTS:
        raise InputError(f"{place}: expected 1 to {limits.POINTS} names, not {len(listed)}")
    names = tuple(_name(item, place) for item in listed)
    if repeated := [name for name in names if names.count(name) > 1]:
        raise InputError(f"{place}: {repeated[0]} appears twice; rename one")
    return names


def _ref(value: object, place: str) -> Ref:
    match = _REF.fullmatch(_tidy(value, place))
    if not match:
        raise InputError(f"{place}: cannot read {quoted(value)}; expected NAME or NAME[-1]")
    ref = Ref(match[1], int(match[2] or 0))
    if abs(ref.level) > limits.REACH:
        raise InputError(f"{place}: {ref} reaches too far; the limit is {limits.REACH} levels")
    return ref


def _level(value: object, place: str) -> Level:
    level = fields(value, place, ("points", "clusters", "start"))
    points = _names(level["points"], f"{place}.points")
    if TRANSLATION in points:
        raise InputError(f"{place}.points: the name {TRANSLATION} is taken; choose another")
    where = f"{place}.start"
    start = {_name(name, where): cluster for name, cluster in table(level["start"], where).items()}
    fields(start, where, points)
    return Level(
        points,
        _names(level["clusters"], f"{place}.clusters"),
        {name: _ref(start[name], f"{where}.{name}") for name in points},
    )


def _top_start(value: object, names: _Names) -> dict[Ref, Ref]:
    start = {}
    for key, to in table(fields(value, "top", ("start",))["start"], "top.start").items():
        point = _ref(key, "top.start")
        place = f"top.start.{point}"
        if point.name not in names.gadget.points:
            raise InputError(f"top.start: {unknown('point', point.name, names.gadget.points)}")
        start[point] = names.move(point, _ref(to, place), place).to
        if start[point].level > 0:
            raise InputError(f"{place}: there is no {start[point]}; nothing lies above the top")
    return start


def _step(value: object, place: str, names: _Names) -> Step:
    parts = _ARROW.split(_tidy(value, place))
    if len(parts) == 2:
        return names.move(_ref(parts[0], place), _ref(parts[1], place), place)
    if not _REF.fullmatch(parts[0]) or len(parts) > 2:
        raise InputError(
            f"{place}: cannot read {quoted(value)}; a step is 'POINT -> CLUSTER' or 'PROCEDURE[-1]'"
        )
    call = _ref(parts[0], place)
    if call.level > 0:
        raise InputError(f"{place}: {call} calls upwards and might never end; use [-1]")
    return Call(names.procedure(call.name, place), call.level)


def _procedures(value: object, place: str, names: _Names) -> Procedures:
    procedures = {}
    for key, steps in table(value, place).items():
        name = names.procedure(_name(key, place), place)
        listed = items(steps, f"{place}.{name}")
        if len(listed) > limits.STEPS:
            raise InputError(f"{place}.{name}: the limit is {limits.STEPS:,} steps")
        procedures[name] = tuple(
            _step(step, f"{place}.{name}, step {n}", names) for n, step in enumerate(listed, 1)
        )
    return procedures


def _base_cases(value: object, names: _Names) -> dict[int, Procedures]:
    cases = {}
    for key, procedures in table(value, "schedule.base").items():
        level = integer(key, "schedule.base (a table for levels 1 to N is [schedule.base.N])")
        if not 1 <= level <= limits.BASE_LEVELS or level in cases:
            raise InputError(
                f"schedule.base.{level}: expected levels from 1 to {limits.BASE_LEVELS}, each once"
            )
        cases[level] = _procedures(procedures, f"schedule.base.{level}", names)
    return dict(sorted(cases.items()))


def _check_calls_on_one_level(model: Model) -> None:
    """``Model.body`` spells such calls out, so they must end, and soon."""
    for level in (*model.base_cases, model.last_base_level + 1):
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
