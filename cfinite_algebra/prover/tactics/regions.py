"""Abs, Min, Max and the like of linear forms, by regions in which each has one formula: :doc:`/proofs/tactics`."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import sympy as sp

from ...budget import charge
from ...domains import indices
from ...domains.regions import Alternative, alternatives, regions
from ...domains.sets import Cone, Domain
from ...errors import UnsupportedError
from ...expressions.binding import integer_symbols, replace_free, substitute
from ...functions import CASES, Kind, functions_of
from ...proof.tree import Proof, rule
from ..claims import Identity, IdentityProof, Plan, Prove
from ..instances import is_undefined_at
from ..open_sums import outer_ranges
from .cones import MAX_CONES, ConeCase, first_cones, prove_on_cone

_FUNCTIONS = functions_of(Kind.CASES)


@rule
class Regions(IdentityProof):
    """With its sums cut where a condition changes, the claim has these ``sides``. The ``cases`` cover its domain.

    On the cone of a case, each linear comparison has one outcome, which is put in.
    """

    page = "tactics"
    lemma = "regions"
    sides: sp.Tuple
    cases: tuple[ConeCase, ...]


def for_functions(claim: Identity) -> Iterator[Plan]:
    if claim.sides.has(*_FUNCTIONS):
        yield from _plans(claim)


def for_branches(claim: Identity) -> Iterator[Plan]:
    if not claim.sides.has(*_FUNCTIONS):
        yield from _plans(claim)


def _plans(claim: Identity) -> Iterator[Plan]:
    totals = [total for total in outer_ranges(claim.sides) if isinstance(total, sp.Sum) and total.function.has(*CASES)]
    sides = replace_free(claim.sides, {total: _cut_at_thresholds(total, claim) for total in totals})
    if _comparisons(sides, claim.domain):
        yield partial(_by_regions, claim, sides)


def _cut_at_thresholds(total: sp.Sum, claim: Identity) -> sp.Expr:
    """``total`` as a Piecewise of sums whose terms have no linear condition."""
    try:
        *first, last = regions(total, integer_symbols(claim.sides), Domain.box(claim.intervals))
    except UnsupportedError:
        return total
    return sp.Piecewise(*((part.value, sp.And(*part.domain.relations())) for part in first), (last.value, True))


def _by_regions(claim: Identity, sides: sp.Tuple, prove: Prove) -> Proof:
    parts: list[tuple[Identity, Cone]] = []
    for resolved, region in _regions(sides, claim.domain):
        part = replace(claim, sides=resolved, taken=claim.names)
        parts += [(part, cone) for cone in first_cones(claim, region, MAX_CONES + 1)]
        if len(parts) > MAX_CONES:
            raise UnsupportedError(f"cannot decide: the comparisons make over {MAX_CONES} regions")
    return Regions(claim, sides, tuple(prove_on_cone(part, cone, prove) for part, cone in parts))


def _regions(sides: sp.Tuple, domain: Domain) -> Iterator[tuple[sp.Tuple, Domain]]:
    """Regions that cover ``domain``, each with the ``sides`` as they are there, without linear comparisons."""
    pending = [(sides, domain)]
    while pending:
        sides, region = pending.pop()
        charge(5_000, "splitting the integers into regions")
        outcomes = {node: _outcomes(node, branches, region) for node, branches in _comparisons(sides, region).items()}
        if not outcomes:
            yield sides, region
        elif settled := {node: found[0][0] for node, found in outcomes.items() if len(found) == 1}:
            pending.append((_with_outcomes(sides, settled), region))
        else:
            node = min(outcomes, key=lambda node: len(node.free_symbols))
            pending += [(_with_outcomes(sides, {node: value}), part) for value, part in reversed(outcomes[node])]


def _with_outcomes(sides: sp.Tuple, values: dict[sp.Basic, sp.Basic]) -> sp.Tuple:
    return sp.Tuple(sp.nan, sp.nan) if is_undefined_at(sides, values) else substitute(sides, values)


def _comparisons(sides: sp.Tuple, domain: Domain) -> dict[sp.Basic, list[Alternative]]:
    """The relations and functions in ``sides`` that compare linear forms in the variables, with their branches."""
    found = {}
    for node in sorted(sides.atoms(sp.Rel, *_FUNCTIONS), key=sp.default_sort_key):
        if not all(isinstance(argument, sp.Expr) for argument in node.args):  # such as an equation of truth values
            continue
        if node.is_Relational:
            branches = [Alternative(sp.true, node), Alternative(sp.false, sp.true)]
        else:
            branches = alternatives(node, domain.variables) or []
        branches = [Alternative(value, _compared_with_zero(condition)) for value, condition in branches]
        tests = [test for _, condition in branches for test in condition.atoms(sp.Rel)]
        if branches and all(_is_linear(test.lhs, domain) for test in tests):
            found[node] = branches
    return found


def _compared_with_zero(condition: sp.Basic) -> sp.Basic:
    """``condition`` with all terms on the left, where any parameters may cancel."""
    tests = condition.atoms(sp.Rel)
    return condition.xreplace(
        {test: test.func(indices.expand(test.lhs - test.rhs), 0, evaluate=False) for test in tests}
    )


def _is_linear(form: sp.Expr, domain: Domain) -> bool:
    pairs = [term.as_coeff_Mul() for term in sp.Add.make_args(form)]
    return all(weight.is_Rational and (rest == 1 or rest in domain.variables) for weight, rest in pairs)


def _outcomes(node: sp.Basic, branches: list[Alternative], region: Domain) -> list[tuple[sp.Basic, Domain]]:
    """Each value that ``node`` takes in ``region``, with the part in which it does."""
    if isinstance(node, (sp.Abs, sp.Min, sp.Max)):  # at a tie any branch will do, which often saves a split
        beats = sp.Lt if isinstance(node, sp.Min) else sp.Gt
        for value, _ in branches:
            losses = (beats(indices.expand(other - value), 0, evaluate=False) for other, _ in branches)
            if all(region.where(loss).is_empty() for loss in losses):
                return [(value, region)]
    found = []
    for value, condition in branches:
        if not (part := region.where(condition)).is_empty():
            found.append((value, part))
        region = region.where(~condition)
    return found
