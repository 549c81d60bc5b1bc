"""The proof tree. Solvers return it; explanations and certificates are read off it.

``tree`` has the nodes, and ``claims`` what a node can prove. Each rule is defined beside the code that applies it.
"""
