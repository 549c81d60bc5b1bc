"""The ways in which direct evaluation ends without a value, and the budget that bounds its work."""

from __future__ import annotations


class NoValue(Exception):
    """Evaluation gave no number. The message is the reason, for the report."""


class Undefined(NoValue):
    """The expression certainly has no value: it divides by zero, or needs a term before a sequence's start."""


class Divergent(NoValue):
    """A series in the expression certainly diverges."""


class Undecided(NoValue):
    """The expression may have a value, but it was not found."""


class UnknownTail(Undecided):
    """No bound was found for the rest of a series, or of a long sum."""


class Imprecise(Undecided):
    """More digits may find the value."""

    def __init__(self) -> None:
        super().__init__("too many digits cancel")


class Exhausted(NoValue):
    """The budget is spent."""


class Budget:
    """Counts steps and not time, so that every machine gives the same report."""

    def __init__(self, steps: int) -> None:
        self.left = steps

    def spend(self, steps: int) -> None:
        """Take ``steps`` for work that is about to be done, or refuse it."""
        if steps > self.left:
            raise Exhausted("adding up the terms is too much work")
        self.left -= steps
