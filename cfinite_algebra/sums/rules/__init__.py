"""The rules of summation. Each module has its nodes of the proof tree, and a function of the type ``Rule``."""
