"""Choosing the shortest argument that two expressions without sums are equal."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress

import sympy as sp

from ..budget import charge, once_per_call, portion
from ..domains.sets import Domain
from ..domains.terms import expand_indices
from ..errors import CFiniteError, UnsupportedError
from ..functions import Kind, functions_of
from ..proof.tree import Proof, rule
from ..prover.claims import Goal, Identity
from ..prover.clearing import as_fraction
from ..prover.tactics import residues
from ..prover.vanishing import vanishes
from ..ring.order import order_bound
from .argument import SENTENCE, Argument, SideReader, size
from .binet import by_binet
from .recurrences import CommonRecurrence, by_common_recurrence, by_spanning_products
from .rewriting import RewrittenSides, by_rewriting

#: No argument is looked for if the sides are larger than this, or hold a higher power.
_LARGEST, _HIGHEST_POWER = 300, 16
#: No argument is longer than this.
_LONGEST = 4000


@rule
class ClearedDenominator(Argument):
    """Multiplied by ``denominator``, which is not 0 where the sides are defined, the claim is that of ``rest``."""

    page = "arguments"
    lemma = "multiplying by a denominator"
    denominator: sp.Expr
    rest: Argument
    #: The terms that both sides had then, and that ``rest`` leaves out.
    cancelled: sp.Expr


def shortest_argument(
    left: sp.Expr, right: sp.Expr, variables: Iterable[sp.Symbol], where: Iterable[sp.Basic] = ()
) -> Argument | None:
    """The shortest argument that ``left`` equals ``right`` at all integers ``variables`` that meet ``where``.

    There is none if that is false, too long for a reader, or about more than terms, powers and their quotients.
    """
    sides = sp.Tuple(left, right)
    used = sides.free_symbols & set(variables)
    bounds = [bound for bound in where if bound.free_symbols <= used and not isinstance(bound, sp.Ne)]
    try:
        return argue(Identity(sides, Domain.of(used, *bounds)))
    except CFiniteError:
        return None


def argue(claim: Identity) -> Argument | None:
    """The shortest argument for ``claim``, if one is found within a share of the work."""
    with suppress(CFiniteError), portion(0.3):
        return _shortest(claim)
    return None


def argue_by_induction(claim: Identity) -> CommonRecurrence | None:
    """The shortest argument for ``claim`` by a recurrence and its first cases, which is an induction."""
    found = []
    with suppress(CFiniteError), portion(0.5):
        reader = SideReader(claim)
        for variable in _by_order(reader) if _is_small(claim) else ():
            for functions in (claim.sides.args, [claim.difference]):
                found.append(by_common_recurrence(reader, variable, functions, _shortest, _LONGEST))
    bounded = {interval.name for interval in claim.intervals if interval.least is not None}
    return min(filter(None, found), key=lambda own: (own.variable not in bounded, own.length), default=None)


def argue_by_residues(claim: Identity) -> Proof | None:
    """A split of ``claim`` into residue classes that remove its floors and remainders, with an argument for each."""

    def prove(goal: Goal) -> Proof:
        if (argument := _shortest(goal.claim)) is None:
            raise UnsupportedError("a residue class has no short argument")
        return argument

    if claim.sides.has(*functions_of(Kind.PERIODIC)) and claim.domain.is_box:
        with suppress(CFiniteError), portion(0.3):
            return next((plan(prove) for plan in residues.plans(claim)), None)
    return None


def _is_small(claim: Identity) -> bool:
    """Whether an argument is worth a search. None of them can read a limit."""
    if claim.sides.has(sp.Limit) or any(side.is_infinite for side in claim.sides):
        return False
    exponents = [abs(power.exp) for power in claim.sides.atoms(sp.Pow) if power.exp.is_Integer]
    return size(claim.sides) <= _LARGEST and max(exponents, default=0) <= _HIGHEST_POWER


@once_per_call
def _shortest(claim: Identity) -> Argument | None:
    if not _is_small(claim):
        return None
    charge(5000 + 500 * size(claim.sides), "choosing an argument")
    if claim.variables and any(map(_divides, claim.sides)):
        cleared = _clear_denominators(claim)
        if cleared is not None and isinstance(cleared.rest, RewrittenSides):
            return cleared
        return _shorter(cleared, _for_polynomials(claim))
    return _for_polynomials(claim)


def _for_polynomials(claim: Identity) -> Argument | None:
    """The shortest argument that leaves the denominators where they are. They may hold no variable."""
    try:
        reader = SideReader(claim)
    except UnsupportedError:
        return by_binet(claim)
    if not vanishes(reader.ring, reader.sides[0] - reader.sides[1], claim.variables):
        return by_binet(claim)  # it may hold for even or for odd integers
    best: Argument | None = by_rewriting(reader, claim)
    if not claim.variables or (best is not None and best.length <= 4 * SENTENCE):
        return best
    binet = by_binet(claim)
    best = _shorter(best, binet)
    for variable in _by_order(reader)[:2]:
        for functions in (claim.sides.args, [claim.difference]):
            best = _shorter(best, by_common_recurrence(reader, variable, functions, _shortest, _length(best)))
    for variable in _by_order(reader)[:1]:
        table = by_spanning_products(reader, variable, _shortest, _length(best))
        if table is not None and (binet is None or 3 * table.length < binet.length):  # Binet's formula also shows why
            best = _shorter(best, table)
    return best


def _length(argument: Argument | None) -> float:
    return _LONGEST if argument is None else argument.length


def _shorter(first: Argument | None, second: Argument | None) -> Argument | None:
    return second if second is not None and second.length < _length(first) else first


def _by_order(reader: SideReader) -> list[sp.Symbol]:
    """The variables, with those first in which the sides obey the shortest recurrence."""
    return sorted(
        reader.claim.variables, key=lambda variable: sum(order_bound(reader.ring, s, variable) for s in reader.sides)
    )


def _divides(expr: sp.Expr) -> bool:
    """Whether ``expr`` has a denominator that is not a number."""
    if expr.is_Pow and expr.exp.is_Integer:
        return bool(expr.base.free_symbols) if expr.exp < 0 else _divides(expr.base)
    return bool(expr.is_Add or expr.is_Mul) and any(map(_divides, expr.args))


def _clear_denominators(claim: Identity) -> ClearedDenominator | None:
    """The argument for the claim with each of its terms multiplied by their common denominator."""
    marked = [sp.Dummy() * term for side in claim.sides for term in sp.Add.make_args(side)]  # so that none cancel
    denominator = as_fraction(sp.Add(*marked))[1]
    sides = []
    for side in claim.sides:
        fractions = map(as_fraction, sp.Add.make_args(side))
        sides.append(expand_indices(sp.Add(*(top * (denominator / below) for top, below in fractions))))
    common = sp.Add(*set(sp.Add.make_args(sides[0])) & set(sp.Add.make_args(sides[1])))
    cleared = claim.about(side - common for side in sides)
    if any(map(_divides, cleared.sides)):
        return None
    rest = _shortest(cleared)
    if rest is None:
        return None
    return ClearedDenominator(claim, rest.length + SENTENCE + size(cleared.sides), denominator, rest, common)
