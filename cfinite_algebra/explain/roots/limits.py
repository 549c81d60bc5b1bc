"""Why a quotient of sequences has its limit: each term is asymptotic to a power of its dominant root."""

from __future__ import annotations

from collections.abc import Iterator
from functools import singledispatch
from typing import NamedTuple

import sympy as sp

from ...algebra import enclosure
from ...algebra.radicals import radicals
from ...algebra.univariate import Univariate, factor
from ...asymptotics.dominance import dominant_root_of
from ...asymptotics.limits import BoundedFactor, LeadingTerms, LimitProof, leading_term
from ...asymptotics.sequence import WindowSequence
from ...domains import indices
from ...errors import UnsupportedError
from ...expressions.term import CFiniteTerm
from ...functions import SEQUENCES
from ...ring.normal_form import TermUse, normal_form
from ...ring.roles import Roles
from ...ring.variables import RingSequence
from ...sums.rules.taylor.parts import modes_of
from ..document.blocks import Element, Label, Phrase, comma_list, equal, say
from ..notation import Notation
from .binet import binet_formula, coefficients_of, name_roots, roots_of, scale_by, write_polynomial
from .characteristic import characteristic


class _Asymptote(NamedTuple):
    """coefficient·k^degree·rateᵏ, with a coefficient that is not 0."""

    coefficient: sp.Expr
    rate: sp.Expr = sp.S.One
    degree: int = 0

    def at(self, k: sp.Symbol) -> sp.Expr:
        powers = sp.Mul(self.coefficient, *(part**k for part in sp.Mul.make_args(self.rate)))
        return k**self.degree * sp.powsimp(powers, combine="exp")


class _DominantPower(NamedTuple):
    """The ``growth`` of a ``sequence``, and the ``values`` of the labels in it."""

    sequence: WindowSequence
    growth: _Asymptote
    values: dict[sp.Expr, sp.Expr]


def term_of(notation: Notation, expr: sp.Expr, k: sp.Symbol) -> TermUse | None:
    """The sequence and the index of ``expr``, if it is one term whose index rises with ``k``."""
    integers = {symbol for symbol in expr.free_symbols if symbol.is_integer}
    if not isinstance(expr, (CFiniteTerm, *SEQUENCES)):
        return None
    try:
        uses = normal_form(notation.ring, expr, Roles.of([k], integers)).uses
    except UnsupportedError:
        return None
    if len(uses) != 1 or uses[0].sequence.solution.has_preperiod:
        return None
    slope = indices.slope(uses[0].place, k)
    return uses[0] if slope is not None and slope.is_Integer and slope > 0 else None


@singledispatch
def why_limit(node: LimitProof, notation: Notation, quotient: sp.Expr) -> Iterator[Element]:
    """Why a limit holds. ``quotient`` is how to write that of its claim."""
    raise NotImplementedError(f"no wording is registered for the rule {type(node).__name__}")


@why_limit.register
def _with_bounded_factor(node: BoundedFactor, notation: Notation, quotient: sp.Expr) -> Iterator[Element]:
    yield from why_limit(node.quotient, notation, quotient)
    yield say(
        "That quotient comes with the factor ", node.claim.factor, ", which is bounded",
        *([" if ", *comma_list(node.conditions)] if node.conditions else []), ". So the product tends to 0 too.",
    )  # fmt: skip


@why_limit.register
def _by_leading_terms(node: LeadingTerms, notation: Notation, quotient: sp.Expr) -> Iterator[Element]:
    k, limit = node.claim.variable, node.claim.limit
    top, bottom = quotient.as_numer_denom()
    is_bounded = top.xreplace({power: 1 for power in top.atoms(sp.Pow) if power.base == -1}).is_number
    if limit == 0 and is_bounded and (growing := _growing_sequences(notation, bottom, k)):
        terms = [notation.term(sequence, k) for sequence in growing if notation.is_new(("unbounded", sequence))]
        for term in terms:
            yield say("By their recurrence, the positive integers ", term, " increase strictly after the first few.")
        yield say("So the denominator of ", quotient, " grows without bound, and that quotient tends to 0.")
        return
    lines = None if node.claim.side_conditions else by_dominant_terms(notation, quotient, k, limit)
    yield from lines or _by_comparing_roots(node, notation, quotient)


