"""Having Coq check a gadget's theorem."""

import shutil
import subprocess
import tempfile
from pathlib import Path

from gadget_design.exporting.api import write_export
from gadget_design.model.errors import InputError, UndecidedError
from gadget_design.model.gadget import Gadget
from gadget_design.progress import report


def require_coq() -> list[str]:
    """The command that checks a file. Coq is called Rocq from version 9, which may lack coqc."""
    for command in (["coqc"], ["rocq", "compile"]):
        if shutil.which(command[0]):
            return command
    raise UndecidedError("coqc is not on the PATH; install Coq")


def coq_objection(gadget: Gadget) -> str | None:
    """None if Coq accepts all that ``verify`` claims, with no axiom."""
    with tempfile.TemporaryDirectory() as folder:
        try:
            notes = write_export(gadget, "coq", Path(folder, "proof.v"), None)
        except InputError as refusal:
            return str(refusal)
        report("Coq is checking")
        command = [*require_coq(), "proof.v"]
        done = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    if done.returncode or "Closed under the global context" not in done.stdout:
        # Warnings come before the error, and would crowd it out.
        error = done.stderr[max(0, done.stderr.rfind('File "')) :] if done.returncode else ""
        return " ".join((error + done.stdout).split())[:200] or "coqc failed"
    return " ".join(notes) or None
