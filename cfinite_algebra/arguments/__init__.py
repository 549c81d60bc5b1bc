"""Proofs for a reader with a pencil: :doc:`/proofs/arguments`.

Several are built for a claim that is known to hold, and the shortest is shown.
"""
