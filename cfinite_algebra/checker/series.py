"""The rules for a sum from a finite limit to infinity, and what they share: :doc:`/proofs/certificate`."""

from __future__ import annotations

from collections.abc import Mapping
from math import comb

from ..budget import require
from .fields import as_list, reject, reject_format
from .generalisation import with_factorials
from .indices import IndexForm
from .meter import STEP, spend
from .nodes import MINUS_ONE, ONE, ZERO, Node, add_all, difference, multiply, node, number, within
from .rewriting import at
from .site import Site


def parts_of_series(site: Site) -> tuple[str, IndexForm, Node]:
    """The variable, the lower limit and the summand."""
    variable, lower, upper, summand = site.total.arguments
    if lower is None or upper is not None:
        reject(f"the rule {site.fields['rule']} needs a finite lower limit and an infinite upper one")
    return variable, lower, summand


def read_constant(site: Site, tree: object) -> Node:
    formula = site.reader.constant(tree, site.scope)
    site.hypotheses.define(formula, site.claim.region)
    return formula


def read_monic(site: Site, tree: object) -> list[Node]:
    written = as_list(tree, "a polynomial")
    require("order", len(written) - 1, "the order of the recurrence of a series")
    p = [read_constant(site, coefficient) for coefficient in written]
    if p[-1] is not ONE:
        reject("the polynomial of a series is not monic")
    return p


def _require_decay(site: Site, p: list[Node], terms: Node, starts: list[IndexForm]) -> None:
    """From the largest of the ``starts`` on, the ``terms`` must obey the recurrence p, whose roots are small."""
    variable = site.total.arguments[0]
    place = IndexForm.of(variable)
    site.hypotheses.assume_small_roots(p)
    shifted = add_all(multiply(c, at(terms, {variable: place + step})) for step, c in enumerate(p))
    site.require(shifted, tuple(place - start for start in starts), "the terms of a series do not obey its recurrence")


def decay(site: Site) -> Node:
    """If f obeys a recurrence p with small roots from some place on, then its first terms there give p(1)·Σ f."""
    variable, lower, summand = parts_of_series(site)
    p = read_monic(site, site.fields["polynomial"])
    written = as_list(site.fields["from"], "from", may_be_empty=True)
    require("nesting", len(written), "the number of places from which a recurrence holds")
    starts = [lower, *(site.reader.index(tree, site.scope) for tree in written)]
    _require_decay(site, p, summand, starts)

    def value(start: IndexForm) -> Node:
        terms = (multiply(add_all(p[t + 1 :]), at(summand, {variable: start + t})) for t in range(len(p) - 1))
        rest = multiply(add_all(terms), node("^", add_all(p), -1))
        return rest if start == lower else add_all([node("sum", variable, lower, start - 1, summand), rest])

    result = value(lower)
    for start in starts[1:]:  # the largest one counts
        result = within(tuple(start - other for other in starts if other != start), value(start), result)
    return at(result, {})


def require_vanishing_ratio(site: Site, gap: Node) -> None:
    """Reject unless ``gap`` tends to 0: the scale s must grow like j^d, and s·gap like a lower power."""
    variable, lower, _ = parts_of_series(site)
    place, degree = IndexForm.of(variable), site.fields["degree"]
    if type(degree) is not int or degree < 0:
        reject_format("a degree must be an integer that is not negative")
    require("order", degree, "the degree of a scale")
    p, leading = read_monic(site, site.fields["polynomial"]), read_constant(site, site.fields["leading"])
    scale = site.reader.formula(site.fields["scale"], site.scope | {variable})
    site.define(scale, (place - lower,))
    site.hypotheses.assume_nonzero(leading)

    def differences(formula: Node) -> Node:
        shifts = {step: at(formula, {variable: place + (degree - step)}) for step in range(degree + 1)}
        return _alternating(shifts, degree, by_top=False)

    _require_decay(site, p, difference(differences(scale), leading), [lower])
    _require_decay(site, p, differences(multiply(scale, gap)), [lower])


def column(site: Site) -> Node:
    """Σ binomial(u + v, u)·w(u) over u ≥ 0 is (1 − σ)^(−v−1) w at 0, where σ shifts u. That has a recurrence in v."""
    variable, lower, summand = parts_of_series(site)
    place, inside = IndexForm.of(variable), site.scope | {variable}
    p, factor = read_monic(site, site.fields["polynomial"]), site.reader.formula(site.fields["factor"], inside)
    start, level = (site.reader.index(site.fields[key], site.scope) for key in ("start", "level"))
    bottom = site.reader.index(site.fields["bottom"], inside)
    stride, first = as_progression(bottom.at({variable: place + start}), variable)
    if not 0 <= first < stride:
        reject("the start is not the first place of the binomial's column")
    site.define(add_all([summand, factor]), (place - start,))
    site.require(ONE, (-level - 1,), "the level of a binomial's column can be negative")
    gap = difference(summand, multiply(node("binomial", bottom + level, bottom), factor))
    site.require(with_factorials(gap), (place - start,), "the terms of a series are not a binomial times its factor")
    _require_decay(site, p, factor, [start])

    order = stride * (len(p) - 1)
    require("order", order, "the order of the recurrence of a series")
    spend(STEP * order**2)
    terms = {first + stride * t: at(factor, {variable: start + t}) for t in range(len(p) - 1)}
    inverse = node("^", add_all(p), -1)
    signature = [
        multiply(MINUS_ONE, inverse, _alternating({stride * t: c for t, c in enumerate(p)}, lag, by_top=True))
        for lag in range(1, order + 1)
    ]
    parts = [node("sum", variable, lower, start - 1, summand)]
    for power in range(order):  # (1 − σ)^power w, times the solution that is 1 at v = −1 − power
        initial = [ONE if v == -1 - power else ZERO for v in range(-order, 0)]
        solution = node("term", node("sequence", "column", -order, order, *signature, *initial), level)
        parts.append(multiply(_alternating(terms, power, by_top=False), solution))
    return add_all(parts)


def _alternating(values: Mapping[int, Node], other: int, *, by_top: bool) -> Node:
    """Σ (−1)^bottom·binomial(top, bottom)·value, where the keys are the tops or the bottoms."""
    pairs = ((key, other) if by_top else (other, key) for key in values)
    weights = (number((-1) ** bottom * comb(top, bottom)) for top, bottom in pairs)
    return add_all(map(multiply, weights, values.values()))


def as_progression(index: IndexForm, variable: str) -> tuple[int, int]:
    """The numbers a > 0 and b, if ``index`` is a·variable + b."""
    stride = int(index.terms.get((variable,), 0))
    if stride < 1 or (index - IndexForm.of(variable) * stride).symbols:
        reject("a place in a series is not a rising progression of numbers")
    return stride, int(index.constant)
