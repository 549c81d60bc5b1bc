"""The commands of LaTeX that have a meaning here."""

from __future__ import annotations

from ..conditions import PROPERTIES, RELATIONS
from ..vocabulary import GREEK


def _commands(listed: str) -> list[str]:
    return ["\\" + name for name in listed.split()]


#: They change only the look.
IGNORED = frozenset(
    _commands("displaystyle textstyle scriptstyle limits nolimits nonumber notag thinspace enspace boxed mathop")
    + _commands("small normalsize large Large allowbreak")
)
#: The environments that only set a formula off.
GAPS = frozenset(["equation", "align", "aligned", "alignat", "eqnarray", "gather", "gathered", "multline", "split"])
GAPS |= {"displaymath", "math", "flalign"}

_SPELLINGS = {
    "*": [*_commands("cdot times ast"), "\u2062"],
    "/": _commands("div"),
    "=": [":=", *_commands("coloneqq")],
    "<": _commands("lt"),
    ">": _commands("gt"),
    "<=": _commands("le leq leqslant leqq"),
    ">=": _commands("ge geq geqslant geqq"),
    "!=": _commands("ne neq"),
    "|": _commands("vert"),
    "[": _commands("lbrack"),
    "]": _commands("rbrack"),
    r"\{": _commands("lbrace"),
    r"\}": _commands("rbrace"),
    r"\frac": _commands("dfrac tfrac cfrac"),
    r"\binom": _commands("dbinom tbinom"),
    r"\wedge": _commands("land"),
    r"\vee": _commands("lor"),
    r"\quad": ["$", "$$", *_commands("qquad [ ] ( )")],
    r"\dots": ["...", "…", "⋯", *_commands("ldots cdots dotsb dotsc")],
    r"\sum": ["∑"],
    r"\prod": ["∏"],
    r"\infty": ["∞"],
    r"\phi": ["ϕ"],
    r"\lfloor": ["⌊"],
    r"\rfloor": ["⌋"],
    r"\lceil": ["⌈"],
    r"\rceil": ["⌉"],
}
SYNONYMS = {spelling: meaning for meaning, spellings in _SPELLINGS.items() for spelling in spellings}

CLOSERS = {"{": "}", "(": ")", "[": "]", r"\{": r"\}", r"\begin{cases}": r"\end{cases}"}
CLOSERS |= {r"\begin{pmatrix}": r"\end{pmatrix}"}
CLOSERS |= {r"\lfloor": r"\rfloor", r"\lceil": r"\rceil", r"\lvert": r"\rvert"}
BRACKETS = ("(", "[", r"\{")
#: The brackets that are functions.
FENCES = {r"\lfloor": "floor", r"\lceil": "ceiling", r"\lvert": "abs"}

SIGNS = ("+", "-", "*", "/")
#: What stands between two formulas, in keyboard syntax.
SEPARATORS = {sign: sign for sign in (*RELATIONS, ",", "..")} | {r"\wedge": "and", r"\vee": "or"}
OPERATORS = {r"\sum": "Sum", r"\prod": "Product", r"\Sigma": "Sum", r"\Pi": "Product"}
CONSTANTS = {r"\infty": "oo", r"\mathrm{e}": "exp(1)", r"\mathrm{i}": "I"}
_CAPITALS = "Gamma Delta Theta Lambda Xi Upsilon Phi Psi Omega"
LETTERS = frozenset(_commands(f"{' '.join(GREEK)} {_CAPITALS} pi phi varphi varrho ell"))

#: The words that introduce a condition, and those that may stand in one.
LEADING_WORDS = frozenset(["for", "if", "when", "whenever", "where", "with", "all", "any", "every", "each"])
WORDS = LEADING_WORDS | {*PROPERTIES, "and", "or", "is", "otherwise", "else"}
