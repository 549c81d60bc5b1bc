"""The term c·kᵈ·rᵏ to which an expression is asymptotic, and its limit, which may be infinite: :doc:`/proofs/growth`.

Each function raises ``UnsupportedError`` where it finds no answer. Sums have been replaced by their closed forms.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from math import factorial, prod
from typing import NamedTuple, TypeVar

import sympy as sp

from ..algebra import enclosure
from ..algebra.field import Field
from ..algebra.polynomial import Polynomial
from ..algebra.scalars import all_rational, prime_factors
from ..algebra.univariate import Univariate, univariate
from ..budget import charge, once_per_call
from ..domains import indices
from ..domains.conditions import SideConditions, is_never_zero
from ..errors import UndefinedTermError, UnsupportedError, quote
from ..expressions.binding import depends_on, integer_symbols
from ..proof.claims import Claim
from ..proof.tree import Proof, rule
from ..ring.quotients import ReadQuotient, expression_at, read_quotient
from ..ring.ring import Ring
from ..ring.roles import Roles
from .dominance import are_outgrown, dominant_root_of, roots_in_balls
from .limits import LimitProof, NoLimit, common_index, find_limit, leading_term, residue_at_roots
from .parametric import choose_root, dominates_if, named_roots
from .sequence import Sign, WindowSequence, are_numbers, sign_of

_Found = TypeVar("_Found")
#: The moduli whose residue classes are tried one by one.
_PERIODS = (2, 3, 4, 6)
_MAX_JOINT_DEGREE = 12
_CONTINUOUS = (sp.Add, sp.Mul, sp.Abs, sp.exp, sp.sin, sp.cos, sp.sinh, sp.cosh)


class GrowthTerm(NamedTuple):
    """``coefficient``·k^``degree``·``rate``ᵏ, where neither the coefficient nor the rate is 0."""

    coefficient: sp.Expr
    degree: sp.Expr = sp.S.Zero
    rate: sp.Expr = sp.S.One

    def at(self, k: sp.Symbol) -> sp.Expr:
        return self.coefficient * k**self.degree * self.rate**k

    def raised(self, exponent: sp.Expr) -> GrowthTerm:
        return GrowthTerm(self.coefficient**exponent, self.degree * exponent, self.rate**exponent)


@dataclass(frozen=True)
class _AtInfinity(Claim):
    """A claim about ``expr`` as the integer ``variable`` grows. It says too that ``expr`` has values far out."""

    expr: sp.Expr
    variable: sp.Symbol
    side_conditions: SideConditions = field(default_factory=SideConditions, kw_only=True)

    @property
    def hypotheses(self) -> tuple[sp.Basic, ...]:
        return self.side_conditions.as_relations()


@dataclass(frozen=True)
class TendsTo(_AtInfinity):
    """The expression tends to ``limit``, which may be ∞ or −∞."""

    limit: sp.Expr

    @property
    def statement(self) -> sp.Basic:
        return sp.Eq(sp.Limit(self.expr, self.variable, sp.oo), self.limit, evaluate=False)


@dataclass(frozen=True)
class GrowsLike(_AtInfinity):
    """The quotient of the expression by ``growth`` tends to 1."""

    growth: GrowthTerm

    @property
    def statement(self) -> sp.Basic:
        return TendsTo(self.expr / self.growth.at(self.variable), self.variable, sp.S.One).statement


@rule
class Tendency(Proof):
    """A proof of the limit of an expression. A subclass says why it holds."""

    claim: TendsTo


@rule
class Asymptotics(Proof):
    """A proof of the growth of an expression. A subclass says why it holds."""

    claim: GrowsLike


@rule
class QuotientLimit(Tendency):
    """The expression is the total of the quotients of ``parts``. The ``divisors`` that cancel are not 0 far out."""

    page = "growth"
    lemma = "quotients"
    parts: tuple[LimitProof, ...]
    divisors: tuple[Asymptotics, ...]


@rule
class Continuity(Tendency):
    """The expression is a function of ``arguments`` that is continuous at their limits."""

    page = "growth"
    lemma = "continuity"
    arguments: tuple[Tendency, ...]


@rule
class RoundedLimit(Tendency):
    """The expression rounds a real ``argument``. If that tends to an integer, its ``distance`` gives the side."""

    page = "growth"
    lemma = "floors"
    argument: Tendency
    distance: Asymptotics | None


@rule
class LimitOfGrowth(Tendency):
    """The expression has the limit of the term that it is ``asymptotic`` to."""

    page = "growth"
    lemma = "the limit of a dominant term"
    asymptotic: Asymptotics


@rule
class LimitOnClasses(Tendency):
    """The limit is the same on all the residue ``classes``, modulo their number."""

    page = "growth"
    lemma = "residue classes"
    classes: tuple[Tendency, ...]


@rule
class SequenceGrowth(Asymptotics):
    """As a sequence in ``index``, the expression has the ``minimal`` polynomial, with the dominant ``root``."""

    page = "growth"
    lemma = "the dominant term of a sequence"
    ring: Ring
    index: sp.Expr
    minimal: Univariate
    root: sp.Expr


@rule
class GrowthLaw(Asymptotics):
    """The expression is a product, power, modulus, logarithm or sum of ``parts``. It needs none if it is constant."""

    page = "growth"
    lemma = "laws of growth"
    parts: tuple[Asymptotics | Tendency, ...]


# Limits.


def prove_limit(expr: sp.Expr, k: sp.Symbol) -> Tendency:
    """The limit of ``expr`` as the integer ``k`` grows."""
    try:
        return _prove_whole_limit(expr, k)
    except UnsupportedError:
        classes = limits_on_classes(expr, k)
        if classes is None or any(_gap(own.claim.limit, classes[0].claim.limit) != 0 for own in classes):
            raise
    return LimitOnClasses(TendsTo(expr, k, classes[0].claim.limit, side_conditions=_joined(classes)), classes)


@once_per_call
def limits_on_classes(expr: sp.Expr, k: sp.Symbol) -> tuple[Tendency, ...] | None:
    """The limits on the residue classes of the first small modulus for which all are found."""
    for period in _PERIODS:
        with suppress(UnsupportedError):
            return tuple(_prove_whole_limit(_on_class(expr, k, period, residue), k) for residue in range(period))
    return None


def _on_class(expr: sp.Expr, k: sp.Symbol, period: int, residue: int) -> sp.Expr:
    part = expression_at(expr, k, period * k + residue)
    if part.has(sp.nan, sp.zoo):
        raise UndefinedTermError(f"{quote(expr)} has no value where {k} is {residue} modulo {period}")
    return part


@once_per_call
def _prove_whole_limit(expr: sp.Expr, k: sp.Symbol) -> Tendency:
    charge(2_000, "finding a limit")
    if not depends_on(expr, [k]):
        return Continuity(TendsTo(expr, k, expr), ())
    if isinstance(expr, (sp.floor, sp.ceiling, sp.frac)):
        with suppress(UnsupportedError):
            return _by_rounding(expr, k)
    if _is_product(expr):  # that is quickest by factors, and F(k + m)/F(k) gets φᵐ in place of φ·F(m) + F(m − 1)
        with suppress(UnsupportedError):
            if not (found := _by_growth(expr, k)).claim.hypotheses:
                return found
    return _first_success([_by_quotient, _by_continuity, _by_growth], expr, k)


def _first_success(methods: list[Callable[[sp.Expr, sp.Symbol], _Found]], expr: sp.Expr, k: sp.Symbol) -> _Found:
    """If all fail, the error is that of the last."""
    for method in methods[:-1]:
        with suppress(UnsupportedError):
            return method(expr, k)
    return methods[-1](expr, k)


def _by_quotient(expr: sp.Expr, k: sp.Symbol) -> Tendency:
    ring, read, side_conditions = _read(expr, k)
    parts = find_limit(ring, [read.quotient], k)
    if isinstance(parts, NoLimit):
        raise UnsupportedError(f"found no finite limit of {quote(expr)}")
    kept = [divisor for divisor, _ in read.quotient.below]
    lost = tuple(prove_growth(divisor.written, k) for divisor in read.divisors if divisor not in kept)
    limit = sp.Add(*(simplest(part.claim.limit) for part in parts))
    side_conditions += _joined([*parts, *lost])
    return QuotientLimit(TendsTo(expr, k, limit, side_conditions=side_conditions), parts, lost)


def _by_continuity(expr: sp.Expr, k: sp.Symbol) -> Tendency:
    function, arguments, side_conditions = expr.func, expr.args, SideConditions()
    if expr.is_Pow and depends_on(expr.exp, [k]):
        function, arguments = sp.exp, (expr.exp * sp.log(expr.base, evaluate=False),)
        side_conditions = SideConditions() if depends_on(expr.base, [k]) else _nonzero_if(expr.base)
    if function not in (*_CONTINUOUS, sp.Pow, sp.log, sp.atan):
        raise UnsupportedError(f"{quote(expr)} is no function that is known to be continuous")
    parts = tuple(_prove_whole_limit(argument, k) for argument in arguments)
    limits = [part.claim.limit for part in parts]
    if any(limit.is_infinite for limit in limits):
        raise UnsupportedError(f"a part of {quote(expr)} tends to infinity")
    side_conditions += _joined(parts) + _continuous_if(function, *limits)
    varying = tuple(part for part in parts if depends_on(part.claim.expr, [k]))
    return Continuity(TendsTo(expr, k, simplest(function(*limits)), side_conditions=side_conditions), varying)


def _continuous_if(function: type, point: sp.Expr, *others: sp.Expr) -> SideConditions:
    """What keeps ``point`` away from the poles and the branch cuts of ``function``."""
    if function is sp.Pow and others[0].is_Integer:
        return _nonzero_if(point) if others[0] < 0 else SideConditions()
    is_root_of_zero = function is sp.Pow and point == 0 and others[0].is_positive
    signs = Sign.REAL if function is sp.atan else Sign.POSITIVE
    if function in _CONTINUOUS or is_root_of_zero or _sign(point) in signs:
        return SideConditions()
    raise UnsupportedError(f"the limit {quote(point)} may lie on a branch cut")


def _by_rounding(expr: sp.Expr, k: sp.Symbol) -> Tendency:
    """For the floor, the ceiling or the fractional part of a real quotient without parameters."""
    (x,) = expr.args
    argument = _prove_whole_limit(x, k)
    limit = argument.claim.limit
    if limit.is_infinite or argument.claim.hypotheses or not _is_real_quotient(x, k):
        raise UnsupportedError(f"{quote(x)} is not shown to be real and to have a finite limit")
    below, distance = enclosure.floor(limit), None
    if limit.is_Integer:
        distance = prove_growth(x - limit, k)
        coefficient, _, rate = distance.claim.growth
        if _sign(rate) is not Sign.POSITIVE or _sign(coefficient) not in (Sign.POSITIVE, Sign.NEGATIVE):
            raise UnsupportedError(f"{quote(x)} is not shown to stay on one side of {limit}")
        below -= _sign(coefficient) is Sign.NEGATIVE
    value = {sp.floor: below, sp.ceiling: below + 1, sp.frac: limit - below}[expr.func]
    return RoundedLimit(TendsTo(expr, k, sp.sympify(value)), argument, distance)


def _is_real_quotient(expr: sp.Expr, k: sp.Symbol) -> bool:
    ring, read, _ = _read(expr, k)
    entries = [entry for side in _top_and_bottom(ring, read, k) for entry in (*side.minimal.coeffs(), *side.first)]
    return are_numbers(ring.field, entries) and all(sign_of(ring.field, entry) in Sign.REAL for entry in entries)


def _by_growth(expr: sp.Expr, k: sp.Symbol) -> Tendency:
    asymptotic = prove_growth(expr, k)
    growth = asymptotic.claim.growth
    size = _compare(growth, GrowthTerm(sp.S.One))
    direction = _sign(growth.coefficient)
    if size < 0:
        limit = sp.S.Zero
    elif size == 0 and growth.rate == 1:
        limit = growth.coefficient
    elif size > 0 and _sign(growth.rate) is Sign.POSITIVE and direction in (Sign.POSITIVE, Sign.NEGATIVE):
        limit = sp.oo if direction is Sign.POSITIVE else -sp.oo
    else:
        raise UnsupportedError(f"{quote(expr)} is asymptotic to {quote(growth.at(k))}, whose sign is not settled")
    return LimitOfGrowth(TendsTo(expr, k, limit, side_conditions=asymptotic.claim.side_conditions), asymptotic)


def why_no_limit(expr: sp.Expr, k: sp.Symbol) -> str | None:
    """A proved reason why ``expr`` has no limit, not even ∞ or −∞; None if none is found."""
    classes = limits_on_classes(expr, k) or ()
    if classes and not _joined(classes).as_relations():
        first = classes[0].claim.limit
        for residue, own in enumerate(classes):
            gap = _gap(own.claim.limit, first)
            if gap.is_infinite or (gap.is_number and enclosure.is_surely_nonzero(gap)):
                other = f"{quote(own.claim.limit)} where it is {residue}"
                return f"it tends to {quote(first)} where {k} is 0 modulo {len(classes)}, and to {other}"
    with suppress(UnsupportedError):
        return _why_oscillating(expr, k)
    return None


def _why_oscillating(expr: sp.Expr, k: sp.Symbol) -> str | None:
    """For a quotient of numbers that provably has no finite limit, why it tends to neither ∞ nor −∞."""
    ring, read, side_conditions = _read(expr, k)
    sides = _top_and_bottom(ring, read, k)
    if side_conditions or not all(side.is_numeric for side in sides):
        return None
    if find_limit(ring, [read.quotient], k) is not NoLimit.PROVED:
        return None
    with suppress(UnsupportedError):
        if _by_quotient(expr / k, k).claim.limit == 0:
            return "it stays bounded, and keeps oscillating"
    below = _dominant_power(sp.S.One, ring, read.quotient.denominator, k).claim.growth
    is_rational = all(all_rational([*side.minimal.coeffs(), *side.first]) for side in sides)
    if not is_rational or _sign(below.rate) is not Sign.POSITIVE:
        return None
    roots = [ball for _, _, ball in roots_in_balls(sides[0].minimal)]
    is_outgrown = are_outgrown([ball for ball in roots if ball.imag.contains(0) and not ball.real < 0], roots)
    return "it is unbounded and keeps changing sign, as no largest root is positive" if is_outgrown else None


# Growth.


@once_per_call
def prove_growth(expr: sp.Expr, k: sp.Symbol) -> Asymptotics:
    """The term to which ``expr`` is asymptotic as the integer ``k`` grows."""
    charge(2_000, "finding a dominant term")
    if not depends_on(expr, [k]):
        return GrowthLaw(GrowsLike(expr, k, GrowthTerm(expr), side_conditions=_nonzero_if(expr)), ())
    if _is_product(expr):
        with suppress(UnsupportedError):
            return _by_law(expr, k)
    if not _is_quotient(expr, k):
        return _first_success([_of_convergent, _of_sum if expr.is_Add else _by_law], expr, k)
    try:
        return _of_quotient(expr, k)
    except UnsupportedError:
        with suppress(UnsupportedError):
            if expr.is_Add:  # as in k·(−1)ᵏ + 1
                return _of_sum(expr, k)
        raise


def why_no_dominant_term(expr: sp.Expr, k: sp.Symbol) -> str | None:
    """A proved reason why a rational sequence is asymptotic to no term c·kᵈ·rᵏ; None if none is found."""
    with suppress(UnsupportedError):
        ring, read, side_conditions = _read(expr, k)
        sequence = WindowSequence.of(ring, read.quotient.numerator, k)
        if side_conditions or read.divisors or not all_rational([*sequence.minimal.coeffs(), *sequence.first]):
            return None
        roots = [ball for _, _, ball in roots_in_balls(sequence.minimal)]
        if roots and are_outgrown([ball for ball in roots if ball.imag.contains(0)], roots):
            return "its roots of the largest modulus are complex conjugates, so it oscillates"
        for period in _PERIODS if roots else ():
            for residue, part in enumerate(sequence.residue_classes(period)):
                if not part.first:
                    return f"it is 0 far out wherever {k} is {residue} modulo {period}"
        classes = [prove_growth(_on_class(expr, k, 2, residue), k).claim.growth for residue in range(2)]
        even, odd = (own.at(k) for own in classes)
        gap = _gap(classes[1].coefficient ** 2, classes[0].coefficient ** 2 * classes[0].rate)
        if _compare(*classes) or enclosure.is_surely_nonzero(gap):
            return f"no one term is like {quote(even)} at 2*{k} and like {quote(odd)} at 2*{k} + 1"
    return None


def _of_convergent(expr: sp.Expr, k: sp.Symbol) -> Asymptotics:
    found = _by_continuity(expr, k)
    return _law(expr, k, GrowthTerm(found.claim.limit), [found], _nonzero_if(found.claim.limit))


def _by_law(expr: sp.Expr, k: sp.Symbol) -> Asymptotics:
    """For a product, a power with a constant exponent, a modulus or a logarithm."""
    if expr.is_Mul:
        parts = [prove_growth(argument, k) for argument in expr.args]
        return _law(expr, k, _product(part.claim.growth for part in parts), parts)
    if not (isinstance(expr, (sp.Abs, sp.log)) or (expr.is_Pow and expr.exp.is_Rational)):
        _read(expr, k)  # its refusal names the cause
        raise UnsupportedError(f"no law gives the growth of {quote(expr)}")
    part = prove_growth(expr.args[0], k)
    coefficient, degree, rate = inner = part.claim.growth
    if isinstance(expr, sp.Abs):
        return _law(expr, k, GrowthTerm(_modulus(coefficient), degree, _modulus(rate)), [part])
    if isinstance(expr, sp.log) and _compare(GrowthTerm(sp.S.One, rate=rate), GrowthTerm(sp.S.One)):
        return _law(expr, k, GrowthTerm(sp.log(_modulus(rate)), sp.S.One), [part])
    if expr.is_Pow and (expr.exp.is_Integer or _sign(coefficient) is _sign(rate) is Sign.POSITIVE):
        return _law(expr, k, inner.raised(expr.exp), [part])
    raise UnsupportedError(f"no law gives the growth of {quote(expr)} from that of {quote(expr.args[0])}")


def _of_sum(expr: sp.Expr, k: sp.Symbol) -> Asymptotics:
    """The largest terms must share their rate, and must not cancel."""
    parts = [prove_growth(term, k) for term in expr.args]
    growths = [part.claim.growth for part in parts]
    largest = [own for own in growths if all(_compare(own, other) >= 0 for other in growths)]
    if any(_gap(own.rate, largest[0].rate) != 0 for own in largest):
        raise UnsupportedError(f"the largest terms of {quote(expr)} have several rates of one modulus")
    coefficient = simplest(sp.Add(*(own.coefficient for own in largest)))
    if coefficient == 0:
        raise UnsupportedError(f"the largest terms of {quote(expr)} cancel")
    return _law(expr, k, largest[0]._replace(coefficient=coefficient), parts, _nonzero_if(coefficient))


def _of_quotient(expr: sp.Expr, k: sp.Symbol) -> Asymptotics:
    ring, read, side_conditions = _read(expr, k)
    if not read.divisors:
        whole = _dominant_power(expr, ring, read.quotient.numerator, k)
        return replace(whole, claim=replace(whole.claim, side_conditions=side_conditions + _joined([whole])))
    top = _dominant_power(replace(read.quotient, below=()).expr(ring), ring, read.quotient.numerator, k)
    divisors = {divisor: _dominant_power(divisor.written, ring, divisor.value, k) for divisor in read.divisors}
    below = (divisors[divisor].claim.growth.raised(sp.Integer(-count)) for divisor, count in read.quotient.below)
    return _law(expr, k, _product([top.claim.growth, *below]), [top, *divisors.values()], side_conditions)


def _dominant_power(written: sp.Expr, ring: Ring, value: Polynomial, k: sp.Symbol) -> SequenceGrowth:
    stride, offset = common_index(ring, [value], k)
    sequence = WindowSequence.of(ring, value, k).at((k - offset) / stride)
    if not sequence.first:
        raise UnsupportedError(f"{quote(written)} is 0 for all large {k}, so it has no dominant term")
    is_numeric = are_numbers(ring.field, sequence.minimal.coeffs())
    if (found := _with_numbers(sequence) if is_numeric else _with_parameters(sequence)) is None:
        cause = "it has several of the largest modulus, or one that cannot be named"
        raise UnsupportedError(f"found no dominant root of {quote(written)}: {cause}")
    (coefficient, degree, root), side_conditions = found
    growth = GrowthTerm(coefficient * stride**degree * root**offset, degree, simplest(root**stride))
    claim = GrowsLike(written, k, growth, side_conditions=side_conditions)
    return SequenceGrowth(claim, ring, stride * k + offset, sequence.minimal, root)


def _with_numbers(sequence: WindowSequence) -> tuple[GrowthTerm, SideConditions] | None:
    """For roots without parameters. The first terms may hold some."""
    if (dominant := dominant_root_of(sequence)) is None:
        return None
    multiplicity, leading = leading_term(dominant, sequence)
    write = dominant.field.to_expr
    primes = [write(prime) for prime, _ in prime_factors(leading) if dominant.field.atoms_of(prime)]
    growth = GrowthTerm(
        write(leading) / factorial(multiplicity - 1), sp.Integer(multiplicity - 1), write(dominant.root)
    )
    return growth, sum(map(_nonzero_if, primes), SideConditions())


def _with_parameters(sequence: WindowSequence) -> tuple[GrowthTerm, SideConditions] | None:
    """One simple root is chosen, and that it dominates becomes a condition."""
    own, minimal = sequence.field, sequence.minimal
    roots = named_roots(own, minimal)
    large = choose_root(roots) if roots else None
    if roots is None or large is None or (minimal // large.factor % large.factor).degree() < 0:
        return None
    conditions = dominates_if(own, large, roots)
    if sp.false in conditions:
        return None
    derivative = univariate(i * c for i, c in enumerate(minimal.coeffs()) if i)
    remainders = (p % large.factor for p in (residue_at_roots(sequence, minimal), derivative))
    top, bottom = (sp.expand(own.to_expr(p[0]) + own.to_expr(p[1]) * large.value) for p in remainders)
    side_conditions = _nonzero_if(top) + _nonzero_if(large.value if len(roots) == 1 else sp.S.One)
    return GrowthTerm(top / bottom, rate=large.value), side_conditions + SideConditions(convergence=tuple(conditions))


# What both need.


def far_out(side_conditions: SideConditions, k: sp.Symbol) -> SideConditions:
    """The ``side_conditions`` without the bounds that hold for all large ``k``. No other may vary with it."""
    bounds = tuple(bound for bound in side_conditions.bounds if not (indices.slope(bound, k) or sp.S.Zero).is_positive)
    rest = replace(side_conditions, bounds=bounds)
    for relation in rest.as_relations():
        if relation is sp.false or depends_on(relation, [k]):
            raise UnsupportedError(f"cannot tell that the condition {quote(relation)} holds for all large {k}")
    return rest


@once_per_call
def _read(expr: sp.Expr, k: sp.Symbol) -> tuple[Ring, ReadQuotient, SideConditions]:
    """``expr`` as a quotient, which it equals for large ``k`` under the side conditions."""
    ring = Ring()
    read = read_quotient(ring, expr, Roles.of([k], integer_symbols(expr)))
    return ring, read, far_out(sum((reading.side_conditions for reading in read.readings), SideConditions()), k)


def _top_and_bottom(ring: Ring, read: ReadQuotient, k: sp.Symbol) -> list[WindowSequence]:
    return [WindowSequence.of(ring, side, k) for side in (read.quotient.numerator, read.quotient.denominator)]


def _is_product(expr: sp.Expr) -> bool:
    return bool(expr.is_Mul or (expr.is_Pow and expr.exp.is_Integer))


def _is_quotient(expr: sp.Expr, k: sp.Symbol) -> bool:
    with suppress(UnsupportedError):
        return bool(_read(expr, k))
    return False


def _law(
    expr: sp.Expr,
    k: sp.Symbol,
    growth: GrowthTerm,
    parts: Iterable[Asymptotics | Tendency],
    needed: SideConditions | None = None,
) -> GrowthLaw:
    premises = tuple(parts)
    side_conditions = _joined(premises) + (needed or SideConditions())
    short = GrowthTerm(simplest(growth.coefficient), growth.degree, simplest(growth.rate))
    varying = tuple(part for part in premises if depends_on(part.claim.expr, [k]))
    return GrowthLaw(GrowsLike(expr, k, short, side_conditions=side_conditions), varying)


def _product(growths: Iterable[GrowthTerm]) -> GrowthTerm:
    coefficients, degrees, rates = zip(*growths, strict=True)
    return GrowthTerm(sp.Mul(*coefficients), sp.Add(*degrees), sp.Mul(*rates))


def _compare(first: GrowthTerm, second: GrowthTerm) -> int:
    """1, 0 or −1, as the modulus of first/second tends to ∞, is constant, or tends to 0."""
    sign = _sign(_modulus(first.rate) - _modulus(second.rate))
    if sign not in (Sign.POSITIVE, Sign.ZERO, Sign.NEGATIVE):
        raise UnsupportedError(f"cannot compare the moduli of {quote(first.rate)} and {quote(second.rate)}")
    return int(sp.sign(first.degree - second.degree)) if sign is Sign.ZERO else 1 if sign is Sign.POSITIVE else -1


def _modulus(value: sp.Expr) -> sp.Expr:
    """SymPy's own would find the sign of a real constant in floating point."""
    sign = _sign(value)
    if sign in Sign.NONNEGATIVE or sign in Sign.NONPOSITIVE:
        return value if sign in Sign.NONNEGATIVE else -value
    return sp.Abs(value, evaluate=not value.is_extended_real)


