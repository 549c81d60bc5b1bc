"""The checker for version 2 of the format. Why its rules make a proof: :doc:`/proofs/certificate`.

``reading`` gives a claim, ``rules`` rewrites its sums, ``vanishing`` decides the identities that are left,
``hypotheses`` collects what was assumed on the way, and ``text`` prints the result.
"""
