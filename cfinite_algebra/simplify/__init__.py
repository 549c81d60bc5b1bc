"""The forms of an answer, all equal in value: :doc:`/proofs/forms`."""
