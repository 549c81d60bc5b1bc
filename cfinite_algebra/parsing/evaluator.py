"""From a syntax tree to SymPy, through the guarded functions. A subclass says what names, calls and ranges mean."""

from __future__ import annotations

import itertools
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from typing import NamedTuple, NoReturn

import sympy as sp

from ..budget import charge, portion, require
from ..errors import CFiniteError, UndefinedTermError, quote
from ..expressions.binding import RANGED, integer_symbols, outer_parts, replace_free, substitute
from ..expressions.divisibility import Divides, IsSquare
from ..expressions.workarounds import held_sum
from ..sums.empty_ranges import zeros_in_one_integer
from .conditions import FROM_TO, PARITIES
from .source import Source
from .syntax import (
    Add,
    Brackets,
    Call,
    Cases,
    ComparisonChain,
    Junction,
    Multiply,
    Name,
    Number,
    Power,
    Predication,
    Property,
    Range,
    Signed,
    SumOrProduct,
    SyntaxNode,
)
from .tokens import number
from .vocabulary import FUNCTIONS, INDEX_LETTERS, compare, power, weight

# The divisors that a text has and its SymPy expression lacks, since SymPy cancels x/x and 0/x as it builds them.

#: So many first terms of a sum are tried for a pole, besides the last one and the zeros that can be found.
_TERMS_TRIED = 4


class TypedDivisor(NamedTuple):
    """A factor by which a formula divides."""

    factor: sp.Expr
    #: 1/factor, inside the sums and branches around it. The formula has a value only where this has one.
    reciprocal: sp.Expr
    #: Those of the sums and products around it, the innermost first.
    limits: tuple[sp.Tuple, ...] = ()

    def in_sum(self, limits: Sequence[tuple[sp.Expr, ...]]) -> TypedDivisor:
        total = held_sum(self.reciprocal, *limits)
        return TypedDivisor(self.factor, total, (*self.limits, *(sp.Tuple(*limit) for limit in limits)))

    def in_branch(self, condition: sp.Basic) -> TypedDivisor:
        return self._replace(reciprocal=sp.Piecewise((self.reciprocal, condition), (0, True)))

    @property
    def note(self) -> str:
        return f"the divisor {quote(self.factor)} cancels, but the formula has no value where it is 0"


def factors_of(divisor: sp.Expr) -> list[TypedDivisor]:
    """The factors of ``divisor`` that may be 0."""
    powers = [factor.as_base_exp() for factor in sp.Mul.make_args(divisor) if not factor.is_Rational]
    bases = [base for base, exponent in powers if not exponent.is_negative and base.is_zero is not False]
    return [TypedDivisor(base, 1 / base) for base in bases]


def cancelled_divisors(typed: Iterable[TypedDivisor], value: sp.Basic) -> list[TypedDivisor]:
    """Those of the ``typed`` divisors by which ``value`` no longer divides."""
    typed = [divisor for divisor in dict.fromkeys(typed) if divisor.reciprocal != 0]
    kept = set(_divisors_in(value, (), False)) if typed else set()

    def is_kept(divisor: TypedDivisor) -> bool:
        branching = (False, divisor.reciprocal.has(sp.Piecewise))
        return any((divisor.factor, divisor.limits, is_in_branch) in kept for is_in_branch in branching)

    return [divisor for divisor in typed if not is_kept(divisor)]


def require_no_pole(divisor: TypedDivisor, renamed: Mapping[sp.Symbol, sp.Symbol]) -> None:
    """Refuse a cancelled ``divisor`` that is found to be 0 within the range of a sum or product around it."""
    if not divisor.limits:
        return
    factor = replace_free(divisor.factor, renamed)
    zeros = None
    with suppress(CFiniteError), portion(0.1):
        zeros = zeros_in_one_integer(factor, [limit[0] for limit in divisor.limits])
    if pole := _find_pole(replace_free(divisor.reciprocal, renamed), zeros or []):
        point = ", ".join(f"{quote(variable)} = {quote(value)}" for variable, value in pole.items())
        raise UndefinedTermError(f"the term at {point} has no value: it divides by {quote(factor)}, which is 0 there")


def _find_pole(total: sp.Expr, zeros: list[tuple[sp.Symbol, sp.Expr]]) -> dict[sp.Symbol, sp.Expr]:
    """Values of the variables of ``total`` at which its term has no value; none if no such are found."""
    if not isinstance(total, sp.Sum):
        return {}
    summand, variable, lower, upper = outer_parts(total)
    if (upper - lower + 1).is_negative:
        lower, upper = upper + 1, lower - 1
    places = [lower + step for step in range(_TERMS_TRIED)] + [zero for name, zero in zeros if name == variable]
    places = [place for place in places if not place.is_infinite and (place - lower).is_extended_nonnegative]
    for place in (*places, upper):
        if place.is_infinite or (upper - place).is_negative or (place - lower).is_negative:
            continue
        try:
            term = substitute(summand, {variable: place})
        except UndefinedTermError:
            return {variable: place}
        if inner := _find_pole(term, zeros):
            return {variable: place} | inner
    return {}


