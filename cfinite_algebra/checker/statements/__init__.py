"""The check of a proposition: an inequality, a divisibility, a square, or a combination. :doc:`/proofs/certificate`."""
