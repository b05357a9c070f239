"""A population in a file, so that a search can go on after it was stopped or killed."""

import json
from dataclasses import asdict
from pathlib import Path

from gadget_design.model import documents, limits
from gadget_design.model.errors import InputError, located
from gadget_design.model.files import write_text
from gadget_design.model.numbers import integer, rational
from gadget_design.searching.population import Find, Population, Settings
from gadget_design.searching.rules import is_sound
from gadget_design.searching.space import Candidate, Space


def checkpoint_name(settings: Settings) -> str:
    """Searches with different settings can share a folder."""
    space = settings.space
    aim = f"-g{settings.growth}" if settings.growth else ""
    return (
        f"p{space.points}-c{space.clusters}-r{space.down}-{space.up}-d{space.depth}{aim}"
        f"-b{settings.batch}-s{settings.seed}.checkpoint"
    )


def save_checkpoint(population: Population, path: Path) -> None:
    def plain(find: Find) -> documents.Table:
        return vars(find) | {"candidate": vars(find.candidate)}

    document = {
        "format": 1,
        "settings": asdict(population.settings),
        "generation": population.generation,
        "candidates": population.candidates,
        "elite": list(map(plain, population.elite)),
        "front": list(map(plain, population.front)),
    }
    write_text(path, json.dumps(document) + "\n")


def load_checkpoint(path: Path, settings: Settings) -> Population:
    document = documents.read_json(path, limits.CHECKPOINT_BYTES)
    with located(path):
        documents.check_checkpoint(document, asdict(settings), vars(Population(settings)))
        ladder = settings.space.ladder()
        generation, candidates = (
            integer(document[key], key) for key in ("generation", "candidates")
        )
        elite, front = (
            [_find(each, key, ladder) for each in documents.items(document[key], key)]
            for key in ("elite", "front")
        )
        return Population(settings, max(0, generation), candidates, elite, front)


def _find(value: object, place: str, ladder: list[Space]) -> Find:
    """Compiled code checks no index, so every number is checked here."""
    find = documents.fields(value, place, ("candidate", "rung", "family", "growth", "procedures"))
    part = documents.fields(
        find["candidate"], place, ("positions", "scale", "rest", "entries", "stops")
    )
    rung, family, procedures = (
        integer(find[key], place) for key in ("rung", "family", "procedures")
    )
    rest, entries, stops = (
        tuple(integer(n, place) for n in documents.items(part[key], place))
        for key in ("rest", "entries", "stops")
    )
    growth, scale, *positions = (
        float(rational(x, place))
        for x in (find["growth"], part["scale"], *documents.items(part["positions"], place))
    )
    candidate = Candidate(tuple(positions), scale, rest, entries, stops)
    if not (0 <= rung < len(ladder) and procedures > 0 and is_sound(ladder[rung], candidate)):
        raise InputError(f"{place}: a candidate is damaged; move the file away to start afresh")
    return Find(candidate, rung, family, growth, procedures)
