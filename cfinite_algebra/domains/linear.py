"""A Boolean combination of linear conditions on integers, as disjoint systems of bounds and congruences."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from math import lcm
from typing import NamedTuple

import sympy as sp
from sympy.logic.boolalg import BooleanAtom

from ..budget import charge
from ..errors import UnsupportedError, quote
from . import indices
from .inequalities import as_bound, is_empty, opposite, strongest

_CONNECTIVES = (sp.And, sp.Or, sp.Not, sp.Xor, sp.Implies, sp.Equivalent, sp.ITE)
_EXTREMES = (sp.Abs, sp.Min, sp.Max)
_PERIODIC = (sp.Mod, sp.floor, sp.ceiling)


class System(NamedTuple):
    """All ``bounds`` are at least 0, and in each of the ``congruences`` the modulus divides the form."""

    bounds: tuple[sp.Expr, ...] = ()
    congruences: tuple[tuple[sp.Expr, int], ...] = ()


def is_linear(condition: sp.Basic, variables: Collection[sp.Symbol]) -> bool:
    """Whether ``condition`` is a Boolean combination of linear conditions on the ``variables``."""
    if isinstance(condition, _CONNECTIVES):
        return all(is_linear(part, variables) for part in condition.args)
    if condition.is_Relational:
        return all(_is_piecewise_linear(side, variables) for side in condition.args)
    return isinstance(condition, BooleanAtom)


def require_linear(condition: sp.Basic, variables: Collection[sp.Symbol]) -> None:
    """Raise ``UnsupportedError`` unless ``condition`` is linear."""
    for part in sp.ordered(sp.And.make_args(condition)):
        if not is_linear(part, variables):
            raise UnsupportedError(
                f"{quote(part)} is not a linear condition on integers: it may hold rational multiples of them, "
                "Abs, Min, Max, floor, ceiling, and Mod with a fixed modulus"
            )


def _is_piecewise_linear(expr: sp.Basic, variables: Collection[sp.Symbol]) -> bool:
    if isinstance(expr, sp.Mod):
        return bool(expr.args[1].is_Integer and _is_piecewise_linear(expr.args[0], variables))
    if isinstance(expr, sp.Mul):
        weight, rest = expr.as_coeff_Mul(rational=True)
        return rest != expr and weight.is_Rational and _is_piecewise_linear(rest, variables)
    if isinstance(expr, (sp.Add, *_EXTREMES, *_PERIODIC)):
        return all(_is_piecewise_linear(argument, variables) for argument in expr.args)
    return bool(expr.is_Rational or expr in variables)


def as_bounds(condition: sp.Basic, variables: Collection[sp.Symbol]) -> tuple[sp.Expr, ...] | None:
    """The bounds that say the same as a plain linear inequality or equation; None for any other condition."""
    if not condition.is_Relational or isinstance(condition, sp.Ne) or condition.has(*_EXTREMES, *_PERIODIC):
        return None
    gap = condition.lhs - condition.rhs
    at_least, at_most = as_bound(gap, variables), as_bound(-gap, variables)
    by_relation = {
        "==": (at_least, at_most),
        ">=": (at_least,),
        "<=": (at_most,),
        ">": (opposite(at_most),),
        "<": (opposite(at_least),),
    }
    return by_relation[condition.rel_op]


def systems(known: System, conditions: Collection[sp.Basic], variables: Collection[sp.Symbol]) -> Iterator[System]:
    """Disjoint systems whose solutions are those of ``known`` that meet the ``conditions``. Some may have none."""
    pending = [(known, tuple(conditions))]
    while pending:
        system, unread = pending.pop()
        charge(200, "going through the cases of a domain")
        if not unread:
            yield system
            continue
        for added, simpler in reversed(list(_cases(unread[0], variables))):
            joined = System(strongest(system.bounds + added.bounds), system.congruences + added.congruences)
            if not (added.bounds and is_empty(joined.bounds, variables)):
                pending.append((joined, (*simpler, *unread[1:])))


#: A system, together with conditions that are still to be read.
_Case = tuple[System, tuple[sp.Basic, ...]]


def _cases(condition: sp.Basic, variables: Collection[sp.Symbol]) -> Iterator[_Case]:
    """Disjoint cases whose union is ``condition``, each simpler than it."""
    if isinstance(condition, BooleanAtom):
        if condition:
            yield System(), ()
    elif isinstance(condition, sp.And):
        yield System(), condition.args
    elif isinstance(condition, sp.Or):
        for place, part in enumerate(condition.args):
            yield System(), (part, *map(sp.Not, condition.args[:place]))
    elif not condition.is_Relational:
        charge(20 * 2 ** len(condition.args), "going through the cases of a domain")
        yield System(), (condition.to_nnf(simplify=False),)
    elif (bounds := as_bounds(condition, variables)) is not None:
        yield System(bounds), ()
    elif node := next((n for n in sp.postorder_traversal(condition) if isinstance(n, _EXTREMES + _PERIODIC)), None):
        yield from _by_branch(condition, node) if isinstance(node, _EXTREMES) else _by_residue(condition, node)
    else:
        yield System(), (sp.Gt(*condition.args, evaluate=False),)
        yield System(), (sp.Lt(*condition.args, evaluate=False),)


def _by_branch(condition: sp.Rel, node: sp.Expr) -> Iterator[_Case]:
    """One case for each argument that can be the first to attain an Abs, Min or Max."""
    values = (node.args[0], -node.args[0]) if isinstance(node, sp.Abs) else node.args
    strict, weak = (sp.Lt, sp.Le) if isinstance(node, sp.Min) else (sp.Gt, sp.Ge)
    for place, value in enumerate(values):
        charge(200 * len(values), "going through the cases of a domain")
        beats = [strict(value, other, evaluate=False) for other in values[:place]]
        matches = [weak(value, other, evaluate=False) for other in values[place + 1 :]]
        yield System(), (*beats, *matches, condition.xreplace({node: value}))


def _by_residue(condition: sp.Rel, node: sp.Expr) -> Iterator[_Case]:
    """One case for each residue on which a Mod, floor or ceiling depends."""
    argument = indices.expand(node.args[0])
    scale = lcm(*(term.as_coeff_Mul()[0].q for term in sp.Add.make_args(argument)))
    modulus = scale * abs(int(node.args[1])) if isinstance(node, sp.Mod) else scale
    if isinstance(condition, sp.Eq) and condition.lhs == node and condition.rhs.is_Integer and node.func is sp.Mod:
        residues = range(first := scale * int(condition.rhs) % modulus, first + 1)
    else:
        charge(300 * modulus, "going through the residues in a domain")
        residues = range(modulus)
    for residue in residues:
        fraction = sp.Rational(residue, scale)
        value = fraction % node.args[1] if isinstance(node, sp.Mod) else argument - fraction + node.func(fraction)
        congruence = indices.expand(scale * argument - residue), modulus
        yield System(congruences=(congruence,)), (condition.xreplace({node: value}),)
