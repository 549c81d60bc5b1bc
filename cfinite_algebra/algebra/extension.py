"""Polynomials in the generators α, x₁, …, xₖ of a field: the kernels behind its irrational elements.

Each kernel accounts for its work before FLINT is asked, since FLINT cannot be interrupted.
"""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx, fmpq_poly
from flint.utils.flint_exceptions import DomainError

from ..budget import afford, charge
from . import costs

#: Variable 0 of a level is α, variable 1 is free for univariate work, the rest are x₁, x₂, ….
RESERVED = 2

#: A polynomial of up to this many terms is factored directly.
_FEW_TERMS = 40
_MOST_DIVISORS = 500
#: A denominator that would take more work than this to factor stays whole, as x³⁰⁰⁰ − 1 does.
_MOST_FACTORING = 2_000_000
_MULTIPLYING = "multiplying polynomials in the parameters"
_INVERTING = "inverting an algebraic number"

Factors = list[tuple[fmpq_mpoly, int]]


def context_for(parameters: int) -> fmpq_mpoly_ctx:
    return fmpq_mpoly_ctx.get(("x", RESERVED + parameters), "lex")


def multiply(p: fmpq_mpoly, q: fmpq_mpoly) -> fmpq_mpoly:
    if q.is_one():
        return p
    pairs = len(p) * len(q)
    if pairs > 10**6:
        afford(costs.sparse_result(costs.product_terms(p, q), pairs), _MULTIPLYING)
    charge(costs.sparse_product(p, q), _MULTIPLYING)
    product = p * q
    if pairs > 50:
        charge(costs.sparse_result(len(product), pairs), _MULTIPLYING)
    return product


def divide(p: fmpq_mpoly, q: fmpq_mpoly) -> tuple[fmpq_mpoly, fmpq_mpoly]:
    """The quotient and the remainder."""
    charge(costs.sparse_division(p, q), "dividing polynomials in the parameters")
    return divmod(p, q)


def exact_quotient(p: fmpq_mpoly, q: fmpq_mpoly) -> fmpq_mpoly | None:
    """p/q, if that is a polynomial. FLINT gives up early, where a remainder could be vast."""
    charge(costs.sparse_division(p, q), "dividing polynomials in the parameters")
    try:
        return p / q
    except DomainError:
        return None


def common_factor(p: fmpq_mpoly, q: fmpq_mpoly) -> fmpq_mpoly:
    """The monic gcd. Its cost covers dividing both by it, and is known in full only once it is found."""
    charge(costs.sparse_gcd(p, q), "cancelling a fraction in the parameters")
    afford(costs.dense_quotient(p, q) + costs.dense_quotient(q, p), "cancelling a fraction in the parameters")
    common = p.gcd(q)
    if not common.is_one():
        work = costs.sparse_cancellation(p, common) + costs.sparse_cancellation(q, common)
        charge(work, "cancelling a fraction in the parameters")
    return common


def irreducibles(p: fmpq_mpoly) -> tuple[fmpq, Factors]:
    """The content and the irreducible factors."""
    charge(costs.sparse_factoring(p), "factoring a polynomial in the parameters")
    return p.factor()


class FactorCache:
    """Factors a large denominator quickly, since it is a product of things that were divided by earlier.

    Without that, factoring takes a hundred times as long as the sum of a general W(j)¹⁶ itself.
    """

    def __init__(self) -> None:
        self._divisors: list[fmpq_mpoly] = []
        self._primes: dict[str, fmpq_mpoly] = {}

    def remember(self, divisor: fmpq_mpoly) -> None:
        """Note a divisor. It is factored only if a large denominator ever needs it."""
        is_small = 1 < len(divisor) <= 2 * _FEW_TERMS and divisor.total_degree() < 200
        if is_small and len(self._divisors) < _MOST_DIVISORS:
            self._divisors.append(divisor)

    def factorisation(self, polynomial: fmpq_mpoly) -> tuple[fmpq, Factors]:
        """The content and the factors, in a fixed order. They are irreducible unless one is too large to split."""
        known: Factors = []
        if len(polynomial) > _FEW_TERMS:
            polynomial, known = self._without_known_primes(polynomial)
        if costs.sparse_factoring(polynomial) > _MOST_FACTORING:
            leading = polynomial.leading_coefficient()
            return leading, [*known, (polynomial / leading, 1)]
        constant, others = irreducibles(polynomial)
        if known or len(polynomial) > _FEW_TERMS:
            self._learn(others)
        return constant, sorted(known + others, key=lambda pair: str(pair[0]))

    def _without_known_primes(self, polynomial: fmpq_mpoly) -> tuple[fmpq_mpoly, Factors]:
        while self._divisors:
            self._learn(irreducibles(self._divisors.pop())[1])
        found = []
        for prime in self._primes.values():
            count = 0
            while (quotient := exact_quotient(polynomial, prime)) is not None:
                polynomial = quotient
                count += 1
            if count:
                found.append((prime, count))
        return polynomial, found

    def _learn(self, factors: Factors) -> None:
        for prime, _ in factors:
            self._primes[str(prime)] = prime


