"""What a search for forced gadgets has found so far, what it tries next, and its checkpoint."""

import json
import math
import random
from collections.abc import Iterable
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path

from gadget_design.embedding.climb import Task, promise
from gadget_design.embedding.design import Design, Ends
from gadget_design.embedding.logic import PATTERNS, Logic
from gadget_design.model import documents, limits
from gadget_design.model.errors import InputError, located
from gadget_design.model.files import write_text
from gadget_design.model.method import METHODS
from gadget_design.model.numbers import bounded

ELITE = 12
WHOLES = 4
_FRESH_SHARE = 0.35
_HEAVIEST = 600  # points a doubling


@dataclass(frozen=True)
class ForcedSettings:
    """All that the course of a search depends on."""

    dimension: int
    method: str
    points: int | None  # a doubling, at most
    clusters: int | None
    seed: int
    batch: int

    @property
    def checkpoint_name(self) -> str:
        shape = "".join(f"-{key}{n}" for key, n in (("p", self.points), ("c", self.clusters)) if n)
        return (
            f"forced-{self.method}-dim{self.dimension}{shape}-b{self.batch}-s{self.seed}.checkpoint"
        )


@dataclass
class Designs:
    settings: ForcedSettings
    generation: int = 0
    candidates: int = 0
    middles: list[Design] = field(default_factory=list)  # that work, or nearly; one of each family
    wholes: list[Design] = field(default_factory=list)  # the lightest first

    def add(self, designs: Iterable[Design]) -> None:
        designs = [design for design in designs if design.margin > -1]
        self.wholes = _best(self.wholes + [each for each in designs if each.ends], WHOLES)
        middles = self.middles + [each for each in designs if not each.ends]
        working = _best([each for each in middles if each.works], ELITE)
        self.middles = working + _best([each for each in middles if not each.works], ELITE // 2)

    def tasks(self) -> list[Task]:
        settings, first = self.settings, self.generation * self.settings.batch
        goal = min([each.points for each in self.wholes] + [(settings.points or math.inf) + 1e-9])
        shape = settings.dimension, METHODS[settings.method].foresight, settings.clusters
        seeds = (f"{settings.seed}/{number}" for number in range(first, first + settings.batch))
        return [
            Task(*shape, seed, self._start(random.Random(f"plan/{seed}")), goal) for seed in seeds
        ]

    def _start(self, draw: random.Random) -> Design | None:
        if len(self.middles) < 3 or draw.random() < _FRESH_SHARE:
            return None
        design = draw.choices(self.middles, [0.8**rank for rank in range(len(self.middles))])[0]
        if design.works or design.points > _HEAVIEST / 2:
            return design
        # What nearly works may do so with heavier anchors.
        factor, anchors = draw.choice((1, 1.5, 2)), design.weights[: design.clusters]
        heavier = tuple(round(factor * weight) for weight in anchors)
        return replace(design, weights=heavier + design.weights[design.clusters :])

    def save(self, path: Path) -> None:
        write_text(path, json.dumps({"format": 2} | asdict(self)) + "\n")


def _best(designs: list[Design], count: int) -> list[Design]:
    ranked = sorted(designs, key=lambda each: (each.points if each.works else 0, -promise(each)))
    families: dict[object, Design] = {}
    for design in ranked:
        families.setdefault((design.logic, design.seats, design.mirrored), design)
    return list(families.values())[:count]


def load_designs(path: Path, settings: ForcedSettings) -> Designs:
    document = documents.read_json(path, limits.CHECKPOINT_BYTES)
    with located(path):
        documents.check_checkpoint(document, asdict(settings), vars(Designs(settings)))
        counts = (bounded(document[key], key, 0, 10**18) for key in ("generation", "candidates"))
        found = Designs(settings, next(counts), next(counts))
        for key, designs in (("middles", found.middles), ("wholes", found.wholes)):
            try:
                designs += (_design(each, settings, key == "wholes") for each in document[key])
            except (TypeError, ValueError, KeyError, OverflowError):
                raise InputError(
                    f"{key}: a design is damaged; move the file away to start afresh"
                ) from None
        return found


def _design(table: documents.Table, settings: ForcedSettings, whole: bool) -> Design:
    """Compiled code checks no index, so every number is checked here."""

    def numbers(values: Iterable[object], least: int, most: int) -> tuple[int, ...]:
        return tuple(bounded(value, "", least, most) for value in values)

    weights, bits = numbers(table["weights"], 0, limits.WEIGHT), len(table["seats"])
    clusters, ends = len(weights) - bits, None
    logic = Logic(*(numbers(steps, -2, bits) for steps in table["logic"]))
    seats = tuple(
        (a, b) for a, b in (numbers(pair, -clusters, clusters - 1) for pair in table["seats"])
    )
    if whole:
        lowest, moving, leaf = table["ends"]
        ends = Ends(
            bounded(lowest, "", 1, 3),
            bounded(moving, "", 1, 2**bits - 1),
            numbers(leaf, 1, limits.WEIGHT),
        )
    x = tuple(map(float, table["x"]))
    sound = (
        2 <= clusters <= 8
        and 1 <= bits <= 7
        and all(weights[clusters:])
        and all(sorted(step for step in steps if step >= 0) == list(range(bits)) for steps in logic)
        and tuple(tuple(step for step in steps if step < 0) for steps in logic) in PATTERNS
        and (not ends or len(ends.leaf_weights) == clusters)
        and len(x) == 2 + settings.dimension * len(weights) * (ends.lowest + 3 if ends else 1)
        and all(abs(value) < 100 for value in x)
    )
    if not sound:
        raise ValueError
    foresight = METHODS[settings.method].foresight
    return Design(
        settings.dimension,
        foresight,
        logic,
        seats,
        weights,
        table["mirrored"] is True,
        x,
        ends,
        float(table["margin"]),
    )
