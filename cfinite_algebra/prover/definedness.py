"""Where the sides of a claim have values: somewhere at all, and at each empty range. :doc:`/proofs/prover`."""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import sympy as sp

from ..domains import indices
from ..domains.indices import outermost
from ..domains.linear import is_linear
from ..domains.sets import Cone, Domain
from ..domains.terms import expand_indices
from ..errors import InvalidInputError, UndefinedTermError, UnsupportedError, quote
from ..expressions.binding import RANGED, depends_on, replace_free
from ..ring.points import admits, holds, is_zero
from ..sums.empty_ranges import divisors_of, empty_ranges, empty_ranges_at_poles
from .claims import Goal, Identity
from .instances import is_undefined_at
from .needs import Want, unmet_needs
from .signs import is_nonzero

#: So many cones of a domain are searched for one on which the sides may have values.
_CONES = 120
#: So many points of a domain are searched for one that meets all assumptions.
_POINTS = 100
_NOWHERE = "the sides are defined nowhere"


class Denominator(NamedTuple):
    """Something that a claim divides by. If the claim ``vanishing`` that it is 0 holds, so does the ``consequence``."""

    vanishing: Identity
    phrase: str
    consequence: str


def require_a_point(domain: Domain, where: sp.Basic) -> None:
    """An empty domain proves nothing. A small one is also held against assumptions such as "nonzero" or "prime"."""
    for count, point in enumerate(domain.points()):
        if count == _POINTS or all(admits(name, value) for name, value in point.items()):
            return
    raise InvalidInputError(f"the domain is empty: no integers that the assumptions allow meet {quote(where)}")


def require_a_value(claim: Identity) -> None:
    """A claim that holds only because it is defined nowhere is a mistake of its author's."""
    cones = claim.domain.cones()
    if not all(_is_undefined_on(claim.sides, cone) for cone in itertools.islice(cones, _CONES)):
        return
    if next(cones, None) is not None and not is_undefined_at(claim.sides, claim.general_point):
        raise UnsupportedError("cannot tell whether the sides have a value anywhere in the domain")
    raise UndefinedTermError("a side has no value at any integers that the assumptions allow")


def require_convergence(domain: Domain, convergence: sp.Basic) -> None:
    """Series whose ``convergence`` depends on the integers alone must be seen to converge somewhere."""
    if convergence is sp.true or not convergence.free_symbols <= set(domain.variables):
        return
    if not any(holds([convergence], point) for point in itertools.islice(domain.points(), _POINTS)):
        raise UnsupportedError(
            "cannot tell whether the sides have a value anywhere: at no point tried do all their series converge"
        )


def _is_undefined_on(sides: sp.Tuple, cone: Cone) -> bool:
    """True only if a side has no value on ``cone``. Its finite ranges are tried as half-lines from either end."""
    if is_undefined_at(sides, cone.general_point):
        return True
    if not any(own.values() for own in cone.box.intervals):
        return False
    downwards = Domain.box(replace(own, least=None) if own.values() else own for own in cone.box.intervals)
    return is_undefined_at(sides, Cone(cone.images, downwards).general_point)


def _on_same_domain(claim: Identity, left: sp.Expr, right: sp.Expr = sp.S.Zero) -> Identity:
    """The claim left = right. Its domain is not widened to a box, though it may lose the variables of a box."""
    other = claim.about([left, right])
    return other if claim.domain.is_box else replace(other, domain=claim.domain)


def require_nonzero_constants(claim: Identity) -> None:
    """A constant that the sides divide by must be shown nonzero."""
    for factor in _factors(claim.sides, claim):
        if factor.is_number and not factor.has(*RANGED, sp.Integral, sp.Piecewise):
            vanishes = is_zero(factor)
            if vanishes:
                raise UndefinedTermError(f"{_NOWHERE}: they divide by {_describe_divisor(factor, claim)}, which is 0")
            if vanishes is None:
                raise UnsupportedError(f"the sides divide by the constant {quote(factor)}, which may be zero")


def divisors(claim: Identity) -> Iterator[Denominator]:
    """What the sides divide by, and what the terms of each of their sums and products do."""
    product = sp.Mul(*_factors(claim.sides, claim))
    if not product.is_number or product.has(*RANGED):
        yield Denominator(
            _on_same_domain(claim, product), f"they divide by {_describe_divisor(product, claim)}", _NOWHERE
        )
    for total in _totals(claim.sides):
        yield from _divisors_of_terms(total, claim, total)


def _describe_divisor(divisor: sp.Expr, claim: Identity) -> str:
    """The words that follow "divide by". The argument of a logarithm counts as a divisor too."""
    is_argument = any(logarithm.args[0].has(*sp.Mul.make_args(divisor)) for logarithm in claim.sides.atoms(sp.log))
    return f"or take the logarithm of {quote(divisor)}" if is_argument else quote(divisor)


