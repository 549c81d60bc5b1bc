"""Formulas as people type them, parsed by recursive descent. The grammar is in docs/syntax.md."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import NamedTuple, NoReturn

import sympy as sp
from sympy.core.function import AppliedUndef

from ..budget import charge, require
from ..errors import quote
from ..expressions.binding import held_sum
from ..expressions.term import Definition
from .binders import bound_names
from .conditions import CONDITION_WORDS, BranchParser
from .divisors import Divisor, cancelled_divisors, factors_of
from .guards import FUNCTIONS, SEQUENCE_NAMES, power, product, weight
from .operators import with_ranges, with_summands
from .prose import refuse_prose
from .ranges import BETWEEN
from .sets import Range, as_sets, counts_in
from .source import Source
from .subscripts import undefined_message, with_indices
from .symbols import Names, lookalike_note
from .tokens import Token, closing, depths, number, tokens, uncalled_names
from .vocabulary import (
    PIECEWISE,
    PRODUCTS,
    SEQUENCE_FUNCTIONS,
    SUMS,
    constant,
    is_function,
    is_standard_function,
    may_be_symbol,
)

Scope = Mapping[str, Callable[[sp.Expr], sp.Expr]]


class Side(NamedTuple):
    """A side of an equation, with its place in the source."""

    value: sp.Expr
    start: int
    end: int


def _parameters_of(sequences: Scope) -> set[str]:
    """The names of the symbols in the definitions of ``sequences``."""
    definitions = [sequence for sequence in sequences.values() if isinstance(sequence, Definition)]
    return {s.name for d in definitions for s in d.signature.free_symbols | d.initial.free_symbols}


def _holds_infinity(value: sp.Basic) -> bool:
    """Whether ``value`` has an infinity anywhere but in the limits of a sum or a product."""
    if isinstance(value, (sp.Sum, sp.Product)):
        return _holds_infinity(value.function)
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


class Parser:
    """Reads one text; :meth:`finish` must follow the last part.

    ``variables`` are the names of indices, and ``parameters`` those of other symbols, as far as the caller
    knows them. ``stop_words`` end an expression. ``outer`` are the ranges around the text, the innermost first.

    A dialect may subclass it, and override the steps ``expression``, ``_product``, ``_primary`` and ``range``.
    """

    def __init__(
        self,
        source: Source,
        sequences: Scope,
        variables: Collection[str] = (),
        *,
        parameters: Collection[str] = (),
        stop_words: Collection[str] = (),
        outer: Sequence[Range] = (),
        is_claim: bool = False,
    ) -> None:
        found = with_ranges(source, tokens(source))
        if any(token.text in PIECEWISE for token in found):
            stop_words = {*stop_words, *CONDITION_WORDS}
        self.source, self.sequences, self.stop_words = source, sequences, stop_words
        self.bound = {*variables, *bound_names(found)}
        self.declared = {*self.bound, *parameters, *_parameters_of(sequences)}
        indexed = {*sequences, *SEQUENCE_FUNCTIONS} - self.bound
        found = with_indices(source, found, indexed, self.declared)
        #: ``extents`` says how the summands after Sum_{...} were read, where they could end elsewhere too.
        self.tokens, self.extents = with_summands(source, found, variables, stop_words)
        self.position = 0
        self.bare = self.bound | uncalled_names(self.tokens)
        functions = {token.text for token in self.tokens if self._is_function(token.text)}
        refuse_prose(source, self.tokens, {*self.declared, *sequences, *functions}, stop_words)
        self._depth = self._digits = 0
        #: Whether a "|" closes an absolute value here.
        self._is_between_bars = False
        #: The summation variables, and the symbols met so far in limits and in the indices of terms.
        self.indices = set(self.bound)
        self._symbols: dict[str, Token] = {}
        #: The ranges around the place that is being read, the innermost first.
        self._outer = list(outer)
        self._variables = variables
        self._notes: list[str] = []
        self._is_claim = is_claim
        #: The divisors of the expression that is being read, and those that have cancelled in earlier ones.
        self.divisors: list[Divisor] = []
        self.cancelled: list[Divisor] = []
        #: The symbols that keep a range from being reversed if they are not negative.
        self.counts: set[sp.Symbol] = set()

    @property
    def symbols(self) -> list[sp.Symbol]:
        """The free symbols that were typed, whether or not they have cancelled."""
        return [sp.Symbol(name) for name in self._symbols if name in self._variables or name not in self.bound]

    def _is_function(self, name: str) -> bool:
        """Whether ``name`` means a function in this text."""
        if may_be_symbol(name):
            return name in (*FUNCTIONS, *PRODUCTS) and name not in self.bare and name not in self.declared
        return is_function(name)

    @property
    def next(self) -> Token:
        return self.tokens[self.position]

    def accept(self, *signs: str) -> str | None:
        if self.next.kind == "sign" and self.next.text in signs:
            self.position += 1
            return self.tokens[self.position - 1].text
        return None

    def expect(self, sign: str) -> None:
        if not self.accept(sign):
            self.refuse_decimal_comma()
            self.fail(f"expected {sign!r}")

    def refuse_decimal_comma(self, *places: int) -> None:
        """Refuse the text if the next token, or one at the ``places``, is a comma inside a number."""
        for place in (*places, self.position):
            kinds = [token.kind if token.text != "," else "," for token in self.tokens[max(place - 1, 0) : place + 2]]
            if kinds == ["number", ",", "number"] and self.tokens[place].attached and self.tokens[place + 1].attached:
                written = self.source.quote(self.tokens[place - 1].start, self.tokens[place + 1].end)
                self.fail(f"{written} is no number; write a decimal point, and no commas", self.tokens[place])

    def fail(self, message: str, token: Token | None = None) -> NoReturn:
        """Refuse the text at ``token``, which is the next one by default."""
        self.source.fail(message, (token or self.next).start)

    def finish(self, *, identity: bool = False) -> list[str]:
        """Check that all is read, and that each symbol can be meant as one. Returns notes on the doubtful ones."""
        if self.next.text == "," and self.source.is_line_break(self.next.start):
            advice = "give one at a time, or end the line before it with a sign"
            self.fail(f"this line starts another formula; {advice}", self.tokens[self.position + 1])
        if self.next.kind != "end":
            self.refuse_decimal_comma()
            if identity and self.next.text in (",", ";") and "=" in (t.text for t in self.tokens[self.position :]):
                self.fail("another equation starts here; give one at a time")
            self.fail(f"unexpected {self.source.quote(self.next.start, self.next.end)}")
        names = Names(self.sequences, {*self.declared, *self._symbols}, self.indices, identity)
        notes = [extent.note for extent in self.extents] + self._notes
        notes += [divisor.note for divisor in self.cancelled]
        for name, token in self._symbols.items():
            if name in self.bound:
                continue
            if objection := names.objection(name):
                self.fail(objection, token)
            if name not in self.declared and (doubt := names.doubt(name)):
                notes.append(doubt)
        return notes + [lookalike_note(name) for name in ("e", "i") if self._is_used_as_constant(name)]

    def _is_used_as_constant(self, letter: str) -> bool:
        """Whether the symbol ``letter`` is the base of a power, or is an i in a text with an exponential."""
        if letter not in self._symbols or letter in self.indices:
            return False
        texts = [token.text for token in self.tokens]
        return (letter, "^") in itertools.pairwise(texts) or (letter == "i" and "exp" in texts)

    @contextmanager
    def _deeper(self, *, bars: bool = False) -> Iterator[None]:
        self._depth += 1
        require("nesting", self._depth, "the nesting of the formula")
        outside, self._is_between_bars = self._is_between_bars, bars
        yield
        self._is_between_bars = outside
        self._depth -= 1

    def _charge_for(self, value: sp.Expr) -> sp.Expr:
        digits = weight(value)
        self._digits += digits
        charge(digits * self._digits / 10**5, "arithmetic on the numbers in the formula")
        return value

    def expression(self) -> sp.Expr:
        terms = [self._product()]
        while sign := self.accept("+", "-"):
            terms.append(self._product() if sign == "+" else -self._product())
        value = self._finite(sp.Add(*terms)) if len(terms) > 1 else terms[0]
        if not self._depth:
            self.cancelled += cancelled_divisors(self.divisors, value)
            self.divisors = []
        return value

    def chain(self) -> list[Side]:
        """One or more expressions with "=" between them."""
        sides: list[Side] = []
        while not sides or self.accept("="):
            first = self.next
            value = self.expression()
            sides.append(Side(value, first.start, self.tokens[self.position - 1].end))
        return sides

    def _finite(self, value: sp.Expr) -> sp.Expr:
        if value is sp.nan or value is sp.zoo or ((value.is_Add or value.is_Mul) and _holds_infinity(value)):
            self.fail("the value is not finite")
        return value

    def _product(self) -> sp.Expr:
        first = self.next
        factors, divided = [self._signed_factor()], False
        while True:
            if sign := self.accept("*", "/"):
                divided = sign == "/"
                factor = self._signed_factor()
                factors.append(self._apply_function(first, power, factor, sp.S.NegativeOne) if divided else factor)
            elif self._starts_factor(self.next):
                self._refuse_line_break()
                if divided:
                    self.fail("a/b c is ambiguous; add brackets or a '*'")
                factors.append(self._power())
            else:
                return sp.Mul(*factors)

    def _refuse_line_break(self) -> None:
        """Two factors side by side must be in one line."""
        start = self.next.start
        if start and self.source.plain[start - 1] == " " and self.source.is_line_break(start - 1):
            self.fail("a product does not go on over a line break; end the line with a sign or a comma")

    def _starts_factor(self, token: Token) -> bool:
        if token.kind == "name":
            return token.text.lower() not in self.stop_words
        return token.text == "(" or (token.text == "|" and not self._is_between_bars)

    def _signed_factor(self) -> sp.Expr:
        negative = False
        while sign := self.accept("+", "-"):
            negative ^= sign == "-"
        return -self._power() if negative else self._power()

    def _power(self) -> sp.Expr:
        first = self.next
        base = self._charge_for(self._primary())
        if self.accept("!"):
            if self.next.text == "!":
                self.fail("a double factorial is not supported")
            base = self._charge_for(self._apply_function(first, FUNCTIONS["factorial"][0], base))
        if not self.accept("^"):
            return base
        with self._deeper():
            exponent = self._signed_factor()
        glued = self.tokens[self.position - 1].kind == "number" and self.next.kind == "name" and self.next.attached
        if glued and self.tokens[self.position + 1].text != "(":
            self.fail("a^2n is ambiguous; write a^(2n) or a^2*n")
        if base.is_infinite or exponent.is_infinite:
            self.fail("the value is not finite")
        value = self._charge_for(self._apply_function(first, power, base, exponent))
        if _is_odd_root_of_negative(base, exponent):
            written = self.source.quote(first.start, self.tokens[self.position - 1].end)
            advice = "for the real root of a negative number, put the sign in front of the root"
            self._notes.append(f"{written} is read as the principal complex root; {advice}")
        return value

    def _apply_function(self, first: Token, function: Callable[..., sp.Expr], *arguments: sp.Expr) -> sp.Expr:
        """The value of what was read from ``first`` on; an error quotes that text."""
        with self.source.quote_in_errors(first.start, self.tokens[self.position - 1].end):
            value = function(*arguments)
        if function is power and arguments[1].is_negative:
            self.divisors += factors_of(arguments[0])
        elif function in (FUNCTIONS["mod"][0], FUNCTIONS["Mod"][0]):
            self.divisors += factors_of(arguments[1])
        return value

    def _primary(self) -> sp.Expr:
        token = self.next
        if self.accept("("):
            with self._deeper():
                value = self.expression()
            self.expect(")")
            return value
        if self.accept("|"):
            with self._deeper(bars=True):
                value = self.expression()
            self.expect("|")
            return self._apply_function(token, FUNCTIONS["abs"][0], value)
        if token.kind not in ("number", "name"):
            self.fail("expected a number, a name or a bracket")
        self.position += 1
        if token.kind == "number":
            return number(token.text)
        name = token.text
        is_callable = name in self.sequences or name == "C" or self._is_function(name)
        is_factor = name in self.bare or constant(name) is not None
        if self.next.text == "(" and name not in self.bound and (is_callable or not is_factor):
            with self._deeper():
                return self._call(token)
        return self._symbol(token)

    def _symbol(self, token: Token) -> sp.Expr:
        name = token.text
        if name not in self.bound:
            if name in self.sequences and constant(name) is None:
                self.fail(f"the sequence {quote(name)} needs an index", token)
            if is_function(name):
                self.fail(f"the function {quote(name)} needs its argument in brackets", token)
            if name in ("phi", "Phi") and {"phi", "Phi"} <= self.bare - self.bound:
                self.fail("phi and Phi both mean the golden ratio; use one, or rename the other", token)
            if (value := constant(name)) is not None:
                return value
        self._symbols.setdefault(name, token)
        return sp.Symbol(name)

    def _refuse_call(self, token: Token) -> NoReturn:
        name = token.text
        if is_standard_function(name):
            hint = f"; write {name.lower()}" if name.lower() in FUNCTIONS else ""
            self.fail(f"the function {quote(name)} is not supported{hint}", token)
        for place in range(1, min(len(name), 10)):
            factor, rest = name[:place], name[place:]
            if (rest in self.sequences or is_function(rest)) and (factor in self.bare or place == 1):
                self.fail(f"{undefined_message(name)}, or write {factor}*{quote(rest)}(...)", token)
        self.fail(f"{undefined_message(name)}, or write {quote(name)}*(...)", token)

    def _call(self, token: Token) -> sp.Expr:
        name = token.text
        if name in (*SUMS, *PRODUCTS) and name not in self.sequences:
            return self._over_ranges(token)
        if name in PIECEWISE and name not in self.sequences:
            return BranchParser(self).piecewise()
        if name not in self.sequences and name not in FUNCTIONS:
            self._refuse_call(token)
        arguments = self._arguments()
        function, counts = (self.sequences[name], (1,)) if name in self.sequences else FUNCTIONS[name]
        if len(arguments) not in counts:
            self.fail(f"{quote(name)} takes {' or '.join(map(str, counts))} argument(s), not {len(arguments)}")
        if any(argument.is_infinite for argument in arguments):
            self.fail("the argument is not finite")
        self.expect(")")
        if name in self.sequences or name in SEQUENCE_NAMES:
            self.indices |= {s.name for s in arguments[0].free_symbols}
        return self._apply_function(token, function, *arguments)

    def _arguments(self) -> list[sp.Expr]:
        """From the opening bracket up to the closing one."""
        self.expect("(")
        arguments = [self.expression()]
        while self.accept(","):
            arguments.append(self.expression())
        return arguments

    def _over_ranges(self, token: Token) -> sp.Expr:
        """sum(f, j=0..n), or SymPy's Sum(f, (j, 0, n)); and a product in the same ways."""
        start, end = self.position + 1, closing(self.tokens, self.position)
        inside = self.tokens[start:end]
        charge(len(inside), "reading the formula")
        levels = enumerate(zip(inside, depths(inside), strict=True), start)
        commas = [place for place, (part, depth) in levels if part.text == "," and not depth]
        around = self._outer
        self.position = commas[0] if commas else end
        ranges = self._ranges()  # before the summand, as the ranges in it depend on these
        self.expect(")")
        self._outer = [*(limit for limit, _ in ranges), *around]
        self.position = start
        known = len(self.divisors)
        summand = self.expression()
        self._outer = around
        if not ranges:
            self.fail(f"a {'sum' if token.text in SUMS else 'product'} needs a range such as j=0..n")
        if self.position != commas[0]:
            self.fail("expected ','")
        self.position = end + 1
        is_explicit = not summand.has(AppliedUndef)
        limits, condition, notes = as_sets(ranges, around, self._variables if is_explicit else (), self._is_claim)
        self.counts |= counts_in(ranges, around)
        self.divisors[known:] = [divisor.in_sum(limits).in_branch(condition) for divisor in self.divisors[known:]]
        self._notes += notes
        if token.text in SUMS:
            total, empty = held_sum(summand, *limits), 0
        else:
            total, empty = self._apply_function(token, product, summand, *limits), 1
        return total if condition is sp.true else sp.Piecewise((total, condition), (empty, True))

    def _ranges(self) -> list[tuple[Range, bool]]:
        """The ranges of one sum, the innermost first, each with whether inequalities give it."""
        ranges = []
        while self.accept(","):
            start = self.position
            limit = self.range()
            ranges.append((limit, any(token.text == BETWEEN for token in self.tokens[start : self.position])))
        return ranges

    def range(self) -> Range:
        """j=0..n, or (j, 0, n)."""
        bracket = self.accept("(")
        if self.next.kind != "name":
            self.fail("expected a range such as j=0..n")
        variable = sp.Symbol(self.next.text)
        self.position += 1
        self.expect("," if bracket else "=")
        lower = self.expression()
        is_set = self.accept(BETWEEN)
        if not is_set:
            self.expect("," if bracket else "..")
        upper = self.expression()
        if is_set and (upper - lower).is_negative:
            upper = lower - 1
        if bracket:
            self.expect(")")
        self.indices |= {s.name for s in lower.free_symbols | upper.free_symbols}
        return variable, lower, upper


def parse(source: str, sequences: Scope, variables: Collection[str] = ()) -> sp.Expr:
    """The whole of ``source`` as one expression."""
    parser = Parser(Source.of(source), sequences, variables)
    value = parser.expression()
    parser.finish()
    return value
