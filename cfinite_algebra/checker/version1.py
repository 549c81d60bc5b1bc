"""The rules by which a statement of version 1 is accepted. Why they make a proof: :doc:`/proofs/certificate`.

With T the antidifference, a statement is accepted if

1. only its sum, its closed form and T vary with the indices, and no last coefficient is 0,
2. the conditions exclude every zero of a divisor of ``closed``,
3. T(j + 1) − T(j) − summand vanishes, and
4. closed − T(upper + 1) + T(lower) vanishes (indefinite: closed − T does not change with j).

``document`` reads the statement, ``zero_test`` decides what vanishes, and ``wording`` words the result.
"""

from __future__ import annotations

from flint import fmpz_poly

from ..errors import quote
from .arithmetic import Bounded, irreducible
from .document import read_statement
from .fields import reject
from .formulas import Formula, Index, divisors, symbols, terms
from .meter import STEP, spend
from .statement import Statement
from .wording import formula_text, statement_text
from .zero_test import Part, ZeroTest


def check_statement(entry: object) -> str:
    """What one entry of the list ``statements`` proves, in words."""
    statement = read_statement(entry)
    _check(statement)
    return statement_text(statement)


def _check(statement: Statement) -> None:
    _check_what_varies(statement)
    telescoping, closing = _telescoping(statement), _closing(statement)
    zero_test = ZeroTest(statement, telescoping + closing, _minimal_polynomial(statement))
    _check_last_coefficients(statement, zero_test)
    _check_divisors(statement, zero_test)
    if not zero_test.vanishes(telescoping):
        reject("the antidifference does not telescope to the summand")
    if not zero_test.vanishes(closing):
        reject("the closed form is not what the antidifference gives at the limits")


def _check_what_varies(statement: Statement) -> None:
    """Recurrences must be constant. Divisors and conditions may hold an index, but no term and not the variable."""
    constants = statement.constants
    if terms(*constants) or statement.integers & symbols(*constants):
        reject("a recurrence or a base varies with an index")
    nonzero = [*divisors(*statement.formulas), *statement.nonzero]
    if terms(*nonzero) or statement.variable in symbols(*nonzero):
        reject("a divisor or a condition varies with the summation variable, or holds a term")
    if statement.algebraic and statement.algebraic.name in statement.integers:
        reject("the algebraic number is used as an index")
    if statement.limits is not None and statement.variable in symbols(statement.closed, *statement.ends):
        reject("the summation variable occurs outside the sum")


def _minimal_polynomial(statement: Statement) -> fmpz_poly | None:
    """The algebraic number's polynomial. It must be irreducible, so that all its roots behave alike."""
    if statement.algebraic is None:
        return None
    minimal = irreducible(statement.algebraic.polynomial)
    if minimal is None:
        reject("the polynomial of the algebraic number is not irreducible")
    return minimal


def _check_last_coefficients(statement: Statement, zero_test: ZeroTest) -> None:
    """Every sequence must run backwards too, or a grid would not decide."""
    for sequence in dict.fromkeys(term.sequence for term in terms(*statement.formulas)):
        if zero_test.value(statement.definition(sequence).signature[-1]).is_zero():
            reject("a recurrence has the last coefficient 0, or a power has the base 0")


def _check_divisors(statement: Statement, zero_test: ZeroTest) -> None:
    """Under the conditions the closed form must be defined, and so must T for general parameters."""
    if any(zero_test.value(condition).is_zero() for condition in statement.nonzero):
        reject("its conditions can never hold")
    conditions = [_nonzero_numerator(condition, zero_test) for condition in statement.conditions]
    varying = [divisor for divisor in divisors(statement.antidifference) if symbols(divisor) & statement.integers]
    for divisor in dict.fromkeys(divisors(statement.closed) + varying):
        rest = _nonzero_numerator(divisor, zero_test)
        spend((STEP + len(rest.degrees)) * len(conditions))
        for condition in conditions:
            rest = zero_test.arithmetic.without_factors_of(rest, condition)
        if not zero_test.arithmetic.is_number(rest):
            reject(f"no condition keeps the divisor {quote(formula_text(divisor))} from being 0")


def _nonzero_numerator(divisor: Formula, zero_test: ZeroTest) -> Bounded:
    value = zero_test.value(divisor)
    if value.is_zero():
        reject("it divides by zero")
    return value.top


def _next(statement: Statement) -> dict[str, Index]:
    """The replacement of j by j + 1."""
    return {statement.variable: Index.of(statement.variable).shift(1)}


def _telescoping(statement: Statement) -> list[Part]:
    """T(j + 1) − T(j) − summand."""
    t = statement.antidifference
    return [Part(1, t, _next(statement)), Part(-1, t), Part(-1, statement.summand)]


def _closing(statement: Statement) -> list[Part]:
    """closed − T(upper + 1) + T(lower), or the change of closed − T from j to j + 1."""
    t, closed, j = statement.antidifference, statement.closed, statement.variable
    if statement.limits is None:
        return [Part(1, closed, _next(statement)), Part(-1, closed), Part(-1, t, _next(statement)), Part(1, t)]
    lower, upper = (limit.index for limit in statement.limits)
    return [Part(1, closed), Part(-1, t, {j: upper.shift(1)}), Part(1, t, {j: lower})]
