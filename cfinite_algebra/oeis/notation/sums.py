"""The historic spellings of sums and products, all rewritten as Sum_{k=0..n} f.

A variable that an equation fixes gets a range of one value, which ``limits`` then puts in.
"""

from __future__ import annotations

import re

from ...errors import UnsupportedError, quote
from .brackets import BracketGroup, cut, mask_brackets, rewrite_groups, unused_letter
from .choices import Ambiguity, Attempt

_SIGN = re.compile(r"(?<![A-Za-z_])(?:(?P<sum>sum|add|Σ)|product|prod|mul|Π) ?_? ?$", re.IGNORECASE)
_NAME = r"[A-Za-z](?:_?[0-9])?"
_RANGE = re.compile(rf"[=<>|]|\b(?:odd|even)\b|^{_NAME} (?:in|from) ")
_PARITY = re.compile(rf"(?P<before>odd |even )?(?P<variable>{_NAME})(?: is)?(?P<after> odd| even)?")
_PART = re.compile(rf"(?:(?P<weight>[1-9][0-9]*) ?\*? ?)?(?P<variable>{_NAME})")
_LOWEST = Ambiguity("a range with no lower limit", ("starting at 0", "starting at 1"))


def with_plain_sums(text: str, attempt: Attempt) -> str:
    """``text`` with every sum and product in the spelling that the parser knows."""
    text = re.sub(r"\b(Sum|Product)_([a-z]) ", r"\1_{\2} ", text)
    respelled = rewrite_groups(text, lambda group: _respell_sum(group, text, attempt))
    return re.sub(r"((?:Sum|Product)_\{[^{}]*\}) ?[,*]", r"\1 ", respelled)


def _respell_sum(group: BracketGroup, whole: str, attempt: Attempt) -> str | None:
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
    head = f"{name}_{{{', '.join(_ranges(clauses, whole, attempt))}}}"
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


def _ranges(clauses: list[str], whole: str, attempt: Attempt) -> list[str]:
    """The clauses as ranges, the outermost first."""
    clauses = [re.sub(rf"^({_NAME}) ?(?:=|from ) ?(.+) to ", r"\1=\2..", clause) for clause in clauses]
    if (
        len(clauses) == 2
        and re.fullmatch(_NAME, clauses[0])
        and re.search(rf"(?:^|<=? ?){clauses[0]} ?[<>]", clauses[1])
    ):
        del clauses[0]  # Sum_{k, 0<=k<=n}
    for clause in clauses:
        if re.fullmatch(rf"{_NAME} ?(?:\||divides ).*", clause):
            raise UnsupportedError(f"a sum or product over divisors, {quote(clause)!r}, is not read")
    if composed := _compositions(clauses, attempt):
        return composed
    *others, last = clauses
    parity = _PARITY.fullmatch(last)
    if parity and len(others) == 1 and (word := parity["before"] or parity["after"]):
        return _every_other(
            _add_missing_limits(others[0], attempt), parity["variable"], word.strip(), unused_letter(whole)
        )
    return clauses if others else [_add_missing_limits(last, attempt)]


def _add_missing_limits(clause: str, attempt: Attempt) -> str:
    """A lone clause, with the limits that "k" and "k <= n" leave out."""
    if match := re.fullmatch(r"\w+ ?= ?(RootOf\(.*\))", clause):
        return f"{clause}..{match[1]}"
    if match := re.fullmatch(rf"({_NAME})(?: in Z)?", clause):
        return f"{match[1]}=-oo..oo"
    if re.fullmatch(rf"{_NAME} ?<=?[^<>=]+", clause):
        return f"{_lowest(attempt)}<={clause}"
    return clause


def _lowest(attempt: Attempt) -> int:
    return _LOWEST.meanings.index(attempt.meaning(_LOWEST))


def _every_other(clause: str, variable: str, parity: str, half: str) -> list[str]:
    """The ranges for the odd or the even values of ``variable`` within ``clause``."""
    forms = (rf"{variable} ?=(.+?)\.\.(.+)", rf"([^<>]+)<= ?{variable} ?<=([^<>]+)", rf"{variable} ?>=([^<>]+)()")
    match = next(filter(None, (re.fullmatch(form, clause) for form in forms)), None)
    if not match:
        raise UnsupportedError(f"cannot read {quote(clause)!r} with '{variable} {parity}' as a range")
    remainder = int(parity == "odd")
    upper = "oo" if match[2].strip() in ("", "oo", "inf", "infinity") else f"({match[2]}-{remainder})/2"
    value = f"2*{half}+{remainder}"
    return [f"{half}=({match[1]}-{remainder})/2..{upper}", f"{variable}={value}..{value}"]


def _compositions(clauses: list[str], attempt: Attempt) -> list[str]:
    """The ranges for "i+2j=n", perhaps with "i,j>=0"; none for clauses of another kind."""
    equations = [clause for clause in clauses if re.fullmatch(r"[^<>=]+\+[^<>=]+=[^<>=.]+", clause)]
    if len(equations) != 1:
        return []
    left, total = equations[0].split("=")
    parts = [_PART.fullmatch(part) for part in cut(left, r"\+")]
    weights = {part["variable"]: part["weight"] or "1" for part in parts if part}
    if len(weights) < len(parts) or "1" not in weights.values() or set(re.findall(r"[A-Za-z]\w*", total)) & {*weights}:
        return []
    bounds = ",".join(clause for clause in clauses if clause not in equations).replace(" ", "")
    spellings = {
        spelling: lowest
        for bound, lowest in ((">=0", 0), (">=1", 1), (">0", 1))
        for spelling in (",".join(weights) + bound, ",".join(variable + bound for variable in weights))
    }
    if bounds and bounds not in spellings:
        return []
    lowest = spellings[bounds] if bounds else _lowest(attempt)
    fixed = next(variable for variable, weight in weights.items() if weight == "1")
    del weights[fixed]
    ranges, remaining = [], f"({total})"
    for variable, weight in weights.items():
        ranges.append(f"{variable}={lowest}..({remaining}-{lowest})/{weight}")
        remaining += f"-{weight}*{variable}"
    return [*ranges, f"{fixed}={remaining}..{remaining}"]
