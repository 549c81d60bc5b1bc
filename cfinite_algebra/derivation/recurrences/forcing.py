"""A forcing term as an exponential polynomial, and particular solutions by undetermined coefficients."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from typing import NamedTuple

import sympy as sp
from sympy.simplify.fu import TR8

from ...algebra.field import Field
from ...algebra.matrices import Matrix, Vector, combination, determinant, zeros
from ...algebra.recurrence import Solution
from ...algebra.scalars import ONE, ZERO, Scalar
from ...algebra.univariate import T, Univariate, gcd, padded_coefficients, univariate
from ...budget import charge
from ...domains import indices
from ...errors import InvalidInputError, UndefinedTermError, UnsupportedError, quote
from ...expressions.binding import replace_free, substitute
from ...proof.claims import Equality
from ...proof.tree import Proof, rule
from ...sequences.conversion import from_expression
from .families import (
    ConsecutiveTerms,
    CosineAndSine,
    ExponentialPolynomial,
    FunctionFamily,
    PowersOfRoot,
    apply_shifts,
    formula_of,
    monomials,
    superpose_forms,
    value_at,
)


class Forcing(NamedTuple):
    """A forcing term, which is ``form`` from n = ``first`` on."""

    form: ExponentialPolynomial
    first: int
    #: The factors that were written anew by their own recurrences, each with its characteristic polynomial and form.
    rewritten: tuple[tuple[sp.Expr, Univariate, ExponentialPolynomial], ...]


def read_forcing(field: Field, forcing: sp.Expr, n: sp.Symbol, first: int, lowest: int) -> Forcing:
    """``forcing`` from n = ``first`` on, or from where it has settled. Its functions are wanted from ``lowest`` on."""
    settled = _eventual_value(forcing, n)
    if settled != forcing:
        difference = from_expression(forcing - settled, n, "f", first).solution(field)
        assert not difference.recurrence.order, "the two differ at finitely many indices"
        first = difference.valid_from
    parts = []
    rewritten = {}
    families: list[ConsecutiveTerms] = []
    for addend in _addends(settled, n):
        coefficient, degree, ratio, rest = _split_product(addend, n)
        form = _elementary_form(field, ratio, rest, n)
        if form is None:
            term = ratio**n * rest
            solution = _solution_of(field, term, n, first, lowest)
            first = max(first, solution.valid_from)
            form = _in_powers(field, solution) or _in_consecutive_terms(field, term, n, solution, families)
            if formula_of(form, n) != term:
                rewritten[term] = (term, solution.recurrence.characteristic, form)
        parts.append((field.convert(coefficient), {(family, h + degree): own for (family, h), own in form.items()}))
    return Forcing(superpose_forms(parts), first, tuple(rewritten.values()))


def _eventual_value(expr: sp.Expr, n: sp.Symbol) -> sp.Expr:
    """``expr`` for large n, where each impulse is over and each step has been taken."""
    images = {}
    for node in expr.atoms(sp.KroneckerDelta, sp.Heaviside, sp.Rel):
        gap = node.args[0] if isinstance(node, sp.Heaviside) else node.args[0] - node.args[1]
        slope = indices.slope(gap, n) if gap.free_symbols == {n} else None
        if slope is not None and slope.is_Rational and slope != 0:
            images[node] = node.func(slope) if isinstance(node, sp.Heaviside) else node.func(slope, 0)
    return replace_free(expr, images) if images else expr


def _addends(expr: sp.Expr, n: sp.Symbol) -> list[sp.Expr]:
    """The terms of ``expr`` multiplied out, each with at most one cosine or sine, which has no phase."""
    terms = _multiply_out(expr, n)
    while any(_count_sinusoids(term, n) > 1 for term in terms):
        charge(5000 * len(terms), "writing products of cosines as sums")
        linear = _multiply_out(sp.Add(*map(TR8, terms)), n)
        if linear == terms:
            break
        terms = linear
    total = sp.Add(*terms)
    images = {}
    for node in total.atoms(sp.cos, sp.sin):
        angle, phase = indices.slope(node.args[0], n), node.args[0].subs(n, 0)
        if angle is not None and angle != 0 and node.free_symbols <= total.free_symbols:  # not within a sum
            partner = -sp.sin(angle * n) if isinstance(node, sp.cos) else sp.cos(angle * n)
            images[node] = node.func(angle * n) * sp.cos(phase) + partner * sp.sin(phase)
    return _multiply_out(replace_free(total, images), n) if images else terms


def _count_sinusoids(term: sp.Expr, n: sp.Symbol) -> int:
    powers = (factor.as_base_exp() for factor in sp.Mul.make_args(term) if factor.has(n))
    return sum(int(e) for base, e in powers if isinstance(base, (sp.cos, sp.sin)) and e.is_Integer)


def _multiply_out(expr: sp.Expr, n: sp.Symbol) -> list[sp.Expr]:
    """The terms of ``expr``. Unlike SymPy's ``expand``, this leaves constants, indices and denominators alone."""
    if not expr.has(n):
        return [expr] if expr != 0 else []
    if expr.is_Add:
        return [term for part in expr.args for term in _multiply_out(part, n)]
    if expr.is_Pow and expr.base.is_Add and expr.exp.is_Integer and expr.exp > 0:
        factors = [expr.base] * int(expr.exp)
    elif expr.is_Mul:
        factors = list(expr.args)
    else:
        return [expr]
    terms = [sp.S.One]
    for factor in factors:
        own = _multiply_out(factor, n)
        charge(200 * len(terms) * len(own), "multiplying out the forcing term")
        terms = list(sp.Add.make_args(sp.Add(*(left * right for left in terms for right in own))))
    return terms


