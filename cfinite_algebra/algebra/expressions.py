"""Building large SymPy expressions quickly.

Most of the time of a plain call goes into SymPy's search for simplifications in each product. A
product of powers of distinct symbols and terms has none, so it is put together directly, in
SymPy's own order; the result is the very expression that ``Mul`` would give.
"""

from __future__ import annotations

from collections.abc import Iterable
from functools import cmp_to_key

import sympy as sp
from flint import fmpq

from ..budget import charge
from ..functions import SEQUENCES

_CANONICAL = cmp_to_key(sp.Basic.compare)
_INERT = (sp.Symbol, *SEQUENCES)


def rational_expr(x: fmpq) -> sp.Rational:
    return sp.Integer(int(x.p)) if x.q == 1 else sp.Rational.from_coprime_ints(int(x.p), int(x.q))


def power_expr(base: sp.Expr, exponent: sp.Expr) -> sp.Expr:
    """The power, with (1/2)ⁿ as 2⁻ⁿ. SymPy 1.14 writes it so within a product, and 1.15 does not."""
    if base.is_Rational and base.p == 1:
        return sp.Integer(base.q) ** -exponent
    return base**exponent


def nodes_of(expr: sp.Basic, *kinds: type) -> set[sp.Expr]:
    """``expr.atoms(*kinds)``. It enters each distinct node once, however often a long answer repeats it."""
    seen = {expr}
    pending = [expr]
    while pending:
        for argument in pending.pop().args:
            if argument not in seen:
                seen.add(argument)
                pending.append(argument)
    return {node for node in seen if isinstance(node, kinds)}


def are_independent(bases: list[sp.Expr]) -> bool:
    """Whether SymPy simplifies no product of powers of ``bases``, and merges no two such products."""
    return len({b for b in bases if isinstance(b, _INERT) or getattr(b, "is_inert", False)}) == len(bases)


def distinct_sum(terms: Iterable[sp.Expr]) -> sp.Expr:
    """``Add`` of rational multiples of different monomials in independent bases."""
    terms = sorted(terms, key=_CANONICAL)
    return sp.Add(*sorted(terms, key=lambda term: not term.is_Rational), evaluate=False)


def sum_of(parts: Iterable[sp.Expr]) -> sp.Expr:
    """``Add`` of finite ``parts``. If no two terms merge, SymPy need not work out the properties of each number."""
    terms = [term for part in parts for term in sp.Add.make_args(part)]
    monomials = {term.as_coeff_Mul()[1] for term in terms}
    return distinct_sum(terms) if len(monomials) == len(terms) and sp.S.Zero not in terms else sp.Add(*terms)


class Products:
    """Makes products of powers, and remembers the powers."""

    def __init__(self) -> None:
        self._powers: dict[tuple[sp.Expr, int], sp.Expr] = {}

    def __call__(self, coefficient: sp.Expr, powers: Iterable[tuple[sp.Expr, int]]) -> sp.Expr:
        pairs = list(powers)
        if not (coefficient.is_Rational and pairs and are_independent([base for base, _ in pairs])):
            charge(50 + 35 * len(pairs), "writing the answer")
            return sp.Mul(coefficient, *(base**exponent for base, exponent in pairs))
        charge(25 + 12 * len(pairs), "writing the answer")
        factors = sorted(map(self._power, pairs), key=_CANONICAL)
        return sp.Mul(*([] if coefficient is sp.S.One else [coefficient]), *factors, evaluate=False)

    def _power(self, pair: tuple[sp.Expr, int]) -> sp.Expr:
        if pair not in self._powers:
            self._powers[pair] = pair[0] if pair[1] == 1 else sp.Pow(*pair, evaluate=False)
        return self._powers[pair]
