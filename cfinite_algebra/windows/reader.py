"""Reading a SymPy expression as a polynomial in windows, or saying which factor prevents it."""

from __future__ import annotations

from collections.abc import Iterable
from functools import reduce
from math import factorial, lcm
from typing import NoReturn

import sympy as sp

from ..algebra.polynomial import Polynomial
from ..algebra.scalars import ONE, Scalar
from ..budget import require
from ..errors import LimitError, UndefinedTermError, UnsupportedError, shown
from ..terms.exact import is_power_of_zero
from . import functions, indices
from .branches import Provisos
from .functions import CIRCULAR, HYPERBOLIC, NAMED, ROUNDING
from .ring import Ring
from .sequence import Sequence
from .strides import strided


def index_symbols(*exprs: sp.Basic) -> set[sp.Symbol]:
    """The symbols that stand for integers: declared so, or used in an index or a limit."""
    found = set()
    for expr in exprs:
        found |= {s for s in expr.atoms(sp.Symbol) if s.is_integer}
        for term in expr.atoms(*NAMED):
            found |= functions.index_of(term).free_symbols
        for inner in expr.atoms(sp.Sum):
            found |= sp.Tuple(*inner.limits).free_symbols
    return {s for s in found if s.is_integer is not False}


class Reader:
    """Reads expressions that are C-finite in the ``main`` symbols. What is free of them always reads.

    A late sequence is read as its tail, and a Piecewise as its eventual branch; ``provisos`` says
    where that is right. ``uses`` lists the terms met, ``divisors`` what the input itself divides by.
    """

    def __init__(self, ring: Ring, main: Iterable[sp.Symbol], integers: Iterable[sp.Symbol] = ()) -> None:
        self.ring = ring
        self.main = sorted(main, key=sp.default_sort_key)
        self.integers = {*self.main, *integers}
        self.provisos = Provisos()
        self.uses: list[tuple[Sequence, sp.Expr]] = []
        self.divisors: list[Scalar] = []
        self._angles: dict[sp.Expr, sp.Rational] = {}

    def read(self, expr: sp.Expr) -> Polynomial:
        waves = [w for w in expr.atoms(*CIRCULAR, *HYPERBOLIC) if self._varies(w)]
        if waves:
            expr = self._align_waves(expr, waves)
        return self._visit(expr)

    def _align_waves(self, expr: sp.Expr, waves: list[sp.Expr]) -> sp.Expr:
        """Let related waves and exponentials share their atoms, so that resonance between them is seen."""
        exponents = [e.exp for e in expr.atoms(sp.exp) if self._varies(e)]
        kinds = (*(CIRCULAR if any(e.has(sp.I) for e in exponents) else ()), *(HYPERBOLIC if exponents else ()))
        for wave in waves:
            for variable in self.main:
                if stride := indices.slope(wave.args[0], variable):
                    count, unit = indices.primitive(stride)
                    fraction, unit = unit.primitive()
                    self._angles[unit] = reduce(sp.gcd, [abs(count) * fraction, self._angles.get(unit, sp.S.Zero)])
        return functions.as_exponentials(expr, kinds)

    def _varies(self, expr: sp.Basic) -> bool:
        return not expr.free_symbols.isdisjoint(self.main)

    def _refuse(self, factor: sp.Expr, cause: str) -> NoReturn:
        names = ", ".join(s.name for s in self.main if factor.has(s))
        raise UnsupportedError(f"{shown(factor)} is not C-finite{f' in {names}' if names else ''}: {cause}")

    def _constant(self, expr: sp.Expr) -> Polynomial:
        return Polynomial.constant(self.ring.field.convert(expr))

    def _visit(self, expr: sp.Expr) -> Polynomial:
        if expr.is_Add:
            return Polynomial.sum(map(self._visit, expr.args))
        if expr.is_Mul:
            return Polynomial.product(map(self._visit, expr.args))
        if expr.is_Symbol and expr in self.integers:
            return self.ring.polynomial(expr)
        if expr.is_Atom:
            return self._constant(expr)
        if expr.is_Pow and expr.exp.is_Integer:
            return self._integer_power(expr)
        if expr.is_Pow or isinstance(expr, sp.exp):
            return self._exponential(expr)
        if isinstance(expr, NAMED):
            return self._named(expr)
        if isinstance(expr, sp.Piecewise):
            return self._visit(self.provisos.eventual_branch(expr, self.main))
        if not self._varies(expr):
            return self._constant(expr)
        return self._function(expr)

    def _function(self, expr: sp.Expr) -> Polynomial:
        if isinstance(expr, (*CIRCULAR, *HYPERBOLIC)):
            return self._wave(expr)
        if isinstance(expr, (sp.Mod, *ROUNDING)):
            return self._periodic(expr)
        if isinstance(expr, sp.binomial) and expr.args[1].is_Integer:
            top, count = self._visit(expr.args[0]), int(expr.args[1])
            require("order", count, f"the degree of {shown(expr)}")
            return Polynomial.product(top - Polynomial.constant(i) for i in range(count)).times(ONE / factorial(count))
        if isinstance(expr, sp.RootSum):
            return self._root_sum(expr)
        if isinstance(expr, sp.core.function.AppliedUndef):
            self._refuse(expr, f"the sequence {shown(expr.name)} is undefined; define it with CFinite")
        self._refuse(expr, f"no recurrence with constant coefficients is known for {type(expr).__name__}")

    def _integer_power(self, expr: sp.Expr) -> Polynomial:
        if expr.exp < 0:
            if self._varies(expr):
                self._refuse(expr, "it divides by an expression that varies")
            self.divisors.append(self.ring.field.convert(expr.base))
            return self._constant(expr)
        base = self._visit(expr.base)
        try:
            if base.variables():
                require("monomials", int(expr.exp), "the exponent")
            return base ** int(expr.exp)
        except LimitError as error:
            raise LimitError(f"{shown(expr)}: {error}") from None

    def _strides(self, factor: sp.Expr, argument: sp.Expr, role: str) -> dict[sp.Symbol, sp.Expr]:
        """The nonzero coefficients of the main symbols in ``argument``."""
        strides = {v: indices.slope(argument, v) for v in self.main}
        if any(s is None or self._varies(s) for s in strides.values()):
            self._refuse(factor, f"its {role} is not linear")
        return {v: s for v, s in strides.items() if s != 0}

    def _term(self, sequence: Sequence, index: sp.Expr) -> Polynomial:
        index = indices.expanded(index)
        self.uses.append((sequence, index))
        solution = sequence.solution
        if solution.late and index.is_Integer:
            if index < solution.start:
                raise UndefinedTermError(f"the index {index} is below the start of its sequence")
            return Polynomial.constant(solution.value(int(index)))
        if solution.late:
            self.provisos.bounds.append(index - solution.valid_from)
        try:
            return self.ring.term(sequence, index)
        except LimitError as error:
            raise LimitError(f"{shown(sequence.term(index))}: {error}") from None

    def _named(self, expr: sp.Expr) -> Polynomial:
        index = indices.expanded(functions.index_of(expr))
        if any(self._varies(a) for a in expr.args if a is not functions.index_of(expr)):
            self._refuse(expr, "its recurrence or its initial values vary")
        strides = self._strides(expr, index, "index")
        if not all(indices.is_integral(part, self.integers) for part in (index, *strides.values())):
            if not strides:
                return self._constant(expr)
            self._refuse(expr, "its index is not always an integer")
        if index.is_Integer:
            return self._constant(expr)
        sequence = functions.named(self.ring, expr)
        if all(s.is_Integer for s in strides.values()):
            fixed = index.xreplace(dict.fromkeys(self.main, sp.S.Zero)).as_coeff_Add()[1]
            if isinstance(expr, (sp.chebyshevt, sp.chebyshevu)) and fixed.could_extract_minus_sign():
                # SymPy writes T(n − j) as T(j − n); turn it back, so that answers are in T(n).
                return self._term(sequence, -index) if expr.func is sp.chebyshevt else -self._term(sequence, -index - 2)
            return self._term(sequence, index)
        if sequence.solution.late:
            self._refuse(expr, "a sequence that starts late cannot have a symbolic stride")
        unit = indices.primitive(next(s for s in strides.values() if not s.is_Integer))[1]
        position, offset = self._positioned(expr, index, unit)
        return self._term(strided(self.ring, sequence, unit, offset), position)

    def _positioned(self, factor: sp.Expr, argument: sp.Expr, unit: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
        position, offset = indices.divide(argument, unit, self.integers)
        if self._varies(offset):
            self._refuse(factor, "its variables have unrelated strides")
        return position, offset

    def _exponential(self, expr: sp.Expr) -> Polynomial:
        base, exponent = expr.base, indices.expanded(expr.exp)
        if is_power_of_zero(expr):
            base, exponent = sp.S.Zero, -exponent
        if self._varies(base):
            inner, outer = base.as_base_exp()
            if self._varies(inner) or not (inner.is_positive or indices.is_integral(exponent, self.integers)):
                self._refuse(expr, "its base varies, and its exponent is not a fixed nonnegative integer")
            base, exponent = inner, indices.expanded(outer * exponent)
        if base == 0 and indices.is_integral(exponent, self.integers):
            if not all(s.is_Integer for s in self._strides(expr, exponent, "exponent").values()):
                self._refuse(expr, "a power of zero cannot have a symbolic stride")
            return self._term(self.ring.exponential(base), exponent)
        if base == 0 and self._varies(expr):
            self._refuse(expr, "a power of zero needs an integer exponent")
        factors = []
        units = [indices.primitive(s)[1] for s in self._strides(expr, exponent, "exponent").values()]
        for unit in dict.fromkeys([*units, sp.S.One]):
            position, rest = indices.divide(exponent, unit, self.integers)
            if position.free_symbols:
                factors.append(self._term(self.ring.exponential(base, unit), position))
                exponent = rest
        if self._varies(exponent):
            self._refuse(expr, "its exponent is not linear")
        return Polynomial.product([*factors, self._constant(base**exponent)])

    def _wave(self, expr: sp.Expr) -> Polynomial:
        strides = self._strides(expr, expr.args[0], "argument")
        if not strides:
            return self._constant(expr.func(indices.expanded(expr.args[0])))
        count, angle = indices.primitive(next(iter(strides.values())))
        unit = angle.primitive()[1]
        angle = self._angles[unit] * unit if unit != sp.pi and unit in self._angles else abs(count) * angle
        position, phase = self._positioned(expr, expr.args[0], indices.expanded(angle))
        return self._term(functions.wave(self.ring, expr.func, angle, phase), position)

    def _periodic(self, expr: sp.Expr) -> Polynomial:
        argument = indices.expanded(expr.args[0])
        modulus = expr.args[1] if isinstance(expr, sp.Mod) else None
        if modulus is None:
            modulus = sp.Integer(lcm(*(t.as_coeff_Mul(rational=True)[0].q for t in sp.Add.make_args(argument))))
            argument = indices.expanded(modulus * argument)
        strides = self._strides(expr, argument, "argument").values()
        integral = indices.is_integral(argument, self.integers) and all(s.is_Integer for s in strides)
        if not (modulus.is_Integer and integral):
            self._refuse(expr, "it needs an integer linear argument and a fixed integer divisor")
        return self._term(functions.periodic(self.ring, expr.func, int(modulus)), argument)

    def _root_sum(self, expr: sp.RootSum) -> Polynomial:
        (root,), parts = expr.fun.variables, []
        sequence = functions.root_powers(self.ring, expr.poly)
        for term in sp.Add.make_args(sp.expand_mul(expr.fun.expr)):
            weight, rest = term.as_independent(root, as_Add=False)
            pairs = [f.as_base_exp() for f in sp.Mul.make_args(rest) if f != 1]
            index = indices.expanded(sp.Add(*(e for _, e in pairs)))
            strides = self._strides(expr, index, "exponent").values()
            if any(b != root for b, _ in pairs) or not all(s.is_Integer for s in strides):
                self._refuse(expr, "it is not a sum of powers of the root")
            if not indices.is_integral(index, self.integers):
                self._refuse(expr, "its exponent is not always an integer")
            parts.append(self._visit(weight) * self._term(sequence, index))
        return Polynomial.sum(parts)


def substituted(expr: sp.Basic, values: dict[sp.Basic, sp.Expr]) -> sp.Expr:
    """``expr`` at the given values of its free symbols; raises ``UndefinedTermError`` where it has no value."""
    try:
        result = (
            expr.subs(values, simultaneous=len(values) > 1) if expr.has(sp.Sum, sp.Piecewise) else expr.xreplace(values)
        )
    except (ValueError, ZeroDivisionError) as error:  # tribonacci(-1), Mod(1, 0), a pole in a definition
        raise UndefinedTermError(f"{shown(expr)} is undefined at {shown(values)}: {shown(error)}") from None
    if result.has(sp.nan) or (result.has(sp.zoo) and result.count(sp.zoo) > result.count(is_power_of_zero)):
        raise UndefinedTermError(f"{shown(expr)} is undefined at {shown(values)}")
    return result
