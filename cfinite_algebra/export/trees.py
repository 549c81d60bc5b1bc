"""SymPy expressions as the formulas of a certificate."""

from __future__ import annotations

from typing import Any

import sympy as sp

from ..algebra.factoring import exponent_terms
from ..algebra.polynomial import Polynomial, Variable, powers
from ..algebra.recurrence import Solution
from ..algebra.scalars import FieldElement, Scalar
from ..budget import charge
from ..checker.fields import Tree
from ..domains import indices
from ..errors import UnsupportedError, quote
from ..expressions.exact import fresh_symbol
from ..expressions.printing import text
from ..expressions.term import CFiniteTerm
from ..functions import TRIGONOMETRIC
from ..ring.normal_form import normal_form
from ..ring.ring import Ring, write_variable
from ..ring.roles import Roles
from ..ring.trigonometric import base_angles, index_in_trigonometric_sequence
from ..ring.variables import RingSequence
from .ties import Tie


class TreeWriter:
    """Writes formulas in version 1, and collects the sequences and the algebraic number that they use."""

    def __init__(
        self,
        integers: frozenset[sp.Symbol],
        bound: list[sp.Symbol],
        sources: list[sp.Expr],
        conditions: tuple[sp.Expr, ...],
        tie: Tie | None = None,
    ) -> None:
        self._tie = tie
        self.bound = bound
        self.ring = Ring()
        self.roles = Roles.of(integers)
        self.angles = base_angles(sp.Tuple(*sources), integers)
        self.sequences: dict[str, dict[str, Any]] = {}
        self._names: dict[object, str] = {}
        self._trees: dict[sp.Expr, Tree] = {}
        for source in sources:  # settles the algebraic number before anything is written with it
            self.tree(source)
        for condition in conditions:
            self.constant(condition)
        self.forget()

    def forget(self) -> None:
        """Start afresh, with the algebraic number that is known by now."""
        self.sequences, self._names, self._trees = {}, {}, {}

    def name(self, owner: object, wanted: str | None = None) -> str:
        if owner not in self._names:
            name = wanted or text(owner)
            while name in self._names.values():
                name += "_"
            self._names[owner] = name
        return self._names[owner]

    def algebraic(self) -> dict[str, Any] | None:
        minimal = self.ring.field.extension.minimal
        return (
            None
            if minimal is None
            else {"name": self.name("alpha", "alpha"), "polynomial": list(map(str, minimal.coeffs()))}
        )

    def index(self, expr: sp.Expr) -> Tree:
        parts = []
        for term in indices.expand(expr).as_ordered_terms():
            weight, symbol = term.as_coeff_Mul()
            if not weight.is_Integer or not (symbol.is_Symbol or symbol == 1):
                raise UnsupportedError("certificates need indices and limits that are linear in their symbols")
            parts.append(tree_product(text(weight), *([] if symbol == 1 else [["symbol", self.name(symbol)]])))
        return tree_sum(parts)

    def constant(self, expr: sp.Expr) -> Tree:
        return self.scalar(self.ring.field.convert(expr))

    def _in_shared_parameters(self, x: Scalar) -> Scalar:
        """``x`` with the constants of its waves in shared parameters."""
        field = self.ring.field
        trig_terms = [atom for atom in field.atoms_of(x) if isinstance(atom, TRIGONOMETRIC) and self._is_fixed(atom)]
        if self._tie is None or not trig_terms:
            return x
        return field.convert(
            field.to_expr(x).xreplace({trig_term: self._tie.rewrite(trig_term) for trig_term in trig_terms})
        )

    def _is_fixed(self, expr: sp.Expr) -> bool:
        return self.roles.integers.isdisjoint(expr.free_symbols)

    def scalar(self, x: Scalar) -> Tree:
        x = self._in_shared_parameters(x)
        if not isinstance(x, FieldElement):
            return str(x)
        sides = []
        for terms in exponent_terms(x):
            sides.append(
                tree_sum([tree_product(str(c), *(self._atom(i, e) for i, e in exponents)) for c, exponents in terms])
            )
        return sides[0] if sides[1] == "1" else tree_product(sides[0], ["^", sides[1], -1])

    def _atom(self, position: int | None, exponent: int) -> Tree:
        name = self.name("alpha", "alpha") if position is None else self._parameter(self.ring.field.atoms[position])
        return tree_power(["symbol", name], exponent)

    def _parameter(self, atom: sp.Expr) -> str:
        """The name of a parameter that stands for ``atom``, which must have one value throughout the sum."""
        if atom.as_dummy().has(*self.bound):
            raise UnsupportedError(f"certificates do not cover {quote(atom)}, which varies with the summation variable")
        return self.name(atom)

    def tree(self, expr: sp.Expr) -> Tree:
        if expr not in self._trees:
            charge(100, "writing the certificate")
            if expr.is_Add:
                tree = tree_sum(
                    [self.tree(term) for term in (expr.as_ordered_terms() if len(expr.args) < 50 else expr.args)]
                )
            elif expr.is_Mul:
                tree = tree_product(*map(self.tree, expr.args))
            elif expr.is_Pow and expr.exp.is_Integer:
                tree = tree_power(self.tree(expr.base) if expr.exp > 0 else self.constant(expr.base), int(expr.exp))
            else:
                tree = self._leaf(expr)
            self._trees[expr] = tree
        return self._trees[expr]

    def _leaf(self, expr: sp.Expr) -> Tree:
        if isinstance(expr, TRIGONOMETRIC) and self._tie is not None and self._tie.everywhere:
            return self.tree(self._tie.rewrite(expr))
        if isinstance(expr, TRIGONOMETRIC) and self._is_fixed(expr) and (far := self._far_trigonometric_term(expr)):
            return far
        try:
            reading = normal_form(self.ring, expr, self.roles, angles=self.angles)
        except UnsupportedError:  # a constant such as a[n] becomes a parameter; one that varies is refused there
            return self.constant(expr)
        value, uses = reading.value, reading.uses
        if len(uses) == 1 and value == self.ring.term(*uses[0]):
            return self._term(*uses[0])
        return self._polynomial(value)

    def _far_trigonometric_term(self, constant: sp.Expr) -> Tree | None:
        """A constant such as sin(1000), as a term of a wave that the summand holds."""
        for sequence in list(self.ring.sequences):
            place = index_in_trigonometric_sequence(sequence, constant)
            if place is not None and sequence.term(sp.S.One) != constant:
                term = self._term(sequence, place)
                return term if sequence.term(place) == constant else tree_product("-1", term)
        return None

    def _polynomial(self, value: Polynomial) -> Tree:
        def variable(v: Variable) -> Tree:
            slot = self.ring.variables.slot(v)
            if slot is None:
                return ["symbol", self.name(write_variable(self.ring, v))]
            return self._term(slot.window.sequence, slot.window.form + slot.shift)

        return tree_sum(
            [
                tree_product(self.scalar(c), *(tree_power(variable(v), e) for v, e in powers(m)))
                for m, c in value.terms.items()
            ]
        )

    def _term(self, sequence: RingSequence, index: sp.Expr) -> Tree:
        solution, signature = sequence.solution, sequence.recurrence.signature
        if sequence.exponential and not solution.has_preperiod:
            return ["power", self.scalar(signature[0]), self.index(index)]
        letter = fresh_symbol("iklm", sequence.term(sp.Dummy("index", integer=True)))
        sample = sequence.term(letter)
        plain = sample.name if isinstance(sample, CFiniteTerm) else None
        plain = plain or (sample.func.__name__ if sample.args == (letter,) else f"{letter} -> {text(sample)}")
        name = self.name(sequence, plain[:900])
        if name not in self.sequences:
            self.sequences[name] = self._definition(sequence)
        return ["term", name, self.index(index)]

    def _definition(self, sequence: RingSequence) -> dict[str, Any]:
        if sequence.solution.has_preperiod:
            raise UnsupportedError("version 1 has no sequences that start late")
        return self._first_terms(sequence.solution, sequence.order)

    def _first_terms(self, solution: Solution, count: int) -> dict[str, Any]:
        return {
            "signature": list(map(self.scalar, solution.recurrence.signature)),
            "initial": [self.scalar(solution.value(solution.start + step)) for step in range(count)],
            "start": solution.start,
        }


def tree_sum(parts: list[Tree]) -> Tree:
    return ["+", *parts] if len(parts) > 1 else parts[0] if parts else "0"


def tree_product(*factors: Tree) -> Tree:
    kept = [factor for factor in factors if factor != "1"]
    return ["*", *kept] if len(kept) > 1 else kept[0] if kept else "1"


def tree_power(base: Tree, exponent: int) -> Tree:
    return base if exponent == 1 else ["^", base, exponent]
