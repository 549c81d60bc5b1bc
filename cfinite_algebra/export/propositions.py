"""The certificate of a statement, as a fold over its proof tree. Nothing is solved here, or has to be trusted."""

from __future__ import annotations

import itertools
from collections.abc import Iterable
from dataclasses import dataclass
from functools import singledispatch
from math import lcm
from typing import Any, TypeAlias

import sympy as sp

from ..asymptotics.sequence import Sign
from ..asymptotics.signs import DominantTerm, SignByClasses, SignProof, period_of_largest_roots
from ..checker.fields import Tree
from ..domains.sets import Cone
from ..domains.terms import expand_indices
from ..errors import UnsupportedError, quote
from ..expressions.binding import replace_free
from ..expressions.divisibility import Gcd
from ..proof.propositions import (
    OPERATIONS,
    HeldTree,
    Operation,
    Proposition,
    divisors_in,
    find_parts,
    is_integer,
    outer_operands,
)
from ..proof.tree import Proof
from ..prover.claims import Identity
from ..prover.statements.claims import Predicate, StatementProof, ValueProof
from ..prover.statements.comparisons import EqualSides, LinearAtom, PositiveFactor, SignOfParts, SignOfSequence
from ..prover.statements.decision import Congruences, Conjunction
from ..prover.statements.divisibility import BezoutIdentity, ExactQuotient, GcdOfMultiple, NonzeroRemainder
from ..prover.statements.euclid import EuclideanAlgorithm
from ..prover.statements.induction import DivisibilityByInduction, GeneralIndex, RecurrenceInduction, SignByInduction
from ..prover.statements.periodic import ConstantPart, ConstantResidue, OnePeriod, TableOfValues
from ..prover.statements.reduction import Reduction
from ..prover.statements.rounding import (
    BothBranches,
    DivisionWithRemainder,
    KnownSign,
    PrincipalRoot,
    RoundedValue,
    RoundingBound,
)
from ..prover.statements.search import ByCases
from ..prover.statements.squares import BetweenSquares, NegativeNumber, Obstruction, SquareOfSequence
from ..prover.statements.sums import ClosedValue, TailBound
from ..ring.points import Point
from .formulas import FormulaWriter
from .indices import tree_power, tree_product, tree_sum
from .tactics import steps_for_sides

Json: TypeAlias = dict[str, Any]
_EVALUATED: Json = {"rule": "values"}


def write_proposition(claim: Predicate, conditions: list[sp.Basic], evidence: StatementProof | Point) -> Json:
    """The statement that the formula of ``claim`` is true under the ``conditions``, or is false at a point."""
    evidence = evidence.rest if isinstance(evidence, Congruences) else evidence
    nodes = list(evidence.walk()) if isinstance(evidence, Proof) else []
    formula = nodes[0].claim.formula if nodes and isinstance(nodes[0], StatementProof) else claim.formula
    gcds = _gcd_symbols(claim, nodes)
    free = [*claim.variables, *gcds.values()]
    claims = [node.claim for node in nodes if isinstance(node.claim, Predicate)]
    indices = [own.index for node in nodes if isinstance(node, EuclideanAlgorithm) for own in node.sequences]
    integers = frozenset([*free, *indices, *(name for own in claims for name in own.variables)])
    whole = sp.Tuple(*claim.sides, *(node.claim.sides for node in nodes if isinstance(node.claim, Identity)))

    def write(formulas: FormulaWriter) -> Json:
        writer, names = PropositionWriter(formulas, gcds), [formulas.name(name) for name in free]
        fields = {
            "integers": sorted(set(names)),
            "domain": [formulas.indices.condition(condition) for condition in conditions],
            "gcds": {formulas.name(g): [formulas.index(own) for own in gcd.args] for gcd, g in gcds.items()},
            "proposition": writer.tree(formula),
        }
        if isinstance(evidence, Proof):
            return fields | {"point": None, "proof": proof_of(evidence, writer)}
        point = evidence | {g: gcd.xreplace(evidence) for gcd, g in gcds.items()}
        return fields | {"point": {formulas.name(name): formulas.tree(point[name]) for name in free}, "proof": None}

    return FormulaWriter(integers, whole, with_powers=True).statement(write)


def _gcd_symbols(claim: Predicate, nodes: list[Proof]) -> Point:
    """The symbol for each gcd of indices: the one that the proof has, or else a new one if an index holds the gcd."""
    algorithms = [node for node in nodes if isinstance(node, EuclideanAlgorithm)]
    symbols = {gcd: g for node in algorithms for g, gcd in node.gcds.items()}
    for gcd, g in list(symbols.items()):
        symbols |= {own: g for own in claim.formula.atoms(Gcd) if set(own.args) == set(gcd.args)}
    spare = claim.new_symbols("gdefh", integer=True)
    inner = [own for own in claim.formula.atoms(Gcd) if claim.formula.with_value(own, sp.S.One).has(own)]
    return symbols if nodes else {gcd: next(spare) for gcd in sp.ordered(inner)}


