"""The parts of the method for quotients that telescope; ``kinds/quotient.py`` puts them together."""