def _factors(expr: sp.Basic, claim: Identity) -> list[sp.Expr]:
    """What must not be 0 for ``expr`` to have a value, outside its sums and products, unless it plainly is not."""
    factors = []
    for want, subject in unmet_needs(sp.Tuple(expr), claim.general_point):
        if want is Want.NONZERO:
            factors.append(subject)
        elif want is Want.VALUE and isinstance(subject, sp.Piecewise):
            by_branch = [(sp.Mul(*_factors(branch, claim)), condition) for branch, condition in subject.args]
            if all(product != 1 for product, _ in by_branch):
                factors.append(sp.Piecewise(*by_branch))
        elif want is Want.VALUE and isinstance(subject, (sp.Function, sp.Pow)):
            factors += _factors(sp.Tuple(*subject.args, *_reciprocals(subject, claim)), claim)
    return list(dict.fromkeys(factors))


def _reciprocals(node: sp.Expr, claim: Identity) -> list[sp.Expr]:
    """The reciprocal of the argument that a logarithm, a remainder or a negative power needs to be nonzero."""
    if isinstance(node, sp.log) or (node.is_Pow and replace_free(node.exp, claim.general_point).is_negative):
        return [1 / node.args[0]]
    return [1 / node.args[1]] if isinstance(node, sp.Mod) else []


def _totals(expr: sp.Basic) -> Iterator[sp.Expr]:
    """The sums and products in ``expr`` that are in no other one, and in no branch."""
    if isinstance(expr, RANGED):
        yield expr
    elif isinstance(expr, (sp.Tuple, sp.Add, sp.Mul, sp.Pow, sp.Function)) and not isinstance(expr, sp.Piecewise):
        for argument in expr.args:
            yield from _totals(argument)


def _divisors_of_terms(total: sp.Expr, claim: Identity, outer: sp.Expr) -> Iterator[Denominator]:
    """Those of the terms at the limits, or of the general term if the range may be reversed or lies in another."""
    body, sum_range = outermost(total)
    count = indices.expand(replace_free(sum_range.terms, claim.general_point))
    if count == 0:
        return
    name = next(claim.new_symbols(sum_range.variable.name[:1] + "kjil", integer=True))
    general = replace_free(body, {sum_range.variable: name})
    domain = replace(claim.domain, variables=(*claim.variables, name))
    inside = Identity(sp.Tuple(general, sp.S.Zero), domain, claim.names)
    terms = [general]
    if count.is_extended_nonnegative and total is outer:
        terms += [replace_free(body, {sum_range.variable: end}) for end in sum_range[1:] if not end.is_infinite]
    for term in terms:
        product = sp.Mul(*_factors(term, inside))
        if product != 1:
            subject = "its terms divide" if term is general else "a term at a limit divides"
            phrase = f"{subject} by {_describe_divisor(replace_free(product, {name: sum_range.variable}), claim)}"
            vanishing = _on_same_domain(inside, product)
            yield Denominator(vanishing, phrase, f"{quote(outer)} has no value unless it is empty")
    for inner in _totals(general):
        yield from _divisors_of_terms(inner, inside, outer)


def empty_range_goals(claim: Identity) -> Iterator[Goal]:
    """The claim wherever a sum is empty although its terms may divide by 0. Clearing denominators skips those."""
    ranges = []
    for total in _totals(claim.sides):
        body, sum_range = outermost(total)
        ranges += empty_ranges_at_poles(body, sum_range, claim.variables)
        if _has_varying_constant_divisor(total, claim):
            ranges += empty_ranges(sum_range, claim.variables)
    for empty in dict.fromkeys(ranges):
        if empty.solution is None or not indices.is_integral(empty.solution[1], claim.variables):
            raise UnsupportedError(
                f"cannot decide the identity where {quote(empty.factor)} = 0: a range is empty there, "
                "and its terms may divide by 0"
            )
        name, value = empty.solution
        if replace_free(empty.factor, claim.general_point).expand().is_nonzero:
            continue
        point, equation = {name: value}, sp.Eq(name, value, evaluate=False)
        section = claim.domain.where(equation) if is_linear(equation, claim.variables) else claim.domain
        if not (section.is_empty() or is_undefined_at(claim.sides, point)):
            yield Goal(_on_same_domain(replace(claim, domain=section), *claim.at(point).sides), point)


def _has_varying_constant_divisor(total: sp.Expr, claim: Identity) -> bool:
    """Whether all terms divide by one expression in the variables of the claim, which may be 0."""
    shared = [divisor for divisor in divisors_of(total.function) if divisor.free_symbols <= total.free_symbols]
    varying = [divisor for divisor in shared if depends_on(divisor, claim.variables)]
    return not all(is_nonzero(expand_indices(replace_free(divisor, claim.general_point))) for divisor in varying)
