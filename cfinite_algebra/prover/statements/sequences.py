"""An expression in a statement as a C-finite sequence in one of its variables, or as a polynomial in its terms."""

from __future__ import annotations

from collections.abc import Callable

import sympy as sp

from ...algebra.field import Field
from ...algebra.matrices import Vector, combination
from ...algebra.scalars import power
from ...algebra.univariate import Univariate, factor
from ...asymptotics.sequence import WindowSequence
from ...budget import charge, once_per_call
from ...domains.conditions import is_never_zero
from ...errors import UnsupportedError, quote
from ...proof.propositions import is_arithmetic
from ...ring.normal_form import NormalForm, normal_form
from ...ring.ring import Ring
from ...ring.roles import Roles
from ...sums.greene_wilf.estimate import require_affordable
from .claims import Predicate, require_bounds

#: The largest expression that is factored or multiplied out.
_MAX_OPERATIONS, _MAX_DEGREE, _MAX_GENERATORS = 60, 24, 8


def as_sequence(claim: Predicate, expr: sp.Expr, variable: sp.Symbol | None = None) -> WindowSequence:
    """``expr`` as a sequence in ``variable``, by default the only one, while the others are held.

    The domain is split until the recurrences hold all over it.
    """
    sequence, form = _read_sequence(expr, variable or claim.interval.name, frozenset(claim.variables))
    needed = form.side_conditions
    if needed.assumed or needed.convergence or not all(map(is_never_zero, needed.nonzero)):
        raise UnsupportedError(f"{quote(expr)} is a sequence only under conditions")
    starts = [place - own.solution.start for own, place in form.uses if own.solution.has_preperiod]
    regular = [place - own.least for own, place in form.uses if own.least is not None]
    require_bounds(claim, [*starts, *needed.bounds, *regular])
    return sequence


@once_per_call
def _read_sequence(
    expr: sp.Expr, variable: sp.Symbol, variables: frozenset[sp.Symbol]
) -> tuple[WindowSequence, NormalForm]:
    ring = Ring()
    form = normal_form(ring, expr, Roles.of(variables).inside(variable))
    require_affordable(ring, form.value, variable)
    return WindowSequence.of(ring, form.value, variable), form


def explicit_formula(field: Field, recurrence: Univariate, values: Vector, k: sp.Expr) -> sp.Expr | None:
    """The solution with these ``values`` from k = 0 on, by powers of its roots. None unless those are in the field."""
    factors = factor(recurrence)
    if any(p.degree() > 1 for p, _ in factors):
        return None
    terms = [(-p[0], exponent) for p, count in factors for exponent in range(count)]
    places = range(len(terms))
    columns = [[power(root, place) * place**exponent for place in places] for root, exponent in terms]
    weights = combination(columns, values[: len(terms)]) if terms else []
    assert weights is not None, "the powers are independent"
    parts = (
        sp.expand_mul(field.to_expr(c) * k**e) * field.to_expr(r) ** k for c, (r, e) in zip(weights, terms, strict=True)
    )
    return sp.Add(*parts)


def rewrite_polynomial(expr: sp.Expr, rewrite: Callable[[sp.Expr], sp.Expr]) -> sp.Expr:
    """A small ``expr`` rewritten by SymPy as a polynomial in its terms. A large one stays as it is."""
    names = {part: sp.Dummy() for part in _generators(expr)}
    polynomial = expr.xreplace(names)
    degree = sum(abs(power.exp) for power in polynomial.atoms(sp.Pow))
    if sp.count_ops(polynomial) > _MAX_OPERATIONS or degree > _MAX_DEGREE or len(names) > _MAX_GENERATORS:
        return expr
    charge(2000, "factoring an expression")
    return rewrite(polynomial).xreplace({name: part for part, name in names.items()})


def _generators(expr: sp.Expr) -> list[sp.Expr]:
    if is_arithmetic(expr):
        return [part for operand in expr.args for part in _generators(operand)]
    return [] if expr.is_Rational else [expr]
