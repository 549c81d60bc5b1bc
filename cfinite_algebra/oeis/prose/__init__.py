"""Cutting the lines of an entry into formulas and the words around them.

A line loses its signatures and is cut into clauses (``cutting``). By the tables in ``rules``, each clause gets a role
(``roles``): a formula, one of the ``ranges`` or ``declarations``, or a remark. These go to the formulas that they
concern (``scopes``), also across the ``lines`` of a block. A line without an equation is tried as
``statements``. The formulas stay in the contributor's notation.
"""

from .lines import read_prose

__all__ = ["read_prose"]
