"""Solutions of one model as a CSV table, a row for each, and back.

After the values comes a column with the other keys of a solution's file, as JSON. The first row
has them all, with the model; any other row has only those in which it differs.
"""

import csv
import io
import json
from collections.abc import Sequence
from pathlib import Path

from gadget_design.model import documents
from gadget_design.model.documents import Table
from gadget_design.model.domain import TRANSLATION
from gadget_design.model.errors import InputError, located
from gadget_design.model.files import FilePath
from gadget_design.model.model import Model
from gadget_design.model.parsing.kinds import parse_model
from gadget_design.model.repeating import Repeating
from gadget_design.model.spreadsheet import csv_text

REST = "model (JSON)"  # no point can have this name
_LONGEST_CELL = 30_000  # a spreadsheet cuts off what is longer, so it goes on in further columns
_GOES_ON = "..."
_IN_COLUMNS = ("rank", "solver")  # of a claim


def row_of(model: Model, document: Table) -> dict[str, object]:
    """From the keys of a solution's file."""
    claim = document["claim"]
    row: dict[str, object] = {"rank": claim.get("rank")}
    if "scale" in document:
        row["scale"] = document["scale"]
    row |= {"objective": document["objective"], "solver": claim.get("solver")}
    places = list(document["positions"].values())
    if TRANSLATION in document:
        places.append(document[TRANSLATION])
    values = [x for place in places for x in (place if isinstance(place, list) else [place])]
    return row | dict(zip(_value_columns(model, "scale" in row), values, strict=True))


def _value_columns(model: Model, has_scale: bool) -> list[str]:
    axes = range(1, model.dimension + 1)
    names = model.variables if model.linear else [f"{x}.{k}" for x in model.unknowns for k in axes]
    taken = {"objective", *_IN_COLUMNS} | ({"scale"} if has_scale else set())
    return [f"{name}." if name in taken else name for name in names]


def table_text(model: Model, solutions: Sequence[Table]) -> str:
    rows = [row_of(model, document) for document in solutions]
    first, *others = map(_rest, solutions)
    if any(rest["model"] != first["model"] for rest in others):
        raise InputError("a table holds the solutions of one model")
    changes = [{key: rest[key] for key in rest if rest[key] != first[key]} for rest in others]
    cells = [_cells(rest) for rest in (first, *changes)]
    width = max(map(len, cells))
    header = [*rows[0], REST, *(f"{REST} {number}" for number in range(2, width + 1))]
    lines = (
        [*row.values(), *own, *[""] * (width - len(own))]
        for row, own in zip(rows, cells, strict=True)
    )
    return csv_text([header, *lines])


def _rest(document: Table) -> Table:
    claim = {key: value for key, value in document["claim"].items() if key not in _IN_COLUMNS}
    return {key: document[key] for key in ("format", "domain", "model")} | {"claim": claim}


def _cells(rest: Table) -> list[str]:
    text = json.dumps(rest, ensure_ascii=False) if rest else ""
    starts = range(0, len(text), _LONGEST_CELL)
    return [(_GOES_ON if at else "") + text[at : at + _LONGEST_CELL] for at in starts]


def is_table(text: str, path: FilePath) -> bool:
    """An earlier release wrote JSON, whatever the name."""
    is_json = text.lstrip().startswith("{")
    return text.startswith("rank,") or (Path(path).suffix.lower() == ".csv" and not is_json)


def table_documents(text: str, path: FilePath, given: Model | None = None) -> list[Table]:
    """The keys of a solution's file for each row. A ``given`` model is for a table without one."""
    with located(path):
        rows = _rows(text)
        rests = []
        for number, row in enumerate(rows, 1):
            with located(f"row {number}: {REST}"):
                rests.append(_read_rest(row))
        shared = _shared(rests, given)
        with located("model"):
            keys = {"format": shared["format"]} | documents.table(shared["model"], "its value")
            model = parse_model({"name": Path(path).stem} | keys, f"{path}: model")
        read = []
        for number, (row, rest) in enumerate(zip(rows, rests, strict=True), 1):
            with located(f"row {number}"):
                read.append(_document(row, shared | rest, model))
        return read


def _rows(text: str) -> list[dict[str, str]]:
    first_line = text.lstrip().partition("\n")[0]
    delimiter = max(",;\t", key=first_line.count)  # a spreadsheet may have saved it anew
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True, strict=True)
    try:
        header, *lines = [line for line in reader if "".join(line).strip()] or [[]]
    except csv.Error as error:
        raise InputError(f"not valid CSV: {error}") from None
    header = [name.strip() for name in header]
    if "rank" not in header or not lines:
        raise InputError(
            "expected a table of solutions, as 'solve -o FILE.csv' writes it: a first line with "
            "the column 'rank', and then the rows"
        )
    if len(set(header)) < len(header):
        raise InputError("two columns have the same name")
    for number, line in enumerate(lines, 1):
        if len(line) != len(header):
            raise InputError(f"row {number} has {len(line)} cells, and the header {len(header)}")
    return [dict(zip(header, line, strict=True)) for line in lines]


def _read_rest(row: dict[str, str]) -> Table:
    text = "".join(row[name].removeprefix(_GOES_ON) for name in row if name.startswith(REST))
    return documents.parsed_json(text) if text.strip() else {}


def _shared(rests: Sequence[Table], given: Model | None) -> Table:
    """From whichever row has the model: the table may have been sorted since."""
    whole = [rest for rest in rests if "model" in rest]
    if any(rest != whole[0] for rest in whole):
        raise InputError("its rows come from different searches; give each a table of its own")
    if whole and given:
        raise InputError("this table has its own model; leave out --model")
    if whole:
        documents.check_format(whole[0])
        return whole[0]
    if given is None:
        raise InputError("this table does not hold its model; name that, as in --model paper")
    # The search may have had other conditions than the model's own, so none is held against it.
    keys = {key: value for key, value in given.to_table().items() if key != "domain"}
    return {"format": keys["format"], "model": keys}


def _document(row: dict[str, str], rest: Table, model: Model) -> Table:
    has_scale = isinstance(model, Repeating)
    columns = _value_columns(model, has_scale)
    if missing := [name for name in columns if name not in row]:
        raise InputError(f"the column {missing[0]!r} is missing")
    values = iter(row[name] for name in columns)
    places = {name: [next(values) for _ in range(model.dimension)] for name in model.unknowns}
    claim = documents.table(rest.get("claim", {}), "claim")
    own = ("scale", "objective") if has_scale else ("objective",)
    return rest | {
        **{key: row[key] for key in own if row.get(key)},
        "positions": {name: places.pop(name) for name in model.position_names},
        **places,
        "claim": claim | {key: row[key] for key in _IN_COLUMNS if row.get(key)},
    }
