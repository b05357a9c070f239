"""How fast ``repair`` is, and how many broken models it brings back.

    python benchmarks/repair.py [MODELS_OF_EACH [SECONDS_FOR_TWO_EDITS [SEED]]]

A model is broken by random edits, which are drawn here and not by the product. It *comes back* if
some find has at least its base.
"""

import random
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import gadget_design as gd

SMALL = (
    "paper",
    "two-points",
    "three-point-doubling",
    "short-15",
    "two-clusters",
    "two-clusters-triple",
)


def edit(keys: dict, draw: random.Random) -> None:
    gadget, procedures = keys["gadget"], keys["schedule"]["procedures"]
    below = "" if "total_clusters" in keys else "[-1]"
    cluster = draw.choice(gadget["clusters"]) + draw.choice(["", below])
    point = draw.choice(gadget["points"])
    step = draw.choice([f"{point} -> {cluster}"] * 2 + [f"{draw.choice(list(procedures))}[-1]"])
    steps = draw.choice([steps for steps in procedures.values() for _ in steps])
    first, second = draw.randrange(len(steps)), draw.randrange(len(steps))
    match draw.choice(["insert", "drop", "swap", "change", "start"]):
        case "insert":
            steps.insert(draw.randint(0, len(steps)), step)
        case "drop":
            del steps[first]
        case "swap":
            steps[first], steps[second] = steps[second], steps[first]
        case "change":
            steps[first] = step
        case "start":
            gadget["start"][point] = cluster


def broken(name: str, edits: int, draw: random.Random) -> gd.Model:
    """Each edit changes something, and the result has no exponential run as it stands."""
    while True:
        keys = gd.load_model(name).to_dict()
        for _ in range(edits):
            before = repr(keys)
            while repr(keys) == before:
                edit(keys, draw)
        result = gd.repair(keys, edits=0)
        if not (result or result.own_base):
            return gd.make_model(keys)


def from_the_command_line(model: gd.Model) -> tuple[float, float]:
    """The seconds until the first line, and until the end."""
    with tempfile.TemporaryDirectory() as folder:
        path = gd.save(model, Path(folder, "model.toml"))
        command = [sys.executable, "-m", "gadget_design", "repair", path, "-o", folder]
        began = time.perf_counter()
        with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
            process.stdout.readline()
            first = time.perf_counter() - began
            process.communicate()
        return first, time.perf_counter() - began


def with_an_added_point(workers: int) -> str:
    """A move and its reverse, which a point and two more moves mend."""
    level = {"points": ["a", "x"], "clusters": ["K"], "start": {"a": "K", "x": "K"}}
    leaf = {"points": ["z"], "clusters": ["K"], "start": {"z": "K"}}
    procedures = {"on": "on[-1], x -> K[-1], off[-1]", "off": "on[-1], x -> K, off[-1]"}
    keys = {"gadget": level, "leaf": leaf, "schedule": {"entry": "on", "procedures": procedures}}
    began, cpu = time.perf_counter(), time.process_time()
    result = gd.repair(keys, edits=3, count=1, workers=workers)
    spent = f"{time.perf_counter() - began:.1f} s ({time.process_time() - cpu:.1f} s of own CPU)"
    return f"three edits, {workers} workers: {len(result.finds)} find in {spent}"


def main(each: int = 10, seconds: int = 60, seed: int = 0) -> None:
    draw = random.Random(seed)
    times = [from_the_command_line(broken("paper", 1, draw)) for _ in range(5)]
    first, last = map(max, zip(*times, strict=True))
    print(f"paper, all single edits, the slowest of 5: first find {first:.1f} s, all {last:.1f} s")
    print(with_an_added_point(1), with_an_added_point(2), sep="\n")
    print(f"{'model':22}{'edits':>6}{'come back':>11}{'any find':>10}{'median s':>10}{'most s':>8}")
    for edits in (1, 2):
        for name in SMALL:
            base = gd.verify(name).base
            bases, spent = [], []
            for _ in range(each):
                model = broken(name, edits, draw)
                began = time.perf_counter()
                result = gd.repair(model, edits=edits, time_limit=seconds)
                spent.append(time.perf_counter() - began)
                bases.append(max((find.base for find in result.finds), default=0))
            back, found = sum(b >= base for b in bases), sum(b > 0 for b in bases)
            seconds_spent = f"{statistics.median(spent):10.1f}{max(spent):8.1f}"
            print(f"{name:22}{edits:6}{back:8}/{each:<2}{found:10}{seconds_spent}", flush=True)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
