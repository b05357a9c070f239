"""What a search supplies to the loop: how to propose, score and realise.

The loop asks for a *batch* of tasks, scores them on its workers, hands back their *finds*, and
saves a checkpoint. That is one *generation*. A search's course may depend on its settings and on
what it has kept, but never on the clock. Then it repeats, with any workers and after any pause.
"""

import random
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from typing import Any, Generic, TypeVar

from gadget_design.model.documents import Table
from gadget_design.model.solution import Solution

Task = TypeVar("Task")
Find = TypeVar("Find")


class Search(ABC, Generic[Task, Find]):
    format = 2  # of its checkpoint

    name: str  # of its checkpoint, before the batch and the seed
    settings: Table  # a checkpoint must have the same, beside the batch and the seed
    options: Table  # of the command that runs it
    kept: dict[str, list[Find]]  # all that it remembers; the checkpoint has each list by its name

    @abstractmethod
    def propose(self, number: int, seed: str, draw: random.Random) -> Task | None:
        """The task with that number, which is to use ``seed``. None if there are no more."""

    @staticmethod
    @abstractmethod
    def score(task: Task) -> tuple[int, list[Find]]:
        """The number of candidates tried, and the finds. This runs on a worker."""

    @abstractmethod
    def keep(self, finds: list[Find]) -> None:
        """Update ``kept`` with a generation's finds."""

    @abstractmethod
    def standing(self, candidates: int) -> str | None:
        """The best so far, in words."""

    @abstractmethod
    def realise(self, seconds: Callable[[], float]) -> Iterator[Solution]:
        """Whole-number gadgets, the best first. ``seconds`` tells how long a solver may take."""

    # Only a search that has a checkpoint needs these two.

    def written(self, find: Find) -> object:
        """For JSON."""
        raise NotImplementedError

    def read(self, name: str, written: Any) -> Find:
        """The reverse, for the list of that name. Raises ``ValueError`` if it is damaged.

        Compiled code checks no index, so every number must be checked here.
        """
        raise NotImplementedError


def one_of(finds: Sequence[Find], draw: random.Random, decay: float = 0.6) -> Find:
    """Each is ``decay`` times as likely as the one before it."""
    return draw.choices(finds, [decay**rank for rank in range(len(finds))])[0]
