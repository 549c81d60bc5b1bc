"""Powers of matrices, rewritten as C-finite terms: :doc:`/proofs/matrices`."""
