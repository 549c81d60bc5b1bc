"""The order in which people write the terms of a sum and the factors of a product. The printers follow it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from math import lcm
from typing import NamedTuple

import sympy as sp

from ...expressions.binding import RANGED
from ...expressions.printing import TypedOrders, ordered_terms
from ...expressions.term import CFiniteTerm
from ...functions import SEQUENCES
from .blocks import Label, Numeral, Ordered, OrderedProduct, in_order

#: A sum with more terms is printed in the order in which SymPy holds them, as sorting would be slow.
_MOST_SORTED = 120


class FractionParts(NamedTuple):
    """A product as its sign, and its factors above and below the bar."""

    is_negative: bool
    above: list[sp.Expr]
    below: list[sp.Expr]


def as_typed(expr: sp.Basic, orders: TypedOrders) -> sp.Basic:
    """``expr`` in the order in which the user typed it, if it is such a sum or product. An index keeps our order."""
    is_plain = expr.__class__ in (sp.Add, sp.Mul)
    if not orders or not is_plain or all(map(_is_index_term, expr.args)):
        return expr
    numbers = [part for part in expr.args if expr.is_Mul and part.is_Rational]
    parts = Counter(part for part in expr.args if part not in numbers)
    for kind, order in orders:
        if kind is type(expr) and Counter(order) == parts:
            return (Ordered if kind is sp.Add else OrderedProduct)(*numbers, *order, evaluate=False)
    return expr


def terms_in_order(total: sp.Expr) -> list[sp.Expr]:
    """The terms of ``total``: sums over ranges, then by falling index and falling power, but a positive one first."""
    terms = list(sp.Add.make_args(total))
    if isinstance(total, Ordered) or len(terms) > _MOST_SORTED:
        return terms
    ranged = [term for term in terms if term.has(*RANGED)]  # SymPy would evaluate those to sort them
    others = [term for term in terms if term not in ranged]
    if others:
        others = ordered_terms(sp.Add(*others, evaluate=False))
    if not ranged and total.is_number:
        others.sort(key=lambda term: (term.has(sp.I), not term.is_Number))
        return others if total.has(sp.I) else _with_positive_first(others)
    if all(map(_is_index_term, terms)):  # n − j + 1
        others.sort(key=lambda term: (term.is_number, _has_minus_sign(term)))
    return _with_positive_first(ranged + _by_falling_index(others))


def _has_minus_sign(term: sp.Expr) -> bool:
    first = sp.Mul.make_args(term)[0]
    return bool(first.is_Number and first.is_extended_negative)


def _is_index_term(term: sp.Expr) -> bool:
    return all(factor.is_Atom for factor in sp.Mul.make_args(term))


def _with_positive_first(terms: list[sp.Expr]) -> list[sp.Expr]:
    """``terms`` with the first positive one in front. But −x² − x + 1 is turned round, to 1 − x − x²."""
    positive = [term for term in terms if not _has_minus_sign(term)]
    if not positive or not _has_minus_sign(terms[0]):
        return terms
    is_polynomial = len(sp.Tuple(*terms).free_symbols) == 1 and not any(map(_sequence_powers, terms))
    if is_polynomial and terms[-1].is_Number and terms[-1] in positive:
        return terms[::-1]
    return [positive[0], *(term for term in terms if term is not positive[0])]


def _by_falling_index(terms: list[sp.Expr]) -> list[sp.Expr]:
    """Terms of sequences come first, then exponentials, polynomials, initial values and numbers."""
    powers = {term: _sequence_powers(term) for term in terms}
    bases = sorted({base for found in powers.values() for base in found}, key=_index_key)
    varying = [base for base in bases if not _is_at_number(base)]
    fixed = [base for base in bases if _is_at_number(base)]

    def place(term: sp.Expr) -> tuple[object, ...]:
        exponents = [-powers[term].get(base, 0) for base in varying]
        is_exponential = any(map(_is_exponential, sp.Mul.make_args(term)))
        initial = [-powers[term].get(base, 0) for base in fixed]
        return sum(exponents), exponents, not is_exponential, term.is_number, any(initial), initial

    return sorted(terms, key=place)


def _sequence_powers(term: sp.Expr) -> dict[sp.Expr, int]:
    """The factors of ``term`` that are terms of sequences, with their exponents."""
    pairs = (factor.args if factor.is_Pow else (factor, sp.S.One) for factor in sp.Mul.make_args(term))
    return {base: int(power) for base, power in pairs if _index_of(base) is not None and power.is_Integer and power > 0}


def _index_of(factor: sp.Expr) -> sp.Expr | None:
    """The index of a term of a sequence, or None for anything else."""
    if isinstance(factor, CFiniteTerm):
        return factor.index
    if isinstance(factor, Label):
        return factor.args[2][-1] if factor.args[2] else None
    return factor.args[0] if isinstance(factor, SEQUENCES) else None


def _is_at_number(term: sp.Expr) -> bool:
    index = _index_of(term)
    return isinstance(index, (Numeral, sp.Integer))


def _index_key(term: sp.Expr) -> tuple[object, ...]:
    """Sorts F(2n) before F(n + 1) before F(n) before L(n)."""
    index = _index_of(term)
    assert index is not None
    shift, form = _split_index(index)
    slope = sum(abs(part.as_coeff_Mul(rational=True)[0]) for part in sp.Add.make_args(form))
    return -slope, _name_of(term), sp.default_sort_key(form), -shift, sp.default_sort_key(term)


def _split_index(index: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
    """The constant of ``index``, and the rest."""
    shift, form = (sp.Integer(index.value) if isinstance(index, Numeral) else index).as_coeff_Add(rational=True)
    return shift, form


def _name_of(term: sp.Expr) -> str:
    if isinstance(term, Label):
        return f"{term.args[0]}{term.args[1]}".lower()
    return str(term.name if isinstance(term, CFiniteTerm) else type(term).__name__).lower()


def _is_exponential(factor: sp.Expr) -> bool:
    return isinstance(factor, sp.exp) or bool(factor.is_Pow and not factor.exp.is_number)


def over_one_denominator(total: sp.Expr) -> sp.Expr:
    """(1 + √5)/2 for 1/2 + √5/2. A sum that is no number stays, unless all its terms have the same denominator."""
    if not total.is_Add or isinstance(total, Ordered) or len(total.args) > _MOST_SORTED:
        return total
    denominators = {term.as_coeff_Mul(rational=True)[0].q for term in total.args}
    common = lcm(*denominators)
    if common == 1 or total.has(sp.Float, *RANGED) or (len(denominators) > 1 and not total.is_number):
        return total
    numerator = in_order(_multiple(term, common) for term in terms_in_order(total))
    return OrderedProduct(sp.Rational(1, common), numerator, evaluate=False)


def _multiple(term: sp.Expr, factor: int) -> sp.Expr:
    """``factor`` times ``term``, with nothing else evaluated."""
    number, others = _split_number(term)
    kind = type(term) if term.is_Mul else sp.Mul
    return kind(*([] if number * factor == 1 else [number * factor]), *others, evaluate=False)


def _split_number(product: sp.Expr) -> tuple[sp.Rational, list[sp.Expr]]:
    """The rational number in front of ``product``, and the other factors."""
    first, *others = sp.Mul.make_args(product)
    if first.is_Rational:
        return first, others
    return (sp.S.NegativeOne, [-first, *others]) if _has_minus_sign(first) else (sp.S.One, [first, *others])


def fraction_parts(product: sp.Expr) -> FractionParts:
    """``product`` as a fraction. Unless it has an order of its own, its factors stand as in 3(−1)ⁿ·n·2ⁿ·F(n)."""
    number, factors = _split_number(product)
    if not isinstance(product, OrderedProduct) and len(factors) <= _MOST_SORTED:
        factors.sort(key=_factor_key)
    above, below = [], []
    for factor in factors:
        if (value := _trivial_power(factor)) is not None:
            number *= value
        elif factor.is_Pow and all(map(_has_minus_sign, sp.Add.make_args(factor.exp))):
            below.append(factor.base if factor.exp == -1 else sp.Pow(factor.base, -factor.exp, evaluate=False))
        elif (
            factor.is_Add
            and (fraction := over_one_denominator(factor)) is not factor
            and number.q == 1 == abs(number.p)
        ):
            number *= fraction.args[0]
            above.append(fraction.args[1])
        else:
            above.append(factor)
    if len(above) == 1 and (below or number.q > 1) and _is_negated_sum(above[0]):
        number, above = -number, [in_order(_multiple(term, -1) for term in terms_in_order(above[0]))]
    above, below = _merge_powers(above), _merge_powers(below)
    numerator, below = _cancel_number(abs(number.p), below)
    denominator, above = _cancel_number(number.q, above)
    return FractionParts(bool(number < 0), _with_number(numerator, above), _with_number(denominator, below))


def _is_negated_sum(factor: sp.Expr) -> bool:
    return bool(factor.is_Add) and all(map(_has_minus_sign, factor.args)) and not factor.has(sp.Float)


def _trivial_power(factor: sp.Expr) -> sp.Rational | None:
    """The value of a power such as 2⁰, 2⁻¹ or (−1)³, whose exponent is a numeral."""
    if not (factor.is_Pow and factor.base.is_Rational and factor.base != 0 and isinstance(factor.exp, Numeral)):
        return None
    return factor.base**factor.exp.value if abs(factor.exp.value) <= 1 or factor.base == -1 else None


def with_one_sign_power(terms: list[sp.Expr]) -> list[sp.Expr]:
    """``terms`` with −(−1)ʲ for (−1)ʲ⁻¹, if (−1)ʲ is among their factors too."""
    signs = {factor for term in terms for factor in sp.Mul.make_args(term) if factor.is_Pow and factor.base == -1}
    unshifted = {sign.exp: sign for sign in signs}

    def rewritten(term: sp.Expr) -> sp.Expr:
        factors = list(sp.Mul.make_args(term))
        for place, factor in enumerate(factors):
            shift, form = factor.exp.as_coeff_Add() if factor in signs else (sp.S.Zero, factor)
            if shift.is_Integer and shift != 0 and form in unshifted:
                factors[place] = unshifted[form]
                kind = type(term) if term.is_Mul else sp.Mul
                return _multiple(kind(*factors, evaluate=False), -1 if shift % 2 else 1)
        return term

    return list(map(rewritten, terms)) if len(signs) > 1 else terms


def _factor_key(factor: sp.Expr) -> tuple[object, ...]:
    if factor.has(*RANGED):
        return (7,)
    base = factor.base if factor.is_Pow else factor
    if _is_exponential(factor):
        return (2 if base == -1 else 4), sp.default_sort_key(factor)
    if (index := _index_of(base)) is not None:
        shift, form = _split_index(index)
        return 5, not _is_at_number(base), _name_of(base), sp.default_sort_key(form), shift
    if factor.is_number:
        return 1, factor is sp.I, base.is_Add, sp.default_sort_key(base)
    is_polynomial = not factor.has(CFiniteTerm, sp.Function)
    return (3 if is_polynomial else 6), base.is_Add, sp.default_sort_key(base)


def _merge_powers(factors: list[sp.Expr]) -> list[sp.Expr]:
    """``factors`` with x²·xⁿ as xⁿ⁺², for a symbol x."""
    varying = {f.base: f for f in factors if f.is_Pow and _is_letter(f.base) and _is_symbolic(f.exp)}
    added: Counter[sp.Expr] = Counter()
    kept = []
    for factor in factors:
        base, exponent = factor.args if factor.is_Pow else (factor, sp.S.One)
        if base in varying and exponent.is_Integer:
            added[varying[base]] += int(exponent)
        else:
            kept.append(factor)
    return [sp.Pow(f.base, f.exp + added.pop(f), evaluate=False) if f in added else f for f in kept]


def _is_letter(expr: sp.Expr) -> bool:
    return isinstance(expr, (sp.Symbol, Label)) and not isinstance(expr, Numeral)


def _with_number(number: int, factors: list[sp.Expr]) -> list[sp.Expr]:
    """``factors`` with ``number`` in front, or merged into a power of which it is one too: 4·2ⁿ is 2ⁿ⁺²."""
    if number == 1:
        return factors
    for place, exponent in _powers_of_same_base(number, factors):
        return _with_exponent_raised(factors, place, exponent)
    return [sp.Integer(number), *factors]


def _cancel_number(number: int, factors: list[sp.Expr]) -> tuple[int, list[sp.Expr]]:
    """``number`` and the ``factors`` across the bar, with 2/2ⁿ⁺¹ as 1/2ⁿ. But 2/2ⁿ stays."""
    for place, exponent in _powers_of_same_base(number, factors):
        if factors[place].exp.as_coeff_Add(rational=True)[0] >= exponent:
            return 1, _with_exponent_raised(factors, place, -exponent)
    return number, factors


def _powers_of_same_base(number: int, factors: list[sp.Expr]) -> Iterator[tuple[int, int]]:
    """The place of each factor bⁿ for which ``number`` is a positive power bᵏ, with k."""
    for place, factor in enumerate(factors):
        if factor.is_Pow and factor.base.is_Integer and 1 < factor.base.p <= number and _is_symbolic(factor.exp):
            exponent, is_exact = sp.integer_log(number, factor.base)
            if is_exact:
                yield place, exponent


def _with_exponent_raised(factors: list[sp.Expr], place: int, amount: int) -> list[sp.Expr]:
    base, exponent = factors[place].args
    return [*factors[:place], sp.Pow(base, exponent + amount, evaluate=False), *factors[place + 1 :]]


def _is_symbolic(exponent: sp.Expr) -> bool:
    return not exponent.is_number and not exponent.has(Numeral)
