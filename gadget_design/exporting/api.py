"""``export`` and ``figure``."""

import os
import re
from pathlib import Path
from typing import TYPE_CHECKING, Any

from gadget_design.check.certificate import AboutModel
from gadget_design.check.certificates import check_certificate, parse_certificate
from gadget_design.check.proof import Proof
from gadget_design.check.verify import valid_verdict, verdict_with_levels
from gadget_design.drawing import check_figure, drawing_style, save_figure
from gadget_design.exporting.figures.charts import growth_chart, timeline
from gadget_design.exporting.figures.frames import frames
from gadget_design.exporting.figures.sizes import sized_plan
from gadget_design.exporting.instance_csv import centres_csv, instance_csv
from gadget_design.exporting.kinds import exports
from gadget_design.exporting.linear_program import linear_program, program_of_model
from gadget_design.exporting.page.player import page
from gadget_design.exporting.refutation.argument import Argument
from gadget_design.exporting.refutation.coq import refutation_coq
from gadget_design.exporting.refutation.latex import refutation_latex
from gadget_design.exporting.written import Written
from gadget_design.model import documents
from gadget_design.model.errors import InputError, InvalidGadgetError
from gadget_design.model.files import FilePath, is_stream, write_text
from gadget_design.model.model_file import ModelLike
from gadget_design.model.numbers import Rational, whole_range
from gadget_design.model.plain import plain_arguments
from gadget_design.model.repeating import with_levels
from gadget_design.model.solution import GadgetLike, as_gadget, is_certificate, read_results
from gadget_design.saving import check_file, free_name, is_only_a_model, model_in, write_unnamed
from gadget_design.solving.result import SolveResult

if TYPE_CHECKING:
    from matplotlib.figure import Figure

FORMATS = ("latex", "coq", "lp", "mps", "csv", "centres", "html")
FIGURES = ("storyboard", "timeline", "growth")


@plain_arguments()
def export(
    solution: GadgetLike | ModelLike | Proof,
    to: str,
    output: FilePath,
    gadgets: int | None = None,
    *,
    scale: Rational | None = None,
) -> Path:
    """Write a solution up for a reader or for another program, and return the path.

    :param solution: A solution, a gadget, a search's result, a file or a shipped name. A proof and
        a page need a valid one. For ``lp`` and ``mps``, a model will do. For ``latex`` and ``coq``,
        so will a certificate about one model.
    :param to: ``latex`` or ``coq`` for a proof; ``lp`` or ``mps`` for the integer program; ``csv``
        or ``centres`` for an instance; ``html`` for a page that plays the run.
    :param output: The file to write.
    :param gadgets: The number of levels, for the last three; by default enough for 40 moves.
    :param scale: For the program of a model; by default its own.

    >>> export("paper", "latex", "proof.tex").name
    'proof.tex'
    """
    write_export(solution, to, output, gadgets, scale)
    return Path(output)


def write_export(
    solution: Any, to: str, output: FilePath, gadgets: int | None, scale: Rational | None = None
) -> tuple[str, ...]:
    """Returns notes on what the file leaves out."""
    check_file(output)
    if to in ("lp", "mps") and (scale is not None or is_only_a_model(solution)):
        made = program_of_model(model_in(solution), scale, to)
        write_text(output, made.text)
        return made.notes
    if scale is not None:
        raise InputError("scale: a solution has its own; this is for a model's lp or mps")
    named = Path("proof.v" if is_stream(output) else output)
    tables = named.parent / f"{named.stem}-tables.json"
    if Path(output).suffix.lower() == ".pdf":
        raise InputError(
            f"{output}: export writes no PDF; write a .tex file and run pdflatex on it"
        )
    to = documents.choice("centres" if to == "centers" else to, "to", FORMATS)
    if to == "coq" and not re.fullmatch(r"[A-Za-z]\w*\.v", named.name, re.ASCII):
        raise InputError(f"{output}: Coq needs a name of letters, digits and _, such as proof.v")
    if certificate := _certificate_in(solution):
        made = _refutation(certificate, to)
        write_text(output, made.text)
        return made.notes
    own = exports(gadget := as_gadget(solution))
    if gadgets is not None:
        with_levels(gadget.model, "gadgets")
    match to:
        case "latex":
            verdict = valid_verdict(gadget)
            made = own.latex(verdict, tables.name)
            if made.tables and (free := free_name(tables, made.tables.encode())) != tables:
                made, tables = own.latex(verdict, free.name), free  # the proof names its tables
        case "coq":
            made = own.coq(valid_verdict(gadget))
        case "html":
            made = Written(page(valid_verdict(gadget), gadgets, own.stage, own.about))
        case "csv" | "centres":
            size = sized_plan(gadget, gadgets, 40).gadgets
            made = Written((instance_csv if to == "csv" else centres_csv)(gadget, size))
        case "lp" | "mps":
            made = linear_program(gadget, to)
    if made.tables:
        write_unnamed(tables, made.tables.encode())
    write_text(output, made.text)
    return made.notes


