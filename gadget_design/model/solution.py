"""A gadget with an account of how it was found, and its JSON file."""

import hashlib
import os
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from pathlib import Path
from typing import Protocol, runtime_checkable

from gadget_design.model import documents, limits
from gadget_design.model.documents import Table
from gadget_design.model.domain import TRANSLATION, Domain
from gadget_design.model.errors import InputError, located, quoted
from gadget_design.model.files import FilePath, locate, read_text
from gadget_design.model.gadget import Gadget, Kind, Scale, made_whole, make_gadget
from gadget_design.model.geometry import Number
from gadget_design.model.model import Model
from gadget_design.model.model_file import DEFAULT_MODEL, ModelLike
from gadget_design.model.numbers import (
    Rational,
    integer,
    nonzero_scale,
    scale_entry,
    written_number,
    written_numbers,
)
from gadget_design.model.parsing.kinds import parse_model
from gadget_design.model.plain import plain_arguments
from gadget_design.model.solution_table import is_table, table_documents
from gadget_design.model.toml_text import RESULT_KEYS, result_in
from gadget_design.model.trace import is_trace, trace_document

STATUSES = ("optimal", "feasible")
BOX = "the box"


@dataclass(frozen=True)
class Claim:
    """What a search knows about its gadget, on the word of ``solver``. No proof rests on it."""

    solver: str | None = None
    rank: int | None = None  # 1 for the optimum, 2 for the next best; None if not known
    among: str | None = None  # the set in which the rank holds: BOX or Domain.any_size
    scales: tuple[Fraction, ...] = ()  # the scales compared, if there were several
    smallest_scale: bool = False  # gadgets were ranked by scale first
    up_to_symmetry: bool = False
    given: str | None = None  # the model's proviso


@dataclass(frozen=True, repr=False)
class Solution(Gadget[Kind, Scale]):
    """A gadget as it is saved: with the ``domain`` that was searched, and a ``claim``."""

    domain: Domain
    claim: Claim = field(default_factory=Claim)
    stored_objective: int | None = field(default=None, compare=False)

    @classmethod
    def of(cls, gadget: Gadget) -> "Solution":
        """With no claim. It keeps the model's box if it lies in that."""
        box = gadget.model.domain.around(gadget.values)
        domain = Domain(None, box.min, box.max, objective=box.objective)
        return Solution(
            gadget.model, gadget.scale, gadget.values, domain, denominator=gadget.denominator
        )

    def shown(self) -> dict[str, object]:
        return super().shown() | {"objective": self.objective, "status": self.status}

    @property
    def objective(self) -> int:
        """Its size: by default the sum of the squares of its values."""
        return self.domain.measure(self.values)

    @property
    def status(self) -> str:
        """Either optimal or feasible."""
        return "optimal" if self.claim.rank == 1 else "feasible"

    def to_table(self) -> Table:
        """As its file has it."""
        claim = vars(self.claim) | {"scales": [str(scale) for scale in self.claim.scales]}
        positions = {
            name: written_numbers(x) if isinstance(x, list) else written_number(x)
            for name, x in self.positions.items()
        }
        return {
            "format": self.model.format_with(self.domain),
            **scale_entry(self.scale),
            "positions": positions,
            **({TRANSLATION: self.translation} if TRANSLATION in self.coordinates else {}),
            "objective": self.objective,
            "status": self.status,
            "claim": {key: value for key, value in claim.items() if value},
            "domain": replace(self.domain, scale=None).to_table(),
            "model": self.model.to_table(),
        }


def content_name(name: str, document: Table, suffix: str = ".json") -> str:
    """A file name that only this very content gets."""
    return f"{file_stem(name)}-{digest(document)}{suffix}"


def digest(document: Table) -> str:
    return hashlib.sha256(documents.to_json(document).encode()).hexdigest()[:12]


def file_stem(name: str) -> str:
    return "-".join(re.findall("[A-Za-z0-9]+", name))[:40] or "gadget"


def embedded_model(document: Table, path: FilePath) -> tuple[Model, Domain]:
    """The model and the domain in a solution or certificate file."""
    with located("model"):
        defaults = {"format": document["format"], "name": Path(path).stem}
        keys = defaults | documents.table(document["model"], "its value")
        model = parse_model(keys, f"{path}: model")
    return model, model.domain_with(document.get("domain", {}), Domain(), "domain")


@plain_arguments()
def load_solution(name_or_path: FilePath) -> Solution:
    """Read a solution. This does not verify it.

    :param name_or_path: A solution's file, the trace of a run, or the name of a shipped solution.
        Of a table, this is the first row.

    >>> load_solution("paper").positions
    {'a': 9, 'b': 6, 'p': 5, 'q': 13, 'f': 0}
    """
    return parse_solution(*read_result(name_or_path))


def read_result(name_or_path: FilePath) -> tuple[Table, FilePath]:
    """The content and the path of a solution, a trace, a certificate, or a table's first row."""
    results, path = read_results(name_or_path)
    return results[0], path


