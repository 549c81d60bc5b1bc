"""Proving that a constant is 0, when its interval is too small to show anything else."""

from __future__ import annotations

from collections.abc import Mapping

import sympy as sp

from ..errors import CFiniteError, quote
from ..ring.points import is_zero
from .outcomes import Imprecise, Undecided


class SomeRoot(sp.Symbol):  # type: ignore[misc]
    """Any one root of a polynomial. Unlike a ``CRootOf`` it allows all coefficients, and isolates nothing."""

    #: The leading one first.
    coefficients: list[sp.Expr]

    @classmethod
    def of(cls, coefficients: list[sp.Expr]) -> SomeRoot:
        root = cls(f"RootOf({quote(sp.Poly(coefficients, sp.Dummy('t')).as_expr())})")
        root.coefficients = coefficients
        return root

    def __new__(cls, name: str) -> SomeRoot:
        root: SomeRoot = sp.Symbol.__xnew__(cls, name)  # not from SymPy's cache, which goes by the name
        return root

    def _hashable_content(self) -> tuple[object, ...]:
        return self.name, *self.coefficients


def require_zero(constant: sp.Expr, roots: Mapping[sp.Dummy, list[sp.Expr]]) -> None:
    """Prove that ``constant`` is 0, or raise ``Undecided``.

    It may hold names for roots; ``roots`` gives the coefficients of their polynomials, by which it is reduced.
    """
    for name, coefficients in roots.items():
        if constant.has(name):
            numerator = constant.as_numer_denom()[0]
            if not numerator.is_polynomial(name):
                raise Undecided("a point lies too close to the edge of a condition")
            remainder = sp.Poly(numerator, name).rem(sp.Poly(coefficients, name))
            for coefficient in remainder.coeffs():
                require_zero(coefficient, roots)
            return
    try:
        is_proved = constant == 0 or (constant.is_number and is_zero(constant))
    except CFiniteError:
        is_proved = False
    if not is_proved:
        raise Imprecise
