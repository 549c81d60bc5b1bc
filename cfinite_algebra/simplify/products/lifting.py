"""An expression as a quotient of polynomials in the powers of a root: :doc:`/proofs/products`."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

import sympy as sp

from ...algebra.quadratic import Surd
from ...algebra.scalars import ONE, ZERO
from ...budget import charge
from ...domains import indices
from ...errors import UnsupportedError
from ...expressions.term import CFiniteTerm
from .factors import as_product, factor_in_terms, in_atoms
from .family import RootFamily
from .laurent import Key, Laurent, add_all, constant, negate

_HIGHEST_POWER = 12
#: The largest t for which a root is recognised as a multiple of r^(ℓ + t).
_REACH = 6


class LaurentFraction(NamedTuple):
    """``top`` over the keys of ``below``, each to its power. They hold terms of the family, and no quotient."""

    top: Laurent
    below: Counter[sp.Expr]


def lift_expression(family: RootFamily, expr: sp.Expr) -> LaurentFraction:
    """``expr`` in the powers of the root. What is not arithmetic, a term of the family or a sign becomes an atom."""
    charge(30, "looking for a product")
    root = family.root
    if expr in family.terms:
        return LaurentFraction(family.in_root_powers(family.terms[expr]), Counter())
    if expr.is_Add or expr.is_Mul:
        parts = [lift_expression(family, argument) for argument in expr.args]
        if expr.is_Mul:
            return LaurentFraction(
                root.product(*(part.top for part in parts)), sum((part.below for part in parts), Counter())
            )
        common: Counter[sp.Expr] = Counter()
        for part in parts:
            common |= part.below
        return LaurentFraction(
            add_all(root.product(part.top, _lift_product(family, common - part.below)) for part in parts), common
        )
    if expr.is_Pow:
        return _lift_pow(family, expr)
    if family.setting.is_new(expr) and (value := _lift_new_term(family, expr)):
        return LaurentFraction(value, Counter())
    return LaurentFraction(constant(family.field.convert(expr)), Counter())


def _lift_product(family: RootFamily, factors: Counter[sp.Expr]) -> Laurent:
    return family.root.product(*(lift_expression(family, factor).top for factor in factors.elements()))


def _lift_pow(family: RootFamily, expr: sp.Pow) -> LaurentFraction:
    base = expr.base
    form, count = indices.split(expr.exp)
    is_inside = base.has(*family.terms)
    if not family.setting.is_integer_form(form) or base.is_zero or (form == 0 and not is_inside):
        return LaurentFraction(constant(family.field.convert(expr)), Counter())
    if not is_inside:
        return LaurentFraction(
            family.root.product(family.power(base, form), constant(family.field.convert(base**count))), Counter()
        )
    if abs(count) > _HIGHEST_POWER:
        raise UnsupportedError("the power is too high")
    top, below = lift_expression(family, base)
    if count < 0 and below:
        return _with_quotient_as_base(family, base, form, count)
    varying = constant(family.field.atom(base**form) if form != 0 else ONE)
    if count < 0:
        return LaurentFraction(varying, Counter({base: -count}))
    return LaurentFraction(
        family.root.product(varying, *[top] * count), Counter({f: e * count for f, e in below.items()})
    )


def _with_quotient_as_base(family: RootFamily, base: sp.Expr, form: sp.Expr, count: int) -> LaurentFraction:
    above, below = base.as_numer_denom()
    if lift_expression(family, above).below or lift_expression(family, below).below:
        raise UnsupportedError("the quotient is too deep")
    varying = constant(family.field.atom(base**form) if form != 0 else ONE)
    return LaurentFraction(
        family.root.product(varying, *[lift_expression(family, below).top] * -count), Counter({above: -count})
    )


def _lift_new_term(family: RootFamily, term: CFiniteTerm) -> Laurent | None:
    """A term of a new sequence of order 2 whose roots are λ·r^ℓ and its conjugate, with λ its own conjugate."""
    root = family.root
    if len(term.signature) != 2 or len(term.initial) != 2:
        return None
    parts = [lift_expression(family, entry) for entry in (*term.signature, *term.initial)]
    if any(part.below for part in parts):
        return None
    trace, last, first, second = (part.top for part in parts)
    for scale, form, own in _trace_splittings(family, trace):
        own, other = root.product(scale, own), add_all([trace, negate(root.product(scale, own))])
        if add_all([root.product(own, other), last]):
            continue
        amplitude = root.quotient(add_all([second, negate(root.product(other, first))]), add_all([own, negate(other)]))
        if amplitude is None:
            return None
        steps = indices.expand(term.index - term.start)
        powers = _powers(family, indices.expand(form * steps))
        amplitudes = amplitude, add_all([first, negate(amplitude)])
        return root.product(_lift_power(family, scale, steps), add_all(map(root.product, amplitudes, powers)))
    return None


def _lift_power(family: RootFamily, base: Laurent, exponent: sp.Expr) -> Laurent:
    """A power of a ``base`` that is its own conjugate. It is an atom, unless the base is a sign."""
    expr = as_product(family, in_atoms(family, factor_in_terms(family, base)))
    if expr in (1, -1):
        return lift_expression(family, expr**exponent).top
    return constant(family.field.atom(sp.Pow(expr, exponent)))


def _powers(family: RootFamily, exponent: sp.Expr) -> tuple[Laurent, Laurent]:
    """r^exponent and its conjugate."""
    form, shift = (exponent, 0) if family.is_trigonometric else indices.split(exponent)
    c = family.shift(shift)
    return {Key(family.forms.pack(form)): c}, family.conjugate_power(form, family.root.conjugate(c))


def _trace_splittings(family: RootFamily, trace: Laurent) -> Iterator[tuple[Laurent, sp.Expr, Laurent]]:
    """The ways to write ``trace`` as λ·(r^ℓ + r̄^ℓ), each as (λ, ℓ, r^ℓ). An angle ℓ may end in π/2."""
    exponents = sorted({key.form for key in trace})
    for step in (exponents[-1] - exponent for exponent in exponents[:-1] if (exponents[-1] - exponent) % 2 == 0):
        form = family.choose_sign(step // 2)
        if family.is_trigonometric:
            choices = [(form, Surd(ONE))] + [(form - sp.pi / 2, Surd(ZERO, -ONE))] * (family.root.b == -1)
        elif family.setting.is_integer_form(form):
            choices = [(form + shift, family.shift(shift)) for shift in sorted(range(-_REACH, _REACH + 1), key=abs)]
        else:
            continue
        for exponent, c in choices:
            if (scale := family.root.quotient(trace, family.with_conjugate(form, c))) is not None:
                yield scale, exponent, {Key(family.forms.pack(form)): c}
