"""The kinds of model, and which of them some keys describe."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import NamedTuple, TypeVar

from gadget_design.model import limits
from gadget_design.model.documents import Table, check_format, choice
from gadget_design.model.errors import InputError
from gadget_design.model.model import Model
from gadget_design.model.parsing import finite, tower, two_clusters
from gadget_design.model.parsing.reader import Reader, read_guess
from gadget_design.model.tower_plan import TowerPlan

Entry = TypeVar("Entry")


class Syntax(NamedTuple):
    read: Callable[[Reader], Model]
    telltale: str  # a key by which it is known where ``kind`` is left out
    newer_features: str  # what it has that format 1 has not
    comments: dict[str, str]  # for a file to edit, by the first word of a line


KINDS = {
    "two-clusters": Syntax(
        two_clusters.read, "total_clusters", "two clusters", two_clusters.COMMENTS
    ),
    "tower": Syntax(tower.read, "gadget", tower.NEWER_FEATURES, tower.COMMENTS),
    "finite": Syntax(finite.read, "moves", "finite models", finite.COMMENTS),
}


def parse_model(document: Table, source: str) -> Model:
    """Parts that do not depend on each other are all read, so that the error has all faults."""
    stated_format = check_format(document) if "format" in document else limits.FORMAT
    syntax = KINDS[_kind_of(document)]
    reader = Reader(document, source)
    model = syntax.read(reader)
    read_domain = partial(model.domain_with, domain=model.domain, place="domain")
    model = replace(
        model,
        domain=reader.part("domain", read_domain, model.domain),
        guess=reader.part("guess", partial(read_guess, model=model), {}),
    )
    reader.faults.raise_any()
    # A plan is often a tower's file with the leaf cut out, so it may state that tower's format.
    needed = (model.with_ends() if isinstance(model, TowerPlan) else model).format
    if needed > stated_format:
        raise InputError.at("format", f"{syntax.newer_features} need format = {needed}")
    return model


def _kind_of(document: Table) -> str:
    if "kind" in document:
        return choice(document["kind"], "kind", KINDS)
    return next((kind for kind, syntax in KINDS.items() if syntax.telltale in document), "tower")


def for_kind(table: Mapping[str, Entry], model: Model, what: str) -> Entry:
    """Each layer that must tell the kinds apart looks up its own table through this."""
    if model.kind not in table:
        raise InputError(f"{what} is not available for a model of the kind {model.kind!r}")
    return table[model.kind]
