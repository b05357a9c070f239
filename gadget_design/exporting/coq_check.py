"""Having Coq check a gadget's theorem."""

import shutil
import subprocess
import tempfile
from pathlib import Path

from gadget_design.exporting.api import write_export
from gadget_design.model.errors import InputError, UndecidedError
from gadget_design.model.gadget import Gadget
from gadget_design.progress import report


def require_coq() -> None:
    if not shutil.which("coqc"):
        raise UndecidedError("coqc is not on the PATH; install Coq")


def coq_objection(gadget: Gadget) -> str | None:
    """None if Coq accepts all that ``verify`` claims, with no axiom."""
    with tempfile.TemporaryDirectory() as folder:
        try:
            notes = write_export(gadget, "coq", Path(folder, "proof.v"), None)
        except InputError as refusal:
            return str(refusal)
        report("Coq is checking")
        done = subprocess.run(["coqc", "proof.v"], cwd=folder, capture_output=True, text=True)
    if done.returncode or "Closed under the global context" not in done.stdout:
        return " ".join((done.stderr + done.stdout).split())[:200] or "coqc failed"
    return " ".join(notes) or None
