"""The format: from JSON to a statement. docs/certificates.md describes it."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import reduce
from operator import add, mul
from typing import NamedTuple

from ..budget import require
from ..errors import quote
from .arithmetic import irreducible
from .derivatives import derivative
from .fields import (
    as_list,
    as_name,
    as_number,
    as_numbers,
    as_pair,
    as_record,
    quote_value,
    reject,
    reject_format,
)
from .indices import Exponential, IndexForm
from .inequalities import Region
from .meter import STEP, spend
from .nodes import FUNCTIONS, INFINITIES, PI, TOTALS, ZERO, Node, descendants, node, number, raised, within
from .translation import in_version_3
from .values import Extension

_FIELDS = ("sequences", "algebraic", "integers", "domain", "nonzero", "left", "right", "claim", "steps")
#: An index may hold numbers up to this, whatever limits are in force.
_LARGEST_IN_INDEX = 10**99


class Comparison(NamedTuple):
    """``gap`` is at least 0, is 0, or is not 0, as ``relation`` is ">=", "==" or "!="."""

    relation: str
    gap: IndexForm
    #: If it was written as a congruence: the index that is a multiple of a number, and that number.
    congruence: tuple[IndexForm, int] | None = None

    @property
    def region(self) -> Region:
        """Inequalities that follow from it."""
        return {">=": (self.gap,), "==": (self.gap, -self.gap), "!=": ()}[self.relation]

    @property
    def cases(self) -> tuple[list[Region], list[Region]]:
        """The regions on which it holds, and those on which it does not."""
        if self.relation == ">=":
            return [self.region], [(-self.gap - 1,)]
        equal: list[Region] = [(self.gap, -self.gap)]
        unequal: list[Region] = [(self.gap - 1,), (-self.gap - 1,)]
        return (equal, unequal) if self.relation == "==" else (unequal, equal)

    def choice(self, then: Node, otherwise: Node = ZERO) -> Node:
        if self.relation == "!=":
            return within((self.gap, -self.gap), otherwise, then)
        return within(self.region, then, otherwise)


@dataclass(frozen=True)
class Statement:
    """On ``domain``, and where none of ``nonzero`` is 0, ``left`` equals ``right``."""

    left: Node
    right: Node
    #: For an indefinite sum, ``left`` is instead the change of ``right`` when this symbol grows by 1.
    argument: str | None
    #: If the claim is instead that the sides differ, the values of the symbols at which they do.
    point: Mapping[str, Node] | None
    integers: frozenset[str]
    domain: tuple[Comparison, ...]
    nonzero: tuple[Node, ...]
    extension: Extension | None
    #: That of the format that it was written in.
    version: int

    @property
    def region(self) -> Region:
        return tuple(bound for comparison in self.domain for bound in comparison.region)


class ReadStatement(NamedTuple):
    written: Statement
    #: The same with its derivatives worked out and its point put in.
    to_prove: Statement
    #: As they are written, and the reader for them.
    steps: object
    reader: FormulaReader


def read_statement(entry: object, version: int) -> ReadStatement:
    """One entry of the list ``statements``."""
    fields = as_record(in_version_3(entry, version), _FIELDS, "a statement")
    sequences, integers, extension = read_declarations(fields)
    conditions = as_list(fields["nonzero"], "nonzero", may_be_empty=True)
    argument, point = _claim(fields["claim"], integers, extension)

    def read(reader: FormulaReader) -> Statement:
        scope = reader.integers
        left, right = reader.side(fields["left"], scope), reader.side(fields["right"], scope)
        domain = reader.domain(fields["domain"])
        nonzero = tuple(reader.formula(tree, scope) for tree in conditions)
        return Statement(left, right, argument, point, scope, domain, nonzero, extension, version)

    literal = FormulaReader(sequences, integers, keeps_derivatives=True)
    reader = FormulaReader(sequences, integers if point is None else frozenset(), point)
    written = read(literal)
    to_prove = read(reader) if point is not None or literal.has_derivatives else written
    return ReadStatement(written, to_prove, fields["steps"], reader)


def read_declarations(fields: Mapping[str, object]) -> tuple[Mapping[str, object], frozenset[str], Extension | None]:
    """The definitions of the sequences as they are written, the integer symbols, and the algebraic number."""
    sequences = fields["sequences"]
    if not isinstance(sequences, dict):
        reject_format("sequences must map names to definitions")
    integers = frozenset(map(as_name, as_list(fields["integers"], "integers", may_be_empty=True)))
    extension = None if fields["algebraic"] is None else _extension(fields["algebraic"])
    if extension and extension.name in integers:
        reject_format("the algebraic number is used as an index")
    return sequences, integers, extension


def _claim(
    claim: object, integers: frozenset[str], root: Extension | None
) -> tuple[str | None, dict[str, Node] | None]:
    """The argument of an indefinite sum, and the point at which the sides differ, as far as there are any."""
    match claim:
        case ["equal"]:
            return None, None
        case ["antidifference", str(argument)] if argument in integers:
            return argument, None
        case ["differ", dict(values)]:
            point = {root.name: node("parameter", root.name)} if root else {}
            reader = FormulaReader({}, frozenset(), dict(point))
            point = {as_name(name): reader.constant(tree, frozenset()) for name, tree in values.items()} | point
            for name in integers:
                if name not in point or point[name].operator != "number" or point[name].arguments[0].q != 1:
                    reject_format(f"the point must give {quote(name)} an integer")
            return None, point
    reject_format("the claim must be equal, antidifference with an integer symbol, or differ with a point")


def _extension(value: object) -> Extension:
    """The algebraic number. Its polynomial must be irreducible, so that all its roots behave alike."""
    fields = as_record(value, ("name", "polynomial", "near"), "algebraic")
    name = as_name(fields["name"])
    if (minimal := irreducible(as_numbers(fields["polynomial"], "the algebraic number's polynomial"))) is None:
        reject("the polynomial of the algebraic number is not irreducible")
    near = None if fields["near"] is None else as_numbers(as_pair(fields["near"], "near"), "near")
    return Extension(name, minimal, near)


class FormulaReader:
    """Reads formulas. In each, the symbols in ``scope`` are integers, and all others are parameters."""

    def __init__(
        self,
        sequences: Mapping[str, object],
        integers: frozenset[str],
        point: Mapping[str, Node] | None = None,
        *,
        keeps_derivatives: bool = False,
    ) -> None:
        """Given a ``point``, its values take the place of the symbols that are not in scope."""
        self._point = point
        self._keeps_derivatives = keeps_derivatives
        self.has_derivatives = False
        self._written = sequences
        self.integers = integers
        self._sequences: dict[str, Node] = {}

    def side(self, tree: object, scope: frozenset[str]) -> Node:
        """A formula, or an infinity."""
        match tree:
            case [str(name)] if name in INFINITIES:
                return INFINITIES[name]
        return self.formula(tree, scope)

    def formula(self, tree: object, scope: frozenset[str], depth: int = 0) -> Node:
        require("nesting", depth, "the nesting of a formula")
        spend(STEP)
        if (value := as_number(tree)) is not None:
            return number(value)
        if not isinstance(tree, list) or not tree:
            reject_format(f"{quote_value(tree)} is not a formula here")
        depth += 1
        match tree:
            case ["symbol", name]:
                spend(len(as_name(name)))
                return node("index", IndexForm.of(name)) if name in scope else self._parameter(name)
            case ["+" | "*" as operator, _, *_]:
                return node(operator, *(self.formula(operand, scope, depth) for operand in tree[1:]))
            case ["^", base, exponent] if type(exponent) is int:
                require("monomials", abs(exponent), "an exponent")
                return _power(self.formula(base, scope, depth), exponent)
            case ["power", base, index]:
                return raised(self.constant(base, scope, depth), self.index(index, scope, depth))
            case ["term", str(name), index] if name in self._written:
                return node("term", self._sequence(name, depth), self.index(index, scope, depth))
            case ["floor", argument]:
                return node("index", _polynomial(self.formula(argument, scope, depth)).floor())
            case ["if", test, then, otherwise]:
                branches = (self.formula(branch, scope, depth) for branch in (then, otherwise))
                return self.comparison(test, scope, depth).choice(*branches)
            case ["sum" | "product" as operator, variable, lower, upper, summand]:
                if as_name(variable) in scope:
                    reject_format(f"the summation variable {quote(variable)} is already in use")
                spend(len(scope))
                limits = (None if limit is None else self.index(limit, scope, depth) for limit in (lower, upper))
                return node(operator, variable, *limits, self.formula(summand, scope | {variable}, depth))
            case ["limit", variable, argument] if scope == self.integers and as_name(variable) not in scope:
                return node("limit", variable, self.formula(argument, scope | {variable}, depth))
            case ["binomial", top, bottom]:
                return node("binomial", self.index(top, scope, depth), self.index(bottom, scope, depth))
            case ["factorial", index]:
                return node("factorial", self.index(index, scope, depth), 1)
            case ["root", radicand, degree] if type(degree) is int and degree > 1:
                require("order", degree, "the degree of a root")
                if not (inner := self.constant(radicand, scope, depth)).symbols:
                    return node("root", inner, degree)
            case ["atan", argument]:
                return node("atan", self.formula(argument, scope, depth))
            case [str(function), *arguments] if function in FUNCTIONS:
                return _call(function, [self.constant(argument, scope, depth) for argument in arguments])
            case ["pi"]:
                return PI
            case ["derivative", argument, name] if as_name(name) not in scope and self._point is None:
                self.has_derivatives = True
                inner, parameter = self.formula(argument, scope, depth), node("parameter", name)
                return node("derivative", inner, parameter) if self._keeps_derivatives else derivative(inner, parameter)
        reject_format(f"{quote_value(tree[0])} is not a formula here")

    def _parameter(self, name: str) -> Node:
        if self._point is None:
            return node("parameter", name)
        if name not in self._point:
            reject_format(f"the point gives no value for {quote(name)}")
        return self._point[name]

    def index(self, tree: object, scope: frozenset[str], depth: int = 0) -> IndexForm:
        form = _polynomial(self.formula(tree, scope, depth))
        if form.denominator != 1:
            reject_format("an index has a coefficient that is no integer, outside a floor")
        return form

    def comparison(self, tree: object, scope: frozenset[str], depth: int = 0) -> Comparison:
        match tree:
            case [">=" | "==" | "!=" as relation, first, second]:
                return Comparison(relation, self.index(first, scope, depth) - self.index(second, scope, depth))
            case ["congruent", first, second, modulus] if type(modulus) is int and modulus > 0:
                _require_index(modulus, "a modulus")
                gap = self.index(first, scope, depth) - self.index(second, scope, depth)
                return Comparison("==", gap - (gap * Fraction(1, modulus)).floor() * modulus, (gap, modulus))
        reject_format(f"{quote_value(tree)} is not a comparison")

    def domain(self, trees: object) -> tuple[Comparison, ...]:
        """A list of comparisons of the integer symbols."""
        comparisons = as_list(trees, "domain", may_be_empty=True)
        require("nesting", len(comparisons), "the number of conditions in a domain")
        domain = tuple(self.comparison(tree, self.integers) for tree in comparisons)
        if any(comparison.gap.exponentials for comparison in domain):
            reject_format("a domain holds a power")
        return domain

    def constant(self, tree: object, scope: frozenset[str], depth: int = 0) -> Node:
        """A formula that has one value in the whole statement, once the free symbols have theirs."""
        formula = self.formula(tree, scope, depth)
        if not self.integers.issuperset(formula.symbols):
            reject("a recurrence or a base varies with a summation variable")
        for part in descendants(formula):
            if part.operator in (*TOTALS, "limit", "if", "derivative") or (part.operator == "atan" and part.symbols):
                reject("a recurrence or a base holds a sum, cases, a derivative or an arctangent that varies")
        return formula

    def _sequence(self, name: str, depth: int) -> Node:
        """A definition that uses itself is too deeply nested."""
        if name not in self._sequences:
            what = f"the sequence {quote(as_name(name))}"
            fields = as_record(self._written[name], ("signature", "initial", "start"), what)
            signature = as_list(fields["signature"], "a signature", may_be_empty=True)
            initial, start = as_list(fields["initial"], "the initial values"), fields["start"]
            if len(initial) < len(signature):
                reject_format(f"{quote(name)} needs at least as many initial values as coefficients")
            if type(start) is not int:
                reject_format(f"the start of {quote(name)} must be an integer")
            require("order", len(initial), f"the order of {quote(name)}")
            _require_index(abs(start), f"the start of {quote(name)}")
            entries = (self.constant(entry, self.integers, depth) for entry in signature + initial)
            self._sequences[name] = node("sequence", name, start, len(signature), *entries)
        return self._sequences[name]


def _call(function: str, arguments: list[Node]) -> Node:
    """One of the ``FUNCTIONS``."""
    least = FUNCTIONS[function]
    if len(arguments) < least or (least == 1 and len(arguments) > 1) or any(own.symbols for own in arguments):
        reject_format(f"{function} is not a formula with these arguments")
    if least > 1 and arguments[0] not in map(number, range(len(arguments) - 1)):
        reject_format(f"the exponent of {function} must be an integer from 0 to below the degree")
    return node(function, *arguments)


def _power(base: Node, exponent: int) -> Node:
    """The reciprocal of a factorial is a function of its own, which is 0 at the negative integers."""
    if exponent < 0 and base.operator == "factorial" and base.arguments[1] == 1:
        base, exponent = node("factorial", base.arguments[0], -1), -exponent
    return base if exponent == 1 else node("^", base, exponent)


def _polynomial(formula: Node) -> IndexForm:
    if (form := as_polynomial(formula, with_powers=True)) is None:
        reject_format("an index, a limit or a comparison is not a polynomial in the integers and in floors")
    for weight in form.terms.values():
        _require_index(max(abs(weight.numerator), weight.denominator), "a number in an index or a limit")
    return form


def _require_index(size: int, what: str) -> None:
    if size > _LARGEST_IN_INDEX:
        require("index", size, what)


def as_polynomial(formula: Node, *, with_powers: bool = False) -> IndexForm | None:
    """``formula`` as a polynomial in integer symbols and floors, and perhaps in powers, if it is written as one."""
    spend(STEP)
    match formula:
        case Node("number", (value,)):
            return IndexForm.of(int(value.p) if value.q == 1 else Fraction(int(value.p), int(value.q)))
        case Node("index", (IndexForm() as form,)):
            return form
        case Node("+" | "*" as operator, operands):
            forms = [
                part for operand in operands if (part := as_polynomial(operand, with_powers=with_powers)) is not None
            ]
            return reduce(add if operator == "+" else mul, forms) if len(forms) == len(operands) else None
        case Node("^", (base, exponent)) if exponent >= 0:
            if (root := as_polynomial(base, with_powers=with_powers)) is not None:
                require("monomials", exponent, "an exponent")
                return reduce(IndexForm.__mul__, [root] * int(exponent), IndexForm.of(1))
        case Node("power", (Node("number", (base,)), exponent)) if with_powers and base.q == 1 and base > 1:
            return IndexForm([((Exponential(int(base), exponent),), 1)])
    return None
