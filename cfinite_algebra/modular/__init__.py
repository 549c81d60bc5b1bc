"""Residues of far terms and of sums, and periods: :doc:`/proofs/residues`."""
