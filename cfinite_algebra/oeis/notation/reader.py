"""A contributor's text as SymPy: the parser's trees, evaluated with the names of the passage."""

from __future__ import annotations

import itertools
import re
from collections.abc import Callable, Mapping

import sympy as sp

from ...errors import CFiniteError, UnsupportedError, quote
from ...expressions.term import Definition
from ...parsing import conditions, statements
from ...parsing.definitions import read_recurrence
from ...parsing.evaluator import TreeEvaluator
from ...parsing.source import Source
from ...parsing.syntax import (
    Add,
    Call,
    Junction,
    Multiply,
    Name,
    Range,
    Signed,
    SumOrProduct,
    SyntaxNode,
    names_in,
    walk,
)
from ...parsing.vocabulary import A_NUMBER
from ...sequences.named import predefined_sequences
from . import functions
from .functions import is_matrix
from .grammar import ContributorParser
from .scope import DeclaredForm, OutOfReachError, PassageScope
from .spelling import MODULO, respell_formula
from .totals import geometric, root_sum, sum_or_product


def _operands(node: SyntaxNode) -> list[SyntaxNode]:
    """The parts of ``node`` that are in no bracket, and have only signs of arithmetic between them."""
    if isinstance(node, (Add, Multiply, Signed)):
        return [operand for child in node.children for operand in _operands(child)]
    return [node]


