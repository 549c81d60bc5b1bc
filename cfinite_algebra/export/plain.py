"""Statements of version 1, for the paper's own sums."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from ..checker.document import StoredStatement
from ..derivation.cases import Answer
from ..derivation.general import solve_general
from ..domains import indices
from ..errors import UnsupportedError
from ..ring.ring import expression
from ..sums import steps
from .ties import Tie
from .trees import TreeWriter


def plain_statement(record: Answer, tie: Tie | None) -> dict[str, Any]:
    """That of the general formula. Raises ``UnsupportedError`` if version 1 cannot hold it."""
    problem, general = record.problem, record.general
    used = general.steps
    if problem.method != "construction":
        used = solve_general(replace(problem, method="construction", form="window")).steps
    is_linear = all(
        unknown.is_Symbol for end in problem.sum_range[1:] for unknown in indices.unknowns(indices.expand(end))
    )
    is_wider = any(step.extension for step in used) or used[-1].ring.sequences.has_strides
    constructions = [step.antidifference for step in used if isinstance(step, steps.Constructed)]
    if is_wider or not is_linear or general.bounds or general.others or problem.region or len(constructions) != 1:
        raise UnsupportedError("version 1 holds only the paper's own sums")
    (found,) = constructions
    variable, closed = problem.sum_range.variable, general.formula
    if problem.argument is not None:
        closed = closed.xreplace({problem.argument: variable})
    bound = [variable] if problem.argument is None else [variable, problem.argument]
    telescoping, conditions = expression(found.ring, found.telescoping()), general.nonzero + general.constants
    writer = TreeWriter(problem.integers, bound, [problem.summand, closed, telescoping], conditions, tie)
    summand, closed_tree = writer.tree(problem.summand), writer.tree(closed)
    antidifference = writer.tree(telescoping)
    limits = None if problem.argument is not None else [writer.index(end) for end in problem.sum_range[1:]]
    nonzero = [writer.constant(factor) for factor in conditions]
    name = writer.name(variable)
    return StoredStatement(
        writer.sequences, writer.algebraic(), name, summand, limits, closed_tree, antidifference, nonzero
    )._asdict()
