"""A contributor's formula, rewritten in the syntax of docs/syntax.md and the few words that ``grammar`` adds."""

from __future__ import annotations

import re
from collections.abc import Callable

from ...errors import InvalidInputError, UnsupportedError, quote
from ...parsing.source import mask_brackets, plain
from .brackets import BracketGroup, cut, rewrite_groups
from .ellipses import Evaluator, without_dots
from .scope import Ambiguity, Attempt, OutOfReachError, PassageScope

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
    (r"\b[Ll]im(?:it)?\b(?!\()|\b[Ll]im ?(?:sup|inf)|->(?! ?\+?(?:oo|inf))", "this kind of limit is not read"),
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
    text = _with_plain_sums(without_dots(text, value_of, attempt))
    return rewrite_groups(text, lambda group: _bracket(group, attempt, scope.variable is not None))


def _exponent(match: re.Match[str], attempt: Attempt) -> str:
    is_inside = attempt.meaning(_GLUED_EXPONENT) == "a^(2*n)"
    return f"^({match[1]}*{match[2]})" if is_inside else f"^{match[1]}*{match[2]}"


def _bracket(group: BracketGroup, attempt: Attempt, is_series: bool) -> str | None:
    """What a bracket means beyond grouping: a case, a binomial, a matrix or its entry, or a rounding."""
    before, opening, inside, _ = group
    masked = mask_brackets(inside)
    if matrix := _respell_matrix(group):
        return matrix
    if re.search(r"(?:[A-Za-z]{2}|A[0-9]{6}|(?<![A-Za-z])[aFLC]|_)$", before[-8:]) and "?" not in masked:
        return None
    if len(branches := cut(inside, "[?:]")) == 3 and masked.find(":") > masked.find("?") >= 0:
        return f"{before}(Piecewise(({branches[1]}, {branches[0]}), ({branches[2]}, True)))"
    if len(parts := cut(inside, " choose ")) == 2:
        return f"{before}(binomial({parts[0]}, {parts[1]}))"
    if raised := _RAISED_NAME.search(before[-16:]):
        return f"{before.removesuffix(raised[0])}({raised['name']}({inside})^{raised['exponent']})"
    if opening == "(":
        return None
    if opening == "[" and re.search(r"[=<>]| (?:odd|even) ?$", masked):
        return f"{before}(Piecewise((1, {inside}), (0, True)))"
    if is_series or "," in masked or not re.search(r"/|sqrt|phi|Pi|log|\.", inside):
        return None
    square = _SQUARE_AROUND_TERMS if re.search(r".[-+]", masked) else _SQUARE
    if opening == "[" and attempt.meaning(square).startswith("floor"):
        return f"{before}(floor({inside}))"
    if opening == "{" and not before.endswith("^") and attempt.meaning(_CURLY) != "(x)":
        return f"{before}(frac({inside}))"
    return None


_INTEGERS = r"-?[0-9]+(?: -?[0-9]+)+"
_OPERAND = re.compile(r"(?:(?<![\w^])[A-Z]|(?<![\w^])\(#*\))(?:\^(?:\w+|\(#*\)))?_?$")


def _respell_matrix(group: BracketGroup) -> str | None:
    """The text up to the end of ``group``, if that is a matrix, a vector, or the place of an entry."""
    before, opening, inside, _ = group
    inside = inside.strip()
    is_place = (opening == "[" or before.endswith("_")) and re.fullmatch(r"[0-9]+(?: ?, ?[0-9]+)?", inside)
    operand = _OPERAND.search(mask_brackets(before)) if is_place else None
    if operand and ("^" in operand[0] or ")" in operand[0] or ("," in inside and operand[0] != "C")):
        return f"{before[: operand.start()]}(matrixentry({before[operand.start() :].rstrip('_')}, {inside}))"
    if re.search(r"(?:[A-Za-z]{2}|A[0-9]{6}|(?<![A-Za-z^])[A-Za-z]|_)$", before[-8:]):
        return None
    if opening != "(" and re.fullmatch(rf"{_INTEGERS}(?: ?[;/] ?{_INTEGERS})*", inside):
        rows = [row.split() for row in cut(inside, "[;/]")]
    elif ";" in mask_brackets(inside) or (opening != "(" and "," in mask_brackets(inside)):
        rows = [cut(row, ",") for row in cut(inside, ";")]
    else:
        return None
    if len({len(row) for row in rows}) > 1:
        raise InvalidInputError(f"the rows of {quote(group.text)!r} differ in length")
    return f"{before}(matrix({len(rows[0])}, {', '.join(entry for row in rows for entry in row)}))"


