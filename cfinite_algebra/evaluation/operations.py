"""Evaluating each sum in an expression: by this package where it can, else by adding, else by SymPy, checked."""

from __future__ import annotations

from contextlib import suppress

import sympy as sp

from ..budget import portion
from ..derivation.cases import solve
from ..derivation.problem import pose
from ..domains.indices import SumRange, outermost
from ..domains.terms import TERMS
from ..errors import CFiniteError, DivergenceError, InvalidInputError, LimitError, UndefinedTermError, UnsupportedError
from ..expressions.binding import RANGED, Renamed, replace_free, restore_names, substitute, with_own_variables
from ..expressions.exact import involves_matrices, warn_once
from ..expressions.workarounds import held_sum
from ..prover.instances import MAX_ADDED, write_out_sums
from .derivatives import truncate_derivative, with_joined_powers, zeros_of_bases
from .sympy_answers import has_pole, verified_answer

#: Unevaluated operations besides ``Sum``, which SymPy's own ``doit`` would carry out.
_OPERATIONS = (sp.Derivative, sp.Integral, sp.Product, sp.Limit, sp.Subs)
#: A sum of up to this many terms is added up when no formula is found.
_MAX_ADDED_AT_LAST = 50 * MAX_ADDED


def evaluate(expr: sp.Basic, form: str) -> sp.Basic:
    """``expr`` with each operation in it replaced by its value, if one is found. Sums are written in ``form``."""
    if not expr.has(sp.Sum, *_OPERATIONS):
        return expr
    if isinstance(expr, sp.Sum):
        return _sum(expr, form)
    if isinstance(expr, _OPERATIONS):
        return _operation(expr, form)
    return expr.func(*(evaluate(argument, form) for argument in expr.args))


def _operation(expr: sp.Basic, form: str) -> sp.Basic:
    """A derivative goes first: that of a branch for one exceptional value would be wrong."""
    if isinstance(expr, sp.Derivative) and not isinstance(done := expr.expr.diff(*expr.variable_count), sp.Derivative):
        general = done if done.has(expr) else evaluate(with_joined_powers(done), form)
        return _with_zero_bases(expr, general, form)
    if isinstance(expr, sp.Limit):
        return _limit(expr, form)
    inside = expr.func(*(evaluate(argument, form) for argument in expr.args))
    if isinstance(inside, sp.Subs):
        value = inside.expr.subs(list(zip(inside.variables, inside.point, strict=True)))
        return value if value.has(sp.Subs) else evaluate(value, form)
    if isinstance(inside, sp.Product):
        return _product(inside, form)
    if isinstance(inside, sp.Integral):
        return _integral(expr, inside, form)
    return inside


def _product(product: sp.Product, form: str) -> sp.Expr:
    """A short product is multiplied out, and one of powers of a constant is a power with a sum for its exponent."""
    with suppress(CFiniteError):
        if (written_out := write_out_sums(product)) != product:
            return evaluate(written_out, form)
    factor, sum_range = outermost(product)
    base, exponent = factor.as_base_exp()
    has_exponent_law = base.is_nonzero or not sum_range.is_infinite  # for the base 0, wherever all factors are defined
    if has_exponent_law and not base.has(sum_range.variable) and exponent.has(sum_range.variable):
        total = _sum(held_sum(exponent, sum_range), form)
        if not total.has(sp.Sum, sp.oo, -sp.oo):
            return base**total
    done = _by_sympy(with_own_variables(product, kinds=RANGED), form)
    return product if done is None or done.has(Renamed) else done


