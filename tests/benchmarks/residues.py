"""Time a far term modulo m against a bare FLINT ``pow_mod``, and write that table of docs/benchmarks.md.

python tests/benchmarks/residues.py
"""

import time

from cases import random_sequence
from flint import fmpz_mod_poly_ctx, nmod_poly
from tables import MEASURED, table

from cfinite_algebra import CFinite

INDEX = 10**18
ORDERS = (100, 300, 1000, 2000)
MODULI = {"10⁹ + 7": 10**9 + 7, "1000": 1000, "10¹⁰⁰": 10**100}
TARGET = 2


def measure(order, modulus):
    """The least seconds of ``term`` and of ``pow_mod``, which take turns. The bare polynomials are already built."""
    signature, initial = random_sequence(order)
    sequence = CFinite("G", signature, initial)
    build = (lambda c: nmod_poly(c, modulus)) if modulus < 2**64 else fmpz_mod_poly_ctx(modulus)
    t, characteristic = build([0, 1]), build([*(-c for c in reversed(signature)), 1])
    ours, bare = [], []
    while len(ours) < 3 or sum(ours) < 0.5:
        started = time.perf_counter()
        term = sequence.term(INDEX, modulus=modulus)
        between = time.perf_counter()
        remainder = t.pow_mod(INDEX, characteristic)
        bare.append(time.perf_counter() - between)
        ours.append(between - started)
    assert term == sum(int(c) * value for c, value in zip(remainder.coeffs(), initial, strict=False)) % modulus
    return min(ours), min(bare)


def page():
    rows = []
    for order in ORDERS:
        for name, modulus in MODULI.items():
            ours, bare = measure(order, modulus)
            verdict = "met" if ours <= TARGET * bare else "**missed**"
            rows.append([order, name, f"{ours:.3g}", f"{bare:.3g}", f"{ours / bare:.2f}", f"≤ {TARGET}", verdict])
    return table(["order", "modulus", "`term`", "bare `pow_mod`", "ratio", "target", ""], rows)


if __name__ == "__main__":
    content = page()
    (MEASURED / "residues.md").write_text(content, encoding="utf-8")
    print(content)
