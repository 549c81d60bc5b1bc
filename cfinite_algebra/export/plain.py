"""Statements of version 1, for the paper's own sums."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from ..derivation.cases import Answer
from ..derivation.general import solve_general
from ..domains import indices
from ..errors import UnsupportedError
from ..ring.ring import expression
from ..sums.rules.binomial.weighted import BinomialSum
from ..sums.rules.cases import Cut
from ..sums.rules.nested import InnerSum
from ..sums.rules.plain import Construction
from ..sums.rules.preperiod import SingleTerms
from ..sums.rules.rational_telescoping.rule import RationalTelescoping
from ..sums.rules.series import RootTest
from ..sums.rules.taylor import TaylorSeries
from .ties import Tie
from .trees import TreeWriter

_WIDER = (BinomialSum, Cut, InnerSum, RationalTelescoping, RootTest, SingleTerms, TaylorSeries)


def plain_statement(record: Answer, tie: Tie | None) -> dict[str, Any]:
    """That of the general formula. Raises ``UnsupportedError`` if version 1 cannot hold it."""
    problem, general = record.problem, record.general
    used = general
    if problem.method != "construction":
        used = solve_general(replace(problem, method="construction", form="window"))
    is_linear = all(
        unknown.is_Symbol for end in problem.sum_range[1:] for unknown in indices.unknowns(indices.expand(end))
    )
    is_wider = any(isinstance(node, _WIDER) for node in used.walk()) or used.written.ring.sequences.has_strides
    constructions = [node.antidifference for node in used.find(Construction)]
    if (
        is_wider
        or not is_linear
        or general.bounds
        or general.others
        or problem.domain.bounds
        or len(constructions) != 1
    ):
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
    return {
        "sequences": writer.sequences,
        "algebraic": writer.algebraic(),
        "variable": name,
        "summand": summand,
        "limits": limits,
        "closed": closed_tree,
        "antidifference": antidifference,
        "nonzero": nonzero,
    }
