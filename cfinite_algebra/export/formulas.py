"""SymPy expressions as the formulas of a certificate. ``indices.py`` writes the integers within them."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping
from itertools import combinations
from math import floor, log10
from typing import Any, cast

import sympy as sp
from flint import acb, fmpq_poly

from ..algebra.factoring import exponent_terms
from ..algebra.polynomial import Polynomial, Variable, powers
from ..algebra.scalars import FieldElement, Scalar, fraction
from ..budget import charge
from ..checker.fields import Tree
from ..domains import indices
from ..domains.regions import Alternative, alternatives
from ..errors import UnsupportedError, quote
from ..expressions.binding import RANGED, Renamed, index_of, outer_parts, replace_free, restore_names, substitute
from ..expressions.exact import fresh_symbol
from ..expressions.printing import text
from ..expressions.term import CFiniteTerm
from ..expressions.workarounds import is_power_of_zero
from ..functions import CASES, SEQUENCES, TRIGONOMETRIC
from ..ring import sources
from ..ring.normal_form import NormalForm, normal_form
from ..ring.ring import Ring, write_variable
from ..ring.roles import Roles
from ..ring.trigonometric import base_angles, index_in_trigonometric_sequence
from ..ring.variables import RingSequence
from .angles import AngleForm
from .indices import IndexWriter, Names, refuse, tree_power, tree_product, tree_sum

#: So many terms are simply added by the checker.
FEW_TERMS = 50


def own_function(name: str) -> type[sp.Function]:
    """A function of the format. SymPy's are mere names in it, which no rule knows anything about."""
    return cast("type[sp.Function]", sp.Function(name, own=True))


OWN_FUNCTIONS = tuple(
    map(own_function, ("exp", "log", "atan", "atanh", "expsum", "logsum", "pi", "root", "derivative"))
)
EXP, LOG, ATAN, PI, ROOT, DERIVATIVE = map(own_function, ("exp", "log", "atan", "pi", "root", "derivative"))