def _divisors_in(
    expr: sp.Basic, limits: tuple[sp.Tuple, ...], is_in_branch: bool
) -> Iterator[tuple[sp.Expr, tuple[sp.Tuple, ...], bool]]:
    """Each factor by which ``expr`` divides, with the limits around it and with whether it is in a branch."""
    if isinstance(expr, sp.Mod):
        yield from ((divisor.factor, limits, is_in_branch) for divisor in factors_of(expr.args[1]))
    elif expr.is_Pow and any(term.could_extract_minus_sign() for term in sp.Add.make_args(expr.exp)):
        yield from ((divisor.factor, limits, is_in_branch) for divisor in factors_of(expr.base))
    if isinstance(expr, RANGED):
        yield from _divisors_in(expr.function, (*expr.limits, *limits), is_in_branch)
        for place, limit in enumerate(expr.limits, 1):
            yield from _divisors_in(limit, (*expr.limits[place:], *limits), is_in_branch)
    elif isinstance(expr, sp.Piecewise):
        for value, condition in expr.args:
            yield from _divisors_in(value, limits, True)
            yield from _divisors_in(condition, limits, is_in_branch)
    else:
        for argument in expr.args:
            yield from _divisors_in(argument, limits, is_in_branch)


# The evaluator.

_RELATIONS = {"<": sp.Lt, "<=": sp.Le, ">": sp.Gt, ">=": sp.Ge, "=": sp.Eq, "!=": sp.Ne}
_SIGNS = {"positive": sp.Gt, "negative": sp.Lt, "nonnegative": sp.Ge, "nonpositive": sp.Le}
_CONNECTIVES = {"and": sp.And, "or": sp.Or, "not": sp.Not, "implies": sp.Implies, "iff": sp.Equivalent}


def held(kind: type, *arguments: sp.Basic) -> sp.Basic:
    """A relation, a predicate or a connective that SymPy does not get to decide, as it would do so in floats."""
    return kind(*arguments) if kind in (sp.And, sp.Or) else kind(*arguments, evaluate=False)


def with_sides(claim: sp.Basic, change: Callable[[sp.Expr], sp.Expr]) -> sp.Basic:
    """``claim`` with the ``change`` made to each formula in it, and still undecided."""
    if isinstance(claim, sp.Expr):
        return change(claim)
    return held(claim.func, *(with_sides(part, change) for part in claim.args)) if claim.args else claim


class Side(NamedTuple):
    """A side of an equation, with its place in the source."""

    value: sp.Expr
    start: int
    end: int


class Relation(NamedTuple):
    """One link of a comparison. Both 0 < n < N and n = 0..N make two."""

    left: Side
    sign: str
    right: Side


def _holds_infinity(value: sp.Basic) -> bool:
    """Whether ``value`` has an infinity anywhere but in the limits of a sum or a product."""
    if isinstance(value, (sp.Sum, sp.Product)):
        return _holds_infinity(value.function)
    if isinstance(value, sp.Limit):
        return _holds_infinity(value.args[0])
    return value in (sp.oo, -sp.oo) or any(map(_holds_infinity, value.args))


def is_odd_root(exponent: sp.Expr) -> bool:
    """Whether the fractions in ``exponent`` have an odd common denominator other than 1."""
    fractions = [addend.as_coeff_Mul()[0] for addend in sp.Add.make_args(exponent)]
    denominator = sp.ilcm(1, *(fraction.q for fraction in fractions if fraction.is_Rational))
    return bool(denominator > 1 and denominator % 2)


def _is_odd_root_of_negative(base: sp.Expr, exponent: sp.Expr) -> bool:
    """Whether a power may be meant as a real root, which is not the principal one."""
    if not is_odd_root(exponent):
        return False
    if base.is_number:
        return not base.has(sp.Sum, sp.Product) and bool(base.is_negative)
    return any(factor.as_base_exp()[0].is_negative for factor in sp.Mul.make_args(base))


