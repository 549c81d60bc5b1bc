"""Linear indices, and the range of a sum."""

from __future__ import annotations

from collections.abc import Collection
from typing import NamedTuple

import sympy as sp

from ..budget import charge, require
from ..expressions.binding import outer_parts

# Linear indices a·n + b·j + c, as SymPy expressions.


def expand(index: sp.Expr) -> sp.Expr:
    """``index`` as a flat sum."""
    if all(term.as_coeff_Mul()[1].is_Atom for term in sp.Add.make_args(index)):
        return index
    sums = 1
    for node in sp.preorder_traversal(index):
        if node.is_Add:
            sums *= len(node.args)
    require("monomials", sums, "the number of monomials in an index")
    charge(100 + 50 * sums, "multiplying out an index")
    return sp.expand(index, power_exp=False, power_base=False, multinomial=False, log=False)


def split(index: sp.Expr) -> tuple[sp.Expr, int]:
    """(ℓ, c) with index = ℓ + c, where c is the integer part of the constant term."""
    number, form = expand(index).as_coeff_Add()
    if number.is_Integer:
        return form, int(number)
    return form + number % 1, int(number // 1)


def slope(index: sp.Expr, variable: sp.Symbol) -> sp.Expr | None:
    """The coefficient of ``variable``, or None if ``index`` is not linear in it."""
    parts = []
    for term in sp.Add.make_args(expand(index)):
        if term.has(variable):
            coefficient, rest = term.as_independent(variable, as_Add=False)
            if rest != variable:
                return None
            parts.append(coefficient)
    return sp.Add(*parts)


def at(index: sp.Expr, variable: sp.Symbol, value: sp.Expr | int) -> sp.Expr:
    """``index`` at ``variable`` = ``value``, as a flat sum."""
    charge(70, "moving an index")
    return expand(index.xreplace({variable: sp.sympify(value, strict=True)}))


class SteppedIndex(NamedTuple):
    """The index form + shift + stride·variable."""

    form: sp.Expr
    shift: int
    stride: int


def progression(index: sp.Expr, variable: sp.Symbol) -> SteppedIndex | None:
    """``index`` as a progression in ``variable``, or None unless its slope is an integer."""
    stride = slope(index, variable)
    if stride is None or not stride.is_Integer:
        return None
    return SteppedIndex(*split(at(index, variable, 0)), int(stride))


def is_integral(expr: sp.Expr, integers: Collection[sp.Symbol]) -> bool:
    """Whether ``expr`` is an integer whenever the symbols ``integers`` are."""
    pairs = [term.as_coeff_Mul() for term in sp.Add.make_args(expr)]
    if all(c.is_Integer and (rest == 1 or rest in integers) for c, rest in pairs):
        return True
    return bool(_declare_integers(expr, integers).is_integer)


def is_real(expr: sp.Expr, integers: Collection[sp.Symbol]) -> bool:
    """Whether ``expr`` is real whenever the symbols ``integers`` are integers."""
    return bool(_declare_integers(expr, integers).is_real)


def _declare_integers(expr: sp.Expr, integers: Collection[sp.Symbol]) -> sp.Expr:
    """``expr`` in symbols that SymPy knows to be integers."""
    undeclared = [s for s in expr.free_symbols if s in integers and not s.is_integer]
    return expr.xreplace({s: sp.Dummy(integer=True) for s in undeclared})


def primitive(stride: sp.Expr) -> tuple[int, sp.Expr]:
    """(b, u) with stride = b·u, for the largest integer b that is plainly a factor; u has no minus sign."""
    content, unit = expand(stride).primitive()
    if unit.could_extract_minus_sign():
        content, unit = -content, -unit
    return content.p, unit / content.q


def divide(expr: sp.Expr, unit: sp.Expr, integers: Collection[sp.Symbol]) -> tuple[sp.Expr, sp.Expr]:
    """(i, c) with expr = unit·i + c, where i is an integer combination of 1 and the ``integers``."""
    rest = expand(expr)
    index = []
    lead = max(sp.Add.make_args(unit), key=sp.default_sort_key)
    for term in sp.Add.make_args(rest):
        number, factor = (term / lead).as_coeff_Mul()
        if number.is_Integer and (factor == 1 or factor in integers):
            index.append(number * factor)
    quotient = sp.Add(*index)
    return quotient, expand(rest - unit * quotient)


def unknowns(expr: sp.Expr) -> dict[sp.Expr, int]:
    """The non-constant terms of a limit or an index, each taken as an independent integer, with their weights."""
    found = {}
    for term in sp.Add.make_args(expr):
        weight, atom = term.as_coeff_Mul()
        if atom == 1:
            continue
        if weight.is_Integer:
            found[atom] = int(weight)
        else:
            found[term] = 1
    return found


# The range of a sum.


class Place(NamedTuple):
    """A value of the variable, and the sign that its term has in the sum."""

    sign: int
    at: sp.Expr


class SumRange(NamedTuple):
    """variable = lower, …, upper, both inclusive. Reversed limits follow Karr, as in SymPy."""

    variable: sp.Symbol
    lower: sp.Expr
    upper: sp.Expr

    @property
    def terms(self) -> sp.Expr:
        """The number of terms; negative for reversed limits."""
        return expand(self.upper - self.lower + 1)

    def places(self) -> tuple[Place, ...]:
        """The places of a range whose length is a number."""
        count = int(self.terms)
        if count < 0:
            return tuple(Place(-1, self.lower + i) for i in range(count, 0))
        return tuple(Place(1, self.lower + i) for i in range(count))

    @property
    def is_infinite(self) -> bool:
        return bool(self.lower.is_infinite or self.upper.is_infinite)


def outermost(expr: sp.Sum) -> tuple[sp.Expr, SumRange]:
    """The summand and the range of the outermost sum of ``expr``."""
    summand, variable, lower, upper = outer_parts(expr)
    return summand, SumRange(variable, lower, upper)
