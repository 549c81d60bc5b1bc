"""The proof that T(k + 1) − T(k) is the summand: :doc:`/proofs/quotients`."""

from __future__ import annotations

from collections.abc import Sequence

import sympy as sp

from ....algebra.polynomial import Polynomial
from ....algebra.scalars import common_denominator
from ....ring import order
from ....ring.quotients import WindowQuotient, add_quotients
from ....ring.relations import by_cassini, with_one_power
from ....ring.ring import Ring


def defect(ring: Ring, parts: Sequence[WindowQuotient], summand: WindowQuotient, variable: sp.Symbol) -> WindowQuotient:
    """T(k + 1) − T(k) − summand over one denominator, where T is the sum of ``parts``."""
    following = [part.at(ring, variable, variable + 1) for part in parts]
    return add_quotients([-summand, *following, *(-part for part in parts)])


def vanishes(ring: Ring, value: Polynomial, variable: sp.Symbol) -> bool:
    """True only if ``value`` is 0 at every integer. Cassini's identity is tried first, as it needs no far terms."""
    value = value.times(common_denominator(value.terms.values()))
    for window in ring.variables.windows(value):
        if window.sequence.order == 2 and window.form.free_symbols == {variable}:
            value = by_cassini(ring, value, window)
    value = with_one_power(ring, value, variable)
    count = order.order_bound(ring, value, variable)
    places = sorted(range(-(count // 2), count - count // 2), key=abs)
    return not any(order.scalar(ring, ring.at(value, variable, place)) for place in places)
