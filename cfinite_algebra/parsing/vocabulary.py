"""The functions, constants and words that have a meaning before any text is read."""

from __future__ import annotations

import functools
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from math import prod

import sympy as sp

from ..budget import multisets, require, require_number
from ..errors import InvalidInputError, UndefinedTermError, UnsupportedError, quote
from ..expressions.divisibility import Gcd
from ..expressions.workarounds import apply_rounding
from ..functions import SEQUENCES, SUPPORTED, Kind
from ..ring.ring import Ring
from ..ring.sources import special

# The functions that a formula may use, guarded so that SymPy never computes something huge.

#: SymPy tests the argument of a root for perfect powers and primes, which is slow beyond this length.
_MAX_RADICAND_DIGITS = 200
#: Beyond these, SymPy takes seconds to build a remainder.
_MAX_ROUNDED_DEGREE, _MAX_ROUNDED_TERMS = 200, 500
#: Besides powers, what grows fast.
_FAST = (sp.sinh, sp.cosh, sp.gamma, sp.factorial, sp.Product)


def weight(expr: sp.Expr) -> int:
    """The digits of the numbers that SymPy would multiply out in a power of ``expr``."""
    if expr.is_Rational:
        return 0 if expr in (0, 1, -1) else 1 + int(max(abs(expr.p), expr.q).bit_length()) * 3 // 10
    return sum(map(weight, expr.args)) if expr.is_Mul or expr.is_Pow or (expr.is_Add and expr.is_number) else 0


def _require_tame(constant: sp.Expr, role: str) -> None:
    """Refuse a ``constant`` such as a tower of exponentials, which SymPy would never finish evaluating."""
    nested = any(not e.exp.is_Rational for e in constant.atoms(sp.Pow, sp.exp)) or constant.has(*_FAST)
    if constant.is_number and (nested or any(abs(r) > 10**6 for r in constant.atoms(sp.Rational))):
        raise UnsupportedError(f"the constant {quote(constant)} is too large or too intricate for {role}")