@dataclass(frozen=True)
class PropositionWriter:
    """Writes propositions. The ``gcds`` of indices are written as the symbols that stand for them."""

    formulas: FormulaWriter
    gcds: Point

    def tree(self, part: sp.Basic) -> Tree:
        """A proposition, or an expression that may hold operations."""
        if part in self.gcds:
            return self.formulas.tree(self.gcds[part])
        if not part.has(HeldTree, Gcd) or not (outer_operands(part) or isinstance(part, Proposition)):
            return self.formulas.tree(part.xreplace(self.gcds | {sp.GoldenRatio: (1 + sp.sqrt(5)) / 2}))
        if part.is_Pow:
            return tree_power(self.tree(part.base), int(part.exp))
        operands = self.trees(outer_operands(part))
        if isinstance(part, Proposition):
            return ["true" if part.kind == "undefined" else part.kind, *operands]
        if isinstance(part, (Operation, Gcd)):
            return ["operation", _operator(part), *operands]
        return tree_sum(operands) if part.is_Add else tree_product(*operands)

    def trees(self, parts: Iterable[sp.Basic]) -> list[Tree]:
        return [self.tree(part) for part in parts]

    def rule(self, name: str, *premises: Proof | None, **fields: Any) -> Json:
        """A proof by an inference. A premise None is about numbers, and is left to the checker's evaluation."""
        return {"rule": name, **fields, "premises": [_EVALUATED if p is None else proof_of(p, self) for p in premises]}

    def steps(self, identity: Proof) -> list[Json]:
        """What the checker must be told of the sums in an identity."""
        assert isinstance(identity.claim, Identity)
        return [step.to_json(self.formulas) for step in steps_for_sides(identity.claim, identity)[1]]


def _operator(part: sp.Expr) -> str:
    if isinstance(part, Operation):
        return "radical" if part.kind == "root" else part.kind
    return str(part.func.__name__.lower())


@singledispatch
def proof_of(node: Proof, writer: PropositionWriter) -> Json:
    """The checker's proof for the claim of ``node``."""
    raise UnsupportedError(f"certificates have no rule for the lemma on {node.lemma}; use explain() for this verdict")


# The structure of a proof.


@proof_of.register
def _values(node: TableOfValues, writer: PropositionWriter) -> Json:
    return _EVALUATED


@proof_of.register
def _period(node: OnePeriod, writer: PropositionWriter) -> Json:
    return {"rule": "period", "period": node.period}


@proof_of.register
def _conjunction(node: Conjunction, writer: PropositionWriter) -> Json:
    return {"rule": "conjunction", "proofs": [proof_of(part, writer) for part in node.parts]}


@proof_of.register
def _cases(node: ByCases, writer: PropositionWriter) -> Json:
    cases = [_cone(case.cone, writer) | {"proof": proof_of(case.proof, writer)} for case in node.cases]
    return {"rule": "cases", "cases": cases}


def _cone(cone: Cone, writer: PropositionWriter) -> Json:
    """A cone with the inverse of its map, by which the checker sees that it has a point."""
    write, unknowns = writer.formulas, [sp.Dummy() for _ in cone.box.variables]
    renamed = dict(zip(cone.box.variables, unknowns, strict=True))
    rows = sp.Matrix([[image.coeff(name) for name in cone.box.variables] for image in cone.images.values()])
    independent = [list(cone.images.items())[row] for row in rows.T.rref()[1]] if unknowns else []
    equations = [image.xreplace(renamed) - name for name, image in independent]
    (inverse,) = sp.linsolve(equations, unknowns) if unknowns else [()]
    return {
        "values": {write.name(name): write.index(image) for name, image in cone.images.items()},
        "inverse": {
            write.name(name): ["floor", write.indices.polynomial(own)]
            for name, own in zip(renamed, inverse, strict=True)
        },
        "domain": [write.indices.condition(end) for own in cone.box.intervals for end in own.conditions()],
    }


