"""SymPy expressions as the formulas of version 2, which adds sums, cases, floors, binomials and strides."""

from __future__ import annotations

from collections.abc import Collection
from itertools import combinations
from math import floor, log10
from typing import Any, cast

import sympy as sp
from flint import acb, fmpq_poly

from ..algebra.scalars import fraction
from ..budget import charge
from ..checker.fields import Tree
from ..domains import indices
from ..domains.regions import Alternative, alternatives
from ..errors import UnsupportedError
from ..expressions.binding import index_of, outer_parts, replace_free, restore_names
from ..expressions.exact import is_power_of_zero
from ..expressions.term import CFiniteTerm
from ..functions import CASES, SEQUENCES, TRIGONOMETRIC
from ..ring import sources
from ..ring.normal_form import normal_form
from ..ring.roles import Roles
from ..ring.variables import RingSequence
from .indexing import IndexWriter, refuse
from .ties import Tie
from .trees import tree_power, tree_product, tree_sum

#: The format's own functions. SymPy's are mere names in it, which no rule knows anything about.
EXP, LOG = (sp.Function(name, own=True) for name in ("exp", "log"))


class GuardedWriter(IndexWriter):
    """``integers`` are the free integer symbols. The ``opaque`` sums have no closed form, and count as parameters."""

    def __init__(
        self, integers: frozenset[sp.Symbol], whole: sp.Basic, opaque: Collection[sp.Expr], tie: Tie | None
    ) -> None:
        super().__init__(integers, whole, tie)
        self._opaque = opaque

    def algebraic(self) -> dict[str, Any] | None:
        """With a point that is nearer to the root in use than to any other."""
        found, field = super().algebraic(), self.ring.field
        if found is None or field.extension.minimal is None:
            return None
        digits = _digits_apart(field.extension.minimal)
        alpha = fraction(field.extension, field.extension.in_alpha(fmpq_poly([0, 1])))
        parts = sp.N(field.to_expr(alpha), digits + 10).as_real_imag()
        rounded = [sp.Rational(sp.floor(part * 10**digits + sp.S.Half), 10**digits) for part in parts]
        return found | {"near": list(map(str, rounded))}

    def tree(self, expr: sp.Expr) -> Tree:
        if not self._varies(expr) and not expr.has(sp.Sum, EXP, LOG, *CASES):
            return super().tree(expr)
        if expr not in self._trees:
            charge(100, "writing the certificate")
            self._trees[expr] = self._structure(expr)
        return self._trees[expr]

    def _structure(self, expr: sp.Expr) -> Tree:
        if expr.is_Add:
            return tree_sum([self.tree(term) for term in _in_order(expr)])
        if expr.is_Mul:  # a rule looks for a sum in the last factor
            return tree_product(*map(self.tree, sorted(expr.args, key=lambda factor: factor.has(sp.Sum))))
        if expr.is_Pow and expr.exp.is_Integer:
            return tree_power(self.tree(expr.base), int(expr.exp))
        if expr.is_Symbol:
            return ["symbol", self.name(expr)]
        if expr.func in (EXP, LOG):
            return [expr.name, self.tree(expr.args[0])]
        if isinstance(expr, sp.Sum) and restore_names(expr) in self._opaque:
            return ["symbol", self._parameter(restore_names(expr))]
        if (branches := self._branches(expr)) is not None:
            return self._cases(branches)
        if isinstance(expr, sp.Sum):
            summand, variable, lower, upper = outer_parts(expr)
            return ["sum", self.name(variable), self.limit(lower), self.limit(upper), self.tree(summand)]
        return self._function(expr) or self._read(expr)

    def _branches(self, expr: sp.Expr) -> list[Alternative] | None:
        """Those of ``expr``, or of the first function with cases in its arguments or its limits."""
        inside = sp.Tuple(*outer_parts(expr)[2:]) if isinstance(expr, sp.Sum) else expr
        for part in sp.preorder_traversal(inside):
            is_open = isinstance(part, sp.Piecewise) or (isinstance(part, CASES) and self._varies(part))
            if is_open and (found := alternatives(part, self.roles.integers)) is not None:
                return [Alternative(replace_free(expr, {part: value}), condition) for value, condition in found]
        return None

    def _cases(self, branches: list[Alternative]) -> Tree:
        """A value that is left undefined is written as 0. The domain of the statement keeps away from it."""
        result: Tree = "0"
        for value, condition in reversed(branches):
            result = self._choice(condition, "0" if value is sp.nan else self.tree(value), result)
        return result

    def _choice(self, condition: sp.Basic, then: Tree, otherwise: Tree) -> Tree:
        if condition in (sp.true, sp.false):
            return then if condition else otherwise
        if isinstance(condition, (sp.And, sp.Or)):
            first, *others = condition.args
            rest = self._choice(condition.func(*others), then, otherwise)
            return self._choice(first, *((rest, otherwise) if isinstance(condition, sp.And) else (then, rest)))
        if isinstance(condition, (sp.Not, sp.ITE, sp.Xor)) and (plain := condition.to_nnf(False)) != condition:
            return self._choice(plain, then, otherwise)
        if not condition.is_Relational:
            refuse(condition)
        if (branches := self._branches(condition)) is not None:
            result = otherwise
            for inner, test in reversed(branches):
                result = self._choice(test, self._choice(inner, then, otherwise), result)
            return result
        if (comparison := self.comparison(condition)) is not None:
            return ["if", comparison, then, otherwise]
        if self._holds_variable(condition):
            return self._periodic_choice(condition, then, otherwise)
        if isinstance(condition, sp.Eq):
            condition, then, otherwise = condition.negated, otherwise, then
        return ["if", self.truth(condition), then, otherwise]

    def _periodic_choice(self, condition: sp.Basic, then: Tree, otherwise: Tree) -> Tree:
        """A condition such as Mod(F(j), 2) = 0, by the periodic sequence that is 1 where it holds."""
        holds = self._read(sp.Piecewise((1, condition), (0, True)))
        return tree_sum([otherwise, tree_product(holds, tree_sum([then, tree_product("-1", otherwise)]))])

    def _function(self, expr: sp.Expr) -> Tree | None:
        """A function that the format has, or a term or a power at an index."""
        if self._is_factor(expr):
            return self._polynomial_tree(expr)
        if expr in self.stand_ins:
            return self._stand_in(expr)
        if isinstance(expr, (CFiniteTerm, *SEQUENCES)) and self._varies(index_of(expr)):
            return (
                self._term(sources.sequence_of_term(self.ring, expr), index_of(expr))
                if self._is_index(index_of(expr))
                else None
            )
        if expr.is_Pow and self._is_index(expr.exp) and self._is_polynomial(expr.exp):
            return self._exponential(expr)
        if isinstance(expr, sp.binomial) and expr.args[1].is_Integer and not self._is_index(expr.args[0]):
            return self.tree(sp.expand_func(expr))
        if isinstance(expr, sp.binomial):
            return ["binomial", *map(self.index, expr.args)] if all(map(self._is_index, expr.args)) else None
        if isinstance(expr, (sp.factorial, sp.gamma)) and self._is_index(expr.args[0]):
            return ["factorial", self.index(expr.args[0] - int(isinstance(expr, sp.gamma)))]
        return None

    def _exponential(self, power: sp.Pow) -> Tree | None:
        if power.base == 0 or is_power_of_zero(power):
            return None
        if not self._holds_variable(power.base):
            return ["power", self.tree(power.base), self.index(power.exp)]
        root, inner = power.base.as_base_exp()
        return None if self._holds_variable(root) else self.tree(root ** indices.expand(inner * power.exp))

    def _read(self, expr: sp.Expr) -> Tree:
        """What the solver's reader makes of it. A product of integers, as in sin(m·j), is hidden from that."""
        is_linear = expr.func in (*TRIGONOMETRIC, sp.exp, sp.Pow)
        flat = expr.func(*map(indices.expand, expr.args)) if is_linear else expr
        products = {}
        for product in flat.atoms(sp.Mul):
            factors = [factor for factor in product.args if factor in self.roles.integers]
            if len(factors) > 1:
                name = sp.Symbol(f" {sp.Mul(*factors)}", integer=True)
                self._hidden[name] = sp.Mul(*factors)
                products[product] = name * product / self._hidden[name]
        flat = flat.xreplace(products)
        roles = Roles.of(self.roles.integers | set(self._hidden))
        angles = self.angles if not products else None
        try:
            reading = normal_form(self.ring, flat, roles, angles=angles)
        except UnsupportedError:
            return ["symbol", self._parameter(expr)]
        value, uses = reading.value, reading.uses
        if len(uses) == 1 and value == self.ring.term(*uses[0]):
            return self._term(*uses[0])
        if (
            reading.side_conditions.bounds or reading.side_conditions.assumed
        ):  # the reading holds only from some index on
            refuse(expr)
        return self._polynomial(value)

    def _atom(self, position: int | None, exponent: int) -> Tree:
        """The coefficients of a sequence may hold terms such as L(m)."""
        if position is not None and self._varies(atom := self.ring.field.atoms[position]):
            return tree_power(self.tree(atom), exponent)
        return super()._atom(position, exponent)

    def _definition(self, sequence: RingSequence) -> dict[str, Any]:
        """Something like Mod(2^i, 12) has values before its period begins, which its solution leaves out."""
        solution = sequence.solution
        exceptions = max(solution.valid_from - solution.start, int(solution.has_preperiod))
        definition = self._first_terms(solution, solution.recurrence.order + exceptions)
        if (
            solution.has_preperiod
            and solution.start > 0
            and not isinstance(sequence.term(sp.Dummy(integer=True)), CFiniteTerm)
        ):
            earlier = [self.constant(sequence.term(sp.Integer(index))) for index in range(solution.start)]
            definition |= {"initial": earlier + definition["initial"], "start": 0}
        return definition


def _digits_apart(minimal: fmpq_poly) -> int:
    """So many decimals tell the roots of ``minimal`` apart."""
    roots = [complex(root) for root, _ in cast("list[tuple[acb, int]]", minimal.complex_roots())]
    gap = min((abs(first - second) for first, second in combinations(roots, 2)), default=1)
    return max(2, 2 - floor(log10(gap or 1e-30)))


def _in_order(total: sp.Add) -> list[sp.Expr]:
    """To order the terms, SymPy evaluates any Sum among them numerically."""
    return list(total.as_ordered_terms() if len(total.args) < 50 and not total.has(sp.Sum) else total.args)
