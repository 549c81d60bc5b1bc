"""What an explanation says, step by step. Every formula in it is taken from the record of the derivation."""

from __future__ import annotations

from collections.abc import Iterator
from functools import singledispatchmethod

import sympy as sp

from ..algebra.polynomial import Polynomial
from ..algebra.scalars import ONE
from ..algebra.univariate import Univariate, factor
from ..budget import portion
from ..derivation.cases import Record
from ..errors import LimitError
from ..forms.binet import polynomial_expr
from ..functions import SUPPORTED
from ..sums import steps
from ..sums.kinds.binomial import Weighted
from ..sums.kinds.late import Peeled
from ..sums.kinds.nested import Inner
from ..sums.kinds.series import Converged
from ..terms.exact import fresh_symbol
from ..terms.term import Definition, definitions_in
from ..windows.writing import expression
from .blocks import Element, Equation, Heading, Label, Omission, in_order, listed, say
from .spectra import RootStory


def story(record: Record, whole: bool) -> list[Element]:
    return list(_Story(record, whole).blocks())


class _Story:
    def __init__(self, record: Record, whole: bool) -> None:
        self.record, self.problem, self.whole = record, record.problem, whole
        self.most = None if whole else 6
        self.taken = sp.Tuple(self.problem.parts, record.general.formula)
        names = {d.name for d in definitions_in(self.taken)} | {s.name for s in self.taken.atoms(sp.Symbol)}
        self.s, self.r, self.t = (
            next(c for c in [*letters, letters[0] * 2] if c not in names or len(c) > 1)
            for letters in ("SUV", "RPQ", "TYZ")
        )
        j = self.problem.argument
        self.subject = self.problem.unevaluated if j is None else Label(self.t, (), (), j)

    def blocks(self) -> Iterator[Element]:
        problem = self.problem
        if problem.argument is None:
            yield say("The task is a closed form for ", self.subject, ".")
        else:
            j, term = problem.argument, problem.summand.subs(problem.span.variable, problem.argument)
            yield say(
                "The task is a function ",
                self.subject,
                " with ",
                sp.Eq(Label(self.t, (), (), j + 1) - self.subject, term, evaluate=False),
                ".",
            )
        for definition in definitions_in(problem.summand):
            yield from self._definition(definition)
        for step in self.record.general.steps:
            yield from self._within_work(step)
        yield from self._result()

    def _within_work(self, step: steps.Step) -> list[Element]:
        """A step that is too much work to write out is only named."""
        try:
            with portion(0.5, modest=not self.whole):
                return list(self._step(step))
        except LimitError:
            return [Heading(step.title, "", step.proof), say(Omission("This step is too large, and is not shown."))]

    @singledispatchmethod
    def _step(self, step: steps.Step) -> Iterator[Element]:
        raise NotImplementedError(f"no explanation is registered for {step}")

    def _definition(self, definition: Definition) -> Iterator[Element]:
        n = fresh_symbol("nikm", definition.signature, definition.initial)
        first, values = int(definition.start), definition.first_terms()
        rule = sp.Eq(
            definition(n),
            in_order(c * definition(n - lag) for lag, c in enumerate(definition.signature, 1)),
            evaluate=False,
        )
        given = listed(list(values), self.most)
        yield say(
            "Here ",
            rule,
            " for ",
            n >= first + len(values),
            f", and the terms from index {first} on start ",
            *given,
            ".",
        )
        if definition.evidence:
            yield say(
                f"That recurrence is a guess, confirmed by at least {definition.evidence} spare terms. "
                "The result rests on this guess."
            )

    @_step.register
    def _read(self, step: steps.Read) -> Iterator[Element]:
        reduced = step.result
        if reduced != step.summand and not step.summand.has(sp.Sum, sp.Piecewise):
            yield Heading(step.title, "", step.proof)
            late = any(s.solution.late for s in step.ring.sequences)
            yield say(
                "The recurrences reduce each term to a window of consecutive terms",
                ", once they have taken hold:" if late else ":",
            )
            yield Equation(step.summand, reduced)
        if step.ring.sequences.has_strides:
            yield Heading("A symbolic stride", "", "strides")
            yield say(
                "At a stride ",
                Label("m"),
                " the terms obey a recurrence of the same order, whose roots are the ",
                Label("m"),
                "-th powers of the original roots. Its coefficients count as parameters.",
            )

    @_step.register
    def _constructed(self, step: steps.Constructed) -> Iterator[Element]:
        found, ring = step.antidifference, step.ring
        roots, j = RootStory(found, self.taken, self.whole), found.variable
        yield from roots.recurrences()
        if found.factors:
            yield from roots.phis()
        yield from roots.products()
        yield Heading(step.title, "Lemma 23", step.proof)
        steady, resonant = Label(self.s, (), (), j), Label(self.r, (), (), j)
        yield say(
            "Adding, over the products other than 1, each ",
            Label("B", Label("s")),
            " times its ",
            Label("Phi"),
            "-functions gives",
        )
        yield Equation(steady, step.result)
        total = steady - Label(self.s, (), (), j + 1)
        if found.resonant:
            yield say("The resonant products contribute a part that is a polynomial in ", j, ":")
            yield Equation(resonant, expression(ring, found.resonant[0]))
            total += resonant
        yield say("No initial value has been used so far, and")
        yield Equation(expression(ring, found.summand), total)

    @_step.register
    def _evaluated(self, step: steps.Evaluated) -> Iterator[Element]:
        yield Heading(step.title, "Theorems 17 and 24", step.proof)
        ring, (j, lower, upper) = step.ring, step.span
        if step.at_upper is None:
            yield say(
                "The sum telescopes, and ", Label(self.s, (), (), j), " tends to 0, so only the lower limit counts."
            )
        elif step.at_lower is None:
            yield say("A constant does not matter in an indefinite sum, so only the upper end counts.")
        else:
            yield say("The sum telescopes between ", lower, " and ", upper + 1, ".")
        total = sp.S.Zero
        for sign, place, value in ((1, lower, step.at_lower), (-1, upper + 1, step.at_upper)):
            if value is not None:
                total += sign * Label(self.s, (), (), place)
                yield Equation(Label(self.s, (), (), place), expression(ring, value))
        if step.antidifference.resonant and step.at_upper is not None:
            yield say("The resonant part sums to the polynomial")
            yield Equation(Label("Psi"), expression(ring, step.resonant))
            total += Label("Psi")
        ends = [lower] * (step.at_lower is not None or bool(step.resonant)) + [upper + 1] * (step.at_upper is not None)
        windows = [f.window for f in step.antidifference.factors if not f.window.sequence.exponential]
        entering = [end for end in ends if any(w.form.subs(j, end).is_number for w in windows)]
        if entering:
            yield say(
                "The initial values first enter here, through the terms at ",
                sp.Eq(j, entering[0], evaluate=False),
                ". Together,",
            )
        else:
            yield say("No initial value is needed here either. Together,")
        yield Equation(total, step.result)

    @_step.register
    def _sampled(self, step: steps.Sampled) -> Iterator[Element]:
        yield Heading(step.title, "Theorem 17 and Corollary 19", step.proof)
        shown = [expression(step.ring, Polynomial({m: ONE})) for m in step.targets]
        yield say(
            f"The sum is a combination of {len(shown)} monomials: ", *listed(shown, self.most and 2 * self.most), "."
        )
        yield say(
            "A combination that agrees with the sum at that many consecutive values agrees everywhere. "
            "Solving for one gives ",
            step.result,
            ".",
        )

    @_step.register
    def _peeled(self, step: Peeled) -> Iterator[Element]:
        yield Heading(step.title, "", step.proof)
        yield say(
            "At ",
            step.span.variable,
            " = ",
            *listed([place.at for place in step.places], self.most),
            " the general formula for the summand does not apply. These terms add up to ",
            step.result,
            ".",
        )

    @_step.register
    def _inner(self, step: Inner) -> Iterator[Element]:
        yield Heading(step.title, "", step.proof)
        yield Equation(step.source, step.result)
        yield say("This is C-finite again, so the outer sum is of the same kind.")

    @_step.register
    def _converged(self, step: Converged) -> Iterator[Element]:
        yield Heading(step.title, "", step.proof)
        yield say(
            "The roots that are really present in the summand are those of ", self._factored(step, step.minimal), "."
        )
        if step.conditions:
            yield say(
                "They lie inside the unit circle, so that the series converges, if ", sp.And(*step.conditions), "."
            )
        else:
            yield say(
                "The Schur-Cohn test, in exact arithmetic, puts them all inside the unit circle, "
                "so the series converges."
            )

    @_step.register
    def _weighted(self, step: Weighted) -> Iterator[Element]:
        yield Heading(step.title, "", step.proof)
        j, ring = step.variable, step.ring
        yield say(
            "A binomial weight turns each root product ",
            Label("Theta"),
            " of the summand into ",
            1 + Label("Theta"),
            f". So the sum obeys a recurrence of order at most {step.bound}, "
            f"and {2 * step.bound} exact values determine it. Its characteristic polynomial is ",
            self._factored(step, step.minimal),
            ", and for the indices that the conditions below allow,",
        )
        yield Equation(sp.Sum(sp.binomial(step.top, j) * expression(ring, step.summand), (j, 0, step.top)), step.result)

    def _factored(self, step: steps.Step, polynomial: Univariate) -> sp.Expr:
        x = sp.Symbol(fresh_symbol("xtzy", self.taken).name)
        return sp.Mul(*(polynomial_expr(step.ring.field, p, x) ** e for p, e in factor(polynomial)))

    @_step.register
    def _rewritten(self, step: steps.Rewritten) -> Iterator[Element]:
        before = expression(step.ring, step.value)
        if before != step.formula:
            yield Heading(step.title, "", step.proof)
            yield say(f"The {step.form} form uses {'; '.join(step.means) or 'only the recurrence and brackets'}:")
            yield Equation(before, step.formula)

    def _result(self) -> Iterator[Element]:
        record, formula = self.record, self.record.general.formula
        yield Heading("Result", "", "parameters" if record.conditions else "closed-form")
        for definition in definitions_in(formula):
            if definition not in definitions_in(self.problem.summand):
                yield say("The answer needs a new sequence.")
                yield from self._definition(definition)
        for function, entry in SUPPORTED.items():
            if entry.title and formula.has(function) and not self.problem.summand.has(function):
                first = ", ".join(str(function(i)) for i in range(4))
                yield say(
                    "Here ", function(fresh_symbol("nikm")), f" is the {entry.title} sequence {first}, and so on."
                )
        yield from self._cases(record, [])
        if not record.conditions and not record.small:
            yield say("This needs no condition.")

    def _cases(self, record: Record, given: list[sp.Basic]) -> Iterator[Element]:
        for condition, branch in record.small[: self.most]:
            yield from self._cases(branch, [*given, condition])
        if self.most and len(record.small) > self.most:
            yield say(Omission(f"{len(record.small) - self.most} more small cases are not shown."))
        if conditions := [*given, *record.conditions]:
            yield say("Otherwise, if " if record.small else "If ", *listed(conditions, None), ":")
        elif record.small:
            yield say("Otherwise:")
        yield Equation(
            record.problem.unevaluated if self.problem.argument is None else self.subject, record.general.formula
        )
        for condition, branch in record.special:
            yield from self._cases(branch, [*given, condition])
        if record.special and not given:
            yield say("Each exceptional case has its own derivation, with its value put in first.")
        if record.conditions and not record.complete and not given:
            yield say("In any other case the sum stays unevaluated; put the values in and sum again.")
