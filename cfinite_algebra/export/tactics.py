"""The steps of a certificate for an identity, as a fold over its proof tree. Nothing is solved here.

The checker splits into cases, clears denominators and applies the order bound by itself. So most rules need no
step, and what is left are those that give the value of a sum or product which has no recurrence.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import singledispatch
from typing import NamedTuple

import sympy as sp

from ..domains import indices
from ..domains.indices import outermost
from ..domains.sets import Domain
from ..domains.terms import expand_indices
from ..errors import UnsupportedError, quote
from ..expressions.binding import RANGED, Renamed, replace_free
from ..proof.tree import Proof
from ..prover.claims import Case, Identity, Substitution, Vacuous
from ..prover.clearing import ClosedForms
from ..prover.counterexamples import Counterexample
from ..prover.order_bound import Clearing, ValueByValue
from ..prover.prover import Theorem
from ..prover.tactics.cones import Cones
from ..prover.tactics.generalisation import FirstValueApart, NewVariable
from ..prover.tactics.induction import CountedTerms, HalfLine, Induction, SeparatedVariable, ThroughPoles
from ..prover.tactics.infinite import LimitOfParts
from ..prover.tactics.limits import LimitOfClosedForm, LimitValue, PartialTotals
from ..prover.tactics.regions import Regions
from ..prover.tactics.residues import ResidueClasses
from ..ring.points import Point
from ..sums.rules.nested import InnerSum
from .steps import AsIndex, AsName, CheckerStep, replace_everywhere
from .sums import checker_steps


class Replacement(NamedTuple):
    """The ``steps`` that replace a sum or product ``total`` where the ``tests`` hold, all in the user's symbols."""

    total: sp.Expr
    steps: list[CheckerStep]
    tests: tuple[sp.Basic, ...] = ()
    #: The sides have no value unless these hold.
    defined_if: tuple[sp.Basic, ...] = ()
    #: For a limit, how the certificate states it: at ∞, and in variables of its own, which the steps use.
    restated: sp.Expr | None = None


@dataclass(frozen=True)
class Correspondence:
    """How the claim of a node is related to the user's, which is made on ``domain``."""

    domain: Domain
    #: What each new variable is in the user's symbols.
    meanings: Point = field(default_factory=dict)
    #: For each new variable, the one of the user's whose place it has taken.
    origins: Point = field(default_factory=dict)
    #: The part of the domain that the node is about.
    tests: tuple[sp.Basic, ...] = ()

    def restore(self, expr: sp.Basic) -> sp.Basic:
        """``expr`` in the user's symbols."""
        return expand_indices(replace_free(expr, self.meanings))

    def after(self, values: Point, old: Identity) -> Correspondence:
        """The scope below a node that puts ``values`` in for variables of the claim ``old``."""
        scope = self
        pending = {name: image for name, image in values.items() if name != image}
        while pending:
            unknown = {name: image.free_symbols - {*old.variables, *scope.meanings} for name, image in pending.items()}
            name = min(pending, key=lambda own: len(unknown[own]))
            scope = scope._solve(name, pending.pop(name), unknown[name])
        return scope

    def _solve(self, name: sp.Symbol, image: sp.Expr, unknown: set[sp.Symbol]) -> Correspondence:
        """Use ``name`` = ``image``: as a test if it holds no ``unknown`` variable, else as the meaning of one."""
        if not unknown:
            return replace(self, tests=(*self.tests, sp.Eq(self.restore(name), self.restore(image), evaluate=False)))
        new = min(unknown, key=sp.default_sort_key)
        slope, multiple = image.coeff(new), indices.expand(self.restore(name - indices.at(image, new, 0)))
        is_whole = sp.true if abs(slope) == 1 else sp.Eq(sp.Mod(multiple, abs(slope)), 0)
        return Correspondence(
            self.domain,
            self.meanings | {new: indices.expand(multiple / slope)},
            self.origins | {new: self.origins.get(name, name)},
            self.tests if is_whole is sp.true else (*self.tests, is_whole),
        )

    def within(self, claim: Identity) -> Correspondence:
        """The scope of a ``claim`` that may be about a part of the domain only."""
        bounds = (indices.expand(self.restore(bound)) for bound in claim.domain.bounds)
        tests = (sp.Ge(bound, 0, evaluate=False) for bound in bounds if not self.domain.implies(bound))
        return replace(self, tests=tuple(dict.fromkeys([*self.tests, *tests])))


