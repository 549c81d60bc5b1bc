"""Names in LaTeX with their scripts and arguments: symbols, terms of sequences and functions."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ..vocabulary import is_function
from .nodes import (
    BRACKETS,
    NOTHING,
    OPERATORS,
    SEPARATORS,
    SIGNS,
    Rest,
    Snippet,
    TexNode,
    as_index,
    bracket_of,
    fill_template,
    has_terms,
    is_letter,
    is_number,
    peek,
    snippet_for,
    split,
)

# A name with its scripts and the bracket after it: a symbol, a factor or a term of a sequence.

if TYPE_CHECKING:
    from .formula import Speller

_POLYNOMIALS = {"T": "chebyshevt", "U": "chebyshevu"}
#: In print these may be functions too, and the parser would give them a meaning of its own.
_OTHER_FUNCTIONS = ("gamma", "pi", "phi", "varphi", "Phi")
_USUAL_SEQUENCES = frozenset("abcfghuvABGHPQSTUVW")


def _needs_bracket(bracket: TexNode, after: TexNode) -> bool:
    """Whether ``bracket`` would be there as a factor too, and so need not hold an argument."""
    is_wide = any(
        node.is_a("+", "-", r"\bmod", *OPERATORS) or node.opens("(", r"\begin{cases}") for node in bracket.children
    )
    return is_wide or after.is_a("^", "!")


def _is_order(above: TexNode, *, is_term: bool) -> bool:
    """Whether a superscript may be no power, as in F_n^{(2)} and in the rising factorial x^{(k)}."""
    bracket = bracket_of(above)
    return bracket is not None and (is_term or len(bracket.children) == 1)


def spell_name(speller: Speller, node: TexNode, rest: Rest) -> list[Snippet]:
    """A symbol, or a term of a sequence."""
    name = node.text.removeprefix("\\")
    below, above = speller.scripts(rest)
    following, is_sequence = peek(rest), name in speller.sequences
    bracket = bracket_of(following)
    is_detached = following.spaced and following is bracket
    if above and _is_order(above, is_term=below is not None):
        speller.fail(f"{speller.quote(above)} may be an order; leave its brackets out for a power", above)
    if below is None:
        pieces = [Snippet(name, node.start, node.end, is_index=node.kind == "name")]
    elif name == "delta" and not is_sequence and len(below.children) > 1 and not is_number(below.children):
        return speller.spell_power(_kronecker(speller, node, below), above)
    elif name in _POLYNOMIALS and not is_sequence and bracket and not is_detached:
        return speller.spell_power(_chebyshev(speller, node, below, bracket, rest), above)
    else:
        pieces = _spell_subscript(speller, node, name, below)
    if bracket is None:
        return speller.spell_power(pieces, above)
    if pieces[0].text in speller.sequences:
        rest.popleft()
        return speller.spell_power(pieces + as_index(speller.group(bracket)), above)
    is_factor = is_detached and (below is not None or _needs_bracket(bracket, peek(rest, 1)))
    if name == "C" and not (below or above or is_factor) and len(split(bracket.children, ",")) == 1:
        advice = r"write C \cdot (...) for a product, or C(n, k) for a binomial, or define C with --let"
        speller.fail(f"{speller.quote(node, bracket)} is ambiguous; {advice}", node)
    if not (above or name in _OTHER_FUNCTIONS or is_factor):
        rest.popleft()
        return pieces + speller.group(bracket)  # the parser tells a factor from an unknown sequence
    if len(bracket.children) == 1 and is_letter(bracket.children[0]):
        speller.fail(
            rf"{speller.quote(node, bracket)} is ambiguous; write \cdot before the bracket for a product", node
        )
    if below is None and name in _USUAL_SEQUENCES and has_terms(bracket.children):
        speller.notes.append(f"{name} before a bracket is read as a factor; --let would make it a sequence")
    return speller.spell_power(pieces, above)


def _spell_subscript(speller: Speller, node: TexNode, name: str, below: TexNode) -> list[Snippet]:
    """Digits and a word become part of the name. The parser decides whether that is a term."""
    if is_number(below.children) or [part.kind in ("name", "word") for part in below.children] == [True]:
        label = "".join(part.text for part in below.children)
        return [
            Snippet(name + label if name + label in speller.sequences else f"{name}_{label}", node.start, below.end)
        ]
    return fill_template(name + "_{#}", node.start, below.end, as_index(speller.row(below.children)))


def _kronecker(speller: Speller, node: TexNode, below: TexNode) -> list[Snippet]:
    parts = split(below.children, ",")
    if len(parts) == 1 and len(below.children) == 2:
        parts = [[child] for child in below.children]
    if len(parts) != 2:
        speller.fail("Kronecker's delta needs two indices with a comma between them", below)
    return fill_template("KroneckerDelta(#,#)", node.start, below.end, *(as_index(speller.row(part)) for part in parts))


def _chebyshev(speller: Speller, node: TexNode, below: TexNode, bracket: TexNode, rest: Rest) -> list[Snippet]:
    rest.popleft()
    speller.notes.append(f"{node.text} with an index and an argument is read as a Chebyshev polynomial")
    parts = as_index(speller.row(below.children)), speller.row(bracket.children)
    return fill_template(_POLYNOMIALS[node.text] + "(#,#)", node.start, bracket.end, *parts)


# A function such as \sin with its argument, which need not be in brackets.

if TYPE_CHECKING:
    from .formula import Speller


def _ends_product(node: TexNode) -> bool:
    return node is NOTHING or node.kind == "word" or node.is_a(*SIGNS, *SEPARATORS, r"\bmod")


def function_of(node: TexNode) -> str | None:
    """The name of the function that ``node`` is, if it is one."""
    name = node.text.removeprefix("\\")
    is_named = node.kind == "name" or (node.kind == "command" and name != node.text)
    is_listed = is_function(name) or name in ("min", "max", "sign", "sgn")
    return name if is_named and is_listed and not node.is_a(r"\frac", r"\sqrt", r"\sum", r"\bmod") else None


def call(speller: Speller, node: TexNode, name: str, rest: Rest) -> list[Snippet]:
    """The function ``node``, with the scripts and the argument that it takes from ``rest``."""
    base, power = speller.scripts(rest)
    if base and name != "log":
        speller.fail(f"{speller.quote(node)} takes no subscript", base)
    if power and any(child.is_a("-") or child.opens("(") for child in power.children):
        speller.fail(
            f"{speller.quote(node, power)} may be an inverse or a derivative; put a power after the argument", node
        )
    first = peek(rest)
    if name == "mod" and not any(child.is_a(",") for child in (bracket_of(first) or first).children):
        speller.fail(rf"{speller.quote(node)} may mean a congruence; write a \bmod m for a remainder", node)
    if first.opens("{", *BRACKETS):
        rest.popleft()
        is_open = has_terms(first.children) and not first.opens("{") and name in ("sin", "cos", "sinh", "cosh")
        is_unseen = first.opens("{") and not bracket_of(first)  # braces do not show in print
        if (is_open and peek(rest).is_a(r"\frac")) or ((is_open or is_unseen) and _is_plain(speller, rest)):
            speller.fail(f"is {speller.quote(rest[0])} in the argument of {name}? Add brackets or a \\cdot", rest[0])
        if is_unseen and peek(rest).is_a("^", "!"):
            speller.fail(f"where does the argument of {name} end? Put it in brackets", rest[0])
        argument, end = speller.row((bracket_of(first) or first).children), first.end
    else:
        argument = _bare_argument(speller, node, name, rest)
        end = argument[-1].end
    pieces = fill_template(f"{name}(#)", node.start, end, argument)
    if base:
        pieces = fill_template("(#/log(#))", node.start, end, pieces, speller.row(base.children))
    return speller.spell_power(pieces, power)


def _is_plain(speller: Speller, rest: Rest) -> bool:
    """Whether a letter comes next that is neither a term nor the base of a power."""
    return is_letter(peek(rest)) and rest[0].text not in speller.sequences and not peek(rest, 1).is_a("^")


def _bare_argument(speller: Speller, node: TexNode, name: str, rest: Rest) -> list[Snippet]:
    r"""The kx of \sin kx: one factor and the letters after it, up to a sign or another function."""
    first = peek(rest)
    if _ends_product(first):
        speller.fail(f"{speller.quote(node)} needs an argument", node)
    if is_letter(first) and first.text not in speller.sequences and peek(rest, 1).opens("("):
        speller.fail(f"where does the argument of {name} end? Put it in brackets", rest[1])
    pieces, is_doubtful = speller.factor(rest), False
    while _is_plain(speller, rest) and not peek(rest, 1).opens("("):
        is_doubtful |= rest[0].spaced or first.is_a(r"\frac")
        pieces += snippet_for(rest[0], "*") + speller.factor(rest)
    after = peek(rest)
    if after.is_a("/") or not (_ends_product(after) or function_of(after) or after.is_a(*OPERATORS)):
        speller.fail(f"where does the argument of {name} end? Put it in brackets", after)
    if is_doubtful:
        speller.notes.append(f"the argument of {name} is read as {speller.quote(first, pieces[-1])}")
    return pieces
