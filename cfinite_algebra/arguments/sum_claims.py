"""The claim that a sum equals a formula, and the steps that all short proofs of such a claim share."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import NamedTuple

import sympy as sp

from ..derivation.general import GeneralFormula, solve_general
from ..derivation.problem import Problem
from ..domains import indices
from ..domains.indices import Place, SumRange
from ..domains.sets import Domain
from ..domains.terms import expand_indices
from ..errors import UnsupportedError
from ..expressions.binding import integer_symbols, substitute
from ..expressions.exact import unused_name
from ..expressions.term import definitions_in
from ..expressions.workarounds import held_sum
from ..proof.claims import Claim
from ..proof.tree import Proof, rule
from ..prover.claims import Identity
from .argument import Argument, count_products, size
from .collecting import collect_sides
from .periodic import by_products_as_sums, by_residue_classes
from .rewriting import RewrittenSides
from .shortest import ClearedDenominator, shortest_argument

#: At most this many terms are added one by one.
MAX_TERMS = 8
#: A reader sees that two formulas without terms of sequences are equal, if together they are no larger than this.
_EVIDENT = 80


@dataclass(frozen=True)
class SumIdentity(Claim):
    """Σ summand over ``sum_range`` equals ``formula`` under the ``conditions``."""

    summand: sp.Expr
    sum_range: SumRange
    formula: sp.Expr
    conditions: tuple[sp.Basic, ...]

    @property
    def total(self) -> sp.Sum:
        return held_sum(self.summand, self.sum_range)

    @property
    def statement(self) -> sp.Basic:
        return sp.Eq(self.total, self.formula, evaluate=False)

    @property
    def hypotheses(self) -> tuple[sp.Basic, ...]:
        return self.conditions

    @property
    def bounds(self) -> tuple[sp.Basic, ...]:
        """The conditions that are linear inequalities in integers."""
        return tuple(filter(is_bound, self.conditions))

    @property
    def is_forward(self) -> bool:
        """Whether the conditions keep the limits from being reversed."""
        if self.sum_range.is_infinite or self.implies(indices.expand(self.sum_range.terms) >= 0):
            return True
        return not self.sum_range.terms.is_number and all(map(self.implies, forward_range(self.sum_range)))

    def at(self, symbol: sp.Symbol, place: sp.Expr) -> SumIdentity:
        """The same equation with ``place`` for ``symbol``, under the conditions on the other symbols."""
        variable, lower, upper = self.sum_range
        ends = SumRange(variable, indices.at(lower, symbol, place), indices.at(upper, symbol, place))
        others = tuple(condition for condition in self.conditions if not condition.has(symbol))
        return SumIdentity(value_at(self.summand, symbol, place), ends, value_at(self.formula, symbol, place), others)

    def new_integer(self, letters: str, *others: sp.Basic) -> sp.Symbol:
        """A symbol whose name means nothing in this claim or in the ``others``."""
        source = sp.Tuple(self.total, self.formula, *others)
        names = {symbol.name for symbol in source.atoms(sp.Symbol)} | {own.name for own in definitions_in(source)}
        return sp.Symbol(unused_name(letters, names), integer=True)

    def implies(self, condition: sp.Basic) -> bool:
        """True only if the conditions of this claim imply the given one."""
        if condition is sp.true or condition in self.conditions:
            return True
        if not is_bound(condition):
            return False
        domain = Domain.of(sp.Tuple(condition, *self.bounds).free_symbols, *self.bounds)
        return domain.implies(condition.gts - condition.lts)


@rule
class SumArgument(Proof):
    """A short proof that a sum equals a formula. A subclass says why."""

    claim: SumIdentity

    @property
    def length(self) -> int:
        """How much a reader must check, in the units of ``size``."""
        return sum(premise.length for premise in self.premises if isinstance(premise, (Argument, SumArgument)))


@rule
class AddedTerms(SumArgument):
    """The sum has the few ``terms``, which add up to the formula: evidently, or else by the argument ``addition``."""

    page = "arguments"
    lemma = "adding the terms"
    terms: tuple[sp.Expr, ...]
    addition: Argument | None

    @property
    def length(self) -> int:
        return super().length + len(self.terms) * size(self.claim.summand) + sum(map(size, self.terms))


def add_terms(claim: SumIdentity) -> AddedTerms:
    """The proof of a claim about a few terms."""
    count = claim.sum_range.terms
    if not (count.is_Integer and abs(count) <= MAX_TERMS) or claim.summand.has(sp.Sum):
        raise UnsupportedError("the terms cannot be added one by one")
    terms = terms_at(claim.summand, claim.sum_range.variable, claim.sum_range.places())
    return AddedTerms(claim, terms, argue_unless_evident(sp.Add(*terms), claim.formula, claim.bounds))


@rule
class EqualTerms(SumArgument):
    """The summand is constant, and the formula is that times the number of terms: evidently, or by ``product``."""

    page = "arguments"
    lemma = "adding the terms"
    product: Argument | None


def count_terms(claim: SumIdentity) -> EqualTerms:
    """The proof of a claim about a constant summand."""
    return EqualTerms(claim, argue_unless_evident(claim.sum_range.terms * claim.summand, claim.formula, claim.bounds))


def terms_at(summand: sp.Expr, variable: sp.Symbol, places: Iterable[Place]) -> tuple[sp.Expr, ...]:
    """The values of the ``summand`` at the ``places``, with their signs."""
    return tuple(sign * value_at(summand, variable, place) for sign, place in places)


def value_at(expr: sp.Expr, symbol: sp.Symbol, place: sp.Expr) -> sp.Expr:
    """``expr`` with ``place`` for ``symbol``. Indices, angles and exponents are multiplied out, and nothing else is."""
    value = expand_indices(substitute(expr, {symbol: place}))
    value = value.xreplace({own: own.func(indices.expand(own.args[0])) for own in value.atoms(sp.sin, sp.cos)})
    powers = [power for power in value.atoms(sp.Pow) if not power.exp.is_Atom]
    return value.xreplace({power: power.base ** indices.expand(power.exp) for power in powers})


def argue(left: sp.Expr, right: sp.Expr, where: Iterable[sp.Basic] = ()) -> Argument:
    """The shortest proof that two expressions are equal, once the terms that they share are cancelled."""
    shared = sp.Add(*(set(sp.Add.make_args(left)) & set(sp.Add.make_args(right))))
    bounds = tuple(where)
    return _with_collected_sides(argue_whole(left - shared, right - shared, bounds), bounds)


def _with_collected_sides(argument: Argument, where: tuple[sp.Basic, ...]) -> Argument:
    """An argument for the same claim with its like terms collected, unless this one is a chain."""
    if isinstance(argument, ClearedDenominator):
        return replace(argument, rest=_with_collected_sides(argument.rest, where))
    if isinstance(argument, RewrittenSides) or sum(map(count_products, argument.claim.sides)) > _EVIDENT // 2:
        return argument
    with suppress(UnsupportedError):
        collected = argue_whole(*collect_sides(*argument.claim.sides), where)
        if not isinstance(collected, (RewrittenSides, ClearedDenominator)):
            return collected
    return argument


def argue_whole(left: sp.Expr, right: sp.Expr, where: Iterable[sp.Basic] = ()) -> Argument:
    """The shortest proof that two expressions without sums are equal. Raises ``UnsupportedError`` if there is none."""
    bounds = tuple(bound for bound in where if bound is not sp.true)
    symbols = sp.Tuple(left, right, *bounds).free_symbols
    variables = sorted((symbol for symbol in symbols if symbol.is_Symbol and symbol.is_integer), key=str)
    argument = shortest_argument(left, right, variables, where=bounds)
    if argument is None and size(left) + size(right) <= 2 * _EVIDENT:
        claim = Identity(sp.Tuple(left, right), Domain.of(variables))
        argument = by_residue_classes(claim) or by_products_as_sums(claim)
    if argument is None:
        raise UnsupportedError("no short proof was found for one of its steps")
    return argument


def argue_unless_evident(left: sp.Expr, right: sp.Expr, where: Iterable[sp.Basic] = ()) -> Argument | None:
    """As :func:`argue`, but None for two expressions that a little arithmetic shows to be equal."""
    if left == right:
        return None
    is_small = size(left) + size(right) <= _EVIDENT
    if is_small and all(abs(power.exp) <= _EVIDENT for power in (left - right).atoms(sp.Pow) if power.exp.is_Integer):
        numerator, _ = sp.together(left - right).as_numer_denom()
        if sp.expand(numerator) == 0:
            return None
    return argue(left, right, where)


def is_bound(condition: sp.Basic) -> bool:
    """Whether ``condition`` is a linear inequality such as m ≤ n + 1, in symbols that are integers."""
    if not isinstance(condition, (sp.Ge, sp.Le)):
        return False
    terms = (term.as_coeff_Mul() for term in sp.Add.make_args(indices.expand(condition.gts - condition.lts)))
    return all(factor.is_Integer and rest.is_Atom and rest.is_integer for factor, rest in terms)


def forward_range(sum_range: SumRange) -> tuple[sp.Basic, ...]:
    """The condition that the limits are not reversed, as a theorem states it: n ≥ 0, or m ≤ n + 1."""
    count = sum_range.terms
    if sum_range.is_infinite or count.is_number:
        return ()
    constant, form = count.as_coeff_Add()
    slope, symbol = form.as_coeff_Mul()
    if not (symbol.is_Symbol and slope.is_positive):
        return (sp.Le(sum_range.lower, indices.expand(sum_range.upper + 1), evaluate=False),)
    least = sp.ceiling(-constant / slope)
    is_empty_at_least = slope * least + constant == 0
    return (sp.Ge(symbol, least + 1 if least < 0 and is_empty_at_least else least, evaluate=False),)


def in_plain_integers(claim: SumIdentity) -> SumIdentity:
    """``claim`` in symbols that are just integers, so that n + 1 may be put for n. Their signs become conditions."""
    variables = {variable for total in claim.total.atoms(sp.Sum) for variable in total.variables}
    symbols = sorted(integer_symbols(claim.total, claim.formula) | variables, key=str)
    plain = {symbol: sp.Symbol(symbol.name, integer=True) for symbol in symbols}
    if len(set(plain.values())) < len(plain):
        raise UnsupportedError("two of its symbols have one name")
    signs = [
        plain[symbol] >= int(bool(symbol.is_positive))
        for symbol in symbols
        if symbol.is_nonnegative and symbol not in variables
    ]
    stated = [_rename(condition, plain) for condition in claim.conditions]
    summand, formula, *ends = (part.xreplace(plain) for part in (claim.summand, claim.formula, *claim.sum_range))
    return replace(claim, summand=summand, sum_range=SumRange(*ends), formula=formula, conditions=(*stated, *signs))


def _rename(condition: sp.Basic, names: dict[sp.Symbol, sp.Symbol]) -> sp.Basic:
    if condition.is_Relational:
        return condition.func(*(side.xreplace(names) for side in condition.args), evaluate=False)
    return condition.xreplace(names)


def derive_general(summand: sp.Expr, sum_range: SumRange, form: str = "short") -> GeneralFormula:
    """The general formula of a related sum, which a proof may need to state."""
    return solve_general(Problem(summand, sum_range, None, "construction", form))


def require_no_new_divisor(related: GeneralFormula, claim: SumIdentity) -> None:
    """A proof may divide only by what its claim divides by, or what a condition keeps from 0."""
    divisors = [power.base for power in claim.statement.atoms(sp.Pow) if power.exp.is_negative]
    divisors += [condition.lhs - condition.rhs for condition in claim.conditions if isinstance(condition, sp.Ne)]
    for factor in related.nonzero:
        if not any(sp.denom(sp.cancel(divisor / factor)).is_number for divisor in divisors):
            raise UnsupportedError("its proof would divide by more than the formula does")


class VaryingAndConstant(NamedTuple):
    """An expression as the sum of a part that holds a symbol and a part that does not."""

    varying: sp.Expr
    constant: sp.Expr


def split_constant(expr: sp.Expr, symbol: sp.Symbol) -> VaryingAndConstant:
    """``expr`` without its terms that are free of ``symbol``, and those terms. No product is multiplied out."""
    if not expr.has(symbol):
        return VaryingAndConstant(sp.S.Zero, expr)
    if expr.is_Add:
        parts = [split_constant(term, symbol) for term in expr.args]
        return VaryingAndConstant(sp.Add(*(part.varying for part in parts)), sp.Add(*(part.constant for part in parts)))
    factor, rest = expr.as_independent(symbol, as_Add=False)
    if not rest.is_Add:
        return VaryingAndConstant(expr, sp.S.Zero)
    varying, constant = split_constant(rest, symbol)
    return VaryingAndConstant(factor * varying, factor * constant)
