"""Users' names in print. Whatever a name holds, it stays text in a terminal, pdflatex, MathJax and Markdown."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Collection, Iterable

_GREEK = [
    "alpha",
    "beta",
    "gamma",
    "delta",
    "epsilon",
    "zeta",
    "eta",
    "theta",
    "iota",
    "kappa",
    "lambda",
    "mu",
    "nu",
    "xi",
    "pi",
    "rho",
    "sigma",
    "tau",
    "upsilon",
    "phi",
    "chi",
    "psi",
    "omega",
    "Gamma",
    "Delta",
    "Theta",
    "Lambda",
    "Xi",
    "Pi",
    "Sigma",
    "Upsilon",
    "Phi",
    "Psi",
    "Omega",
]
_SPECIAL = {"\\": r"{\backslash}", "~": r"{\sim}", "^": r"{\wedge}", " ": r"\,", "|": r"{\vert}", "'": r"{}^{\prime}"}
_SPECIAL |= {"<": r"{\langle}", ">": r"{\rangle}", "*": r"{\ast}"} | {c: "\\" + c for c in "#%&_{}"}
_LONGEST = 40


def printable(text: str) -> str:
    """``text`` with each control, bidirectional or other unprintable character as Python's escape for it."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)


def latex_name(name: str) -> str:
    """``name`` for math mode: one letter in italics, digits after it as a subscript, words upright."""
    if match := re.fullmatch(r"([A-Za-z])(?:_?([0-9]{1,3}))?", name):
        return f"{match[1]}_{{{match[2]}}}" if match[2] else name
    if name in _GREEK:
        return "\\" + name
    if match := re.fullmatch(r"([A-Za-z])('{1,3})", name):
        return "{" + match[1] + "^{" + r"\prime" * len(match[2]) + "}}"
    return _upright(name)


def _upright(name: str) -> str:
    pieces = [_character(c) for c in name]
    if sum(1 if len(piece) == 1 else 5 for piece in pieces) > _LONGEST:  # must fit a line
        keep = _LONGEST // 2 if all(len(piece) == 1 for piece in pieces) else 3
        pieces = [*pieces[:keep], r"{\ldots}", *pieces[-keep:]] if len(pieces) > 2 * keep else pieces
    return rf"\mathrm{{{''.join(pieces)}}}"


def latex_term(name: str, index: str) -> str:
    """A term of the sequence ``name``, with the LaTeX ``index`` as its only subscript. So a1 is set as a word."""
    head = latex_name(name)
    if head.startswith("{"):  # a letter with primes, which stand above the index
        return f"{head[:-1]}_{{{index}}}}}"
    return f"{_upright(name) if '_' in head else head}_{{{index}}}"


def unlike_terms(symbols: Iterable[str], sequences: Collection[str]) -> dict[str, str]:
    """LaTeX without a subscript for those ``symbols``, such as a1, that would look like terms of the ``sequences``."""
    matches = (re.fullmatch(r"([A-Za-z])_?[0-9]{1,3}", name) for name in symbols)
    alike = (match[0] for match in matches if match and match[1] in sequences)
    return {name: _upright(name) for name in alike}


def greek_word(name: str) -> str:
    """The word for a Greek letter, such as alpha for α. Any other name stays."""
    match = len(name) == 1 and re.fullmatch(r"GREEK (SMALL|CAPITAL) LETTER (\w+)", unicodedata.name(name, ""))
    if not match:
        return name
    word = match[2].lower().replace("lamda", "lambda")
    return word.capitalize() if match[1] == "CAPITAL" else word


def _character(c: str) -> str:
    if c.isascii() and c.isalnum():
        return c
    if c in _SPECIAL:
        return _SPECIAL[c]
    if c in "+-=/.,:;!?@()[]":
        return f"{{{c}}}"
    if (word := greek_word(c)) in _GREEK:
        return f"{{\\{word}}}"
    return f"{{[}}U{ord(c):04X}{{]}}"
