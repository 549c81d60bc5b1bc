"""The command's texts as SymPy expressions: numbers, definitions, sums, identities and terms."""

from __future__ import annotations

import itertools
import re
import sys
from argparse import Namespace
from collections.abc import Collection, Sequence
from typing import NamedTuple

import sympy as sp

from ..errors import InvalidInputError, UnsupportedError, quote
from ..expressions.binding import outer_parts, replace_free
from ..expressions.exact import fresh_symbol
from ..expressions.printing import TypedOrders
from ..expressions.term import Definition, definition_of
from ..expressions.workarounds import held_sum
from ..parsing import statements
from ..parsing.conditions import INEQUALITIES
from ..parsing.definitions import DefiningText, read_scope
from ..parsing.evaluator import Side, TypedDivisor, held, require_no_pole
from ..parsing.latex import source_of
from ..parsing.limits import with_limits
from ..parsing.names import undefined_message, with_indices, without_remarks
from ..parsing.parser import Parser, Scope
from ..parsing.reader import Reader, parse
from ..parsing.source import Source, read_text
from ..parsing.syntax import ComparisonChain, SyntaxNode, walk
from ..parsing.tokens import source_of_text, tokens
from ..parsing.vocabulary import FUNCTIONS
from ..sequences.named import predefined_sequences

# Integers on the command line, which may be formulas such as 10^9+7.


def integer_argument(written: str, role: str) -> int:
    value = parse(written, {})
    if not value.is_Integer:
        raise InvalidInputError(f"{role} needs an integer, not {quote(written.strip())!r}")
    return int(value)


# An expression with sums in it as one sum, where linearity makes it one.


def as_one_sum(expr: sp.Expr) -> sp.Sum | None:
    """``expr`` with its factors moved inside, and its sums over one finite range joined; None if no sum results."""
    if isinstance(expr, sp.Sum):
        return expr
    if expr.is_Mul:
        factor, rest = expr.as_independent(sp.Sum, as_Add=False)
        total = None if rest.is_Mul else as_one_sum(rest)
        if total is None or factor.has(*total.variables):
            return None
        return held_sum(factor * total.function, *total.limits)
    if expr.is_Add:
        totals = [total for term in expr.args if (total := as_one_sum(term)) is not None]
        return _join_sums(totals) if len(totals) == len(expr.args) else None
    return None


def without_single_terms(expr: sp.Basic) -> sp.Basic:
    """``expr`` with each sum from 0 to 0 of a constant replaced by that constant."""

    def only_term(total: sp.Sum) -> sp.Expr:
        summand, variable, lower, upper = outer_parts(total)
        return summand if lower == upper == 0 and not summand.has(variable) else total

    changes = {total: value for total in expr.atoms(sp.Sum) if (value := only_term(total)) != total}
    return expr.xreplace(changes) if changes else expr


def _join_sums(totals: list[sp.Sum]) -> sp.Sum | None:
    """The ``totals`` as one sum, if they share a finite range. Two divergent series may have a convergent sum."""
    _, variable, *ends = outer_parts(totals[0])
    if any(end.is_infinite for end in ends):
        return None
    summands = []
    for total in totals:
        summand, own, *own_ends = outer_parts(total)
        if own_ends != ends or (own != variable and summand.has(variable)):
            return None
        summands.append(replace_free(summand, {own: variable}))
    return held_sum(sp.Add(*summands), (variable, *ends))


# Definitions, sums, identities and terms.

_FOR = re.compile(r",? \bfor\b(?: all\b)?")
_LABEL = re.compile(r"(?P<name>[^\W\d_]+)(?:_\w|_\{\w\}| ?\(\w(?: ?, +\w|,\w)*\))? ?:?= ?")


class Summation(NamedTuple):
    summand: sp.Expr
    #: Triples as in SymPy, or one symbol for the indefinite sum.
    limits: list[object]
    notes: list[str]
    #: What follows a "for".
    facts: list[Source]
    #: The free symbols that were typed, and the divisors that SymPy has cancelled.
    symbols: list[sp.Symbol]
    cancelled: list[TypedDivisor]
    #: False for an expression that is no single sum. It is then the only term of one.
    is_single: bool = True


