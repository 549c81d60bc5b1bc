"""The wording of a sum over a row of Pascal's triangle by Binet's formula and the binomial theorem."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace

import sympy as sp

from ...arguments.sum_binet import ALPHA, BETA, BinetAndBinomialTheorem, RowTerm
from ...arguments.sum_claims import SumIdentity
from ...domains.terms import with_index
from ...expressions.binding import index_of
from ...expressions.workarounds import held_sum
from ..document.blocks import Element, Phrase, and_list, equal, in_order, inline, is_trivial, say, times
from ..identities.short_proofs import name_roots
from ..notation import Notation
from ..roots.binet import scale_by


def write_binet_row(notation: Notation, node: BinetAndBinomialTheorem) -> Iterator[Element]:
    claim, quadratic, (j, _, n) = node.claim, node.quadratic, node.claim.sum_range
    names: dict[sp.Expr, sp.Expr] = {}
    if not quadratic.gap.is_Rational:
        labels, introduction = name_roots(notation, *quadratic)
        names = dict(zip((ALPHA, BETA), labels, strict=True))
        yield from introduction
    writer, bounds = _RowWriter(node, names), _strongest_bounds(claim)
    general = {with_index(term, notation.index): writer.binet(term, notation.index) for term in node.formulas}
    if general:
        yield say("By Binet's formula, at an index ", notation.index, ",")
        yield from (equal(*sides) for sides in general.items())
    factor = claim.summand / sp.binomial(n, j)
    expansion = equal(factor, writer.combination(writer.summand(term) for term in node.terms))
    if not is_trivial(expansion) and factor not in node.formulas:
        yield (
            say("So, as ", writer.product(), ",") if names and _uses_product(node) else say("So" if general else "Here")
        )
        yield expansion
    degrees = sorted({term.degree for term in node.terms} - {0})
    if degrees:
        yield from _derivatives(notation, node, degrees)
    sums = {
        term.powers.first + term.powers.second: inline(equal(writer.base(term), writer.named(term.total)))
        for term in node.terms
        if term.powers.first + term.powers.second != term.total
    }
    if sums:
        yield say("The roots satisfy ", *and_list(list(sums.values())), ".")
    if names and not all(case.is_evident for case in node.cases):
        yield say("To collect the terms at the end, we use ", *writer.relations(), ".")
    if claim.sum_range.lower != 0:
        yield say("The term with ", inline(equal(j, sp.S.Zero)), " is 0, so we may include it.")
    yield say("Hence" if degrees else "By the binomial theorem,")
    sides = [claim.total, writer.combination(writer.row_sum(term, writer.base(term)) for term in node.terms)]
    sides.append(writer.combination(writer.row_sum(t, writer.named(t.total)) for t in node.terms if t.total != 0))
    if len(node.cases) > 1:
        yield equal(*sides, where=bounds)
        yield say("Now take even and odd ", n, " apart:")
        sides = sides[-1:]
    for case in node.cases:
        where = (*bounds, *case.conditions) if case.conditions or any(t.total == 0 for t in node.terms) else ()
        yield equal(*sides, writer.in_roots(case.formula), case.formula, where=where)


def _strongest_bounds(claim: SumIdentity) -> tuple[sp.Basic, ...]:
    kept = tuple(dict.fromkeys(claim.bounds))
    for bound in kept:
        others = tuple(other for other in kept if other != bound)
        if replace(claim, conditions=others).implies(bound):
            kept = others
    return kept


def _uses_product(node: BinetAndBinomialTheorem) -> bool:
    """Whether the summand has two factors whose indices run the same way, or one whose index becomes negative."""
    j, _, n = node.claim.sum_range
    powers = node.claim.summand.as_powers_dict().items()
    places = [index_of(term) for term, count in powers if term in node.formulas for _ in range(count) if term.has(j)]
    falling = [place for place in places if sp.expand(place).coeff(j) < 0]
    is_negative = any(not place.free_symbols & n.free_symbols for place in falling)
    return is_negative or max(len(falling), len(places) - len(falling)) > 1


def _derivatives(notation: Notation, node: BinetAndBinomialTheorem, degrees: list[int]) -> Iterator[Element]:
    j, _, n = node.claim.sum_range
    u = sp.Symbol(notation.letter("uzyw"))
    v = sp.Symbol(notation.letter("vwyz")) if any(term.powers.second != 1 for term in node.terms) else sp.S.One
    yield say("Differentiating the binomial theorem with respect to ", u, " gives")
    for degree in degrees:
        summand = times(sp.binomial(n, j), _falling(j, degree), u**j, v ** (n - j))
        total = times(_falling(n, degree), u**degree, _power(in_order([v, u]), n - degree))
        yield equal(
            held_sum(summand, node.claim.sum_range._replace(lower=sp.S.Zero)),
            total,
            where=[sp.Ge(n, 0, evaluate=False)],
        )


def _falling(top: sp.Expr, count: int) -> sp.Expr:
    return times(*(top - i for i in range(count)))


def _power(base: sp.Expr, exponent: sp.Expr) -> sp.Expr:
    """The power of a product or a sum stays one, and that of a power does not."""
    if base == 1 or (base.is_Pow and base.exp.is_Integer):
        return base**exponent if base == 1 else base.base ** sp.expand(base.exp * exponent)
    return sp.Pow(base, exponent, evaluate=False)


class _RowWriter:
    """Writes the parts of ``node`` with the ``names`` of its roots."""

    def __init__(self, node: BinetAndBinomialTheorem, names: dict[sp.Expr, sp.Expr]) -> None:
        self._node, self._names = node, names
        self._roots = [self.named(root) for root in node.quadratic.roots]

    def named(self, expr: sp.Expr) -> sp.Expr:
        return expr.xreplace(self._names)

    def product(self) -> sp.Basic:
        return inline(equal(times(*self._roots), self._node.quadratic.q))

    def relations(self) -> list[Phrase]:
        """The equation of each root."""
        p, q = self._node.quadratic
        return and_list([inline(equal(root**2, in_order([p * root, -q]))) for root in self._roots])

    def binet(self, term: sp.Expr, index: sp.Expr) -> sp.Expr:
        scale, weights = self._node.formulas[term]
        pairs = zip(weights, self._roots, strict=True)
        return scale_by(scale, in_order(times(self.named(weight), _power(root, index)) for weight, root in pairs))

    def in_roots(self, expr: sp.Expr) -> sp.Expr:
        """``expr`` with Binet's formula for each term, and nothing multiplied out."""
        if expr in self._node.formulas:
            return self.binet(expr, index_of(expr))
        if not expr.has(*self._node.formulas):
            return expr
        if expr.is_Add:
            return in_order(map(self.in_roots, expr.as_ordered_terms()))
        parts = map(self.in_roots, expr.args)
        return times(*parts) if expr.is_Mul else expr.func(*parts, evaluate=False)

    def combination(self, terms: Iterable[sp.Expr]) -> sp.Expr:
        return scale_by(self._node.scale, in_order(terms))

    def base(self, term: RowTerm) -> sp.Expr:
        return in_order([self.named(term.powers.second), self.named(term.powers.first)])

    def summand(self, term: RowTerm) -> sp.Expr:
        (j, _, n), (constant, first, second) = self._node.claim.sum_range, map(self.named, term.powers)
        return times(constant, _falling(j, term.degree), _power(first, j), _power(second, n - j))

    def row_sum(self, term: RowTerm, base: sp.Expr) -> sp.Expr:
        n, (constant, first, _) = self._node.claim.sum_range.upper, map(self.named, term.powers)
        return times(constant, _falling(n, term.degree), first**term.degree, _power(base, n - term.degree))