def _split_product(term: sp.Expr, n: sp.Symbol) -> tuple[sp.Expr, int, sp.Expr, sp.Expr]:
    """(c, h, r, g) with ``term`` = c·n^h·rⁿ·g."""
    coefficient = ratio = rest = sp.S.One
    degree = 0
    for factor in sp.Mul.make_args(term):
        base, exponent = factor.as_base_exp()
        if not factor.has(n):
            coefficient *= factor
        elif base == n and exponent.is_Integer and exponent > 0:
            degree += int(exponent)
        elif not base.has(n) and base != 0 and (slope := indices.slope(exponent, n)) is not None:
            ratio *= base**slope
            coefficient *= base ** indices.at(exponent, n, 0)
        else:
            rest *= factor
    return coefficient, degree, ratio, rest


def _elementary_form(field: Field, ratio: sp.Expr, rest: sp.Expr, n: sp.Symbol) -> ExponentialPolynomial | None:
    """ratioⁿ·rest, if ``rest`` is 1, cos(nθ) or sin(nθ)."""
    if rest == 1:
        return {(PowersOfRoot.of(field, field.convert(ratio)), 0): [ONE]}
    if not isinstance(rest, (sp.cos, sp.sin)) or (angle := rest.args[0] / n).has(n):
        return None
    polynomial = univariate([field.convert(ratio**2), field.convert(-2 * ratio * sp.cos(angle)), ONE])
    family = CosineAndSine(field, polynomial, ratio, angle, ratio * sp.sin(angle))
    return {(family, 0): [ONE, ZERO] if isinstance(rest, sp.cos) else [ZERO, field.convert(family.height)]}


def _solution_of(field: Field, term: sp.Expr, n: sp.Symbol, first: int, lowest: int) -> Solution:
    """The values of ``term`` from ``lowest`` on if it has them, and otherwise from ``first`` on."""
    with suppress(UndefinedTermError, UnsupportedError, InvalidInputError):
        substitute(term, {n: sp.Integer(lowest)})  # raises where SymPy has no value, as for tribonacci(-1)
        return from_expression(term, n, "f", min(lowest, first)).solution(field)
    return from_expression(term, n, "f", first).solution(field)


def _in_powers(field: Field, solution: Solution) -> ExponentialPolynomial | None:
    """``solution`` in powers of its roots, if these are all in the field."""
    classes = solution.recurrence.classes
    if any(p.degree() > 1 for p, _ in classes):
        return None
    basis = [form for p, count in classes for form in monomials(PowersOfRoot.of(field, -p[0]), range(count))]
    columns = [[value_at(form, t) for t in range(len(basis))] for form in basis]
    weights = combination(columns, solution.two_sided_terms(0, len(basis))) if basis else []
    assert weights is not None, "the powers span all solutions"
    return superpose_forms(zip(weights, basis, strict=True))


