"""From a problem to its complete answer: the general formula, its conditions and its exceptional cases."""
