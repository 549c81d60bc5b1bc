"""``prove`` for matrices: an identity holds if it holds in each entry."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import sympy as sp

from ..errors import InvalidInputError, UndefinedTermError, UnsupportedError
from ..expressions.binding import substitute
from ..expressions.exact import is_matrix
from ..expressions.printing import definition_text, text
from ..expressions.term import definitions_in
from ..matrices.expansion import Expander, SingularPower
from ..matrices.powers import TermWriter
from ..prover.instances import write_out_sums
from .identities import require_integer_symbols
from .verdict import Verdict


@dataclass(frozen=True, repr=False)
class MatrixVerdict(Verdict):
    """The verdict on two matrices. It rests on all their ``_entries``, or on the first that differs."""

    _entries: tuple[tuple[tuple[int, int], Verdict], ...] = ()

    def explain(self, format: str = "text", *, full: bool = False, style: str = "proof") -> str:
        """As :meth:`Verdict.explain`, for one entry after another."""
        parts = [
            f"Entry {place}.\n\n{verdict.explain(format, full=full, style=style)}" for place, verdict in self._entries
        ]
        return "\n\n".join(parts)

    def _scalar_verdicts(self) -> list[Verdict]:
        return [verdict for _, verdict in self._entries]


def prove_entrywise(lhs: Any, rhs: Any, where: sp.Basic, prove_scalars: Callable[..., Verdict]) -> Verdict:
    """The verdict on sides with matrices under the condition ``where``, from those on their entries."""
    source = sp.Tuple(*(side for side in (lhs, rhs) if isinstance(side, (sp.Basic, sp.MatrixBase))))
    # Unlike a plain power, a new sequence makes its index an integer.
    expander = Expander(TermWriter(source, frozenset(), explicit=False))
    left, right = expander.value(lhs), expander.value(rhs)
    require_integer_symbols(where, sp.Tuple(source, left, right))
    prove = partial(prove_scalars, where=where)
    if not is_matrix(left) and not is_matrix(right):
        return _where_defined(left, right, expander.singular, prove)
    if not (is_matrix(left) and is_matrix(right) and left.shape == right.shape and len(left)):
        raise InvalidInputError("the two sides must be matrices of one shape, with entries, or both be scalars")
    entries = []
    for position, sides in enumerate(zip(left.flat(), right.flat(), strict=True)):
        verdict = _where_defined(sides[0], sides[1], expander.singular, prove)
        entries.append((divmod(position, left.cols), verdict))
        if not verdict:
            entries = entries[-1:]
            break
    new = [own for own in definitions_in(left, right) if own not in definitions_in(source)]
    reasons = [f"Here {definition_text(own)}." for own in new]
    for place, verdict in entries:
        reasons += [f"Entry {place}: {text(verdict.lhs)} = {text(verdict.rhs)}", *verdict._reasons]
    return MatrixVerdict(left, right, entries[-1][1].counterexample, tuple(reasons), None, tuple(entries), where=where)


def _where_defined(
    left: Any, right: Any, singular: list[SingularPower], prove: Callable[[Any, Any], Verdict]
) -> Verdict:
    """An entry may have a value where the power of a singular matrix has none. That is no counterexample."""
    verdict = prove(left, right)
    if verdict.counterexample is None or _is_defined(singular, verdict.counterexample):
        return verdict
    nonzero = sp.Mul(*{1 + power.witness for power in singular if not power.limits})  # where the powers are defined
    verdict = prove(nonzero * verdict.lhs, nonzero * verdict.rhs)
    if verdict.counterexample is None or _is_defined(singular, verdict.counterexample):
        return verdict
    raise UnsupportedError("the sides differ at a negative power of a singular matrix; declare the symbols nonnegative")


def _is_defined(singular: list[SingularPower], point: dict[sp.Expr, sp.Expr]) -> bool:
    """Whether ``point`` makes no exponent of a singular matrix negative."""
    try:
        for power in singular:
            write_out_sums(substitute(power.witness, point))
    except UndefinedTermError:
        return False
    return True
