"""The wording of an equation that is proved as a statement."""

from __future__ import annotations

from ....arguments.statements import argue_statement
from ....prover.tactics.statements import AsStatement
from ...statements.summary import reasons_for
from ..outline import Brief, Details, Outline, outline


@outline.register
def _as_statement(node: AsStatement) -> Outline:
    yield from map(Brief, reasons_for(node.statement))
    yield Details(lambda: outline(argue_statement(node.statement)))
