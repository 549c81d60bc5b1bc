"""What a name means when it is called: a term, a declared function, or a standard one."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass

import sympy as sp

from ...errors import CFiniteError, UnsupportedError, quote
from ...expressions.term import Definition
from ...parsing.recurrences import read_recurrence
from ...parsing.source import Source
from ...parsing.vocabulary import A_NUMBER
from ...sequences.named import predefined_sequences
from . import functions
from .choices import OutOfReachError
from .matrices import is_matrix
from .scope import DeclaredForm, PassageScope

#: The entries by which a letter is often declared, and which need no data for that.
_FAMILIAR = {"A000045": "fibonacci", "A000032": "lucas", "A000129": "pell"}


@dataclass(frozen=True)
class CallReader:
    """Finds the values of the calls and the declared names in one text."""

    scope: PassageScope
    #: The declarations whose bodies the text is part of, the innermost last.
    within: tuple[str, ...]
    #: Reads a text, given the values of some names and the declarations that it is part of.
    read: Callable[[str, Mapping[str, sp.Expr], tuple[str, ...]], sp.Expr]

    def call(self, name: str, arguments: list[sp.Expr]) -> sp.Expr:
        """The value of the function or sequence ``name``."""
        if name.lower() not in functions.OF_MATRICES and any(map(is_matrix, arguments)):
            raise UnsupportedError(f"{quote(name)} of a matrix or a list is not read")
        alias = self.scope.alias(name)
        declarations = [found for found in self.scope.declarations.get(name, ()) if found.parameters]
        if declarations and not alias:
            return self._read_declared(name, declarations, arguments)
        name = alias or name
        if name != "a" and not re.fullmatch(A_NUMBER, name):
            return self._standard(name, arguments)
        if name in _FAMILIAR and (alias or self.within) and len(arguments) == 1 and self.scope.is_missing(name):
            return self._standard(_FAMILIAR[name], arguments)
        return self.scope.term(name, arguments)

    def constant(self, name: str, declarations: list[DeclaredForm], variables: Mapping[str, sp.Expr]) -> sp.Expr:
        """The value of a name that is declared without arguments. It may hold the summation ``variables`` around it."""
        if len({found.body for found in declarations}) > 1:
            raise UnsupportedError(f"{quote(name)} is declared more than once")
        return self._body(name, declarations[0].body, variables)

    def _standard(self, name: str, arguments: list[sp.Expr]) -> sp.Expr:
        use = name, len(arguments)
        meaning = functions.LETTERS.get(use, name.lower())
        if use in functions.LIKELY_LETTERS:
            meaning, description = functions.LIKELY_LETTERS[use]
            if (name, *self.within[-1:]) != ("U", "S"):  # S(n, x) = U(n, x/2) is a fixed phrase
                self.scope.attempt.doubts.append(f"{name} is taken for {description}")
        if meaning not in functions.STANDARD:
            raise UnsupportedError(f"the function {quote(name)} is neither declared nor known")
        function, counts = functions.STANDARD[meaning]
        if len(arguments) not in counts:
            raise UnsupportedError(f"{name} is not known with {len(arguments)} argument(s)")
        if meaning in functions.INDEXED:
            self.scope.indices.update(arguments[0].free_symbols)
        return function(*arguments)

    def _read_declared(self, name: str, declarations: list[DeclaredForm], arguments: list[sp.Expr]) -> sp.Expr:
        general = [found for found in declarations if found.is_general]
        if len(general) != 1 or re.search(rf"\b{name} ?[(\[_]", general[0].body):
            if len(arguments) > 1:
                raise UnsupportedError(f"{quote(name)} is declared by cases or by a recurrence in several indices")
            if self.scope.variable is not None and len(declarations) == 1:
                raise OutOfReachError(f"{quote(name)} has no initial value; a continued fraction is not read")
            self.scope.indices.update(arguments[0].free_symbols)
            return _recurrent(name, declarations)(arguments[0])
        for special in declarations:
            if not special.is_general:
                self._require_agreement(name, general[0], special)
        return self._apply_declaration(name, general[0], arguments)

    def _require_agreement(self, name: str, general: DeclaredForm, special: DeclaredForm) -> None:
        """A special value, such as S(-1, x) = 0, must be what the ``general`` formula gives."""
        arguments = [self._body(name, parameter, {}) for parameter in special.parameters]
        if self._apply_declaration(name, general, arguments) != self._body(name, special.body, {}):
            raise UnsupportedError(f"{quote(name)} is declared by cases")

    def _apply_declaration(self, name: str, declared: DeclaredForm, arguments: list[sp.Expr]) -> sp.Expr:
        if len(arguments) != len(declared.parameters):
            raise UnsupportedError(f"{quote(name)} is declared with {len(declared.parameters)} argument(s)")
        return self._body(name, declared.body, dict(zip(declared.parameters, arguments, strict=True)))

    def _body(self, name: str, text: str, values: Mapping[str, sp.Expr]) -> sp.Expr:
        """A part of the declaration of ``name``. It is read anew with the ``values``, which so pass all guards."""
        if name in self.within:
            raise UnsupportedError(f"{quote(name)} is declared in terms of itself")
        return self.read(text, values, (*self.within, name))


def _recurrent(name: str, declarations: list[DeclaredForm]) -> Definition:
    """The sequence that a recurrence and its initial values declare."""
    try:
        definition, _ = read_recurrence(
            Source.of(", ".join(found.text for found in declarations)), predefined_sequences()
        )
    except CFiniteError as error:
        raise UnsupportedError(f"the declaration of {quote(name)} is not read as a linear recurrence") from error
    if not definition.initial or definition.initial.free_symbols or definition.signature.free_symbols:
        raise UnsupportedError(f"the declaration of {quote(name)} leaves its terms open")
    return definition
