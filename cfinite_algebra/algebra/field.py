"""The coefficient field K, and the boundary between its elements and SymPy expressions.

Algebraic numbers enter exactly, through one primitive element α. Everything else that is not
rational arithmetic (a symbol, cos x, 2^m, W(0)) becomes an indeterminate, called an *atom*.
That is safe as long as the denominators of an answer are reported: :doc:`/proofs/parameters`.
"""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress
from math import lcm

import sympy as sp
from flint import fmpq, fmpq_mat, fmpq_mpoly, fmpq_poly, nmod_mat
from sympy.polys.polyerrors import NotAlgebraic

from ..budget import afford, charge
from ..errors import InvalidInputError, UnsupportedError, quote
from . import costs
from .expressions import Products, are_independent, distinct_sum, rational_expr
from .extension import RESERVED, ExtensionField, context_for
from .primitive_element import ADJOINING, PrimitiveElement, joint_extension, simple_extension
from .scalars import ONE, PRIME, ZERO, FieldElement, Scalar, degrees, fraction, power, total

#: Arithmetic is too slow beyond this degree, so a further number is an atom.
MAX_ALGEBRAIC_DEGREE = 48


class Field:
    """Q(α)(atoms), which grows as expressions are converted. Earlier elements stay valid."""

    def __init__(self) -> None:
        self.extension = ExtensionField(context_for(0))
        self.atoms: list[sp.Expr] = []
        self.product = Products()
        self._known: dict[sp.Expr, Scalar] = {}
        self._position: dict[sp.Expr, int] = {}
        self._fineness: dict[sp.Expr, int] = {}
        self._extension: PrimitiveElement | None = None
        self._algebraics: list[sp.Expr] = []
        self._alpha_powers: list[sp.Expr] = [sp.S.One]

    def assign(self, atom: sp.Expr, value: Scalar) -> None:
        """Give ``atom`` a value, where it would have become an indeterminate."""
        self._known[atom] = value

    def atom(self, expr: sp.Expr) -> Scalar:
        """``expr`` as an indeterminate, whatever it is made of."""
        if expr not in self._known:
            charge(30 + 3 * len(self.atoms), "taking in another parameter")
            self._position[expr] = len(self.atoms)
            self.atoms.append(expr)
            self._grow(ExtensionField(context_for(len(self.atoms)), self.extension.minimal))
            generator = self.extension.context.gen(RESERVED + self._position[expr])
            self._known[expr] = fraction(self.extension, generator)
        return self._known[expr]

    def atoms_of(self, x: Scalar) -> list[sp.Expr]:
        """The atoms that ``x`` depends on."""
        return [self.atoms[i] for i in degrees(x)]

    def symbols_of(self, values: Iterable[Scalar]) -> set[sp.Symbol]:
        """The symbols in the atoms that ``values`` depend on."""
        symbols: set[sp.Symbol] = set()
        for x in values:
            for atom in self.atoms_of(x):
                symbols |= atom.free_symbols
        return symbols

    def _grow(self, extension: ExtensionField) -> None:
        """Go on to ``extension``, and leave earlier elements the way there."""
        self.extension.following = extension
        self.extension = extension

    def convert(self, expr: sp.Expr) -> Scalar:
        """The element of K that ``expr`` denotes."""
        if expr.is_Rational:
            return fmpq(expr.p, expr.q)
        if expr in self._known:
            return self._known[expr]
        charge(5 + len(expr.args), "reading a coefficient")
        if expr.is_Add:
            return total(map(self.convert, expr.args))
        if expr.is_Mul:
            product: Scalar = ONE
            for factor in expr.args:
                product *= self.convert(factor)
            return product
        if expr.is_Pow and expr.exp.is_Integer:
            return self._integer_power(self.convert(expr.base), int(expr.exp), expr)
        if _is_power(expr):
            product = ONE
            for part in sp.Add.make_args(sp.expand_mul(expr.exp)):
                product *= self._power(expr.base, part, expr)
            return product
        return self._leaf(expr)

    @staticmethod
    def _integer_power(base: Scalar, exponent: int, source: sp.Expr) -> Scalar:
        """base^exponent; a division by zero is an error that quotes ``source``."""
        if not base and exponent < 0:
            raise InvalidInputError(f"{quote(source)} divides by zero")
        return power(base, exponent)

    def _power(self, base: sp.Expr, exponent: sp.Expr, source: sp.Expr) -> Scalar:
        """base^(p·u/q) as the p-th power of an atom, with one atom for each prime of a rational."""
        number, unit = exponent.as_coeff_Mul(rational=True)
        if number.q == 1 and unit == 1:
            return self._integer_power(self.convert(base), number.p, source)
        if base == 0:
            return self.atom(base**exponent)
        pieces = {base: 1}
        if base.is_Rational and unit != 1 and max(abs(base.p), base.q) < 10**18:
            pieces = {sp.Integer(p): e for p, e in sp.factorrat(base).items()}
        product: Scalar = ONE
        for piece, count in pieces.items():
            product *= power(self._root(piece, unit, number.q), count * number.p)
        return product

    def _root(self, base: sp.Expr, unit: sp.Expr, order: int) -> Scalar:
        """base^(unit/order). All roots of one power are powers of one atom, the finest met so far.

        A root of x^y is not a power of x, since (x^y)^(1/2) and x^(y/2) may differ in sign.
        """
        whole = base**unit
        try:
            root = base ** (unit / order)
        except ValueError:  # SymPy 1.14 trips over its own partial factorisations of some large integers
            raise UnsupportedError(f"SymPy cannot take a root of {quote(base)}") from None
        if not _is_power(root):
            return self.convert(root)
        if whole.is_Add or whole.is_Mul or (whole.is_number and whole.is_algebraic):
            return self._leaf(root)
        if order > 1 and _is_power(whole) and (whole.base, whole.exp) != (base, unit):
            return self._leaf(root)
        self.atom(whole)
        if whole not in self._position:
            return self._leaf(root)
        position = self._position[whole]
        before = self._fineness.get(whole, 1)
        fineness = lcm(before, order)
        self._fineness[whole] = fineness
        if fineness != before:
            self.atoms[position] = base ** (unit / fineness)
            inflation = [1] * self.extension.context.nvars()
            inflation[RESERVED + position] = fineness // before
            self._grow(ExtensionField(self.extension.context, self.extension.minimal, inflation=inflation))
        finest = self.extension.context.gens()[RESERVED + position]
        return fraction(self.extension, finest ** (fineness // order))

    def _leaf(self, expr: sp.Expr) -> Scalar:
        """An algebraic number joins α if the degree stays small. Anything else is an atom."""
        is_new_number = expr not in self._known and expr.is_number and not expr.has(sp.Sum, sp.Product)
        if is_new_number and expr.is_algebraic and (degree := self._degree_bound(expr)):
            with suppress(NotAlgebraic):  # SymPy knows of more algebraic numbers than it has minimal polynomials for
                self._adjoin(expr, degree)
        return self.atom(expr)

    def _adjoin(self, number: sp.Expr, degree: int) -> None:
        """Replace α by a primitive element for α and ``number``, which has at most this ``degree``."""
        charge(500, ADJOINING)
        own = simple_extension(number, degree)
        extension = own if self._extension is None else joint_extension(self._extension, own)
        if extension is None:
            return
        self._extension = extension
        _, monic, (*old, new) = extension
        self._grow(ExtensionField(self.extension.context, monic, old[0] if old else None))
        self._known[number] = fraction(self.extension, self.extension.in_alpha(new))
        self._algebraics.append(number)
        self._alpha_powers = []  # the old ones must go, even if a work limit stops the next step
        self._powers_of_alpha()

    def _powers_of_alpha(self) -> list[sp.Expr]:
        if not self._alpha_powers and self.extension.minimal is not None:
            self._alpha_powers = self._readable_powers(self.extension.minimal.degree())
        return self._alpha_powers

    def _degree_bound(self, number: sp.Expr) -> int | None:
        """A bound on the degree of ``number``; None if its field with α would be too large."""
        bound = 1
        for part in number.atoms(sp.Pow):
            if part.exp.is_Rational:
                bound *= part.exp.q
        for part in number.atoms(sp.Function):
            bound *= max((r.q for r in part.atoms(sp.Rational)), default=1)
        for part in number.atoms(sp.CRootOf):
            bound *= part.poly.degree()
        present = 1 if self.extension.minimal is None else self.extension.minimal.degree()
        if max(bound, present) > MAX_ALGEBRAIC_DEGREE:
            return None
        # The bound for a cosine is several times its degree.
        slack = 6 if number.has(sp.Function) else 3
        if bound * present > slack * MAX_ALGEBRAIC_DEGREE:
            return None
        return bound

    def _readable_powers(self, degree: int) -> list[sp.Expr]:
        """1, α, α², … written in a basis of products of the numbers that the user wrote."""
        prime = PRIME
        while len(basis := self._independent_products(degree, prime)) < degree:
            prime = sp.prevprime(prime)
        rows = [self._coordinates(value, degree) for _, value in basis]
        charge(costs.inversion(degree, max(c.height_bits() for row in rows for c in row)), ADJOINING)
        powers = []
        for weights in fmpq_mat(rows).inv().tolist():
            weighted = [(c, expr) for c, (expr, _) in zip(weights, basis, strict=True) if c]
            charge(200 * len(weighted), ADJOINING)
            powers.append(sp.Add(*(rational_expr(c) * expr for c, expr in weighted)))
        return powers

    def _independent_products(self, degree: int, prime: int) -> list[tuple[sp.Expr, Scalar]]:
        """Products of the user's numbers that are independent modulo ``prime``. For almost any, they are a basis."""
        basis: list[tuple[sp.Expr, Scalar]] = [(sp.S.One, ONE)]
        rows = [[1] + [0] * (degree - 1)]
        for expr, value in basis:  # grows until it is closed under multiplication
            for number in self._algebraics:
                if len(basis) == degree:
                    return basis
                charge(50 + len(rows) * degree / 5, ADJOINING)
                product = value * self._known[number]
                numerators = fmpq_poly(self._coordinates(product, degree)).numer()
                row = [int(numerators[k] % prime) for k in range(degree)]
                if nmod_mat([*rows, row], prime).rank() > len(rows):
                    rows.append(row)
                    basis.append((expr * number, product))
        return basis

    @staticmethod
    def _coordinates(x: Scalar, degree: int) -> list[fmpq]:
        """The coefficients of 1, α, α², … in ``x``, which holds no atom."""
        if not isinstance(x, FieldElement):
            return [x] + [ZERO] * (degree - 1)
        terms = {int(m[0]): c for m, c in x.newest().top.to_dict().items()}
        return [terms.get(k, ZERO) for k in range(degree)]

    def to_exprs(self, values: Iterable[Scalar]) -> list[sp.Expr]:
        """The ``values`` as a list of SymPy expressions."""
        return [self.to_expr(value) for value in values]

    def to_expr(self, x: Scalar) -> sp.Expr:
        """``x`` as an expanded numerator over a factored denominator."""
        if not isinstance(x, FieldElement):
            return rational_expr(x)
        x = x.newest()
        if x.bottom.is_one():
            return self._sum_of_terms(x.top)
        constant, factors = x.extension.factors.factorisation(x.bottom)
        top = x.top / constant
        scale = fmpq_poly(top.coeffs()).denom()
        below = (self._sum_of_terms(p) ** -e for p, e in factors)
        return sp.Mul(self._sum_of_terms(top * scale), sp.Rational(1, int(scale)), *below)

    def _sum_of_terms(self, polynomial: fmpq_mpoly) -> sp.Expr:
        """A polynomial in α and the atoms, as a sum of terms."""
        afford(20 * len(polynomial), "writing the answer")
        terms: list[sp.Expr] = []
        for monomial, coefficient in zip(polynomial.monoms(), polynomial.coeffs(), strict=True):
            exponents = zip(self.atoms, monomial[RESERVED:], strict=True)
            powers = [(atom, int(e)) for atom, e in exponents if e]
            number = rational_expr(coefficient)
            if alpha_degree := int(monomial[0]):
                for part in sp.Add.make_args(self._powers_of_alpha()[alpha_degree]):
                    charge(100, "writing the answer")  # SymPy multiplies radicals slowly
                    terms.append(self.product(number * part, powers))
            else:
                terms.append(self.product(number, powers))
        highest = polynomial.degrees()
        exponents = zip(self.atoms, highest[RESERVED:], strict=True)
        used = [atom for atom, degree in exponents if degree > 0]
        if highest[0] <= 0 and are_independent(used):
            return distinct_sum(terms)
        return sp.Add(*terms)


def _is_power(expr: sp.Expr) -> bool:
    """Whether ``expr`` has a base and an exponent, as exp(x) has too."""
    return bool(expr.is_Pow or isinstance(expr, sp.exp))