def read_results(
    name_or_path: FilePath, table_model: Model | None = None
) -> tuple[list[Table], FilePath]:
    """Only a table holds several. ``table_model`` is for one that does not hold its model."""
    if not isinstance(name_or_path, str | os.PathLike):
        raise InputError(f"expected a solution, its file or its name, not {quoted(name_or_path)}")
    path = locate(name_or_path, "solutions", ".json")
    text = read_text(path, limits.TRACE_BYTES)
    if len(text) > limits.FILE_BYTES and not is_trace(text):
        limit = f"{limits.FILE_BYTES >> 20} MiB"
        raise InputError(f"{path}: the file is larger than the limit of {limit}")
    if is_table(text, path):
        return table_documents(text, path, table_model), path
    if table_model is not None:
        raise InputError(f"{path}: a solution has its own model; that option goes with --gadget")
    if is_trace(text):
        return [trace_document(text, path)], path
    with located(path):
        # An earlier release wrote JSON, whatever the name.
        if path.suffix.lower() == ".toml" and not text.lstrip().startswith("{"):
            return [result_in(documents.parsed_toml(text))], path
        return [documents.parsed_json(text)], path


def holds_only_a_model(path: FilePath) -> bool:
    """Whether it is a TOML file with no result in it."""
    if Path(path).suffix.lower() != ".toml":
        return False
    text = read_text(path)
    with located(path):
        is_json = text.lstrip().startswith("{")
        return not is_json and documents.parsed_toml(text).keys().isdisjoint(RESULT_KEYS)


def is_certificate(document: Table) -> bool:
    return bool(document.keys() & {"tree", "trees", "proves"})


def parse_solution(document: Table, path: FilePath) -> Solution:
    with located(path):
        documents.check_format(document)
        if is_certificate(document):
            raise InputError("this is a certificate, not a solution")
        required: tuple[str, ...] = ("format", "model", "positions")
        optional = ("kind", "scale", "objective", "status", "claim", "domain", "certificate")
        documents.fields(document, "", required, (TRANSLATION, *optional))
        model, domain = embedded_model(document, path)
        if TRANSLATION in model.unknowns:
            required += (TRANSLATION,)
        documents.fields(document, "", required, optional)
        documents.choice(document.get("kind", model.kind), "kind", [model.kind])
        documents.choice(document.get("status", "feasible"), "status", STATUSES)
        values, denominator = made_whole(_values(document, model), model)
        if "domain" not in document and "domain" not in document["model"]:
            model = replace(model, domain=model.domain.around(values))  # nobody has stated a box
        objective = document.get("objective")
        if objective is not None and type(objective) is not int:
            objective = integer(objective, "objective")
        return Solution(
            model,
            model.chosen_scale(model.read_scale(document.get("scale"))),
            values,
            domain if "domain" in document else replace(model.domain, scale=None),
            _claim(document.get("claim", {})),
            objective,
            denominator=denominator,
        )


def _values(document: Table, model: Model) -> list[Number]:
    positions = documents.fields(document["positions"], "positions", model.position_names)
    values = []
    for name in model.position_names:
        values += read_position(positions[name], f"positions.{name}", model)
    if TRANSLATION in model.unknowns:
        values += read_position(document[TRANSLATION], TRANSLATION, model)
    return values


def read_position(value: object, place: str, model: Model) -> list[Number]:
    listed = value if isinstance(value, list) else [value]
    if len(listed) != model.dimension:
        raise InputError.at(
            place, f"the dimension is {model.dimension}, and this has {len(listed)} coordinates"
        )
    return [model.read_coordinate(x, place) for x in listed]


def _claim(value: object) -> Claim:
    claim = documents.fields(value, "claim", (), vars(Claim()))
    scales = documents.items(claim.get("scales", []), "claim.scales")
    return Claim(
        documents.text(claim["solver"], "claim.solver") if "solver" in claim else None,
        integer(claim["rank"], "claim.rank") if "rank" in claim else None,
        documents.text(claim["among"], "claim.among") if "among" in claim else None,
        tuple(nonzero_scale(scale, "claim.scales") for scale in scales),
        documents.flag(claim.get("smallest_scale", False), "claim.smallest_scale"),
        documents.flag(claim.get("up_to_symmetry", False), "claim.up_to_symmetry"),
        documents.text(claim["given"], "claim.given") if "given" in claim else None,
    )


@runtime_checkable
class HasSolution(Protocol):
    """The result of a search."""

    @property
    def solution(self) -> Solution | None: ...


GadgetLike = Gadget | HasSolution | FilePath | Iterable[int] | Mapping[str, object]


def as_gadget(
    source: GadgetLike, model: ModelLike | None = None, scale: Rational | None = None
) -> Gadget:
    """A gadget from a result, a file, a shipped name, or a tuple with its model and scale."""
    if isinstance(source, Iterable) and not isinstance(source, str):
        return make_gadget(source, DEFAULT_MODEL if model is None else model, scale)
    if model is not None or scale is not None:
        raise InputError("a solution has its own model and scale; they go with a tuple only")
    if isinstance(source, HasSolution):
        if source.solution is None:
            raise InputError("this result holds no gadget; see its status")
        return source.solution
    return source if isinstance(source, Gadget) else load_solution(source)
