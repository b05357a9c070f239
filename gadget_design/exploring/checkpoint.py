"""A search's state in a file, so that it can go on after it was stopped or killed."""

import json
from pathlib import Path
from typing import Any

from gadget_design.exploring.search import Search
from gadget_design.model import documents, limits
from gadget_design.model.errors import InputError, located
from gadget_design.model.files import FilePath, write_text
from gadget_design.model.numbers import bounded


class Checkpoint:
    """The name comes from the settings, so several searches can share a folder.

    Without a folder, the state is only kept in memory.
    """

    def __init__(
        self, search: Search[Any, Any], folder: FilePath | None, seed: int, batch: int
    ) -> None:
        self.search = search
        self.seed = seed
        self.batch = batch
        self.file_name = f"{search.name}-b{batch}-s{seed}.checkpoint"
        self.path = None if folder is None else Path(folder, self.file_name)
        self.settings = search.settings | {"seed": seed, "batch": batch}
        self.generation = self.candidates = 0

    def exists(self) -> bool:
        return self.path is not None and self.path.is_file()

    def save(self) -> None:
        if self.path is None:
            return
        search = self.search
        head = {"format": search.format, "settings": self.settings}
        counts = {"generation": self.generation, "candidates": self.candidates}
        kept = {name: list(map(search.written, finds)) for name, finds in search.kept.items()}
        write_text(self.path, json.dumps(head | counts | kept) + "\n")

    def resume(self) -> None:
        """Go on from the file, if there is one."""
        if self.path is None or not self.exists():
            return
        document = documents.read_json(self.path, limits.CHECKPOINT_BYTES)
        with located(self.path):
            documents.check_format(document)
            required = "format", "settings", "candidates", *self.search.kept
            documents.fields(document, "", required, ("generation",))
            if _as_text(document["settings"]) != _as_text(self.settings):
                raise InputError("it belongs to a search with other settings; move it away")
            self.candidates = bounded(document["candidates"], "candidates", 0, 10**18)
            # The scan of the line once left this out. Each of its tasks is one candidate.
            generation = document.get("generation", -(-self.candidates // self.batch))
            self.generation = bounded(generation, "generation", 0, 10**18)
            for name in self.search.kept:
                try:
                    written = documents.items(document[name], name)
                    self.search.kept[name] = [self.search.read(name, each) for each in written]
                except (TypeError, ValueError, KeyError, OverflowError):
                    raise InputError(
                        f"{name}: it is damaged; move the file away to start afresh"
                    ) from None


def _as_text(settings: object) -> str:
    """A file's decimals are read exactly, and the settings hold floats."""
    return json.dumps(settings, default=float, sort_keys=True)
