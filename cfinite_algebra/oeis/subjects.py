"""The sequence of an entry: from its signature, its name, a generating function or a guess, in that order."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress

from ..api.cfinite import CFinite, guess, sequence_of
from ..budget import charge, portion
from ..errors import CFiniteError, GuessError, quote
from ..expressions.term import define
from .records import Entry, Lookup, Subject
from .stated import StatedSequence, stated_sequences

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
    # A signature that few terms confirm may hide a late start, which a generating function would show.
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
    late = f", from n = {sequence.start + len(sequence.initial)} on" if has_preperiod else ""
    return f"the signature {_signature_text(sequence.signature)}{late}"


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