def _nonzero_if(value: sp.Expr) -> SideConditions:
    factors = [own for own in sp.Mul.make_args(value) if not is_never_zero(own)]
    if any(own.is_number and not enclosure.is_surely_nonzero(own) for own in factors) or simplest(value) == 0:
        raise UnsupportedError(f"cannot show that {quote(value)} is not 0")
    return SideConditions(nonzero=tuple(own for own in factors if not own.is_number))


def _joined(proofs: Iterable[Asymptotics | Tendency | LimitProof]) -> SideConditions:
    return sum((proof.claim.side_conditions for proof in proofs), SideConditions())


def _sign(value: sp.Expr) -> Sign:
    """A ball is tried first, since a field for several algebraic numbers is costly."""
    if value.is_number and value.is_extended_real and enclosure.is_surely_nonzero(value):
        return Sign.POSITIVE if enclosure.sign(value) > 0 else Sign.NEGATIVE
    own = Field()
    return sign_of(own, own.convert(value))


def _gap(first: sp.Expr, second: sp.Expr) -> sp.Expr:
    """The difference of two limits. It is 0 for equal infinities, and ∞ between an infinity and anything else."""
    if first.is_infinite or second.is_infinite:
        return sp.S.Zero if first == second else sp.oo
    return simplest(first - second)


def simplest(value: sp.Expr) -> sp.Expr:
    """``value``, reduced in its field unless that is longer, or the field is one of several roots and is large."""
    degrees = [root.poly.degree() for root in value.atoms(sp.CRootOf)]
    if len(degrees) > 1 and prod(degrees) > _MAX_JOINT_DEGREE:
        return value
    own = Field()
    reduced = own.to_expr(own.convert(value.xreplace({sp.GoldenRatio: (1 + sp.sqrt(5)) / 2})))
    return reduced if reduced.is_Rational else min(reduced, value, key=sp.count_ops)