def _limit(limit: sp.Limit, form: str) -> sp.Expr:
    """Our own value comes first. Without sequences or sums, a finite one of SymPy's is preferred to conditions."""
    from .limits import limit_value  # on first use, to keep the import quick

    own, is_divergent = None, False
    try:
        with portion(0.5):
            own = limit_value(limit)
    except DivergenceError as error:
        warn_once(str(error), event=limit)
        is_divergent = True
    except UndefinedTermError:  # SymPy may never finish with a denominator that is always 0
        return limit
    except CFiniteError:
        pass
    if own is not None and (limit.has(*TERMS, *RANGED) or not own.has(limit) or involves_matrices(limit)):
        return own
    inside = limit.func(*(evaluate(argument, form) for argument in limit.args))
    if is_divergent and inside.has(*TERMS):  # SymPy has no bounds to add, and may never finish
        return inside
    done = _limit_by_sympy(inside, form)
    if done is None or (is_divergent and not done.has(sp.AccumBounds)):
        return inside if own is None else own
    return own if own is not None and done.has(sp.oo, -sp.oo) else done


def _limit_by_sympy(limit: sp.Limit, form: str) -> sp.Expr | None:
    """On the way to infinity the variable is positive, which settles the conditions that sums most often have."""
    expr, variable, point, _ = limit.args
    posed = limit
    if point == sp.oo and expr.has(sp.Piecewise):
        positive = sp.Dummy(positive=True, integer=variable.is_integer)
        posed = sp.Limit(replace_free(expr, {variable: positive}), positive, point)
    return _by_sympy(posed, form)


def _integral(integral: sp.Integral, inside: sp.Integral, form: str) -> sp.Expr:
    """The value of ``integral``, which is ``inside`` once its parts are evaluated."""
    if not (integral.has(sp.Sum) and inside.has(sp.Sum, sp.Piecewise)):
        done = _by_sympy(inside, form)
    elif (done := _termwise_integral(integral, form)) is None:
        done = _by_sympy(_without_idle_branches(inside), form)
    return inside if done is None else done


def _termwise_integral(integral: sp.Integral, form: str) -> sp.Expr | None:
    """The integral of a multiple of a finite sum, as the sum of the integrals of its terms. None for any other."""
    weight, total = integral.function.as_independent(sp.Sum, as_Add=False)
    if not isinstance(total, sp.Sum):
        return None
    summand, sum_range = outermost(total)
    if (
        sum_range.is_infinite
        or sum_range.variable in integral.free_symbols
        or sp.Tuple(*sum_range).has(*integral.variables)
    ):
        return None
    is_counting = sum_range.lower.is_nonnegative and sum_range.terms.is_nonnegative
    index = sp.Symbol(sum_range.variable.name, integer=True, nonnegative=True) if is_counting else sum_range.variable
    if index in integral.free_symbols:
        return None
    term = evaluate(sp.Integral(weight * replace_free(summand, {sum_range.variable: index}), *integral.limits), form)
    return (
        None
        if term.has(sp.Integral)
        else _sum(held_sum(replace_free(term, {index: sum_range.variable}), sum_range), form)
    )


def _without_idle_branches(integral: sp.Integral) -> sp.Integral:
    """``integral`` with each condition settled that holds, or fails, all through the inside of a real interval."""
    variable, *ends = integral.limits[0]
    if len(ends) != 2 or not all(end.is_comparable for end in ends):
        return integral
    interval, real = sp.Interval.open(*sorted(ends)), sp.Dummy(real=True)
    settled = {}
    for relation in integral.function.atoms(sp.Rel):
        if relation.free_symbols == {variable}:
            with suppress(NotImplementedError, TypeError):
                region = relation.subs(variable, real).as_set()
                if interval.is_subset(region) or interval.is_disjoint(region):
                    settled[relation] = sp.sympify(bool(interval.is_subset(region)))
    return sp.Integral(integral.function.xreplace(settled), *integral.limits)


def _with_zero_bases(derivative: sp.Derivative, general: sp.Expr, form: str) -> sp.Expr:
    """The ``general`` value of ``derivative``, with a branch for each zero of a base at which it has none."""
    branches = []
    for variable, root in zeros_of_bases(derivative):
        point = {variable: root}
        if _has_value(general, point) or (near := truncate_derivative(derivative, variable, root)) is None:
            continue
        with suppress(UndefinedTermError, LimitError):
            value = evaluate(substitute(near.expr.diff(*derivative.variable_count), point), form)
            if not value.has(sp.Sum, sp.Derivative) and _has_value(evaluate(derivative.expr, form), point):
                branches.append((value, sp.Eq(variable, root) & near.condition))
    return sp.Piecewise(*branches, (general, True))


