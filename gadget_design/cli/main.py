"""The program: its commands, and what becomes of each kind of failure."""

import atexit
import errno
import gc
import os
import sys
import traceback
from collections.abc import Callable
from functools import wraps
from typing import Annotated

import typer

import gadget_design
from gadget_design.cli import output
from gadget_design.cli.compare import compare
from gadget_design.cli.explore import explore
from gadget_design.cli.export import export
from gadget_design.cli.figure import figure
from gadget_design.cli.gallery import gallery
from gadget_design.cli.help import Command, Program
from gadget_design.cli.inequalities import inequalities
from gadget_design.cli.new import new
from gadget_design.cli.output import Exit, note, say
from gadget_design.cli.paths import paths
from gadget_design.cli.process import discard, hung_up, prepare_streams, stop_on_signals
from gadget_design.cli.repair import repair
from gadget_design.cli.reproduce import reproduce
from gadget_design.cli.run import run
from gadget_design.cli.saving import print_unsaved, protect_files
from gadget_design.cli.simulate import simulate
from gadget_design.cli.smallest import smallest
from gadget_design.cli.smooth import smooth
from gadget_design.cli.solve import solve
from gadget_design.cli.status import STATUS
from gadget_design.cli.threshold import threshold
from gadget_design.cli.verify import verify
from gadget_design.cli.worst import worst
from gadget_design.model.errors import InputError, InvalidGadgetError, UndecidedError
from gadget_design.progress import listening
from gadget_design.saving import UnsavedError

# The commands by job, each with an example.
JOBS: dict[str, dict[Callable[..., Exit], str]] = {
    "Design": {
        new: "new mine.toml --from paper",
        solve: "solve paper --solver cbc --scale 4..6",
        repair: "repair paper --scale -4..-2 --edits 1 -o mended",
        threshold: "threshold paper --precision 0.001",
        explore: "explore --points 2 --window 6 --candidates 300 --batch 4 -o found",
        smallest: "smallest --points 2 --steps 5 -o census",
        worst: "worst --points 4 --clusters 2 -o four.json",
    },
    "Check": {
        verify: "verify --gadget 9,6,5,13,0,8",
        simulate: "simulate paper --levels 10 --trace run.jsonl",
        inequalities: "inequalities paper",
        gallery: "gallery",
    },
    "Experiment": {
        run: "run paper --levels 6 --rule least",
        compare: "compare paper --levels 2..6 --plot rules.svg",
        paths: "paths paper --levels 3 --show",
        smooth: "smooth paper --levels 3 --sigma 1e-4..1e-1 -o noise.csv",
    },
    "Publish": {
        export: "export paper --to latex -o proof.tex",
        figure: "figure timeline paper --levels 7 -o counter.svg",
        reproduce: "reproduce -o figures",
    },
}
EXAMPLES = {command: example for job in JOBS.values() for command, example in job.items()}


def _guarded(command: Callable[..., Exit]) -> Callable[..., None]:
    @wraps(command)
    def guarded(**arguments: object) -> None:
        try:
            try:
                protect_files(arguments)
                with STATUS.live("loading"), listening(_show):
                    status = command(**arguments)
            except UnsavedError as error:
                status = _failure(error)
                print_unsaved(error)
            finally:
                sys.stdout.flush()
        except (Exception, KeyboardInterrupt) as error:
            status = _failure(error)
        raise typer.Exit(status)

    return guarded


def _show(text: str) -> None:
    STATUS.show(output.plain(text, sys.stderr))


def _while_printing(error: OSError) -> bool:
    frames = traceback.extract_tb(error.__traceback__)
    return frames[-1].name == "guarded" or any(
        frame.filename == output.__file__ for frame in frames
    )


def _failure(error: BaseException) -> Exit:
    match error:
        case KeyboardInterrupt():
            note("Interrupted.")
            return Exit.INTERRUPTED
        case UndecidedError() | MemoryError():
            note(f"undecided: {str(error) or 'out of memory'}")
            return Exit.UNDECIDED
        case ModuleNotFoundError():
            note(f"undecided: this needs the package {error.name}, which is not installed")
            # run.py asks for a status of its own, and then installs the rest.
            return Exit.NOT_INSTALLED if "GADGET_DESIGN_LIGHT" in os.environ else Exit.UNDECIDED
        case OSError(errno=errno.ENOMEM):
            return _failure(MemoryError())
        case OSError(filename=str() as name):
            note(f"error: {name}: {error.strerror}")
            return Exit.BAD_INPUT
        case BrokenPipeError():
            discard(sys.stdout)
            return Exit.CLOSED_PIPE
        case OSError() if _while_printing(error):
            discard(sys.stdout)
            if hung_up():
                return Exit.INTERRUPTED
            note(f"error: standard output: {error.strerror}")
            return Exit.BAD_INPUT
        case InputError():
            output.faults(error)
            return Exit.NO if isinstance(error, InvalidGadgetError) else Exit.BAD_INPUT
    # Python's own status for this would be 1, which here means "invalid".
    place = traceback.extract_tb(error.__traceback__)[-1]
    note(
        f"undecided: an unexpected {type(error).__name__} in {place.name}, "
        f"line {place.lineno}: {error}"
    )
    note("Please report this bug, with the command.")
    return Exit.UNDECIDED


def _version(asked: bool) -> None:
    if asked:
        say(f"gadget-design {gadget_design.__version__}")
        raise typer.Exit


def _program(
    version: Annotated[
        bool, typer.Option("--version", callback=_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Design worst-case inputs for the Hartigan-Wong k-means method, and prove them right."""


def build_app() -> typer.Typer:
    app = typer.Typer(
        callback=_program,
        cls=Program,
        epilog="Example: gadget-design solve\n\nExit: 0 yes, 1 no, 2 bad input, 3 undecided.",
        add_completion=False,
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    for job, examples in JOBS.items():
        for command, example in examples.items():
            epilog = f"Example: gadget-design {example}"
            app.command(cls=Command, epilog=epilog, rich_help_panel=job)(_guarded(command))
    return app


def main() -> None:
    sys.set_int_max_str_digits(100_000)  # gains can be long; quadratic time is still no danger
    # Our matrices are small, and each thread of the linear algebra claims 40 MB of address space.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    gc.set_threshold(100_000)  # a proof makes millions of small objects, and hardly any cycles
    atexit.register(gc.freeze)  # or Python looks through them all once more, only to end
    prepare_streams()
    stop_on_signals()
    build_app()(prog_name="gadget-design")