def by_dominant_terms(notation: Notation, expr: sp.Expr, k: sp.Symbol, limit: sp.Expr) -> list[Element] | None:
    """Why ``expr`` tends to ``limit``, if that can be read off the dominant terms of its sequences."""
    if (powers := _dominant_powers(notation, expr, k)) is None:
        return None
    values = {label: value for own in powers.values() for label, value in own.values.items()}
    try:
        growth = _growth(notation, expr, k, powers, values)
    except UnsupportedError:
        return None
    words: list[Phrase] = ["Hence " if powers else "The quotient ", expr]
    if limit == 0 or limit.is_infinite:
        is_plain = not powers or sp.expand(growth.at(k)) == sp.expand(expr)
        words += [*([] if is_plain else [" is asymptotic to ", growth.at(k), ", and"]), " tends to "]
    elif growth.rate == 1 and growth.coefficient.has(Label):
        words += [" tends to ", growth.coefficient, ", which is "]
    else:
        words += [" tends to "]
    return [*why_terms_grow(notation, expr, k), say(*words, "0" if limit == 0 else limit, ".")]


def why_terms_grow(notation: Notation, expr: sp.Expr, k: sp.Symbol) -> Iterator[Element]:
    """Binet's formula and the dominant term of each new sequence in ``expr``, if all have a simple dominant root."""
    for sequence, own in (_dominant_powers(notation, expr, k) or {}).items():
        if notation.is_new(("growth", notation.term(sequence, notation.index))):
            yield from _why_asymptotic(notation, sequence, own)


def _growing_sequences(notation: Notation, expr: sp.Expr, k: sp.Symbol) -> list[RingSequence]:
    """The sequences of ``expr`` if it plainly tends to infinity, because each of them does. Otherwise none.

    Each is known to be positive, and its recurrence adds at least one whole term to the one before.
    """
    if expr.is_Pow and expr.exp.is_Integer and expr.exp > 0:
        return _growing_sequences(notation, expr.base, k)
    if expr.is_Add or expr.is_Mul:
        varying = [part for part in expr.args if not (part.is_Rational and (expr.is_Add or part > 0))]
        parts = [_growing_sequences(notation, part, k) for part in varying]
        return list(dict.fromkeys(own for part in parts for own in part)) if all(parts) else []
    if (use := term_of(notation, expr, k)) is None or not notation.is_introduced(("positive", use.sequence)):
        return []
    ring, own = notation.ring, use.sequence
    signature = list(map(ring.field.to_expr, own.recurrence.signature))
    first = map(ring.field.to_expr, own.solution.two_sided_terms(0, own.order))
    is_whole = all(number.is_Integer for number in (*signature, *first))
    return [own] if is_whole and min(signature) >= 0 and signature[0] >= 1 and sum(signature) >= 2 else []


def _dominant_powers(notation: Notation, quotient: sp.Expr, k: sp.Symbol) -> dict[RingSequence, _DominantPower] | None:
    """None unless each sequence of ``quotient`` has rational terms and a simple dominant root."""
    powers: dict[RingSequence, _DominantPower] = {}
    for term in sorted(quotient.atoms(CFiniteTerm, *SEQUENCES), key=sp.default_sort_key):
        if (use := term_of(notation, term, k)) is None:
            return None
        if (own := powers.get(use.sequence) or _dominant_power(notation, use.sequence, k)) is None:
            return None
        powers[use.sequence] = own
    return powers


