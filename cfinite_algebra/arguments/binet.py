"""The argument by Binet's formulas, for sequences with one recurrence of order 2 whose roots α and β differ."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

import sympy as sp

from ..budget import charge
from ..domains import indices
from ..domains.terms import TERMS, with_index
from ..expressions.binding import index_of
from ..expressions.term import CFiniteTerm
from ..functions import rule_of
from ..proof.tree import rule
from ..prover.claims import Identity
from .argument import SENTENCE, Argument, count_products, is_polynomial_in_terms, size
from .collecting import collect_terms, multiplied_out

#: The roots, and α − β. Whoever writes an argument out gives them their names.
ALPHA, BETA, GAP = sp.Dummy("alpha"), sp.Dummy("beta"), sp.Dummy("gap")
#: The index in a formula for all terms of a sequence.
INDEX = sp.Dummy("i", integer=True)
#: No reader multiplies out more products than this.
_MOST_PRODUCTS = 200

#: A product of powers, as pairs of a base and its exponent.
Powers: TypeAlias = frozenset[tuple[sp.Expr, sp.Expr]]


class BinetFormula(NamedTuple):
    """The sequence of ``term`` is A·αᵏ + B·βᵏ, where k is the index less ``origin``.

    The ``weights`` A and B may be symbols, which have these ``values``.
    """

    term: sp.Expr
    origin: int
    weights: tuple[sp.Expr, sp.Expr]
    values: dict[sp.Symbol, sp.Expr]

    def at(self, index: sp.Expr) -> sp.Expr:
        """The formula for the term at ``index``."""
        first, second = self.weights
        exponent = indices.expand(index - self.origin)
        if first in (second, -second):
            return first * (ALPHA**exponent + second / first * BETA**exponent)
        return first * ALPHA**exponent + second * BETA**exponent


@rule
class BinetArgument(Argument):
    """The ``chain`` puts the ``formulas`` into each side and multiplies out. The roots are those of x² − px + q."""

    page = "arguments"
    lemma = "Binet's formula"
    p: sp.Expr
    q: sp.Expr
    formulas: tuple[BinetFormula, ...]
    #: For each bracket of initial values, a chain from it to its value in the weights.
    constants: tuple[tuple[sp.Expr, ...], ...]
    chain: tuple[sp.Expr, ...]
    #: Whether it needs αβ = q, and (α − β)² = p² − 4q.
    uses_product: bool
    uses_gap: bool
    #: The sums of powers of a root that collecting leads to, each with its value.
    brackets: tuple[tuple[sp.Expr, sp.Expr], ...]


@rule
class RationalRootsArgument(Argument):
    """By the ``formulas``, which are in powers of the rational ``roots``, both sides multiply out to ``collected``."""

    page = "arguments"
    lemma = "Binet's formula"
    roots: tuple[sp.Expr, sp.Expr]
    #: A term of each sequence, with its formula.
    formulas: tuple[tuple[sp.Expr, sp.Expr], ...]
    #: What they give for the terms of the claim.
    images: dict[sp.Expr, sp.Expr]
    collected: sp.Expr


def by_binet(claim: Identity) -> BinetArgument | RationalRootsArgument | None:
    """The argument in which both sides are multiplied out in α and β, with αβ = q."""

    def is_index(index: sp.Expr) -> bool:
        return bool(index.free_symbols <= set(claim.variables) and index.is_polynomial()) and all(
            term.as_coeff_Mul()[0].is_Integer for term in sp.Add.make_args(indices.expand(index))
        )

    terms = list(sp.ordered(claim.sides.atoms(*TERMS)))
    signatures = {recurrence_of_term(term)[0] for term in terms}
    if len(signatures) != 1 or not all(is_polynomial_in_terms(s, is_index, claim.variables) for s in claim.sides):
        return None
    (signature,) = signatures
    if len(signature) != 2 or any(len(recurrence_of_term(term)[1]) != 2 for term in terms):
        return None
    roots = _RootArithmetic(signature[0], -signature[1])
    if not roots.are_irrational:
        return _by_rational_roots(claim, terms, roots)
    formulas: dict[object, BinetFormula] = {}
    images = {}
    for term in terms:
        key = (term.func, tuple(a for a in term.args if a is not index_of(term))[:4])
        images[term] = formulas.setdefault(key, roots.formula(term)).at(index_of(term))
    constants = [
        (part, part.xreplace(images), roots.evaluate(part.xreplace(images)))
        for part in dict.fromkeys(_constant_sums(claim.sides, claim.variables))
        if count_products(part.xreplace(images)) <= _MOST_PRODUCTS
    ]
    images |= {part: value for part, _, value in constants}
    substituted = [side.xreplace(images) for side in claim.sides]
    products = sum(map(count_products, substituted))
    if products > _MOST_PRODUCTS:
        return None
    charge(2000 * products, "multiplying out Binet's formulas")
    forms = [roots.multiply_out(side) for side in substituted]
    links = [[roots.without_squared_gap(s), _as_sum(form)] for s, form in zip(substituted, forms, strict=True)]
    length = 2 * SENTENCE + 4 * sum(1 + 2 * len(formula.values) for formula in formulas.values()) + 2 * products
    length += products**2 // 25 + sum(2 * count_products(written) for _, written, _ in constants)
    brackets: list[tuple[sp.Expr, sp.Expr]] = []
    if forms[0] != forms[1]:
        shared = forms[0].items() & forms[1].items()
        collected = [roots.collect(dict(form.items() - shared)) for form in forms]
        if not roots.discriminant.is_Rational or collected[0] != collected[1]:
            return None
        rests = [dict(form.items() - shared) for form in forms]
        # A side in which nothing can be collected is what the other is brought to.
        target = next((rest for rest in rests if len(_split_shifts(rest)) == len(rest)), collected[0])
        for own, rest in zip(links, rests, strict=True):
            if rest is not target:
                grouped, values = roots.group(rest, target)
                own[1:] = [_as_sum(form) + _as_sum(dict(shared)) for form in (grouped, target)]
                brackets += values
        length += 2 * sum(len(form) - len(shared) for form in forms)
    length += sum(size(link) for own in links for link in dict.fromkeys(own)) // 2
    chain = _join(claim, [*links[0], *reversed(links[1])])
    terms = [sp.Mul(*factors) for side in substituted for factors in multiplied_out(side)]
    uses_product = forms[0] != forms[1] or any(term.has(ALPHA) and term.has(BETA) for term in terms)
    uses_gap = forms[0] != forms[1] or any(term.as_coeff_exponent(GAP)[1] < -1 for term in terms)
    facts = uses_product, uses_gap, tuple(sorted(dict.fromkeys(brackets), key=lambda pair: pair[0].has(BETA)))
    return BinetArgument(claim, length, roots.p, roots.q, tuple(formulas.values()), tuple(constants), chain, *facts)


def _join(claim: Identity, links: list[sp.Expr]) -> tuple[sp.Expr, ...]:
    """The chain from one side of ``claim`` to the other, with each of the ``links`` once."""
    left, right = claim.sides
    return left, *(link for link in dict.fromkeys(links) if link not in (left, right)), right


def _by_rational_roots(claim: Identity, terms: list[sp.Expr], roots: _RootArithmetic) -> RationalRootsArgument | None:
    """The argument in which the terms are written as powers of two rational numbers."""
    if not (roots.p.is_Rational and roots.q.is_Rational and size(sp.Tuple(roots.p, roots.q)) <= 8):
        return None
    gap = sp.sqrt(roots.discriminant)
    if not gap.is_Rational or gap * roots.q == 0:
        return None
    alpha, beta = (roots.p + gap) / 2, (roots.p - gap) / 2

    def in_powers(term: sp.Expr, index: sp.Expr) -> sp.Expr:
        _, (first, second), start = recurrence_of_term(term)
        exponent = indices.expand(index - start)
        return ((second - beta * first) * alpha**exponent + (alpha * first - second) * beta**exponent) / gap

    if any(abs(indices.expand(index_of(term)).as_coeff_Add()[0]) > _MOST_PRODUCTS for term in terms):
        return None
    images = {term: in_powers(term, index_of(term)) for term in terms}
    left, right = (side.xreplace(images) for side in claim.sides)
    products = count_products(left) + count_products(right)
    if products > _MOST_PRODUCTS:
        return None
    charge(2000 * products, "multiplying out Binet's formulas")
    collected = collect_terms(left)
    if collected != collect_terms(right):
        return None
    formulas = {with_index(term, INDEX): in_powers(term, INDEX) for term in terms}
    length = SENTENCE + 4 * len(formulas) + products + products**2 // 25 + size(sp.Tuple(left, collected, right)) // 2
    return RationalRootsArgument(claim, length, (alpha, beta), tuple(formulas.items()), images, collected)


def _constant_sums(expr: sp.Basic, variables: list[sp.Symbol]) -> Iterator[sp.Expr]:
    """The largest brackets of ``expr`` that hold terms and none of the ``variables``."""
    if expr.is_Add and expr.has(*TERMS) and not expr.has(*variables):
        yield expr
    elif not isinstance(expr, TERMS):
        for part in expr.args:
            yield from _constant_sums(part, variables)


def recurrence_of_term(term: sp.Expr) -> tuple[tuple[sp.Expr, ...], tuple[sp.Expr, ...], int]:
    """The signature of the sequence of ``term``, its initial values, and the index of the first."""
    if isinstance(term, CFiniteTerm):
        return term.signature, term._definition.first_terms(), int(term.start)
    data = rule_of(term.func, *term.args[1:])
    return tuple(sp.Tuple(*data.signature)), tuple(sp.Tuple(*data.initial)), 0


@dataclass(frozen=True)
class _RootArithmetic:
    """Computes with the roots of x² − px + q."""

    p: sp.Expr
    q: sp.Expr

    @property
    def discriminant(self) -> sp.Expr:
        return sp.expand(self.p**2 - 4 * self.q)

    @property
    def are_irrational(self) -> bool:
        """Whether p and q are rationals or small polynomials over them, and the discriminant is no rational square."""
        coefficients = sp.Tuple(self.p, self.q)
        if size(coefficients) > 8 or self.q == 0 or not all(c.is_polynomial() for c in coefficients):
            return False
        is_rational = all(part.is_Rational for part in sp.preorder_traversal(self.p + self.q * GAP) if part.is_number)
        return is_rational and not sp.sqrt(self.discriminant).is_Rational

    def formula(self, term: sp.Expr) -> BinetFormula:
        """Binet's formula for the sequence of ``term``."""
        _, (first, second), start = recurrence_of_term(term)
        earlier = sp.expand((self.p * first - second) / self.q)
        for origin, value, following in ((start, first, second), (start - 1, earlier, first)):
            if value == 0 and following != 0:
                return BinetFormula(term, origin, (following / GAP, -following / GAP), {})
            if value != 0 and sp.expand(2 * following - self.p * value) == 0:
                return BinetFormula(term, origin, (value / 2, value / 2), {})
        weights = sp.Dummy("A"), sp.Dummy("B")
        values = (second - BETA * first) / GAP, (ALPHA * first - second) / GAP
        return BinetFormula(term, start, weights, dict(zip(weights, values, strict=True)))

    def evaluate(self, constant: sp.Expr) -> sp.Expr:
        """A polynomial in the roots, with α − β as the only irrational part."""
        values = {ALPHA: (self.p + GAP) / 2, BETA: (self.p - GAP) / 2}
        return sp.factor(self._simplify_coefficient(constant.xreplace(values)))

    def without_squared_gap(self, expr: sp.Expr) -> sp.Expr:
        """``expr`` with the discriminant for (α − β)², if that is a number."""
        if not self.discriminant.is_Rational:
            return expr
        powers = [power for power in expr.atoms(sp.Pow) if power.base == GAP]
        return expr.xreplace({p: self.discriminant ** -(-p.exp // 2) / GAP ** (p.exp % 2) for p in powers})

    def multiply_out(self, expr: sp.Expr) -> dict[Powers, sp.Expr]:
        """The coefficient of each product of powers, none of which holds both roots."""
        found: dict[Powers, sp.Expr] = defaultdict(lambda: sp.S.Zero)
        for factors in multiplied_out(expr):
            coefficient, powers = self._reduce(factors)
            found[powers] += coefficient
        expanded = {powers: self._simplify_coefficient(coefficient) for powers, coefficient in found.items()}
        return {powers: coefficient for powers, coefficient in expanded.items() if coefficient != 0}

    def _simplify_coefficient(self, coefficient: sp.Expr) -> sp.Expr:
        coefficient = sp.expand(self.without_squared_gap(sp.expand(coefficient)))
        if self.discriminant.is_Rational:
            return coefficient
        parts = [term.as_coeff_exponent(GAP) for term in sp.Add.make_args(coefficient)]
        total = sp.Add(*(c * self.discriminant ** -(-e // 2) / GAP ** (e % 2) for c, e in parts))
        return sp.factor(total)

    def _reduce(self, factors: list[sp.Expr]) -> tuple[sp.Expr, Powers]:
        """A product as a coefficient and powers, with q for αβ and the exponent of −1 taken modulo 2."""
        coefficient = sp.S.One
        exponents: dict[sp.Expr, sp.Expr] = defaultdict(lambda: sp.S.Zero)
        for factor in factors:
            base, exponent = factor.as_base_exp()
            if base in (ALPHA, BETA) or (factor.is_Pow and not exponent.is_number):
                exponents[base] += exponent
            else:
                coefficient *= factor
        excess = indices.expand(exponents[ALPHA] - exponents[BETA])
        form, constant = excess.as_coeff_Add()[::-1]
        is_alpha_left = constant >= 0 if form == 0 else not form.could_extract_minus_sign()
        exponents[self.q] += exponents.pop(BETA if is_alpha_left else ALPHA)
        exponents[ALPHA if is_alpha_left else BETA] = excess if is_alpha_left else -excess
        for base in [base for base in exponents if base != -1 and base.is_Mul | base.is_Rational]:
            if base.could_extract_minus_sign():
                exponent = exponents.pop(base)
                exponents[sp.S.NegativeOne] += exponent
                exponents[-base] += exponent
        powers = {}
        for base, exponent in exponents.items():
            exponent = indices.expand(exponent)
            if base not in (ALPHA, BETA):
                shift, exponent = exponent.as_coeff_Add()
                coefficient *= base**shift
            if base == -1:
                odd = [part for part, count in exponent.as_coefficients_dict().items() if count % 2]
                coefficient *= (-1) ** sum(bool(part.is_odd) for part in odd)
                exponent = sp.Add(*(part for part in odd if part.is_odd is None))
            if exponent != 0 and base != 1:
                powers[base] = exponent
        return coefficient, frozenset(powers.items())

    def collect(self, form: dict[Powers, sp.Expr]) -> dict[Powers, sp.Expr]:
        """``form`` with the constants of the exponents moved into the coefficients, which then hold no root."""
        values = {powers: self._without_roots(coefficient) for powers, coefficient in _split_shifts(form).items()}
        return {powers: value for powers, value in values.items() if value != 0}

    def group(
        self, form: dict[Powers, sp.Expr], target: dict[Powers, sp.Expr]
    ) -> tuple[dict[Powers, sp.Expr], list[tuple[sp.Expr, sp.Expr]]]:
        """``form`` with a bracket for the terms whose exponents differ by constants.

        With it comes the value of each bracket that makes it the ``target``, which is equal to it.
        """
        grouped, values, wanted = {}, [], _split_shifts(target)
        for powers, coefficient in _split_shifts(form).items():
            parts = [term.as_independent(ALPHA, BETA, as_Add=False) for term in sp.Add.make_args(coefficient)]
            common = sp.gcd_list([weight * GAP for weight, _ in parts]) / GAP
            content, bracket = sp.Add(*(sp.cancel(weight / common) * power for weight, power in parts)).primitive()
            common *= content
            if bracket.could_extract_minus_sign():
                common, bracket = -common, -bracket
            grouped[powers] = sp.Mul(common, bracket, evaluate=not bracket.is_Add)
            value = self._simplify_coefficient(wanted.get(powers, 0) / common)
            if bracket.has(ALPHA, BETA) and bracket != value:
                values.append((bracket, value.xreplace({1 / GAP: GAP / self.discriminant})))
        return grouped, values

    def _without_roots(self, constant: sp.Expr) -> sp.Expr:
        """A Laurent polynomial in the roots as u + v/(α − β)."""
        inverses = {ALPHA: BETA / self.q, BETA: ALPHA / self.q}
        powers = [power for power in constant.atoms(sp.Pow) if power.base in inverses and power.exp < 0]
        constant = constant.xreplace({power: inverses[power.base] ** -power.exp for power in powers})
        gap = self.discriminant / GAP
        return self._simplify_coefficient(constant.xreplace({ALPHA: (self.p + gap) / 2, BETA: (self.p - gap) / 2}))


def _split_shifts(form: dict[Powers, sp.Expr]) -> dict[Powers, sp.Expr]:
    """``form`` with the constant powers of the roots as part of the coefficients."""
    found: dict[Powers, sp.Expr] = defaultdict(lambda: sp.S.Zero)
    for powers, coefficient in form.items():
        rest = {}
        for base, exponent in powers:
            shift, rest[base] = exponent.as_coeff_Add()
            coefficient *= base**shift
        found[frozenset(pair for pair in rest.items() if pair[1] != 0)] += sp.expand(coefficient)
    return found


def _as_sum(form: dict[Powers, sp.Expr]) -> sp.Expr:
    """The sum of the terms of ``form``, with one fraction for those that are divided by α − β."""
    terms = [sp.Mul(c, *(base**exponent for base, exponent in powers)) for powers, c in form.items()]
    divided = [term for term in terms if term.has(GAP) and not (term * GAP).has(GAP)]
    return sp.Add(*(term * GAP for term in divided)) / GAP + sp.Add(*(term for term in terms if term not in divided))