class TypedClaim(NamedTuple):
    source: Source
    #: Those of a chain of equations; none for any other claim.
    sides: list[Side]
    #: Any other claim, as a SymPy Boolean.
    statement: sp.Basic | None
    #: What follows a "for".
    facts: list[Source]
    #: The names of the symbols in limits and in the indices of terms.
    indices: set[str]
    notes: list[str]
    #: The free symbols that were typed, and the divisors that SymPy has cancelled.
    symbols: list[sp.Symbol]
    cancelled: list[TypedDivisor]
    #: The symbols, such as the n of 0 <= k <= n, that make the ends of a range cross only if they are negative.
    counts: set[sp.Symbol]
    orders: TypedOrders

    @property
    def whole(self) -> sp.Basic:
        """The statement, or that all links of the chain hold."""
        links = (held(sp.Eq, left.value, right.value) for left, right in itertools.pairwise(self.sides))
        return sp.And(*links) if self.statement is None else self.statement

    @property
    def parts(self) -> sp.Tuple:
        """All that was typed, whether or not it has cancelled."""
        formulas = [side.value for side in self.sides] if self.statement is None else [self.statement]
        return sp.Tuple(*formulas, *self.symbols, *(divisor.reciprocal for divisor in self.cancelled))


def file_text(path: str) -> str:
    if path == "-":
        return read_text(sys.stdin.buffer)
    try:
        with open(path, "rb") as stream:
            return read_text(stream)
    except (OSError, ValueError) as error:
        raise InvalidInputError(f"cannot read {quote(path)}: {getattr(error, 'strerror', None) or error}") from None


def scope(options: Namespace, *formulas: str, definition: str | None = None) -> tuple[Scope, list[str]]:
    """The predefined sequences, those of ``--let`` and of one more ``definition``, with notes.

    With ``--data``, also those of the A-numbers that these and the ``formulas`` cite.
    """
    definitions = options.let if definition is None else [*options.let, definition]
    if options.data is None:
        return read_scope(definitions)
    own = {name for written in definitions for name in DefiningText.of(written).names[:1]}
    cited, notes = _cited_sequences([*definitions, *formulas], own, options.data)
    sequences, own_notes = read_scope(definitions, {**predefined_sequences(), **cited})
    return sequences, notes + own_notes


def summation(summand: str, ranges: list[str], sequences: Scope) -> Summation:
    """A summand with its ranges, innermost first; or, with no ranges, a whole sum."""
    if not ranges:
        return _whole_sum(summand, sequences)
    sources = [source_of_text(written) for written in ranges]
    variables = [name for source in sources for name in _first_name(source)]
    limits: list[object] = []
    notes = []
    for source in sources:
        reader = Reader(source, sequences, variables)
        if len(reader.parser.tokens) == 2 and reader.parser.next.kind == "name" and len(ranges) == 1:
            limits.append(sp.Symbol(reader.parser.next.text))
        else:
            limits.append(reader.range())
            notes += reader.finish()
    known = {s.name for limit in limits if isinstance(limit, tuple) for s in sp.Tuple(*limit).free_symbols}
    indices = {*variables, *(known - set(sequences))}
    source, remarks = _formula(summand, sequences, indices)
    outer = [limit for limit in limits if isinstance(limit, tuple)]
    reader = Reader(source, sequences, indices, outer=outer)
    body = reader.expression()
    notes += remarks + reader.finish()
    symbols = [symbol for symbol in reader.symbols if symbol.name not in variables]
    cancelled = [divisor.in_sum(outer) for divisor in reader.cancelled if outer]
    return Summation(body, limits, notes, [], symbols, cancelled)


def _source(
    written: str, sequences: Scope, variables: Collection[str] = (), is_claim: bool = False
) -> tuple[Source, list[str]]:
    """Plain text or LaTeX as the parser reads it, with notes."""
    source, notes = source_of(Source.verbatim(written), sequences, variables, is_claim=is_claim)
    source, remarks = without_remarks(source)
    return source, notes + remarks


