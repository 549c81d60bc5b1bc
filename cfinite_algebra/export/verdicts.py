"""Writing the certificate of a verdict: its identity on its domain, or the failure at its counterexample.

Nothing here has to be trusted: each statement is verified before it is handed out.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import sympy as sp

from ..budget import progress
from ..checker.checker import verify
from ..checker.fields import FORMAT, Tree
from ..domains.linear import System, systems
from ..domains.sets import Domain
from ..errors import CertificateError, UndefinedTermError, UnsupportedError, quote
from ..expressions.binding import Renamed, substitute
from ..expressions.workarounds import held_sum, is_power_of_zero
from ..proof.propositions import OPERATIONS
from ..proof.tree import Proof
from ..prover.claims import Substitution
from ..prover.prover import Decision, StatementDecision, Theorem
from ..prover.statements.claims import Predicate, StatementProof
from ..prover.statements.decision import Refutation
from ..prover.tactics.statements import AsStatement
from ..ring.points import Point
from ..ring.trigonometric import as_exponentials
from .angles import angle_forms
from .formulas import ATAN, DERIVATIVE, EXP, LOG, PI, FormulaWriter
from .propositions import write_proposition
from .series import in_own_functions
from .steps import CheckerStep, replace_everywhere
from .tactics import steps_for_sides


def certificate(decisions: Iterable[Decision | StatementDecision]) -> dict[str, Any]:
    """One certificate for all the ``decisions``. Raises ``UnsupportedError`` unless the checker accepts it."""
    progress.info("writing the certificate")
    return _document([statement for decision in decisions for statement in _statements(decision)])


def _statements(decision: Decision | StatementDecision) -> list[dict[str, Any]]:
    """An equation with operations is a proposition if it can be, since the checker then takes none of them on trust."""
    if isinstance(decision, StatementDecision):
        proof = decision.proof
        if isinstance(proof, Refutation):
            return _verified_propositions(decision.claim, proof.claim.point)
        return _verified_propositions(decision.claim, proof)
    with suppress(UnsupportedError):
        if (statements := _equation_as_proposition(decision)) is not None:
            return statements
    return list(map(_verified_statement, _drafts(decision)))


def _equation_as_proposition(decision: Decision) -> list[dict[str, Any]] | None:
    claim = Predicate.of_identity(decision.claim)
    if not claim.formula.has(*OPERATIONS) or claim.parameters:
        return None
    if decision.counterexample is not None:
        return _verified_propositions(claim, decision.counterexample)
    assert isinstance(decision.proof, Theorem)
    general = decision.proof.general
    while isinstance(general, Substitution) and all(value.is_Symbol for value in general.values.values()):
        general = general.rest
    return (
        _verified_propositions(general.statement.claim, general.statement) if isinstance(general, AsStatement) else None
    )


def _verified_propositions(claim: Predicate, evidence: StatementProof | Point) -> list[dict[str, Any]]:
    """One statement for each part of the domain, by a proof; or for the part that holds a counterexample."""
    if claim.parameters:
        raise UnsupportedError("certificates do not cover a statement with parameters; use explain() for it")
    parts = [part for part in _conjunctions(claim.domain) if isinstance(evidence, Proof) or evidence in part]
    statements = [write_proposition(claim, _conditions(part), evidence) for part in parts]
    try:
        verify(_document(statements))
    except CertificateError as error:
        raise UnsupportedError(
            f"no certificate was found for the verdict on {quote(claim.formula)}, "
            "as the checker's rules cannot follow its proof; use explain() for it"
        ) from error
    return statements


def _document(statements: list[dict[str, Any]]) -> dict[str, Any]:
    return {"format": FORMAT, "version": 3, "statements": statements}


@dataclass(frozen=True)
class _ExportedEquation:
    """A statement, still in SymPy. If it has a ``point``, it says that the sides differ there."""

    left: sp.Expr
    right: sp.Expr
    integers: frozenset[sp.Symbol]
    conditions: list[sp.Basic]
    steps: list[CheckerStep]
    point: Point | None

    def to_json(self, writer: FormulaWriter) -> dict[str, Any]:
        for symbol in sorted(self.left.free_symbols | self.right.free_symbols, key=sp.default_sort_key):
            writer.name(symbol)  # free symbols keep their names, and bound variables give way
        fields = {
            "domain": [writer.indices.condition(condition) for condition in self.conditions],
            "nonzero": [],
            "left": writer.tree(self.left),
            "right": writer.tree(self.right),
            "steps": [step.to_json(writer) for step in self.steps],
        }
        if self.point is None:
            return fields | {"claim": ["equal"]}
        return fields | {"claim": ["differ", _values(writer, sp.ordered(self.integers), self.point)]}


def _drafts(decision: Decision) -> Iterator[_ExportedEquation]:
    """One statement for each part of the domain. A failure needs only the part that holds its point."""
    claim, point = decision.claim, decision.counterexample
    sides, steps, defined_if = steps_for_sides(claim, decision.proof)
    sides = [_restate_side(side, point) for side in sides]
    formulas = sp.Tuple(*sides, *(part for step in steps for part in step.expressions))
    functions = _own_functions(formulas)
    left, right = (replace_everywhere(in_own_functions(side, steps), functions) for side in sides)
    steps = [step.replace(functions) for step in steps]
    for part in _conjunctions(claim.domain.where(*defined_if)):
        if point is None or point in part:
            yield _ExportedEquation(left, right, frozenset(claim.variables), _conditions(part), steps, point)


def _restate_side(side: sp.Expr, point: Point | None) -> sp.Expr:
    """``side`` with the format's derivatives, and with the golden ratio as a root, as the steps have it.

    The format has no power of 0. So one whose base is 0 at the counterexample ``point`` is written as its value there.
    """
    images = {sp.GoldenRatio: (1 + sp.sqrt(5)) / 2}
    for power in side.atoms(sp.Pow):
        if point and power.exp.free_symbols and not is_power_of_zero(power) and _value_at(power.base, point) == 0:
            images[power] = sp.Piecewise((1, sp.Eq(power.exp, 0)), (0, True))
    return replace_everywhere(side, images).replace(sp.Derivative, _own_derivative)


def _value_at(part: sp.Basic, point: Point) -> sp.Basic:
    """A ``part`` that has no value at a counterexample is not reached there, so that any value will do."""
    try:
        return substitute(part, point)
    except UndefinedTermError:
        return sp.S.One


def _own_derivative(function: sp.Expr, *orders: sp.Tuple) -> sp.Expr:
    """A derivative of any order, as the format's own derivatives of order 1."""
    for parameter, order in orders:
        for _ in range(order):
            function = DERIVATIVE(function, parameter)
    return function


