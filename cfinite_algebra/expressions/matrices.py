"""Quick tests for input that needs the package ``matrices``, which is imported only then."""

from __future__ import annotations

import sympy as sp


def is_matrix(value: object) -> bool:
    """Whether ``value`` stands for a matrix. SymPy itself takes a ``Sum`` of matrices for a scalar."""
    if isinstance(value, (sp.MatrixBase, sp.MatrixExpr)):
        return True
    if isinstance(value, sp.Sum):
        return is_matrix(value.function)
    if isinstance(value, sp.Piecewise):
        return any(is_matrix(branch.expr) for branch in value.args)
    if isinstance(value, sp.Pow):
        return is_matrix(value.base)
    return isinstance(value, (sp.Add, sp.Mul)) and any(map(is_matrix, value.args))


def holds_matrix(value: object) -> bool:
    """Whether a scalar has a matrix inside, as a trace has."""
    return isinstance(value, sp.Basic) and value.has(sp.MatrixExpr)


def involves_matrices(value: object) -> bool:
    """Whether ``value`` is a matrix, or a scalar that holds one."""
    return is_matrix(value) or holds_matrix(value)
