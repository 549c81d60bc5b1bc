"""Definitions of sequences as people type them, one at a time or several that use each other."""

from __future__ import annotations

import itertools
import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

import sympy as sp
from sympy.core.function import AppliedUndef

from ..errors import InvalidInputError, list_in_words, quote
from ..expressions.exact import exact, exact_integer
from ..expressions.printing import text
from ..expressions.term import Definition
from ..sequences.equations import from_equation, unknown_terms
from ..sequences.generating import from_exponential_generating_function, from_generating_function
from ..sequences.guessing import guess_definition
from ..sequences.named import predefined_sequences
from .clauses import bounds_on, defined_names, indexed_names, read_clauses
from .evaluator import Relation, Side
from .latex import source_of
from .lists import read_terms
from .names import without_remarks
from .parser import Scope
from .reader import Reader
from .source import LINE_ENDS, Source
from .tokens import in_lines, tokens, uncalled_names
from .vocabulary import SIGNALS, is_word

# A definition in clauses: one equation for a(n), initial values and a range. Any of them may be a chain.


def read_recurrence(line: Source, sequences: Scope) -> tuple[Definition, list[str]]:
    """The sequence that the clauses of ``line`` define, and notes on how they were read."""
    names = defined_names(line)
    if not names or "=" not in line.plain:
        raise InvalidInputError(
            f"expected a definition such as 'a(n) = a(n-1) + a(n-2), a(0)=0, a(1)=1': {line.quote()}"
        )
    name = names[0]
    source, clauses, notes = read_clauses(line, sequences, [name])
    chains = [clause for clause in clauses if isinstance(clause, list)]
    ranges = [clause for clause in clauses if isinstance(clause, Relation)]
    initial: dict[int, sp.Expr] = {}
    equations = []
    for sides in chains:
        if any(_is_initial_term(side.value) for side in sides) and not any(_varies(side.value) for side in sides):
            initial = _assign_values(source, initial, sides)
        else:
            equations.append(sides)
    if len(equations) != 1:
        raise InvalidInputError(
            f"a definition needs exactly one equation for {quote(name)}(n), and {line.quote()} has {len(equations)}"
        )
    definition = _solve_chain(source, equations[0], initial, ranges)
    return definition, notes + _misreadings(definition)


def _misreadings(definition: Definition) -> list[str]:
    """Notes on parameters such as a_1 that look like terms of the sequence, and differ from them."""
    notes = []
    for symbol in sorted(definition.signature.free_symbols | definition.initial.free_symbols, key=str):
        if match := re.fullmatch(rf"{definition.name}_([0-9]{{1,9}})", symbol.name):
            terms = dict(enumerate(definition.initial, int(definition.start)))
            if terms.get(int(match[1])) != symbol:
                notes.append(f"{symbol} is read as a symbol; write {definition.name}({match[1]}) for the term")
    return notes


def _is_initial_term(value: sp.Expr) -> bool:
    return isinstance(value, AppliedUndef) and bool(value.args[0].is_number)


def _varies(value: sp.Expr) -> bool:
    """Whether ``value`` holds a term of the new sequence at a symbolic index."""
    return any(term.free_symbols for term in value.atoms(AppliedUndef))


def _assign_values(source: Source, initial: dict[int, sp.Expr], sides: list[Side]) -> dict[int, sp.Expr]:
    """``initial`` with the values that a chain such as a(2) = a(1) = a(0) + 1 = 3 gives."""
    clause = source.quote(sides[0].start, sides[-1].end)
    function = next(side.value.func for side in sides if _is_initial_term(side.value))
    known = {function(index): value for index, value in initial.items()}
    with source.quote_in_errors(sides[0].start, sides[-1].end):
        valued = [side._replace(value=exact(side.value.xreplace(known), "an initial value")) for side in sides]
        targets = [side.value for side in valued if _is_initial_term(side.value)]
        indices = [exact_integer(term.args[0], f"the index of {quote(term)}") for term in targets]
    given = [side for side in valued if not _is_initial_term(side.value)]
    if not given or any(side.value.has(AppliedUndef) for side in given):
        raise InvalidInputError(f"{clause} uses a term that has no value yet")
    for left, right in itertools.pairwise(given):
        if left.value != right.value and _counterexample(source, left, right, {}) is not None:
            link, first, second = source.quote(left.start, right.end), quote(left.value), quote(right.value)
            raise InvalidInputError(f"{link} is false: it gives a term two different values, {first} and {second}")
    return initial | dict.fromkeys(indices, given[0].value)


