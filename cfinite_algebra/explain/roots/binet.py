"""Writing a sequence in powers of its roots, with the roots of a quadratic by name."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

import sympy as sp

from ...algebra.radicals import half_gap, polynomial_expr, radicals
from ...algebra.scalars import Scalar
from ...algebra.univariate import Univariate, monic
from ...sums.rules.taylor.parts import Mode
from ...sums.rules.taylor.values import extract_scale, root_pair, scale_argument
from ..document.blocks import Element, define_label, in_order, minus, say, times
from ..notation import Notation


def _split_scale(notation: Notation, p: Univariate) -> tuple[Scalar, Univariate]:
    """(λ, q) such that the roots of ``p`` are λ times those of q. If it can be, q belongs to a sequence at hand."""
    if p.degree() == 2 and p[1]:
        for sequence in notation.ring.sequences:
            for q, _ in sequence.recurrence.classes:
                if q.degree() == 2 and q.rational is not None and q[1] and monic(scale_argument(p, p[1] / q[1])) == q:
                    return p[1] / q[1], q
    return extract_scale(notation.ring.field, p)


def _plain_roots(notation: Notation, q: Univariate) -> list[sp.Expr]:
    """The two roots of a quadratic: by name if it is rational, and else in radicals."""
    if q.rational is None:
        return root_pair(notation.ring.field, q).roots(notation.ring.field)
    key = ("roots", notation.coefficient(-q[1]), notation.coefficient(q[0]))
    return list(notation.named(key, lambda: [notation.root(root) for root in notation.roots.conjugates(q)]))


def name_roots(notation: Notation, factors: Iterable[Univariate]) -> Iterator[Element]:
    """Define the names that :func:`roots_of` uses for the roots of these ``factors``, once."""
    for p in factors:
        if p.degree() != 2:
            continue
        _, q = _split_scale(notation, p)
        if q.rational is None:
            continue
        keys = notation.roots.conjugates(q)[0], ("roots", notation.coefficient(-q[1]), notation.coefficient(q[0]))
        are_new = [notation.is_new(key) for key in keys]
        if all(are_new):
            yield say("The roots of ", write_polynomial(notation, q), " are")
            yield from map(define_label, _plain_roots(notation, q), radicals(notation.ring.field, q))


def write_polynomial(notation: Notation, p: Univariate, x: sp.Expr | None = None) -> sp.Expr:
    """``p`` in falling powers of ``x``, or of the variable of a characteristic polynomial."""
    x = notation.unknown if x is None else x
    return in_order(times(notation.coefficient(p[degree]), x**degree) for degree in range(p.degree(), -1, -1))


def roots_of(notation: Notation, p: Univariate) -> list[sp.Expr]:
    """The roots of a monic polynomial of degree 1 or 2."""
    if p.degree() == 1:
        return [notation.coefficient(-p[0])]
    scale, q = _split_scale(notation, p)
    return [notation.coefficient(scale) * root for root in _plain_roots(notation, q)]


def coefficients_of(notation: Notation, p: Univariate, amplitude: Univariate) -> list[sp.Expr]:
    """The values of ``amplitude`` at the roots that :func:`roots_of` lists."""
    field = notation.ring.field
    if p.degree() == 1:
        return [field.to_expr(amplitude[0])]
    scale, q = _split_scale(notation, p)
    amplitude = scale_argument(amplitude, scale)
    pair = root_pair(field, q)
    gap = pair.half_gap(field) * (sp.I if pair.circular else 1) if q.rational is None else half_gap(field, q)
    even, odd = field.to_expr(amplitude(pair.middle)), field.to_expr(amplitude[1]) * gap
    return [even + odd, even - odd]


def over_roots(notation: Notation, p: Univariate, amplitude: Univariate, k: sp.Symbol) -> sp.Expr:
    """Σ amplitude(r)·rᵏ over the roots r of ``p``."""
    field = notation.ring.field
    if p.degree() <= 2:
        coefficients, roots = coefficients_of(notation, p, amplitude), roots_of(notation, p)
        if len(roots) == 2 and sum(coefficients) == 0:
            first, second = (sp.Pow(root, k, evaluate=False) for root in roots)
            return scale_by(coefficients[0], in_order([first, minus(second)]))
        pairs = zip(coefficients, roots, strict=True)
        return in_order(times(c, sp.Pow(root, k, evaluate=root == 1)) for c, root in pairs)
    scale, plain = extract_scale(field, p)
    r = sp.Symbol(notation.letter("stuv"))
    term = polynomial_expr(field, scale_argument(amplitude, scale), r) * r**k
    return times(field.to_expr(scale) ** k, sp.RootSum(polynomial_expr(field, plain, r), sp.Lambda(r, term), r))


def binet_formula(notation: Notation, modes: Iterable[Mode], k: sp.Symbol) -> sp.Expr:
    """The term at ``k`` of the sequence with these ``modes``."""
    terms: list[sp.Expr] = []
    for mode in modes:
        for h, amplitude in enumerate(mode.amplitudes):
            if amplitude.degree() >= 0:
                powers = over_roots(notation, mode.polynomial, amplitude, k)
                terms += [times(k**h, powers)] if h else sp.Add.make_args(powers)
    return in_order(terms)


def scale_by(scale: sp.Expr, total: sp.Expr) -> sp.Expr:
    """``scale`` times ``total``, with 1/√5 for √5/5."""
    number, rest = scale.as_coeff_Mul()
    for root in sp.Mul.make_args(rest):
        if root.is_Pow and root.exp == sp.S.Half and root.base.is_Integer and number.q % root.base == 0:
            return times(number * root.base, rest / root, total, sp.Pow(root, -1, evaluate=False))
    return total if scale == 1 else times(scale, total)
