"""The sequence of an entry, from what the entry states or from a guess."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

import sympy as sp
from sympy.core.function import AppliedUndef

from ..api.cfinite import CFinite, guess, sequence_of
from ..budget import charge, portion
from ..errors import CFiniteError, GuessError, quote
from ..expressions.term import define
from .notation import interpretations
from .prose import read_prose
from .records import Entry, FormulaLine, Interpretation, Lookup, Passage, Subject

# The sequences that an entry states in its name, or by a generating function.

#: The part of the work left that one formula may use.
_SHARE = 0.1
#: How far after the offset the range of a name may begin.
_LATEST = 10


class StatedSequence(NamedTuple):
    """A sequence that is yet to be compared with the listed terms."""

    sequence: CFinite
    #: How many of its first terms were copied from the list, and so confirm nothing.
    copied: int
    line: FormulaLine
    #: The other entries that the formula cites.
    cited: tuple[Subject, ...]


def stated_sequences(entry: Entry, lookup: Lookup) -> Iterator[StatedSequence]:
    """The sequences that the name states, and then those of generating functions. A conjecture defines nothing."""
    bare = Subject(entry.id, entry.offset, entry.terms, None, "it is being defined")

    def own_lookup(number: str) -> Subject:
        return bare if number == entry.id else lookup(number)

    for prose in sorted(read_prose(entry.lines), key=lambda prose: not prose.line.is_name):
        for passage in () if prose.is_conjecture else prose.passages:
            if passage.doubts or (passage.kind == "equation" and not prose.line.is_name):
                continue
            for reading in _readings(passage, bare, own_lookup):
                cited = tuple(subject for subject in reading.subjects if subject.id != entry.id)
                for sequence, copied in _sequences(reading, entry):
                    yield StatedSequence(sequence, copied, prose.line, cited)


def _readings(passage: Passage, subject: Subject, lookup: Lookup) -> list[Interpretation]:
    try:
        with portion(_SHARE):
            return [reading for reading in interpretations(passage, subject, lookup) if len(reading.symbols) == 1]
    except CFiniteError:
        return []


def _sequences(reading: Interpretation, entry: Entry) -> list[tuple[CFinite, int]]:
    """What each side of ``reading`` defines, with the number of terms that were copied."""
    found = []
    for side in reading.sides[1:] if reading.kind == "equation" else reading.sides:
        with suppress(CFiniteError), portion(_SHARE):
            if reading.kind == "equation":
                found += _of_equation(reading.sides[0], side, reading, entry)
            elif reading.kind == "ogf":
                found.append((CFinite.from_generating_function(side, reading.symbols[0]), 0))
            else:
                found.append((CFinite.from_exponential_generating_function(side, reading.symbols[0]), 0))
    return found


def _of_equation(left: sp.Expr, right: sp.Expr, reading: Interpretation, entry: Entry) -> list[tuple[CFinite, int]]:
    """The solution of a formula or a recurrence. The terms before its range are the listed ones."""
    n, difference = reading.symbols[0], left - right
    terms = difference.atoms(AppliedUndef)
    shifts = [term.args[0] - n for term in terms if term.free_symbols]
    first = _first_index(reading, entry.offset - _LATEST, entry.offset + _LATEST + len(entry.terms))
    is_own = all(term.name == entry.id and len(term.args) == 1 for term in terms)
    if first is None or not is_own or not shifts or not all(shift.is_Integer for shift in shifts):
        return []
    copied = int(max(max(shifts) - min(shifts), first + max(shifts) - entry.offset))
    if copied == 0 and left == sp.Function(entry.id)(n):
        return [(CFinite.from_expression(right, n, start=entry.offset), 0)]
    if not 0 < copied < len(entry.terms):
        return []
    return [(CFinite.from_recurrence(difference, entry.terms[:copied], entry.offset), copied)]


def _first_index(reading: Interpretation, least: int, most: int) -> int | None:
    """The first index from ``least`` to ``most`` that meets the conditions, if they are all lower bounds."""
    n = reading.symbols[0]
    for condition in reading.conditions:
        is_order = isinstance(condition, (sp.Ge, sp.Gt, sp.Le, sp.Lt))
        if not (is_order and condition.gts == n and condition.lts.is_Integer):
            return None
    indices = range(least, most)
    return next((i for i in indices if all(condition.subs(n, i) for condition in reading.conditions)), None)


# The sequence of an entry: from its signature, its name, a generating function or a guess, in that order.

#: The bits in the terms that a recurrence must predict to count as confirmed.
_CONVINCING_BITS = 24
#: A guess must predict so many terms more than it was fitted to.
_SPARE_TERMS = 8
#: Terms below this bound may follow a recurrence for long by accident, as floor(n*pi) does up to n = 112.
_SMALL = 10**6
#: The keywords of tables, digits and finite lists, whose first terms say little about the rest.
_IRREGULAR = frozenset({"tabl", "tabf", "cons", "cofr", "base", "fini", "full"})


def subject_of(entry: Entry, lookup: Lookup) -> Subject:
    """The subject of ``entry``. Its sequence, if it has one, has all the listed terms."""
    signed, objections = _sequence_of_signature(entry)
    if signed and _is_convincing(entry.terms[len(signed.initial) :]):
        return _by_signature(entry, signed)
    # A signature that few terms confirm may hide a preperiod, which a generating function would show.
    with suppress(CFiniteError), portion(0.5):
        for stated in stated_sequences(entry, lookup):
            if subject := _by_statement(entry, stated):
                return subject
    if signed:
        return _by_signature(entry, signed)
    try:
        with portion(0.5):
            return _by_guess(entry, objections)
    except CFiniteError:
        causes = "; ".join(objections) or "the entry gives no signature"
        return _subject(entry, None, f"{causes}; no name, generating function or guess gives a recurrence either")


def _subject(entry: Entry, sequence: CFinite | None, basis: str) -> Subject:
    return Subject(entry.id, entry.offset, entry.terms, sequence, basis)


def _signature_text(signature: Sequence[object]) -> str:
    return f"({quote(', '.join(map(str, signature)), 60)})"


def _is_convincing(predicted: Sequence[int]) -> bool:
    """Whether a recurrence would hardly have ``predicted`` these terms by accident."""
    return len(predicted) >= 2 and sum(1 + term.bit_length() for term in predicted) >= _CONVINCING_BITS


def _recurrence(sequence: CFinite) -> str:
    """Its signature, and where that begins to hold if the first terms break it."""
    has_preperiod = len(sequence.initial) > len(sequence.signature)
    extent = f", from n = {sequence.start + len(sequence.initial)} on" if has_preperiod else ""
    return f"the signature {_signature_text(sequence.signature)}{extent}"


def _sequence_of_signature(entry: Entry) -> tuple[CFinite | None, list[str]]:
    """The sequence of the signature that needs the fewest initial terms, and what is wrong with those that fail."""
    found, objections = [], []
    for signature in entry.signatures:
        try:
            found.append(_of_signature(entry, signature))
        except GuessError as error:
            objections.append(f"the entry's signature {_signature_text(signature)} {error}")
        except CFiniteError:
            objections.append(f"the entry's signature {_signature_text(signature)} is over a limit")
    return min(found, key=lambda sequence: len(sequence.initial), default=None), objections


def _of_signature(entry: Entry, signature: tuple[int, ...]) -> CFinite:
    terms, order = entry.terms, len(signature)
    if len(terms) <= order:
        raise GuessError(f"has order {order}, too high to be checked on {len(terms)} listed terms")
    charge(len(terms) * order / 10, "checking a signature")
    lags = list(enumerate(signature, 1))
    breaks = [i for i in range(order, len(terms)) if terms[i] != sum(c * terms[i - lag] for lag, c in lags)]
    needed = breaks[-1] + 1 if breaks else order
    if breaks and not _is_convincing(terms[needed:]):
        raise GuessError(f"fails at n = {entry.offset + breaks[-1]}")
    return CFinite(entry.id, signature, terms[:needed], entry.offset)


def _by_signature(entry: Entry, sequence: CFinite) -> Subject:
    return _subject(entry, sequence, _recurrence(sequence))


def _by_statement(entry: Entry, stated: StatedSequence) -> Subject | None:
    """The subject that a name or a generating function defines, if that gives all the listed terms."""
    found, offset = stated.sequence, entry.offset
    predicted = entry.terms[stated.copied :]
    if not (_is_convincing(predicted) or (stated.line.is_name and len(predicted) >= 3)):
        return None
    needed = max(len(found.signature), found.start + len(found.initial) - offset)
    try:
        values = found[offset : offset + max(needed, len(entry.terms))]
    except CFiniteError:
        return None
    is_numeric = all(number.is_Rational for number in (*found.signature, *values))
    if not is_numeric or tuple(values[: len(entry.terms)]) != entry.terms:
        return None
    guesses = [cited.sequence.confirmed_by for cited in stated.cited if cited.sequence]
    evidence = min(filter(None, guesses), default=0)
    sequence = sequence_of(define(entry.id, found.signature, values[:needed], offset, evidence))
    origin = "the name" if stated.line.is_name else f"the generating function on line {stated.line.number}"
    givens = "".join(f", with {cited.id} from {cited.basis}" for cited in stated.cited)
    return Subject(entry.id, offset, entry.terms, sequence, origin + givens, stated.line)


def _by_guess(entry: Entry, objections: list[str]) -> Subject:
    """A guess needs far more evidence than ``guess`` asks for, since nobody has said that there is a recurrence."""
    if entry.keywords & _IRREGULAR:
        raise GuessError("its first terms say little about the rest")
    sequence = guess(entry.terms, entry.offset, name=entry.id)
    fitted = len(sequence.initial)
    is_small = max(map(abs, entry.terms)) < _SMALL
    is_believable = (
        (sequence.confirmed_by or 0) >= _SPARE_TERMS
        and fitted <= len(entry.terms) / (8 if is_small else 2)
        and all(coefficient.is_Integer for coefficient in sequence.signature)
        and len(set(entry.terms[fitted:])) > 1
    )
    if not is_believable:
        raise GuessError("too few terms confirm it")
    basis = f"a guess, which {sequence.confirmed_by} spare terms confirm: {_recurrence(sequence)}"
    return _subject(entry, sequence, "; ".join([basis, *objections]))
