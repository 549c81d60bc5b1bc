"""The rules that take the Taylor series of exp or of log out of a series: :doc:`/proofs/certificate`."""

from __future__ import annotations

from typing import NamedTuple

from flint import fmpq

from ..budget import require
from .fields import as_list, reject, reject_format
from .indices import IndexForm
from .meter import STEP, spend
from .nodes import MINUS_ONE, ONE, ZERO, Node, add_all, difference, multiply, node, number, within
from .rewriting import at
from .series import as_progression, parts_of_series, read_constant, read_monic
from .site import Site


def exponential(site: Site) -> Node:
    """Takes c·Σ s^m/m! out of a series, where m runs through all integers, the even ones, or the odd ones."""
    base, place = read_constant(site, site.fields["base"]), _place(site)
    stride, shift = as_progression(place, site.total.arguments[0])
    if stride > 2 or base.symbols:
        reject("an exponential series needs a stride of 1 or 2, and a base without integer symbols")
    site.hypotheses.define(term := node("if", place, node("power", base, place), ZERO), site.claim.region)
    whole = node("exp", base)
    if stride == 2:
        mirrored = multiply(MINUS_ONE if shift % 2 else ONE, node("exp", multiply(MINUS_ONE, base)))
        whole = multiply(number(fmpq(1, 2)), add_all([whole, mirrored]))
    return _without(site, multiply(term, node("factorial", place, -1)), -(shift // stride), whole)


def logarithm(site: Site) -> Node:
    """Takes c·Σ (r^m + s^m)/m = −c·log((1 − r)(1 − s)) out of a series, or the same with one root."""
    p, place = read_monic(site, site.fields["polynomial"]), _place(site)
    stride, shift = as_progression(place, site.total.arguments[0])
    if stride > 1 or len(p) not in (2, 3) or add_all(p).symbols:
        reject("a logarithmic series needs the stride 1, and one or two roots without integer symbols")
    power_sum = node("term", _power_sums(p), place)
    term = node("if", place - 1, multiply(power_sum, node("^", node("index", place), -1)), ZERO)
    site.hypotheses.define(term, site.claim.region)
    site.hypotheses.assume_small_roots(p, or_on_circle=True)
    return _without(site, term, 1 - shift, multiply(MINUS_ONE, node("log", add_all(p))))


def taylor(site: Site) -> Node:
    """Takes Σ u(m)/m! or Σ u(m)/m out of a series, where u(m) = Σ A(r)·rᵐ over the roots r of some polynomials.

    The series has the terms with m = a·k + b, so u must be 0 at all other m.
    """
    function, place = site.fields["function"], _place(site)
    stride, shift = as_progression(place, site.total.arguments[0])
    require("order", stride, "the stride of a series")
    if function not in ("exp", "log"):
        reject_format("the function of a Taylor series must be exp or log")
    parts = [_read_roots(site, part) for part in as_list(site.fields["parts"], "parts")]

    def u(index: IndexForm) -> Node:
        return add_all(roots.sum_of_powers(index) for roots in parts)

    for other in (place + step for step in range(1, stride)):
        site.require(u(other), (other,), "a Taylor series has terms between those of the given one")
    if function == "exp":
        least, weight, values = 0, node("factorial", place, -1), [_sum_of_exponentials(roots) for roots in parts]
    else:
        least, weight, values = 1, node("^", node("index", place), -1), [_sum_of_logs(site, roots) for roots in parts]
    term, whole = within((place - least,), multiply(u(place), weight)), add_all(values)
    site.hypotheses.define(add_all([term, whole]), site.claim.region)
    return _without(site, term, -((shift - least) // stride), whole)


class _Roots(NamedTuple):
    """The roots r of a monic ``polynomial``, each with the weight A(r), whose coefficients are the ``amplitude``."""

    polynomial: list[Node]
    amplitude: list[Node]
    #: For two roots μ ± d or μ ± i·d: "atanh" or "atan", and d.
    gap: tuple[str, Node] | None

    def sum_of_powers(self, index: IndexForm) -> Node:
        """Σ A(r)·r^index."""
        power_sums = _power_sums(self.polynomial)
        return add_all(multiply(a, node("term", power_sums, index + i)) for i, a in enumerate(self.amplitude))

    def root_sum(self, function: str) -> Node:
        """Σ A(r)·exp(r) or Σ A(r)·log(1 − r), as ``function`` is expsum or logsum."""
        lower = self.polynomial[:-1]
        return add_all(multiply(a, node(function, number(i), *lower)) for i, a in enumerate(self.amplitude))


def _read_roots(site: Site, part: object) -> _Roots:
    match part:
        case [polynomial, list(amplitude), None | ["atan" | "atanh", _] as gap]:
            p = read_monic(site, polynomial)
            if len(amplitude) != len(p) - 1 or not amplitude or add_all(p).symbols or (gap and len(p) != 3):
                reject("roots need a polynomial without integer symbols, an amplitude for each, and two for a gap")
            coefficients = [read_constant(site, tree) for tree in amplitude]
            return _Roots(p, coefficients, (str(gap[0]), read_constant(site, gap[1])) if gap else None)
    reject_format("a part of a Taylor series must have a polynomial, an amplitude and a gap")


def _power_sums(p: list[Node]) -> Node:
    """The sequence Σ rᵐ over the roots r of ``p``. Newton's identities give its first values."""
    signature = [multiply(MINUS_ONE, c) for c in reversed(p[:-1])]
    initial = [number(len(signature))]
    for m in range(1, len(signature)):
        earlier = (multiply(signature[lag - 1], initial[m - lag]) for lag in range(1, m))
        initial.append(add_all([*earlier, multiply(number(m), signature[m - 1])]))
    return node("sequence", "power sum", 0, len(signature), *signature, *initial)


def _sum_of_exponentials(roots: _Roots) -> Node:
    """Σ A(r)·exp(r)."""
    if len(roots.amplitude) == 1:
        return multiply(roots.amplitude[0], node("exp", multiply(MINUS_ONE, roots.polynomial[0])))
    return roots.root_sum("expsum")


def _sum_of_logs(site: Site, roots: _Roots) -> Node:
    """−Σ A(r)·log(1 − r). For r = μ ± d that is −A(μ)·log p(1) + 2·A′·d·atanh(d/(1 − μ))."""
    p, (constant, *higher) = roots.polynomial, roots.amplitude
    site.hypotheses.assume_small_roots(p, or_on_circle=True)
    logarithm = multiply(MINUS_ONE, node("log", add_all(p)))
    if not higher:
        return multiply(constant, logarithm)
    if roots.gap is None:
        return multiply(MINUS_ONE, roots.root_sum("logsum"))
    (function, d), (slope,), middle = roots.gap, higher, multiply(number(fmpq(-1, 2)), p[1])
    sign = ONE if function == "atanh" else MINUS_ONE
    discriminant = difference(multiply(middle, middle), p[0])
    if d.symbols or not site.hypotheses.holds(difference(multiply(sign, d, d), discriminant), site.claim.region):
        reject("the gap is not half the distance between the two roots")
    odd = node(function, multiply(d, node("^", difference(ONE, middle), -1)))
    even = multiply(add_all([constant, multiply(slope, middle)]), logarithm)
    return add_all([even, multiply(number(2), sign, slope, d, odd)])


def _place(site: Site) -> IndexForm:
    return site.reader.index(site.fields["place"], site.scope | {site.total.arguments[0]})


def _without(site: Site, term: Node, first: int, whole: Node) -> Node:
    """The series with a multiple of another taken out, whose ``term`` is 0 before ``first`` and sums to ``whole``."""
    variable, lower, summand = parts_of_series(site)
    coefficient = read_constant(site, site.fields.get("coefficient", "1"))
    if lower.symbols:
        reject(f"the rule {site.fields['rule']} needs a number as the lower limit")
    missing = range(first, int(lower.constant))
    spend(STEP * max(0, missing.stop - missing.start))
    known = difference(whole, add_all(at(term, {variable: IndexForm.of(place)}) for place in missing))
    rest = node("sum", variable, lower, None, difference(summand, multiply(coefficient, term)))
    return add_all([multiply(coefficient, known), rest])
