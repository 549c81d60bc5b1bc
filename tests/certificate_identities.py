"""Statements of version 3 that are written by hand, from published identities. Between them they use each new rule."""

A, B, J, K, M, N, P, R, X = (["symbol", name] for name in "abjkmnprx")
PI = ["pi"]
SEQUENCES = {
    "F": {"signature": ["1", "1"], "initial": ["0", "1"], "start": 0},
    "L": {"signature": ["1", "1"], "initial": ["2", "1"], "start": 0},
    "B": {"signature": ["6", "-1"], "initial": ["0", "1"], "start": 0},
    "G": {"signature": ["1", "1"], "initial": [A, B], "start": 0},
    "V": {"signature": [P, "1"], "initial": ["0", "1"], "start": 0},
    "T": {"signature": [["*", "2", X], "-1"], "initial": ["1", X], "start": 0},
    "U": {"signature": [["*", "2", X], "-1"], "initial": ["1", ["*", "2", X]], "start": 0},
}


def add(*terms):
    return ["+", *(str(term) if isinstance(term, int) else term for term in terms)]


def times(*factors):
    return ["*", *add(*factors)[1:]]


def minus(a, b):
    return add(a, times(-1, b))


def over(a, b):
    return times(a, ["^", b, -1])


def term(name, *index):
    return ["term", name, add(*index)]


def fibonacci(*index):
    return term("F", *index)


def two_to(*exponent):
    return ["power", "2", add(*exponent)]


def arccot(formula):
    return ["atan", over(1, formula)]


def at_least(symbol, least):
    return [[">=", symbol, str(least)]]


def square_root_of(number):
    return {"name": "r", "polynomial": [str(-number), "0", "1"], "near": ["2", "0"] if number > 0 else ["0", "1"]}


def statement(left, right, *steps, integers="n", **fields):
    used = {name: rule for name, rule in SEQUENCES.items() if f"'term', '{name}'" in str([left, right, steps])}
    defaults = {"sequences": used, "algebraic": None, "domain": [], "nonzero": [], "claim": ["equal"]}
    return defaults | {"integers": list(integers), "left": left, "right": right, "steps": list(steps)} | fields


def document(*statements):
    return {"format": "cfinite-algebra certificate", "version": 3, "statements": list(statements)}


def induction(equal, start, variable="k", stride=1):
    return {"rule": "induction", "variable": variable, "equal": equal, "over": "n", "start": start, "stride": stride}


def telescoping(t, limit=None):
    return {"rule": "telescoping", "variable": "k", "antidifference": t, "limit": limit}


def by_induction(total, equal, start, **fields):
    return statement(total, equal, induction(equal, str(start)), **{"domain": at_least(N, start)} | fields)


def differs(left, right, point, *steps, **fields):
    return statement(left, right, *steps, claim=["differ", point], **fields)


RECIPROCAL = over(1, times(fibonacci(K), fibonacci(K, 2)))
PARTIAL = minus(1, over(1, times(fibonacci(N, 1), fibonacci(N, 2))))
ROOT = ["root", add(["^", X, 2], -1), 2]
SQUARES = ["sum", "j", "1", K, ["^", fibonacci(J), 2]]
HARMONIC = ["sum", "k", "1", N, over(1, K)]

