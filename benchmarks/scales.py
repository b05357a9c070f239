"""Deciding every scale, beside one scale. Times are CPU seconds, without start-up.

    python benchmarks/scales.py [COUNT]

The neighbours are so many towers of the paper's size that can be played: each is the paper's model
with one or two random edits, and with values of any sign.
"""

import json
import random
import statistics
import sys
import time
from collections import Counter
from collections.abc import Iterator

from gadget_design import InputError, Model, inequalities, load_model, make_model, solve

MOVERS = "w", "x", "y", "v"


def counter(name: str, movers: tuple[str, ...], there: list[str], back: list[str]) -> Model:
    points = ["a", *movers]
    return make_model(
        name=name,
        gadget={"points": points, "clusters": ["K"], "start": dict.fromkeys(points, "K")},
        leaf={"points": ["z"], "clusters": ["K"], "start": {"z": "K"}},
        schedule={"entry": "go", "procedures": {"go": there, "back": back}},
        domain={"scale": 3},
    )


def in_turn(target: str) -> list[str]:
    calls = ["go[-1]", "back[-1]"] * 2
    pairs = zip(calls, MOVERS, strict=True)
    return [step for call, mover in pairs for step in (call, f"{mover} -> {target}")]


GRAY = counter(
    "gray", ("x",), ["go[-1]", "x -> K[-1]", "back[-1]"], ["go[-1]", "x -> K", "back[-1]"]
)
TRIPLE = counter("triple", MOVERS, in_turn("K[-1]"), in_turn("K"))


def neighbours(draw: random.Random) -> Iterator[Model]:
    clusters = ["C0", "C1", "C0[-1]", "C1[-1]"]
    steps = [f"{p} -> {to}" for p in "abpq" for to in clusters] + ["day[-1]", "wake[-1]"]
    while True:
        keys = load_model("paper").to_dict()
        keys["domain"]["min"] = -100
        for _ in range(draw.randint(1, 2)):
            body = draw.choice(list(keys["schedule"]["procedures"].values()))
            place = draw.randrange(len(body) + 1)
            body[place : place + draw.randint(0, 1)] = [draw.choice(steps)]
        try:
            inequalities(model := make_model(keys))
        except InputError:
            continue
        yield model


def timed(model: Model, scale: object) -> tuple[float, str, int]:
    """The seconds, the answer, and the size of its certificate in kB."""
    begun = time.process_time()
    result = solve(model, scale)
    seconds = time.process_time() - begun
    if proof := result.scales[0].impossible:
        answer = "gains cancel" if "cancel" in proof.certificate.tree else "refuted by cases"
        return seconds, answer, len(json.dumps(proof.certificate.tree)) // 1000
    return seconds, "works" if result else "undecided", 0


def main(count: str = "200") -> None:
    solve(scale=3)  # imports are not timed
    for model in (GRAY, TRIPLE):
        for scale in (3, "any"):
            seconds, answer, size = timed(model, scale)
            print(f"{model.name:8}{scale:>5}{seconds:8.2f} s  {answer}, {size:,} kB", flush=True)
    models = neighbours(random.Random(0))
    results = [timed(next(models), "any") for _ in range(int(count))]
    for answer, number in Counter(answer for _, answer, _ in results).items():
        times = [seconds for seconds, own, _ in results if own == answer]
        middle = statistics.median(times)
        print(f"{number:4} {answer:18} median {middle:.2f} s, most {max(times):.2f} s")


if __name__ == "__main__":
    main(*sys.argv[1:])
