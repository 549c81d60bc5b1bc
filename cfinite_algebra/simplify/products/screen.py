"""A quick test, modulo a prime, of whether a term can divide a polynomial in the powers of a root."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

import sympy as sp

from ...algebra.scalars import ONE, PRIME, residue
from ...budget import charge
from .family import RootFamily, Shifted
from .laurent import Laurent, Surd

_Pair = tuple[int, int]


def possible_divisors(family: RootFamily, line: Laurent, form: sp.Expr, terms: Iterable[Shifted]) -> Iterator[Shifted]:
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
