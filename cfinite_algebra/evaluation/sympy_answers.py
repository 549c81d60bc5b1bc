"""The one place where SymPy evaluates a sum, product, limit or integral. Its answers are unproved input.

It is asked only about terms that it understands, and each answer is checked before it is kept.
"""

from __future__ import annotations

from contextlib import suppress

import sympy as sp
from sympy.core.function import AppliedUndef
from sympy.functions.special.polynomials import OrthogonalPolynomial
from sympy.polys.polyerrors import BasePolynomialError

from ..budget import portion
from ..domains.indices import outermost
from ..errors import CFiniteError
from ..expressions.binding import RANGED, index_of, replace_free, substitute
from ..expressions.term import CFiniteTerm
from ..expressions.workarounds import held_sum
from ..functions import SEQUENCES
from ..ring.points import Point
from .numerical import NoEstimateError, approaches, are_close, integral_value, number
from .trials import Evaluate, confirmed_formula, parameter_samples

_FAILURES = (
    CFiniteError,
    ArithmeticError,
    AttributeError,
    NotImplementedError,
    TypeError,
    ValueError,
    RecursionError,
    BasePolynomialError,
    sp.PoleError,
)
#: What SymPy would evaluate in passing, unchecked, if it met one inside another operation.
_INNER = (sp.Sum, sp.Product, sp.Limit)
#: A constant factor with one of these has no number to be tried with, so it is taken out of a sum first.
_OPAQUE = (sp.Derivative, sp.Integral, sp.Limit, sp.MatrixSymbol)
#: Where the functions of analysis are defined. SymPy takes any other, such as ``lucas``, for bounded or smooth.
_ANALYSIS = ("sympy.functions.elementary", "sympy.functions.special", "sympy.functions.combinatorial.factorials")
#: A limit is checked at these distances from 0, or at their reciprocals from a finite point.
_NEAR = (16, 64, 256, 1024)
#: For Fibonacci numbers, which take long to outgrow a high power, these are tried next.
_FAR = (2048, 4096, 8192, 16384)
#: The bounds of an oscillation are checked at these integers.
_SCATTERED = (*range(60, 72), 97, 128)


def verified_answer(operation: sp.Expr, evaluate: Evaluate) -> sp.Expr | None:
    """SymPy's value of a ``Sum``, ``Product``, ``Limit`` or ``Integral``. None if it has none that passes the checks.

    ``evaluate`` gives the value of a sum at an exceptional value of a symbol.
    """
    with suppress(*_FAILURES), portion(0.5):
        if isinstance(operation, RANGED):
            return _sum_or_product(operation, evaluate)
        return _limit(operation) if isinstance(operation, sp.Limit) else _integral(operation)
    return None


def _unchecked_answer(operation: sp.Expr) -> sp.Expr | None:
    """What SymPy says, if that is a value. Constant inner operations are hidden from it."""
    inner = operation.args[0].atoms(*_INNER)
    hidden = {part: sp.Dummy() for part in inner if part.free_symbols <= operation.free_symbols - _variables(operation)}
    posed = operation.func(operation.args[0].xreplace(hidden), *operation.args[1:]) if hidden else operation
    answer = posed.doit(deep=isinstance(operation, RANGED))
    if answer.has(sp.nan, sp.zoo) or isinstance(answer, operation.func):
        return None
    if any(entry.has(sp.oo, -sp.oo) for entry in answer.atoms(sp.Indexed, AppliedUndef, *SEQUENCES)):
        return None
    return answer.xreplace({name: part for part, name in hidden.items()})


def _variables(operation: sp.Expr) -> set[sp.Basic]:
    return {operation.args[1]} if isinstance(operation, sp.Limit) else set(operation.variables)


def _is_understood(operation: sp.Expr) -> bool:
    """Whether SymPy knows how each part of a product, limit or integral depends on its variables."""
    variables = _variables(operation)
    is_at_infinity = isinstance(operation, sp.Limit) and operation.args[2].is_infinite
    for node in operation.args[0].atoms(sp.Function, sp.Indexed, CFiniteTerm, *_INNER):
        if variables.isdisjoint(node.free_symbols):
            continue
        if isinstance(node, (AppliedUndef, sp.Indexed)):
            is_known = not is_at_infinity
        elif isinstance(node, sp.Piecewise) and isinstance(operation, sp.Limit):
            is_known = all(pair.cond.free_symbols <= variables for pair in node.args)
        elif isinstance(node, (*SEQUENCES, OrthogonalPolynomial)):
            is_known = variables.isdisjoint(index_of(node).free_symbols)
        else:
            is_known = type(node).__module__.startswith(_ANALYSIS) or node.func in (sp.harmonic, sp.catalan, sp.Mod)
        if not is_known:
            return False
    return True


def _sum_or_product(total: sp.Expr, evaluate: Evaluate) -> sp.Expr | None:
    if has_pole(total) or (isinstance(total, sp.Product) and not _is_understood(total)):
        return None
    body, sum_range = outermost(total)
    constant, varying = body.as_independent(sum_range.variable, as_Add=False)
    if isinstance(total, sp.Sum) and varying != 1 and (constant.has(*_OPAQUE) or not constant.is_commutative):
        rest = _sum_or_product(held_sum(varying, sum_range), evaluate)
        return None if rest is None or rest.has(sp.oo, -sp.oo) else constant * rest
    formula = _unchecked_answer(total)
    if formula is None or formula.has(sp.Product):
        return None
    if not formula.free_symbols <= total.free_symbols | formula.atoms(sp.Indexed):  # each a[1] counts as a symbol
        return None
    return confirmed_formula(total, formula, evaluate)


