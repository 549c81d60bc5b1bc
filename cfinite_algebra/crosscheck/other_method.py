"""The check by the other solver: the sum is derived again, and the prover compares the two formulas."""

from __future__ import annotations

from dataclasses import replace

import sympy as sp

from ..derivation.cases import Answer
from ..derivation.general import solve_general
from ..errors import UnsupportedError, quote
from ..expressions.binding import substitute
from ..prover.prover import decide
from ..ring.ring import expression
from ..sums.rules.plain import Construction, Sampling


def by_other_method(answer: Answer) -> tuple[bool, str]:
    """Whether the other solver gives an equal formula, and a note. The prover decides, as their forms may differ."""
    problem = answer.problem
    if not any(isinstance(node, (Sampling, Construction)) for node in answer.general.walk()):
        raise UnsupportedError("this sum needed neither solver")
    other = solve_general(replace(problem, method=other_method(answer), form="window"))
    ours, theirs, last = answer.general.formula, other.formula, answer.general.written
    if problem.form == "binet" and any(
        p.exp.is_Rational and p.free_symbols and p.exp.q > 1 for p in ours.atoms(sp.Pow)
    ):
        ours = expression(last.ring, last.value)  # radicals of parameters are left to the numerical check
    if (j := problem.argument) is not None:
        ours, theirs = (substitute(side, {j: j + 1}) - side for side in (ours, theirs))
    for atom, sign in problem.signs:
        if not atom.exp.is_Symbol:
            raise UnsupportedError(f"the formula holds for one sign of {quote(atom)} only")
        ours, theirs = (
            substitute(side, {atom.exp: 2 * sp.Symbol(atom.exp.name, integer=True) + int(sign < 0)})
            for side in (ours, theirs)
        )
    rounded = {e for end in problem.sum_range[1:] for e in end.atoms(sp.floor, sp.ceiling, sp.Mod, sp.Pow)}
    integers = {e: sp.Dummy("n", integer=True) for e in rounded | {s for s in problem.integers if not s.is_integer}}
    verdict = decide(ours.xreplace(integers), theirs.xreplace(integers), eventually=True)
    counts = [len(node.targets) for proof in (other, answer.general) for node in proof.find(Sampling)]
    return bool(verdict), f"{sum(counts)} target monomials; the two formulas are {'equal' if verdict else 'different'}"


def other_method(answer: Answer) -> str:
    """The name of the solver that did not make the answer."""
    return "sampling" if answer.problem.method == "construction" else "construction"
