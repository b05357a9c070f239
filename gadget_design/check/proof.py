"""What all certificates share. ``certificates`` has the table of them."""

from abc import ABC, abstractmethod
from typing import Self

from gadget_design.model.documents import Table
from gadget_design.model.files import FilePath
from gadget_design.shown import Shown


class Proof(Shown, ABC):
    """An exact proof that something does not exist, which ``check_certificate`` can follow."""

    @classmethod
    @abstractmethod
    def parse(cls, document: Table, path: FilePath) -> Self:
        """From its file. This does not check it."""

    @abstractmethod
    def to_table(self) -> Table:
        """As its file has it."""

    @property
    @abstractmethod
    def name(self) -> str:
        """Of what it is about. Its file is named after this."""

    @property
    @abstractmethod
    def claim(self) -> str:
        """All that it says, as a sentence."""

    def require_sense(self) -> None:
        """Raises ``InputError`` if its subject is bad input, which is no flaw of the proof."""

    @abstractmethod
    def check(self) -> None:
        """Raises ``InputError`` at the first flaw."""

    @abstractmethod
    def about(self, holds: bool) -> Table:
        """Its own keys for ``verify --json``."""
