"""The operator Θ, which multiplies each product of Φs by its product of roots Π rᵢ^bᵢ.

Θ keeps the degree in each group of traces, so the space of monomials falls into blocks. It is
diagonalisable, so each block is ker(1 − Θ) ⊕ im(1 − Θ). A block can do two things: give the part of
a vector in the kernel, the *resonant* part, and apply (1 − Θ)⁻¹ on the image.
Proof that this evaluates Lemma 23: :doc:`/proofs/radical-free`.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

from ...algebra import costs
from ...algebra.matrices import (
    Matrix,
    Vector,
    afford_solving,
    dot,
    inverse,
    nullspace,
    solve,
    surely_invertible,
    transpose,
    zeros,
)
from ...algebra.polynomial import CONSTANT, Monomial, Polynomial, Variable, mask, monomials, powers, unit
from ...algebra.quadratic import BinaryForms, QuadraticRoots, Surd
from ...algebra.recurrence import Recurrence
from ...algebra.scalars import ONE, ZERO, Scalar, charge_products, involves_alpha, power
from ...budget import charge

_SOLVING = "solving with Θ"

#: The nonzero entries of a vector, by position.
_Sparse = dict[int, Scalar]


@dataclass(frozen=True, eq=False)
class Group:
    """Variables y₀, y₁, … that obey ``recurrence``, whose roots are simple. Θ shifts them by ``stride``."""

    variables: tuple[Variable, ...]
    recurrence: Recurrence
    stride: int


class Block(ABC):
    """The monomials that have a given degree in each of some groups."""

    def __init__(self, degrees: Sequence[tuple[Group, int]]) -> None:
        self.degrees = tuple(degrees)
        self.monomials = [CONSTANT]
        for group, degree in degrees:
            self.monomials = [a + b for a in self.monomials for b in monomials(group.variables, degree)]
        charge(12 * len(self.monomials), _SOLVING)
        self._position = {m: i for i, m in enumerate(self.monomials)}
        self._mask = mask(v for group, _ in degrees for v in group.variables)

    @property
    @abstractmethod
    def resonance(self) -> int:
        """The dimension of ker(1 − Θ): how many root products equal 1."""

    @abstractmethod
    def _project(self, vector: Vector) -> Vector:
        """:meth:`resonant_part`, in coordinates."""

    @abstractmethod
    def _invert(self, vectors: Matrix) -> Matrix:
        """:meth:`invert`, in coordinates, for each of ``vectors``."""

    def resonant_part(self, value: Polynomial) -> Polynomial:
        """The part in ker(1 − Θ). Variables outside the block's groups are constants here."""
        if not self.resonance:
            return Polynomial()
        cofactors, vectors = self._vectors(value)
        return self._polynomial(cofactors, [self._project(vector) for vector in vectors])

    def invert(self, value: Polynomial) -> Polynomial:
        """The S in im(1 − Θ) with (1 − Θ)S = ``value``, which must lie in that image."""
        if not value:
            return value
        cofactors, vectors = self._vectors(value)
        return self._polynomial(cofactors, self._invert(vectors))

    def _vectors(self, value: Polynomial) -> tuple[list[Monomial], Matrix]:
        """The cofactors in ``value``, and the coordinates of what each multiplies."""
        vectors: dict[Monomial, Vector] = {}
        for monomial, c in value.terms.items():
            own = monomial & self._mask
            cofactor = monomial - own
            if cofactor not in vectors:
                vectors[cofactor] = zeros(len(self.monomials))
            vectors[cofactor][self._position[own]] = c
        return list(vectors), list(vectors.values())

    def _polynomial(self, cofactors: list[Monomial], vectors: Matrix) -> Polynomial:
        """The inverse of :meth:`_vectors`."""
        terms = {}
        for cofactor, vector in zip(cofactors, vectors, strict=True):
            for monomial, c in zip(self.monomials, vector, strict=True):
                terms[monomial + cofactor] = c
        return Polynomial(terms)


def block(degrees: Sequence[tuple[Group, int]]) -> Block:
    """The block with these degrees, with the quickest solver that applies to it."""
    if _is_quadratic(degrees):
        return QuadraticBlock(degrees)
    return ChainBlock(degrees)


def _is_quadratic(degrees: Sequence[tuple[Group, int]]) -> bool:
    """Whether :class:`QuadraticBlock` applies, and is the quicker."""
    wide = [(group, degree) for group, degree in degrees if len(group.variables) > 1]
    if len(wide) != 1:
        return False
    ((quadratic, degree),) = wide
    if degree < 4:  # the general solver is as quick
        return False
    for group, _ in degrees:
        if any(map(involves_alpha, group.recurrence.signature)):
            return False
    return quadratic.recurrence.order == 2 and len(quadratic.recurrence.classes) == 1


