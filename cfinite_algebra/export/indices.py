"""Indices, limits and comparisons as the JSON trees of a certificate."""

from __future__ import annotations

from collections.abc import Collection, Iterable
from typing import NoReturn

import sympy as sp

from ..checker.fields import Tree
from ..domains import indices
from ..domains.inequalities import as_bound
from ..domains.rounding import is_whole
from ..errors import UnsupportedError, quote
from ..expressions.printing import text

# The smallest parts of a certificate's formulas: names, sums, products and powers.


class Names:
    """Gives each symbol, sequence or other owner a name that no other has."""

    def __init__(self) -> None:
        self._names: dict[object, str] = {}

    def of(self, owner: object, wanted: str | None = None) -> str:
        """The name of ``owner``. The first to ask for a name gets it, and later ones get underscores after it."""
        if owner not in self._names:
            name = wanted or text(owner)
            while name in self._names.values():
                name += "_"
            self._names[owner] = name
        return self._names[owner]


def tree_sum(parts: list[Tree]) -> Tree:
    return ["+", *parts] if len(parts) > 1 else parts[0] if parts else "0"


def tree_product(*factors: Tree) -> Tree:
    kept = [factor for factor in factors if factor != "1"]
    return ["*", *kept] if len(kept) > 1 else kept[0] if kept else "1"


def tree_power(base: Tree, exponent: int) -> Tree:
    return base if exponent == 1 else ["^", base, exponent]


def refuse(part: sp.Basic) -> NoReturn:
    """Raise the error for a ``part`` that the format cannot hold."""
    raise UnsupportedError(f"certificates do not cover {quote(part)}; use check() for a sum, or explain()")


# Integer expressions in a certificate: indices, limits and comparisons.


