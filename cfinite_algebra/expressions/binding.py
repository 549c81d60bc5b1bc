"""Bound variables, substitution, and splitting an expression along its parts."""

from __future__ import annotations

from collections.abc import Collection, Mapping

import sympy as sp

from ..budget import charge, require
from ..errors import UndefinedTermError, UnsupportedError, quote
from ..functions import SEQUENCES
from .exact import symbol, unused_name
from .term import CFiniteTerm
from .workarounds import held_over, held_sum, is_power_of_zero, rebuild, safe_for

# The work of letting SymPy rebuild an expression, since it evaluates 2**j or fibonacci(j) at any integer.

_WORK_PER_NODE = 12
_GROWING = (sp.Pow, sp.factorial, sp.binomial, sp.harmonic, *SEQUENCES)
#: Below this index, all of those are quick.
_SMALL = 20


def charge_substitution(expr: sp.Basic, values: Mapping[sp.Basic, sp.Basic]) -> None:
    """Account for ``expr.xreplace(values)``, innermost parts first, before any large number is made."""
    nodes = [expr]
    for node in nodes:  # grows as it goes, outermost first
        nodes.extend(node.args)
    charge(20 + _WORK_PER_NODE * len(nodes), "putting values into an expression")
    for node in reversed(nodes):
        if isinstance(node, _GROWING):
            _charge_evaluation(node, values)


