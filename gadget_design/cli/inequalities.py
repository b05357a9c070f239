"""The command inequalities."""

import gadget_design
from gadget_design.cli import options
from gadget_design.cli.output import Exit, emit, say, table
from gadget_design.model.model_file import DEFAULT_MODEL

_SHOWN = 18


def inequalities(
    model: options.Model = DEFAULT_MODEL,
    details: options.Details = False,
    json: options.Json = False,
) -> Exit:
    """Print the inequalities that cover every move, for every number of gadgets."""
    found = gadget_design.inequalities(model)
    if json:
        for each in found:
            sets = {"source": list(map(str, each.source)), "target": list(map(str, each.target))}
            step = {"step": str(each.place), "first_gadgets": each.first_gadgets}
            emit({"point": str(each.point), **sets, **step})
    else:
        rows = [(n, e.place, e.move, e.condition, e.first_gadgets) for n, e in enumerate(found, 1)]
        say(f"These {len(found):,} cover every move, for every number of gadgets m:", "")
        table((">", "step", "move", "inequality", ">from m"), rows if details else rows[:_SHOWN])
        if len(rows) > _SHOWN and not details:
            say(f"and {len(rows) - _SHOWN:,} more; --details lists them")
        say(*(["", found[0].LEGEND] if found else []))
    return Exit.YES
