"""The sums beyond the paper's. Each module has one ``reduce``, of the type ``Kind`` in ``sums/task.py``."""
