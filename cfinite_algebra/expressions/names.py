"""Users' names in print. Whatever a name holds, it stays text in a terminal, pdflatex, MathJax and Markdown."""

from __future__ import annotations

import re
import unicodedata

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
    pieces = [_character(c) for c in name]
    if sum(1 if len(piece) == 1 else 5 for piece in pieces) > _LONGEST:  # must fit a line
        keep = _LONGEST // 2 if all(len(piece) == 1 for piece in pieces) else 3
        pieces = [*pieces[:keep], r"{\ldots}", *pieces[-keep:]] if len(pieces) > 2 * keep else pieces
    return rf"\mathrm{{{''.join(pieces)}}}"


def latex_term(name: str, index: str) -> str:
    """A term of the sequence ``name``, with the LaTeX ``index`` as its subscript: Fₙ, but (a₁)ₙ."""
    head = latex_name(name)
    has_subscript = not head.startswith(r"\mathrm") and "_" in head
    return rf"\left({head}\right)_{{{index}}}" if has_subscript else f"{head}_{{{index}}}"


def _character(c: str) -> str:
    if c.isascii() and c.isalnum():
        return c
    if c in _SPECIAL:
        return _SPECIAL[c]
    if c in "+-=/.,:;!?@()[]":
        return f"{{{c}}}"
    if match := re.fullmatch(r"GREEK (SMALL|CAPITAL) LETTER (\w+)", unicodedata.name(c, "")):
        word = match[2].lower().replace("lamda", "lambda")
        word = word.capitalize() if match[1] == "CAPITAL" else word
        if word in _GREEK:
            return f"{{\\{word}}}"
    return f"{{[}}U{ord(c):04X}{{]}}"