def _solve_chain(source: Source, sides: list[Side], initial: dict[int, sp.Expr], ranges: list[Relation]) -> Definition:
    """The first link that holds the new sequence defines it. The others must be true wherever that one is used."""
    links = list(itertools.pairwise(sides))
    left, right = next((link for link in links if _varies(link[0].value - link[1].value)), links[0])
    equation = left.value - right.value
    with source.quote_in_errors(left.start, right.end):
        name, n, shifts = unknown_terms(equation)
    least, most = bounds_on(n, ranges, source)
    if most is not None:
        raise InvalidInputError(f"cannot use the upper bound in {source.quote()}; write 'for {n} > 2' or the like")
    with source.quote_in_errors():
        definition = from_equation(equation, initial, least)
    if least is None:
        highest, lowest = max(shifts.values()), min(shifts.values())
        least = int(definition.start) + max(len(initial), highest - lowest) - highest
    index = sp.Symbol(n.name, integer=True)

    def with_definition(side: Side) -> Side:
        with source.quote_in_errors(side.start, side.end):
            return side._replace(value=side.value.xreplace({n: index}).replace(sp.Function(name), definition))

    links.remove((left, right))
    for left, right in links:
        point = _counterexample(source, with_definition(left), with_definition(right), {index: sp.Integer(least)})
        if point is not None:
            where = ", ".join(f"{text(unknown)} = {text(value)}" for unknown, value in point.items())
            message = f"the link {source.quote(left.start, right.end)} is false"
            raise InvalidInputError(f"{message} at {quote(where)}" if where else message)
    return definition


def _counterexample(
    source: Source, left: Side, right: Side, least: dict[sp.Symbol, sp.Expr]
) -> dict[sp.Expr, sp.Expr] | None:
    """A point at which a link of a chain fails; None if it is proved."""
    occurring = [name >= bound for name, bound in least.items() if left.value.has(name) or right.value.has(name)]
    with source.quote_in_errors(left.start, right.end):
        from ..prover.prover import decide  # on first use, to keep the import quick

        return decide(left.value, right.value, where=sp.And(*occurring)).counterexample


# One definition: a recurrence, a formula, a generating function or terms.

_NAME = r"[^\W\d_]\w{0,199}"
_PREFACE = re.compile(r"(?:empirical|conjectures?|recurrence|formula)\b ?:? ?", re.IGNORECASE)
_COMMENT = re.compile(rf"#([^{LINE_ENDS}]*)")
#: The OEIS signs a line "- _Name_, date".
_SIGNED_BY = re.compile(rf"[.;]?\s[-−–—]\s{{1,9}}_[^_{LINE_ENDS}]{{1,80}}_[^{LINE_ENDS}]{{0,200}}(?![^{LINE_ENDS}])")
_GENERATING = re.compile(
    rf"(?:(?P<name>{_NAME}) ?[:=] ?)?(?P<kind>[oe]\.? ?)?g(?:\. ?)?f\b(?!\()\.? ?[:=]? ?", re.IGNORECASE
)
_FUNCTION_OF = re.compile(rf"(?P<name>{_NAME}) ?\( ?(?P<variable>{_NAME}) ?\) ?= ?")
_TERMS = re.compile(rf"(?:(?P<name>{_NAME}) ?[:=] ?)?(?P<terms>[-+0-9\[({{][^^*=a-zA-Z]*,[^^*=a-zA-Z]*)$")
#: The letter that a definition in LaTeX begins with, which is then no factor of a bracket.
_HEAD = re.compile(r"\A(?:[\s$&]|\\[\[(]|\\begin\{[a-z*]+\})*([A-Za-z])\s*(?:\\left)?\(")
_GUESS_NOTE = re.compile(r"^ *guessed; confirmed by ([0-9]{1,9}) ", re.MULTILINE)