def _certificate_in(source: object) -> Proof | None:
    """One as it is, in its file, or as the whole answer of a search."""
    if isinstance(source, str | os.PathLike):
        (first, *_), path = read_results(source)
        return parse_certificate(first, path) if is_certificate(first) else None
    if isinstance(source, SolveResult) and not source.solutions:
        only = source.scales[0].impossible if len(source.scales) == 1 else None
        return only.certificate if only else source.certificate
    return source if isinstance(source, Proof) else None


def _refutation(certificate: Proof, to: str) -> Written:
    if to not in ("latex", "coq"):
        raise InputError(f"to: a certificate is written as latex or coq, and not as {to}")
    if not isinstance(certificate, AboutModel):
        raise InputError(
            "only a certificate about one model can be exported; publish this file as it is, "
            "for verify to check"
        )
    if flaw := check_certificate(certificate):
        raise InvalidGadgetError(f"the certificate proves nothing: {flaw}")
    arguments = [Argument(*each) for each in certificate.refutations()]
    return (refutation_latex if to == "latex" else refutation_coq)(certificate.claim, arguments)


@plain_arguments()
@drawing_style()
def figure(
    kind: str,
    *solutions: GadgetLike,
    output: FilePath | None = None,
    gadgets: int | None = None,
    moves: str | tuple[int, int] = (1, 16),
) -> "Path | Figure":
    """Draw a figure.

    :param kind: ``storyboard`` for single moves, ``timeline`` for each point's cluster over time,
        or ``growth`` for the length of the run against the number of points.
    :param solutions: One valid solution in any of its forms; for ``growth``, one or more.
    :param output: An SVG, PDF or PNG file. Without it, the matplotlib figure is returned.
    :param gadgets: The number of levels, for a model that has them; by default a small one.
    :param moves: The first and the last move of a storyboard.

    >>> figure("timeline", "paper", gadgets=4, output="counter.svg").name
    'counter.svg'
    """
    documents.choice(kind, "figure", FIGURES)
    check_figure(output)
    if not solutions or (kind != "growth" and len(solutions) > 1):
        raise InputError(f"{kind}: expected one solution{' or more' if kind == 'growth' else ''}")
    verdicts = [valid_verdict(solution) for solution in solutions]
    if kind == "storyboard":
        gadget = verdicts[0].gadget
        drawn = exports(gadget).storyboard(
            gadget, *frames(gadget, gadgets, *whole_range(moves, "moves"))
        )
    elif kind == "timeline":
        drawn = timeline(verdicts[0].gadget, gadgets)
    else:
        names = [
            Path(given).stem if isinstance(given, str | os.PathLike) else verdict.gadget.model.name
            for given, verdict in zip(solutions, verdicts, strict=True)
        ]
        drawn = growth_chart(
            [
                (name, verdict_with_levels(each.gadget, kind))
                for name, each in zip(names, verdicts, strict=True)
            ]
        )
    if output is None:
        return drawn
    save_figure(drawn, output)
    return Path(output)
