"""The textbook's solution of a recurrence, as a proof tree: :doc:`/proofs/solving`.

equations.py brings the problem to one recurrence for each sequence, and first_terms.py works out single terms.
forcing.py finds particular solutions, in the functions of families.py. solution.py puts the steps together.
"""
