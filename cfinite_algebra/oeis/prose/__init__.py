"""Cutting the lines of an entry into formulas and the words around them.

A line loses its signatures (``credits``) and is cut into clauses (``cutting``). Each clause gets a role (``roles``)
by the tables in ``rules``. Ranges and doubts go to the formulas that they concern (``scopes``), also across the
lines of a block (``blocks``). All of this is work on text; the formulas stay in the contributor's notation.
"""

from .blocks import read_prose

__all__ = ["read_prose"]