@singledispatch
def replacements(node: Proof, scope: Correspondence) -> Iterator[Replacement]:
    """What the checker must be told of the sums and products in the claim of ``node``."""
    for premise in node.premises:
        yield from replacements(premise, scope)


# Rules that lead to other identities.


@replacements.register
def _theorem(node: Theorem, scope: Correspondence) -> Iterator[Replacement]:
    return replacements(node.general, scope)


@replacements.register
def _substitution(node: Substitution, scope: Correspondence) -> Iterator[Replacement]:
    return replacements(node.rest, scope.after(node.values, node.claim))


@replacements.register
def _new_variable(node: NewVariable, scope: Correspondence) -> Iterator[Replacement]:
    meanings = scope.meanings | {node.interval.name: scope.restore(node.part)}
    return replacements(node.rest, replace(scope, meanings=meanings))


@replacements.register(ResidueClasses)
@replacements.register(ValueByValue)
def _case_split(node: ResidueClasses | ValueByValue, scope: Correspondence) -> Iterator[Replacement]:
    return _in_cases(node.claim, node.cases, scope)


@replacements.register(Cones)
@replacements.register(Regions)
def _cones(node: Cones | Regions, scope: Correspondence) -> Iterator[Replacement]:
    return _in_cases(node.claim, [Case(cone.images, proof) for cone, proof in node.cases], scope)


@replacements.register
def _counted_terms(node: CountedTerms, scope: Correspondence) -> Iterator[Replacement]:
    return _in_cases(node.claim, [node.case], scope)


@replacements.register
def _first_value_apart(node: FirstValueApart, scope: Correspondence) -> Iterator[Replacement]:
    later = [] if node.rest is None else [Case({}, node.rest)]
    return _in_cases(node.claim, [node.first, *later], scope)


def _in_cases(claim: Identity, cases: Iterable[Case], scope: Correspondence) -> Iterator[Replacement]:
    for values, proof in cases:
        assert isinstance(proof.claim, Identity)
        yield from replacements(proof, scope.after(values, claim).within(proof.claim))


@replacements.register
def _clearing(node: Clearing, scope: Correspondence) -> Iterator[Replacement]:
    """The steps for the general case serve for its instances too."""
    if node.closed_forms is not None:
        yield from replacements(node.closed_forms, scope)


@replacements.register
def _separated_variable(node: SeparatedVariable, scope: Correspondence) -> Iterator[Replacement]:
    """The variable is shifted, and then factors leave the sum term by term."""
    later = list(replacements(node.rest, scope))
    images = {scope.restore(total): scope.restore(image) for total, image in node.images.items()}
    for total, image in images.items():
        variable, lower, _ = outermost(total)[1]
        parts = outer_totals(image)
        shifted = Renamed(variable.name, variable)
        old = shifted + indices.expand(lower - outermost(parts[0])[1].lower)
        shift = CheckerStep("shift", variable, {"new": AsName(shifted), "old": AsIndex(old)})
        (equal,), steps = address_steps([image], [own for own in later if own.total in parts], always_rename=True)
        termwise = CheckerStep("termwise", shifted, {"equal": equal, "inner": []})
        yield Replacement(total, [shift, termwise, *steps], scope.tests, _defined_if(later))
    kept = set(outer_totals(scope.restore(node.claim.sides))) - set(images)
    yield from (own for own in later if own.total in kept)


def _defined_if(found: Iterable[Replacement]) -> tuple[sp.Basic, ...]:
    return tuple(dict.fromkeys(condition for own in found for condition in own.defined_if))


# Rules that give the value of a sum or product.


@replacements.register
def _closed_forms(node: ClosedForms, scope: Correspondence) -> Iterator[Replacement]:
    for total in node.sums:
        yield from replacements(total, scope)


@replacements.register
def _inner_sum(node: InnerSum, scope: Correspondence) -> Iterator[Replacement]:
    if steps := checker_steps(node.total):
        restored = [step.replace(scope.meanings) for step in steps]
        yield Replacement(scope.restore(node.claim.left), restored, scope.tests)