class FormulaWriter:
    """Writes the parts of ``whole``, and collects the sequences and the algebraic number that they use.

    ``integers`` are the free integer symbols. The ``opaque`` sums have no closed form, and count as parameters.
    A *plain* formula is a polynomial in terms with linear indices; those are all that version 1 has.
    If it ``has_roots``, as from version 3 on, √(x² + 4) is tied to x; otherwise that is a parameter of its own.
    """

    def __init__(
        self,
        integers: frozenset[sp.Symbol],
        whole: sp.Basic,
        opaque: Collection[sp.Expr] = (),
        angle_form: AngleForm | None = None,
        *,
        is_plain: bool = False,
        has_roots: bool = False,
        with_powers: bool = False,
    ) -> None:
        self._with_powers = with_powers
        self._free, self._opaque, self._angle_form, self._is_plain = integers, opaque, angle_form, is_plain
        self._has_roots = has_roots
        self._variables = {variable for total in whole.atoms(*RANGED) for variable in total.variables}
        self._limit_variables = {own.args[1] for own in whole.atoms(sp.Limit) if isinstance(own.args[1], Renamed)}
        self._variables |= self._limit_variables
        self._integers = integers | self._variables
        self._angles = base_angles(whole, self._integers)
        self._ring = Ring()
        #: Symbols that stand for products of integers within the ring.
        self._products: dict[sp.Symbol, sp.Expr] = {}
        self._start()

    def _start(self) -> None:
        self._names = Names()
        self.indices = IndexWriter(self._names, self._integers, self._variables, self._with_powers)
        #: The names of the parameters, by what they stand for.
        self.parameters: dict[sp.Expr, str] = {}
        self._sequences: dict[str, dict[str, Any]] = {}
        self._trees: dict[sp.Expr, Tree] = {}

    def statement(self, write: Callable[[FormulaWriter], dict[str, Any]]) -> dict[str, Any]:
        """The fields that ``write`` returns, after those that declare what they use.

        It is called twice, since each new radical changes the algebraic number in which all others are written.
        """
        write(self)
        self._start()
        fields = write(self)
        declared: dict[str, Any] = {"sequences": self._sequences, "algebraic": self._algebraic_number()}
        if not self._is_plain:
            free = map(self.name, sorted(self._free, key=sp.default_sort_key))
            declared["integers"] = sorted([*free, *self.indices.stand_ins.values()])
        return declared | fields

    def name(self, symbol: sp.Symbol) -> str:
        return self._names.of(symbol)

    def index(self, expr: sp.Expr) -> Tree:
        """An expression that is an integer."""
        expr = indices.expand(expr).xreplace(self._products)
        if self._is_plain and not _is_linear(expr):
            raise UnsupportedError("version 1 needs indices and limits that are linear in their symbols")
        return self.indices.index(expr)

    def tree(self, expr: sp.Expr) -> Tree:
        """Any expression that the format can hold. Raises ``UnsupportedError`` for others."""
        if expr not in self._trees:
            charge(100, "writing the certificate")
            self._trees[expr] = self._write(expr)
        return self._trees[expr]

    def _write(self, expr: sp.Expr) -> Tree:
        if expr in (sp.oo, -sp.oo):
            return [str(expr)]
        if isinstance(expr, sp.Limit) and expr.args[2] is sp.oo and isinstance(expr.args[1], Renamed):
            return ["limit", self.name(expr.args[1]), self.tree(expr.args[0])]
        if expr.is_Add:
            return tree_sum([self.tree(term) for term in _ordered_terms(expr)])
        if expr.is_Mul:  # a rule looks for a sum in the last factor
            return tree_product(*map(self.tree, sorted(expr.args, key=lambda factor: factor.has(sp.Sum))))
        if self._has_roots and (root := as_own_root(expr, self._integers)) is not None:
            return self.tree(root)
        is_plain = self._is_plain or not (
            self.indices.varies(expr) or expr.has(*RANGED, sp.Limit, *OWN_FUNCTIONS, *CASES)
        )
        if expr.is_Pow and expr.exp.is_Integer:
            base = self.constant(expr.base) if is_plain and expr.exp < 0 else self.tree(expr.base)
            return tree_power(base, int(expr.exp))
        if is_plain:
            return self._plain_factor(expr)
        if expr.func is DERIVATIVE:
            return self._derivative(*expr.args)
        if expr.func is ROOT:
            return ["root", self.tree(expr.args[0]), int(expr.args[1])]
        if expr.func in OWN_FUNCTIONS:
            return [expr.name, *map(self.tree, expr.args)]
        if isinstance(expr, sp.Sum) and restore_names(expr) in self._opaque:
            return self._parameter(restore_names(expr))
        if (branches := self._branches(expr)) is not None:
            return self._cases(branches)
        if isinstance(expr, RANGED):
            return self._total(expr)
        return self._function(expr) or self._other_factor(expr)

    def _total(self, total: sp.Expr) -> Tree:
        """A sum or a product. A short sum is written out if the format lacks its general term, such as F(j²)."""
        summand, variable, *limits = outer_parts(total)
        operator = "sum" if isinstance(total, sp.Sum) else "product"
        try:
            return [operator, self.name(variable), *map(self.indices.limit, limits), self.tree(summand)]
        except UnsupportedError:
            sum_range = indices.SumRange(variable, *limits)
            if operator != "sum" or not sum_range.terms.is_Integer or abs(sum_range.terms) > FEW_TERMS:
                raise
        return tree_sum([self.tree(sign * substitute(summand, {variable: at})) for sign, at in sum_range.places()])

    def _derivative(self, function: sp.Expr, parameter: sp.Symbol) -> Tree:
        """The checker would take a mere name such as {cos(x)} for a constant, so none may hold the ``parameter``."""
        tree = self.tree(function)
        for atom in self.parameters:
            if atom != parameter and parameter in atom.free_symbols:
                raise UnsupportedError(f"certificates do not cover a derivative by {quote(parameter)} of {quote(atom)}")
        return ["derivative", tree, self.name(parameter)]

    # Cases.

    def _branches(self, expr: sp.Expr) -> list[Alternative] | None:
        """The branches of ``expr``, or of the first function with cases in its arguments or its limits."""
        inside = sp.Tuple(*outer_parts(expr)[2:]) if isinstance(expr, RANGED) else expr
        for part in sp.preorder_traversal(inside):
            is_open = isinstance(part, sp.Piecewise) or (isinstance(part, CASES) and self.indices.varies(part))
            if is_open and (found := alternatives(part, self._integers)) is not None:
                return [Alternative(replace_free(expr, {part: value}), condition) for value, condition in found]
        return None

    def _cases(self, branches: list[Alternative]) -> Tree:
        """A value that is left undefined is written as 0. The domain of the statement keeps away from it."""
        result: Tree = "0"
        for value, condition in reversed(branches):
            result = self._choice(condition, "0" if value is sp.nan else self.tree(value), result)
        return result

    def _choice(self, condition: sp.Basic, then: Tree, otherwise: Tree) -> Tree:
        """The formula that is ``then`` where ``condition`` holds, and ``otherwise`` elsewhere."""
        if condition in (sp.true, sp.false):
            return then if condition else otherwise
        if isinstance(condition, (sp.And, sp.Or)):
            first, *others = condition.args
            rest = self._choice(condition.func(*others), then, otherwise)
            return self._choice(first, *((rest, otherwise) if isinstance(condition, sp.And) else (then, rest)))
        if isinstance(condition, (sp.Not, sp.ITE, sp.Xor)) and (plain := condition.to_nnf(False)) != condition:
            return self._choice(plain, then, otherwise)
        if not condition.is_Relational:
            refuse(condition)
        if (branches := self._branches(condition)) is not None:
            result = otherwise
            for inner, test in reversed(branches):
                result = self._choice(test, self._choice(inner, then, otherwise), result)
            return result
        if (comparison := self.indices.comparison(condition)) is not None:
            return ["if", comparison, then, otherwise]
        if self.indices.holds_variable(condition):  # such as Mod(F(j), 2) = 0, which is periodic
            holds = self._other_factor(sp.Piecewise((1, condition), (0, True)))
            return tree_sum([otherwise, tree_product(holds, tree_sum([then, tree_product("-1", otherwise)]))])
        if isinstance(condition, sp.Eq):
            condition, then, otherwise = condition.negated, otherwise, then
        return ["if", self.indices.truth(condition), then, otherwise]

    # Functions of integers.

    def _function(self, expr: sp.Expr) -> Tree | None:
        """A function that the format has, or a term or a power at an index. None for anything else."""
        is_index = self.indices.is_index
        if self.indices.is_polynomial(expr) or expr in self.indices.stand_ins:
            return self.indices.polynomial(expr)
        if isinstance(expr, (CFiniteTerm, *SEQUENCES)) and self.indices.varies(index := index_of(expr)):
            return self._term(sources.sequence_of_term(self._ring, expr), index) if is_index(index) else None
        if expr.is_Pow and is_index(expr.exp) and self.indices.is_polynomial(self.indices.with_exponents(expr.exp)):
            return self._power(expr)
        if isinstance(expr, sp.binomial) and all(map(is_index, expr.args)):
            return ["binomial", *map(self.index, expr.args)]
        if isinstance(expr, sp.binomial) and expr.args[1].is_Integer:
            return self.tree(sp.expand_func(expr))
        if isinstance(expr, (sp.factorial, sp.gamma)) and is_index(expr.args[0]):
            return ["factorial", self.index(expr.args[0] - int(isinstance(expr, sp.gamma)))]
        return None

    def _power(self, power: sp.Pow) -> Tree | None:
        if power.base == 0 or is_power_of_zero(power):
            return None
        if not self.indices.holds_variable(power.base):
            return ["power", self.tree(power.base), self.index(power.exp)]
        root, inner = power.base.as_base_exp()
        return None if self.indices.holds_variable(root) else self.tree(root ** indices.expand(inner * power.exp))

    def _plain_factor(self, expr: sp.Expr) -> Tree:
        """A factor of a plain formula, by its normal form. One without any, such as a[n], is a parameter."""
        if isinstance(expr, TRIGONOMETRIC):
            if self._angle_form is not None and self._angle_form.is_for_terms:
                return self.tree(self._angle_form.rewrite(expr))
            if self._is_constant(expr) and (term := self._as_trigonometric_term(expr)):
                return term
        try:
            form = normal_form(self._ring, expr, Roles.of(self._integers), angles=self._angles)
        except UnsupportedError:
            return self.constant(expr)
        return self._as_single_term(form) or self._polynomial(form.value)

    def _other_factor(self, expr: sp.Expr) -> Tree:
        """A function such as sin(m·j) or Mod(F(j), 3), by its normal form."""
        linear, products = _name_products(expr, self._integers)
        self._products |= products
        roles = Roles.of(self._integers | set(self._products))
        try:
            form = normal_form(self._ring, linear, roles, angles=None if products else self._angles)
        except UnsupportedError:
            return self._parameter(expr)
        if term := self._as_single_term(form):
            return term
        if form.side_conditions.bounds or form.side_conditions.assumed:  # it holds only from some index on
            refuse(expr)
        return self._polynomial(form.value)

    # Terms of sequences.

    def _as_single_term(self, form: NormalForm) -> Tree | None:
        """One term keeps its own index, which its normal form has reduced to a window."""
        if len(form.uses) == 1 and form.value == self._ring.term(*form.uses[0]):
            return self._term(*form.uses[0])
        return None

    def _as_trigonometric_term(self, constant: sp.Expr) -> Tree | None:
        """A constant such as sin(1000), as a term of a sequence that has been written already."""
        for sequence in list(self._ring.sequences):
            place = index_in_trigonometric_sequence(sequence, constant)
            if place is not None and sequence.term(sp.S.One) != constant:
                term = self._term(sequence, place)
                return term if sequence.term(place) == constant else tree_product("-1", term)
        return None

    def _polynomial(self, value: Polynomial) -> Tree:
        terms = []
        for monomial, coefficient in value.terms.items():
            factors = (tree_power(self._ring_variable(v), exponent) for v, exponent in powers(monomial))
            terms.append(tree_product(self._scalar(coefficient), *factors))
        return tree_sum(terms)

    def _ring_variable(self, variable: Variable) -> Tree:
        slot = self._ring.variables.slot(variable)
        if slot is None:
            return ["symbol", self._names.of(write_variable(self._ring, variable))]
        return self._term(slot.window.sequence, slot.window.form + slot.shift)

    def _term(self, sequence: RingSequence, index: sp.Expr) -> Tree:
        if not sequence.order and not sequence.solution.has_preperiod:  # such as Mod(F(4·i), 3)
            return "0"
        if sequence.exponential and not sequence.solution.has_preperiod:
            return ["power", self._scalar(sequence.recurrence.signature[0]), self.index(index)]
        name = self._names.of(sequence, _sequence_name(sequence))
        if name not in self._sequences:
            self._sequences[name] = self._definition(sequence)
        return ["term", name, self.index(index)]

    def _definition(self, sequence: RingSequence) -> dict[str, Any]:
        """The recurrence of ``sequence``, and its first values up to the end of its preperiod."""
        solution = sequence.solution
        if self._is_plain and solution.has_preperiod:
            raise UnsupportedError("version 1 has no sequences with a preperiod")
        start, preperiod = solution.start, max(solution.valid_from - solution.start, int(solution.has_preperiod))
        signature = list(map(self._scalar, solution.recurrence.signature))
        initial = [self._scalar(solution.value(start + step)) for step in range(len(signature) + preperiod)]
        if preperiod and start > 0 and not isinstance(sequence.term(sp.Dummy(integer=True)), CFiniteTerm):
            # Something like Mod(2^i, 12) has values before its period begins, which its solution leaves out.
            earlier = [self.constant(sequence.term(sp.Integer(index))) for index in range(start)]
            start, initial = 0, earlier + initial
        return {"signature": signature, "initial": initial, "start": start}

    # Constants.

    def constant(self, expr: sp.Expr) -> Tree:
        """An expression without the variable of a sum, as a rational function of parameters."""
        return self._scalar(self._ring.field.convert(expr))

    def _is_constant(self, expr: sp.Expr) -> bool:
        return self._integers.isdisjoint(expr.free_symbols)

    def _scalar(self, x: Scalar) -> Tree:
        field = self._ring.field
        if self._angle_form is not None:
            atoms = [atom for atom in field.atoms_of(x) if isinstance(atom, TRIGONOMETRIC) and self._is_constant(atom)]
            if atoms:
                x = field.convert(field.to_expr(x).xreplace({atom: self._angle_form.rewrite(atom) for atom in atoms}))
        if not isinstance(x, FieldElement):
            return str(x)
        sides = []
        for terms in exponent_terms(x):
            products = [tree_product(str(c), *(self._atom(*pair) for pair in exponents)) for c, exponents in terms]
            sides.append(tree_sum(products))
        return sides[0] if sides[1] == "1" else tree_product(sides[0], ["^", sides[1], -1])

    def _atom(self, position: int | None, exponent: int) -> Tree:
        """A power of the field's atom at ``position``, or of the algebraic number if that is None."""
        if position is None:
            return tree_power(["symbol", self._names.of("alpha", "alpha")], exponent)
        atom = self._ring.field.atoms[position]
        is_formula = not self._is_plain and self.indices.varies(atom)  # as L(m), in the recurrence of F(m·j)
        is_formula |= self._has_roots and as_own_root(atom, self._integers) is not None
        return tree_power(self.tree(atom) if is_formula else self._parameter(atom), exponent)

    def _parameter(self, atom: sp.Expr) -> Tree:
        """A parameter that stands for ``atom``, which must have one value throughout each sum."""
        if atom.has(*self._limit_variables):
            raise UnsupportedError(f"certificates do not cover {quote(atom)} within a limit")
        if atom.as_dummy().has(*self._variables):
            raise UnsupportedError(f"certificates do not cover {quote(atom)}, which varies with the summation variable")
        self.parameters[atom] = self._names.of(atom)
        return ["symbol", self.parameters[atom]]

    def _algebraic_number(self) -> dict[str, Any] | None:
        """Its polynomial and, after version 1, a point that is nearer to the root in use than to any other."""
        field = self._ring.field
        if (minimal := field.extension.minimal) is None:
            return None
        declared = {"name": self._names.of("alpha", "alpha"), "polynomial": list(map(str, minimal.coeffs()))}
        if self._is_plain:
            return declared
        digits = _digits_apart(minimal)
        alpha = fraction(field.extension, field.extension.in_alpha(fmpq_poly([0, 1])))
        parts = sp.N(field.to_expr(alpha), digits + 10).as_real_imag()
        rounded = [sp.Rational(sp.floor(part * 10**digits + sp.S.Half), 10**digits) for part in parts]
        return declared | {"near": list(map(str, rounded))}


