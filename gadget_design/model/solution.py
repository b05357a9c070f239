"""A gadget with an account of how it was found, and its JSON file."""

import hashlib
import re
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Protocol, runtime_checkable

from gadget_design.model import documents
from gadget_design.model.documents import Table
from gadget_design.model.domain import TRANSLATION, Domain
from gadget_design.model.errors import InputError, located
from gadget_design.model.files import FilePath, locate
from gadget_design.model.gadget import Gadget, make_gadget, scale_or_default
from gadget_design.model.model import Model
from gadget_design.model.model_file import DEFAULT_MODEL, ModelLike, model_to_table
from gadget_design.model.numbers import Rational, integer, nonzero_scale
from gadget_design.model.parse import parse_model
from gadget_design.model.plain import plain_arguments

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
class Solution(Gadget):
    domain: Domain
    claim: Claim = field(default_factory=Claim)
    stored_objective: int | None = field(default=None, compare=False)

    def shown(self) -> dict[str, object]:
        return super().shown() | {"objective": self.objective, "status": self.status}

    @property
    def objective(self) -> int:
        return self.domain.measure(self.values)

    @property
    def status(self) -> str:
        return "optimal" if self.claim.rank == 1 else "feasible"

    def to_table(self) -> Table:
        claim = vars(self.claim) | {"scales": [str(scale) for scale in self.claim.scales]}
        return {
            "format": self.model.format,
            "scale": str(self.scale),
            "positions": self.positions,
            **({TRANSLATION: self.translation} if TRANSLATION in self.coordinates else {}),
            "objective": self.objective,
            "status": self.status,
            "claim": {key: value for key, value in claim.items() if value},
            "domain": replace(self.domain, scale=None).to_table(),
            "model": model_to_table(self.model),
        }


def content_name(model: Model, document: Table) -> str:
    """A file name that only this very content gets."""
    digest = hashlib.sha256(documents.to_json(document).encode()).hexdigest()[:12]
    stem = "-".join(re.findall("[A-Za-z0-9]+", model.name))[:40] or "gadget"
    return f"{stem}-{digest}.json"


def embedded_model(document: Table, path: FilePath) -> tuple[Model, Domain]:
    """The model and the domain in a solution or certificate file."""
    with located("model"):
        model = parse_model(documents.table(document["model"], "its value"), f"{path}: model")
    return model, model.domain_with(document.get("domain", {}), Domain(), "domain")


@plain_arguments()
def load_solution(name_or_path: FilePath) -> Solution:
    """Read a solution file, or the shipped solution of that name. This does not verify it."""
    return parse_solution(*read_result(name_or_path))


def read_result(name_or_path: FilePath) -> tuple[Table, FilePath]:
    """The content and the path of a solution or certificate file."""
    path = locate(name_or_path, "solutions", ".json")
    if path.suffix == ".toml":
        raise InputError(f"{path}: expected a solution (.json); 'solve' makes one from a model")
    return documents.read_json(path), path


def is_certificate(document: Table) -> bool:
    return "tree" in document or "trees" in document


def parse_solution(document: Table, path: FilePath) -> Solution:
    with located(path):
        documents.check_format(document)
        if is_certificate(document):
            raise InputError("this is a certificate, not a solution")
        required = ("format", "model", "scale", "positions")
        optional = ("objective", "status", "claim", "domain", "certificate")
        documents.fields(document, "", required, (TRANSLATION, *optional))
        model, domain = embedded_model(document, path)
        shift = [TRANSLATION] * (TRANSLATION in model.unknowns)
        documents.fields(document, "", (*required, *shift), optional)
        positions = documents.fields(document["positions"], "positions", model.position_names)
        given = {f"positions.{name}": positions[name] for name in model.position_names}
        given |= {name: document[name] for name in shift}
        values = [x for place, each in given.items() for x in _coordinates(each, place, model)]
        documents.choice(document.get("status", "feasible"), "status", STATUSES)
        stored = document.get("objective")
        return Solution(
            model,
            scale_or_default(model, nonzero_scale(document["scale"])),
            tuple(values),
            domain if "domain" in document else replace(model.domain, scale=None),
            _claim(document.get("claim", {})),
            stored if stored is None or type(stored) is int else integer(stored, "objective"),
        )


def _coordinates(value: object, place: str, model: Model) -> list[int]:
    listed = value if isinstance(value, list) else [value]
    if len(listed) != model.dimension:
        raise InputError(
            f"{place}: the dimension is {model.dimension}, and this has {len(listed)} coordinates"
        )
    return [integer(x, place) for x in listed]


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


GadgetLike = Gadget | HasSolution | FilePath | Iterable[int]


def as_gadget(
    source: GadgetLike, model: ModelLike | None = None, scale: Rational | None = None
) -> Gadget:
    """A gadget from a result, a file, a shipped name, or a tuple with its model and scale."""
    if isinstance(source, Iterable) and not isinstance(source, str):
        return make_gadget(source, model or DEFAULT_MODEL, scale)
    if model is not None or scale is not None:
        raise InputError("a solution has its own model and scale; they go with a tuple only")
    if isinstance(source, HasSolution):
        if source.solution is None:
            raise InputError("this result holds no gadget; see its status")
        return source.solution
    return source if isinstance(source, Gadget) else load_solution(source)