class TreeEvaluator(ABC):
    """Evaluates the trees of one text, and gathers notes on what may have been meant otherwise."""

    def __init__(self, source: Source, depth: int = 0) -> None:
        self.source = source
        self.notes: list[str] = []
        #: The divisors that SymPy has cancelled, and all those of the formula that is being evaluated.
        self.cancelled: list[TypedDivisor] = []
        self._divisors: list[TypedDivisor] = []
        #: The terms of each sum and the factors of each product, as they were typed.
        self.orders: list[tuple[type, tuple[sp.Expr, ...]]] = []
        self._depth = depth
        self._digits = 0

    @abstractmethod
    def _symbol(self, name: Name) -> sp.Expr:
        """What a name without arguments means."""

    @abstractmethod
    def _call(self, call: Call, arguments: list[sp.Expr]) -> sp.Expr:
        """The value of a function or a sequence."""

    @abstractmethod
    def _ranged(self, total: SumOrProduct) -> sp.Expr:
        """The value of a sum or a product."""

    def fail(self, message: str, node: SyntaxNode) -> NoReturn:
        self.source.fail(message, node.start)

    def evaluate(self, formula: SyntaxNode) -> sp.Expr:
        """The value of a whole ``formula``. Its divisors that cancel join ``cancelled``."""
        known = len(self._divisors)
        value = self._value(formula)
        self.cancelled += cancelled_divisors(self._divisors[known:], value)
        del self._divisors[known:]
        return value

    def side(self, formula: SyntaxNode) -> Side:
        return Side(self.evaluate(formula), formula.start, formula.end)

    def _value(self, node: SyntaxNode) -> sp.Expr:
        match node:
            case Add():
                return self._finite(self._combine(sp.Add, map(self._value, node.terms)), node)
            case Multiply():
                return self._combine(sp.Mul, (self._factor(factor, node.start) for factor in node.factors))
            case Signed():
                return -self._value(node.operand) if node.sign == "-" else self._value(node.operand)
            case Number():
                return self._charge_for(number(node.text))
            case Name():
                return self._charge_for(self._symbol(node))
        return self._charge_for(self._compound(node))

    def _combine(self, kind: type[sp.Add | sp.Mul], operands: Iterable[sp.Expr]) -> sp.Expr:
        """The sum or product of the ``operands``. SymPy forgets their order, so it joins ``orders``."""
        values = list(operands)
        parts = (part for value in values for part in kind.make_args(value))
        self.orders.append((kind, tuple(part for part in parts if kind is sp.Add or not part.is_Rational)))
        return kind(*values)

    def _compound(self, node: SyntaxNode) -> sp.Expr:
        match node:
            case Brackets():
                return self._value(node.inside)
            case Power():
                return self._power(node)
            case Call():
                arguments = [self._value(argument) for argument in node.arguments]
                if any(argument.is_infinite for argument in arguments):
                    self.fail("the argument is not finite", node)
                if node.name in ("mod", "Mod"):
                    self._divisors += [divisor for modulus in arguments[1:] for divisor in factors_of(modulus)]
                return self._call(node, arguments)
            case Cases():
                return self._cases(node)
        assert isinstance(node, SumOrProduct)
        with self._deeper():
            return self._limit(node) if node.kind == "limit" else self._ranged(node)

    def _limit(self, node: SumOrProduct) -> sp.Expr:
        """The limit of a sequence. A divisor that holds its variable may be 0 at first, which does not matter."""
        variable, known = self._symbol(node.ranges[0].variable), len(self._divisors)
        term = self._value(node.body)
        if not variable.is_Symbol or variable not in term.free_symbols | {sp.Symbol("n")}:
            self.fail(f"the formula of the limit does not depend on {quote(variable)}", node)
        if variable.name not in INDEX_LETTERS and variable not in integer_symbols(term):
            self.fail(f"only the limit of a sequence is read, and {quote(variable)} is no index", node)
        self._divisors[known:] = [divisor for divisor in self._divisors[known:] if not divisor.factor.has(variable)]
        index = variable if variable in integer_symbols(term) else sp.Symbol(variable.name, integer=True)
        return sp.Limit(self._apply(node, substitute, term, {variable: index}), index, sp.oo)

    @contextmanager
    def _deeper(self) -> Iterator[None]:
        self._depth += 1
        require("nesting", self._depth, "the nesting of the formula")
        yield
        self._depth -= 1

    def _charge_for(self, value: sp.Expr) -> sp.Expr:
        digits = weight(value)
        self._digits += digits
        charge(digits * self._digits / 10**5, "arithmetic on the numbers in the formula")
        return value

    def _finite(self, value: sp.Expr, node: SyntaxNode) -> sp.Expr:
        if value is sp.nan or value is sp.zoo or ((value.is_Add or value.is_Mul) and _holds_infinity(value)):
            self.fail("the value is not finite", node)
        return value

    def _apply(self, node: SyntaxNode, function: Callable[..., sp.Expr], *arguments: sp.Expr) -> sp.Expr:
        """The value of ``function``; an error quotes the text of ``node``."""
        with self.source.quote_in_errors(node.start, node.end):
            return function(*arguments)

    def _factor(self, factor: SyntaxNode, start: int) -> sp.Expr:
        """The value of a ``factor`` or a divisor of the product that begins at ``start``."""
        if not (isinstance(factor, Signed) and factor.sign == "/"):
            return self._value(factor)
        divisor = self._value(factor.operand)
        reciprocal = self._apply(SyntaxNode(start, factor.end), power, divisor, sp.S.NegativeOne)
        self._divisors += factors_of(divisor)
        return reciprocal

    def _power(self, node: Power) -> sp.Expr:
        base, exponent = self._value(node.base), self._value(node.exponent)
        if base.is_infinite or exponent.is_infinite:
            self.fail("the value is not finite", node)
        value = self._apply(node, power, base, exponent)
        if exponent.is_negative:
            self._divisors += factors_of(base)
        if _is_odd_root_of_negative(base, exponent):
            advice = "for the real root of a negative number, put the sign in front of the root"
            written = self.source.quote(node.start, node.end)
            self.notes.append(f"{written} is read as the principal complex root; {advice}")
        return value

    def _cases(self, node: Cases) -> sp.Expr:
        values: list[sp.Expr] = []
        tests: list[sp.Basic] = []
        for formula, condition in zip(node.values, node.conditions, strict=True):
            test = sp.true if condition is None else self.condition(condition)
            known = len(self._divisors)
            values.append(self._value(formula))
            self._divisors[known:] = [own.in_branch(test & ~sp.Or(*tests)) for own in self._divisors[known:]]
            tests.append(test)
        if all(test is sp.false for test in tests):
            self.fail("none of the conditions holds", node)
        return sp.Piecewise(*zip(values, tests, strict=True))

    def _limits(self, limits: Range) -> tuple[sp.Expr, sp.Expr]:
        """The two ends of a range. A set whose ends are seen to cross is empty."""
        lower, upper = self._value(limits.lower), self._value(limits.upper)
        return lower, lower - 1 if limits.is_set and (upper - lower).is_negative else upper

    # Conditions.

    def relations(self, chain: ComparisonChain) -> list[Relation]:
        """The links of a compare, which SymPy does not get to decide."""
        sides = [Side(self._value(side), side.start, side.end) for side in chain.sides]
        if chain.signs == FROM_TO and isinstance(chain.sides[0], Name):
            return [Relation(sides[1], "<=", sides[0]), Relation(sides[0], "<=", sides[2])]
        if ".." in chain.signs:
            self.fail("a range with dots has the form k=0..n", chain)
        links = zip(chain.signs, itertools.pairwise(sides), strict=True)
        return [Relation(left, sign, right) for sign, (left, right) in links]

    def condition(self, node: SyntaxNode) -> sp.Basic:
        """A compare, a parity or a junction of such, as a SymPy condition."""
        if isinstance(node, Junction):
            return (sp.And if node.word == "and" else sp.Or)(*map(self.condition, node.parts))
        if isinstance(node, ComparisonChain):
            links = self.relations(node)
            return sp.And(*(compare(_RELATIONS[sign], left.value, right.value) for left, sign, right in links))
        assert isinstance(node, Property)
        if len(node.words) > 1 or node.words[0] not in PARITIES:
            self.fail("expected a comparison such as j < m, or a parity", node)
        remainder = self._apply(node, FUNCTIONS["mod"][0], self._value(node.subject), sp.Integer(2))
        return compare(sp.Eq, remainder, sp.Integer(PARITIES[node.words[0]]))

    def claim(self, node: SyntaxNode) -> sp.Basic:
        """A statement as a SymPy Boolean that is still undecided."""
        match node:
            case Junction():
                joined = held(_CONNECTIVES[node.word], *map(self.claim, node.parts))
                if joined in (sp.true, sp.false):  # SymPy has dropped the parts, and with them where they are defined
                    self.fail("a statement is joined with its own negation, which leaves nothing to decide", node)
                return joined
            case ComparisonChain():
                links = zip(node.signs, itertools.pairwise(map(self.evaluate, node.sides)), strict=True)
                return sp.And(*(held(_RELATIONS[sign], *sides) for sign, sides in links))
            case Predication():
                return held(Divides if node.name == "divides" else IsSquare, *map(self.evaluate, node.arguments))
        assert isinstance(node, Property)
        subject = self.evaluate(node.subject)
        if "real" in node.words:
            self.fail("whether a value is real is not decided", node)
        return sp.And(*(_property_of(subject, word) for word in node.words))


def _property_of(subject: sp.Expr, word: str) -> sp.Basic:
    if word in _SIGNS:
        return held(_SIGNS[word], subject, sp.S.Zero)
    return held(Divides, sp.Integer(1 if word == "integer" else 2), subject - PARITIES.get(word, 0))
