"""Checking the largest records; and how it grows with the number of procedures.

Each figure is one whole command, start-up included.
Words after the script's name choose among the commands.
"""

import sys
import tempfile
from dataclasses import replace
from pathlib import Path

from measure import command

from gadget_design import load_solution, save
from gadget_design.model.steps import Call

WORK = [
    "verify window-10",
    "verify window-plane",
    "verify forced-space",
    "gallery",
    "export window-10 --to coq -o proof.v",
]


def shipped_records(folder: Path) -> None:
    print(f"{'':38}{'seconds':>8}{'MB':>6}")
    for line in (line for line in WORK if all(word in line for word in sys.argv[1:])):
        time, memory = command(*line.split(), folder=folder)
        print(f"{line:38}{time:8.1f}{memory:6.0f}", flush=True)


def with_copies(name: str, copies: int, folder: Path) -> Path:
    """Each procedure so many times. The calls of one copy go to the next, so all are used."""
    solution = load_solution(name)
    model = solution.model

    def copied(procedures: dict) -> dict:
        return {
            f"{name}_{n}": tuple(
                Call(f"{s.procedure}_{(n + 1) % copies}", s.level) if isinstance(s, Call) else s
                for s in steps
            )
            for n in range(copies)
            for name, steps in procedures.items()
        }

    cases = {level: copied(each) for level, each in model.base_cases.items()}
    model = replace(
        model, entry=f"{model.entry}_0", procedures=copied(model.procedures), base_cases=cases
    )
    return save(replace(solution, model=model), folder / f"{copies}.json")


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for line in ("verify paper", "verify two-clusters", "solve paper", "solve two-clusters"):
            time, memory = min(command(*line.split(), folder=folder) for _ in range(3))
            print(f"{line:38}{time:7.2f} s{memory:5.0f} MB", flush=True)
        shipped_records(folder)
        # Last, since it enlarges this process, and a child's peak memory starts at its parent's.
        for copies in (1, 2, 5, 10):
            time, memory = command("verify", with_copies("record", copies, folder), folder=folder)
            print(
                f"record, {copies:2} times the procedures    {time:7.2f} s{memory:5.0f} MB",
                flush=True,
            )


if __name__ == "__main__":
    main()
