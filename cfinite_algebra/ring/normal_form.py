"""Reading a SymPy expression as a polynomial in windows, or saying which factor prevents it."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass
from math import factorial, lcm
from typing import NamedTuple, NoReturn

import sympy as sp
from sympy.core.function import AppliedUndef

from ..algebra.polynomial import Polynomial
from ..algebra.scalars import ONE, Scalar
from ..budget import charge, require
from ..domains import indices
from ..domains.conditions import SideConditions
from ..errors import LimitError, UndefinedTermError, UnsupportedError, as_written, quote
from ..expressions.binding import depends_on, index_of
from ..expressions.term import CFiniteTerm
from ..expressions.workarounds import is_power_of_zero
from ..functions import SUPPORTED, Kind
from . import sources, trigonometric
from .periodic import NonlinearReader
from .ring import Ring
from .roles import Roles
from .sources import subsequence
from .variables import RingSequence

# The message for a part that cannot be read. It says "not C-finite" only of what is known not to be.


def refusal(factor: sp.Expr, variables: Collection[sp.Symbol], cause: str) -> UnsupportedError:
    """The error for a ``factor`` that was not read as a sequence in the ``variables``."""
    own = [variable for variable in variables if factor.has(variable)]
    names = as_written(sp.Tuple(*own)).free_symbols & as_written(factor).free_symbols
    where = f" in {', '.join(sorted(map(quote, names)))}" if names else ""
    verdict = "is not" if _is_surely_not(factor, own) else "cannot be read as"
    return UnsupportedError(f"{quote(factor)} {verdict} C-finite{where}: {cause}")


def why_unknown(expr: sp.Expr) -> str:
    """The cause, for a function that the reader has no rule for."""
    if isinstance(expr, AppliedUndef):
        return f"the sequence {quote(expr.name)} is undefined; define it with CFinite"
    if isinstance(expr, sp.Indexed):
        return f"no recurrence is known for {quote(expr.base)}; define it with CFinite"
    return f"no recurrence with constant coefficients is known for {type(expr).__name__}"


def _is_surely_not(factor: sp.Expr, variables: list[sp.Symbol]) -> bool:
    """Whether ``factor`` is known not to be C-finite.

    A factorial grows too fast. The reciprocal of a polynomial, or of F or L, has ever new primes below.
    """
    if len(variables) != 1 or factor.free_symbols != set(variables):
        return False
    if isinstance(factor, sp.factorial):
        slope = indices.slope(factor.args[0], variables[0])
        return slope is not None and bool(slope.is_positive)
    if not (factor.is_Pow and factor.exp.is_Integer and factor.exp < 0):
        return False
    if isinstance(factor.base, (sp.fibonacci, sp.lucas)) and len(factor.base.args) == 1:
        return bool(indices.slope(index_of(factor.base), variables[0]))
    return bool(indices.slope(factor.base, variables[0]))


# Bringing a power, or a sum of powers of roots, to a constant base and a linear exponent: :doc:`/proofs/summands`.


def over_constant_base(expr: sp.Expr, roles: Roles) -> tuple[sp.Expr, sp.Expr]:
    """A power as (base, exponent). (b^u)^v is b^(uv) if v is an integer, or if b is positive and u is real."""
    base, exponent = expr.base, indices.expand(expr.exp)
    if is_power_of_zero(expr):
        return sp.S.Zero, -exponent
    if not depends_on(base, roles.varying):
        return base, exponent
    root, inner = base.as_base_exp()
    if depends_on(root, roles.varying):
        raise refusal(expr, roles.varying, "its base varies, and its exponent is not a fixed nonnegative integer")
    is_positive = root.is_positive and indices.is_real(inner, roles.integers)
    if not (is_positive or indices.is_integral(exponent, roles.integers)):
        raise refusal(expr, roles.varying, "its base varies and may cross the branch cut")
    return root, indices.expand(inner * exponent)


def powers_of_root(expr: sp.RootSum, roles: Roles) -> Iterator[tuple[sp.Expr, sp.Expr]]:
    """The weight and the exponent of each power of the root in ``expr``."""
    if any(depends_on(coefficient, roles.varying) for coefficient in expr.poly.all_coeffs()):
        raise refusal(expr, roles.varying, "its polynomial varies")
    (root,) = expr.fun.variables
    for term in sp.Add.make_args(sp.expand_mul(expr.fun.expr)):
        weight, rest = term.as_independent(root, as_Add=False)
        pairs = [factor.as_base_exp() for factor in sp.Mul.make_args(rest) if factor != 1]
        index = indices.expand(sp.Add(*(exponent for _, exponent in pairs)))
        strides = [indices.slope(index, variable) for variable in roles.varying]
        if any(stride is None for stride in strides):
            raise refusal(expr, roles.varying, "its exponent is not linear")
        if any(base != root for base, _ in pairs) or not all(stride.is_Integer for stride in strides if stride):
            raise refusal(expr, roles.varying, "it is not a sum of powers of the root")
        if not indices.is_integral(index, roles.integers):
            raise refusal(expr, roles.varying, "its exponent is not always an integer")
        yield weight, index


# Reading a SymPy expression as a polynomial in windows, or saying which factor prevents it.
#
# A part counts as a constant only once it is shown free of the variables. Any other part must be
# arithmetic, a term of a ``CFinite``, or a function from the table in ``functions.py``. One whose
# argument is not linear goes on to ``periodic.py``.

_WORK_PER_NODE = 60


class TermUse(NamedTuple):
    """One term that an expression holds."""

    sequence: RingSequence
    place: sp.Expr


@dataclass(frozen=True)
class NormalForm:
    """An expression as a polynomial. A sequence becomes its two-sided extension, a Piecewise its eventual branch."""

    value: Polynomial
    #: Where that is right.
    side_conditions: SideConditions
    uses: tuple[TermUse, ...]
    #: What the expression itself divides by.
    divisors: tuple[Scalar, ...]


def normal_form(
    ring: Ring,
    expr: sp.Expr,
    roles: Roles,
    *,
    angles: Mapping[sp.Expr, sp.Rational] | None = None,
    restart: bool = False,
) -> NormalForm:
    """Read an expression that is C-finite in ``roles.varying``.

    Parts of one expression that are read apart need its ``angles``, from ``trigonometric.base_angles``.
    With ``restart``, a trigonometric term at a far index becomes a sequence of its own, as in ``Ring.at``.
    """
    if angles is None:
        angles = trigonometric.base_angles(expr, roles.varying)
    reader = _Normaliser(ring, roles, angles, restart)
    value = reader.visit(trigonometric.beside_exponentials(expr, roles.varying))
    side_conditions = sum(reader.choices, SideConditions(bounds=tuple(reader.bounds)))
    return NormalForm(value, side_conditions, tuple(reader.uses), tuple(reader.divisors))


class _Normaliser:
    """One walk over an expression."""

    def __init__(self, ring: Ring, roles: Roles, angles: Mapping[sp.Expr, sp.Rational], restart: bool) -> None:
        self.ring = ring
        self.roles = roles
        self.angles = angles
        self.restart = restart
        self.bounds: list[sp.Expr] = []
        self.choices: list[SideConditions] = []
        self.uses: list[TermUse] = []
        self.divisors: list[Scalar] = []

    def _varies(self, expr: sp.Basic) -> bool:
        return depends_on(expr, self.roles.varying)

    def _is_integral(self, expr: sp.Expr) -> bool:
        return indices.is_integral(expr, self.roles.integers)

    def _refuse(self, factor: sp.Expr, cause: str) -> NoReturn:
        raise refusal(factor, self.roles.varying, cause)

    def _constant(self, expr: sp.Expr) -> Polynomial:
        """``expr`` as a constant, or a refusal if it varies. No part becomes a constant in any other way."""
        if self._varies(expr):
            self._refuse(expr, why_unknown(expr))
        return Polynomial.constant(self.ring.field.convert(expr))

    def visit(self, expr: sp.Expr) -> Polynomial:
        charge(_WORK_PER_NODE, "reading an expression")
        if expr.is_Add:
            return Polynomial.sum(map(self.visit, expr.args))
        if expr.is_Mul:
            return Polynomial.product(map(self.visit, expr.args))
        if expr in self.roles.integers:
            return self.ring.polynomial(expr)
        if isinstance(expr, sp.Piecewise):
            return NonlinearReader(self).piecewise(expr)
        try:
            return self._regular(expr)
        except UnsupportedError:
            value = NonlinearReader(self).visit(expr)
            if value is None:
                raise
            return value

    def _regular(self, expr: sp.Expr) -> Polynomial:
        """A factor whose argument is linear."""
        if expr.is_Pow:
            return self._integer_power(expr) if expr.exp.is_Integer else self._exponential(expr)
        if isinstance(expr, CFiniteTerm):
            return self._read_named_term(expr)
        if isinstance(expr, sp.RootSum) and self._varies(expr):
            return self._root_sum(expr)
        if expr.func in SUPPORTED:
            return self._function(expr, SUPPORTED[expr.func].kind)
        return self._constant(expr)

    def _function(self, expr: sp.Expr, kind: Kind) -> Polynomial:
        if kind not in (Kind.SEQUENCE, Kind.EXPONENTIAL) and not self._varies(expr):
            return self._constant(expr)
        readers: dict[Kind, Callable[[sp.Expr], Polynomial]] = {
            Kind.SEQUENCE: self._read_named_term,
            Kind.CIRCULAR: self._read_trigonometric,
            Kind.HYPERBOLIC: self._read_trigonometric,
            Kind.PERIODIC: self._periodic,
            Kind.EXPONENTIAL: self._exponential,
            Kind.BINOMIAL: self._binomial,
            Kind.CASES: self._constant,
        }
        return readers[kind](expr)

    def _binomial(self, expr: sp.binomial) -> Polynomial:
        if not expr.args[1].is_Integer:
            self._refuse(expr, why_unknown(expr))
        top = self.visit(expr.args[0])
        count = int(expr.args[1])
        if count < 0:
            return Polynomial()
        require("monomials", count + 1, f"the number of monomials in {quote(expr)}")
        falling = Polynomial.product(top - Polynomial.constant(i) for i in range(count))
        return falling.times(ONE / factorial(count))

    def _integer_power(self, expr: sp.Expr) -> Polynomial:
        if expr.exp < 0:
            if self._varies(expr):
                self._refuse(expr, "it divides by an expression that varies")
            self.divisors.append(self.ring.field.convert(expr.base))
            return self._constant(expr)
        base = self.visit(expr.base)
        try:
            if base.variables():
                require("monomials", int(expr.exp), "the number of monomials that this power needs")
            return base ** int(expr.exp)
        except LimitError as error:
            raise error.about(expr) from None

    def _strides(self, factor: sp.Expr, argument: sp.Expr, role: str) -> list[sp.Expr]:
        """The nonzero coefficients of the variables in ``argument``."""
        strides = [indices.slope(argument, variable) for variable in self.roles.varying]
        if any(stride is None or self._varies(stride) for stride in strides):
            self._refuse(factor, f"its {role} is not linear")
        return [stride for stride in strides if stride != 0]

    def term(self, sequence: RingSequence, index: sp.Expr) -> Polynomial:
        index = indices.expand(index)
        self.uses.append(TermUse(sequence, index))
        solution = sequence.solution
        if solution.has_preperiod and index.is_Integer:
            if index < solution.start:
                raise UndefinedTermError(f"the index {index} is below the start of its sequence")
            return Polynomial.constant(solution.value(int(index)))
        if solution.has_preperiod:
            self.bounds.append(index - solution.valid_from)
        try:
            return self.ring.term(sequence, index)
        except LimitError as error:
            raise error.about(sequence.term(index)) from None

    def _read_named_term(self, expr: sp.Expr) -> Polynomial:
        definition = expr.args[:-1] if isinstance(expr, CFiniteTerm) else expr.args[1:]
        if any(map(self._varies, definition)):
            self._refuse(expr, "its recurrence or its initial values vary")
        index = indices.expand(index_of(expr))
        strides = self._strides(expr, index, "index")
        integral = all(map(self._is_integral, (index, *strides)))
        if strides and not integral:
            self._refuse(expr, "its index is not always an integer")
        if index.is_Integer or not integral:
            return self._constant(expr)
        sequence = sources.sequence_of_term(self.ring, expr)
        symbolic = [stride for stride in strides if not stride.is_Integer]
        if not symbolic:
            return self._at_plain_stride(expr, sequence, index)
        if sequence.solution.has_preperiod:
            self._refuse(expr, "a sequence with a preperiod cannot have a symbolic stride")
        count, unit = indices.primitive(symbolic[0])
        if self.roles.even_strides and count % 2 == 0:
            unit *= 2
        position, offset = self._split_argument(expr, index, unit)
        return self.term(subsequence(self.ring, sequence, unit, offset), position)

    def _at_plain_stride(self, expr: sp.Expr, sequence: RingSequence, index: sp.Expr) -> Polynomial:
        """A term at an integer stride. SymPy writes Chebyshev's T(n − j) as T(j − n), which is turned back here."""
        at_zero = index.xreplace(dict.fromkeys(self.roles.varying, sp.S.Zero))
        turned = at_zero.as_coeff_Add()[1].could_extract_minus_sign()
        if turned and expr.func is sp.chebyshevt:
            return self.term(sequence, -index)
        if turned and expr.func is sp.chebyshevu:
            return -self.term(sequence, -index - 2)
        return self.term(sequence, index)

    def _split_argument(self, factor: sp.Expr, argument: sp.Expr, unit: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
        position, offset = indices.divide(argument, unit, self.roles.integers)
        if self._varies(offset):
            self._refuse(factor, "its variables have unrelated strides")
        return position, offset

    def _exponential(self, expr: sp.Expr) -> Polynomial:
        base, exponent = over_constant_base(expr, self.roles)
        strides = self._strides(expr, exponent, "exponent")
        if base == 0:
            return self._power_of_zero(expr, exponent, strides)
        factors = []
        units = [indices.primitive(stride)[1] for stride in strides]
        for unit in dict.fromkeys([*units, sp.S.One]):
            position, rest = indices.divide(exponent, unit, self.roles.integers)
            if position.free_symbols:
                factors.append(self.term(self.ring.sequences.exponential(base, unit), position))
                exponent = rest
        if self._varies(exponent):
            self._refuse(expr, "its exponent is not linear")
        return Polynomial.product([*factors, self._constant(base**exponent)])

    def _power_of_zero(self, expr: sp.Expr, exponent: sp.Expr, strides: list[sp.Expr]) -> Polynomial:
        if not self._is_integral(exponent):
            if strides:
                self._refuse(expr, "a power of zero needs an integer exponent")
            return self._constant(expr)
        if not all(stride.is_Integer for stride in strides):
            self._refuse(expr, "a power of zero cannot have a symbolic stride")
        return self.term(self.ring.sequences.exponential(sp.S.Zero), exponent)

    def _read_trigonometric(self, expr: sp.Expr) -> Polynomial:
        argument = expr.args[0]
        strides = self._strides(expr, argument, "argument")
        if not strides:
            return self._constant(expr.func(indices.expand(argument)))
        angle = trigonometric.angle_of(strides[0], self.angles)
        position, phase = self._split_argument(expr, argument, indices.expand(angle))
        sequence = trigonometric.trigonometric_sequence(self.ring, expr.func, angle, phase)
        if self.restart:
            form, shift = indices.split(position)
            sequence, shift = self.ring.sequences.nearby(sequence, shift)
            position = form + shift
        return self.term(sequence, position)

    def _periodic(self, expr: sp.Expr) -> Polynomial:
        argument = indices.expand(expr.args[0])
        if isinstance(expr, sp.Mod):
            modulus = expr.args[1]
        else:
            weights = [term.as_coeff_Mul(rational=True)[0] for term in sp.Add.make_args(argument)]
            modulus = sp.Integer(lcm(*(weight.q for weight in weights)))
            argument = indices.expand(modulus * argument)
        strides = [indices.slope(argument, variable) for variable in self.roles.varying]
        is_linear = all(stride is not None and stride.is_Integer for stride in strides)
        if not (modulus.is_Integer and is_linear and self._is_integral(argument)):
            self._refuse(
                expr, "it needs a fixed integer divisor, and an integer linear argument, polynomial or sequence"
            )
        return self.term(sources.periodic(self.ring, expr.func, int(modulus)), argument)

    def _root_sum(self, expr: sp.RootSum) -> Polynomial:
        powers = list(powers_of_root(expr, self.roles))
        sequence = sources.root_powers(self.ring, expr.poly)
        return Polynomial.sum(self.visit(weight) * self.term(sequence, index) for weight, index in powers)
