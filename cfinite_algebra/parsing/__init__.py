"""From what users type to SymPy, without ``eval``.

A text, or ``latex`` once it is respelled, is a ``source`` that remembers what was written. The ``parser`` turns its
``tokens`` into a ``syntax`` tree, with the grammar of ``conditions`` for every range, ``operators`` for summation signs
and ``names`` for subscripts and words. ``statements`` extends the grammar to claims, with the signs of ``phrases`` and
``limits``. The ``evaluator`` turns the tree into SymPy through the guarded functions of the ``vocabulary``, and the
``reader`` gives it the names of typed text. ``definitions`` and ``systems`` read texts about new sequences, which
``clauses`` cuts apart. ``lists`` reads lists of terms.
"""
