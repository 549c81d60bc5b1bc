"""The sums beyond the paper's. Each module has one ``reduce``, of the type ``Extension`` in ``sums/task.py``."""
