"""What the commands say of plans, and of the ends of a tower."""

from collections.abc import Iterator
from contextlib import suppress

import gadget_design
from gadget_design.cli.output import note
from gadget_design.model.errors import InputError
from gadget_design.model.lines import line_finder
from gadget_design.model.location import location
from gadget_design.model.model import Model
from gadget_design.model.model_file import load_model
from gadget_design.model.toml_text import model_to_toml
from gadget_design.model.tower import Tower
from gadget_design.model.tower_plan import TowerPlan
from gadget_design.solving.completing.whole_towers import REPLACE_THE_ENDS, middle_works
from gadget_design.solving.result import SolveResult
from gadget_design.solving.scales import usual_scales
from gadget_design.stopping import stoppable

_SECONDS_FOR_ENDS = 30
_SHARED_TABLES = ("[gadget]", "[schedule]", "[schedule.procedures]", "[domain]")


def completed(model: Model) -> Model:
    """For commands that need a whole model: a plan gets its ends, if solve finds any.

    Scripts hand what ``new`` writes straight to these commands.
    """
    if not isinstance(model, TowerPlan):
        return model
    result = gadget_design.solve(model, time_limit=_SECONDS_FOR_ENDS)
    if result.interrupted:
        raise KeyboardInterrupt
    if not result.solution:
        return model
    note(f"note: {model.source} is a plan, and what follows is about its completion.")
    note("\n".join(completion(model, result)))
    return result.solution.model


def completed_if_a_plan(name: str) -> Model | str:
    """For a command that takes other files too, and says itself what is wrong with one."""
    with suppress(InputError):
        if isinstance(model := load_model(name), TowerPlan):
            return completed(model)
    return name


def completion(given: Model, result: SolveResult) -> list[str]:
    """The ends that solve has found, if it was given a plan."""
    if not (isinstance(given, TowerPlan) and result.solution):
        return []
    tower = result.solution.model
    assert isinstance(tower, Tower)
    if tower.gadget.start != given.gadget.start:
        return [
            "The middle works. No ends were found for this start, so some points or clusters are "
            "counted to other levels here. It is the same construction, and this is all of it:",
            "",
            *model_to_toml(tower).splitlines(),
            "",
        ]
    first = f"The middle works, and these ends complete it. Add them to {given.source}:"
    return [first, *lines_to_add(given, tower), ""]


def lines_to_add(given: Tower, tower: Tower) -> Iterator[str]:
    """Those that go into a table of the given file come first, so that the rest can be appended."""
    old, new = _tables(given), _tables(tower)
    if line_finder(given.source)(location("domain")) in (None, 1):  # the file has no such table
        usual = old.pop("[domain]")
        new["[domain]"] = [line for line in new["[domain]"] if line not in usual]
        new = {title: lines for title, lines in new.items() if lines}
    if tower.own_lowest:
        yield from ("", "# In the first line, unless it is higher already:", "format = 2")
    for title in (each for each in _SHARED_TABLES if each in old):
        if lines := [line for line in new[title] if line not in old[title]]:
            keys = {line.partition(" = ")[0] for line in old[title]}
            replaces = any(line.partition(" = ")[0] in keys for line in lines)
            yield from ("", f"# Under {title}{', in place of yours' * replaces}:", *lines)
    for title in (each for each in old if each not in new):
        yield from ("", f"# Drop {title}.")
    for title, lines in new.items():
        if title not in old:
            yield from ("", title, *lines)
        elif title not in _SHARED_TABLES and lines != old[title]:
            yield from ("", "# In place of yours:", title, *lines)


def ends_of(tower: Tower) -> list[str]:
    """The tables of its file that have them, a line each."""
    tables = _tables(tower)
    titles = (title for title in tables if title == "[schedule]" or title not in _SHARED_TABLES)
    return [f"{title} {'; '.join(map(str.strip, tables[title]))}" for title in titles]


def _tables(tower: Tower) -> dict[str, list[str]]:
    """The lines of its file, by title."""
    _, *tables = (each.splitlines() for each in model_to_toml(tower).split("\n\n"))
    return {title: lines for title, *lines in tables}


def about_the_ends(model: Model, result: SolveResult) -> list[str]:
    """After a whole tower has been refuted at some scales: whether other ends could help."""
    if not isinstance(model, Tower) or isinstance(model, TowerPlan):
        return []
    proofs = [each.impossible for each in result.scales if each.impossible]
    if result.solutions or not proofs or not all(proof.conflict for proof in proofs):
        return []
    domain = proofs[0].certificate.domain
    asked = [each.scale for each in result.scales if each.impossible and each.scale]
    with stoppable():
        answers = []
        for scale in asked or usual_scales(model):
            if works := middle_works(model, scale, domain):
                return [f"At scale {scale} the middle works: only the ends fail.", REPLACE_THE_ENDS]
            answers.append(works)
        if asked and None not in answers:
            return ["The middle alone fails there too, so no other ends can help."]
    return []