def _has_value(expr: sp.Expr, point: dict[sp.Symbol, sp.Expr]) -> bool:
    try:
        return not substitute(expr, point).has(sp.nan, sp.zoo, sp.Sum)
    except UndefinedTermError:
        return False


def _sum(total: sp.Sum, form: str) -> sp.Expr:
    if involves_matrices(total):
        from ..derivation.entrywise import evaluated_sum  # on first use, to keep the import quick

        with suppress(UnsupportedError, InvalidInputError, LimitError):
            return evaluated_sum(total, lambda entry: _scalar_sum(entry, form))
    return _scalar_sum(total, form)


def _scalar_sum(total: sp.Sum, form: str) -> sp.Expr:
    summand, sum_range = outermost(total)
    is_fraction = summand.is_rational_function(sum_range.variable) and not summand.is_polynomial(sum_range.variable)
    try:
        with portion(0.9):  # later sums get their turn
            answer = solve(pose(summand, [sum_range], "construction", form))
        if isinstance(answer.result, sp.Sum):  # the assumptions rule out the general formula
            return _otherwise(total, form, ask_sympy=True)
        if is_fraction and answer.result.has(sp.Sum) and not summand.has(sp.Sum):
            done = _otherwise(total, form, ask_sympy=True)  # its formula may do without our conditions
            if not done.has(sp.Sum):
                return done
        constants = answer.general.formula.atoms(sp.Sum)
        return replace_free(answer.result, {inner: _sum(inner, form) for inner in constants})
    except LimitError:
        return _otherwise(total, form, ask_sympy=is_fraction)
    except (UnsupportedError, DivergenceError, InvalidInputError):
        return _otherwise(total, form, ask_sympy=True)
    except UndefinedTermError:
        if not any(power.exp.is_negative and power.base.has(sum_range.variable) for power in summand.atoms(sp.Pow)):
            raise
        return _otherwise(total, form, ask_sympy=True)  # a pole in the range


def _otherwise(total: sp.Sum, form: str, *, ask_sympy: bool) -> sp.Expr:
    """A sum that has no closed form of ours."""
    try:
        own = with_own_variables(total)
        written_out = write_out_sums(own)
    except CFiniteError:  # such as a pole, for which SymPy has an infinity
        own = written_out = total
    if written_out != own:
        return restore_names(evaluate(written_out, form))
    summand, sum_range = outermost(own)
    simpler = evaluate(summand, form)
    rest = restore_names(held_sum(simpler, sum_range))
    done = _sum_by_sympy(rest, form) if ask_sympy else None
    if done is not None:
        return done
    return total if simpler == summand else rest


def _sum_by_sympy(total: sp.Sum, form: str) -> sp.Expr | None:
    """A long sum between numbers is asked for with a symbol for its end, as only that formula can be checked."""
    summand, sum_range = outermost(total)
    if not sum_range.terms.is_Integer or abs(sum_range.terms) <= MAX_ADDED:
        return _by_sympy(total, form)
    if has_pole(total):
        return None
    can_be_added = abs(sum_range.terms) <= _MAX_ADDED_AT_LAST
    end = sp.Dummy("n", integer=True, positive=True)
    general = (
        _by_sympy(held_sum(summand, SumRange(sum_range.variable, sum_range.lower, end)), form)
        if sum_range.upper.is_positive
        else None
    )
    with suppress(CFiniteError), portion(0.5):
        if general is not None and not general.has(sp.Sum) and (can_be_added or general.is_rational_function(end)):
            return substitute(general, {end: sum_range.upper})
        if can_be_added:
            return write_out_sums(total, _MAX_ADDED_AT_LAST)
    return None


def _by_sympy(operation: sp.Expr, form: str) -> sp.Expr | None:
    return verified_answer(operation, lambda special: evaluate(special, form))
