"""Signatures, dates and the marks of a block."""

from __future__ import annotations

import re
from dataclasses import dataclass

#: A registered contributor, between underscores. Maple's ``_Z-_Z^2`` is none.
USER = r"(?<![\w)}\]*^/])_[^\W\d_](?:[^\W_]|[-.,'’() ]){2,60}_(?!\w)"

_WORD = r"(?:(?![JS]r\.)[A-ZÀ-Þ](?:[^\W\d_]|['-]){1,20}|[A-Z]\.(?:-?[A-Z]\.){0,2}|v[ao]n|de[rnl]?|d[aiu]|l[ae])"
_ADDRESS = r"(?:,? [JS]r\.?| [IV]{2,3})?(?: \([^()]{1,40}(?:\(AT\)|@)[^()]{1,40}\))?"
_PERSON = rf"(?:{USER}|(?!From |Conjecture|Empirical){_WORD}(?: {_WORD}){{1,4}}(?![\w(])){_ADDRESS}"
_PEOPLE = rf"{_PERSON}(?:(?:,? and|,| &) {_PERSON}){{0,3}}"
_DATE = r"(?:Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec)[a-z]{0,6}\.? (?:\d\d?(?:-\d\d?)?,? )?\d{4}"
_DATES = rf"[,.]? ?{_DATE}(?:(?:,? and|,|;) {_DATE}){{0,4}}"
_EDITED = (
    r"\b(?:(?i:offset|formula|typo|index|sign|(?:[a-z]{1,8} ){0,2}conjecture)s? )?"
    r"(?i:corrected|edited|simplified|adapted|adjusted|amended|rewritten|added|modified|proved|extended|fixed|removed)"
    r"(?: [a-z]{1,12}){0,6} by "
)
_CREDIT = re.compile(
    rf"{_EDITED}{_PEOPLE}(?:{_DATES})?"
    r"|\b(?:Corrected|Adapted|Adjusted) (?:for|to) (?:the )?offset(?: \d)?"
    rf"|(?:--? ?|[–—] ?|\b[Ff]rom |\bby |(?<=[\[(])){_PEOPLE}{_DATES}"
    rf"|(?:--? ?|[–—] ?|^From |(?<=\. )|(?<=; )|(?<=[\[(]))(?={USER}){_PEOPLE}(?!')(?:{_DATES})?"
    rf"|(?<=\. )(?:- {_PEOPLE}\.?$|(?:- )?{_PEOPLE}{_DATES})"
    rf"|{USER}{_DATES}"
)
_START = re.compile(r"[(\[](?:start|begin)[)\]]", re.IGNORECASE)
_END = re.compile(r"[(\[]end\.?[)\]]", re.IGNORECASE)
_SIGNS = str.maketrans({"≥": ">=", "≤": "<=", "≠": "!=", "−": "-", "≡": "==", "…": "...", "’": "'"})


@dataclass(frozen=True)
class UnsignedLine:
    """A line in which each signature has become the end of a sentence."""

    text: str
    is_signed: bool
    starts_block: bool
    ends_block: bool

    @property
    def goes_on(self) -> bool:
        """Whether its last sentence reaches into the next line."""
        return self.text.endswith((":", ",", ";", " and", " then")) and not self.ends_block


def remove_signature(text: str) -> UnsignedLine:
    text = " ".join(text.translate(_SIGNS).split())
    text, starts = _START.subn(" . ", text)
    text, ends = _END.subn(" . ", text)
    text, credits = _CREDIT.subn(" . ", text)
    return UnsignedLine(" ".join(text.split()), credits > 0, starts > 0, ends > 0)