@replacements.register
def _induction(node: Induction, scope: Correspondence) -> Iterator[Replacement]:
    """A value that comes before the base case is an induction without steps, which has the checker write it out."""
    chain = node.chain
    defined_if = () if scope.within(node.claim).tests else tuple(map(scope.restore, _where_defined(node)))
    for part in node.parts:
        if isinstance(part, (HalfLine, ThroughPoles)):
            step = _induction_step(chain.pivot, chain.value / chain.weight, part.base.values, part.step.by, scope)
            yield Replacement(scope.restore(chain.pivot), [step], scope.within(part.claim).tests, defined_if)
        elif isinstance(part, Case) and not isinstance(part.proof, Vacuous):
            for total in chain.totals:
                step = _induction_step(total, replace_free(total, part.values), part.values, 1, scope)
                yield Replacement(scope.restore(total), [step], scope.after(part.values, node.claim).tests, defined_if)


def _induction_step(total: sp.Expr, value: sp.Expr, base: Point, by: int, scope: Correspondence) -> CheckerStep:
    """The step for ``total`` = ``value``, from the ``base`` value of one variable, which moves ``by`` so much."""
    ((variable, first),) = base.items()
    over, meaning = scope.origins.get(variable, variable), scope.restore(variable)
    slope = meaning.coeff(over)
    start = indices.expand(over + (first - meaning) / slope)
    equal = replace_everywhere(scope.restore(value), _new_variables(value))
    fields = {"equal": equal, "over": AsName(over), "start": AsIndex(start), "stride": int(abs(by / slope))}
    return CheckerStep("induction", outermost(total)[1].variable, fields)


def _where_defined(node: Induction) -> Iterator[sp.Basic]:
    """The conditions that leave out the values of the variable at which the proof has found a side undefined."""
    variable = node.chain.variable
    cases = [part for part in node.parts if isinstance(part, Case)]
    halves = [part for part in node.parts if isinstance(part, HalfLine)]
    places = [case.values[variable] for case in cases if not isinstance(case.proof, Vacuous)]
    places += [half.base.values[variable] for half in halves]
    least, most = -sp.oo, sp.oo
    if places and any(isinstance(part, Vacuous) for part in node.parts):
        if all(half.step.by > 0 for half in halves):
            yield sp.Ge(variable, least := min(places), evaluate=False)
        if all(half.step.by < 0 for half in halves):
            yield sp.Le(variable, most := max(places), evaluate=False)
    for case in cases:
        if isinstance(case.proof, Vacuous) and least < case.values[variable] < most:
            yield sp.Ne(variable, case.values[variable], evaluate=False)


@replacements.register
def _limit_of_parts(node: LimitOfParts, scope: Correspondence) -> Iterator[Replacement]:
    """The formula for the finite parts telescopes. Where it has a pole, the terms of the head lead back from it."""
    total = node.claim.sides[0]
    variable, lower, _ = outermost(total)[1]
    first = lower + len(node.head)
    formula = expand_indices(replace_free(node.partial, {node.count: variable - first}))
    branches = [(formula, sp.true)]
    for place in range(len(node.head)):
        after, terms = expand_indices(replace_free(formula, {variable: first})), node.head[place:]
        before = after - sp.Add(*terms) if isinstance(total, sp.Sum) else after / sp.Mul(*terms)
        branches.insert(0, (before, sp.Eq(variable, lower + place)))
    fields = {"antidifference": scope.restore(sp.Piecewise(*branches)), "limit": node.limit}
    yield Replacement(scope.restore(total), [CheckerStep("telescoping", variable, fields)], scope.tests)


# Rules that give the value of a limit.


@replacements.register
def _limit_of_closed_form(node: LimitOfClosedForm, scope: Correspondence) -> Iterator[Replacement]:
    inner = [] if node.closed_forms is None else list(replacements(node.closed_forms, Correspondence(scope.domain)))
    (formula,), steps = address_steps([node.expr], inner, always_rename=True)
    step = CheckerStep("limit", node.variable, {"value": node.value, "steps": steps})
    yield _replace_limit(node, formula, [step], scope)


@replacements.register
def _limit_of_partial_sums(node: PartialTotals, scope: Correspondence) -> Iterator[Replacement]:
    images, steps = {}, [CheckerStep("partial sums", node.variable, {})]
    for part, total in zip(node.parts, node.totals, strict=True):
        variables = _new_variables(part)
        images[part] = replace_everywhere(part, variables)
        found = replacements(total, Correspondence(scope.domain))
        steps += [step.replace(variables) for own in found for step in own.steps]
    yield _replace_limit(node, replace_everywhere(node.expr, images), steps, scope)