def _dominant_power(notation: Notation, own: RingSequence, k: sp.Symbol) -> _DominantPower | None:
    sequence = WindowSequence.of(notation.ring, notation.ring.term(own, k), k)
    if sequence.minimal.rational is None or not sequence.is_numeric:
        return None
    if (dominant := dominant_root_of(sequence)) is None:
        return None
    multiplicity, coefficient = leading_term(dominant, sequence)
    root = dominant.field.to_expr(dominant.root)
    modes = modes_of(sequence.minimal, sequence.first)
    if multiplicity > 1:
        return None
    if any(mode.polynomial.degree() > 2 for mode in modes):
        if len(modes) > 1:
            return None
        term = notation.term(own, notation.index)
        c, rate = notation.named(("growth", term), lambda: [notation.label("cdew"), notation.label("ruvw")])
        return _DominantPower(sequence, _Asymptote(c, rate), {c: dominant.field.to_expr(coefficient), rate: root})
    for mode in modes:
        p = mode.polynomial
        labels = roots_of(notation, p)
        if p.degree() == 2 and labels[0].is_Mul:
            return None  # its roots are named as multiples of others
        for label, value, c in zip(
            labels, radicals(sequence.field, p), coefficients_of(notation, p, mode.amplitudes[0]), strict=True
        ):
            if sp.expand(value - root) == 0:
                return _DominantPower(sequence, _Asymptote(c, label), {label: value})
    return None


def _why_asymptotic(notation: Notation, own: RingSequence, power: _DominantPower) -> Iterator[Element]:
    sequence, growth, i = power.sequence, power.growth, notation.index
    term, modes = notation.term(own, i), modes_of(sequence.minimal, sequence.first)
    if modes[0].polynomial.degree() > 2 and (polynomial := sequence.minimal.rational) is not None:
        largest, second, *_ = enclosure.approximate_roots(polynomial)
        reason = _why_real_root_dominates(notation, sequence.minimal, growth.rate, largest.real) or [
            " has a root ", growth.rate, f" near {largest.real:.6g}, and the largest modulus of another root is about ",
            f"{abs(second):.6g}.",
        ]  # fmt: skip
        yield say(
            "The characteristic polynomial ", write_polynomial(notation, sequence.minimal), " of ", term, *reason,
            " So by Binet's formula, ", term, " is asymptotic to ", growth.at(i), " for a constant ",
            growth.coefficient, ". That is not 0, since ", term, " obeys no shorter recurrence.",
        )  # fmt: skip
        return
    yield from name_roots(notation, [mode.polynomial for mode in modes])
    yield say("By Binet's formula,")
    yield equal(term, binet_formula(notation, modes, i))
    if sequence.minimal.degree() > 1:
        leading = scale_by(growth.coefficient, growth.rate**i)
        yield say("The root ", growth.rate, " has the largest modulus, so ", term, " is asymptotic to ", leading, ".")


def _why_real_root_dominates(notation: Notation, p: Univariate, root: sp.Expr, near: float) -> list[Phrase]:
    """For a cubic with one real ``root``, by the product of its roots. Empty if no whole number below it shows that."""
    x, bound = sp.Dummy(), sp.Integer(int(near))
    cubic = sp.Poly([notation.coefficient(c) for c in reversed(p.coeffs())], x)
    product = -cubic.eval(0)
    if p.degree() != 3 or cubic.discriminant() >= 0 or cubic.eval(bound) >= 0 or not 0 < product <= bound**3:
        return []
    return [
        " has the negative discriminant ", cubic.discriminant(), ", so it has one real root ", root, " and two complex "
        "conjugates. It is negative at ", bound, ", so ", root, " exceeds ", bound, ". The product of the roots is ",
        product, ", so the other two have a modulus below ", bound, ".",
    ]  # fmt: skip