def as_own_root(power: sp.Expr, integers: Collection[sp.Symbol]) -> sp.Expr | None:
    """A fractional power of a polynomial in parameters, as a whole power of the format's root. None for others."""
    if not power.is_Pow or power.exp.is_integer or power.base.is_number:
        return None
    base, exponent = power.base, indices.expand(power.exp)
    order = sp.ilcm(1, *(weight.q for weight in exponent.as_coefficients_dict().values()))
    is_radicand = base.is_polynomial() and not base.has(sp.I, sp.Function, *integers)
    if order == 1 or not is_radicand or not exponent.free_symbols <= set(integers):
        return None
    content, radicand = sp.expand(base).primitive()
    return content**exponent * ROOT(radicand, order) ** indices.expand(order * exponent)


def _is_linear(index: sp.Expr) -> bool:
    weights = index.as_coefficients_dict()
    return all(weight.is_Integer and (unknown.is_Symbol or unknown == 1) for unknown, weight in weights.items())


def _name_products(expr: sp.Expr, integers: Collection[sp.Symbol]) -> tuple[sp.Expr, Mapping[sp.Symbol, sp.Expr]]:
    """``expr`` with a new integer symbol for each product of ``integers``, and the products by their symbols."""
    if expr.func in (*TRIGONOMETRIC, sp.exp, sp.Pow):
        expr = expr.func(*map(indices.expand, expr.args))
    images, products = {}, {}
    for product in expr.atoms(sp.Mul):
        factors = [factor for factor in product.args if factor in integers]
        if len(factors) > 1:
            symbol = sp.Symbol(f" {sp.Mul(*factors)}", integer=True)
            products[symbol] = sp.Mul(*factors)
            images[product] = symbol * product / products[symbol]
    return expr.xreplace(images), products


def _sequence_name(sequence: RingSequence) -> str:
    """Such as ``F``, ``fibonacci`` or ``i -> sin(i*x)``."""
    letter = fresh_symbol("iklm", sequence.term(sp.Dummy("index", integer=True)))
    sample = sequence.term(letter)
    name = sample.name if isinstance(sample, CFiniteTerm) else None
    return (name or (sample.func.__name__ if sample.args == (letter,) else f"{letter} -> {text(sample)}"))[:900]


def _digits_apart(minimal: fmpq_poly) -> int:
    """So many decimals tell the roots of ``minimal`` apart."""
    roots = [complex(root) for root, _ in cast("list[tuple[acb, int]]", minimal.complex_roots())]
    gap = min((abs(first - second) for first, second in combinations(roots, 2)), default=1)
    return max(2, 2 - floor(log10(gap or 1e-30)))


def _ordered_terms(total: sp.Add) -> list[sp.Expr]:
    """The terms as they are printed, if that is quick. To order them, SymPy evaluates any Sum numerically."""
    return list(total.as_ordered_terms() if len(total.args) < 50 and not total.has(*RANGED) else total.args)
