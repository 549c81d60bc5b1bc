"""The relations that are not decided, and what to write in their place."""

from __future__ import annotations

import re

from .source import Source

_INEQUALITY = "inequalities are not decided, only equations"
_DIVISIBILITY = "divisibility is not read; write 'mod(b, a) = 0' for 'a divides b'"
_ADVICE = {
    r"≡|\\equiv\b|\\[p]?mod\b|\( ?mod(?:ulo)? |\bcongruent\b": (
        "a congruence is not read; write 'mod(a - b, m) = 0', or '=' for an identity"
    ),
    r"∤|\\n?mid\b|\bdivides\b|\bdivisible\b|\bmultiple of\b": _DIVISIBILITY,
    r"[≈∼≃≅]|(?<!\S)~(?!\S)|\\(?:approx|sim|simeq|cong|asymp)\b": "approximations are not decided, only equations",
    r"[⇒⇔⟹⟺]|<?=>|\biff\b|\\(?:implies|iff|Rightarrow|Leftrightarrow)\b": "implications are not decided",
    r"→|->|\\(?:to|rightarrow)\b": "limits are not decided, only equations",
    r"[<>≤≥⩽⩾≠≪≫]| !=|\\(?:[lg]eq?|[lg]eqslant|[lg]t|neq?|ll|gg)\b": _INEQUALITY,
    r"\bis (?:even|odd)\b": "parity is not read; write 'mod(a, 2) = 0' for 'a is even'",
}
_CONDITIONS = re.compile(r"\b(?:for|if|when|where)\b|,|\\q?quad\b|\\forall\b")
_BRACKETS = re.compile(r"\((?! ?mod)[^()]*\)|\{[^{}]*\}|\[[^\[\]]*\]")


def refuse_other_relation(written: str) -> None:
    """Name the relation of a claim that could not be read, if it has one other than "=" outside all brackets."""
    source = Source.verbatim(written)
    claim, count = source.plain, 1
    while count:
        claim, count = _BRACKETS.subn(lambda match: "." * len(match[0]), claim)
    claim = _CONDITIONS.split(claim)[0]
    for pattern, advice in _ADVICE.items():
        if match := re.search(pattern, claim):
            source.fail(advice, match.start())
    bars = [match.start() for match in re.finditer("[|∣]", claim)]
    if len(bars) % 2 and "=" not in claim:
        source.fail(_DIVISIBILITY, bars[0])