def _formula(written: str, sequences: Scope, variables: Collection[str] = ()) -> tuple[Source, list[str]]:
    """A formula as the parser reads it, with notes. No "for" may follow it."""
    source, notes = _source(written, sequences, variables)
    if clause := _FOR.search(source.plain):
        source.fail("the formula ends here; a condition goes in --assume", clause.end())
    return source, notes


def _split_off_facts(source: Source) -> list[Source]:
    """The statement and what follows each "for", without a closing full stop."""
    return (source if source.plain.endswith("...") else source.strip(".")).split(_FOR)


def _whole_sum(written: str, sequences: Scope) -> Summation:
    source, notes = _source(written, sequences)
    statement, *facts = _split_off_facts(source)
    statement, label_notes = _without_label(statement, sequences)
    reader = Reader(statement, sequences, notations=[with_limits])
    expr = reader.expression()
    if reader.parser.next.text == "=":
        reader.parser.fail("this is an equation; give the sum alone, or use 'cfinite prove'")
    notes += label_notes + reader.finish()
    if expr.has(sp.Product) and not expr.has(sp.Sum):
        raise InvalidInputError(f"{statement.quote()} holds no sum, and a product is not evaluated")
    if not expr.has(sp.Sum, sp.Limit) and not (reader.parser.bound and expr.is_number):  # sums may cancel
        raise InvalidInputError(f"{statement.quote()} holds no sum; give a range after it, such as j=0..n")
    strays = sorted(reader.parser.bound & {symbol.name for symbol in expr.free_symbols})
    notes += [f"outside the sum that runs over it, {quote(name)} is another symbol" for name in strays]
    total = as_one_sum(expr)
    typed = notes, facts, reader.symbols, reader.cancelled
    if total is None:
        return Summation(expr, [(fresh_symbol("tsr", expr), sp.S.Zero, sp.S.Zero)], *typed, is_single=False)
    return Summation(total.function, [tuple(limit) for limit in total.limits], *typed)


def _without_label(source: Source, sequences: Scope) -> tuple[Source, list[str]]:
    """``source`` without a leading "S_n =" that only gives the sum a name, and a note on that."""
    label = _LABEL.match(source.plain)
    if not label or label["name"] in sequences or label["name"] in FUNCTIONS:
        return source, []
    rest = source.part(label.end())
    if any(token.text.partition("_")[0] == label["name"] for token in tokens(rest)):
        return source, []
    return rest, [f"ignored the label {source.part(0, label.end()).strip().quote()}"]


def _first_name(source: Source) -> list[str]:
    """The variable of a range, if it has one."""
    head = source.part(0, len(re.split("[=,]", source.plain)[0]))
    head = head.part(1) if head.plain[:1] in ("(", "[", "{") else head
    return [token.text for token in with_indices(head, tokens(head), (), ()) if token.kind == "name"][:1]


def claim(written: str, sequences: Scope) -> TypedClaim:
    """A chain of equations or another statement, with the facts that follow it."""
    try:
        source, remarks = _source(written, sequences, is_claim=True)
        source, *facts = _split_off_facts(source)
        stop_words = statements.STOP_WORDS.difference(sequences)
        reader = Reader(source, sequences, stop_words=stop_words, is_claim=True, notations=statements.NOTATIONS)
        tree = statements.statement(reader.parser)
        equated = tree.sides if isinstance(tree, ComparisonChain) and set(tree.signs) == {"="} else ()
        if not equated:
            statements.refuse_stray_words(reader.parser, tree)
        sides = list(map(reader.side, equated))
        statement = None if sides else reader.claim(tree)
        _require_one_claim(reader.parser)
        notes = reader.finish() + _notes_on_factorials(source, tree)
    except InvalidInputError:
        _refuse_approximation(written)
        raise
    return TypedClaim(
        source,
        sides,
        statement,
        facts,
        reader.indices,
        remarks + notes,
        reader.symbols,
        reader.cancelled,
        reader.counts,
        tuple(reader.orders),
    )


