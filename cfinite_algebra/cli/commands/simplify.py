"""``cfinite simplify``."""

from __future__ import annotations

from argparse import Namespace

from ...budget import metered
from ...derivation.shortening import shortened
from ...explain.printers import SafeLatexPrinter
from ...terms.binding import replaced
from ...text.lines import typed
from .. import reading
from ..facts import assumed
from ..outcome import Outcome
from ..printing import Companions


@metered
def run(options: Namespace) -> Outcome:
    sequences, notes = reading.scope(options, options.expression)
    expr, own_notes = reading.expression(options.expression, sequences)
    assumptions = assumed(expr, list(map(typed, options.assume)))
    result = shortened(replaced(expr, assumptions.renamed), options.form)
    printer = SafeLatexPrinter() if options.latex else Companions(sequences, expr)
    return Outcome(str(printer.doprint(result)), notes=notes + own_notes + assumptions.notes)