class DefiningText(NamedTuple):
    """What a definition says, without what stands around it."""

    line: Source
    #: The comments, one to a line.
    comment: str
    #: Notes on what was dropped, and on how LaTeX was read.
    remarks: list[str]

    @classmethod
    def of(cls, written: str) -> DefiningText:
        whole = Source.verbatim(written)
        comment = "\n".join(_COMMENT.findall(whole.plain))
        statement = whole.blank_out(_COMMENT).blank_out(_SIGNED_BY)
        line, notes = source_of(
            statement, [*predefined_sequences(), *_HEAD.findall(statement.plain)], is_definition=True
        )
        line, remarks = without_remarks(line)
        if preface := _PREFACE.match(line.plain):
            line = line.part(preface.end())
        return cls(line, comment, notes + remarks)

    @property
    def is_recurrence(self) -> bool:
        """Whether it is neither a generating function nor a list of terms."""
        return not (_GENERATING.match(self.line.plain) or _TERMS.match(self.line.plain))

    @property
    def names(self) -> list[str]:
        """The sequences that it sets out to define."""
        if match := _GENERATING.match(self.line.plain):
            return [_function_name(self.line.part(match.end()), _stem(match["name"]))]
        if match := _TERMS.match(self.line.plain):
            return [_stem(match["name"]) or "a"]
        return defined_names(self.line)


def read_definition(written: str, sequences: Scope) -> tuple[Definition, list[str]]:
    """The sequence that ``written`` defines, and notes on how it was read. It may use the ``sequences``."""
    return defined_by(DefiningText.of(written), sequences)


def defined_by(stated: DefiningText, sequences: Scope) -> tuple[Definition, list[str]]:
    line, comment, remarks = stated
    if match := _GENERATING.match(line.plain):
        is_exponential = (match["kind"] or "").lower().startswith("e")
        convert = from_exponential_generating_function if is_exponential else from_generating_function
        definition, notes = _generating_function(line.part(match.end()), stated.names[0], sequences, convert)
    elif match := _TERMS.match(line.plain):
        with line.quote_in_errors():
            terms, first, has_decimals, notes = read_terms(in_lines(line.part(match.start("terms"))))
        definition = guess_definition(terms, first or 0, stated.names[0], from_decimals=has_decimals)
    else:
        definition, notes = read_recurrence(line, sequences)
    if evidence := _GUESS_NOTE.search(comment):
        definition = replace(definition, evidence=sp.Integer(int(evidence[1])))
    return definition, remarks + notes


def _stem(label: str | None) -> str | None:
    """The name in a label such as "b" or "b_n"."""
    return label and re.sub("_[nk]$", "", label)


def _function_name(line: Source, label: str | None) -> str:
    """The name of the sequence whose generating function is ``line``. The OEIS writes A(x) for the sequence a."""
    match = _FUNCTION_OF.match(line.plain)
    return label or (match["name"] if match and match["name"] != "A" else "a")


def _generating_function(
    line: Source, name: str, sequences: Scope, convert: Callable[[sp.Expr, sp.Symbol, str], Definition]
) -> tuple[Definition, list[str]]:
    """The sequence of a generating function, or of a chain of equal ones."""
    variable = None
    if match := _FUNCTION_OF.match(line.plain):
        variable, line = match["variable"], line.part(match.end())
    line = line.strip(".;,")
    reader = Reader(line, sequences, [variable or "x"])
    sides = reader.chain()
    notes = reader.finish()
    with line.quote_in_errors():
        functions = [exact(side.value, "the generating function") for side in sides]
    x = sp.Symbol(variable) if variable else _variable(functions[0], line)
    with line.quote_in_errors():
        definition = convert(functions[0], x, name)
    for left, right in itertools.pairwise(sides):
        with line.quote_in_errors(left.start, right.end):
            difference = convert(exact(left.value - right.value, "the difference"), x, "a")
        if any(term != 0 for term in difference.initial):
            raise InvalidInputError(f"the link {line.quote(left.start, right.end)} is false")
    return definition, notes


def _variable(function: sp.Expr, line: Source) -> sp.Symbol:
    """x, or else the only symbol of ``function``."""
    names = sorted(s.name for s in function.free_symbols)
    if not names or "x" in names:
        return sp.Symbol("x")
    if len(names) > 1 or is_word(names[0]):
        raise InvalidInputError(f"which symbol is the variable of {line.quote()}? Write A(z) = ... to say")
    return sp.Symbol(names[0])


# Several definitions, which may use each other in any order, and in circles.

_UPPER_END = re.compile(r"\bfor (?:-?[0-9]+ ?<=? ?)?[^\W\d] ?<")


