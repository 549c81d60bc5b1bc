"""Statements as trees that SymPy never evaluates, since it would compare and round in floating point."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from functools import reduce
from typing import TypeAlias

import sympy as sp
from sympy.core.symbol import Str
from sympy.logic.boolalg import BooleanAtom

from ..domains.terms import TERMS
from ..errors import UnsupportedError, quote
from ..expressions.divisibility import Divides, Gcd, IsSquare

#: None stands for no truth value, as where a side divides by 0.
Truth: TypeAlias = bool | None

COMPARISONS = ("==", "!=", "<", "<=", ">", ">=")
_PREDICATES = {"divides": Divides, "square": IsSquare}
_CONNECTIVES = {"and": sp.And, "or": sp.Or, "not": sp.Not, "implies": sp.Implies, "iff": sp.Equivalent}
_FUNCTIONS = {
    "floor": sp.floor,
    "ceiling": sp.ceiling,
    "mod": sp.Mod,
    "abs": sp.Abs,
    "sign": sp.sign,
    "min": sp.Min,
    "max": sp.Max,
}
_KINDS = {function: kind for table in (_PREDICATES, _CONNECTIVES, _FUNCTIONS) for kind, function in table.items()}


class HeldTree(sp.Basic):  # type: ignore[misc]
    """The operator ``kind`` with its ``operands``. Substitution reaches them, and evaluates nothing else."""

    def __new__(cls, kind: str | Str, *operands: sp.Basic | int) -> HeldTree:
        head = kind if isinstance(kind, Str) else Str(kind)
        tree: HeldTree = super().__new__(cls, head, *(sp.sympify(operand, strict=True) for operand in operands))
        return tree

    @property
    def kind(self) -> str:
        return str(self.args[0].name)

    @property
    def operands(self) -> tuple[sp.Basic, ...]:
        return tuple(self.args[1:])

    def _sympystr(self, printer: sp.printing.StrPrinter) -> str:
        return str(printer._print(as_sympy(self)))


class Proposition(HeldTree):
    """A truth value; an *atom*, which is a comparison, "divides" or "square"; or a connective of propositions."""

    @property
    def is_atomic(self) -> bool:
        return self.kind in COMPARISONS or self.kind in _PREDICATES

    @property
    def gap(self) -> sp.Expr:
        """The left side of a comparison minus the right one."""
        return self.operands[0] - self.operands[1]

    def with_atoms(self, images: Mapping[Proposition, Proposition]) -> Proposition:
        """The proposition with ``images`` in place of some of its atoms."""
        if self.kind not in _CONNECTIVES:
            return images.get(self, self)
        return Proposition(self.kind, *(operand.with_atoms(images) for operand in self.operands))

    def with_value(self, part: sp.Expr, value: sp.Expr) -> Proposition:
        """The proposition with ``value`` for ``part``, outside its indices and sums."""
        return Proposition(self.kind, *(replace_outer(operand, part, value) for operand in self.operands))

    def leaves(self) -> Iterator[Proposition]:
        """Its atoms and truth values, from left to right."""
        if self.kind not in _CONNECTIVES:
            yield self
            return
        for operand in self.operands:
            yield from operand.leaves()


class Operation(HeldTree, sp.Expr):  # type: ignore[misc]
    """A function that is not C-finite as it stands: one of ``_FUNCTIONS``, a "root" with its degree, or (−1)ˣ."""

    is_commutative = True


#: The parts that are replaced by their values before an atom is decided.
OPERATIONS = (Operation, Gcd)
TRUTH_VALUES: dict[Truth, Proposition] = {
    True: Proposition("true"),
    False: Proposition("false"),
    None: Proposition("undefined"),
}
_TRUTH_OF = {constant: truth for truth, constant in TRUTH_VALUES.items()}


def is_integer(expr: sp.Expr) -> Proposition:
    return Proposition("divides", 1, expr)


def proposition_of(claim: sp.Basic, variables: Collection[sp.Symbol]) -> Proposition:
    """A SymPy Boolean as a proposition. Raises ``UnsupportedError`` for an atom of an unknown kind."""
    if isinstance(claim, BooleanAtom):
        return TRUTH_VALUES[bool(claim)]
    if claim.is_Relational and all(isinstance(side, sp.Expr) for side in claim.args):
        return Proposition(claim.rel_op, *(hold_operations(side, variables) for side in claim.args))
    if _KINDS.get(claim.func) in _PREDICATES:
        return Proposition(_KINDS[claim.func], *(hold_operations(part, variables) for part in claim.args))
    if _KINDS.get(claim.func) in _CONNECTIVES:
        parts = sp.ordered(claim.args) if isinstance(claim, sp.Equivalent) else claim.args
        return Proposition(_KINDS[claim.func], *(proposition_of(part, variables) for part in parts))
    if isinstance(claim, sp.Xor):
        return reduce(_exclusive_or, (proposition_of(part, variables) for part in claim.args))
    if isinstance(claim, sp.ITE):
        test, first, second = (proposition_of(part, variables) for part in claim.args)
        return Proposition("or", Proposition("and", test, first), Proposition("and", Proposition("not", test), second))
    raise UnsupportedError(f"{quote(claim)} is no comparison, Divides or IsSquare, nor a combination of those")


def _exclusive_or(first: Proposition, second: Proposition) -> Proposition:
    return Proposition("not", Proposition(_KINDS[sp.Equivalent], first, second))


def hold_operations(expr: sp.Expr, variables: Collection[sp.Symbol]) -> sp.Expr:
    """``expr`` with an ``Operation`` for each such function of the ``variables`` outside its indices and sums."""
    if expr.free_symbols.isdisjoint(variables):
        return expr
    if expr.is_Pow and expr.base == -1 and expr.exp.has(*TERMS):
        return Operation("alternation", hold_operations(expr.exp, variables))
    if expr.is_Pow and expr.exp.is_Rational:
        base = hold_operations(expr.base, variables)
        return (base if expr.exp.q == 1 else Operation("root", base, expr.exp.q)) ** expr.exp.p
    if not (expr.is_Add or expr.is_Mul or isinstance(expr, (Gcd, sp.frac)) or expr.func in _KINDS):
        return expr
    operands = [hold_operations(operand, variables) for operand in expr.args]
    if isinstance(expr, sp.frac):
        return Operation("mod", *operands, 1)
    if isinstance(expr, (sp.Min, sp.Max)):
        return reduce(lambda first, second: Operation(_KINDS[expr.func], first, second), operands)
    return Operation(_KINDS[expr.func], *operands) if expr.func in _KINDS else expr.func(*operands)


def as_sympy(tree: sp.Basic) -> sp.Basic:
    """The same in SymPy's own classes, unevaluated as far as SymPy allows. No truth value counts as true."""
    if not tree.has(HeldTree):
        return tree
    if not isinstance(tree, HeldTree):
        parts = list(map(as_sympy, tree.args))
        return tree.func(*parts, evaluate=False) if isinstance(tree, Gcd) else tree.func(*parts)
    kind, operands = tree.kind, list(map(as_sympy, tree.operands))
    if kind in COMPARISONS:
        return sp.Rel(*operands, kind, evaluate=False)
    if kind in _CONNECTIVES:
        return _CONNECTIVES[kind](*operands)
    if kind == "root":
        return sp.Pow(operands[0], 1 / operands[1], evaluate=False)
    if kind == "alternation":
        return sp.Pow(-1, *operands, evaluate=False)
    if kind in _PREDICATES or kind in _FUNCTIONS:
        return (_PREDICATES | _FUNCTIONS)[kind](*operands, evaluate=False)
    return sp.false if kind == "false" else sp.true


