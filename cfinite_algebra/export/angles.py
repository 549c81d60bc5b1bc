"""Constants such as cos(x) and sin(x/2) in shared parameters, since the checker knows no trigonometry.

Each way is an identity, so the statement is about the same numbers: :doc:`/proofs/certificate`.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass
from functools import partial

import sympy as sp

from ..functions import SUPPORTED, TRIGONOMETRIC, Kind
from ..ring.trigonometric import as_exponentials

#: A larger multiple of a base angle is not written out as a polynomial.
_LARGEST_MULTIPLE = 24
#: Beyond this multiple of a base angle, the checker steps there much faster by powers than by a recurrence.
_FAR_MULTIPLE = 200


@dataclass(frozen=True)
class AngleForm:
    """A way to ``rewrite`` each trigonometric or hyperbolic function of a constant."""

    rewrite: Callable[[sp.Expr], sp.Expr]
    #: Whether terms such as sin(j·x) are rewritten too, and so are no sequences of their own.
    is_for_terms: bool = False


def angle_forms(whole: sp.Basic, integers: Collection[sp.Symbol]) -> Iterator[AngleForm | None]:
    """The ways to write the trigonometric constants of ``whole``, the most readable first. None leaves them."""
    trig_terms = whole.atoms(*TRIGONOMETRIC)
    bases = _base_angles(trig_terms, integers)
    parts = [part for trig_term in trig_terms for part in _summands(trig_term)]
    if any(unit in bases and abs(multiple) > _FAR_MULTIPLE * bases[unit] for multiple, unit in parts):
        yield AngleForm(as_exponentials, is_for_terms=True)
    yield None
    if trig_terms:
        yield AngleForm(partial(_in_base_angles, bases))
        yield AngleForm(as_exponentials)


def _summands(trig_term: sp.Expr) -> list[tuple[sp.Rational, sp.Expr]]:
    """The argument, as rational multiples of units."""
    return [term.as_coeff_Mul(rational=True) for term in sp.Add.make_args(sp.expand_mul(trig_term.args[0]))]


def _base_angles(trig_terms: Collection[sp.Expr], integers: Collection[sp.Symbol]) -> dict[sp.Expr, sp.Rational]:
    """For each unit but π, the largest multiple of it that all the angles and phases are made of."""
    bases: dict[sp.Expr, sp.Rational] = {}
    for trig_term in trig_terms:
        for multiple, term in _summands(trig_term):
            unit = sp.Mul(*(factor for factor in sp.Mul.make_args(term) if factor not in integers))
            if unit != sp.pi:
                bases[unit] = sp.gcd(bases.get(unit, 0), multiple)
    return bases


def _in_base_angles(bases: dict[sp.Expr, sp.Rational], trig_term: sp.Expr) -> sp.Expr:
    """By the addition formulas, with cos(kθ) = T(k, cos θ) and sin(kθ) = sin θ·U(k − 1, cos θ)."""
    is_circular = SUPPORTED[trig_term.func].kind is Kind.CIRCULAR
    even, odd, sign = (sp.cos, sp.sin, -1) if is_circular else (sp.cosh, sp.sinh, 1)
    cosine, sine = sp.S.One, sp.S.Zero
    for multiple, unit in _summands(trig_term):
        base = bases.get(unit, multiple)
        count, angle = multiple / base, base * unit
        if not count.is_Integer or abs(count) > _LARGEST_MULTIPLE:
            return trig_term
        next_cosine = sp.chebyshevt_poly(abs(count), even(angle))
        next_sine = sp.sign(count) * odd(angle) * sp.chebyshevu_poly(abs(count) - 1, even(angle))
        cosine, sine = cosine * next_cosine + sign * sine * next_sine, sine * next_cosine + cosine * next_sine
    return cosine if trig_term.func is even else sine
