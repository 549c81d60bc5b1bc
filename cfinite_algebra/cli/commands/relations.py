"""``cfinite relations``."""

from __future__ import annotations

from argparse import Namespace

import sympy as sp

from ...api.identities import relations
from ...budget import metered
from ...expressions.printing import text
from .. import reading
from ..printing import Outcome


@metered
def run(options: Namespace) -> Outcome:
    n = sp.Symbol("n")
    sequences, definition_notes = reading.scope(options, options.sequence)
    term, term_notes = reading.term(options.sequence, sequences, n)
    degree = next(d for d in (options.degree, options.highest, 4) if d is not None)
    found = relations(term, degree, n, homogeneous=options.homogeneous, n_degree=options.n_degree)
    output = "\n".join(f"{text(r)} = 0" for r in found) or f"no relation up to degree {degree}"
    return Outcome(output, notes=definition_notes + term_notes)
