"""The nodes of a proof tree, and the ways through one."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, fields, replace
from typing import ClassVar, Self, TypeVar, dataclass_transform

from ..algebra.polynomial import Polynomial
from ..domains.conditions import SideConditions
from ..ring.ring import Ring
from .claims import Claim, ClosedForm, ConditionalValue

_Node = TypeVar("_Node", bound="Proof")


class Proof:
    """A claim, with the reason why it holds.

    Each rule of inference is a frozen dataclass that derives from this class. Its fields that hold proofs, also
    within tuples, are its *premises*; the others are its *witnesses*, such as an antidifference. A node holds
    mathematics and no words.

    A claim holds under its own hypotheses and those of the claims above it, wherever its parts have values.
    """

    #: The page of ``proofs/`` that shows the rule to be sound, and what its lemma there is on, as in "the lemma on
    #: reversed limits". Each rule sets both itself.
    page: ClassVar[str]
    lemma: ClassVar[str]
    claim: Claim

    @property
    def premises(self) -> tuple[Proof, ...]:
        """The proofs that this one rests on, in the order of its fields."""
        values = tuple(getattr(self, own.name) for own in fields(self))  # type: ignore[arg-type]
        return tuple(_proofs_among(values))

    def walk(self) -> Iterator[Proof]:
        """This node and all below it, each before its premises."""
        yield self
        for premise in self.premises:
            yield from premise.walk()

    def find(self, rule: type[_Node]) -> list[_Node]:
        """The nodes of this tree that apply ``rule``."""
        return [node for node in self.walk() if isinstance(node, rule)]

    def __repr__(self) -> str:
        return f"<{type(self).__name__} from {len(self.premises)} premises>"


def _proofs_among(values: tuple[object, ...]) -> Iterator[Proof]:
    for value in values:
        if isinstance(value, Proof):
            yield value
        elif isinstance(value, tuple):
            yield from _proofs_among(value)


@dataclass_transform(frozen_default=True, eq_default=False)
def rule(cls: type[_Node]) -> type[_Node]:
    """Make a subclass of :class:`Proof` a frozen dataclass. Trees are large, so nodes compare by identity."""
    return dataclass(frozen=True, eq=False, repr=False)(cls)


@rule
class Evaluation(Proof):
    """A proof that an expression has a closed form. Each rule of summation yields one."""

    claim: ClosedForm

    @property
    def ring(self) -> Ring:
        return self.claim.ring

    @property
    def value(self) -> Polynomial:
        return self.claim.right.value

    @property
    def side_conditions(self) -> SideConditions:
        return self.claim.right.side_conditions

    def with_right_side(self, right: ConditionalValue) -> Self:
        """The same proof, with another way to write the closed form."""
        return replace(self, claim=replace(self.claim, right=right))