def read_scope(definitions: Sequence[str], known: Scope | None = None) -> tuple[Scope, list[str]]:
    """The ``known`` sequences, by default the predefined ones, with those of the ``definitions``; and notes.

    A known name keeps its meaning until a definition replaces it.
    """
    sequences = dict(predefined_sequences() if known is None else known)
    pending = [DefiningText.of(written) for written in definitions]
    own: set[str] = set()
    notes = _replaced_later(pending, sequences)
    while pending:
        group = _next_group(pending, sequences)
        found, remarks = _read_group([pending[place] for place in group], sequences)
        for definition in found:
            if definition.name in own:
                raise InvalidInputError(f"the sequence {quote(definition.name)} is defined twice")
            own.add(definition.name)
            sequences[definition.name] = definition
        notes += remarks
        pending = [stated for place, stated in enumerate(pending) if place not in group]
    return sequences, notes


def _read_group(group: list[DefiningText], sequences: Scope) -> tuple[list[Definition], list[str]]:
    names = list(dict.fromkeys(name for stated in group for name in _unknown_names(stated, sequences)))
    if len(group) == 1 and len(names) <= 1 and not _is_filter(group[0], sequences):
        definition, notes = defined_by(group[0], sequences)
        return [definition], notes
    for stated in group:
        if not stated.is_recurrence:
            raise InvalidInputError(f"only recurrences can refer to each other, and {stated.line.quote()} is none")
    from .systems import read_system  # on first use, to keep the import quick

    found, constants, notes = read_system([stated.line for stated in group], sequences, names)
    if constants:
        missing = "one value is" if len(constants) == 1 else f"{len(constants)} values are"
        raise InvalidInputError(f"{missing} missing to define {quote(list_in_words(names))}; a symbol will do")
    return found, [remark for stated in group for remark in stated.remarks] + notes


def _is_filter(stated: DefiningText, sequences: Scope) -> bool:
    """Whether it has an impulse, a step or a range with an end, which only the solver reads."""
    names = stated.names
    if not (stated.is_recurrence and names):
        return False
    signals = set(SIGNALS) - {*sequences, *names}
    return bool(signals & set(indexed_names(stated.line)) or _UPPER_END.search(stated.line.plain))


def _unknown_names(stated: DefiningText, sequences: Scope) -> list[str]:
    """Its first name, and the others unless they are known, as F is in "..., F(3) = a(1)"."""
    return [name for place, name in enumerate(stated.names) if place == 0 or name not in sequences]


def _mentioned_names(stated: DefiningText) -> set[str]:
    """The names in ``stated`` that have a bracket after them or a subscript."""
    if not stated.is_recurrence:
        return set(re.findall(r"[^\W\d_]\w*(?=\()", stated.line.plain))
    found = tokens(stated.line)
    called = {token.text for token, after in itertools.pairwise(found) if after.text == "("}
    subscripted = {token.text.rpartition("_")[0] for token in found if re.search(r"_(?![0-9]+$)", token.text)}
    return (called | subscripted) - uncalled_names(found)


def _next_group(pending: list[DefiningText], sequences: Scope) -> list[int]:
    """The places of the first of the smallest sets of definitions that wait for no other."""
    if len(pending) == 1:
        return [0]
    sought = [set(_unknown_names(stated, sequences)) for stated in pending]

    def prerequisites(place: int) -> set[int]:
        names = _mentioned_names(pending[place]) - sought[place]
        unknown = names - set(sequences)
        return {other for other in range(len(pending)) if sought[other] & (names if other < place else unknown)}

    if not prerequisites(0):
        return [0]
    waits = [prerequisites(place) for place in range(len(pending))]
    closed = [sorted(_reachable(place, waits)) for place in sorted(_reachable(0, waits))]
    return min(closed, key=len)


def _reachable(start: int, waits: list[set[int]]) -> set[int]:
    found, fresh = {start}, [start]
    while fresh:
        new = waits[fresh.pop()] - found
        found |= new
        fresh += new
    return found


def _replaced_later(definitions: list[DefiningText], sequences: Scope) -> list[str]:
    """Notes on the known names that a definition uses before a later one replaces them."""
    used: set[str] = set()
    replaced: set[str] = set()
    notes = []
    for stated in definitions if len(definitions) > 1 else ():
        own = set(stated.names[:1])
        for name in own & used & set(sequences):
            notes.append(f"before its own definition, {name} is the predefined sequence; to couple it, define it first")
        replaced |= own
        used |= _mentioned_names(stated) - replaced
    return notes