def power(base: sp.Expr, exponent: sp.Expr) -> sp.Expr:
    if exponent.is_Rational:
        require_number(weight(base) * (abs(exponent.p) // exponent.q), "a power")
        if exponent.q > 1 and (weight(base) > _MAX_RADICAND_DIGITS or exponent.q > 1000):
            raise UnsupportedError(f"the root of {quote(base, 40)} is too large to simplify")
        if not base.is_Rational:
            require("index", abs(exponent.p), "an exponent")
    else:
        _require_tame(exponent, "an exponent")
    if base == 0 and exponent.is_negative:
        raise InvalidInputError("division by zero")
    return base**exponent


def _finite(value: sp.Expr, function: Callable[..., sp.Expr], argument: sp.Expr) -> sp.Expr:
    if value.has(sp.zoo, sp.nan) or value.is_infinite:
        raise InvalidInputError(f"{function.__name__} is not finite at {quote(argument)}")
    return value


def _factorial(function: Callable[[sp.Expr], sp.Expr]) -> Callable[[sp.Expr], sp.Expr]:
    """``function``, which is factorial or gamma, for arguments at which its value is not huge."""

    def guarded(argument: sp.Expr) -> sp.Expr:
        if argument.is_Rational:
            require_number(2 * weight(argument) * (abs(argument.p) // argument.q), "a factorial")
        return elementary(function)(argument)

    return guarded


def elementary(function: Callable[[sp.Expr], sp.Expr]) -> Callable[[sp.Expr], sp.Expr]:
    """``function``, for arguments that SymPy can cope with and at which it is finite."""

    def guarded(argument: sp.Expr) -> sp.Expr:
        _require_tame(argument, function.__name__)
        return _finite(function(argument), function, argument)

    return guarded


def _require_small(expr: sp.Expr, role: str) -> None:
    """Refuse an ``expr`` that is too large to multiply out, as SymPy does with what it rounds or compares."""
    powers = expr.atoms(sp.Pow, sp.exp)
    degree = sum(max((abs(r.p) for r in power.exp.atoms(sp.Rational)), default=1) for power in powers)
    if degree > _MAX_ROUNDED_DEGREE or _expanded_length(expr) > _MAX_ROUNDED_TERMS:
        raise UnsupportedError(f"{quote(expr, 40)} has too high a degree or too many terms for {role}")
    for part in sp.preorder_traversal(expr):
        if isinstance(part, sp.Expr) and part.is_number and not part.is_Rational:
            _require_tame(part, role)
            if part.has(sp.Sum):
                raise UnsupportedError(f"the constant {quote(part)} is too intricate for {role}")


def _expanded_length(expr: sp.Basic) -> int:
    """A bound on the number of terms in ``expr`` and in its arguments, once multiplied out."""
    lengths = [_expanded_length(argument) for argument in expr.args if argument.free_symbols or argument.is_Add]
    if expr.is_Add:
        return sum(lengths) + len(expr.args) - len(lengths)
    if expr.is_Pow:
        highest = max((abs(r.p) for r in expr.exp.atoms(sp.Rational)), default=1)
        return max(multisets(_expanded_length(expr.base), highest), _expanded_length(expr.exp))
    return prod(lengths)


def _rounding(function: Callable[..., sp.Expr]) -> Callable[..., sp.Expr]:
    def guarded(argument: sp.Expr, *divisor: sp.Expr) -> sp.Expr:
        for part in (argument, *divisor):
            _require_small(part, function.__name__)
        if divisor == (0,):
            raise InvalidInputError("division by zero")
        if divisor and not divisor[0].is_Atom and argument.atoms(sp.Pow, sp.Function):
            raise UnsupportedError(f"the divisor {quote(divisor[0])} is too intricate for {function.__name__}")
        with _real_arguments(function.__name__):
            is_constant = all(part.is_number for part in (argument, *divisor))
            return apply_rounding(function, argument, *divisor) if is_constant else function(argument, *divisor)

    return guarded


def _comparing(function: Callable[..., sp.Expr]) -> Callable[..., sp.Expr]:
    """Abs and sign are held: SymPy does not know that the indices are real, and would write |2^j| as 2^re(j)."""

    def guarded(*arguments: sp.Expr) -> sp.Expr:
        for argument in arguments:
            _require_small(argument, function.__name__)
        with _real_arguments(function.__name__):
            is_held = function in (sp.Abs, sp.sign) and not arguments[0].is_number
            return function(*arguments, evaluate=False) if is_held else function(*arguments)

    return guarded


def compare(relation: Callable[..., sp.Basic], left: sp.Expr, right: sp.Expr) -> sp.Basic:
    for side in (left, right):
        _require_small(side, "a comparison")
    with _real_arguments("a comparison"):
        return relation(left, right)


@contextmanager
def _real_arguments(role: str) -> Iterator[None]:
    try:
        yield
    except (ValueError, TypeError, ArithmeticError):
        raise InvalidInputError(f"{role} needs real arguments that can be compared") from None


def product(factor: sp.Expr, *limits: tuple[sp.Expr, ...]) -> sp.Expr:
    """SymPy's ``Product``; refused where that would move a Piecewise out of the scope of an inner variable."""
    if any(condition.free_symbols - factor.free_symbols for condition in factor.atoms(sp.Rel)):
        raise UnsupportedError("a product cannot hold a sum or a product with a Piecewise in its variable")
    return sp.Product(factor, *limits)


def _binomial(top: sp.Expr, bottom: sp.Expr) -> sp.Expr:
    if (bottom.is_number and not bottom.is_Integer) or (top.is_number and not top.is_Rational):
        raise UnsupportedError(f"binomial({quote(top)}, {quote(bottom)}) needs integers")
    if bottom.is_Integer:
        require_number((1 + weight(top)) * abs(int(bottom)), "a binomial")
    # SymPy makes binomial(-1, k) infinite, as it does not know that k is an integer.
    return sp.binomial(top, bottom, evaluate=bottom.is_number or not (top.is_Integer and top < 0))


def _sequence(function: Callable[..., sp.Expr]) -> Callable[..., sp.Expr]:
    def guarded(index: sp.Expr, *arguments: sp.Expr) -> sp.Expr:
        if not index.is_number:
            return function(index, *arguments)
        ring = Ring()
        sequence = special(ring, function, *arguments)
        if not index.is_Integer or (sequence.least is not None and index < sequence.least):
            raise UndefinedTermError(f"{function.__name__} is undefined at the index {quote(index)}")
        return ring.field.to_expr(sequence.solution.value(int(index)))

    return guarded


_GUARDS: dict[Kind, Callable[[Callable[..., sp.Expr]], Callable[..., sp.Expr]]] = {
    Kind.SEQUENCE: _sequence,
    Kind.CIRCULAR: elementary,
    Kind.HYPERBOLIC: elementary,
    Kind.EXPONENTIAL: elementary,
    Kind.PERIODIC: _rounding,
    Kind.CASES: _comparing,
    Kind.BINOMIAL: lambda _: _binomial,
}

#: name: (function, the numbers of arguments that it takes)
FUNCTIONS: dict[str, tuple[Callable[..., sp.Expr], tuple[int, ...]]] = {
    name: (_GUARDS[entry.kind](entry.function), entry.arities)
    for entry in SUPPORTED.values()
    for name in entry.spellings
} | {
    "sqrt": (lambda x: power(x, sp.S.Half), (1,)),
    "round": (lambda x: _rounding(sp.floor)(x + sp.S.Half), (1,)),
    **dict.fromkeys(("gcd", "Gcd"), (lambda *numbers: functools.reduce(Gcd, numbers), (2, 3, 4))),
    "factorial": (_factorial(sp.factorial), (1,)),
    **dict.fromkeys(("gamma", "Gamma"), (_factorial(sp.gamma), (1,))),
    **dict.fromkeys(("log", "ln"), (elementary(sp.log), (1,))),
    **dict.fromkeys(("atan", "arctan"), (elementary(sp.atan), (1,))),
    **dict.fromkeys(("atanh", "arctanh", "artanh"), (elementary(sp.atanh), (1,))),
}

#: The names of SymPy's sequences, whose first argument is an index.
SEQUENCE_NAMES = frozenset(name for function in SEQUENCES for name in SUPPORTED[function].spellings)


# Constants, letters and words.


def _words(listed: str) -> frozenset[str]:
    return frozenset(listed.split())


#: By their names in lower case.
_CONSTANTS = {
    "pi": sp.pi,
    **dict.fromkeys(_words("phi varphi goldenratio golden_ratio goldenmean golden_mean"), sp.GoldenRatio),
    **dict.fromkeys(_words("oo inf infty infin infinity infinite"), sp.oo),
}
#: Letters that are symbols here and constants in print, with the way to write the constant.
LOOKALIKES = {"e": "exp(1) for Euler's number", "E": "exp(1) for Euler's number", "i": "I for the imaginary unit"}

#: The letters that stand for integers in print.
INDEX_LETTERS = frozenset("ijklmn")
GREEK = _words(
    "alpha beta gamma delta epsilon eps varepsilon zeta eta theta vartheta iota kappa lambda lamda lam mu nu xi "
    "omicron rho sigma tau upsilon chi psi omega"
)
#: Words that name a quantity, and so may be a factor with no sign beside them.
QUANTITIES = _words(
    "amount amp base coef coeff const cost count decay deposit discount fee freq gain growth hi interest length lo "
    "loan mass max mean min mode offset payment pmt price principal prob rate ratio scale shift size slope step tax "
    "weight width"
)
#: Words that say how a formula is known, and nothing about its value.
REMARKS = _words("conjecture conjectured conjectural empirical empirically guessed proved proven unproved unproven")
A_NUMBER = "A[0-9]{6}"

#: The inputs of a filter, in a recurrence that does not define these names.
SIGNALS = {
    **dict.fromkeys(("delta", "δ"), lambda index: sp.KroneckerDelta(index, 0)),
    "step": lambda index: sp.Heaviside(index, 1),
}

SUMS = ("sum", "Sum")
PRODUCTS = ("prod", "product", "Product")
PIECEWISE = ("piecewise", "Piecewise")
#: In lower case, the names of functions that are symbols in a text which uses them without brackets.
_ALSO_SYMBOLS = _words("gamma max min prod product round sgn sign")
#: The functions of one argument that are sequences, and so take a subscript.
SEQUENCE_FUNCTIONS = frozenset(name for name in SEQUENCE_NAMES if 1 in FUNCTIONS[name][1])
_OTHER_FUNCTIONS = _words("tan cot csc tanh coth asin acos arcsin arccos lcm cbrt sum piecewise")
#: In lower case, what SymPy and other systems call their functions. A text may still give these names a meaning.
_STANDARD_FUNCTIONS = frozenset(name.lower() for name in sp.functions.__all__ if len(name) > 2) - GREEK | _words(
    "lim limit limsup liminf det determinant tr trace rank transpose inv inverse matrix diff derivative int integral "
    "integrate series coefficient re im conj norm pow power mod modulo trunc ceil log2 log10 lg arcsec arccsc arccot "
    "arcsinh arccosh arsinh arcosh tg ctg cosec choose binom comb perm multinomial pochhammer stirling hypergeom "
    "totient eulerphi moebius mobius prime isprime primepi numerator denominator simplify expand solve"
)


def constant(name: str) -> sp.Expr | None:
    """The constant that ``name`` spells, if any."""
    if name == "I":
        return sp.I
    return None if name == "pI" else _CONSTANTS.get(name.lower())  # that one is p times I


def is_function(name: str) -> bool:
    """Whether ``name`` can only mean a function, supported or not. ``C`` may be a symbol too."""
    is_listed = name in FUNCTIONS or name.lower() in FUNCTIONS or name.lower() in _OTHER_FUNCTIONS
    return len(name) > 1 and is_listed and not may_be_symbol(name)


def is_standard_function(name: str) -> bool:
    """Whether ``name`` before a bracket is a well-known function, unless the text defines it."""
    return is_function(name) or name.lower() in _STANDARD_FUNCTIONS


def may_be_symbol(name: str) -> bool:
    """Whether ``name`` is that of a function, and of a usual quantity too, as gamma and max are."""
    return name.lower() in _ALSO_SYMBOLS


def is_word(name: str) -> bool:
    """Whether ``name`` could be prose. Letters, Greek ones spelled out, constants and names like x_1 cannot."""
    if re.fullmatch(A_NUMBER, name):
        return True
    return len(name) > 1 and name.isalpha() and name.lower() not in GREEK and constant(name) is None
