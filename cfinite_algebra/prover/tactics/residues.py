"""floor(n/2) and the like in indices, exponents and limits, by residue classes: :doc:`/proofs/tactics`."""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from functools import partial
from math import lcm, prod

import sympy as sp

from ...domains.intervals import IntegerInterval
from ...domains.terms import expand_index, expand_indices
from ...errors import UnsupportedError, quote
from ...expressions.workarounds import rebuild
from ...functions import Kind, functions_of
from ...proof.tree import Proof, rule
from ..claims import Case, Goal, Identity, IdentityProof, Plan, Prove, undefined_case
from ..instances import is_undefined_at
from ..open_sums import is_plainly_open, outer_ranges

_MAX_CLASSES = 120
_PERIODIC = functions_of(Kind.PERIODIC)


@rule
class ResidueClasses(IdentityProof):
    """The ``cases`` are the residue classes of some variables, for these ``moduli``, that meet the domain."""

    page = "tactics"
    lemma = "residue classes"
    moduli: dict[sp.Symbol, int]
    cases: tuple[Case, ...]


def plans(claim: Identity) -> Iterator[Plan]:
    """The order bound copes with (−1)ⁿ itself, so parity is asked only where it was not the whole proof."""
    moduli = _moduli(claim, claim.sides.atoms(*_PERIODIC))
    if not moduli and (claim.sides.has(sp.Rel, sp.atan) or any(map(is_plainly_open, outer_ranges(claim.sides)))):
        moduli = _moduli(claim, {power for power in claim.sides.atoms(sp.Pow) if power.base == -1})
    if moduli:
        yield partial(by_classes, claim, moduli)


def _moduli(claim: Identity, nodes: set[sp.Expr]) -> dict[IntegerInterval, int]:
    """For each variable, a modulus in whose classes the ``nodes`` with polynomial arguments are polynomials."""
    moduli = dict.fromkeys(claim.intervals, 1)
    for node in nodes:
        if isinstance(node, sp.Mod):
            argument = node.args[0] / node.args[1]
        else:
            argument = node.exp / 2 if node.is_Pow else node.args[0]
        pairs = [term.as_coeff_Mul(rational=True) for term in sp.Add.make_args(expand_index(argument))]
        if argument.free_symbols <= set(claim.variables) and argument.is_polynomial(*claim.variables):
            for interval in claim.intervals:
                moduli[interval] = lcm(
                    moduli[interval], *(weight.q for weight, rest in pairs if rest.has(interval.name))
                )
    return {interval: lcm(modulus, interval.step) for interval, modulus in moduli.items() if modulus > 1}


def by_classes(claim: Identity, moduli: dict[IntegerInterval, int], prove: Prove) -> Proof:
    """Prove ``claim`` on each residue class of some variables. Each modulus is a multiple of its interval's step."""
    count = prod(modulus // interval.step for interval, modulus in moduli.items())
    if count > _MAX_CLASSES:
        raise UnsupportedError(f"cannot decide: it would take {quote(count)} residue classes, over {_MAX_CLASSES}")
    cases = []
    quotients = dict(zip(moduli, claim.new_symbols("tuvw", integer=True), strict=False))
    for residues in itertools.product(*(range(d.origin % d.step, modulus, d.step) for d, modulus in moduli.items())):
        values, intervals = {}, []
        for (interval, modulus), residue in zip(moduli.items(), residues, strict=True):
            values[interval.name] = modulus * quotients[interval] + residue
            least = None if interval.least is None else -((residue - interval.least) // modulus)
            most = None if interval.most is None else (interval.most - residue) // modulus
            intervals.append(IntegerInterval(quotients[interval], least, most, 1))
        if not any(interval.values() == range(0) for interval in intervals):
            cases.append(_prove_class(claim, values, intervals, prove))
    return ResidueClasses(claim, {interval.name: modulus for interval, modulus in moduli.items()}, tuple(cases))


def _prove_class(
    claim: Identity, values: dict[sp.Symbol, sp.Expr], intervals: list[IntegerInterval], prove: Prove
) -> Case:
    if is_undefined_at(claim.sides, values):
        return undefined_case(claim, values, intervals)
    sides = claim.at(values).sides.replace(lambda node: isinstance(node, _PERIODIC), _multiplied_out)
    unused = {interval.name: sp.Integer(interval.origin) for interval in intervals if not sides.has(interval.name)}
    origin = {name: value.xreplace(unused) for name, value in values.items()}
    where = ", ".join(f"{quote(name)} = {quote(value)}" for name, value in values.items())
    return Case(values, prove(Goal(claim.about(expand_indices(sides), intervals), origin, f"where {where}")))


def _multiplied_out(node: sp.Expr) -> sp.Expr:
    """SymPy takes the integer terms out of floor, ceiling and Mod once it sees them."""
    return rebuild(node, [expand_index(node.args[0]), *node.args[1:]])
