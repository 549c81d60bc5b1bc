"""The parts of the method for quotients that telescope; ``rules/rational_telescoping/rule.py`` puts them together."""
