"""The command inequalities."""

import gadget_design
from gadget_design.cli import options
from gadget_design.cli.kinds import wording_for
from gadget_design.cli.output import Exit, emit, say, table
from gadget_design.model.model_file import DEFAULT_MODEL

_SHOWN = 18


def inequalities(
    model: options.Model = DEFAULT_MODEL,
    details: options.Details = False,
    json: options.Json = False,
) -> Exit:
    """Print the inequalities that cover every move, for every number of gadgets."""
    loaded = gadget_design.load_model(model)
    found = gadget_design.inequalities(loaded)
    own = wording_for(loaded)
    if json:
        for each in found:
            sets = {"source": list(map(str, each.source)), "target": list(map(str, each.target))}
            step = {"step": str(each.place), **own.inequality_keys(each)}
            emit({"kind": loaded.kind, "point": str(each.point), **sets, **step})
    else:
        rows = [
            (number, each.place, each.move, each.condition, *own.inequality_keys(each).values())
            for number, each in enumerate(found if details else found[:_SHOWN], 1)
        ]
        say(f"These {len(found):,} cover {own.coverage}:", "")
        table((">", "step", "move", "inequality", *own.inequality_columns), rows)
        if len(found) > len(rows):
            say(f"and {len(found) - len(rows):,} more; --details lists them")
        say(*(["", found[0].LEGEND] if found else []))
    return Exit.YES
