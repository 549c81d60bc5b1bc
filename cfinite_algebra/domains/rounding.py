"""Limits such as floor((n − 1)/2) and n(n + 1)/2: a polynomial trend, and an offset that depends on residues alone."""

from __future__ import annotations

import itertools
from collections.abc import Collection, Iterator
from math import lcm, prod
from typing import NamedTuple

import sympy as sp

from ..budget import charge
from . import indices

_ROUNDED = (sp.floor, sp.ceiling)
_WORK_PER_RESIDUE = 300


class Trend(NamedTuple):
    """An integer expression is ``form``, which has no constant term, plus one of the ``offsets``."""

    form: sp.Expr
    #: In rising order.
    offsets: tuple[sp.Rational, ...]

    @property
    def is_bounded(self) -> bool:
        return bool(self.form == 0)

    def bound(self) -> sp.Expr:
        """An expression with integer coefficients. Where it is at least 0, so is the rounded one."""
        above = self.form + self.offsets[0] + 1
        return indices.expand(_denominator(above) * above - 1)


def trend(expr: sp.Expr) -> Trend:
    """The trend of an integer ``expr``. What is not a rounded polynomial stays in its form."""
    expr = indices.expand(expr)
    nodes = [node for node in indices.unknowns(expr) if isinstance(node, _ROUNDED) and _smooth(node).is_polynomial()]
    form = indices.expand(expr.xreplace({node: _smooth(node) for node in nodes})).as_coeff_Add()[1]
    offset = indices.expand(expr - form)
    period = lcm(*map(_period, nodes))
    return Trend(form, tuple(sorted({offset.xreplace(point) for point in _residues(offset, period)})))


def is_whole(expr: sp.Expr, integers: Collection[sp.Symbol]) -> bool:
    """Whether a polynomial with rational coefficients is an integer wherever its symbols are, with their parities."""
    if not (expr.free_symbols <= set(integers) and expr.is_polynomial()):
        return False
    expr = sp.expand(expr)
    if not all(term.as_independent(*integers, as_Add=False)[0].is_Rational for term in sp.Add.make_args(expr)):
        return False
    return all(expr.xreplace(point).is_Integer for point in _residues(expr, _denominator(expr)))


def drop_needless_floors(expr: sp.Expr) -> sp.Expr:
    """A limit or an index without each floor around a fraction that is an integer anyway."""
    if expr.is_Atom:
        return expr
    images = {}
    for node in expr.atoms(sp.floor):
        (argument,) = node.args
        integers = [symbol for symbol in argument.free_symbols if symbol.is_integer is not False]
        if _denominator(argument) > 1 and is_whole(argument, integers):
            images[node] = argument
    return expr.xreplace(images)


def _smooth(expr: sp.Expr) -> sp.Expr:
    return expr.replace(lambda node: isinstance(node, _ROUNDED), lambda node: node.args[0])


def _denominator(expr: sp.Expr) -> int:
    return lcm(*(term.as_coeff_Mul(rational=True)[0].q for term in sp.Add.make_args(expr)))


def _period(node: sp.Expr) -> int:
    """A period of what the rounding in ``node`` takes off."""
    return prod(_denominator(sp.expand(inner.args[0])) for inner in node.atoms(*_ROUNDED))


def _residues(expr: sp.Expr, period: int) -> Iterator[dict[sp.Symbol, sp.Integer]]:
    """One point in each residue class that the symbols of ``expr`` can lie in."""
    symbols = sorted(expr.free_symbols, key=sp.default_sort_key)
    charge(_WORK_PER_RESIDUE * period ** len(symbols), "going through the residues of a limit")
    choices = [range(int(bool(s.is_odd)), 2 * period, 2) if s.is_odd or s.is_even else range(period) for s in symbols]
    for values in itertools.product(*choices):
        yield dict(zip(symbols, map(sp.Integer, values), strict=True))
