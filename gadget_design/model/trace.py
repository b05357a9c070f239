"""The trace of ``run`` or ``simulate``, read as the document of a finite solution."""

import json
import re
from pathlib import Path

from gadget_design.model import limits
from gadget_design.model.documents import Table, check_format, fields, items, parsed_json, table
from gadget_design.model.errors import InputError, located, quoted
from gadget_design.model.files import FilePath
from gadget_design.model.numbers import bounded
from gadget_design.model.parsing.names import NAME

_FIRST_KEY = re.compile(
    r'\s*\{\s*(?:"(?:format|method)"\s*:[^,{]+,\s*)*"(?:points|labels|clusters|weights)"'
)
_LLOYD_ROUNDS = (
    "Lloyd's method made these moves in rounds. Here each is judged alone, as a move of "
    "Hartigan-Wong."
)


def is_trace(text: str) -> bool:
    return bool(_FIRST_KEY.match(text))


def trace_document(text: str, path: FilePath) -> Table:
    """The gains that the trace states are not read; the checker works out its own."""
    lines = [(number, line) for number, line in enumerate(text.split("\n"), 1) if line.strip()]
    with located(path):
        with located(f"line {lines[0][0]}"):
            head = parsed_json(lines[0][1])
            if "format" in head:
                check_format(head)
            instance = _Numbered(head) if "labels" in head else _Named(head)
        moves = []
        for number, line in lines[1:]:
            try:
                move = json.loads(line)
                moves.append(instance.move(move["point"], move["to"]))
            except (ValueError, LookupError, TypeError, RecursionError):
                expected = 'expected {"point": ..., "to": ...} with a point and a cluster of line 1'
                raise InputError(f"line {number}: {expected}, not {quoted(line)}") from None
    first = next(iter(instance.positions.values()), 0)
    dimension = len(first) if isinstance(first, list) else 1
    model = {"kind": "finite", "name": Path(path).stem, "dimension": dimension, "moves": moves}
    return {
        "format": limits.FORMAT,
        "model": model | instance.keys,
        "positions": instance.positions,
    }


class _Named:
    """The first line of ``simulate``: positions and members by name."""

    def __init__(self, head: Table) -> None:
        fields(head, "", ("points", "clusters"), ("format", "weights", "method"))
        self.positions = table(head["points"], "points")
        self.clusters = table(head["clusters"], "clusters")
        cluster_of = {}
        for cluster, members in self.clusters.items():
            for point in items(members, f"clusters.{cluster}"):
                if not isinstance(point, str) or point not in self.positions or point in cluster_of:
                    raise InputError(f"clusters: {quoted(point)} is no point, or is listed twice")
                cluster_of[point] = cluster
        if homeless := self.positions.keys() - cluster_of.keys():
            raise InputError(f"clusters: {quoted(min(homeless))} is in none")
        self.keys: Table = {key: head[key] for key in ("weights", "method") if key in head}
        self.keys["start"] = {point: cluster_of[point] for point in self.positions}

    def move(self, point: str, to: str) -> str:
        if point not in self.positions or to not in self.clusters:
            raise LookupError
        return f"{point} -> {to}"


class _Numbered:
    """The first line of ``run``: points and clusters go by their numbers, from 0."""

    def __init__(self, head: Table) -> None:
        if "points" not in head:
            raise InputError("this trace is from before format 4, and has no points; run it again")
        fields(head, "", ("labels", "clusters", "points"), ("format", "method"))
        rows = items(head["points"], "points")
        labels = items(head["labels"], "labels")
        if len(labels) != len(rows):
            raise InputError(f"there are {len(rows):,} points, and {len(labels):,} labels")
        self.positions = {f"p{number}": row for number, row in enumerate(rows)}
        self.points = dict(enumerate(self.positions))
        self.clusters = dict(enumerate(_cluster_names(items(head["clusters"], "clusters"))))
        start = (self.clusters[bounded(n, "labels", 0, len(self.clusters) - 1)] for n in labels)
        self.keys: Table = {"start": dict(zip(self.positions, start, strict=True))}
        if head.get("method") == "lloyd":
            self.keys["description"] = _LLOYD_ROUNDS

    def move(self, point: int, to: int) -> str:
        return f"{self.points[point]} -> {self.clusters[to]}"


def _cluster_names(labels: list[object]) -> list[str]:
    """A user's labels, as far as a model allows them: 3 becomes C3. Else they are numbered."""
    names = [re.sub(r"^(?=\d)", "C", re.sub(r"[^\w']", "_", str(label))) for label in labels]
    fit = all(NAME.fullmatch(name) and len(name) <= limits.NAME_LENGTH for name in names)
    return names if fit and len(set(names)) == len(names) else [f"C{n}" for n in range(len(names))]