def combine_truths(formula: Proposition, truth_of_atom: Callable[[Proposition], Truth]) -> Truth:
    """The truth value of ``formula`` by Kleene's rules: it has one if the atoms that have one decide it."""
    if formula.is_atomic:
        return truth_of_atom(formula)
    if formula in _TRUTH_OF:
        return _TRUTH_OF[formula]
    truths = (combine_truths(operand, truth_of_atom) for operand in formula.operands)
    match formula.kind:
        case "not":
            return _negate(next(truths))
        case "or":
            return _any_true(truths)
        case "and":
            return _negate(_any_true(map(_negate, truths)))
        case "implies":
            return _any_true(truth if place else _negate(truth) for place, truth in enumerate(truths))
    distinct = set(truths)
    return False if {True, False} <= distinct else None if None in distinct else True


def _negate(truth: Truth) -> Truth:
    return None if truth is None else not truth


def _any_true(truths: Iterable[Truth]) -> Truth:
    found: Truth = False
    for truth in truths:
        if truth:
            return True
        found = None if truth is None else found
    return found


def open_atoms(formula: Proposition) -> list[Proposition]:
    """The atoms that the truth value of ``formula`` may still depend on."""
    if formula.is_atomic:
        return [formula]
    if combine_truths(formula, lambda _: None) is not None:
        return []
    return list(dict.fromkeys(atom for operand in formula.operands for atom in open_atoms(operand)))


def is_arithmetic(expr: sp.Basic) -> bool:
    """Whether ``expr`` is a sum, a product or an integer power."""
    return bool(expr.is_Add or expr.is_Mul or (expr.is_Pow and expr.exp.is_Integer))


def outer_operands(tree: sp.Basic) -> tuple[sp.Basic, ...]:
    """The operands of a connective, an atom, an operation or arithmetic. Terms and sums have none."""
    if isinstance(tree, HeldTree):
        return tree.operands
    return tuple(tree.args) if isinstance(tree, Gcd) or is_arithmetic(tree) else ()


def find_parts(tree: sp.Basic, kinds: type | tuple[type, ...]) -> list[sp.Basic]:
    """The parts of these ``kinds`` outside indices and sums, as far as their operands hold no other."""
    inner = list(dict.fromkeys(part for operand in outer_operands(tree) for part in find_parts(operand, kinds)))
    return inner or ([tree] if isinstance(tree, kinds) else [])


def replace_outer(tree: sp.Basic, part: sp.Expr, value: sp.Expr) -> sp.Basic:
    """``tree`` with ``value`` for ``part``, outside its indices and sums."""
    if tree == part:
        return value
    return tree.func(*(replace_outer(own, part, value) for own in tree.args)) if outer_operands(tree) else tree


def divisors_in(expr: sp.Basic) -> list[sp.Expr]:
    """What the arithmetic of ``expr`` divides by, inner divisors first."""
    inner = [divisor for operand in outer_operands(expr) for divisor in divisors_in(operand)]
    return [*inner, expr.base] if expr.is_Pow and expr.exp.is_Integer and expr.exp < 0 else inner


def solve_for(part: sp.Expr, gap: sp.Expr) -> tuple[sp.Expr, sp.Expr] | None:
    """(c, y) with ``gap`` = c·(``part`` − y), for a number c; None if ``part`` does not occur in just that way."""
    unknown = sp.Dummy()
    rest, term = sp.expand_mul(replace_outer(gap, part, unknown), deep=False).as_independent(unknown, as_Add=True)
    weight = term / unknown
    return (weight, -rest / weight) if weight.is_number and weight.is_zero is False else None
