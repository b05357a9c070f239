"""The Coq export.

For each shipped solution: the time to write its Coq file, the size, and the time of coqc.
With ``--random N``: how many of N random valid small towers, of each sort, get a proof that Coq
accepts, and a LaTeX text that is whole.
"""

import argparse
import copy
import random
import subprocess
import tempfile
from collections import Counter
from collections.abc import Callable, Iterator
from functools import partial
from itertools import islice
from pathlib import Path

from measure import seconds

from gadget_design import InputError, UndecidedError, export, load_model, solve, verify
from gadget_design.exporting.api import write_export
from gadget_design.exporting.coq_check import coq_objection, require_coq
from gadget_design.exporting.theorem.induction import induction
from gadget_design.model.documents import Table
from gadget_design.model.files import shipped
from gadget_design.model.gadget import Gadget
from gadget_design.model.parsing.kinds import parse_model
from gadget_design.model.steps import Ref

SCALES = ("3", "-3", "2", "5", "1/2", "-1/3")
THREE_MOVES: Table = {
    "format": 1,
    "gadget": {"points": ["a", "b"], "clusters": ["C"], "start": {"a": "C", "b": "C"}},
    "leaf": {"points": ["f", "g"], "clusters": ["C", "D"], "start": {"f": "C", "g": "D"}},
    "schedule": {
        "entry": "Q",
        "procedures": {
            "P": ["a -> C[-1]", "Q[-1]", "home[-1]"],
            "Q": ["Q[-1]", "a -> C[-2]", "P[-1]"],
            "home": ["a -> C"],
        },
        "base": {"1": {"Q": ["a -> D[-1]"]}},
    },
}


def time_solutions(names: list[str]) -> None:
    print(f"{'solution':22}{'export s':>10}{'kB':>7}{'coqc s':>8}")
    for name in names:
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "proof.v")
            writing = seconds(partial(export, name, "coq", path), 1)
            command = [*require_coq(), path]
            checking = seconds(partial(subprocess.check_output, command, cwd=folder), 1)
            size = path.stat().st_size / 1000
        print(f"{name:22}{writing:10.1f}{size:7.0f}{checking:8.1f}", flush=True)


def random_step(draw: random.Random, tables: Table) -> str:
    """A call one or two levels down, or a move from two levels down to one up."""
    if draw.random() < 0.5:
        procedure = draw.choice(list(tables["schedule"]["procedures"]))
        return str(Ref(procedure, draw.choice([-1, -1, -2])))
    gadget = tables["gadget"]
    cluster = Ref(draw.choice(gadget["clusters"]), draw.choice([-2, -1, -1, 0, 0, 1]))
    return f"{draw.choice(gadget['points'])} -> {cluster}"


def drawn(draw: random.Random) -> Table:
    """Two to four points and one or two clusters a level. Few of these runs are exponential."""
    points, clusters = [*"abcd"][: draw.randint(2, 4)], [*"CD"][: draw.randint(1, 2)]
    start = {point: str(Ref(draw.choice(clusters), draw.choice([0, 0, -1]))) for point in points}
    start |= dict(zip(points, clusters, strict=False))
    leaf = dict(zip("fg", clusters, strict=False))
    names = [*"PQR"][: draw.randint(1, 3)]
    procedures: Table = dict.fromkeys(names)
    base: Table = {}
    tables = {
        "format": 1,
        "gadget": {"points": points, "clusters": clusters, "start": start},
        "leaf": {"points": list(leaf), "clusters": clusters, "start": leaf},
        "schedule": {"entry": "main", "procedures": procedures, "base": base},
    }
    for name in names:
        procedures[name] = [random_step(draw, tables) for _ in range(draw.randint(2, 4))]
        for level in draw.sample("123", draw.randint(0, 2)):
            steps = [random_step(draw, tables) for _ in range(draw.randint(0, 1))]
            base.setdefault(level, {})[name] = steps
    procedures["main"] = [draw.choice(["P", "P[-1]"])]
    return tables


def edited(draw: random.Random) -> Table:
    """A small exponential tower, with up to three steps or base cases changed."""
    name = draw.choice(["paper", "two-points", "three-point-doubling", None, None])
    tables = copy.deepcopy(load_model(name).to_table() if name else THREE_MOVES)
    schedule = tables["schedule"]
    for _ in range(draw.randint(1, 3)):
        procedure = draw.choice(list(schedule["procedures"]))
        steps = schedule["procedures"][procedure]
        if draw.random() < 0.4:
            cases = schedule.setdefault("base", {}).setdefault(draw.choice("123"), {})
            steps = cases.setdefault(procedure, list(steps))
        place = draw.randint(0, len(steps))
        new_steps = [random_step(draw, tables) for _ in range(draw.randint(0, 1))]
        steps[place : place + draw.randint(0, 1)] = new_steps
    return tables


def valid_towers(
    make: Callable[[random.Random], Table], exponential: bool, seed: int
) -> Iterator[Gadget]:
    """Each once. Left out are those that make under ten moves with 30 levels."""
    draw, seen = random.Random(seed), set()
    while True:
        try:
            model = parse_model(make(draw) | {"name": "random"}, "random")
            if model in seen or model.schedule.length(30) < (1000 if exponential else 10):
                continue
            seen.add(model)
            scale = draw.choice([model.domain.scale or "3", draw.choice(SCALES)])
            solution = solve(model, scale, (-60, 60), time_limit=2).solution
        except (InputError, UndecidedError):
            continue
        if solution and (verify(solution).length.exponential or not exponential):
            yield solution


def count_proofs(count: int, seed: int) -> None:
    columns = ("towers", "exponential", "with trails", "Coq accepts", "LaTeX whole")
    print(f"{'sort':8}" + "".join(f"{column:>13}" for column in columns))
    for make, exponential in ((drawn, False), (edited, True)):
        totals = Counter[str]()
        for gadget in islice(valid_towers(make, exponential, seed), count):
            proof, objection = induction(gadget.model), coq_objection(gadget)
            with tempfile.TemporaryDirectory() as folder:
                left_out = write_export(gadget, "latex", Path(folder, "proof.tex"), None)
            if objection or left_out:
                print(objection, left_out, gadget.values, gadget.scale, gadget.model.to_table())
            grows = verify(gadget).length.exponential
            facts = (True, grows, proof and proof.trails, not objection, not left_out)
            totals.update(column for column, fact in zip(columns, facts, strict=True) if fact)
        row = "".join(f"{totals[column]:13}" for column in columns)
        print(f"{make.__name__:8}{row}", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("solutions", nargs="*")
    parser.add_argument("--random", type=int, metavar="N")
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    if arguments.random:
        count_proofs(arguments.random, arguments.seed)
    else:
        time_solutions(arguments.solutions or list(shipped("solutions", ".json")))


if __name__ == "__main__":
    main()