class ContributorReader(TreeEvaluator):
    """Reads the whole of one text, which is in the declarations ``within``, with the ``values`` of some names."""

    def __init__(
        self,
        written: str,
        scope: PassageScope,
        values: Mapping[str, sp.Expr] | None = None,
        within: tuple[str, ...] = (),
        depth: int = 0,
        *,
        is_statement: bool = False,
    ) -> None:
        self.scope, self.values, self.within = scope, dict(values or {}), within

        def value_of(term: str, point: Mapping[str, sp.Expr]) -> sp.Expr:
            return ContributorReader(term, scope, {**self.values, **point}, within).expression()

        super().__init__(Source.of(respell_formula(written, scope, value_of)), depth)
        self._parser = ContributorParser(self.source, scope, self.values, is_statement)
        #: The names in the indices of terms and in limits. There, i and e are no constants.
        self._index_letters: set[str] = set()

    def expression(self) -> sp.Expr:
        return self._read([self._parser.expression()])[0]

    def chain(self) -> list[sp.Expr]:
        return self._read(self._parser.chain())

    def whole_condition(self) -> sp.Basic:
        tree = conditions.condition(self._parser)
        self._parser.require_end()
        self._find_index_letters(tree)
        return self.condition(tree)

    def statement(self) -> sp.Basic:
        """All of the text as a claim. Its doubts go to the attempt."""
        tree = statements.statement(self._parser)
        doubts = self.scope.attempt.doubts
        if any(isinstance(node, Junction) and node.word in ("iff", "implies") for node in walk(tree)):
            doubts.append("an implication may leave a range or a 'for some' unsaid")
        if re.search(rf"[^(]{MODULO}", self.source.plain) and "==" not in self.source.plain:
            doubts.append("mod is taken for the modulus of a congruence")
        return self._read([tree], self.claim)[0]

    def _read(self, trees: list[SyntaxNode], value_of: Callable[[SyntaxNode], sp.Basic] | None = None) -> list[sp.Expr]:
        """The values of the ``trees``, which must be all of the text. The notes and doubts go to the attempt."""
        attempt, extents = self.scope.attempt, self._parser.extents
        if any(extent.is_last_factor for extent in extents.values()):
            attempt.doubts.append("a sum or product may end before its last factor")
        attempt.notes.extend(extent.note for _, extent in sorted(extents.items()))
        for tree in trees:
            self._find_index_letters(tree)
        values = list(map(value_of or self.evaluate, trees))
        self._parser.require_end()
        if self.scope.variable is None:
            attempt.notes.extend(divisor.note for divisor in self.cancelled)
            attempt.doubts.extend(divisor.note for divisor in self.cancelled)
        return values

    def _find_index_letters(self, tree: SyntaxNode) -> None:
        for node in walk(tree):
            if isinstance(node, Call) and node.name in self._parser.sequences:
                self._index_letters |= names_in(node.arguments[0])
            elif isinstance(node, Range):
                operands = _operands(node.lower) + _operands(node.upper)
                self._index_letters |= {operand.text for operand in operands if isinstance(operand, Name)}

    def _symbol(self, node: Name) -> sp.Expr:
        name = node.text
        if name in self.values:
            return self.values[name]
        declarations = [found for found in self.scope.declarations.get(name, ()) if not found.parameters]
        if declarations and name != self.scope.variable:
            variables = {key: value for key, value in self.values.items() if value.is_Symbol}
            return self._constant(name, declarations, variables)
        constant = functions.contributor_constant(name)
        if re.fullmatch(A_NUMBER, name) and constant is None:
            raise OutOfReachError(f"{name} has no index, so it stands for a constant or a whole sequence")
        is_index = name in self._index_letters or sp.Symbol(name) in self.scope.indices
        if constant is not None and not (len(name) == 1 and is_index):
            is_exponential = name == "e" and self.source.plain[node.end :].lstrip().startswith("^")
            if name in functions.LIKELY_CONSTANTS and not is_exponential:
                self.scope.attempt.doubts.append(f"{name} is taken for {functions.LIKELY_CONSTANTS[name]}")
            return constant
        if not re.fullmatch(r"[^\W\d_](?:_?[0-9])?", name):
            raise UnsupportedError(f"{quote(name)!r} is not declared")
        texts = (token.text for token in self._parser.tokens)
        if name in self._parser.sequences and (name, "(") in itertools.pairwise(texts):
            raise UnsupportedError(f"{name} stands both with and without an index")
        return sp.Symbol(name)

    def _ranged(self, total: SumOrProduct) -> sp.Expr:
        """The value of a sum or product. Its variables hide declared names, and are renamed if an argument has them."""
        if any(isinstance(operand, Call) and operand.name == MODULO for operand in _operands(total.body)):
            self.scope.attempt.doubts.append("mod is taken for a part of each term, and not of their sum or product")
        outside = self.values
        taken = {symbol.name for value in outside.values() for symbol in value.free_symbols}
        self.values = dict(outside)
        for name in sorted(total.variables):
            fresh = name
            while fresh in taken or (fresh != name and fresh in self._parser.bare):
                fresh += "1"
            self.values[name] = sp.Symbol(fresh)
        own = {self.values[name] for name in total.variables} - self.scope.indices
        body = self.evaluate(total.body)
        for limits in total.ranges:
            body = self._over_range(total.kind, body, limits)
        self.scope.indices.difference_update(own)
        self.values = outside
        return body if self.scope.variable is None else geometric(body, sp.Symbol(self.scope.variable))

    def _limit(self, node: SumOrProduct) -> sp.Expr:
        if re.search(r"[0-9]\.[0-9]", self.source.plain):
            self.scope.attempt.doubts.append("a decimal beside a limit is taken as exact")
        return super()._limit(node)

    def _over_range(self, kind: str, body: sp.Expr, limits: Range) -> sp.Expr:
        variable = self.values[limits.variable.text]
        lower, upper = self._limits(limits)
        if variable in lower.free_symbols | upper.free_symbols:
            raise UnsupportedError(f"{limits.variable.text} stands in its own limits")
        self.scope.indices.update(lower.free_symbols | upper.free_symbols)
        if kind == "sum" and lower == upper and lower.func == functions.ROOT_OF:
            return root_sum(body, variable, lower.args[0], self.scope.attempt)
        return sum_or_product(sp.Sum if kind == "sum" else sp.Product, body, variable, lower, upper)

    def _call(self, call: Call, arguments: list[sp.Expr]) -> sp.Expr:
        """The value of a term, a declared function or a standard one."""
        name = "Mod" if call.name == MODULO else call.name
        if name.lower() not in functions.OF_MATRICES and any(map(is_matrix, arguments)):
            raise UnsupportedError(f"{quote(name)} of a matrix or a list is not read")
        alias = self.scope.alias(name)
        declarations = [found for found in self.scope.declarations.get(name, ()) if found.parameters]
        if declarations and not alias:
            return self._read_declared(name, declarations, arguments)
        name = alias or name
        if name != "a" and not re.fullmatch(A_NUMBER, name):
            return self._standard(name, arguments)
        if (
            name in functions.FAMILIAR
            and (alias or self.within)
            and len(arguments) == 1
            and self.scope.is_missing(name)
        ):
            return self._standard(functions.FAMILIAR[name], arguments)
        return self.scope.term(name, arguments)

    def _constant(self, name: str, declarations: list[DeclaredForm], variables: Mapping[str, sp.Expr]) -> sp.Expr:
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
        with self._deeper():
            return ContributorReader(text, self.scope, values, (*self.within, name), self._depth).expression()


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
