"""Time and memory of whole commands, at a usual size and at ten times that."""

import random
import tempfile
from pathlib import Path

from measure import command

from gadget_design import load_model
from gadget_design.model.toml_text import model_to_toml


def ring(procedures: int, path: Path) -> Path:
    """The paper's model, its day split into many procedures that call each other."""
    head, _, rest = model_to_toml(load_model("paper")).partition("day = [")
    body, _, tail = rest.partition("\nwake = ")
    draw, names = random.Random(0), ["day", *(f"day{n}" for n in range(1, procedures))]
    days = [
        f"{name} = ["
        + body.replace("day", "@", 1).replace("day", draw.choice(names)).replace("@", following)
        for name, following in zip(names, [*names[1:], "day"], strict=True)
    ]
    path.write_text(head + "\n".join(days) + "\nwake = " + tail)
    return path


def points(count: int, path: Path) -> Path:
    draw = random.Random(0)
    with path.open("w") as file:  # line by line, as a child's peak memory starts at its parent's
        file.writelines(f"{draw.gauss():.6f},{draw.gauss():.6f}\n" for _ in range(count))
    return path


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        command("run", points(9, folder / "p.csv"), "-k", 2)  # compiling is not timed
        jobs = {
            "inequalities, 30 procedures": lambda f: (
                "inequalities",
                ring(30 * f, folder / "m.toml"),
            ),
            "solve, 5 scales": lambda f: ("solve", "--scale", f"4..{3 + 5 * f}", "-o", folder),
            "simulate, 3 million moves": lambda f: (
                "simulate",
                "paper",
                "--levels",
                20 + 3 * (f > 1),
            ),
            "run, 100,000 points": lambda f: ("run", points(10**5 * f, folder / "p.csv"), "-k", 10),
            "html, 6,000 moves": lambda f: (
                "export",
                "paper",
                "--to",
                "html",
                "--levels",
                11 + 3 * (f > 1),
                "-o",
                folder / "p",
            ),
        }
        for title, job in jobs.items():
            figures = (command(*job(factor)) for factor in (1, 10))
            print(
                f"{title:30}" + "".join(f"{s:8.1f} s{mb:6.0f} MB" for s, mb in figures), flush=True
            )


if __name__ == "__main__":
    main()
