"""The integers of version 2: indices, limits and comparisons."""

from __future__ import annotations

from typing import NoReturn

import sympy as sp

from ..checker.fields import Tree
from ..domains import indices
from ..domains.inequalities import as_bound
from ..domains.rounding import is_whole
from ..errors import UnsupportedError, quote
from ..expressions.printing import text
from ..ring.trigonometric import base_angles
from .ties import Tie
from .trees import TreeWriter, tree_power, tree_product, tree_sum


class IndexWriter(TreeWriter):
    """Writes those of the parts of ``whole``, whose free integer symbols are ``integers``."""

    def __init__(self, integers: frozenset[sp.Symbol], whole: sp.Basic, tie: Tie | None) -> None:
        variables = {variable for total in whole.atoms(sp.Sum) for variable in total.variables}
        super().__init__(integers | variables, list(variables), [], (), tie)
        self.angles = base_angles(whole, self.roles.integers)
        #: The names of integers that stand for something else, as for the truth of x > 0.
        self.stand_ins: dict[sp.Basic, str] = {}
        #: Symbols that stand for a product of integers while the reader is at work.
        self._hidden: dict[sp.Symbol, sp.Expr] = {}

    def forget(self) -> None:
        super().forget()
        self.stand_ins = {}

    def _varies(self, expr: sp.Basic) -> bool:
        return not self.roles.integers.isdisjoint(expr.free_symbols) or bool(expr.has(*self.stand_ins))

    def _holds_variable(self, expr: sp.Basic) -> bool:
        return not expr.free_symbols.isdisjoint(self.bound)

    def truth(self, condition: sp.Basic) -> Tree:
        """That ``condition`` holds, where its truth is an integer of its own."""
        return [">=", self._stand_in(condition), "1"]

    def _stand_in(self, owner: sp.Basic) -> Tree:
        self.stand_ins[owner] = self.name(("integer", owner), text(owner))
        return ["symbol", self.stand_ins[owner]]

    def comparison(self, relation: sp.Rel) -> Tree | None:
        """``relation`` as a comparison of indices, if it is one."""
        gap = indices.expand(relation.lhs - relation.rhs)
        if not self._varies(gap):
            return None
        if self._is_polynomial(gap):
            gap *= sp.ilcm(1, *(weight.q for weight in gap.as_coefficients_dict().values()))
            if isinstance(relation, (sp.Eq, sp.Ne)):
                return [relation.rel_op, self.index(gap), "0"]
            gap = gap if relation.rel_op.startswith(">") else -gap
            return [">=", self.index(gap), "0" if relation.rel_op.endswith("=") else "1"]
        if isinstance(relation, (sp.Eq, sp.Ne)):
            return None
        is_weak = relation.rel_op.endswith("=")
        bound = as_bound(gap if relation.rel_op.startswith(">") == is_weak else -gap, self.roles.integers)
        if bound is None or not all(self._is_factor(u) or not self._holds_variable(u) for u in indices.unknowns(bound)):
            return None
        return [">=", self.index(bound if is_weak else -bound - 1), "0"]

    def _is_polynomial(self, expr: sp.Expr) -> bool:
        """Whether it is one in integer symbols and in floors of such, with rational coefficients."""
        if expr.is_Add or expr.is_Mul:
            return all(map(self._is_polynomial, expr.args))
        return bool(expr.is_Rational) or self._is_factor(expr)

    def _is_factor(self, expr: sp.Expr) -> bool:
        if expr.is_Pow:
            return bool(expr.exp.is_Integer and expr.exp > 0) and self._is_polynomial(expr.base)
        if isinstance(expr, sp.Mod):
            return bool(expr.args[1].is_Integer) and self._is_polynomial(expr.args[0])
        if isinstance(expr, (sp.floor, sp.ceiling, sp.frac)):
            return self._is_polynomial(expr.args[0])
        return expr in self.roles.integers

    def limit(self, end: sp.Expr) -> Tree | None:
        return None if end.is_infinite else self.index(end)

    def index(self, expr: sp.Expr) -> Tree:
        """An expression that is an integer. One that is so by parity, as n·(n + 1)/2, is written as its floor."""
        form, constant = indices.split(indices.expand(expr).xreplace(self._hidden))
        tree = self._polynomial_tree(form)
        if not all(weight.is_Integer for weight in form.as_coefficients_dict().values()):
            tree = ["floor", tree]
        return tree if not constant else str(constant) if form == 0 else ["+", tree, str(constant)]

    def _polynomial_tree(self, expr: sp.Expr) -> Tree:
        if expr.is_Rational:
            return str(expr)
        if expr.is_Add:
            return tree_sum(list(map(self._polynomial_tree, expr.as_ordered_terms())))
        if expr.is_Mul:
            return tree_product(*map(self._polynomial_tree, expr.args))
        if not self._is_factor(expr):
            return refuse(expr) if self._holds_variable(expr) else self._stand_in(expr)
        if expr.is_Symbol:
            return ["symbol", self.name(expr)]
        argument = self._polynomial_tree(expr.args[0])
        if expr.is_Pow:
            return tree_power(argument, int(expr.exp))
        if isinstance(expr, sp.floor):
            return ["floor", argument]
        if isinstance(expr, sp.ceiling):
            return ["*", "-1", ["floor", ["*", "-1", argument]]]
        modulus = expr.args[1] if isinstance(expr, sp.Mod) else sp.S.One
        return ["+", argument, ["*", str(-modulus), ["floor", tree_product(str(1 / modulus), argument)]]]

    def _is_index(self, expr: sp.Expr) -> bool:
        """Whether it is an integer polynomial, and linear in each summation variable."""
        expr = indices.expand(expr)
        if not (indices.is_integral(expr, self.roles.integers) or is_whole(expr, self.roles.integers)):
            return False
        if any(power.has(*self.bound) for power in expr.atoms(sp.Pow)):
            return False
        return all(self._is_polynomial(part) or not self._holds_variable(part) for part in indices.unknowns(expr))


def refuse(part: sp.Basic) -> NoReturn:
    raise UnsupportedError(f"certificates do not cover {quote(part)}; use check() for such a sum")