def _replace_limit(node: LimitValue, formula: sp.Expr, steps: list[CheckerStep], scope: Correspondence) -> Replacement:
    images = scope.meanings | {node.variable: Renamed(node.variable.name, node.variable)}
    images[sp.GoldenRatio] = (1 + sp.sqrt(5)) / 2  # as the sides have it
    restated = sp.Limit(replace_everywhere(formula, images), images[node.variable], sp.oo)
    own_steps = [step.replace(images) for step in steps]
    return Replacement(scope.restore(node.claim.sides[0]), own_steps, restated=restated)


# A step finds its sum or product by the variable.


def steps_for_sides(claim: Identity, proof: Proof) -> tuple[list[sp.Expr], list[CheckerStep], Sequence[sp.Basic]]:
    """The sides of ``claim`` with the variables that the steps name, those steps, and where the sides have values."""
    found = list(replacements(proof, Correspondence(claim.domain)))
    point = proof.point if isinstance(proof, Counterexample) else {}
    integers = {name: point[name] for name in claim.variables if name in point}
    sides, steps = address_steps(list(claim.sides), [own for own in found if own.restated is None], integers)
    limits = {expand_indices(own.total): own for own in found if own.restated is not None}
    for place, side in enumerate(sides):
        for limit in sp.ordered(side.atoms(sp.Limit)):
            if (own := limits.get(expand_indices(limit))) is None:
                raise UnsupportedError(f"no certificate was found for {quote(limit)}; use explain() for it")
            sides[place] = replace_everywhere(sides[place], {limit: own.restated})
            steps = [*own.steps, *steps]
    return sides, steps, _defined_if(found)


def address_steps(
    formulas: list[sp.Expr], found: list[Replacement], point: Point | None = None, *, always_rename: bool = False
) -> tuple[list[sp.Expr], list[CheckerStep]]:
    """The steps for the sums and products in ``formulas``, which come back with new variables where those clash.

    With a ``point``, the replacements are about the formulas at that point.
    """
    totals = [total for formula in formulas for total in outer_totals(formula)]
    uses = Counter(variable for total in totals for variable in _bound_variables(total))
    targets = [_find_target(own.total, totals, point or {}) for own in found]
    renamed, steps = [], []
    for formula in formulas:
        images = {}
        for total in outer_totals(formula):
            own = _by_cases([own for own, target in zip(found, targets, strict=True) if target == total])
            is_shared = any(uses[variable] > 1 for variable in _bound_variables(total))
            variables = _new_variables(total) if always_rename or (own and is_shared) else {}
            images[total] = replace_everywhere(total, variables)
            steps += [step.replace(variables) for step in own]
        renamed.append(replace_everywhere(formula, images))
    return renamed, steps


def _find_target(wanted: sp.Expr, totals: list[sp.Expr], point: Point) -> sp.Expr | None:
    """The one of the ``totals`` that the proof writes as ``wanted``, whose terms it may have put in another form."""
    wanted = expand_indices(replace_free(wanted, point))
    forms = {total: expand_indices(replace_free(total, point)) for total in totals}
    alike = [total for total, form in forms.items() if form.func is wanted.func and form.limits == wanted.limits]
    if len(alike) > 1:
        alike = [total for total in alike if forms[total] == wanted]
    return alike[0] if alike else None


def _by_cases(found: list[Replacement]) -> list[CheckerStep]:
    """The steps of the first replacement whose tests hold. All are for one sum or product."""
    if not found:
        return []
    (_, steps, tests, *_), otherwise = found[0], _by_cases(found[1:])
    for test in reversed(tests):
        steps = [CheckerStep("cases", None, {"test": test, "then": steps, "otherwise": otherwise})]
    return steps


def outer_totals(expr: sp.Basic) -> list[sp.Expr]:
    """The sums and products in ``expr`` that lie in no other, and in no limit."""
    if isinstance(expr, (*RANGED, sp.Limit)):
        return [] if isinstance(expr, sp.Limit) else [expr]
    return list(dict.fromkeys(total for part in expr.args if part.has(*RANGED) for total in outer_totals(part)))


def _bound_variables(expr: sp.Expr) -> set[sp.Symbol]:
    return {variable for total in expr.atoms(*RANGED) for variable in total.variables}


def _new_variables(expr: sp.Expr) -> Point:
    """For the variable of each sum and product in ``expr``, one that no other has."""
    return {variable: Renamed(variable.name, variable) for variable in _bound_variables(expr)}
