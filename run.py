"""Run gadget-design from a clone, with nothing installed but Python 3.11 or later.

    python3 run.py solve    any command of gadget-design
    python3 run.py test     the tests; further arguments go to pytest

The first use makes the environment .venv beside this file. solve and verify need only a few
packages, so the others are installed when a command first needs them.
"""

import hashlib
import io
import os
import shutil
import signal
import subprocess
import sys
import threading
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
LIGHT_COMMANDS = ("", "--help", "gallery", "inequalities", "new", "simulate", "solve", "verify")
LIGHT_PACKAGES = ("numpy", "ortools", "pulp", "rich", "typer")
UNDECIDED, NOT_INSTALLED = 3, 4


def shown(command: list[str]) -> None:
    """Run it, and on a terminal keep its latest line in sight, with the time so far."""
    lines, begun = [""], time.monotonic()
    with subprocess.Popen(
        command, cwd=ROOT, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, errors="replace"
    ) as process:
        reader = threading.Thread(target=lambda: [lines.append(line) for line in process.stdout])
        reader.start()
        width = shutil.get_terminal_size().columns - 1
        while reader.is_alive():
            reader.join(0.25)
            if sys.stderr.isatty():
                status = (
                    f"{time.monotonic() - begun:4.0f} s  {lines[-1].strip()}" * reader.is_alive()
                )
                print(f"\r{status:{width}.{width}}\r", end="", file=sys.stderr, flush=True)
    if process.returncode:
        raise OSError("".join(["\n", *lines[-20:]]))


def stamp(kind: str) -> Path:
    """It exists if that kind of install was done for this folder and this pyproject.toml."""
    wanted = (ROOT / "pyproject.toml").read_bytes() + bytes(ROOT) + kind.encode()
    return ENVIRONMENT / f"installed-{hashlib.sha256(wanted).hexdigest()[:16]}"


def set_up(kind: str) -> None:
    """``kind`` is "light", or else the project with any extras, such as ".[test]"."""
    if stamp(kind).exists():
        return
    wanted = ["--editable", kind]
    if kind == "light":
        import tomllib

        listed = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]
        wanted = [line for line in listed if line.startswith(LIGHT_PACKAGES)]
    print(f"Installing into {ENVIRONMENT}; this happens once.", file=sys.stderr)
    try:
        if not (ENVIRONMENT / "pyvenv.cfg").exists() or not any(PYTHON.parent.glob("pip*")):
            shown([sys.executable, "-m", "venv", str(ENVIRONMENT)])
        # The newest release may have no wheel for this machine yet, and would need a compiler.
        shown([str(PYTHON), "-um", "pip", "install", "--prefer-binary", "--no-compile", *wanted])
        stamp(kind).touch()
    except OSError as error:
        print(f"error: the set-up failed: {error}", file=sys.stderr)
        sys.exit(UNDECIDED)


def light_status(command: list[str]) -> int:
    set_up("light")
    paths = os.pathsep.join(filter(None, [str(ROOT), os.environ.get("PYTHONPATH")]))
    settings = os.environ | {"PYTHONPATH": paths, "GADGET_DESIGN_LIGHT": "1"}
    with subprocess.Popen(command, env=settings, close_fds=False) as process:
        # Ctrl-C reaches the command too, which then ends with what it has.
        signal.signal(signal.SIGINT, lambda *_: None)
        passed_on = {signal.SIGTERM, getattr(signal, "SIGHUP", signal.SIGTERM)}
        before = {n: signal.signal(n, lambda n, _: process.send_signal(n)) for n in passed_on}
    signal.signal(signal.SIGINT, signal.default_int_handler)
    for number, handler in before.items():
        signal.signal(number, handler)
    return process.returncode


def main() -> None:
    if sys.version_info < (3, 11):  # noqa: UP036 - this file also meets older Pythons
        sys.exit("error: gadget-design needs Python 3.11 or later")
    sys.stderr = sys.stderr or io.StringIO()  # it is None if it was closed
    name = "".join(sys.argv[1:2])
    if name == "test":
        set_up(".[test]")
        os.chdir(ROOT)
        options = ["-q", "-n", "auto", "--dist", "worksteal", *sys.argv[2:]]
        command = [str(PYTHON), "-m", "pytest", *options]
    else:
        command = [str(PYTHON), "-m", "gadget_design", *sys.argv[1:]]
        if not (stamp(".").exists() or stamp(".[test]").exists()):
            # A command that lacks a package is run again with them all.
            if name in LIGHT_COMMANDS and (status := light_status(command)) != NOT_INSTALLED:
                sys.exit(status)
            set_up(".")
    if os.name == "nt":
        sys.exit(subprocess.call(command))
    os.execv(PYTHON, command)


if __name__ == "__main__":
    main()
