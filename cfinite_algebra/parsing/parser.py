"""From a text to its syntax tree, by recursive descent. The notation is described in docs/syntax.md.

``conditions`` has the grammar of conditions and ranges, and ``evaluator`` turns the tree into SymPy.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import NoReturn

import sympy as sp

from ..budget import charge, require
from ..errors import quote
from ..expressions.term import Definition
from . import conditions
from .conditions import CONDITION_WORDS, FROM_TO, RELATIONS, ranges_of, refuse_range
from .names import refuse_prose, undefined_message, with_indices
from .operators import LIMIT, OPERATORS, Extent, with_operators, with_whole_summands
from .source import Source
from .syntax import (
    Brackets,
    Call,
    Cases,
    Name,
    Number,
    Power,
    Range,
    Signed,
    SumOrProduct,
    SyntaxNode,
    add,
    free_occurrences,
    multiply,
)
from .tokens import Token, closing, depths, tokens, uncalled_names
from .vocabulary import (
    FUNCTIONS,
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
#: Respells the tokens of a source, given the names of its sequences.
Notation = Callable[[Source, Sequence[Token], Collection[str]], list[Token]]

#: SymPy simplifies the conditions of a Piecewise together, which takes exponential time in their number.
_MOST_COMPARISONS = 8
_NO_SUMMAND = ("", ")", ",", ";", ":", ".", "..", "&", *RELATIONS)


def _parameters_of(sequences: Scope) -> set[str]:
    """The names of the symbols in the definitions of ``sequences``."""
    definitions = [sequence for sequence in sequences.values() if isinstance(sequence, Definition)]
    return {s.name for d in definitions for s in d.signature.free_symbols | d.initial.free_symbols}


class Parser:
    """Builds the trees of one text, part by part.

    ``variables`` are the names of indices, and ``parameters`` those of other symbols, as far as the caller knows them.
    ``stop_words`` end an expression. The ``notations`` respell tokens, and a subclass may override a step of the
    grammar.
    """

    def __init__(
        self,
        source: Source,
        sequences: Scope,
        variables: Collection[str] = (),
        *,
        parameters: Collection[str] = (),
        stop_words: Collection[str] = (),
        notations: Sequence[Notation] = (),
    ) -> None:
        self.source, self.sequences = source, sequences
        self.tokens = with_operators(source, tokens(source))
        for respell in notations:
            self.tokens = respell(source, self.tokens, sequences)
        self.position = 0
        has_cases = any(token.text in PIECEWISE for token in self.tokens)
        self.stop_words = {*stop_words, *(CONDITION_WORDS if has_cases else ())}
        #: By the places of the sums, how the summands were read that could end elsewhere too.
        self.extents: dict[int, Extent] = {}
        self._depth = 0
        #: Whether a "|" closes an absolute value here, and the variables of the sum whose summand this is.
        self._is_between_bars = False
        self._summed: set[str] = set()
        #: The indices; these and the other known symbols; and the names that occur without a bracket after them.
        self.bound = set(variables)
        self.declared = {*variables, *parameters, *_parameters_of(sequences)}
        self.bare = self.bound | uncalled_names(self.tokens)
        #: The variables of the summation signs, which may not occur outside their sums.
        self._enclosed: set[str] = set()
        self._knows_names = False
        self._settle_names()

    def _settle_names(self) -> None:
        """Read the ranges ahead, as subscripts and words can be told apart only once all variables are known."""
        heads = [(token, self._variables_at(place)) for place, token in enumerate(self.tokens)]
        self._enclosed = {name for token, names in heads if token.text in OPERATORS for name in names} - self.bound
        self.bound.update(*(names for _, names in heads))
        self.declared |= self.bound
        indexed = {*self.sequences, *SEQUENCE_FUNCTIONS} - self.bound
        self.tokens = with_indices(self.source, self.tokens, indexed, self.declared)
        self.bare = self.bound | uncalled_names(self.tokens)
        functions = {token.text for token in self.tokens if self._is_function(token.text)}
        refuse_prose(self.source, self.tokens, {*self.declared, *self.sequences, *functions}, self.stop_words)
        self._knows_names = True

    def _is_function(self, name: str) -> bool:
        """Whether ``name`` means a function in this text."""
        if may_be_symbol(name):
            return name in (*FUNCTIONS, *PRODUCTS) and name not in self.bare and name not in self.declared
        return is_function(name)

    # Moving through the tokens.

    @property
    def next(self) -> Token:
        return self.tokens[self.position]

    @property
    def end(self) -> int:
        """The place in the source at which the last token that was read ends."""
        return self.tokens[self.position - 1].end

    def accept(self, *signs: str) -> str | None:
        return self.accept_word(*signs) if self.next.kind == "sign" else None

    def accept_word(self, *words: str) -> str | None:
        """Pass over the next token if it is one of the ``words``, in any case, and return that word."""
        word = self.next.text.lower()
        if word not in words:
            return None
        self.position += 1
        return word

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

    def require_end(self) -> None:
        """Check that all is read."""
        if self.next.text == "," and self.source.is_line_break(self.next.start):
            advice = "give one at a time, or end the line before it with a sign"
            self.fail(f"this line starts another formula; {advice}", self.tokens[self.position + 1])
        if self.next.kind != "end":
            self.refuse_decimal_comma()
            self.fail(f"unexpected {self.source.quote(self.next.start, self.next.end)}")

    @contextmanager
    def deeper(self, *, bars: bool = False, summed: Collection[str] = ()) -> Iterator[None]:
        self._depth += 1
        require("nesting", self._depth, "the nesting of the formula")
        outside = self._is_between_bars, self._summed
        self._is_between_bars, self._summed = bars, set(summed)
        yield
        self._is_between_bars, self._summed = outside
        self._depth -= 1

    # Arithmetic.

    def chain(self) -> list[SyntaxNode]:
        """One or more expressions with "=" between them."""
        sides = [self.expression()]
        while self.accept("="):
            sides.append(self.expression())
        return sides

    def expression(self) -> SyntaxNode:
        terms = [self._product()]
        while self._starts_term(sign := self.next):
            self.position += 1
            term = self._product()
            terms.append(Signed(sign.start, term.end, sign.text, term))
        tree = self.join_terms(with_whole_summands(self, terms))
        for stray in free_occurrences(tree, set() if self._depth else self._enclosed):
            binder = "limit" if any(token.text == LIMIT for token in self.tokens) else "sum or product"
            self.source.fail(f"{quote(stray.text)} is used outside the {binder} that runs over it", stray.start)
        return tree

    def _starts_term(self, token: Token) -> bool:
        return token.text in ("+", "-")

    def join_terms(self, terms: list[SyntaxNode]) -> SyntaxNode:
        """The tree of ``terms``, of which all but the first have a sign."""
        return add(terms)

    def _product(self) -> SyntaxNode:
        factors = [self._signed_factor()]
        while not (self.next.text in ("*", "/") and self._starts_sum_beside(self.position + 1)):
            if not self._extend_product(factors):
                break
        return multiply(factors)

    def _extend_product(self, factors: list[SyntaxNode]) -> bool:
        """Add the next factor to the ``factors``, and say whether there is one."""
        token = self.next
        if self.accept("*"):
            factors.append(self._signed_factor())
        elif self.accept("/"):
            divisor = self._divisor()
            factors.append(Signed(token.start, divisor.end, "/", divisor))
        elif self._starts_factor(token):
            self._refuse_line_break()
            factors.append(self.factor())
        else:
            return False
        return True

    def _divisor(self) -> SyntaxNode:
        """What follows a "/"."""
        divisor = self._signed_factor()
        if self._starts_factor(self.next):
            self._refuse_line_break()
            self.fail("a/b c is ambiguous; add brackets or a '*'")
        return divisor

    def _refuse_line_break(self) -> None:
        """Refuse two factors side by side that are not in one line."""
        start = self.next.start
        if start and self.source.plain[start - 1] == " " and self.source.is_line_break(start - 1):
            self.fail("a product does not go on over a line break; end the line with a sign or a comma")

    def _starts_factor(self, token: Token) -> bool:
        if token.kind == "name":
            return token.text.lower() not in self.stop_words and not self._starts_sum_beside(self.position)
        return token.text == "(" or (token.text == "|" and not self._is_between_bars)

    def _signed_factor(self) -> SyntaxNode:
        first, is_negative = self.next, False
        while sign := self.accept("+", "-"):
            is_negative ^= sign == "-"
        has_sign = self.next is not first
        factor = self.factor()
        return Signed(first.start, factor.end, "-" if is_negative else "+", factor) if has_sign else factor

    def factor(self) -> SyntaxNode:
        """One factor, with its exponent."""
        if self.next.text in OPERATORS:
            return self._sum_with_sign()
        base = self._primary()
        if self.accept("!"):
            if self.next.text == "!":
                self.fail("a double factorial is not supported")
            base = Call(base.start, self.end, "factorial", (base,))
        if not self.accept("^"):
            return base
        with self.deeper():
            exponent = self._signed_factor()
        glued = self.tokens[self.position - 1].kind == "number" and self.next.kind == "name" and self.next.attached
        if glued and self.tokens[self.position + 1].text != "(":
            self.fail("a^2n is ambiguous; write a^(2n) or a^2*n")
        return Power(base.start, self.end, base, exponent)

    def _primary(self) -> SyntaxNode:
        token = self.next
        if self.accept("("):
            with self.deeper():
                inside = self.expression()
            self.expect(")")
            return Brackets(token.start, self.end, inside)
        if self.accept("|"):
            with self.deeper(bars=True):
                inside = self.expression()
            self.expect("|")
            return Call(token.start, self.end, "abs", (inside,))
        if token.kind not in ("number", "name"):
            self.fail("expected a number, a name or a bracket")
        self.position += 1
        if token.kind == "number":
            return Number(token.start, token.end, token.text)
        is_called = self.next.text == "(" and not self._is_factor(token.text)
        if self._knows_names:
            self._check_name(token, is_called)
        if not is_called:
            return Name(token.start, token.end, token.text)
        with self.deeper():
            return self._call(token)

    # Names and calls.

    def _is_factor(self, name: str) -> bool:
        """Whether ``name`` before a bracket multiplies it."""
        is_callable = name in self.sequences or name == "C" or self._is_function(name)
        return name in self.bound or (not is_callable and (name in self.bare or constant(name) is not None))

    def _check_name(self, token: Token, is_called: bool) -> None:
        """Only a sequence or a function has arguments, and it must have them."""
        name = token.text
        if is_called and name not in (*self.sequences, *FUNCTIONS, *SUMS, *PRODUCTS, *PIECEWISE):
            self._refuse_call(token)
        if is_called or name in self.bound:
            return
        if name in self.sequences and constant(name) is None:
            self.fail(f"the sequence {quote(name)} needs an index", token)
        if is_function(name):
            self.fail(f"the function {quote(name)} needs its argument in brackets", token)
        if name in ("phi", "Phi") and {"phi", "Phi"} <= self.bare - self.bound:
            self.fail("phi and Phi both mean the golden ratio; use one, or rename the other", token)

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

    def _call(self, token: Token) -> SyntaxNode:
        """From the bracket after the name ``token`` to the one that closes it."""
        if token.text in (*SUMS, *PRODUCTS) and token.text not in self.sequences:
            return self._sum_in_brackets(token)
        if token.text in PIECEWISE and token.text not in self.sequences:
            return self._cases(token)
        self.expect("(")
        arguments = [self.expression()]
        while self.accept(","):
            arguments.append(self.expression())
        self.expect(")")
        return Call(token.start, self.end, token.text, tuple(arguments))

    def _cases(self, token: Token) -> Cases:
        """Piecewise((1, 0 <= j < m and j != 2), (0, True))."""
        if conditions.count_tests(self) > _MOST_COMPARISONS:
            self.fail(f"a Piecewise may hold at most {_MOST_COMPARISONS} comparisons; write it as a sum of several")
        self.expect("(")
        values: list[SyntaxNode] = []
        tests = []
        while not values or self.accept(","):
            self.expect("(")
            values.append(self.expression())
            self.expect(",")
            tests.append(None if self.accept_word("true", "otherwise") else conditions.condition(self))
            self.expect(")")
        self.expect(")")
        return Cases(token.start, self.end, tuple(values), tuple(tests))

    # Sums and products.

    def _sum_in_brackets(self, token: Token) -> SumOrProduct:
        """sum(f, j=0..n), or SymPy's Sum(f, (j, 0, n)); and a product in the same ways."""
        kind = "sum" if token.text in SUMS else "product"
        self.expect("(")
        body = self.expression()
        if self.next.text == ")":
            self.fail(f"a {kind} needs a range such as j=0..n")
        self.expect(",")
        ranges = self._listed_ranges()
        return SumOrProduct(token.start, self.end, kind, body, ranges)

    def _listed_ranges(self) -> tuple[Range, ...]:
        """The ranges after a summand, and the bracket that closes them."""
        ranges = [self.range()]
        while self.accept(","):
            ranges.append(self.range())
        self.expect(")")
        return tuple(ranges)

    def range(self) -> Range:
        """j=0..n, or (j, 0, n)."""
        first = self.next
        bracket = self.accept("(")
        if self.next.kind != "name":
            self.fail("expected a range such as j=0..n")
        variable = Name(self.next.start, self.next.end, self.next.text)
        self.position += 1
        limits = []
        for sign in (",", ",") if bracket else FROM_TO:
            self.expect(sign)
            limits.append(self.expression())
        if bracket:
            self.expect(")")
        return Range(first.start, self.end, variable, limits[0], limits[1])

    def _sum_with_sign(self) -> SumOrProduct:
        """Sum_{k=0..n} f, with the first term of its summand. ``with_whole_summands`` adds the others."""
        sign = self.next
        kind = OPERATORS[sign.text]
        self.position += 1
        ranges = self._limits_of_sign()
        if self.next.text in _NO_SUMMAND or self.next.text.lower() in self.stop_words:
            self.fail(f"the {kind} needs a formula after its range")
        with self.deeper(bars=self._is_between_bars, summed=[limits.variable.text for limits in ranges]):
            body = self._product()
        return SumOrProduct(sign.start, body.end, kind, body, ranges, has_sign=True)

    def _limits_of_sign(self) -> tuple[Range, ...]:
        end, above = closing(self.tokens, self.position), None
        with self.deeper():
            self.expect("(")
            below = conditions.clauses(self)
            if self.position != end:
                refuse_range(self.source, below[0].start, self.tokens[end - 1].end)
            self.expect(")")
            if self.accept("^"):
                self.expect("(")
                above = conditions.comparison(self)
                self.expect(")")
        self.expect(":")
        return self._ranges(below, above)

    def _ranges(self, below: list[SyntaxNode], above: SyntaxNode | None) -> tuple[Range, ...]:
        return ranges_of(self.source, below, above)

    def runs_on(self) -> bool:
        """Whether a summand whose end is in doubt takes all the terms that follow it."""
        return False

    def _starts_sum_beside(self, position: int) -> bool:
        """Whether a sum at ``position`` ends the present summand, as it runs over the same letter."""
        return bool(self._summed and self._summed & self._variables_at(position))

    def _variables_at(self, position: int) -> set[str]:
        """The variables of the sum or the product that starts at ``position``; none for anything else."""
        head = self.tokens[position].text
        if head not in (*OPERATORS, *SUMS, *PRODUCTS) or self.tokens[position + 1].text != "(":
            return set()
        inside = self.tokens[position + 2 : closing(self.tokens, position + 1)]
        charge(20 * len(inside), "reading the formula")
        levels = enumerate(zip(inside, depths(inside), strict=True), position + 2)
        commas = [place for place, (token, depth) in levels if token.text == "," and not depth]
        if head not in OPERATORS and not commas:
            return set()
        resumed, self.position = self.position, position + 1 if head in OPERATORS else commas[0] + 1
        with self.deeper():
            ranges = self._limits_of_sign() if head in OPERATORS else self._listed_ranges()
        self.position = resumed
        return {limits.variable.text for limits in ranges}
