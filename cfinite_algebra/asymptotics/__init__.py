"""How C-finite sequences behave far out.

``signs`` proves the sign of a sequence from some index on, and with it finds zeros. ``limits`` finds the limit of a
quotient. Both rest on the dominant roots of ``dominance`` and ``parametric``, and those on the tests of
``unit_circle``. Results are nodes of the proof tree. Everything is decided exactly, or by rigorous enclosures.
"""
