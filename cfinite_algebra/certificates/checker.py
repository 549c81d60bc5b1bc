"""The rules by which a certificate is accepted. Why they make a proof: :doc:`/proofs/certificate`.

With T the antidifference, a statement is accepted if

1. only its sum, its closed form and T vary with the indices, and no last coefficient is 0,
2. the conditions exclude every zero of a divisor of ``closed``,
3. T(j + 1) − T(j) − summand vanishes, and
4. closed − T(upper + 1) + T(lower) vanishes (indefinite: closed − T does not change with j).

``document`` reads the statements, ``identities`` decides what vanishes, and ``printing`` words the result.
"""

from __future__ import annotations

from typing import NoReturn

from flint import fmpz_poly

from ..budget import metered
from ..errors import CertificateError, shown
from .arithmetic import Bounded, irreducible
from .document import statements
from .formulas import Formula, Index, divisors, symbols, terms
from .meter import STEP, spend
from .statement import Statement
from .wording import formula_text, statement_text
from .zero_test import Part, ZeroTest


@metered
def verify(certificate: object) -> str:
    """Check a certificate. See :doc:`/docs/certificates`.

    Parameters
    ----------
    certificate : dict or str
        What :meth:`Derivation.certificate` returns, or its JSON text.

    Returns
    -------
    str
        The statements that it proves.

    Raises
    ------
    CertificateError
        If it is damaged, or proves less than it claims.
    LimitError
        If it is too large to check.

    Examples
    --------
    >>> print(verify(derive(fibonacci(j), (j, 0, n)).certificate()))
    sum(fibonacci(j), j=0..n) = fibonacci(n + 2) - 1
      where fibonacci(i) = fibonacci(i - 1) + fibonacci(i - 2), fibonacci(0) = 0, fibonacci(1) = 1
      where a reversed sum is minus the sum over the integers strictly between its limits
      for all integer indices (n) and all complex parameters
    """
    found = statements(certificate)
    for statement in found:
        try:
            _check(statement)
        except ZeroDivisionError:
            _reject("it divides by zero")
    return "\n".join(map(statement_text, found))


def _reject(reason: str) -> NoReturn:
    raise CertificateError(f"the certificate does not prove its statement: {reason}")


def _check(statement: Statement) -> None:
    _check_what_varies(statement)
    telescoping, closing = _telescoping(statement), _closing(statement)
    zero_test = ZeroTest(statement, telescoping + closing, _minimal_polynomial(statement))
    _check_last_coefficients(statement, zero_test)
    _check_divisors(statement, zero_test)
    if not zero_test.vanishes(telescoping):
        _reject("the antidifference does not telescope to the summand")
    if not zero_test.vanishes(closing):
        _reject("the closed form is not what the antidifference gives at the limits")


def _check_what_varies(statement: Statement) -> None:
    """Recurrences must be constant. Divisors and conditions may hold an index, but no term and not the variable."""
    constants = statement.constants
    if terms(*constants) or statement.integers & symbols(*constants):
        _reject("a recurrence or a base varies with an index")
    nonzero = [*divisors(*statement.formulas), *statement.nonzero]
    if terms(*nonzero) or statement.variable in symbols(*nonzero):
        _reject("a divisor or a condition varies with the summation variable, or holds a term")
    if statement.algebraic and statement.algebraic.name in statement.integers:
        _reject("the algebraic number is used as an index")
    if statement.limits is not None and statement.variable in symbols(statement.closed, *statement.ends):
        _reject("the summation variable occurs outside the sum")


def _minimal_polynomial(statement: Statement) -> fmpz_poly | None:
    """The algebraic number's polynomial. It must be irreducible, so that all its roots behave alike."""
    if statement.algebraic is None:
        return None
    minimal = irreducible(statement.algebraic.polynomial)
    if minimal is None:
        _reject("the polynomial of the algebraic number is not irreducible")
    return minimal


def _check_last_coefficients(statement: Statement, zero_test: ZeroTest) -> None:
    """Every sequence must run backwards too, or a grid would not decide."""
    for sequence in dict.fromkeys(term.sequence for term in terms(*statement.formulas)):
        if zero_test.value(statement.definition(sequence).signature[-1]).is_zero():
            _reject("a recurrence has the last coefficient 0, or a power has the base 0")


def _check_divisors(statement: Statement, zero_test: ZeroTest) -> None:
    """Under the conditions the closed form must be defined, and so must T for general parameters."""
    if any(zero_test.value(condition).is_zero() for condition in statement.nonzero):
        _reject("its conditions can never hold")
    conditions = [_nonzero_numerator(condition, zero_test) for condition in statement.conditions]
    varying = [divisor for divisor in divisors(statement.antidifference) if symbols(divisor) & statement.integers]
    for divisor in dict.fromkeys(divisors(statement.closed) + varying):
        rest = _nonzero_numerator(divisor, zero_test)
        spend((STEP + len(rest.degrees)) * len(conditions))
        for condition in conditions:
            rest = zero_test.arithmetic.without_factors_of(rest, condition)
        if not zero_test.arithmetic.is_number(rest):
            _reject(f"no condition keeps the divisor {shown(formula_text(divisor))} from being 0")


def _nonzero_numerator(divisor: Formula, zero_test: ZeroTest) -> Bounded:
    value = zero_test.value(divisor)
    if value.is_zero():
        _reject("it divides by zero")
    return value.top


def _next(statement: Statement) -> dict[str, Index]:
    """The replacement of j by j + 1."""
    return {statement.variable: Index.of(statement.variable).shifted(1)}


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
    return [Part(1, closed), Part(-1, t, {j: upper.shifted(1)}), Part(1, t, {j: lower})]
