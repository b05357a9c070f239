"""Run gadget-design from a clone, with nothing installed but Python 3.11 or later.

    python3 run.py solve    any command of gadget-design
    python3 run.py test     the tests; further arguments go to pytest

The first use makes the environment .venv beside this file.
"""

import hashlib
import os
import shutil
import subprocess
import sys
import threading
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")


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


def set_up(extras: str) -> None:
    """Install, unless that was done for this folder and this pyproject.toml."""
    wanted = (ROOT / "pyproject.toml").read_bytes() + bytes(ROOT) + extras.encode()
    stamp = ENVIRONMENT / f"installed-{hashlib.sha256(wanted).hexdigest()[:16]}"
    if stamp.exists():
        return
    print(f"Installing into {ENVIRONMENT}; this happens once.", file=sys.stderr)
    try:
        if not (ENVIRONMENT / "pyvenv.cfg").exists() or not any(PYTHON.parent.glob("pip*")):
            shown([sys.executable, "-m", "venv", str(ENVIRONMENT)])
        # The newest release may have no wheel for this machine yet, and would need a compiler.
        shown([str(PYTHON), "-um", "pip", "install", "--prefer-binary", "--editable", f".{extras}"])
        stamp.touch()
    except OSError as error:
        print(f"error: the set-up failed: {error}", file=sys.stderr)
        sys.exit(3)


def main() -> None:
    if sys.version_info < (3, 11):  # noqa: UP036 - this file also meets older Pythons
        sys.exit("error: gadget-design needs Python 3.11 or later")
    if sys.argv[1:2] == ["test"]:
        set_up("[test]")
        os.chdir(ROOT)
        command = [
            str(PYTHON),
            "-m",
            "pytest",
            "-q",
            "-n",
            "auto",
            "--dist",
            "worksteal",
            *sys.argv[2:],
        ]
    else:
        set_up("")
        command = [str(PYTHON), "-m", "gadget_design", *sys.argv[1:]]
    if os.name == "nt":
        sys.exit(subprocess.call(command))
    os.execv(PYTHON, command)


if __name__ == "__main__":
    main()
