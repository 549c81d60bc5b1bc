"""A contributor's formula, rewritten in the syntax of docs/syntax.md and the few words that ``grammar`` adds."""

from __future__ import annotations

import re
from collections.abc import Callable

from ...errors import quote
from ...parsing.source import mask_brackets, plain
from .brackets import BracketGroup, cut, rewrite_groups
from .choices import Ambiguity, Attempt, OutOfReachError
from .ellipses import Evaluator, without_dots
from .matrices import respelled_matrix
from .scope import PassageScope
from .sums import with_plain_sums

#: The infix operator. "mod" itself is the function of two arguments.
MODULO = "modulo"

_SQUARE = Ambiguity("[x]", ("floor(x)", "(x)"))
_SQUARE_AROUND_TERMS = Ambiguity("[x + y]", ("(x + y)", "floor(x + y)"))
_CURLY = Ambiguity("{x}", ("(x)", "the fractional part of x"))
_GLUED_EXPONENT = Ambiguity("a^2n", ("a^(2*n)", "a^2*n"))


def _square_brackets(match: re.Match[str]) -> str:
    return match[0].replace("(", "[").replace(")", "]")


#: Patterns and their replacements, in the order in which they apply.
_RESPELLINGS: tuple[tuple[str, str | Callable[[re.Match[str]], str]], ...] = (
    (r"\s+", " "),
    (r"\*\*", "^"),
    (r"\) ?\.\.\. ?\(", ")*...*("),
    (r"(?<=[\w)]) ?\.{2,} ?(?=[\w(])", ".."),
    (r"\.{3,}|(?<=[-+*]) ?\.\.(?= ?(?:[-+*)]|$))", "..."),
    (r"\(-\)\^", "(-1)^"),
    (r"(?<![\w)])\( ?\((?:[-0-9 ]+,)+[-0-9 ]+\)(?: ?, ?\([-0-9, ]+\))+ ?\)", _square_brackets),
    (r"(\[[^][;/]*\])(?:\^[Tt]\b|')(?! ?[*\[(\w])", r"\1"),
    (r"\bx(?=e\^|exp\()", "x "),
    (r"(?<![\w)\]}])_(?=alpha\b|Z\b)", ""),
    (r"<>", " != "),
    (r"√ ?([0-9]+|[a-z]\b)", r" sqrt(\1)"),
    (r"√", " sqrt"),
    (r"\bsqrt ?([0-9]+)\b(?![.^])", r"sqrt(\1)"),
    (r"\[ ?([0-9]+|[a-z]) ?(?:\||divides) ?([^][|]+)\]", r"[mod(\2, \1) = 0]"),
    (r"%|(?<=[\w)\]}]) (?:mod|Mod|MOD)\b(?!\([^(),]*,)|(?<=[)\]])mod\b", f" {MODULO} "),
    (r"\b(Chebyshev)[ _]?([TUS])(?![A-Za-z])", r"\1\2"),
    (r"\b(Chebyshev[TUS]|[TUS])_(?:([a-z0-9])|\{([^{}]+)\}|\(([^()]+)\))\(", r"\1(\2\3\4, "),
    (r"\blog_([0-9]+)\(", r"logarithm(\1, "),
)
_GLUED = re.compile(r"(?<![A-Za-z_])([jkmn])([jkmnx]\b|[aFL](?=\()|Pi\b)")
_RAISED_NAME = re.compile(
    r"(?<![A-Za-z])(?P<name>(?:sin|cos|tan|cot)h?|sec|csc|F|L|Fibonacci|Lucas)\^(?P<exponent>[0-9])$"
)
#: What is plainly not read, with the reason.
_REFUSALS = (
    (r"\[ ?[a-z] ?\^ ?(?:\w+|\([^()]*\)) ?\] ?[\w(]", "the coefficient of a series is not read"),
    (r"\b(?:[Ll]im|[Ll]imit)(?:\b|_)|->", "a limit is not read"),
    (r"\b[Ii]ntegral(?:\b|_)", "an integral is not read"),
    (r"\b[Hh]ypergeom", "a hypergeometric function is not read"),
    (r"[0-9]\.[0-9]+ ?\.\.\.", "a decimal that breaks off is not read"),
    (r"~", "an asymptotic formula is not read"),
    (r"\+-|-\+|\+/-|±", "a formula with both signs is not read"),
)


