"""Factoring a polynomial in the powers of a root into terms of its family."""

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
from ...errors import UnsupportedError
from ...functions import TRIGONOMETRIC
from ..layout import in_brackets
from ..lengths import expression_length, text_length
from .family import MemberTerm, RootFamily
from .laurent import Key, Laurent, add_all, negate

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
