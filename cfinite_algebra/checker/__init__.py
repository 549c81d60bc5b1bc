"""The checker of certificates, which uses none of the construction. Why it makes a proof: :doc:`/proofs/certificate`.

``translation`` and ``reading`` give a statement, ``rules`` rewrites its sums, ``equality`` decides the identities
that are left, ``hypotheses`` collects what was assumed on the way, and ``text`` prints the result.
"""