def respell_formula(written: str, scope: PassageScope, value_of: Evaluator) -> str:
    """``written`` as the grammar reads it."""
    attempt = scope.attempt
    text = plain(written.replace("⌊", " floor(").replace("⌋", ")").replace("⌈", " ceiling(").replace("⌉", ")"))
    for pattern, reason in _REFUSALS:
        if re.search(pattern, text):
            raise OutOfReachError(reason)
    for pattern, replacement in _RESPELLINGS:
        text = re.sub(pattern, replacement, text)
    text = re.sub(rf"(?<!\w)(?<![\w)\]}}] ){MODULO} +(?=\()", "mod", text)
    text = _GLUED.sub(lambda match: match[0] if match[0] in scope.declarations else f"{match[1]} {match[2]}", text)
    text = re.sub(r"\^([0-9]+)([a-z])(?![\w(])", lambda match: _exponent(match, attempt), text)
    if decimal := re.search(r"(?<![.0-9])[0-9]*\.(?<!\.\.)(?:[0-9]{3,}|[0-9]+(?=\^))", text):
        attempt.doubts.append(f"{quote(decimal[0])} is taken as an exact decimal")
    if text.count("}") == text.count("{") + 1 and "Sum_{" in text:
        text = "".join(text.rsplit("}", 1))
        attempt.doubts.append("a '}' that closes nothing is skipped")
    text = with_plain_sums(without_dots(text, value_of, attempt))
    return rewrite_groups(text, lambda group: _bracket(group, attempt, scope.variable is not None))


def _exponent(match: re.Match[str], attempt: Attempt) -> str:
    is_inside = attempt.meaning(_GLUED_EXPONENT) == "a^(2*n)"
    return f"^({match[1]}*{match[2]})" if is_inside else f"^{match[1]}*{match[2]}"


def _bracket(group: BracketGroup, attempt: Attempt, is_series: bool) -> str | None:
    """What a bracket means beyond grouping: a case, a binomial, a matrix or its entry, or a rounding."""
    before, opening, inside, _ = group
    outline = mask_brackets(inside)
    if matrix := respelled_matrix(group):
        return matrix
    if re.search(r"(?:[A-Za-z]{2}|A[0-9]{6}|(?<![A-Za-z])[aFLC]|_)$", before[-8:]) and "?" not in outline:
        return None
    if len(branches := cut(inside, "[?:]")) == 3 and outline.find(":") > outline.find("?") >= 0:
        return f"{before}(Piecewise(({branches[1]}, {branches[0]}), ({branches[2]}, True)))"
    if len(parts := cut(inside, " choose ")) == 2:
        return f"{before}(binomial({parts[0]}, {parts[1]}))"
    if raised := _RAISED_NAME.search(before[-16:]):
        return f"{before.removesuffix(raised[0])}({raised['name']}({inside})^{raised['exponent']})"
    if opening == "(":
        return None
    if opening == "[" and re.search(r"[=<>]| (?:odd|even) ?$", outline):
        return f"{before}(Piecewise((1, {inside}), (0, True)))"
    if is_series or "," in outline or not re.search(r"/|sqrt|phi|Pi|log|\.", inside):
        return None
    square = _SQUARE_AROUND_TERMS if re.search(r".[-+]", outline) else _SQUARE
    if opening == "[" and attempt.meaning(square).startswith("floor"):
        return f"{before}(floor({inside}))"
    if opening == "{" and not before.endswith("^") and attempt.meaning(_CURLY) != "(x)":
        return f"{before}(frac({inside}))"
    return None