def _growth(
    notation: Notation,
    expr: sp.Expr,
    k: sp.Symbol,
    powers: dict[RingSequence, _DominantPower],
    values: dict[sp.Expr, sp.Expr],
) -> _Asymptote:
    """What ``expr`` is asymptotic to. Raises ``UnsupportedError`` if that cannot be read off its parts."""
    if expr.is_number and enclosure.is_surely_nonzero(expr):
        return _Asymptote(expr)
    if expr == k:
        return _Asymptote(sp.S.One, degree=1)
    if (use := term_of(notation, expr, k)) is not None:
        c, rate, _ = powers[use.sequence].growth
        return _Asymptote(c * rate ** indices.at(use.place, k, 0), rate ** indices.slope(use.place, k))
    if expr.is_Pow and expr.exp.is_Integer:
        c, rate, degree = _growth(notation, expr.base, k, powers, values)
        return _Asymptote(c**expr.exp, rate**expr.exp, degree * int(expr.exp))
    if expr.is_Pow and expr.base.is_Rational and (slope := indices.slope(expr.exp, k)) and slope.is_Integer:
        return _Asymptote(expr.base ** indices.at(expr.exp, k, 0), expr.base**slope)
    if not (expr.is_Mul or expr.is_Add):
        raise UnsupportedError("a part is no term, power or number")
    parts = [_growth(notation, part, k, powers, values) for part in expr.args]
    if expr.is_Add:
        return _growth_of_sum(parts, values)
    coefficients, rates, degrees = zip(*parts, strict=True)
    return _Asymptote(sp.Mul(*coefficients), sp.Mul(*rates), sum(degrees))


def _growth_of_sum(parts: list[_Asymptote], values: dict[sp.Expr, sp.Expr]) -> _Asymptote:
    """That of its largest ``parts``, which must not cancel."""
    totals: dict[tuple[sp.Expr, int], sp.Expr] = {}
    for c, rate, degree in parts:
        totals[rate, degree] = totals.get((rate, degree), sp.S.Zero) + c

    def is_larger(own: tuple[sp.Expr, int], other: tuple[sp.Expr, int]) -> bool:
        gap = enclosure.sign((own[0] ** 2 - other[0] ** 2).xreplace(values))
        return (gap, own[1]) > (0, other[1])

    for own, c in totals.items():
        is_largest, value = all(is_larger(own, other) for other in totals if other != own), c.xreplace(values)
        if is_largest and value.is_number and enclosure.is_surely_nonzero(value):
            return _Asymptote(c, *own)
    raise UnsupportedError("no part of a sum outgrows the others")


def _by_comparing_roots(node: LeadingTerms, notation: Notation, quotient: sp.Expr) -> Iterator[Element]:
    """The argument for any quotient, from the roots of its whole numerator and denominator."""
    k, period = node.claim.variable, len(node.classes)
    first, powers = node.classes[0], {power for power in quotient.atoms(sp.Pow) if power.exp.has(k)}
    rest = quotient.xreplace(dict.fromkeys(powers, sp.Dummy()))
    if period == 1 and first.root == 1 and len({power.base for power in powers}) == 1 and not rest.has(k):
        conditions = list(first.side_conditions.convergence)
        yield say(
            "The powers with ", k, " in the exponent tend to 0",
            *([" if ", *comma_list(conditions)] if conditions else []),
            ", so ", quotient, " tends to ", node.claim.limit, ".",
        )  # fmt: skip
        return
    if node.index != k:
        yield say("Take ", quotient, " as a sequence in ", node.index, ".")
    for residue, own in enumerate(node.classes):
        scope: list[Phrase] = ["By"]
        if period > 1:
            scope = ["Where ", node.index, f" is {residue} modulo {period}, by"]
        top, bottom = (characteristic(notation, factor(p)) for p in (own.top, own.bottom))
        conditions = list(own.side_conditions.convergence)
        sides: list[Phrase] = [
            " the numerator of ", quotient, " is a combination of powers of the roots of ", top,
            ", and the denominator one of powers of the roots of ", bottom,
        ]  # fmt: skip
        if top == bottom:
            sides = [" both parts of ", quotient, " are combinations of powers of the roots of ", bottom]
        elif not sp.numer(quotient).has(k):
            sides = [" the denominator of ", quotient, " is a combination of powers of the roots of ", bottom]
        is_repeated = any(count > 1 for p in (own.top, own.bottom) for _, count in factor(p))
        yield say(
            *scope, " Binet's formula", *sides, ", with polynomials as coefficients" * is_repeated,
            ". The leading term of the denominator belongs to ", own.root, ", and outgrows those of any other roots",
            *([", if ", *comma_list(conditions)] if conditions else []),
            ". Dividing numerator and denominator by it gives the limit ", node.claim.limit, ".",
        )  # fmt: skip
