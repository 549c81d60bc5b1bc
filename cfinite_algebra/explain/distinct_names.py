"""Distinct names for the sequences, symbols and constants of an input that would print alike."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from typing import Any, TypeVar

import sympy as sp
from sympy.core.symbol import Str

from ..expressions.exact import unused_name
from ..expressions.names import greek_word, latex_name, latex_term, unlike_terms
from ..expressions.term import CFiniteTerm, Definition, definition_of, definitions_in
from .definitions import first_values, recurrence_of
from .document.blocks import Document, Label, Paragraph, Phrase, and_list, inline, say
from .notation import companion_of

_Thing = TypeVar("_Thing")

_LETTERS = "bcdghuvwABCDGHUVW"
#: The assumptions by which a sentence tells two symbols apart, the most telling first.
_ASSUMPTIONS = ("integer", "positive", "negative", "nonnegative", "nonpositive", "even", "odd", "rational", "real")


def with_distinct_names(document: Document, typeset: bool) -> Document:
    """``document`` with new names for what would print like something else, and opening words that say so.

    Only the names for the printers change. The formulas stay, since SymPy would evaluate them if it built them anew.
    """
    if document.source is None:
        return document
    shown = _nodes_in([document.claim, document.body])
    nodes = shown | _nodes_in([document.source])
    names = document.math_names if typeset else document.text_names
    taken = {node.name for node in nodes if isinstance(node, (sp.Symbol, Str))} | set(document.math_names.values())
    taken |= {type(node).__name__ for node in nodes if isinstance(node, sp.Function)}
    taken |= {re.split(r"[_\d]", name)[0] for name in taken}
    sequences, on_sequences = _rename_sequences(document.source, document.text_names, nodes, taken)
    taken |= set(sequences.values())
    symbols = sorted(document.source.atoms(sp.Symbol) & shown, key=_seniority)
    spellings = _spellings({symbol.name for symbol in symbols}) if typeset else {}
    spelled = {**names, **spellings}

    def look(symbol: sp.Symbol) -> str:
        return str((spelled.get(symbol.name) or latex_name(greek_word(symbol.name))) if typeset else symbol.name)

    renamed, on_symbols = _rename_symbols(_grouped(symbols, look), _constants(shown, typeset), taken)
    names = {**spelled, **sequences, **renamed}
    document = document._replace(math_names=names) if typeset else document._replace(text_names=names)
    notes = [*on_sequences, *on_symbols]
    if document.claim:
        return document._replace(claim=[*notes, *document.claim])
    return document._replace(body=[*notes, *document.body])


def under_new_name(expr: Any, names: Mapping[Any, str]) -> Any:
    """What to print for ``expr``, which is itself unless it is a symbol or a term that ``names`` rename."""
    if isinstance(expr, sp.Symbol) and expr in names:
        return sp.Symbol(names[expr])
    if isinstance(expr, CFiniteTerm) and (definition := definition_of(expr)) in names:
        return replace(definition, label=Str(names[definition]))(expr.index)
    return expr


def _nodes_in(parts: Iterable[object]) -> set[sp.Basic]:
    """All subexpressions of the formulas in ``parts``, however deep in lists, blocks and matrices."""
    pending, nodes = list(parts), set()
    while pending:
        part = pending.pop()
        if isinstance(part, (list, tuple, sp.MatrixBase)):
            pending += list(part)
        elif isinstance(part, sp.Basic) and part not in nodes:
            nodes.add(part)
            pending += part.args
    return nodes


def _grouped(things: Iterable[_Thing], look: Callable[[_Thing], str]) -> dict[str, list[_Thing]]:
    groups = defaultdict(list)
    for thing in things:
        groups[look(thing)].append(thing)
    return groups


def _rename_sequences(
    source: sp.Basic, letters_of: Mapping[Any, str], nodes: set[sp.Basic], taken: set[str]
) -> tuple[dict[Definition, str], list[Paragraph]]:
    """New letters for the sequences that have the name of a function or of an earlier sequence, and the notes."""
    calls = source.atoms(sp.Function)
    functions = {_head(letters_of.get(call.func, type(call).__name__)) for call in calls}
    given = sorted(definitions_in(source), key=lambda definition: not companion_of(definition))
    derived = [d for d in definitions_in(*(node for node in nodes if isinstance(node, CFiniteTerm))) if d not in given]
    names: dict[Definition, str] = {}
    notes = []
    for head, group in _grouped(given, lambda definition: _head(definition.name)).items():
        is_function = head in functions and not companion_of(group[0])
        later = group if is_function else group[1:]
        if not later:
            continue
        for definition in later:
            names[definition] = unused_name(_LETTERS, taken | set(names.values()))
        letters = and_list([Label(names[definition]) for definition in later])
        which = "one of them is" if len(later) == 1 else "some of them are"
        shared = "Different sequences or functions" if is_function else "Different sequences"
        notes.append(say(f"{shared} have the name ", Label(group[0].name), f", so {which} written ", *letters, "."))
        for special in (definition for definition in derived if _head(definition.name) == head):
            origins = [definition for definition in group if _may_specialise(definition, special)]
            if len(origins) == 1:
                names[special] = names.get(origins[0], origins[0].name)
            else:
                names[special] = unused_name(_LETTERS, taken | set(names.values()))
                notes.append(_definition_in_words(special, sp.Symbol(unused_name("nikm", taken), integer=True)))
    return names, notes


def _head(name: str) -> str:
    """How the terms of a sequence look. Names that are alike in text are alike when typeset too."""
    return latex_term(greek_word(name), "")


def _may_specialise(general: Definition, special: Definition) -> bool:
    """Whether the two differ only where ``general`` has parameters, as they do in a special case of those."""
    shapes = {(len(d.signature), len(d.initial), d.start) for d in (general, special)}
    entries = zip([*general.signature, *general.initial], [*special.signature, *special.initial], strict=False)
    return len(shapes) == 1 and all(entry == value or not entry.is_number for entry, value in entries)


def _definition_in_words(definition: Definition, index: sp.Symbol) -> Paragraph:
    start = int(definition.start)
    recurrence = inline(recurrence_of(definition, definition.signature, index))
    values = [", with ", *first_values(definition, definition.initial, start, None)] if definition.initial else []
    return say("Let ", recurrence, " for ", index >= start + len(definition.first_terms()), *values, ".")


def _seniority(symbol: sp.Symbol) -> tuple[object, ...]:
    """Of symbols that look alike, the first keeps its name. That is an integer, as the index of a definition is."""
    assumptions = sorted(symbol.assumptions0.items())
    return symbol.is_Dummy, not symbol.is_integer, len(assumptions), assumptions, sp.default_sort_key(symbol)


def _spellings(names: set[str]) -> dict[str, str]:
    """LaTeX that shows the ``names`` as they were typed, for those such as a1 and a_1 that would be set alike."""
    alike = [name for group in _grouped(names, latex_name).values() if len(group) > 1 for name in group]
    return unlike_terms(alike, {name[0] for name in alike})


def _constants(nodes: set[sp.Basic], typeset: bool) -> set[str]:
    """How the constants among ``nodes`` look."""
    constants = {node for node in nodes if node.is_NumberSymbol or node in (sp.I, sp.oo)}
    if not typeset:
        return set(map(str, constants))
    has_exponential = any(isinstance(node, sp.exp) for node in nodes)
    return {sp.latex(constant, imaginary_unit="ri") for constant in constants} | ({"e"} if has_exponential else set())


def _rename_symbols(
    groups: Mapping[str, list[sp.Symbol]], constants: set[str], taken: set[str]
) -> tuple[dict[sp.Symbol, str], list[Paragraph]]:
    """New letters for the symbols that look like a constant or an earlier symbol, and a sentence on each."""
    names: dict[sp.Symbol, str] = {}
    notes = []
    for look, group in groups.items():
        for symbol in group if look in constants else group[1:]:
            names[symbol] = unused_name(_LETTERS, taken | set(names.values()))
            rival = "the constant" if look in constants else "another symbol"
            which = _distinction(symbol, [other for other in group if other != symbol])
            reason = f", to tell it from {rival} that is written alike."
            notes.append(say("We write ", symbol, " for the symbol ", Label(symbol.name), *which, reason))
    return names, notes


def _distinction(symbol: sp.Symbol, others: list[sp.Symbol]) -> list[Phrase]:
    """A clause on an assumption that sets ``symbol`` apart from all ``others``, if there is one."""
    for word in _ASSUMPTIONS if others else ():
        holds = bool(symbol.assumptions0.get(word))
        if all(bool(other.assumptions0.get(word)) != holds for other in others):
            return [f" that is {'' if holds else 'not '}assumed to be {'an integer' if word == 'integer' else word}"]
    return []
