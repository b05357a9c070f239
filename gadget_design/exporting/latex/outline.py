"""A text that leaves out steps is called an outline, and says where the proof is."""

from typing import NamedTuple


class Outline(NamedTuple):
    omitted: list[str]  # if there is nothing, the text is a proof
    in_coq: bool  # whether the Coq export proves all that is omitted

    @property
    def notes(self) -> tuple[str, ...]:
        if not self.omitted:
            return ()
        proof = "'export --to coq' writes the proof" if self.in_coq else "they rest on 'verify'"
        return (f"This is an outline. It leaves out {' and '.join(self.omitted)}; {proof}.",)
