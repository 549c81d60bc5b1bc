"""Carrying out the sums, products, limits, integrals and derivatives in an expression, for ``doit``.

``operations`` tries this package's methods first. ``sympy_answers`` asks SymPy for the rest, and keeps what passes
the ``trials``, which take their values of series from ``numerical``.
"""