class QuadraticBlock(Block):
    """A power of one irreducible quadratic class. Θ is diagonal on its decomposition: no system to solve."""

    def __init__(self, degrees: Sequence[tuple[Group, int]]) -> None:
        super().__init__(degrees)
        scalar: Scalar = ONE
        for other, exponent in degrees:
            if len(other.variables) == 1:
                scalar *= power(other.recurrence.signature[0], other.stride * exponent)
            else:
                group = other
                self._degree = exponent
        self._roots = QuadraticRoots(*group.recurrence.signature)
        self._forms = BinaryForms(self._roots)
        norm = power(-self._roots.b, group.stride)
        self._gaps: list[Surd] = []  # 1 − θ for each part of the decomposition
        root_power = Surd.of(group.recurrence.remainder(group.stride * (self._degree % 2)))
        for k in reversed(range(self._degree // 2 + 1)):
            self._gaps.insert(0, Surd(ONE).plus(root_power.scale(-scalar * norm**k)))
            if k:
                root_power = self._roots.times(root_power, Surd.of(group.recurrence.remainder(2 * group.stride)))

    @cached_property
    def resonance(self) -> int:
        dimension = 0
        for k, gap in enumerate(self._gaps):
            if gap.is_zero:
                dimension += 2 if 2 * k < self._degree else 1  # the last part may be a power of N alone
        return dimension

    def _project(self, vector: Vector) -> Vector:
        parts = self._forms.decompose(vector)
        for k, gap in enumerate(self._gaps):
            if not gap.is_zero:
                parts[k] = Surd(ZERO)
        return self._forms.compose(parts, self._degree)

    def _invert(self, vectors: Matrix) -> Matrix:
        roots = self._roots
        factors = [gap if gap.is_zero else roots.inverse(gap) for gap in self._gaps]
        solutions = []
        for vector in vectors:
            parts = list(map(roots.times, self._forms.decompose(vector), factors))
            solutions.append(self._forms.compose(parts, self._degree))
        return solutions


@dataclass(frozen=True)
class _Kernel:
    """ker(1 − Θ) in a :class:`ChainBlock`, and what it takes to project on it."""

    basis: list[_Sparse]
    #: A basis of the left kernel of the system for the chains' ends.
    left: Matrix
    #: The inverse of the matrix of products of ``left`` with ``basis``, collapsed.
    pairing: Matrix


class ChainBlock(Block):
    """Any block. Solves a system much smaller than the block, by following chains.

    With stride ±1, Θ sends most monomials to a multiple of a single monomial. Those steps form
    chains, and along a chain each coefficient of a solution follows from the one before. Only the
    chains' last monomials remain as unknowns: D of them for a square of order D, not D(D + 1)/2.
    """

    def __init__(self, degrees: Sequence[tuple[Group, int]]) -> None:
        super().__init__(degrees)
        columns = self._columns()
        successors = {}
        self._step: _Sparse = {}  # Θ multiplies by this on the way to the successor
        for i, column in enumerate(columns):
            if len(column) == 1:
                ((successors[i], self._step[i]),) = column.items()
        self._chains = _chains(successors, len(columns))
        self._last_columns = [columns[chain[-1]] for chain in self._chains]
        self._last = {chain[-1] for chain in self._chains}
        self._chain_of, self._weight = self._ways_to_ends()
        self._system, self._kernel = self._off_kernel(self._system_of_ends())

    def _generator_images(self) -> dict[Monomial, Polynomial]:
        """Θ of 1 and of each variable."""
        images = {CONSTANT: Polynomial.constant(ONE)}
        for group, _ in self.degrees:
            for t, variable in enumerate(group.variables):
                weights = group.recurrence.shift(t + group.stride)
                images[unit(variable)] = Polynomial.linear(group.variables, weights)
        return images

    def _columns(self) -> list[_Sparse]:
        """Θ of each monomial, by position."""
        known = self._generator_images()
        variables = [v for group, _ in self.degrees for v in group.variables]
        simple = mask(v for v in variables if len(known[unit(v)]) == 1)
        columns = []
        for monomial in self.monomials:
            # The other variables have sums as images: extend a product that is known.
            rest = monomial - (monomial & simple)
            missing = []
            while rest not in known:
                variable, _ = next(powers(rest))
                missing.append(unit(variable))
                rest -= missing[-1]
            for last in reversed(missing):
                known[rest + last] = known[rest] * known[last]
                rest += last
            factor, shift = _single_image(monomial & simple, known)
            terms = known[rest].times(factor).terms
            columns.append({self._position[m + shift]: c for m, c in terms.items()})
        return columns

    def _ways_to_ends(self) -> tuple[list[int], Vector]:
        """For each monomial, the number of its chain, and the product of the steps to its end."""
        chain_of = [0] * len(self.monomials)
        weight: Vector = [ONE] * len(self.monomials)
        for number, chain in enumerate(self._chains):
            chain_of[chain[-1]] = number
            for following, here in pairwise(reversed(chain)):
                chain_of[here] = number
                weight[here] = weight[following] * self._step[here]
        return chain_of, weight

    def _system_of_ends(self) -> Matrix:
        """The matrix of 1 − Θ on the ends of the chains."""
        charge(costs.STEP * len(self._chains) ** 2, _SOLVING)
        columns = []
        for k, image in enumerate(self._last_columns):
            column = [-x for x in self._collapse_chains(image)]
            column[k] += ONE
            columns.append(column)
        return transpose(columns)

    def _collapse_chains(self, entries: _Sparse) -> Vector:
        """A vector with each entry carried to the end of its chain."""
        result = zeros(len(self._chains))
        _charge_pass(entries, self._weight[0])
        for i, c in entries.items():
            result[self._chain_of[i]] += c * self._weight[i]
        return result

    def _expand_chains(self, last: Vector, source: Vector) -> Vector:
        """The solution of S = ΘS + source that has the values ``last`` at the ends of the chains."""
        result = list(source)
        for value, column in zip(last, self._last_columns, strict=True):
            _charge_pass(column, value)
            if not value:
                continue
            for i, c in column.items():
                if i not in self._last:
                    result[i] += c * value
        for value, chain in zip(last, self._chains, strict=True):
            for here, following in pairwise(chain[:-1]):
                result[following] += self._step[here] * result[here]
            result[chain[-1]] = value
        return result

    def _off_kernel(self, system: Matrix) -> tuple[Matrix, _Kernel]:
        """An invertible matrix that solves ``system`` on its image, and the kernel of 1 − Θ."""
        right = {} if surely_invertible(system) else nullspace(system)
        if not right:
            return system, _Kernel([], [], [])
        left = nullspace(transpose(system))
        no_source = zeros(len(self.monomials))
        basis = [_sparse(self._expand_chains(ends, no_source)) for ends in right.values()]
        collapsed = list(map(self._collapse_chains, basis))
        products = []
        for functional in left.values():
            products.append([dot(functional, vector) for vector in collapsed])
        kernel = _Kernel(basis, list(left.values()), inverse(products))
        invertible = list(map(list, system))
        for row, column in zip(left, right, strict=True):
            invertible[row][column] += ONE
        return invertible, kernel

    @property
    def resonance(self) -> int:
        return len(self._kernel.basis)

    def _project(self, vector: Vector) -> Vector:
        collapsed = self._collapse_chains(_sparse(vector))
        measured = [dot(row, collapsed) for row in self._kernel.left]
        weights = [dot(row, measured) for row in self._kernel.pairing]
        result = zeros(len(vector))
        for weight, entries in zip(weights, self._kernel.basis, strict=True):
            _charge_pass(entries, weight)
            if weight:
                for i, c in entries.items():
                    result[i] += weight * c
        return result

    def _invert(self, vectors: Matrix) -> Matrix:
        afford_solving(self._system, len(vectors))
        sources = [self._collapse_chains(_sparse(vector)) for vector in vectors]
        ends, denominator = solve(self._system, sources)
        scale = ONE / denominator
        results = []
        for last, vector in zip(ends, vectors, strict=True):
            solution = self._expand_chains(last, [c * denominator for c in vector])
            if self.resonance:
                resonant = self._project(solution)
                solution = [a - b for a, b in zip(solution, resonant, strict=True)]
            charge_products(4 * len(solution), solution[-1], ONE, _SOLVING)
            charge_products(len(solution), solution[-1], scale, _SOLVING)
            results.append([c * scale for c in solution])
        return results


def _single_image(monomial: Monomial, images: dict[Monomial, Polynomial]) -> tuple[Scalar, Monomial]:
    """(c, m) with Θ(monomial) = c·m, where each variable has a single term as its image."""
    factor: Scalar = ONE
    product = CONSTANT
    for variable, exponent in powers(monomial):
        ((image, c),) = images[unit(variable)].terms.items()
        product += image * exponent
        if c != 1:
            factor *= power(c, exponent)
    return factor, product


def _chains(successors: dict[int, int], count: int) -> list[list[int]]:
    """The positions below ``count``, divided into paths along ``successors``."""
    reached = set(successors.values())
    heads = [i for i in range(count) if i not in reached]
    seen = set()
    chains = []
    for here in [*heads, *range(count)]:  # what the heads do not reach lies on cycles
        chain = []
        while here not in seen:
            seen.add(here)
            chain.append(here)
            here = successors.get(here, here)
        if chain:
            chains.append(chain)
    return chains


def _charge_pass(entries: _Sparse, factor: Scalar) -> None:
    """Account for multiplying ``entries`` by ``factor``. One or two are left to the caller's account."""
    if len(entries) > 2:
        charge_products(len(entries), next(iter(entries.values()), ZERO), factor, _SOLVING)


def _sparse(vector: Vector) -> _Sparse:
    """``vector`` without its zeros."""
    return {i: c for i, c in enumerate(vector) if c}
