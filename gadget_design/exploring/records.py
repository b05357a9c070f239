"""From a population to proved records in files."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path

from gadget_design.check.growth import growth
from gadget_design.constructing.construct import constructions
from gadget_design.constructing.extract import extract
from gadget_design.constructing.realise import realise
from gadget_design.exploring.result import Record
from gadget_design.model.errors import InputError
from gadget_design.model.files import write_text
from gadget_design.model.model import Model
from gadget_design.model.model_file import model_to_toml
from gadget_design.model.solution import Solution
from gadget_design.searching.population import Population
from gadget_design.solving.store import require_valid, save

# A record is kept if it has at most this share of the procedures of the next stronger one.
SIMPLER = 0.7


def records(
    population: Population,
    folder: Path,
    seconds: Callable[[], float],
    report: Callable[[str], None],
) -> Iterator[Record]:
    """The strongest first, then ever simpler ones; for a given growth, only the simplest."""
    settings, ladder = population.settings, population.settings.space.ladder()
    options = []
    for find in dict.fromkeys(population.front + population.elite):
        if draft := extract(ladder[find.rung], find.candidate):
            strength = min(round(draft.growth, 4), settings.growth or draft.growth + 1)
            if strength >= (settings.growth or 1.1):
                options += [
                    (strength, model, find.candidate.scale) for model in constructions(draft)
                ]
    options.sort(
        key=lambda option: (-option[0], _size(option[1]), sum(1 for _ in option[1].steps()))
    )
    most = float("inf")
    for _, model, scale in options:
        if _size(model) > most or not _grows(model, settings.growth):
            continue
        report(f"proving a schedule of {len(model.procedures)} procedures")
        name = f"{len(model.gadget.points)}-points-{float(growth(model).base):.6f}"
        named = replace(model, name=name, description=f"Found by: {command(population)}")
        if solution := realise(named, scale, seconds()):
            yield _written(solution, folder)
            most = 0 if settings.growth else SIMPLER * _size(model)


def command(population: Population) -> str:
    """The command that repeats a search up to this point."""
    settings, space = population.settings, population.settings.space
    aim = f" --growth {settings.growth}" if settings.growth else ""
    return (
        f"gadget-design explore --points {space.points} --clusters {space.clusters} "
        f"--reach {-space.down}..{space.up} --depth {space.depth}{aim} --seed {settings.seed} "
        f"--batch {settings.batch} --candidates {population.candidates}"
    )


def _size(model: Model) -> int:
    """Procedures and base cases."""
    return len(model.procedures) + sum(map(len, model.base_cases.values()))


def _grows(model: Model, least: float | None) -> bool:
    try:
        return growth(model).exponential and float(growth(model).growth) >= (least or 1)
    except InputError:  # its recurrence is beyond the limit
        return False


def _written(solution: Solution, folder: Path) -> Record:
    verdict = require_valid(solution)
    path = save(solution, f"{folder}/")
    write_text(path.with_suffix(".toml"), model_to_toml(solution.model))
    return Record(solution, verdict.growth, verdict.base, path.with_suffix(".toml"), path)
