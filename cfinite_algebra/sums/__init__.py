"""Summation: ``solver`` hands a sum to the ``rules``, which reduce it to those that ``greene_wilf`` does."""