def _own_functions(formulas: sp.Tuple) -> Point:
    """The format's way to write the arctangents and harmonic numbers in ``formulas``."""
    images = {angle: ATAN(*angle.args) for angle in formulas.atoms(sp.atan)}
    if images:
        images[sp.pi] = PI()
    for number in formulas.atoms(sp.harmonic):
        end, order = (*number.args, 1)[:2]
        variable = Renamed("i", end)
        images[number] = held_sum(variable**-order, (variable, 1, end))
    return images


def _conjunctions(domain: Domain) -> Iterator[Domain]:
    """Parts that cover ``domain``, each given by a list of comparisons. Or, Abs, Min and Max need several."""
    plain, others = sp.sift(domain.conditions, _is_comparison, binary=True)
    for bounds, congruences in systems(System(domain.bounds), others, domain.variables):
        residues = (sp.Eq(sp.Mod(form, modulus), 0) for form, modulus in congruences)
        part = Domain(domain.variables, bounds).where(*plain, *residues)
        if not part.is_empty():
            yield part


def _is_comparison(condition: sp.Basic) -> bool:
    return bool(condition.is_Relational and not condition.has(sp.Abs, sp.Min, sp.Max))


def _conditions(domain: Domain) -> list[sp.Basic]:
    """All that ``domain`` asks, with the assumptions on its variables."""
    conditions: list[sp.Basic] = []
    for interval in domain.intervals:
        conditions += interval.conditions()
        if interval.step == 2:
            conditions.append(sp.Eq(sp.Mod(interval.name, 2, evaluate=False), interval.origin % 2, evaluate=False))
    return [*conditions, *domain.other_relations()]


def _values(writer: FormulaWriter, integers: Iterable[sp.Symbol], point: Point) -> dict[str, Tree]:
    """The value of each name that has been written. One such as {cos(x)} gets the value of what it stands for."""
    names = {symbol: writer.name(symbol) for symbol in integers} | writer.indices.stand_ins | writer.parameters
    values = {name: _value_at(owner, point) for owner, name in names.items()}
    return {name: writer.tree(_as_constant(value)) for name, value in values.items()}


def _as_constant(value: sp.Basic) -> sp.Expr:
    """A number in the format's own functions. The truth of a condition is 1 or 0."""
    if value in (sp.true, sp.false):
        return sp.Integer(bool(value))
    return (
        as_exponentials(value)
        .replace(sp.exp, EXP)
        .replace(sp.log, LOG)
        .replace(sp.atan, ATAN)
        .xreplace({sp.E: EXP(1), sp.pi: PI()})
    )


def _verified_statement(draft: _ExportedEquation) -> dict[str, Any]:
    """``draft`` with its trigonometric constants in the first form that the checker accepts."""
    sides = sp.Tuple(draft.left, draft.right)
    whole = sp.Tuple(*sides, *(part for step in draft.steps for part in step.expressions))
    rejections = []
    for angle_form in angle_forms(sides, draft.integers):
        writer = FormulaWriter(draft.integers, whole, angle_form=angle_form, has_roots=True, with_powers=True)
        statement = writer.statement(draft.to_json)
        try:
            verify(_document([statement]))
        except CertificateError as error:
            rejections.append(error)
        else:
            return statement
    raise UnsupportedError(
        f"no certificate was found for the verdict on {quote(draft.left, 50)} = {quote(draft.right, 50)}, "
        "as the checker's rules cannot follow its proof; use explain() for it"
    ) from rejections[0]
