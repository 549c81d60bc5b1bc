"""``cfinite simplify``."""

from __future__ import annotations

from argparse import Namespace

import sympy as sp

from ...budget import metered
from ...derivation.shortening import shorten_expression
from ...explain.document.printers import SafeLatexPrinter
from ...expressions.binding import replace_free
from ...parsing.tokens import source_of_text
from .. import reading
from ..facts import read_assumptions
from ..printing import Companions, Outcome
from ..values import with_limit_values


@metered
def run(options: Namespace) -> Outcome:
    sequences, notes = reading.scope(options, options.expression)
    expr, own_notes, symbols = reading.expression(options.expression, sequences)
    assumptions = read_assumptions(sp.Tuple(expr, *symbols), list(map(source_of_text, options.assume)))
    value = with_limit_values(replace_free(expr, assumptions.renamed))
    is_final = expr.has(sp.Limit) and (value.is_number or value.has(sp.Limit))  # it stays where conditions fail
    result = value if is_final else shorten_expression(value, options.form)
    printer = SafeLatexPrinter() if options.latex else Companions(sequences, expr)
    return Outcome(str(printer.doprint(result)), notes=notes + own_notes + assumptions.notes)
