"""The steps of a certificate are a fold over the proof tree, which solves nothing."""

import ast
import importlib
import inspect
from pathlib import Path

import pytest
import sympy as sp
from direct import LATE, F, N, j, k, m, n, x
from sympy import Sum, binomial, factorial, oo

from cfinite_algebra import derive, export, verify
from cfinite_algebra.export import sums
from cfinite_algebra.proof.tree import Evaluation
from cfinite_algebra.sums import solver
from cfinite_algebra.sums.rules.nested import InnerSum, Normalisation
from cfinite_algebra.sums.task import EqualSummand, Task

HALF = sp.S.Half


def rules_of(*arguments):
    return [step["rule"] for step in derive(*arguments).certificate()["statements"][0]["steps"]]


def imports_of_export():
    """Pairs of the name of a module and a thing that ``export`` imports from it."""
    for path in Path(export.__file__).parent.glob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.level == 2:
                module = importlib.import_module(f"cfinite_algebra.{node.module}")
                yield from ((node.module, getattr(module, alias.name)) for alias in node.names)


def test_export_imports_no_solver():
    imports = list(imports_of_export())
    solving = [(name, thing) for name, thing in imports if name.split(".")[0] in ("sums", "derivation", "prover")]
    assert solving
    assert [thing for _, thing in solving if inspect.isfunction(thing) or inspect.ismodule(thing)] == []
    assert [name for name, thing in solving if name == "sums.solver" or thing is Task] == []


def test_every_rule_of_summation_has_its_steps():
    def subclasses(cls):
        return {found for own in cls.__subclasses__() for found in (own, *subclasses(own))}

    rules = {rule for rule in subclasses(Evaluation) if rule.__module__.startswith("cfinite_algebra.sums")}
    missing = {rule for rule in rules if sums._own_steps.dispatch(rule) is sums._own_steps.dispatch(object)}
    assert len(rules) > 20
    assert missing == {Normalisation, InnerSum}  # they evaluate an expression, and are reached through its sums


def test_a_new_restatement_needs_no_new_code(monkeypatch):
    def sum_by_cancelling(own, task):
        cancelled = sp.cancel(task.summand)
        if task.value is not None or cancelled == task.summand:
            return None
        return EqualSummand.of(own, task, [own.evaluate(Task(cancelled, task.sum_range))])

    monkeypatch.setattr(solver, "RULES", (sum_by_cancelling, *solver.RULES))
    assert rules_of((k**2 - 1) / (k + 1), (k, 0, N)) == ["termwise"]


@pytest.mark.parametrize(
    ("arguments", "rules"),
    [
        ((abs(k - m) * LATE(k), (k, 0, N)), []),
        ((binomial(N, k + m) * 2**k + F(k), (k, -m, N - m)), []),
        ((j / k, (j, 1, k), (k, 1, N)), ["telescoping"]),
        ((abs(k - m) * Sum(HALF**j, (j, k, oo)), (k, 0, N)), ["decay"]),
        ((abs(j - k) * HALF**j, (j, 0, oo), (k, 0, N)), ["decay"]),
        ((binomial(3, k) * Sum(HALF**j, (j, k, oo)), (k, 0, 3)), ["decay"]),
        ((F(k) * Sum(x**j / factorial(j), (j, 0, oo)), (k, 0, N)), ["exponential", "decay"]),
    ],
    ids=str,
)
def test_a_node_has_a_step_only_if_the_checker_needs_one(arguments, rules):
    assert rules_of(*arguments) == rules


@pytest.mark.parametrize(
    "arguments",
    [
        (binomial(N, 2 * k) / ((2 * k + 1) * (2 * k + 2)), (k, 0, N)),
        (binomial(k, 2 * k) / ((2 * k + 1) * (2 * k + 2)), (k, 0, N)),
        (j / k, (j, 1, k), (k, 0, N)),
        (1 / (k * (k + 1)) + HALF**k, (k, 1, oo)),
        (n / ((2 * k + 1) * (2 * k + 5)), (k, 0, oo)),
        (1 / (k * (k + 1)), (k, 1, sp.Min(N + 1, 7))),
        ((1 + (-1) ** n) * 2**k + HALF**k, (k, 0, oo)),
        (binomial(N + k, k) * LATE(k) / 10**k, (k, 0, oo)),
        (1 / (2 + (-1) ** k), (k, 0, N)),
        (Sum(HALF**j, (j, k, oo)), k),
        (F(n * k), (k, 1, n)),
        (sp.cos(k * x) / factorial(k), (k, 0, oo)),
        (k * Sum(F(j**2) * binomial(m, j), (j, 0, 3)), (k, 0, N)),
        (abs(N - k), (k, 1, N * (N + 1) / 2)),
        (sp.floor(k / 2) / (N + 2), (k, N, N * (N + 1) / 2)),
        (x**k / (2 * k + 1), (k, 0, oo)),
    ],
    ids=str,
)
def test_the_steps_follow_the_tree(arguments):
    assert "for all integer indices" in verify(derive(*arguments).certificate())


def test_sums_that_share_a_variable_are_told_apart():
    both = Sum(HALF**j, (j, k, oo)) + Sum(F(j), (j, 0, k))
    renamed, (step,) = sums.steps_for(both, derive(both, (k, 0, N))._record)
    assert [total.variables == [step.variable] for total in renamed.atoms(Sum)].count(True) == 1
