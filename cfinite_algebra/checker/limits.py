"""Whether a formula tends to 0 as one symbol grows, by its largest roots: :doc:`/proofs/certificate`."""

from __future__ import annotations

from fractions import Fraction
from math import inf

from flint import fmpq

from .arctangents import Angle, has_arctangent, separate_angle
from .breakpoints import NoRecurrence
from .generalisation import exponentials_in, without_exponentials
from .growth import is_negligible
from .indices import IndexForm
from .inequalities import Region, highest
from .nodes import MINUS_ONE, ONE, PI, ZERO, Node, add_all, difference, inverse, multiply, node, number
from .rewriting import clear_denominators, recentre, replace_parts
from .signs import possible_signs
from .site import Site
from .values import Extension, Valuation


def tends_to_zero(gap: Node, site: Site) -> bool:
    """Whether that is shown, as the variable of the series at ``site`` grows from its lower limit."""
    variable, lower, _, _ = site.total.arguments
    place, extension = IndexForm.of(variable), site.claim.extension
    gap = _far_out(gap, variable)
    if not has_arctangent(gap):
        return _is_negligible(gap, variable, extension)
    for around in site.regions:
        for angle, rest, region in separate_angle(gap, (*around, place - lower)):
            if highest(region, place) == inf:
                limit = _limit_of_angle(angle, variable, region, extension)
                if limit is None or not site.hypotheses.holds(limit, around):
                    return False
                if rest is not ZERO and not _is_negligible(rest, variable, extension):
                    return False
    return True


def _far_out(formula: Node, variable: str) -> Node:
    """``formula`` for large values of ``variable``, without the tests that are linear in it."""

    def branch(part: Node) -> Node | None:
        if part.operator != "if":
            return None
        test, then, otherwise = part.arguments
        if not (test.is_linear and variable in test.symbols and formula.bound.isdisjoint(test.symbols)):
            return None
        return replace_parts(then if test.terms[variable,] > 0 else otherwise, branch)

    return replace_parts(formula, branch)


def _limit_of_angle(angle: Angle, variable: str, region: Region, extension: Extension | None) -> Node | None:
    """Each tangent that varies must tend to 0, to ±1, to infinity, or to ± one of those that do not vary."""
    constants = [term.arguments[0] for term in angle if term is not PI and variable not in term.symbols]
    candidates = [ZERO, *(multiply(sign, constant) for constant in [*constants, ONE] for sign in (ONE, MINUS_ONE))]
    terms = []
    for term, multiple in angle.items():
        limit = (
            term
            if variable not in term.symbols
            else _limit_of_arctangent(term, candidates, variable, region, extension)
        )
        if limit is None:
            return None
        terms.append(multiply(_number(multiple), limit))
    return add_all(terms)


def _limit_of_arctangent(
    call: Node, candidates: list[Node], variable: str, region: Region, extension: Extension | None
) -> Node | None:
    (tangent,) = call.arguments
    for candidate in candidates:
        if _is_negligible(difference(tangent, candidate), variable, extension):
            return node("atan", candidate)
    signs = possible_signs(tangent, region, extension) - {0}
    if len(signs) == 1 and _is_negligible(inverse(tangent), variable, extension):
        return multiply(_number(Fraction(min(signs), 2)), PI)
    return None


def _number(value: Fraction) -> Node:
    return number(fmpq(value.numerator, value.denominator))


def _is_negligible(gap: Node, variable: str, extension: Extension | None) -> bool:
    """For a quotient of sequences in the variable, or in a power such as 2^variable."""
    if powers := exponentials_in(gap):
        exponents = [power.exponent - power.exponent.constant for power in powers]
        if not all(list(exponent.terms) == [(variable,)] and exponent.terms[variable,] > 0 for exponent in exponents):
            return False
        if not set(gap.symbols) <= {variable}:
            return False
        *_, (gap, _) = without_exponentials(gap, ())
        if len(gap.symbols) != 1 or variable in gap.symbols:
            return False
        (variable,) = gap.symbols
    gap, _ = recentre(gap, variable)
    if not set(gap.symbols) <= {variable}:
        return False
    try:
        quotient = clear_denominators(gap, None)
        return is_negligible(quotient.top, quotient.bottom, variable, Valuation(gap, extension))
    except NoRecurrence:
        return False
