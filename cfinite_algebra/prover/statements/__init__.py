"""Deciding statements: inequalities, divisibility, squares and their Boolean combinations. :doc:`/proofs/statements`.

``search`` splits the domain into cases until ``reduction`` can tell the truth value of the statement on each. That
replaces floors, gcds and the like by their values, and atoms by their truth values, with the tactics in the other
modules. What is left is periodic, or is about a few points, and is evaluated.
"""
