"""The algorithms of Greene and Wilf, for a polynomial in windows over a finite range.

==================== ===========================================================
``roots``            Lemma 21: roots with multiplicities, M₀ and the Φ-functions
``eulerian``         Lemma 22: the factors B_s
``theta``            the root products Θ, as one operator
``construction``     Lemma 23 and Theorem 24: the indefinite sum
``targets``          Theorems 1 and 17: the target monomials
``sampling``         Theorem 3 and Corollary 19: the sampling solver
==================== ===========================================================
"""