@dataclass(eq=False)
class ExtensionField:
    """The generators of a field at one moment. A field grows by appending a level; nothing else changes."""

    context: fmpq_mpoly_ctx
    #: The minimal polynomial of α; None while α is absent.
    minimal: fmpq_poly | None = None
    #: The previous level's α as a polynomial in this one's, if α changed.
    old_alpha: fmpq_poly | None = None
    #: Each previous variable is this power of its successor.
    inflation: list[int] | None = None
    following: ExtensionField | None = None
    factors: FactorCache = field(default_factory=FactorCache)

    def newest(self) -> ExtensionField:
        extension = self
        while extension.following:
            extension = extension.following
        return extension

    def next_change(self) -> ExtensionField | None:
        """The next level that does more than add generators, or else the newest; None if this is the newest."""
        extension = self.following
        while extension and extension.following and extension.old_alpha is None and extension.inflation is None:
            extension = extension.following
        return extension

    def in_alpha(self, polynomial: fmpq_poly) -> fmpq_mpoly:
        """A polynomial in α as one in all generators."""
        rest = (0,) * (self.context.nvars() - 1)
        return self.context.from_dict({(k, *rest): c for k, c in enumerate(polynomial.coeffs()) if c})

    def reduce(self, polynomial: fmpq_mpoly) -> fmpq_mpoly:
        """``polynomial`` modulo the minimal polynomial of α."""
        if self.minimal is None or polynomial.degrees()[0] < self.minimal.degree():
            return polynomial
        charge(costs.sparse_reduction(polynomial, self.minimal), "reducing an algebraic number")
        return polynomial % self._modulus

    @cached_property
    def _modulus(self) -> fmpq_mpoly:
        """The minimal polynomial of α, as one in all generators."""
        assert self.minimal is not None, "α is present"
        return self.in_alpha(self.minimal)

    def embed(self, polynomial: fmpq_mpoly) -> fmpq_mpoly:
        """A polynomial of a level whose next change is this one, over this one."""
        charge(costs.sparse_pass(polynomial) + self.context.nvars() ** 2 / 150, "taking in another parameter")
        polynomial = polynomial.project_to_context(self.context)
        if self.old_alpha is not None and polynomial.degrees()[0] > 0:
            polynomial = self.compose(polynomial, 0, self.in_alpha(self.old_alpha))
        return polynomial if self.inflation is None else polynomial.inflate(self.inflation)

    def compose(self, polynomial: fmpq_mpoly, variable: int, image: fmpq_mpoly) -> fmpq_mpoly:
        """``polynomial`` with ``image`` for one variable, reduced, by Horner's rule."""
        result = self.context.constant(0)
        for coefficient in reversed(self.coefficients(polynomial, variable)):
            result = self.reduce(multiply(result, image)) + coefficient
        return self.reduce(result)

    def coefficients(self, polynomial: fmpq_mpoly, variable: int) -> list[fmpq_mpoly]:
        """``polynomial`` by powers of one variable, lowest first."""
        generator = self.context.gen(variable)
        charge(int(polynomial.degrees()[variable] + 1) * costs.sparse_pass(polynomial), "collecting powers")
        found = []
        while not polynomial.is_zero():
            polynomial, constant = divmod(polynomial, generator)
            found.append(constant)
        return found

    def cofactor_and_norm(self, element: fmpq_mpoly) -> tuple[fmpq_mpoly, fmpq_mpoly]:
        """(c, N) with element·c = N and N free of α. For a number N is 1; otherwise it is the norm, up to its sign."""
        alpha_degree, *others = element.degrees()
        if self.minimal is None or alpha_degree <= 0:
            return self.context.constant(1), element
        if any(others):
            return self._adjugate(element, self.minimal)
        terms = {int(monomial[0]): c for monomial, c in element.to_dict().items()}
        number = fmpq_poly([terms.get(k, 0) for k in range(alpha_degree + 1)])
        charge(costs.dense_inverse(number, self.minimal), _INVERTING)
        _, inverse, _ = number.xgcd(self.minimal)
        return self.in_alpha(inverse), self.context.constant(1)

    def _adjugate(self, element: fmpq_mpoly, minimal: fmpq_poly) -> tuple[fmpq_mpoly, fmpq_mpoly]:
        """The cofactor and the norm, by the method of Faddeev and LeVerrier.

        FLINT's resultant would give them in one step, but its time cannot be foreseen.
        """
        degree = minimal.degree()
        # The trace of αᵏ is the coefficient of t^(degree − 1 − k) in the quotient of tᵈᵉᵍʳᵉᵉ·m′ by m.
        traces = (minimal.derivative().left_shift(degree) // minimal).coeffs()[::-1]
        cofactor = self.context.constant(1)
        product = element
        for step in range(1, degree):
            parts = zip(self.coefficients(product, 0), traces, strict=False)
            trace = sum((part * own for part, own in parts), self.context.constant(0))
            cofactor = product - trace / step
            product = self.reduce(multiply(element, cofactor))
        return cofactor, product