def _charge_evaluation(node: sp.Expr, values: Mapping[sp.Basic, sp.Basic]) -> None:
    index = sp.sympify((node.exp if node.is_Pow else node.args[-1 if node.func is sp.binomial else 0]).xreplace(values))
    if not index.is_Rational or abs(index) < _SMALL:
        return
    size = min(abs(index.p) // index.q, 10**30)
    if node.is_Pow:
        digits = size * _digits(sp.sympify(node.base.xreplace(values)))
    elif node.func in (sp.fibonacci, sp.lucas) and len(node.args) == 1:
        digits = size / 5
    elif node.func in (sp.factorial, sp.binomial):
        digits = size * len(str(size))
    else:  # SymPy steps through all earlier terms, and keeps them
        digits = size
        charge(size**2 / 2000 if len(node.args) == 1 else 5 * size**2, "evaluating a term in SymPy")
    require("digits", digits, "the length of a number")
    charge(digits**1.6 / 6000, "evaluating a term in SymPy")


def _digits(base: sp.Expr) -> float:
    """What each unit of an exponent adds to the numbers that SymPy multiplies out."""
    if base.is_Rational:
        return 0.3 * (int(max(abs(base.p), base.q)).bit_length() - 1)
    return sum(map(_digits, base.args)) if base.is_Mul or base.is_Pow else 0


# Bound variables and integer symbols.
#
# The entrance gives each sum a variable of its own, which clashes with nothing and assumes only that
# it is an integer. After that, no substitution can capture or leak one.

#: What binds symbols besides ``Sum``. SymPy's ``subs`` and ``free_symbols`` know their scopes.
_BINDERS = (sp.Product, sp.Integral, sp.Lambda, sp.Subs, sp.Limit, sp.CRootOf, sp.Derivative)
#: What runs over a range of integers.
RANGED = (sp.Sum, sp.Product)
_OF_EVERY_INTEGER = sp.Symbol("n", integer=True).assumptions0.items()


class Renamed(sp.Dummy):  # type: ignore[misc]
    """An integer variable of our own. It equals ``written``, in the user's symbols, which messages quote instead."""

    __slots__ = ("written",)
    written: sp.Expr

    def __new__(cls, name: str, written: sp.Expr, **assumptions: bool) -> Renamed:
        variable: Renamed = super().__new__(cls, name, integer=True, **assumptions)
        variable.written = written
        return variable

    def sort_key(self, order: str | None = None) -> tuple[object, ...]:
        return tuple(sp.Symbol(self.name).sort_key(order))

    def _sympystr(self, printer: object) -> str:
        return str(self.name)


def outer_parts(total: sp.Sum) -> tuple[sp.Expr, sp.Symbol, sp.Expr, sp.Expr]:
    """The summand, the variable and the two limits of the outermost sum, or product, of ``total``."""
    *inner, (variable, lower, upper) = total.limits
    summand = held_over(total.func, total.function, *inner) if inner else total.function
    return summand, variable, lower, upper


def replace_free(expr: sp.Basic, values: Mapping[sp.Basic, sp.Basic]) -> sp.Basic:
    """``expr`` with its free occurrences of the keys replaced at once. A branch that is not taken is not evaluated."""
    if not expr.has(sp.Sum, sp.Piecewise, *_BINDERS):
        charge_substitution(expr, values)
        return sp.sympify(safe_for(expr, values).xreplace(values), strict=True)
    charge(100, "putting values into an expression")
    if expr in values:
        return values[expr]
    if isinstance(expr, RANGED):
        summand, variable, lower, upper = outer_parts(expr)
        inside = {key: value for key, value in values.items() if key != variable}
        limits = (variable, replace_free(lower, values), replace_free(upper, values))
        if limits[2] + 1 == limits[1] and not limits[1].is_infinite:
            return _empty_range(expr.func, summand, inside, limits)
        return held_over(expr.func, replace_free(summand, inside), limits)
    if isinstance(expr, sp.Piecewise):
        return _replaced_in_branches(expr, values)
    if isinstance(expr, _BINDERS):
        free = {key: value for key, value in values.items() if key.free_symbols <= expr.free_symbols}
        return expr.subs(free, simultaneous=len(free) > 1)
    return rebuild(expr, [replace_free(argument, values) for argument in expr.args])


def _empty_range(
    kind: type, body: sp.Expr, values: Mapping[sp.Basic, sp.Basic], limits: tuple[sp.Expr, ...]
) -> sp.Expr:
    """An empty sum or product with ``values`` put in. It is 0 or 1 even if its ``body`` has no value then."""
    try:
        return held_over(kind, substitute(body, values), limits)
    except UndefinedTermError:
        return sp.S.Zero if kind is sp.Sum else sp.S.One


def _replaced_in_branches(expr: sp.Piecewise, values: Mapping[sp.Basic, sp.Basic]) -> sp.Expr:
    branches = []
    for value, condition in expr.args:
        test = replace_free(condition, values)
        if test is not sp.false:
            branches.append((replace_free(value, values), test))
        if test is sp.true:
            break
    return sp.Piecewise(*branches) if branches else sp.nan


def substitute(expr: sp.Basic, values: Mapping[sp.Basic, sp.Expr]) -> sp.Expr:
    """``expr`` at the given values of its free symbols; raises ``UndefinedTermError`` where it has no value."""
    try:
        result = replace_free(expr, values)
    except (ValueError, ZeroDivisionError, TypeError) as error:  # tribonacci(-1), Mod(1, 0), zoo < 1
        raise UndefinedTermError(f"{quote(expr)} is undefined{_at_point(values)}: {quote(error)}") from None
    if result.has(sp.nan, sp.AccumBounds) or (
        result.has(sp.zoo) and result.count(sp.zoo) > result.count(is_power_of_zero)
    ):
        raise UndefinedTermError(f"{quote(expr)} is undefined{_at_point(values)}")
    return result


def _at_point(values: Mapping[sp.Basic, sp.Expr]) -> str:
    point = ", ".join(f"{quote(key)} = {quote(value, 30)}" for key, value in values.items())
    return f" at {point}" if point else ""


def depends_on(expr: sp.Basic, variables: Collection[sp.Symbol]) -> bool:
    """False only if ``expr`` is shown free of the ``variables``, both by SymPy's account and by its parts."""
    if not variables or expr.is_Number:
        return False
    if not expr.free_symbols.isdisjoint(variables):
        return True
    return bool(expr.has(*variables)) and _holds_unbound(expr, variables)


def _holds_unbound(expr: sp.Basic, variables: Collection[sp.Symbol]) -> bool:
    if isinstance(expr, (sp.Sum, sp.RootSum, *_BINDERS)):
        return False
    return expr in variables or any(_holds_unbound(argument, variables) for argument in expr.args)


def with_own_variables(
    expr: sp.Basic, reserved: Collection[sp.Symbol] = (), kinds: tuple[type, ...] = (sp.Sum,)
) -> sp.Basic:
    """``expr`` with a new variable for each sum whose own has a second role, is ``reserved``, or assumes too much.

    The prover does the same for products, by naming them among the ``kinds``.
    """
    if not expr.has(*kinds):
        return expr
    binders = [binder for binder in expr.atoms(*_BINDERS) if not isinstance(binder, kinds)]
    foreign = {s for binder in binders for s in binder.atoms(sp.Symbol) - binder.free_symbols}
    names = {s.name for s in (*expr.atoms(sp.Symbol), *reserved)}
    return _apart(expr, kinds, frozenset({*expr.free_symbols, *foreign, *reserved}), frozenset(names))


def _apart(expr: sp.Basic, kinds: tuple[type, ...], in_scope: frozenset[sp.Basic], names: frozenset[str]) -> sp.Basic:
    if expr.func not in kinds:
        if not expr.has(*kinds) or isinstance(expr, _BINDERS):
            return expr
        return expr.func(*(_apart(argument, kinds, in_scope, names) for argument in expr.args))
    summand, variable, lower, upper = outer_parts(expr)
    own = _own_variable(summation_variable(variable), summand, in_scope, names)
    if own != variable:
        summand = rename_variable(summand, variable, own)
    in_scope, names = in_scope | {own}, names | {own.name}
    summand, lower, upper = (_apart(part, kinds, in_scope, names) for part in (summand, lower, upper))
    return held_over(expr.func, summand, (own, lower, upper))


def summation_variable(value: object) -> sp.Expr:
    """``value``, if a sum can run over it: a symbol that may be an integer, or an ``Idx``."""
    return value if isinstance(value, sp.Idx) else symbol(value, "the summation variable")


def is_plain_variable(variable: sp.Expr) -> bool:
    """Whether it is a symbol that assumes no more than holds of every integer."""
    return isinstance(variable, sp.Symbol) and variable.assumptions0.items() <= _OF_EVERY_INTEGER


def _own_variable(
    variable: sp.Symbol, summand: sp.Expr, in_scope: frozenset[sp.Basic], names: frozenset[str]
) -> sp.Symbol:
    if any(getattr(other, "name", None) == variable.name for other in in_scope):
        return Renamed(unused_name("kijl", set(names)), variable)
    assumes_too_little = not variable.is_integer and summand.has(sp.binomial)  # SymPy makes binomial(-2, x) infinite
    if is_plain_variable(variable) and not assumes_too_little:
        return variable
    return Renamed(variable.name, variable)


def rename_variable(expr: sp.Expr, old: sp.Symbol, new: sp.Expr) -> sp.Expr:
    """``expr`` with ``new`` for ``old``; refused if a part of it keeps ``old`` out of reach."""
    result = replace_free(expr, {old: new})
    if depends_on(result, [old]):
        raise UnsupportedError(f"cannot tell how {quote(expr)} depends on {quote(old)}")
    return result


def restore_names(expr: sp.Basic) -> sp.Basic:
    """``expr`` with plain symbols for the ``Renamed`` variables that its sums bind, as an answer must have them."""
    if not expr.has(Renamed):
        return expr
    if isinstance(expr, sp.Sum):
        summand, variable, lower, upper = outer_parts(expr)
        plain = sp.Symbol(variable.name, integer=True) if isinstance(variable, Renamed) else variable
        return held_sum(
            restore_names(replace_free(summand, {variable: plain})), (plain, restore_names(lower), restore_names(upper))
        )
    return expr.func(*map(restore_names, expr.args)) if expr.has(sp.Sum) else expr


def index_of(term: sp.Expr) -> sp.Expr:
    """The index of a term of a ``CFinite`` or of one of SymPy's sequences."""
    return term.index if isinstance(term, CFiniteTerm) else term.args[0]


def integer_symbols(*exprs: sp.Basic) -> frozenset[sp.Symbol]:
    """The symbols that stand for integers: declared so, or used in an index or in the range of a sum or product.

    This is the only such rule. A symbol in an exponent or in a condition does not become an integer by that.
    """
    found = set()
    for expr in exprs:
        found |= _integers_in(expr)
    return frozenset(s for s in found if isinstance(s, sp.Symbol) and s.is_integer is not False)


def _integers_in(expr: sp.Basic) -> set[sp.Basic]:
    """The free symbols of ``expr`` that the rule makes integers."""
    if expr.is_Symbol and not expr.args:
        return {expr} if expr.is_integer else set()
    if isinstance(expr, RANGED):
        summand, variable, lower, upper = outer_parts(expr)
        return (_integers_in(summand) - {variable}) | set(lower.free_symbols | upper.free_symbols)
    found = set()
    for argument in expr.args:
        found |= _integers_in(argument)
    if isinstance(expr, (CFiniteTerm, *SEQUENCES)):
        found |= index_of(expr).free_symbols
    return found & expr.free_symbols if isinstance(expr, _BINDERS) else found


# Splitting an expression that is linear in some of its parts, without expanding the rest.


def linear_parts(expr: sp.Expr, keys: set[sp.Expr]) -> dict[sp.Expr | None, sp.Expr] | None:
    """``expr`` as Σ key·cofactor, with None as the key of the rest; None if it is not linear in ``keys``."""
    if expr in keys:
        return {expr: sp.S.One}
    if not keys or not expr.has(*keys):
        return {None: expr}
    if isinstance(expr, sp.Piecewise):
        return _in_branches(expr, keys)
    if not (expr.is_Add or expr.is_Mul):
        return None
    parts = [part for argument in expr.args if (part := linear_parts(argument, keys)) is not None]
    if len(parts) < len(expr.args):
        return None
    if expr.is_Add:
        grouped: dict[sp.Expr | None, list[sp.Expr]] = {}
        for part in parts:
            for key, cofactor in part.items():
                grouped.setdefault(key, []).append(cofactor)
        return {key: sp.Add(*cofactors) for key, cofactors in grouped.items()}
    keyed = [part for part in parts if list(part) != [None]]
    plain = sp.Mul(*(part[None] for part in parts if list(part) == [None]))
    return {key: plain * cofactor for key, cofactor in keyed[0].items()} if len(keyed) == 1 else None


def _in_branches(expr: sp.Piecewise, keys: set[sp.Expr]) -> dict[sp.Expr | None, sp.Expr] | None:
    """SymPy's ``Sum`` moves every factor of its summand into the branches of a Piecewise."""
    branches = []
    for value, condition in expr.args:
        parts = linear_parts(value, keys)
        if parts is None or condition.has(*keys):
            return None
        branches.append((parts, condition))
    used = dict.fromkeys(key for parts, _ in branches for key in parts)
    return {key: sp.Piecewise(*((parts.get(key, 0), condition) for parts, condition in branches)) for key in used}
