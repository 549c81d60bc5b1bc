"""Rows of Pascal's triangle by Binet's formula, and the limits of quotients that telescope."""

import pytest
import sympy as sp
from direct import F, G, L, j, m, n
from pencil import Pencil

from cfinite_algebra import CFinite, derive
from cfinite_algebra.arguments.sums import argue_row

C = sp.binomial
PELL = CFinite("P", [2, 1], [0, 1])