# The historic spellings of sums and products, rewritten as Sum_{k=0..n} f.

_SIGN = re.compile(r"(?<![A-Za-z_])(?:(?P<sum>sum|add|Σ)|product|prod|mul|Π) ?_? ?$", re.IGNORECASE)
_NAME = r"[A-Za-z](?:_?[0-9])?"
_RANGE = re.compile(rf"[=<>|]|\b(?:odd|even)\b|^{_NAME} (?:in|from) ")


def _with_plain_sums(text: str) -> str:
    """``text`` with every sum and product in the spelling that the parser knows."""
    text = re.sub(r"\b(Sum|Product)_([a-z]) ", r"\1_{\2} ", text)
    respelled = rewrite_groups(text, _respell_sum)
    return re.sub(r"((?:Sum|Product)_\{[^{}]*\}) ?[,*]", r"\1 ", respelled)


def _respell_sum(group: BracketGroup) -> str | None:
    sign = _SIGN.search(group.before[-12:])
    if not sign:
        return None
    before = group.before.removesuffix(sign[0])
    name = "Sum" if sign["sum"] else "Product"
    clauses, body = _clauses_and_body(cut(group.inside, r"[,;:]| and | with | for "))
    if body is None and group.after.startswith("^"):
        return f"{before} {name}_{{{group.inside}}}"
    if body is None and not any(map(_is_range, clauses)) and not re.fullmatch(_NAME, group.inside):
        raise UnsupportedError(f"the {name.lower()} of {quote(group.inside)!r} has no range")
    if len(clauses) == 1 and re.fullmatch(_NAME, clauses[0]):
        clauses = [f"{clauses[0]} in Z"]
    head = f"{name}_{{{', '.join(map(_respell_clause, clauses))}}}"
    return f"{before} {head}" if body is None else f"{before}({head} ({body}))"


def _clauses_and_body(parts: list[str]) -> tuple[list[str], str | None]:
    """What says where the variables run, and the summand if it stands in the same bracket."""
    first, *rest = parts
    if re.fullmatch(rf"{_NAME} ?=(?:(?!\.\.| to ).)+", first) and len(rest) in (1, 2) and not _is_range(rest[0]):
        return [f"{first}..{rest[0]}"], rest[1] if rest[1:] else None  # sum(k=0, n, f)
    if rest and not _is_range(first) and "=" not in mask_brackets(first):
        listed = [cut(part[1:-1], ",") for part in rest if re.fullmatch(r"[({]#+[)}]", mask_brackets(part))]
        if len(listed) == len(rest) and all(len(limits) == 3 for limits in listed):  # Sum[f, {k, 0, n}]
            return [f"{variable}={lower}..{upper}" for variable, lower, upper in listed], first
        if not re.fullmatch(_NAME, first) or re.match(rf"{_NAME} ?=", rest[0]):
            return rest, first
    if rest and not _is_range(parts[-1]):
        return parts[:-1], parts[-1]
    return parts, None


def _is_range(part: str) -> bool:
    return bool(_RANGE.search(mask_brackets(part)))


def _respell_clause(clause: str) -> str:
    """A clause in the grammar of ``parsing.conditions``."""
    if re.fullmatch(rf"{_NAME} ?(?:\||divides ).*", clause):
        raise UnsupportedError(f"a sum or product over divisors, {quote(clause)!r}, is not read")
    clause = re.sub(rf"^({_NAME}) ?(?:=|from ) ?(.+) to ", r"\1=\2..", clause)
    return re.sub(rf"^(odd|even) ({_NAME})$", r"\2 \1", clause)
