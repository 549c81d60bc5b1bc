"""Gcds of terms of a strong divisibility sequence, as terms at the gcd of the indices: :doc:`/proofs/statements`."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from math import gcd
from typing import NamedTuple

import sympy as sp
from flint import fmpz, fmpz_mat

from ...algebra.scalars import is_rational
from ...domains import indices
from ...domains.intervals import IntegerInterval
from ...domains.sets import Domain
from ...domains.terms import TERMS, expand_indices, with_index
from ...errors import UndefinedTermError, UnsupportedError, quote
from ...expressions.binding import index_of, replace_free
from ...expressions.divisibility import Gcd
from ...expressions.term import define
from ...proof.propositions import Operation, Proposition
from ...proof.tree import Proof, rule
from .claims import Predicate, StatementProof, StatementProver, require_bounds

#: Where a sequence may have its 0, and which powers of a Lucas sequence it may be.
_SHIFTS, _EXPONENTS = (0, 1, -1, 2, -2, 3, -3), range(1, 7)


class LucasPower(NamedTuple):
    """scale·V(k)^exponent, where V(0) = 0, V(1) = 1 and V(k + 1) = P·V(k) − Q·V(k − 1).

    Here P is ``p_odd`` for odd k and ``p_even`` for even k. Both are prime to ``q``.
    """

    scale: sp.Rational
    exponent: int
    p_odd: int
    p_even: int
    q: int

    def term(self, name: str, index: sp.Expr) -> sp.Expr:
        """V(index)."""
        if self.p_odd == self.p_even:
            return define(name, [self.p_odd, -self.q], [0, 1], 0)(index)
        both = self.p_odd * self.p_even
        return define(name, [0, both - 2 * self.q, 0, -(self.q**2)], [0, 1, self.p_odd, both - self.q], 0)(index)


class StrongDivisibility(NamedTuple):
    """The expression ``term`` in ``index`` is the ``power`` of a Lucas sequence, by the proof ``identity``."""

    term: sp.Expr
    index: sp.Symbol
    power: LucasPower
    identity: Proof


@rule
class EuclideanAlgorithm(StatementProof):
    """Gcds of terms of the ``sequences`` become terms. The ``rest`` has new variables for the ``gcds`` of indices."""

    page = "statements"
    lemma = "strong divisibility"
    sequences: tuple[StrongDivisibility, ...]
    gcds: dict[sp.Symbol, sp.Expr]
    rest: StatementProof


def may_apply(formula: Proposition) -> bool:
    """Whether ``formula`` has a gcd, or joins a division by something that varies to another atom."""
    divides = any(atom.kind == "divides" and atom.operands[0].free_symbols for atom in formula.leaves())
    return bool(formula.has(Gcd) or (divides and not formula.is_atomic))


def by_euclid(prover: StatementProver, claim: Predicate) -> EuclideanAlgorithm | None:
    """Prove a formula whose gcds, and divisions by what varies, are all of indices or of terms of such a sequence."""
    rewriter = _GcdRewriter(prover, claim)
    formula = rewriter.visit(claim.formula)
    if formula == claim.formula or formula.has(Gcd):
        return None
    bounds = [bound for bound in rewriter.bounds if bound.free_symbols & formula.free_symbols & set(rewriter.gcds)]
    used = sp.Tuple(formula, *bounds).free_symbols
    ends = [bound for bound in claim.domain.bounds if bound.free_symbols <= used]
    domain = Domain.of(used & {*claim.variables, *rewriter.gcds}, *(sp.Ge(own, 0) for own in (*ends, *bounds)))
    rest = prover.prove(Predicate(formula, domain, claim.names))
    return EuclideanAlgorithm(claim, tuple(rewriter.sequences.values()), rewriter.gcds, rest)


class _GcdRewriter:
    """One walk over a formula, which collects the sequences, the new variables and the bounds on those."""

    def __init__(self, prover: StatementProver, claim: Predicate) -> None:
        self._prover, self._claim = prover, claim
        self._symbols = claim.new_symbols("gdefh", integer=True)
        self._index = next(claim.new_symbols("kjil", integer=True))
        self.sequences: dict[tuple[sp.Expr, bool], StrongDivisibility] = {}
        self.gcds: dict[sp.Symbol, sp.Expr] = {}
        self.bounds: list[sp.Expr] = []

    def visit(self, tree: sp.Basic) -> sp.Basic:
        is_division = isinstance(tree, Proposition) and tree.kind == "divides" and tree.operands[0].free_symbols
        if isinstance(tree, Gcd) or is_division:
            a, b = map(self.visit, tree.args[-2:])
            value = self._gcd(a, b, is_division=bool(is_division))
            if value is not None:
                return Proposition("==", value, self._modulus(a)) if is_division else value
        if not tree.has(Gcd, Proposition) or isinstance(tree, (sp.Sum, sp.Product)):
            return tree
        if isinstance(tree, TERMS):
            return with_index(tree, self.visit(index_of(tree)))
        return tree.func(*map(self.visit, tree.args))

    def _modulus(self, expr: sp.Expr) -> sp.Expr:
        return expr if self._is_index(expr) and self._claim.domain.implies(expr) else Operation("abs", expr)

    def _is_index(self, expr: sp.Expr) -> bool:
        """Whether ``expr`` is a polynomial with integer coefficients in the variables."""
        if not (expr.free_symbols <= set(self._claim.variables) and expr.is_polynomial()):
            return False
        return all(c.is_Integer for c in (sp.Poly(expr).coeffs() if expr.free_symbols else [expr]))

    def _gcd(self, a: sp.Expr, b: sp.Expr, *, is_division: bool) -> sp.Expr | None:
        if self._is_index(a) and self._is_index(b):
            return self._gcd_of_indices(a, b, is_division)
        for term, x, y in _as_terms(a, b, self._index):
            if not (self._is_index(x) and self._is_index(y)) or term.free_symbols != {self._index}:
                continue
            if (power := _fit_lucas_power(self._prover, term, self._index)) is None:
                continue
            if abs(power.q) != 1:
                require_bounds(self._claim, [x, y])
            self._confirm(term, power, is_one_sided=all(map(self._claim.domain.implies, (x, y))))
            place = self._gcd_of_indices(x, y, is_division)
            return Operation("abs", expand_indices(replace_free(term, {self._index: place})))
        return None

    def _confirm(self, term: sp.Expr, power: LucasPower, *, is_one_sided: bool) -> None:
        """Prove that ``term`` is the ``power``, from the index 0 on or at all integers."""
        if (term, is_one_sided) in self.sequences:
            return
        k, name = self._index, next(self._claim.new_symbols("UVW")).name
        interval = IntegerInterval(k, 0 if is_one_sided else None, None, 1)
        if not self._claim.about(Proposition("==", term, 0), [interval]).has_values(term):
            raise UnsupportedError(f"{quote(term)} is not shown to have a value at each index")
        equation = self._claim.equation(term, power.scale * power.term(name, k) ** power.exponent, [interval])
        self.sequences[term, is_one_sided] = StrongDivisibility(term, k, power, self._prover.prove_identity(equation))

    def _gcd_of_indices(self, x: sp.Expr, y: sp.Expr, is_division: bool) -> sp.Expr:
        """The gcd itself if Euclid's steps find it, and else a multiple of a new variable."""
        domain = self._claim.domain
        content, first, second = _reduce_pair(x, y)
        if second == 1:
            return content
        if second == 0 and domain.implies(first):
            return content * first
        meaning = Gcd(first, second)
        g = next((name for name, own in self.gcds.items() if own == meaning), None) or next(self._symbols)
        self.gcds[g] = meaning
        if is_division and indices.unknowns(x).keys() <= set(domain.variables) and not domain.implies(x - 1):
            require_bounds(self._claim, [x - 1] if domain.implies(x) else [x])
        is_positive = any(domain.implies(own - 1) for own in (x, y, second))
        self.bounds += [g - int(is_positive), *([second - g] if second.is_Integer and second > 0 else [])]
        self.bounds += [x - content * g] if is_division and domain.implies(x - 1) else []
        return content * g


