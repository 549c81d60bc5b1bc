"""The rules that give the truth value of an atom, or the value of an operation, from premises that are simpler.

Each checks its witnesses, and returns its result with the premises that must still be proved.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from math import gcd
from typing import Any, NamedTuple

from ...budget import require
from ..fields import as_list, as_name, as_number, as_pair, quote_value, reject, reject_format
from ..hypotheses import Hypotheses
from ..indices import IndexForm, new_symbol
from ..inequalities import is_possible
from ..meter import spend
from ..nodes import MINUS_ONE, ONE, ZERO, Node, add_all, difference, multiply, node, number, raised
from ..reading import Comparison, as_polynomial
from ..rewriting import at
from ..rules import apply_steps
from ..signs import Signs, product_of_signs, signs_of_sequence
from ..site import Site
from .boxes import Box, require_own_divisors, require_plain
from .propositions import CONSTANTS, OPERATIONS, SIGNS, outer_nodes, replace_operand

RuleFields = Mapping[str, Any]


class Premise(NamedTuple):
    """A ``proposition`` that must have the ``truth`` value, on the same box unless it has one of its own."""

    proposition: Node
    truth: bool = True
    box: Box | None = None


class Inference(NamedTuple):
    result: Node
    premises: Sequence[Premise] = ()


class InferenceRule(NamedTuple):
    """It applies to a node with one of the ``operators``, and has these ``fields`` besides ``premises``."""

    operators: tuple[str, ...]
    fields: tuple[str, ...]
    apply: Callable[[Node, RuleFields, Box], Inference]


def _premise(kind: str, *operands: Node) -> Premise:
    return Premise(node(kind, *operands))


def _integer(formula: Node) -> Premise:
    return _premise("divides", ONE, formula)


def _plus(formula: Node, constant: int) -> Node:
    return add_all([formula, number(constant)])


def _gap(comparison: Node) -> Node:
    return difference(*comparison.parts)


def as_integer(value: object, least: int | None = None) -> int:
    if type(value) is not int or (least is not None and value < least):
        reject_format(f"{quote_value(value)} is not an integer in the range that its place needs")
    return value


def _as_truth(value: object) -> bool:
    if type(value) is not bool:
        reject_format(f"{quote_value(value)} is not true or false")
    return value


def _as_direction(value: object) -> int:
    if as_integer(value) not in (1, -1):
        reject_format("a direction must be 1 or -1")
    return as_integer(value)


def _by_signs(comparison: Node, signs: Signs) -> Node:
    """The truth value of a comparison whose sides differ by something with one of these ``signs``."""
    wanted = SIGNS[comparison.operator]
    if not (signs <= wanted or signs.isdisjoint(wanted)):
        reject("the sign of a difference is not shown to decide a comparison")
    return CONSTANTS[signs <= wanted]


def _require_zero(box: Box, formula: Node, otherwise: str) -> None:
    if not box.is_zero(formula):
        reject(otherwise)


# Comparisons.


def _sign(comparison: Node, fields: RuleFields, box: Box) -> Inference:
    gap = _gap(comparison)
    require_plain(gap)
    gap = box.without_idle_symbols(gap) if len(gap.symbols) > 1 else gap
    box.valuation(gap)
    modulus = as_integer(fields["modulus"], 1)
    return Inference(_by_signs(comparison, signs_of_sequence(gap, box.region, box.statement.extension, modulus)))


def _parts(comparison: Node, fields: RuleFields, box: Box) -> Inference:
    form = _gap(comparison)
    if fields["form"] is not None:
        form = box.witness(fields["form"])
        _require_zero(box, difference(_gap(comparison), form), "a form is not the difference of the sides")
    return Inference(_by_signs(comparison, box.signs_by_parts(form)))


def _equal(comparison: Node, fields: RuleFields, box: Box) -> Inference:
    left, right = comparison.parts
    _require_equal(box, left, right, fields["steps"])
    return Inference(_by_signs(comparison, frozenset([0])))


def _require_equal(box: Box, left: Node, right: Node, steps: object) -> None:
    """The two sides are equal wherever both have values, by the ``steps`` for their sums."""
    statement, gap = box.statement, difference(left, right)
    require_plain(gap)
    hypotheses = Hypotheses(statement)
    hypotheses.define(gap, box.region, is_stated=True)
    early = set(hypotheses.early)
    site = Site(left, [box.region], statement.integers, {}, statement, box.formula_reader(), hypotheses)
    left, right = apply_steps([left, right], steps, site)
    site.require_equal(left, right, "the two sides of an equation differ")
    require_own_divisors(hypotheses, gap)
    if set(hypotheses.early) != early:
        reject("its proof needs a condition that it does not state")


def _factors(comparison: Node, fields: RuleFields, box: Box) -> Inference:
    """Times positive factors, the difference of the sides is ``product``."""
    factors = [as_pair(own, "a factor") for own in as_list(fields["factors"], "factors")]
    bases = [box.witness(base) for base, _ in factors]
    powers = (node("^", base, as_integer(exponent)) for base, (_, exponent) in zip(bases, factors, strict=True))
    product, truth = box.witness(fields["product"]), _as_truth(fields["truth"])
    _require_zero(box, difference(multiply(_gap(comparison), *powers), product), "a product with factors is wrong")
    rest = Premise(node(comparison.operator, product, ZERO), truth)
    return Inference(CONSTANTS[truth], [*(_premise(">", base, ZERO) for base in bases), rest])


def _stronger(comparison: Node, fields: RuleFields, box: Box) -> Inference:
    margin, direction = box.witness(fields["margin"]), _as_direction(fields["direction"])
    stronger = _premise(">", difference(multiply(number(direction), _gap(comparison)), margin), ZERO)
    return Inference(_by_signs(comparison, frozenset([direction])), [_premise(">=", margin, ZERO), stronger])


def _sign_by_induction(comparison: Node, fields: RuleFields, box: Box) -> Inference:
    direction, is_strict = _as_direction(fields["direction"]), _as_truth(fields["strict"])
    term, remainder = multiply(number(direction), _gap(comparison)), box.witness(fields["remainder"])
    coefficients, first_terms = _recurrence(term, remainder, fields, box)
    premises = [_premise(">=", part, ZERO) for part in (*coefficients, remainder)]
    premises += [_premise(">", add_all(coefficients), ZERO)] if is_strict else []
    premises += [_premise(">" if is_strict else ">=", own, ZERO) for own in first_terms]
    return Inference(_by_signs(comparison, frozenset([direction] if is_strict else [0, direction])), premises)


def _recurrence(term: Node, remainder: Node, fields: RuleFields, box: Box) -> tuple[list[Node], list[Node]]:
    """The coefficients of a recurrence that ``term`` is shown to obey with this ``remainder``, and its first terms."""
    k = as_name(fields["variable"])
    if k not in box.statement.integers or None not in box.ends(k) or (least := box.ends(k)[0]) is None:
        reject("an induction needs a symbol with a least value and no largest")
    box.require_values(term)
    coefficients = [box.witness(tree) for tree in as_list(fields["coefficients"], "coefficients")]
    *earlier, last = (at(term, {k: IndexForm.of(k) + step}) for step in range(len(coefficients) + 1))
    combination = add_all([*map(multiply, coefficients, earlier), remainder])
    _require_zero(box, difference(last, combination), "the recurrence of an induction is wrong")
    return coefficients, [at(term, {k: IndexForm.of(least + step)}) for step in range(len(coefficients))]


def _general_index(atom: Node, fields: RuleFields, box: Box) -> Inference:
    """The atom is an instance of one with a new symbol, whose value ``meaning`` is at least ``least``."""
    u, truth = as_name(fields["variable"]), _as_truth(fields["truth"])
    meaning = as_polynomial(box.witness(fields["meaning"]))
    if u in box.statement.integers or meaning is None or meaning.denominator != 1:
        reject("a general index needs a new symbol, and a polynomial with integer coefficients")
    domain = box.statement.domain
    if fields["least"] is not None:
        domain += (Comparison(">=", IndexForm.of(u) - as_integer(fields["least"])),)
        if -1 in box.signs_by_parts(node("index", meaning - fields["least"])):
            reject("a general index can be less than its least value")
    wider = box.with_domain(box.statement.integers | {u}, domain)
    operands = [wider.witness(tree) for tree in as_list(fields["operands"], "operands")]
    if len(operands) != len(atom.parts):
        reject_format("a general atom has the wrong number of operands")
    for general, own in zip(operands, atom.parts, strict=True):
        _require_zero(box, difference(at(general, {u: meaning}), own), "an atom is no instance of the general one")
    return Inference(CONSTANTS[truth], [Premise(node(atom.operator, *operands), truth, wider)])


# Divisibility and squares.


def _quotient(atom: Node, fields: RuleFields, box: Box) -> Inference:
    (divisor, multiple), quotient = atom.parts, box.witness(fields["quotient"])
    _require_zero(box, difference(multiple, multiply(divisor, quotient)), "a quotient is wrong")
    return Inference(CONSTANTS[True], [_integer(quotient)])


def _nonzero_remainder(atom: Node, fields: RuleFields, box: Box) -> Inference:
    (divisor, multiple), remainder = atom.parts, box.witness(fields["remainder"])
    bounds = _premise("!=", remainder, ZERO), _premise("<", node("abs", remainder), node("abs", divisor))
    return Inference(CONSTANTS[False], [_premise("divides", divisor, difference(multiple, remainder)), *bounds])


def _multiples(atom: Node, fields: RuleFields, box: Box) -> Inference:
    divisor, multiple = atom.parts
    coefficients, first_terms = _recurrence(multiple, ZERO, fields, box)
    if fields["variable"] in divisor.symbols:
        reject("a divisor changes in the course of an induction")
    first_cases = (_premise("divides", divisor, term) for term in first_terms)
    return Inference(CONSTANTS[True], [*map(_integer, coefficients), *first_cases])


def _square(atom: Node, fields: RuleFields, box: Box) -> Inference:
    root = box.witness(fields["root"])
    _require_zero(box, difference(atom.parts[0], node("^", root, 2)), "a square root is wrong")
    return Inference(CONSTANTS[True], [_integer(root)])


def _between_squares(atom: Node, fields: RuleFields, box: Box) -> Inference:
    (value,), root = atom.parts, box.witness(fields["root"])
    bounds = _premise("<", node("^", root, 2), value), _premise("<", value, node("^", _plus(root, 1), 2))
    return Inference(CONSTANTS[False], [_integer(root), _premise(">=", root, ZERO), *bounds])


def _negative(atom: Node, fields: RuleFields, box: Box) -> Inference:
    return Inference(CONSTANTS[False], [_premise("<", atom.parts[0], ZERO)])


def _obstruction(atom: Node, fields: RuleFields, box: Box) -> Inference:
    """The number has only remainders that no square has; or, in an equation, the difference has only nonzero ones."""
    modulus = as_integer(fields["modulus"], 2)
    residues = [as_integer(residue) for residue in as_list(fields["residues"], "residues")]
    spend(4 * modulus)
    is_square = atom.operator == "square"
    if not ({r * r % modulus for r in range(modulus)} if is_square else {0}).isdisjoint(residues):
        reject("a residue of an obstruction is no obstruction")
    remainder = node("mod", atom.parts[0] if is_square else _gap(atom), number(modulus))
    table = node("or", *(node("==", remainder, number(residue)) for residue in residues))
    return Inference(CONSTANTS[atom.operator == "!="], [Premise(table)])


# Atoms that are decided with an operation still in them.


def _both_branches(atom: Node, fields: RuleFields, box: Box) -> Inference:
    truth = _as_truth(fields["truth"])
    parts = [part for part in outer_nodes(atom) if part.operator in ("abs", "min", "max")]
    part = _chosen(parts, fields["part"])
    values = (part.parts[0], multiply(MINUS_ONE, part.parts[0])) if part.operator == "abs" else part.parts
    values = values[::-1] if part.operator == "min" else values
    return Inference(CONSTANTS[truth], [Premise(replace_operand(atom, part, value), truth) for value in values])


def _bounded(comparison: Node, fields: RuleFields, box: Box) -> Inference:
    """The sides differ by weight·(part − other), and x − 1 < floor(x) ≤ x ≤ ceiling(x) < x + 1."""
    part = _chosen([own for own in outer_nodes(comparison) if own.operator in ("floor", "ceiling")], fields["part"])
    weight, other, test = box.witness(fields["weight"]), box.witness(fields["other"]), as_name(fields["test"])
    if weight.symbols or test not in ("<", "<=", ">", ">="):
        reject_format("a bound on a floor needs a constant weight and an inequality")
    unknown = new_symbol("rounded", 0)
    value = node("index", IndexForm.of(unknown))
    gap = difference(replace_operand(_gap(comparison), part, value), multiply(weight, difference(value, other)))
    _require_zero(box.with_domain(box.statement.integers | {unknown}, box.statement.domain), gap, "a weight is wrong")
    step = -1 if part.operator == "floor" else 1
    is_far_side = -step in SIGNS[test]
    signs = product_of_signs(box.signs_by_parts(weight), frozenset([-step] if is_far_side else SIGNS[test]))
    return Inference(_by_signs(comparison, signs), [_premise(test, _plus(part.parts[0], step * is_far_side), other)])


def _chosen(parts: list[Node], place: object) -> Node:
    if as_integer(place, 0) >= len(parts):
        reject("a rule names an operation that is not there")
    return parts[as_integer(place)]


# The values of operations.


def _rounding(part: Node, fields: RuleFields, box: Box) -> Inference:
    (x,), value = part.parts, box.witness(fields["value"])
    if part.operator == "floor":
        return Inference(value, [_integer(value), _premise("<=", value, x), _premise("<", x, _plus(value, 1))])
    return Inference(value, [_integer(value), _premise("<=", x, value), _premise("<", _plus(value, -1), x)])


def _division(part: Node, fields: RuleFields, box: Box) -> Inference:
    (x, modulus), value = part.parts, box.witness(fields["value"])
    bounds = _premise("<=", ZERO, value), _premise("<", value, modulus)
    return Inference(value, [_premise("divides", modulus, difference(x, value)), *bounds])


def _constant(part: Node, fields: RuleFields, box: Box) -> Inference:
    value = box.witness(fields["value"])
    return Inference(value, [_premise("==", part, value)])


def _branch(part: Node, fields: RuleFields, box: Box) -> Inference:
    first, second = (*part.parts, ZERO)[:2]
    values = {
        "abs": {">=": first, "<=": multiply(MINUS_ONE, first)},
        "sign": {">": ONE, "<": MINUS_ONE, "==": ZERO},
        "max": {">=": first, "<=": second},
        "min": {">=": second, "<=": first},
    }[part.operator]
    if (test := as_name(fields["test"])) not in values:
        reject("a comparison does not tell the branch of an operation")
    return Inference(values[test], [_premise(test, first, second)])


def _root(part: Node, fields: RuleFields, box: Box) -> Inference:
    (radicand, degree), base = part.parts, box.witness(fields["base"])
    if degree.operator != "number" or degree.arguments[0].q != 1 or not 1 < degree.arguments[0] < 1000:
        reject("the degree of a root is no small integer")
    exponent = int(degree.arguments[0].p)
    _require_zero(box, difference(radicand, node("^", base, exponent)), "a root is wrong")
    if exponent % 2 == 0 and not fields["premises"]:
        return Inference(node("abs", base))
    return Inference(base, [_premise(">=", base, ZERO)])


def _gcd_of_multiple(part: Node, fields: RuleFields, box: Box) -> Inference:
    divisor, multiple = part.parts[:: _as_direction(fields["direction"])]
    return Inference(node("abs", divisor), [_premise("divides", divisor, multiple)])


def _bezout(part: Node, fields: RuleFields, box: Box) -> Inference:
    """u·a + v·b = c·w^e, with an exponent e that is not negative unless w is ±1."""
    (a, b), (u, v) = part.parts, map(box.witness, as_pair(fields["cofactors"], "cofactors"))
    constant, base = as_integer(fields["constant"], 1), as_integer(fields["base"])
    exponent = as_polynomial(box.witness(fields["exponent"]))
    if not base or exponent is None or exponent.denominator != 1:
        reject("a Bézout identity needs a power of a nonzero integer")
    right = multiply(number(constant), raised(number(base), exponent))
    _require_zero(box, difference(add_all([multiply(u, a), multiply(v, b)]), right), "a Bézout identity is wrong")
    premises = list(map(_integer, (a, b, u, v)))
    if abs(base) != 1:
        if -1 in box.signs_by_parts(node("index", exponent)):
            reject("the exponent in a Bézout identity can be negative")
        premises.append(_premise("==", _common_divisor(a, b, base), ONE))
    return Inference(ONE if constant == 1 else _common_divisor(a, b, constant), premises)


def _common_divisor(a: Node, b: Node, constant: int) -> Node:
    return node("gcd", node("gcd", a, number(constant)), node("gcd", b, number(constant)))


def _lucas(part: Node, fields: RuleFields, box: Box) -> Inference:
    """The gcd of two terms of scale·V^exponent, where V is a Lucas sequence whose P may alternate."""
    k, g = as_name(fields["variable"]), as_name(fields["gcd"])
    (p_odd, p_even), q = map(as_integer, as_pair(fields["p"], "p")), as_integer(fields["q"])
    if g not in box.gcds or k in box.statement.integers or not q or gcd(p_odd * p_even, q) != 1:
        reject("a Lucas sequence needs coprime coefficients, and a gcd of indices that the statement defines")
    is_one_sided = not any(is_possible((*box.region, -index - 1)) for index in box.gcds[g])
    if not is_one_sided and abs(q) != 1:
        reject("a Lucas sequence is taken at negative indices, where it has fractions")
    line = box.with_domain(frozenset([k]), (Comparison(">=", IndexForm.of(k)),) if is_one_sided else ())
    term, scale = line.witness(fields["term"]), as_number(fields["scale"])
    both = p_odd * p_even
    entries = map(number, [0, both - 2 * q, 0, -q * q, 0, 1, p_odd, both - q])
    lucas = node("term", node("sequence", new_symbol("lucas", 0), 0, 4, *entries), IndexForm.of(k))
    require("monomials", exponent := as_integer(fields["exponent"], 1), "an exponent")
    if scale is None or not line.is_zero(difference(term, multiply(number(scale), node("^", lucas, exponent)))):
        reject("a sequence is not the power of a Lucas sequence")
    terms = [at(term, {k: index}) for index in box.gcds[g]]
    if not any(all(map(box.is_zero, map(difference, part.parts, own))) for own in (terms, terms[::-1])):
        reject("a gcd is not that of two terms of the Lucas sequence")
    return Inference(node("abs", at(term, {k: IndexForm.of(g)})))


def _closed(part: Node, fields: RuleFields, box: Box) -> Inference:
    value = box.witness(fields["value"])
    _require_equal(box, part, value, fields["steps"])
    return Inference(value)


_COMPARISONS, _INDUCTION = tuple(SIGNS), ("variable", "coefficients")
_ATOMS = (*_COMPARISONS, "divides", "square")
INFERENCES = {
    "sign": InferenceRule(_COMPARISONS, ("modulus",), _sign),
    "parts": InferenceRule(_COMPARISONS, ("form",), _parts),
    "equal": InferenceRule(_COMPARISONS, ("steps",), _equal),
    "factors": InferenceRule(_COMPARISONS, ("factors", "product", "truth"), _factors),
    "stronger": InferenceRule(_COMPARISONS, ("margin", "direction"), _stronger),
    "induction": InferenceRule(_COMPARISONS, (*_INDUCTION, "remainder", "direction", "strict"), _sign_by_induction),
    "general": InferenceRule(_ATOMS, ("variable", "meaning", "least", "operands", "truth"), _general_index),
    "branches": InferenceRule(_ATOMS, ("part", "truth"), _both_branches),
    "bounded": InferenceRule(_COMPARISONS, ("part", "weight", "other", "test"), _bounded),
    "quotient": InferenceRule(("divides",), ("quotient",), _quotient),
    "remainder": InferenceRule(("divides",), ("remainder",), _nonzero_remainder),
    "multiples": InferenceRule(("divides",), _INDUCTION, _multiples),
    "square": InferenceRule(("square",), ("root",), _square),
    "between": InferenceRule(("square",), ("root",), _between_squares),
    "negative": InferenceRule(("square",), (), _negative),
    "obstruction": InferenceRule(("square", "==", "!="), ("modulus", "residues"), _obstruction),
    "rounding": InferenceRule(("floor", "ceiling"), ("value",), _rounding),
    "division": InferenceRule(("mod",), ("value",), _division),
    "constant": InferenceRule(tuple(OPERATIONS), ("value",), _constant),
    "branch": InferenceRule(("abs", "sign", "min", "max"), ("test",), _branch),
    "root": InferenceRule(("radical",), ("base",), _root),
    "divisor": InferenceRule(("gcd",), ("direction",), _gcd_of_multiple),
    "bezout": InferenceRule(("gcd",), ("cofactors", "constant", "base", "exponent"), _bezout),
    "closed": InferenceRule(("sum", "limit"), ("value", "steps"), _closed),
    "lucas": InferenceRule(("gcd",), ("variable", "term", "gcd", "scale", "exponent", "p", "q"), _lucas),
}
