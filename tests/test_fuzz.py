"""Mutated text, files and certificates give a result or a ``CFiniteError``, and nothing else.

For a longer run, set FUZZ_CASES.
"""

import contextlib
import io
import json
import os
import random

import pytest
from direct import F, j, n, x
from documents import changed, places

from cfinite_algebra import CFinite, CFiniteError, derive, guess, verify
from cfinite_algebra.parsing.lists import read_terms
from cfinite_algebra.parsing.source import read_text

CASES = int(os.environ.get("FUZZ_CASES", "150"))
PIECES = [
    *"()[]+-*/^,.=;:<>_#! \n\t\0−²é",
    "..",
    "0",
    "1",
    "-1",
    "99",
    "9^9",
    "1e9",
    "0.5",
    "n",
    "j",
    "x",
    "a",
    "F",
    "oo",
    "I",
    "pi",
    "a(n)",
    "a(0)=",
    "sum(",
    "sqrt(",
    "floor(",
    "sin(",
    "exp(",
    "mod(",
    "min(",
    "abs(",
    "log(",
    "gamma(",
    "prod(",
    " != ",
    "C(",
    "tribonacci(",
    " for ",
    "G.f.",
    "F_",
    "_n",
    "_{",
    "}",
    "ₙ",
    "₁",
    " twice ",
    " (conjectured)",
    "Infinity",
]


def mutants(seeds, seed):
    chance = random.Random(seed)
    for _ in range(CASES):
        text = chance.choice(seeds)
        for _ in range(chance.randint(1, 3)):
            place = chance.randint(0, len(text))
            text = text[:place] + chance.choice([*PIECES, "", "", ""]) + text[place + chance.choice([0, 0, 1, 1, 3]) :]
        yield text


def survivors(action, inputs):
    """How many inputs gave a result. Any error that is not ours fails the test."""
    count = 0
    for source in inputs:
        with contextlib.suppress(CFiniteError):
            try:
                action(source)
            except Exception as error:
                error.add_note(f"input: {source!r}")
                raise
            count += 1
    return count


@pytest.mark.filterwarnings("ignore::UserWarning")  # notes on how a text was read
def test_definitions():
    seeds = [
        "a(n) = 2*a(n-1) + 3n^2 for n>0, a(0)=1",
        "a(0)=a(1)=1; a(n+2) = x a(n+1) - a(n)",
        "G.f.: x(1+x)/(1-x)^3.",
        "b: 1,2,4,8,16",
        "a(n) = F(2n) + (-1)^n",
        "a_n = 2a_{n-1} = 2^n, a_0 = 1",
    ]
    assert survivors(lambda text: CFinite.from_text(text)[:4], mutants(seeds, 1)) > 0


@pytest.mark.parametrize(
    ("command", "seeds"),
    [
        (
            "sum",
            [
                "F(j)^2*F(2n-j)|j=0..n-1",
                "C(n,j)*x^j|j=0..n",
                "sin(j)/2^j|j=1..oo",
                "rate F_j L_{2j+1} x_1|j=1..n|--assume|0<n<=5",
                "abs(j-m)*mod(F(j),3)+max(j,2)!|j=0..3",
                "piecewise((j, 0<j<m or j=2), (2^floor(j/2), True))|j=0..n",
                "floor(j/2)*sum(L(k), k=0..j)|j=m..n",
            ],
        ),
        (
            "solve",
            [
                "a(n) = 3a(n-1) + b(n-1), b(n) = a(n-1) + n for n>0|a(0)=1, b(0)=2",
                "f_i = (f_{i+1} + f_{i-1})/2 + 1, 0<i<N, f_0=0, f_N=0",
                "y[n] = y[n-1]/2 + delta[n]; y[n] = 0 for n<0",
                "a(n) = x(n) + sum(a(j), j=0..n-1)|--let|x(n) = n",
            ],
        ),
        (
            "terms",
            [
                "F(n)^2|-2..5|--mod|12",
                "a|--b-file|5|--let|a(n) = b(n-1), a(0)=1|--let|b(n) = a(n-1) + 1, b(0)=0",
                "a(n) = 2a(n-1), a(0)=3|--period|--mod|20",
            ],
        ),
        (
            "prove",
            [
                "F_2n = F_n L_n = F(2n)",
                "F(n+1)F(n-1) - F(n)^2 = (-1)^n",
                "sum(x^j, j=0..n) = (x^(n+1)-1)/(x-1) for n >= 0",
            ],
        ),
    ],
)
def test_commands(cfinite, command, seeds):
    assert {cfinite(command, *text.split("|"))[0] for text in mutants(seeds, 2)} >= {0, 2}


def test_files():
    chance = random.Random(3)
    texts = mutants(["# A\n" + "".join(f"{t} {2**t}\n" for t in range(9)), "[1, 1, 2, 3,\n5, 8, 13, 21]"], 3)
    data = (
        text.encode(chance.choice(["utf-8", "utf-16", "utf-16-be"]))[: chance.choice([None, None, -1])]
        for text in texts
    )
    assert survivors(lambda content: guess(read_terms(read_text(io.BytesIO(content)))[0]), data) > 0


def test_certificates():
    chance = random.Random(4)
    documents = [
        derive(f, (j, 0, n), form=form).certificate() for f, form in ((x**j * F(j), "short"), (F(j) ** 2, "binet"))
    ]
    junk = [
        None,
        True,
        0,
        -1,
        10**9,
        1.5,
        "",
        "0",
        "1/0",
        "n",
        "j",
        "alpha",
        "9" * 5000,
        [],
        {},
        ["+"],
        ["symbol", "j"],
        ["^", "0", -1],
        ["power", "0", "-1"],
    ]

    def damaged():
        for _ in range(CASES):
            document = chance.choice(documents)
            path = chance.choice(list(places(document)))[0]
            yield changed(document, path[: chance.randint(max(1, len(path) - 2), len(path))], chance.choice(junk))

    assert survivors(verify, damaged()) < CASES // 4
    assert survivors(verify, mutants([json.dumps(documents[0])], 4)) < CASES // 2
