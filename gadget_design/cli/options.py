"""Arguments and options that several commands share."""

import math
from typing import Annotated

from typer import Argument, Option

from gadget_design.cli.output import note
from gadget_design.cli.plans import completed
from gadget_design.model.errors import InputError, quoted
from gadget_design.model.gadget import Gadget, make_gadget
from gadget_design.model.model_file import DEFAULT_MODEL, load_model
from gadget_design.model.solution import load_solution
from gadget_design.model.tuples import exact_values
from gadget_design.solving.milp import SOLVERS

_TUPLE = "A gadget of your own, in place of a solution"
_CONDITIONS = "Side conditions (they override the model's domain)"

Model = Annotated[str, Argument(help="A model file, or the name of a shipped model.")]
Solution = Annotated[
    str | None, Argument(help="A solution file, a trace, or the name of a shipped solution.")
]
Values = Annotated[
    str | None,
    Option("--gadget", metavar="TUPLE", help="9,6,5,… or a=9,b=6,…", rich_help_panel=_TUPLE),
]
TupleModel = Annotated[
    str | None,
    Option("--model", metavar="NAME", help="Its model; paper if left out.", rich_help_panel=_TUPLE),
]
TupleScale = Annotated[
    str | None,
    Option(
        "--scale", metavar="S", help="Its scale; the model's if left out.", rich_help_panel=_TUPLE
    ),
]
Details = Annotated[
    bool, Option("--details", help="List every inequality; for solve, each scale's conflict.")
]
IterMax = Annotated[
    int | None, Option(metavar="N", help="R's iter.max, for r and macqueen; 10 if left out.")
]
Json = Annotated[bool, Option("--json", help="Print one JSON object a line.")]
Gadgets = Annotated[
    int | None,
    Option("--levels", "--gadgets", metavar="M", help="How many, for a model that has levels."),
]
Seed = Annotated[int, Option(metavar="N", help="The same seed gives the same result.")]
TimeLimit = Annotated[float | None, Option(metavar="SEC", help="Stop then, with what is known.")]
MaxSteps = Annotated[
    int, Option(metavar="N", help="Stop a run after so many moves (Lloyd: rounds).")
]
Plot = Annotated[str | None, Option(metavar="FILE", help="Also draw it, as .svg, .pdf or .png.")]
OutputFile = Annotated[str, Option("--output", "-o", metavar="FILE", help="The file to write.")]
OutputPath = Annotated[
    str | None,
    Option(
        "--output",
        "-o",
        metavar="PATH",
        help="A file, or a folder ending in /; solutions/ if left out.",
    ),
]
Solver = Annotated[str, Option(metavar="|".join(SOLVERS), help="OR-Tools CP-SAT, CBC or HiGHS.")]
Candidates = Annotated[
    int | None, Option(metavar="N", help="End with the generation that passes this budget.")
]
Workers = Annotated[int | None, Option(metavar="N", help="Threads; one a core if left out.")]
Scheduler = Annotated[str | None, Option(metavar="ADDRESS", help="Run on this Dask scheduler.")]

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
Require = Annotated[
    list[str] | None,
    Option(
        metavar="'a + b = 15'",
        help="Any linear condition; a\\[+1] is a one level up. Repeatable.",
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


def typed(given: object, values: str | None, model: str | None, scale: str | None) -> Gadget | None:
    """The gadget of the options; or None, if a solution is ``given`` in its place."""
    if (values is None) == (not given):
        raise InputError(
            "give either a solution, such as paper, or --gadget; that takes its model as in "
            "--model mine.toml"
        )
    if values is None:
        if model is not None or scale is not None:
            raise InputError(
                "a solution has its own model and scale; those options go with --gadget"
            )
        return None
    gadget = make_gadget(values, completed(load_model(model or DEFAULT_MODEL)), scale)
    if (unit := math.lcm(*(x.denominator for x in exact_values(values, gadget.model)))) > 1:
        note(f"note: all values are multiplied by {unit} to be whole; that changes no verdict")
    return gadget


def chosen(
    solution: str | None, values: str | None, model: str | None, scale: str | None
) -> Gadget:
    return typed(solution, values, model, scale) or load_solution(str(solution))


def assignments(given: list[str] | None) -> dict[str, str] | None:
    fixed: dict[str, str] = {}
    for item in ",".join(given).split(",") if given else ():
        name, equals, value = (part.strip() for part in item.partition("="))
        if not equals or fixed.setdefault(name, value) != value:
            raise InputError(f"fix: expected NAME=VALUE, once for each name, not {quoted(item)}")
    return fixed or None