IDENTITIES = {
    "reciprocals": by_induction(["sum", "k", "1", N, RECIPROCAL], PARTIAL, 0),
    "both directions": statement(
        ["product", "k", "1", N, over(add(K, X, 1), add(K, X))],
        over(add(N, X, 1), add(X, 1)),
        induction(over(add(N, X, 1), add(X, 1)), "0"),
    ),
    "odd values": statement(
        ["sum", "k", "0", N, over(["power", "-1", K], add(1, times("1/2", add(1, ["power", "-1", K]))))],
        times("-1/4", add(N, 1)),
        induction(times("-1/4", add(N, 1)), "1", stride=2),
        domain=[*at_least(N, 1), ["congruent", N, "1", 2]],
    ),
    "two products": by_induction(
        ["product", "k", "1", N, add(fibonacci(times(2, K), -1), R)],
        times(["product", "j", "1", add(N, -1), fibonacci(times(2, J), -1)], add(1, times(fibonacci(times(2, N)), R))),
        1,
        algebraic=square_root_of(-1),
    ),
    "neighbours": statement(
        minus(["sum", "j", "1", add(N, 1), over(1, J)], HARMONIC), over(1, add(N, 1)), domain=at_least(N, 0)
    ),
    "doubling": by_induction(["product", "k", "0", add(N, -1), term("L", two_to(K))], fibonacci(two_to(N)), 0),
    "Good": by_induction(
        ["sum", "k", "0", N, over(1, term("V", two_to(K)))],
        minus(add(1, over(2, P)), over(term("V", two_to(N), -1), term("V", two_to(N)))),
        1,
    ),
    "Millin": statement(
        ["sum", "k", "1", None, over(1, fibonacci(two_to(K)))],
        times("1/2", minus(5, R)),
        telescoping(
            ["if", [">=", K, "2"], over(times(-1, fibonacci(two_to(K, -1), -1)), fibonacci(two_to(K, -1))), "-2"],
            times("1/2", minus(1, R)),
        ),
        integers="",
        algebraic=square_root_of(5),
    ),
    "square index": statement(
        fibonacci(times(2, N, N)), times(fibonacci(times(N, N)), term("L", times(N, N))), domain=at_least(N, 0)
    ),
    "infinite product": statement(
        ["product", "k", "2", None, add(1, over(["power", "-1", K], ["^", fibonacci(K), 2]))],
        times("1/2", add(1, R)),
        telescoping(over(fibonacci(K), fibonacci(K, -1)), times("1/2", add(1, R))),
        integers="",
        algebraic=square_root_of(5),
    ),
    "arctangents": statement(
        arccot(fibonacci(times(2, N))),
        add(arccot(fibonacci(times(2, N), 1)), arccot(fibonacci(times(2, N), 2))),
        domain=at_least(N, 1),
    ),
    "Machin": statement(minus(times(4, arccot("5")), arccot("239")), times("1/4", PI), integers=""),
    "Lehmer": statement(
        ["sum", "k", "1", None, arccot(fibonacci(times(2, K), 1))],
        times("1/4", PI),
        telescoping(["atan", fibonacci(times(2, K))], times("1/2", PI)),
        integers="",
    ),
    "rest of Lehmer": statement(
        ["sum", "k", N, None, arccot(fibonacci(times(2, K), 1))],
        arccot(fibonacci(times(2, N))),
        telescoping(times(-1, arccot(fibonacci(times(2, K)))), "0"),
        domain=at_least(N, 1),
    ),
    "finite arctangents": by_induction(
        ["sum", "k", "0", N, arccot(fibonacci(times(2, K), 1))], ["atan", fibonacci(times(2, N), 2)], 0
    ),
    "root": statement(add(term("T", N), times(term("U", N, -1), ROOT)), ["power", add(X, ROOT), N]),
    "derivative": statement(["derivative", term("T", N), "x"], times(N, term("U", N, -1))),
    "derivative of powers": statement(
        ["derivative", ["sum", "k", "0", N, ["power", X, K]], "x"],
        ["sum", "j", "1", N, times(J, ["power", X, add(J, -1)])],
        domain=at_least(N, 0),
    ),
    "lemma": statement(
        ["sum", "k", "1", N, over(["power", "-1", K], SQUARES)],
        times(-1, over(fibonacci(N), fibonacci(N, 1))),
        {"rule": "lemma", "variable": "j", "equal": times(fibonacci(K), fibonacci(K, 1)), "steps": []},
        telescoping(times(-1, over(fibonacci(K, -1), fibonacci(K)))),
        domain=at_least(N, 0),
    ),
    "empty sum apart": statement(
        ["sum", "k", "1", N, RECIPROCAL],
        ["if", [">=", N, "1"], PARTIAL, "0"],
        {
            "rule": "cases",
            "test": ["==", N, "0"],
            "then": [induction("0", "0")],
            "otherwise": [induction(PARTIAL, "1")],
        },
        domain=at_least(N, 0),
    ),
    "failure": differs(
        ["sum", "k", "1", N, term("G", K)], term("G", N, 2), {"n": "2", "a": "0", "b": "1/2"}, domain=at_least(N, 0)
    ),
    "failure of a series": differs(
        ["sum", "k", "0", None, ["power", X, K]],
        over(1, add(1, X)),
        {"x": "1/3"},
        {"rule": "decay", "variable": "k", "polynomial": [times(-1, X), "1"], "from": []},
        integers="",
    ),
    "failure in balls": differs(
        add(["atan", N], ["atan", add(N, 1)]), ["atan", over(add(N, N, 1), minus(1, times(N, add(N, 1))))], {"n": "2"}
    ),
    "failure of roots": differs(times(["root", add(X, -1), 2], ["root", add(X, 1), 2]), ROOT, {"x": "-2"}, integers=""),
}
