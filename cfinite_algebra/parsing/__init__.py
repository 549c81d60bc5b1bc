"""From what users type to SymPy, without ``eval``.

A text, or LaTeX once it is respelled, is a ``source`` that remembers what was written. The ``parser`` turns its
``tokens`` into a ``syntax`` tree, with the grammar of ``conditions`` for every range. The ``evaluator`` turns the tree
into SymPy through the ``guards``, and the ``reader`` gives it the names of typed text. ``definitions``, ``scopes`` and
``systems`` read texts about new sequences, which ``clauses`` cuts apart.
"""