@proof_of.register
def _reduction(node: Reduction, writer: PropositionWriter) -> Json:
    formula, steps = node.claim.formula, []
    for step in node.steps:
        atoms = list(formula.leaves())
        if isinstance(step, ValueProof):
            places = [place for place, atom in enumerate(atoms) if step.put_into(atom) != atom]
        else:
            places = [place for place, atom in enumerate(atoms) if atom == step.claim.formula]
        operation = _operator(step.part) if isinstance(step, ValueProof) else None
        proof = proof_of(step, writer)
        steps += [
            {"atom": place, "operation": operation, "proof": proof} for place in places[: 1 if operation else None]
        ]
        formula = step.put_into(formula)
    return {"rule": "reduction", "steps": steps, "rest": node.rest and proof_of(node.rest, writer)}


# Comparisons.


@proof_of.register
def _linear(node: LinearAtom, writer: PropositionWriter) -> Json:
    return {"rule": "period", "period": 1} if node.claim.formula.kind == "divides" else writer.rule("parts", form=None)


@proof_of.register
def _sign(node: SignOfSequence, writer: PropositionWriter) -> Json:
    return writer.rule("sign", modulus=_modulus(node.sign))


def _modulus(node: SignProof) -> int:
    """A modulus on whose classes the sequence has a dominant term."""
    if isinstance(node, SignByClasses):
        return len(node.classes) * lcm(*map(_modulus, node.classes))
    return 1 if isinstance(node, DominantTerm) else period_of_largest_roots(node.claim.sequence)


@proof_of.register
def _parts(node: SignOfParts, writer: PropositionWriter) -> Json:
    return writer.rule(
        "parts", form=None if node.form.has(HeldTree, Gcd) or _divides(node.form) else writer.tree(node.form)
    )


def _divides(expr: sp.Expr) -> bool:
    return any(divisor.free_symbols for divisor in divisors_in(expr))


@proof_of.register
def _equal(node: EqualSides, writer: PropositionWriter) -> Json:
    return writer.rule("equal", steps=writer.steps(node.identity))


@proof_of.register
def _factors(node: PositiveFactor, writer: PropositionWriter) -> Json:
    bases = writer.trees(factor.claim.formula.operands[0] for factor in node.factors)
    factors = [[base, exponent] for base, exponent in zip(bases, node.exponents, strict=True)]
    product = writer.tree(node.rest.claim.formula.operands[0])
    return writer.rule("factors", *node.factors, node.rest, factors=factors, product=product, truth=_truth(node))


def _truth(node: StatementProof) -> bool:
    return False not in node.claim.truths


@proof_of.register
def _stronger(node: TailBound, writer: PropositionWriter) -> Json:
    margin = writer.tree(node.margin)
    return writer.rule("stronger", node.nonnegative, node.stronger, margin=margin, direction=node.direction)


@proof_of.register
def _induction(node: SignByInduction, writer: PropositionWriter) -> Json:
    step, is_strict = node.step, node.sign is Sign.POSITIVE
    wanted = [Proposition(">=", part, 0) for part in (*step.coefficients, step.remainder)]
    wanted += [Proposition(">", sp.Add(*step.coefficients), 0)] if is_strict else []
    direction = 1 if step.term == node.claim.formula.gap else -1
    fields = {"remainder": writer.tree(step.remainder), "direction": direction, "strict": is_strict}
    return _by_recurrence("induction", node, wanted, writer, fields)


@proof_of.register
def _multiples(node: DivisibilityByInduction, writer: PropositionWriter) -> Json:
    return _by_recurrence("multiples", node, list(map(is_integer, node.step.coefficients)), writer, {})


def _by_recurrence(
    name: str, node: RecurrenceInduction, wanted: list[Proposition], writer: PropositionWriter, fields: Json
) -> Json:
    """An induction whose conditions are the ``wanted`` ones. The solver has no proofs for those about numbers."""
    conditions = {condition.claim.formula: condition for condition in node.conditions}
    variable, coefficients = writer.formulas.name(node.step.interval.name), writer.trees(node.step.coefficients)
    premises = (*map(conditions.get, wanted), *node.first_cases)
    return writer.rule(name, *premises, variable=variable, coefficients=coefficients, **fields)


@proof_of.register
def _general_index(node: GeneralIndex, writer: PropositionWriter) -> Json:
    general = node.rest.claim.formula
    least = next((own.least for own in node.rest.claim.intervals if own.name == node.variable), None)
    fields = {"variable": writer.formulas.name(node.variable), "meaning": writer.formulas.index(node.meaning)}
    return writer.rule(
        "general", node.rest, **fields, least=least, operands=writer.trees(general.operands), truth=_truth(node)
    )


# Divisibility and squares.


@proof_of.register
def _quotient(node: ExactQuotient, writer: PropositionWriter) -> Json:
    return writer.rule("quotient", node.integer, quotient=writer.tree(node.quotient))


