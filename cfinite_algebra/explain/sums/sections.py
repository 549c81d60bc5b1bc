"""The fold that turns the proof of a sum into a list of steps. Each rule registers its own in ``rules/``."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import singledispatch
from itertools import chain
from typing import Any, TypeVar

import sympy as sp

from ...algebra.polynomial import Polynomial
from ...proof.tree import Evaluation, Proof
from ..document.blocks import equal, in_order, say
from ..notation import Notation, Told

_Writer = TypeVar("_Writer", bound=Callable[[Any, Notation], Iterable[Told]])


@dataclass(frozen=True, repr=False)
class Step:
    """One section of an explanation, about one ``node`` of the proof."""

    title: str
    node: Proof
    #: Gives the text of the section. It gets a heading with the title unless it starts with one.
    write: Callable[[Any, Notation], Iterable[Told]]
    #: Gives what the step yields, if that is not the right side of the node's claim.
    find_result: Callable[[], sp.Expr] | None = None
    #: The page that proves the step, if that is not the page of the node's rule.
    page: str | None = None

    @property
    def proof(self) -> str:
        """The name of the page that proves the step."""
        return self.page or self.node.page

    @property
    def citation(self) -> str:
        """The lemma on that page which the step applies. Empty for a step that is not the node's rule."""
        return "" if self.page else f"Lemma on {self.node.lemma}"

    @property
    def result(self) -> sp.Expr:
        return self.find_result() if self.find_result else self.node.claim.statement.rhs

    def __repr__(self) -> str:
        return f"<{self.title}>"


@singledispatch
def steps_of(node: Proof) -> Iterator[Step]:
    """The steps of the proof ``node``, in the order in which a reader needs them."""
    raise NotImplementedError(f"no module that explain/rules/__init__.py imports words the rule {type(node).__name__}")


def steps_of_premises(node: Proof) -> Iterator[Step]:
    for premise in node.premises:
        yield from steps_of(premise)


def explains(rule: type[Proof], title: str) -> Callable[[_Writer], _Writer]:
    """Register a function as the wording of a ``rule`` whose one step follows those of its premises."""

    def register(write: _Writer) -> _Writer:
        steps_of.register(rule, lambda node: chain(steps_of_premises(node), [Step(title, node, write)]))
        return write

    return register


def total_step(node: Evaluation, parts: Iterable[Polynomial]) -> Iterator[Step]:
    """The step that adds the ``parts`` up to the value of ``node``, unless just one of them is not 0."""
    values = [part for part in parts if part]

    def write(_: Evaluation, notation: Notation) -> Iterator[Told]:
        yield say("The parts found above add up to")
        yield equal(in_order(map(notation.expr, values)), notation.expr(node.value))

    if len(values) > 1:
        yield Step("Add the parts", node, write, page="closed-form")