def _notes_on_factorials(source: Source, tree: SyntaxNode) -> list[str]:
    """A note if a side ends in the "!" of a!=b."""
    sides = [side for node in walk(tree) if isinstance(node, ComparisonChain) for side in node.sides[:-1]]
    is_glued = any(source.plain.startswith("!=", side.end - 1) for side in sides)
    return ["'!=' is read as a factorial and '='; put a space before it for 'is not equal to'"] if is_glued else []


def _require_one_claim(parser: Parser) -> None:
    """The ``parser`` has read a claim, and no other may follow it."""
    following = parser.next
    has_another = following.text in (",", ";") and any(token.text == "=" for token in parser.tokens[parser.position :])
    if has_another and not parser.source.is_line_break(following.start):
        parser.refuse_decimal_comma()
        parser.fail("another equation starts here; give one at a time")
    if following.text == "," and any(token.text in INEQUALITIES for token in parser.tokens[parser.position :]):
        parser.refuse_decimal_comma()
        parser.fail("write 'for' before a range, or 'and' before another statement")


def expression(written: str, sequences: Scope) -> tuple[sp.Expr, list[str], list[sp.Symbol]]:
    """An expression, with notes and with the free symbols that were typed."""
    source, remarks = _formula(written, sequences)
    reader = Reader(source, sequences, notations=[with_limits])
    value = reader.expression()
    return value, remarks + reader.finish(), reader.symbols


def term(
    written: str, sequences: Scope, n: sp.Symbol, ends: tuple[int, int] | None = None
) -> tuple[sp.Expr, list[str]]:
    """The term in ``n`` that ``written`` gives, in full or by the name of its sequence; and notes.

    It is refused if a divisor that cancels is found to be 0 between the ``ends``.
    """
    source, remarks = _formula(written, sequences, [n.name])
    if source.plain in sequences or source.plain in FUNCTIONS:
        return parse(f"{source.plain}({n})", sequences, [n.name]), remarks
    reader = Reader(source, sequences, [n.name])
    value = reader.expression()
    notes = reader.finish()
    if value.is_Symbol and not reader.cancelled:
        raise InvalidInputError(undefined_message(source.original()))
    for divisor in reader.cancelled:
        require_no_pole(divisor.in_sum([(n, *ends)]) if ends else divisor, {})
    return value, remarks + notes


# ``--data``: the sequences of the A-numbers that a command's texts cite.

_CITED = re.compile(r"(?<![^\W\d_])A[0-9]{6}(?![0-9])")


def _cited_sequences(texts: Sequence[str], own: Collection[str], data: str) -> tuple[dict[str, Definition], list[str]]:
    """The sequences of the A-numbers in ``texts``, but for those that the user defines as ``own``; and notes."""
    from ..oeis.sources import Library, data_folder  # on first use, to keep the start quick

    library = Library([data_folder(data)])
    numbers = dict.fromkeys(number for text in texts for number in _CITED.findall(text) if number not in own)
    sequences, notes = {}, []
    for number in numbers:
        subject = library.lookup(number)
        if subject.sequence is None:
            raise UnsupportedError(f"no recurrence is known for {number}: {subject.basis}")
        sequences[number] = definition_of(subject.sequence(fresh_symbol("n")))
        if subject.is_guessed:
            notes.append(f"{number} is not proved to have a recurrence: it is taken from {subject.basis}")
        if subject.offset > 0:
            notes.append(
                f"{number} starts at the index {subject.offset}; "
                "an earlier term is not the entry's, and can only come from running its recurrence backwards"
            )
    return sequences, notes


# The relations that are not decided.

_APPROXIMATION = re.compile(r"[≈∼≃≅≪≫]|(?<!\S)~(?!\S)|<<|>>|\\(?:approx|sim|simeq|cong|asymp|ll|gg)\b")


def _refuse_approximation(written: str) -> None:
    """Name the cause, if a claim that could not be read is about sizes that it does not state."""
    source = Source.verbatim(written)
    if match := _APPROXIMATION.search(source.plain):
        source.fail("approximations are not decided; state an inequality or a limit", match.start())
