"""An expression as a quotient of polynomials in the powers of a root, and its factors that are terms."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import suppress
from math import prod
from typing import NamedTuple

import sympy as sp

from ...algebra.quadratic import Surd
from ...algebra.scalars import ONE, PRIME, ZERO, Scalar, poles, prime_factors, residue
from ...budget import charge
from ...domains import indices
from ...errors import UnsupportedError
from ...expressions.term import CFiniteTerm
from ...functions import TRIGONOMETRIC
from ..layout import in_brackets
from ..lengths import expression_length, text_length
from .family import MemberTerm, RootFamily
from .laurent import Key, Laurent, add_all, constant, negate

# Factoring a polynomial in the powers of a root into terms of its family.

# A quick test, modulo a prime, of whether a term can divide a polynomial in the powers of a root.

_Pair = tuple[int, int]


def possible_divisors(
    family: RootFamily, line: Laurent, form: sp.Expr, terms: Iterable[MemberTerm]
) -> Iterator[MemberTerm]:
    """Those of the ``terms`` at ``form`` that may divide ``line``, whose powers differ by multiples of 2·form.

    With c·X + d/X for a term, ``line`` must vanish at X² = −d/c. All signs are taken as 1.
    """
    a, b = residue(family.root.a), residue(family.root.b)

    def times(p: _Pair, q: _Pair) -> _Pair:
        square = p[1] * q[1]
        return (p[0] * q[0] + b * square) % PRIME, (p[0] * q[1] + p[1] * q[0] + a * square) % PRIME

    step = 2 * family.forms.pack(form)
    lowest = min((key.form for key in line), key=lambda exponent: exponent * step)
    coefficients = [((key.form - lowest) // step, _reduce_mod_prime(c)) for key, c in line.items()]
    degree = max(exponent for exponent, _ in coefficients)
    (norm,) = map(_reduce_mod_prime, family.conjugate_power(form, Surd(ONE)).values())
    amplitudes = {member: _reduce_mod_prime(member.amplitude) for member in family.members}
    for term in terms:
        charge(2 * degree * len(coefficients), "looking for a product")
        c = times(amplitudes[term.member], _reduce_mod_prime(family.shift(term.shift)))
        d = times((-c[0] - a * c[1], c[1]), norm)
        values = []
        for exponent, value in coefficients:
            for factor in [d] * exponent + [c] * (degree - exponent):
                value = times(value, factor)
            values.append(value)
        if not any(sum(part) % PRIME for part in zip(*values, strict=True)):
            yield term


def _reduce_mod_prime(c: Surd) -> _Pair:
    return residue(c.x), residue(c.y)


# Taking a polynomial in the powers of a root apart into terms of its family, and writing what is left.

#: Factors are looked for in polynomials of up to this many terms, and a line holds up to this many steps.
_MAX_TERMS, _MAX_STEPS = 60, 64


class TermFactors(NamedTuple):
    """``rest`` times the ``terms``."""

    rest: Laurent
    terms: tuple[MemberTerm, ...] = ()


def factor_in_terms(family: RootFamily, value: Laurent) -> TermFactors:
    """``value`` with as many terms of the family taken out as can be found, those with the longest forms first."""
    terms = []
    while 1 < len(value) <= _MAX_TERMS and (found := next(_divisions(family, value), None)):
        terms.append(found[0])
        value = found[1]
    return TermFactors(value, tuple(terms))


def _divisions(family: RootFamily, value: Laurent) -> Iterator[tuple[MemberTerm, Laurent]]:
    """The terms that divide ``value``, each with its quotient.

    A term has two powers, so the powers of a multiple of it lie on parallel lines, each with at least two.
    """
    exponents = sorted({key.form for key in value})
    for step in (exponents[-1] - exponent for exponent in exponents[:-1]):
        lines = Counter(exponent % step for exponent in exponents)
        if step % 2 or min(lines.values()) < 2:
            continue
        first = {key: c for key, c in value.items() if (exponents[-1] - key.form) % step == 0}
        if (max(first).form - min(first).form) // step > _MAX_STEPS:
            continue
        form = family.choose_sign(step // 2)
        terms = list(family.terms_at(form))
        with suppress(ZeroDivisionError):
            for term in possible_divisors(family, first, form, terms) if terms else ():
                if (quotient := family.root.quotient(value, family.in_root_powers(term))) is not None:
                    yield term, quotient


def in_atoms(family: RootFamily, value: TermFactors) -> Scalar:
    """``value`` with its terms as atoms."""
    return prod((family.field.convert(term.expr) for term in value.terms), start=as_scalar(family, value.rest))


def as_scalar(family: RootFamily, value: Laurent) -> Scalar:
    """``value``, which is its own conjugate, as a combination of terms, with these as atoms."""
    if len(value) > 4 * _MAX_TERMS:
        raise UnsupportedError("it would take too many terms")
    field = family.field
    total: Scalar = ZERO
    while value:
        packed = max(value).form
        if packed == 0:
            break
        form = family.choose_sign(packed)
        packed = family.forms.pack(form)
        charge(500 + len(value), "looking for a product")
        key = max((key for key in value if key.form == packed), default=None)
        if key is None:
            raise UnsupportedError("the value is not its own conjugate")
        sign = {Key(0, key.signs): Surd(ONE)}
        total += field.convert(family.forms.sign(key.signs)) * _in_terms(family, form, value[key])
        value = add_all([value, negate(family.root.product(sign, family.with_conjugate(form, value[key])))])
    for key, c in value.items():
        if key.form or c.y:
            raise UnsupportedError("the value is not its own conjugate")
        total += field.convert(family.forms.sign(key.signs)) * c.x
    return total


def _in_terms(family: RootFamily, form: sp.Expr, c: Surd) -> Scalar:
    """c·r^form plus its conjugate, with one term or two. Few denominators count first, and then length."""
    root, field = family.root, family.field
    terms = list(family.terms_at(form))
    if family.is_trigonometric:
        cosine, sine = terms
        return 2 * c.x * field.convert(cosine.expr) + 2 * root.b * c.y * field.convert(sine.expr)
    options = []
    ratios = {member: root.times(c, root.inverse(member.amplitude)) for member in family.members}
    for term in terms:
        ratio = root.times(ratios[term.member], family.shift(-term.shift))
        parts = [
            (weight, own)
            for weight, own in zip(ratio, (term, term._replace(shift=term.shift + 1)), strict=True)
            if weight
        ]
        length = sum(text_length(weight) + 6 + 2 * bool(own.shift) for weight, own in parts)
        options.append(((len(poles(ratio)), length), parts))
    if not options:
        raise UnsupportedError("no term is sure to have a value")
    _, parts = min(options, key=lambda option: option[0])
    return sum((weight * field.convert(term.expr) for weight, term in parts), ZERO)


def as_product(family: RootFamily, scalar: Scalar) -> sp.Expr:
    """``scalar`` in its irreducible factors, or multiplied out if that is shorter."""
    field, number, factors = family.field, scalar, []
    if not scalar:
        return sp.S.Zero
    for below, direction in ((False, 1), (True, -1)):
        for prime, exponent in prime_factors(scalar, below=below):
            base = field.to_expr(prime)
            if base.could_extract_minus_sign():
                prime, base = -prime, -base
            number /= prime ** (direction * exponent)
            factors.append(base ** (direction * exponent))
    whole = field.to_expr(scalar)
    above, below = sp.fraction(whole)
    options = [in_brackets(field.to_expr(number), sp.Mul(*factors)), whole]
    if below.has(*TRIGONOMETRIC) and not any(f.as_base_exp()[0].is_Add for f in sp.Mul.make_args(below)):
        options.append(sp.Add(*(term / below for term in sp.Add.make_args(above))))
    return min(options, key=expression_length)


# An expression as a quotient of polynomials in the powers of a root: :doc:`/proofs/products`.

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