def has_pole(total: sp.Expr) -> bool:
    """Whether a polynomial denominator vanishes in the range, which SymPy's telescoping overlooks."""
    body, (variable, lower, upper) = outermost(total)
    for power in body.atoms(sp.Pow):
        if power.exp.is_negative and power.base.free_symbols == {variable} and power.base.is_polynomial():
            roots = [root for root in sp.Poly(power.base, variable).ground_roots() if root.is_Integer]
            if any((root - lower).is_extended_nonnegative and (upper - root).is_extended_nonnegative for root in roots):
                return True
    return False


def _limit(limit: sp.Limit) -> sp.Expr | None:
    """A limit of functions of analysis is kept unless nearby values contradict it. With cases, they must confirm it."""
    if not _is_understood(limit):
        return _limit_by_binet(limit)
    answer = _unchecked_answer(limit)
    if answer is None or answer.has(sp.Limit):
        return None
    if answer.has(sp.AccumBounds) and limit.args[1].is_integer and _seems_to_settle(limit):
        return None
    checks = _limit_checks(limit, answer, _NEAR)
    passes = all(checks) if limit.has(sp.Piecewise) else False not in checks
    return answer if passes else None


def _seems_to_settle(limit: sp.Limit) -> bool:
    """Whether the values at some integers far out lie close together, though those between them may oscillate."""
    expr, variable, point, _ = limit.args
    with suppress(NoEstimateError, *_FAILURES):
        places = [sp.sign(point) * place for place in _SCATTERED]
        first, *others = (number(replace_free(expr, {variable: place}), 100) for place in places)
        return all(abs(value - first) < 0.1 for value in others)
    return False


def _limit_by_binet(limit: sp.Limit) -> sp.Expr | None:
    """The limit of Fibonacci and Lucas numbers, from Binet's formulas along even and odd indices.

    SymPy may miss that a coefficient with √5 is 0, so here nearby values must confirm its answer.
    """
    expr, variable, point, _ = limit.args
    classes = [limit]
    if point in (sp.oo, -sp.oo):
        half = sp.Dummy(integer=True, positive=True)
        indices = [sp.sign(point) * (2 * half + parity) for parity in (0, 1)]
        classes = [sp.Limit(replace_free(expr, {variable: index}), half, sp.oo) for index in indices]
    answers = []
    for part in classes:
        posed = sp.Limit(_in_binet_form(part.args[0]), *part.args[1:])
        answer = _unchecked_answer(posed) if _is_understood(posed) else None
        if answer is None or answer.has(sp.Limit):
            return None
        checked = part if point.is_infinite else posed
        if not any(all(_limit_checks(checked, answer, distances)) for distances in (_NEAR, _FAR)):
            return None
        answers.append(answer)
    difference = (answers[0] - answers[-1]).rewrite(sp.exp)  # SymPy writes φ^m as exp(m·log φ) at times
    return min(answers, key=sp.count_ops) if answers[0] == answers[-1] or sp.expand(difference) == 0 else None


def _in_binet_form(expr: sp.Expr) -> sp.Expr:
    def binet(term: sp.Expr) -> sp.Expr:
        index = sp.expand(term.args[0])
        parts = sp.Add.make_args(index)
        if not all(part.is_integer for part in parts):
            parts = (index,)
        sign = sp.Mul(*(sp.cos(sp.pi * part) for part in parts))
        large, small = sp.GoldenRatio**index, sign * sp.GoldenRatio**-index
        return large + small if isinstance(term, sp.lucas) else (large - small) / sp.sqrt(5)

    return expr.replace(lambda node: isinstance(node, (sp.fibonacci, sp.lucas)) and len(node.args) == 1, binet)


def _limit_checks(limit: sp.Limit, answer: sp.Expr, distances: tuple[int, ...]) -> list[bool | None]:
    """For each sample of the parameters, whether nearby values head for ``answer``; None if they do not tell."""
    expr, variable, point, direction = limit.args
    if point.is_infinite:
        places = [sp.sign(point) * distance for distance in distances]
    else:
        places = [point + sp.Rational(-1 if str(direction) == "-" else 1, distance) for distance in distances]

    def check(sample: Point) -> bool | None:
        with suppress(NoEstimateError, *_FAILURES):
            values = [number(substitute(replace_free(expr, {variable: place}), sample), 100) for place in places]
            return approaches(values, substitute(answer, sample))
        return None

    if answer.has(sp.AccumBounds) or (variable.is_integer and not point.is_infinite):
        return [None]
    return [check(sample) for sample in parameter_samples(limit, [])]


def _integral(integral: sp.Integral) -> sp.Expr | None:
    """An integral is kept unless quadrature, or the derivative of an antiderivative, contradicts it."""
    answer = _unchecked_answer(integral) if _is_understood(integral) else None
    if answer is None or answer.has(sp.Integral):
        return None
    can_be_checked = len(integral.limits) == 1 and not integral.has(sp.DiracDelta, sp.SingularityFunction)
    samples = parameter_samples(integral, []) if can_be_checked else []
    return None if any(_contradicts(integral, answer, sample) for sample in samples) else answer


def _contradicts(integral: sp.Integral, answer: sp.Expr, sample: Point) -> bool:
    variable, *ends = integral.limits[0]
    with suppress(NoEstimateError, *_FAILURES):
        if not ends:
            slope = number(substitute(answer.diff(variable), sample))
            return not are_close(slope, number(substitute(integral.function, sample)))
        constants = {name: value for name, value in sample.items() if name != variable}
        lower, upper = (substitute(end, sample) for end in ends)
        value = integral_value(substitute(integral.function, constants), variable, lower, upper)
        claimed = substitute(answer, sample)
        return claimed in (sp.oo, -sp.oo) or not are_close(value, number(claimed), 1e-6)
    return False