@proof_of.register
def _remainder(node: NonzeroRemainder, writer: PropositionWriter) -> Json:
    return writer.rule("remainder", *node.premises, remainder=writer.tree(node.remainder))


@proof_of.register
def _square(node: SquareOfSequence, writer: PropositionWriter) -> Json:
    return writer.rule("square", node.integer, root=writer.tree(node.root))


@proof_of.register
def _between(node: BetweenSquares, writer: PropositionWriter) -> Json:
    return writer.rule("between", *node.premises, root=writer.tree(node.root))


@proof_of.register
def _negative(node: NegativeNumber, writer: PropositionWriter) -> Json:
    return writer.rule("negative", node.is_negative)


@proof_of.register
def _obstruction(node: Obstruction, writer: PropositionWriter) -> Json:
    return writer.rule("obstruction", node.table, modulus=node.modulus, residues=list(node.residues))


# Operations.


@proof_of.register
def _branches(node: BothBranches, writer: PropositionWriter) -> Json:
    parts = [own for own in find_parts(node.claim.formula, OPERATIONS) if _operator(own) in ("abs", "min", "max")]
    return writer.rule("branches", *node.branches, part=parts.index(node.part), truth=_truth(node))


@proof_of.register
def _bounded(node: RoundingBound, writer: PropositionWriter) -> Json:
    atom = node.claim.formula
    parts = [own for own in find_parts(atom, OPERATIONS) if _operator(own) in ("floor", "ceiling")]
    fields = {"weight": writer.tree(node.weight), "other": writer.tree(node.other)}
    return writer.rule("bounded", node.bound, part=parts.index(node.part), test=node.bound.claim.formula.kind, **fields)


@proof_of.register
def _rounding(node: RoundedValue, writer: PropositionWriter) -> Json:
    return writer.rule("rounding", *node.premises, value=writer.tree(node.value))


@proof_of.register
def _division(node: DivisionWithRemainder, writer: PropositionWriter) -> Json:
    return writer.rule("division", *node.premises, value=writer.tree(node.value))


@proof_of.register(ConstantResidue)
@proof_of.register(ConstantPart)
def _constant(node: ValueProof, writer: PropositionWriter) -> Json:
    return writer.rule("constant", next(iter(node.premises), None), value=writer.tree(node.value))


@proof_of.register
def _branch(node: KnownSign, writer: PropositionWriter) -> Json:
    return writer.rule("branch", node.inequality, test=node.inequality.claim.formula.kind)


@proof_of.register
def _root(node: PrincipalRoot, writer: PropositionWriter) -> Json:
    return writer.rule("root", *filter(None, [node.nonnegative]), base=writer.tree(node.base))


@proof_of.register
def _divisor(node: GcdOfMultiple, writer: PropositionWriter) -> Json:
    return writer.rule("divisor", node.divides, direction=1 if node.value.operands == node.part.args[:1] else -1)


@proof_of.register
def _bezout(node: BezoutIdentity, writer: PropositionWriter) -> Json:
    fields = {"constant": node.constant, "base": node.base, "exponent": writer.formulas.index(node.exponent)}
    return writer.rule(
        "bezout", *node.integers, *filter(None, [node.coprime]), cofactors=writer.trees(node.cofactors), **fields
    )


@proof_of.register
def _closed(node: ClosedValue, writer: PropositionWriter) -> Json:
    return writer.rule("closed", value=writer.tree(node.value), steps=writer.steps(node.identity))


@proof_of.register
def _euclid(node: EuclideanAlgorithm, writer: PropositionWriter) -> Json:
    """One step for each gcd of terms. The checker knows a gcd of indices only as a symbol of the statement."""
    steps = []
    for place, atom in enumerate(node.claim.formula.leaves()):
        for part in find_parts(atom, Gcd):
            if part not in writer.gcds:
                steps.append({"atom": place, "operation": "gcd", "proof": _lucas(node, part, writer)})
    return {"rule": "reduction", "steps": steps, "rest": proof_of(node.rest, writer)}


def _lucas(node: EuclideanAlgorithm, part: Gcd, writer: PropositionWriter) -> Json:
    for (term, k, power, _), (g, meaning) in itertools.product(node.sequences, node.gcds.items()):
        if {expand_indices(replace_free(term, {k: index})) for index in meaning.args} == set(part.args):
            names = {"variable": writer.formulas.name(k), "gcd": writer.formulas.name(g)}
            numbers = {"scale": str(power.scale), "exponent": power.exponent, "p": [power.p_odd, power.p_even]}
            return writer.rule("lucas", term=writer.tree(term), **names, **numbers, q=power.q)
    raise UnsupportedError(f"certificates do not cover Euclid's steps on the indices in {quote(part)}")