class IndexWriter:
    """Writes polynomials in the ``integers`` and in floors. The ``variables`` are those of them that sums bind.

    ``with_powers``, an index may hold a power such as 2^k, which otherwise needs a stand-in.
    """

    def __init__(
        self, names: Names, integers: frozenset[sp.Symbol], variables: Collection[sp.Symbol], with_powers: bool
    ) -> None:
        self._with_powers = with_powers
        self._names = names
        self._integers = integers
        self._variables = variables
        #: The names of further integers that stand for something else, such as 2^n or the truth of x > 0.
        self.stand_ins: dict[sp.Basic, str] = {}

    def index(self, expr: sp.Expr) -> Tree:
        """An expression that is an integer. One that is so by parity, as n·(n + 1)/2, is written as its floor."""
        form, constant = indices.split(indices.expand(expr))
        if all(weight.is_Integer for weight in form.as_coefficients_dict().values()):
            terms = [self.polynomial(term) for term in form.as_ordered_terms() if term != 0]
        else:
            terms = [["floor", self.polynomial(form)]]
        return tree_sum([*terms, str(constant)] if constant else terms)

    def limit(self, end: sp.Expr) -> Tree | None:
        """The limit of a sum, or None if it is infinite."""
        return None if end.is_infinite else self.index(end)

    def polynomial(self, expr: sp.Expr) -> Tree:
        """A polynomial with rational coefficients. Ceilings and remainders are written with floors."""
        if expr.is_Rational:
            return str(expr)
        if expr.is_Add:
            return tree_sum(list(map(self.polynomial, expr.as_ordered_terms())))
        if expr.is_Mul:
            return tree_product(*map(self.polynomial, expr.args))
        if self._is_power(expr):
            return ["power", str(expr.base), self.index(expr.exp)]
        if not self.is_polynomial(expr):
            return refuse(expr) if self.holds_variable(expr) else self.stand_in(expr)
        if expr.is_Symbol:
            return ["symbol", self._names.of(expr)]
        argument = self.polynomial(expr.args[0])
        if expr.is_Pow:
            return tree_power(argument, int(expr.exp))
        if isinstance(expr, sp.floor):
            return ["floor", argument]
        if isinstance(expr, sp.ceiling):
            return ["*", "-1", ["floor", ["*", "-1", argument]]]
        modulus = expr.args[1] if isinstance(expr, sp.Mod) else sp.S.One
        return ["+", argument, ["*", str(-modulus), ["floor", tree_product(str(1 / modulus), argument)]]]

    def stand_in(self, owner: sp.Basic) -> Tree:
        """An integer symbol that is named after ``owner``."""
        self.stand_ins[owner] = self._names.of(("integer", owner), text(owner))
        return ["symbol", self.stand_ins[owner]]

    def truth(self, condition: sp.Basic) -> Tree:
        """The comparison which says that ``condition`` holds, where its truth is an integer symbol."""
        return [">=", self.stand_in(condition), "1"]

    def comparison(self, relation: sp.Rel) -> Tree | None:
        """``relation`` as a comparison of indices, if it is one."""
        gap = indices.expand(relation.lhs - relation.rhs)
        if not self.varies(gap):
            return None
        is_equation = isinstance(relation, (sp.Eq, sp.Ne))
        is_weak, is_greater = relation.rel_op.endswith("="), relation.rel_op.startswith(">")
        if self.is_polynomial(gap):
            gap *= sp.ilcm(1, *(weight.q for weight in gap.as_coefficients_dict().values()))
            if is_equation:
                return [relation.rel_op, self.index(gap), "0"]
            return [">=", self.index(gap if is_greater else -gap), "0" if is_weak else "1"]
        bound = None if is_equation else as_bound(gap if is_greater == is_weak else -gap, self._integers)
        if bound is None or not self._can_write(bound):
            return None
        return [">=", self.index(bound if is_weak else -bound - 1), "0"]

    def condition(self, relation: sp.Rel) -> Tree:
        """A linear ``relation`` as a comparison of version 3, which has congruences."""
        remainder, residue = relation.args
        if isinstance(relation, sp.Eq) and isinstance(remainder, sp.Mod) and residue.is_Integer:
            form, modulus = remainder.args
            if 0 <= residue < modulus and self.is_index(form):
                return ["congruent", self.index(form), str(residue), int(modulus)]
        if relation.rel_op == ">=" and all(map(self.is_index, relation.args)):
            return [">=", *map(self.index, relation.args)]
        return self.comparison(relation) or refuse(relation)

    def domain(self, conditions: Iterable[sp.Basic]) -> list[Tree]:
        """Those of the ``conditions`` that are on integers, and the truth of each that has got a stand-in by now."""
        domain: list[Tree] = []
        for condition in conditions:
            if condition.is_Relational and (comparison := self.comparison(condition)) and comparison not in domain:
                domain.append(comparison)
        return domain + [self.truth(owner) for owner in list(self.stand_ins) if owner.is_Relational]

    def varies(self, expr: sp.Basic) -> bool:
        """Whether ``expr`` depends on an integer symbol."""
        return not self._integers.isdisjoint(expr.free_symbols) or bool(expr.has(*self.stand_ins))

    def holds_variable(self, expr: sp.Basic) -> bool:
        """Whether ``expr`` depends on the variable of a sum."""
        return not expr.free_symbols.isdisjoint(self._variables)

    def is_polynomial(self, expr: sp.Expr) -> bool:
        """Whether ``expr`` is a polynomial in integer symbols and in floors of such, with rational coefficients."""
        if expr.is_Add or expr.is_Mul:
            return all(map(self.is_polynomial, expr.args))
        if expr.is_Pow:
            return bool(expr.exp.is_Integer and expr.exp > 0) and self.is_polynomial(expr.base)
        if isinstance(expr, sp.Mod):
            return bool(expr.args[1].is_Integer) and self.is_polynomial(expr.args[0])
        if isinstance(expr, (sp.floor, sp.ceiling, sp.frac)):
            return self.is_polynomial(expr.args[0])
        return bool(expr.is_Rational) or expr in self._integers

    def is_index(self, expr: sp.Expr) -> bool:
        """Whether ``expr`` is an integer polynomial, and linear in the variable of each sum."""
        expr = indices.expand(self.with_exponents(expr))
        if not (indices.is_integral(expr, self._integers) or is_whole(expr, self._integers)):
            return False
        return not any(power.has(*self._variables) for power in expr.atoms(sp.Pow)) and self._can_write(expr)

    def with_exponents(self, expr: sp.Expr) -> sp.Expr:
        """``expr`` with the exponent in place of each power that an index may hold. It is an index if that is one."""
        return expr.xreplace({power: power.exp for power in expr.atoms(sp.Pow) if self._is_power(power)})

    def _is_power(self, expr: sp.Expr) -> bool:
        is_of_number = expr.is_Pow and expr.base.is_Integer and expr.base > 1
        return bool(self._with_powers and is_of_number and self.is_polynomial(expr.exp) and self.is_index(expr.exp))

    def _can_write(self, expr: sp.Expr) -> bool:
        """A part that is no polynomial needs a stand-in, and so must not vary within a sum."""
        return all(self.is_polynomial(part) or not self.holds_variable(part) for part in indices.unknowns(expr))
