"""Arguments and options that several commands share."""

from typing import Annotated

from typer import Argument, Option

from gadget_design.model.errors import InputError, quoted

_CONDITIONS = "Side conditions (they override the model's domain)"

Model = Annotated[str, Argument(help="A model file, or the name of a shipped model.")]
Solution = Annotated[str, Argument(help="A solution file, or the name of a shipped solution.")]
Json = Annotated[bool, Option("--json", help="Print one JSON object a line.")]
Gadgets = Annotated[int, Option(metavar="M", help="The number of gadgets, the leaf among them.")]
SomeGadgets = Annotated[
    int | None, Option(metavar="M", help="The number of gadgets, the leaf among them.")
]
Seed = Annotated[int, Option(metavar="N", help="The same seed gives the same result.")]
TimeLimit = Annotated[float | None, Option(metavar="SEC", help="Stop then, with what is known.")]
MaxSteps = Annotated[
    int, Option(metavar="N", help="Stop a run after so many moves (Lloyd: rounds).")
]
Plot = Annotated[str | None, Option(metavar="FILE", help="Also draw it, as .svg, .pdf or .png.")]
OutputFile = Annotated[str, Option("--output", "-o", metavar="FILE", help="The file to write.")]

Forced = Annotated[
    bool, Option("--forced", help="Demand that no move but the designed one ever improves.")
]

Min = Annotated[
    str | None, Option("--min", metavar="N", help="The least value.", rich_help_panel=_CONDITIONS)
]
Max = Annotated[
    str | None,
    Option("--max", metavar="N", help="The greatest value.", rich_help_panel=_CONDITIONS),
]
Distinct = Annotated[
    bool | None, Option(help="No two points coincide, for any m.", rich_help_panel=_CONDITIONS)
]
Fix = Annotated[
    list[str] | None,
    Option(
        metavar="f=0",
        help="Fix a value; t is the translation. Repeatable.",
        rich_help_panel=_CONDITIONS,
    ),
]
Order = Annotated[
    str | None,
    Option(
        metavar="f,p,b",
        help="These points lie strictly left to right.",
        rich_help_panel=_CONDITIONS,
    ),
]
Margin = Annotated[
    str | None,
    Option(
        metavar="E",
        help="In each gain, the first term is at least 1 + E times the second.",
        rich_help_panel=_CONDITIONS,
    ),
]


def assignments(given: list[str] | None) -> dict[str, str] | None:
    fixed: dict[str, str] = {}
    for item in ",".join(given).split(",") if given else ():
        name, equals, value = (part.strip() for part in item.partition("="))
        if not equals or fixed.setdefault(name, value) != value:
            raise InputError(f"fix: expected NAME=VALUE, once for each name, not {quoted(item)}")
    return fixed or None
