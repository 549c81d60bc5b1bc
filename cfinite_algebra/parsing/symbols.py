"""Names that would become constants by mistake, such as a_k, Fk, jx and sinx.

They are judged once the whole text is read, since only then is it known which symbols are indices.
"""

from __future__ import annotations

import re
from collections.abc import Collection
from dataclasses import dataclass

from ..errors import quote
from .subscripts import undefined_message
from .vocabulary import GREEK, INDEX_LETTERS, LOOKALIKES, QUANTITIES, constant, is_function

#: A longer name is not searched for the pieces that it might be glued from.
_LONGEST = 20


@dataclass(frozen=True)
class NamesInUse:
    """The names in use in one text."""

    sequences: Collection[str]
    symbols: Collection[str]
    #: Summation variables, and the symbols in limits and in the indices of terms.
    indices: Collection[str]
    #: Whether the text is an identity, in which any symbol varies and the letters i to n are indices.
    identity: bool

    def objection(self, name: str) -> str | None:
        """Why ``name`` cannot be a new symbol, if it cannot."""
        stem, _, subscript = name.partition("_")
        if any(map(self._holds_index, subscript.split("_"))):
            if stem in self.sequences:
                return f"where does the subscript of {quote(name)!r} end? Put it in braces"
            return f"{quote(name)!r} is a term, but {undefined_message(stem)}"
        pieces = self.pieces(stem)
        if not pieces or stem.lower() in QUANTITIES:
            return None
        if subscript and not any(self._is_callable(piece) or piece in self.indices for piece in pieces):
            return None
        return f"{quote(name)} would be one new symbol; write {self.likely_formula(pieces)}{name[len(stem) :]}"

    def doubt(self, name: str) -> str | None:
        """A note on a symbol that may have been meant as something else."""
        stem = name.rstrip("0123456789")
        if stem in self.sequences:
            return f"{quote(name)} is read as a symbol; write {quote(stem)}({quote(name[len(stem) :])}) for the term"
        pieces = self.pieces(name)
        if pieces and is_function(pieces[0]) and pieces[-1] in self.indices:
            return f"{name} is read as one symbol, not as {self.likely_formula(pieces)}"
        unspeakable = re.fullmatch("[^aeiouAEIOU0-9_]{3,4}", name) and name not in QUANTITIES
        if unspeakable and any(letter in self.indices for letter in name):
            return f"{name} is read as one symbol, not as {'*'.join(name)}"
        return None

    def _holds_index(self, subscript: str) -> bool:
        letters = re.sub("[0-9]", "", subscript)
        if self._varies(subscript) or self._varies(letters):
            return True
        if letters in ("in", "on") or letters.lower() in QUANTITIES:
            return False
        return any(map(self._varies, self.pieces(letters)))

    def _varies(self, name: str) -> bool:
        return name in self.indices or (self.identity and (name in INDEX_LETTERS or name in self.symbols))

    def _is_callable(self, name: str) -> bool:
        return name in self.sequences or is_function(name)

    def pieces(self, name: str) -> list[str]:
        """The names and numbers that ``name`` seems glued from; none if it seems to be one name."""
        if len(name) > _LONGEST or name.lower() in GREEK or constant(name) is not None:
            return []
        stem = name.rstrip("0123456789")
        if stem != name and not is_function(stem) and not self.pieces(stem):  # a numbered parameter
            return []
        if known := self._known_pieces(name):
            return known
        letters = re.sub("[0-9]", "", name)
        if len(letters) == 2 and (set(letters) <= INDEX_LETTERS or any(c in self.indices for c in letters)):
            return re.findall(r"[0-9]+|.", name)
        return []

    def _known_pieces(self, name: str) -> list[str]:
        """A way to cut all of ``name`` into two or more pieces that have a meaning, if there is one."""
        cuts: dict[int, list[str]] = {0: []}
        for end in range(1, len(name) + 1):
            for start, before in list(cuts.items()):
                piece = name[start:end]
                if piece != name and self._fits(piece, before):
                    cuts[end] = [*before, piece]
                    break
        pieces = cuts.get(len(name), [])
        return [] if pieces and self._is_callable(pieces[-1]) and len(pieces[-1]) > 1 else pieces

    def _fits(self, piece: str, before: list[str]) -> bool:
        """Whether ``piece`` has a meaning after the pieces ``before``."""
        if piece in self.symbols or piece in GREEK or piece in ("pi", "Pi", "phi", "I") or self._is_callable(piece):
            return True
        if piece.isdigit():
            return bool(before)
        if any(map(is_function, before[-2:])) and (is_function(before[-1]) or before[-1].isdigit()):
            return len(piece) == 1
        return piece in INDEX_LETTERS and bool(before) and (before[-1] in self.sequences or before[-1].isdigit())

    def likely_formula(self, pieces: list[str]) -> str:
        """The formula that ``pieces`` most likely stand for."""
        head, *rest = pieces
        if not rest:
            return head
        return (
            f"{head}({self.likely_formula(rest)})" if self._is_callable(head) else f"{head}*{self.likely_formula(rest)}"
        )


def lookalike_note(name: str) -> str:
    """The note on a letter that is a constant in print."""
    return f"{name} is read as a symbol; write {LOOKALIKES[name]}"
