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

from ..algebra import costs
from ..algebra.matrices import (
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
from ..algebra.monomials import CONSTANT, Monomial, Variable, mask, monomials, powers, unit
from ..algebra.polynomial import Polynomial
from ..algebra.quadratic import QuadraticRoots
from ..algebra.recurrence import Recurrence
from ..algebra.scalars import ONE, ZERO, Scalar, charge_products, involves_alpha, power
from ..algebra.univariate import Univariate, scaled, univariate
from ..budget import charge

_SOLVING = "solving with Θ"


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
            self.monomials = [a + b for a in self.monomials for b in monomials(list(group.variables), degree)]
        charge(12 * len(self.monomials), _SOLVING)
        self._position = {m: i for i, m in enumerate(self.monomials)}
        self._mask = mask(v for group, _ in degrees for v in group.variables)

    @property
    @abstractmethod
    def resonance(self) -> int:
        """The dimension of ker(1 − Θ): how many root products equal 1."""

    @abstractmethod
    def _project(self, vector: Vector) -> Vector: ...

    @abstractmethod
    def _invert(self, vectors: Matrix) -> Matrix: ...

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
        vectors: dict[Monomial, Vector] = {}
        for monomial, c in value.terms.items():
            own = monomial & self._mask
            if monomial - own not in vectors:
                vectors[monomial - own] = zeros(len(self.monomials))
            vectors[monomial - own][self._position[own]] = c
        return list(vectors), list(vectors.values())

    def _polynomial(self, cofactors: list[Monomial], vectors: Matrix) -> Polynomial:
        pairs = zip(cofactors, vectors, strict=True)
        return Polynomial({m + k: c for k, vector in pairs for m, c in zip(self.monomials, vector, strict=True)})


def block(degrees: Sequence[tuple[Group, int]]) -> Block:
    """The block with these degrees, with the quickest solver that applies to it."""
    wide = [(group, degree) for group, degree in degrees if len(group.variables) > 1]
    if len(wide) == 1 and wide[0][1] >= 4:  # below degree 4 the general solver is as quick
        recurrence = wide[0][0].recurrence
        exact = not any(involves_alpha(c) for group, _ in degrees for c in group.recurrence.signature)
        if recurrence.order == 2 and exact and len(recurrence.classes) == 1:
            return QuadraticBlock(degrees)
    return ChainBlock(degrees)


class QuadraticBlock(Block):
    """A power of one irreducible quadratic class. Θ is diagonal on its decomposition: no system to solve."""

    def __init__(self, degrees: Sequence[tuple[Group, int]]) -> None:
        super().__init__(degrees)
        scalar: Scalar = ONE
        for other, exponent in degrees:
            if len(other.variables) == 1:
                scalar *= power(other.recurrence.signature[0], other.stride * exponent)
            else:
                group, self._degree = other, exponent
        self._roots = QuadraticRoots(group.recurrence)
        norm = power(-self._roots.b, group.stride)
        self._gaps: list[Univariate] = []  # 1 − θ for each part of the decomposition
        for k in range(self._degree // 2 + 1):
            root_power = group.recurrence.remainder(group.stride * (self._degree - 2 * k))
            self._gaps.append(univariate([1]) - scaled(root_power, scalar * norm**k))

    @cached_property
    def resonance(self) -> int:
        return sum(2 if 2 * k < self._degree else 1 for k, gap in enumerate(self._gaps) if gap.degree() < 0)

    def _project(self, vector: Vector) -> Vector:
        pairs = zip(self._roots.decompose(vector), self._gaps, strict=True)
        return self._roots.compose([c if gap.degree() < 0 else univariate([]) for c, gap in pairs], self._degree)

    def _invert(self, vectors: Matrix) -> Matrix:
        roots = self._roots
        factors = [gap if gap.degree() < 0 else roots.inverse(gap) for gap in self._gaps]
        return [roots.compose(list(map(roots.times, roots.decompose(v), factors)), self._degree) for v in vectors]


class ChainBlock(Block):
    """Any block. Solves a system much smaller than the block, by following chains.

    With stride ±1, Θ sends most monomials to a multiple of a single monomial. Those steps form
    chains, and along a chain each coefficient of a solution follows from the one before. Only the
    chains' last monomials remain as unknowns: D of them for a square of order D, not D(D + 1)/2.
    """

    def __init__(self, degrees: Sequence[tuple[Group, int]]) -> None:
        super().__init__(degrees)
        columns = self._columns()
        steps = {i: next(iter(column.items())) for i, column in enumerate(columns) if len(column) == 1}
        self._chains = self._follow(steps)
        self._step = {i: factor for i, (_, factor) in steps.items()}
        self._last_columns = [columns[chain[-1]] for chain in self._chains]
        self._last = {chain[-1] for chain in self._chains}
        self._chain_of = [0] * len(columns)
        self._weight: Vector = [ONE] * len(columns)
        for number, chain in enumerate(self._chains):
            self._chain_of[chain[-1]] = number
            for here, following in zip(chain[-2::-1], chain[::-1], strict=False):
                self._chain_of[here], self._weight[here] = number, self._weight[following] * self._step[here]
        charge(costs.STEP * len(self._chains) ** 2, _SOLVING)
        system = [[-x for x in self._collapsed(column)] for column in self._last_columns]
        for k, column in enumerate(system):
            column[k] += ONE
        self._system = transpose(system)
        self._kernel: list[dict[int, Scalar]] = []
        if not surely_invertible(self._system):
            self._prepare_resonance()

    def _columns(self) -> list[dict[int, Scalar]]:
        """Θ of each monomial, by position."""
        known = {CONSTANT: Polynomial.constant(ONE)}
        for group, _ in self.degrees:
            for t, variable in enumerate(group.variables):
                known[unit(variable)] = Polynomial.linear(group.variables, group.recurrence.shift(t + group.stride))
        simple = mask(v for group, _ in self.degrees for v in group.variables if len(known[unit(v)]) == 1)
        columns = []
        for monomial in self.monomials:
            missing, rest = [], monomial - (monomial & simple)
            while rest not in known:
                missing.append(unit(next(powers(rest))[0]))
                rest -= missing[-1]
            for last in reversed(missing):
                known[rest + last] = known[rest] * known[last]
                rest += last
            factor: Scalar = ONE
            shift = CONSTANT
            for variable, exponent in powers(monomial & simple):
                ((image, c),) = known[unit(variable)].terms.items()
                shift += image * exponent
                if c != 1:
                    factor *= power(c, exponent)
            terms = known[rest].times(factor).terms
            columns.append({self._position[m + shift]: c for m, c in terms.items()})
        return columns

    def _follow(self, steps: dict[int, tuple[int, Scalar]]) -> list[list[int]]:
        targets = {target for target, _ in steps.values()}
        positions = range(len(self.monomials))
        seen, chains = set(), []
        for head in [*(i for i in positions if i not in targets), *positions]:  # then the cycles
            chain, here = [], head
            while here not in seen:
                seen.add(here)
                chain.append(here)
                here = steps[here][0] if here in steps else here
            if chain:
                chains.append(chain)
        return chains

    def _collapsed(self, entries: dict[int, Scalar]) -> Vector:
        """A vector with each entry carried to the end of its chain."""
        result = zeros(len(self._chains))
        _charge_pass(entries, self._weight[0])
        for i, c in entries.items():
            result[self._chain_of[i]] += c * self._weight[i]
        return result

    def _expanded(self, last: Vector, source: Vector) -> Vector:
        """The solution of S = ΘS + source that has the values ``last`` at the ends of the chains."""
        result = list(source)
        for value, column in zip(last, self._last_columns, strict=True):
            _charge_pass(column, value)
            for i, c in column.items() if value else ():
                if i not in self._last:
                    result[i] += c * value
        for value, chain in zip(last, self._chains, strict=True):
            for here, following in pairwise(chain[:-1]):
                result[following] += self._step[here] * result[here]
            result[chain[-1]] = value
        return result

    def _prepare_resonance(self) -> None:
        """Find the kernel and the projection on it, then make the system invertible off the kernel."""
        right = nullspace(self._system)
        if not right:
            return
        left = nullspace(transpose(self._system))
        self._kernel = [_sparse(self._expanded(v, zeros(len(self.monomials)))) for v in right.values()]
        self._left = list(left.values())
        collapsed = list(map(self._collapsed, self._kernel))
        self._pairing = inverse([[dot(row, v) for v in collapsed] for row in self._left])
        for row, column in zip(left, right, strict=True):
            self._system[row][column] += ONE

    @property
    def resonance(self) -> int:
        return len(self._kernel)

    def _project(self, vector: Vector) -> Vector:
        collapsed = self._collapsed(_sparse(vector))
        measured = [dot(row, collapsed) for row in self._left]
        weights = [dot(row, measured) for row in self._pairing]
        result = zeros(len(vector))
        for weight, entries in zip(weights, self._kernel, strict=True):
            _charge_pass(entries, weight)
            for i, c in entries.items() if weight else ():
                result[i] += weight * c
        return result

    def _invert(self, vectors: Matrix) -> Matrix:
        afford_solving(self._system, len(vectors))
        ends, denominator = solve(self._system, [self._collapsed(_sparse(v)) for v in vectors])
        scale, results = ONE / denominator, []
        for last, vector in zip(ends, vectors, strict=True):
            solution = self._expanded(last, [c * denominator for c in vector])
            if self._kernel:
                solution = [a - b for a, b in zip(solution, self._project(solution), strict=True)]
            charge_products(4 * len(solution), solution[-1], ONE, _SOLVING)
            charge_products(len(solution), solution[-1], scale, _SOLVING)
            results.append([c * scale for c in solution])
        return results


def _charge_pass(entries: dict[int, Scalar], factor: Scalar) -> None:
    charge_products(len(entries), next(iter(entries.values()), ZERO), factor, _SOLVING)


def _sparse(vector: Vector) -> dict[int, Scalar]:
    return {i: c for i, c in enumerate(vector) if c}
