"""The roots of a polynomial in floating point, with any version of mpmath."""

from __future__ import annotations

import inspect
from collections.abc import Sequence
from typing import Any


def approximate_roots(mp: Any, ascending: Sequence[Any]) -> list[Any]:
    """The roots, in the mpmath context ``mp``, of the polynomial with these coefficients of 1, t, t², ….

    mpmath 1.3 takes the leading coefficient first. 1.4 warns unless ``asc`` states the order, and
    1.5 reverses the default.
    """
    options = {"maxsteps": 500, "extraprec": 2 * mp.prec}
    if "asc" in inspect.signature(mp.polyroots).parameters:
        return list(mp.polyroots(list(ascending), asc=True, **options))
    return list(mp.polyroots(list(reversed(ascending)), **options))
