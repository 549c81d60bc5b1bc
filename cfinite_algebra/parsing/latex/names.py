"""A name with its scripts and the bracket after it: a symbol, a factor or a term of a sequence."""

from __future__ import annotations

from typing import TYPE_CHECKING

from .commands import OPERATORS
from .nodes import TexNode
from .spelling import (
    Rest,
    Snippet,
    as_index,
    bracket_of,
    fill_template,
    has_terms,
    is_letter,
    is_number,
    peek,
    split,
)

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