def _in_consecutive_terms(
    field: Field, term: sp.Expr, n: sp.Symbol, solution: Solution, families: list[ConsecutiveTerms]
) -> ExponentialPolynomial:
    """``term`` as a member of the first of the ``families`` with its recurrence, or of a new one that joins them."""
    polynomial = solution.recurrence.characteristic
    if not polynomial.degree():
        return {}
    family = next((known for known in families if known.polynomial == polynomial), None)
    if family is None or family.least > solution.valid_from:
        family = ConsecutiveTerms(field, polynomial, term, n, solution.valid_from, solution)
        families.append(family)
    coordinates = combination(family.first_values(), solution.two_sided_terms(0, family.order))
    assert coordinates is not None, "the shifts of a sequence span all solutions of its minimal recurrence"
    return {(family, 0): coordinates}


@rule
class UndeterminedCoefficients(Proof):
    """The left side of a recurrence takes ``solution`` to ``target``, the part of its right side in one ``family``.

    The trial solution is a combination of the ``trial`` functions, which the left side takes to the ``images``.
    """

    page = "solving"
    lemma = "undetermined coefficients"

    family: FunctionFamily
    target: ExponentialPolynomial
    #: The highest multiplicity that a root of the family has in the characteristic polynomial.
    multiplicity: int
    trial: tuple[ExponentialPolynomial, ...]
    images: tuple[ExponentialPolynomial, ...]
    weights: Vector
    solution: ExponentialPolynomial
    #: It is 0 for the parameters at which the family has a further root in common with the recurrence.
    resultant: Scalar
    claim: Equality


def particular_solutions(
    operator: Mapping[int, Scalar], characteristic: Univariate, forcing: ExponentialPolynomial, n: sp.Symbol
) -> tuple[UndeterminedCoefficients, ...]:
    """For each family in ``forcing``, a p with Σ operator[s]·p(n + s) equal to that part."""
    families = dict.fromkeys(family for family, _ in forcing)
    return tuple(
        _solve_trial(operator, characteristic, family, {key: c for key, c in forcing.items() if key[0] == family}, n)
        for family in families
    )


def _solve_trial(
    operator: Mapping[int, Scalar],
    characteristic: Univariate,
    family: FunctionFamily,
    target: ExponentialPolynomial,
    n: sp.Symbol,
) -> UndeterminedCoefficients:
    shared = []
    while (common := gcd(family.polynomial, characteristic)).degree():
        shared.append(common)
        characteristic //= common
    highest = max(h for _, h in target) + len(shared)
    lowest = len(shared) if all(common == family.polynomial for common in shared) else 0
    trial = monomials(family, range(highest, lowest - 1, -1))
    images = [apply_shifts(operator, form) for form in trial]

    def column(form: ExponentialPolynomial) -> Vector:
        return [c for h in range(highest + 1) for c in form.get((family, h), zeros(family.order))]

    weights = combination([column(image) for image in images], column(target))
    if weights is None:
        raise UnsupportedError(
            f"no worked solution: the usual trial solution fails for the forcing term {quote(formula_of(target, n))}"
        )
    solution = superpose_forms(zip(weights, trial, strict=True))
    assert not superpose_forms([(ONE, apply_shifts(operator, solution)), (-ONE, target)]), "it solves the recurrence"
    left = sp.Add(*(family.field.to_expr(c) * formula_of(solution, n + s) for s, c in operator.items()))
    resultant = determinant(_multiplication_matrix(characteristic, family.polynomial))
    claim = Equality(left, formula_of(target, n))
    return UndeterminedCoefficients(
        family, target, len(shared), tuple(trial), tuple(images), weights, solution, resultant, claim
    )


def _multiplication_matrix(p: Univariate, modulus: Univariate) -> Matrix:
    """The matrix of multiplication by ``p`` modulo ``modulus``, whose determinant is their resultant."""
    order = modulus.degree()
    return [padded_coefficients(p * T**k % modulus, order) for k in range(order)]
