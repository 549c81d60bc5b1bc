"""The sequence of an entry: from its signature, its name, a generating function or a guess, in that order."""

from __future__ import annotations

from collections.abc import Sequence

from ..api.cfinite import CFinite, guess
from ..budget import charge, portion
from ..errors import CFiniteError, GuessError, shown
from .records import Entry, Lookup, Subject

#: The bits in the terms that a recurrence must predict before it is believed to start late.
_CONVINCING_BITS = 24
#: A guess must predict so many terms more than it was fitted to.
_SPARE_TERMS = 8
#: Terms below this bound may follow a recurrence for long by accident, as floor(n*pi) does up to n = 112.
_SMALL = 10**6


def subject_of(entry: Entry, lookup: Lookup) -> Subject:
    """The subject of ``entry``. Its sequence, if it has one, has all the listed terms."""
    signed, objections = _from_signatures(entry)
    if signed:
        return signed
    try:
        with portion(0.5):
            sequence = _guessed(entry)
    except CFiniteError:
        return _subject(entry, None, "; ".join([*objections, "the terms support no guess"]))
    basis = f"a guess, the signature {_written(sequence.signature)}, which {sequence.confirmed_by} spare terms confirm"
    return _subject(entry, sequence, basis)


def _subject(entry: Entry, sequence: CFinite | None, basis: str) -> Subject:
    return Subject(entry.id, entry.offset, entry.terms, sequence, basis)


def _written(signature: Sequence[object]) -> str:
    return f"({shown(', '.join(map(str, signature)), 60)})"


def _bits(terms: Sequence[int]) -> int:
    return sum(1 + term.bit_length() for term in terms)


def _from_signatures(entry: Entry) -> tuple[Subject | None, list[str]]:
    """The subject by the signature that needs the fewest initial terms, and what is wrong with the others."""
    found, objections = [], []
    for signature in entry.signatures:
        try:
            found.append(_from_signature(entry, signature))
        except CFiniteError as error:
            objections.append(f"the signature {_written(signature)} {error}")
    best = min(found, key=lambda subject: len(subject.sequence.initial), default=None)
    return best, objections if entry.signatures else ["the entry gives no signature"]


def _from_signature(entry: Entry, signature: tuple[int, ...]) -> Subject:
    terms, order = entry.terms, len(signature)
    if len(terms) <= order:
        raise GuessError(f"needs more than the {len(terms)} listed terms")
    charge(len(terms) * order / 10, "checking it")
    lags = list(enumerate(signature, 1))
    breaks = [i for i in range(order, len(terms)) if terms[i] != sum(c * terms[i - lag] for lag, c in lags)]
    needed = breaks[-1] + 1 if breaks else order
    if breaks and (len(terms) - needed < 2 or _bits(terms[needed:]) < _CONVINCING_BITS):
        raise GuessError(f"fails at n = {entry.offset + breaks[-1]}")
    late = f", from n = {entry.offset + needed} on" if breaks else ""
    sequence = CFinite(entry.id, signature, terms[:needed], entry.offset)
    return _subject(entry, sequence, f"the signature {_written(signature)}{late}")


def _guessed(entry: Entry) -> CFinite:
    """A guess with far more evidence than ``guess`` asks for, since nobody has said that there is a recurrence."""
    sequence = guess(entry.terms, entry.offset, name=entry.id)
    fitted = len(sequence.initial)
    is_small = max(map(abs, entry.terms)) < _SMALL
    is_convincing = (
        (sequence.confirmed_by or 0) >= _SPARE_TERMS
        and fitted <= len(entry.terms) / (8 if is_small else 2)
        and all(coefficient.is_Integer for coefficient in sequence.signature)
        and len(set(entry.terms[fitted:])) > 1
    )
    if not is_convincing:
        raise GuessError("the terms support no guess")
    return sequence