def _reduce_pair(x: sp.Expr, y: sp.Expr) -> tuple[sp.Expr, sp.Expr, sp.Expr]:
    """(c, u, v) with gcd(x, y) = c·gcd(u, v). Euclid's steps lead to Hermite's normal form, which is unique."""
    rows = [sp.expand(index).as_coefficients_dict() for index in (x, y)]
    monomials = [*sp.ordered({own for row in rows for own in row if own != 1}), sp.S.One]
    reduced = fmpz_mat([[int(row.get(own, 0)) for own in monomials] for row in rows]).hnf().tolist()
    content = gcd(*(int(c) for row in reduced for c in row)) or 1
    first, second = (
        sp.Add(*(int(c) // content * own for c, own in zip(row, monomials, strict=True))) for row in reduced
    )
    return sp.Integer(content), first, second


def _as_terms(a: sp.Expr, b: sp.Expr, k: sp.Symbol) -> Iterator[tuple[sp.Expr, sp.Expr, sp.Expr]]:
    """Expressions U in ``k``, with indices x and y such that a = U(x) and b = U(y)."""
    for x in _indices_in(a):
        term = _with_index_for(a, x, k)
        for y in _indices_in(b):
            if term == _with_index_for(b, y, k):
                for shift in _SHIFTS:
                    yield expand_indices(replace_free(term, {k: k + shift})), x - shift, y - shift


def _indices_in(expr: sp.Expr) -> list[sp.Expr]:
    places = [*map(index_of, expr.atoms(*TERMS)), *(power.exp for power in expr.atoms(sp.Pow))]
    return list(sp.ordered({place for place in places if place.free_symbols}))


def _with_index_for(expr: sp.Expr, index: sp.Expr, k: sp.Symbol) -> sp.Expr:
    """``expr`` with ``k`` for ``index``, in each index or exponent that is a number away from it."""

    def rename(place: sp.Expr) -> sp.Expr:
        distance = indices.expand(place - index)
        return k + distance if distance.is_Integer else place

    images = {term: with_index(term, rename(index_of(term))) for term in expr.atoms(*TERMS)}
    return expr.xreplace(
        images | {own: own.base ** rename(own.exp) for own in expr.atoms(sp.Pow) if own.exp.free_symbols}
    )


def _fit_lucas_power(prover: StatementProver, term: sp.Expr, k: sp.Symbol) -> LucasPower | None:
    """The power of a Lucas sequence that has the first values of ``term``, if there is one."""
    with suppress(UndefinedTermError):
        zero, scale, *later = (prover.evaluator.value(term, {k: place}) for place in range(7))
        ratios = [value / scale for value in later] if scale and not zero and is_rational(scale) else []
        integers = [value.p for value in ratios if is_rational(value) and value.q == 1]
        for exponent in _EXPONENTS if integers and len(integers) == len(ratios) else ():
            if (coefficients := _fit_recurrence(integers, exponent)) is not None:
                return LucasPower(prover.evaluator.field.to_expr(scale), exponent, *coefficients)
    return None


def _fit_recurrence(powers: list[fmpz], exponent: int) -> tuple[int, int, int] | None:
    """The two P and the Q of the sequence V whose terms V(2), V(3), … have these ``powers``."""
    v2, v3, v4 = (int(abs(power).root(exponent)) * (-1 if power < 0 else 1) for power in powers[:3])
    if not v2 or v4 % v2 or (2 * v3 - v4 // v2) % v2:
        return None
    q = v3 - v4 // v2
    p_odd, p_even = v2, (v3 + q) // v2
    values = [0, 1]
    for place in range(1, len(powers) + 1):
        values.append((p_odd if place % 2 else p_even) * values[-1] - q * values[-2])
    fits = [value**exponent for value in values[2:]] == powers
    return (p_odd, p_even, q) if fits and q and gcd(p_odd * p_even, q) == 1 else None
