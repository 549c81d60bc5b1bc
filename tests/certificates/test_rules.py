"""The side conditions of version 2, its printed statement and its bounds, on certificates written by hand."""

import json
import random

import pytest
from certificate_samples import SAMPLES
from documents import changed, places

from cfinite_algebra import CertificateError, CFiniteError, LimitError, derive, limits, verify

I, J, M, N, X, R = (["symbol", name] for name in "ijmnxr")  # noqa: E741
FIBONACCI = {"signature": ["1", "1"], "initial": ["0", "1"], "start": 0}
NATURAL = [[">=", N, "0"]]
ROOT_5 = {"name": "r", "polynomial": ["-5", "0", "1"], "near": ["2", "0"]}


def certificate(summand, ends, closed, *steps, **fields):
    statement = {"sequences": {"F": FIBONACCI}, "algebraic": None, "integers": ["m", "n"], "variable": "j"}
    statement |= {"summand": summand, "limits": list(ends), "closed": closed, "domain": [], "steps": list(steps)}
    return {"format": "cfinite-algebra certificate", "version": 2, "statements": [statement | fields]}


def lines(document):
    return [line.strip() for line in verify(document).splitlines()]


def step(rule, **fields):
    return {"rule": rule, "variable": "j", **fields}


def minus(a, b):
    return ["+", a, ["*", "-1", b]]


def over(a, b):
    return ["*", a, ["^", b, -1]]


def fibonacci(index, shift=0):
    return ["term", "F", ["+", index, str(shift)]]


def geometric(base, **fields):
    decay = step("decay", polynomial=[["*", "-1", base], "1"], **{"from": []})
    return certificate(["power", base, J], ("0", None), over("1", minus("1", base)), decay, **fields)


def telescoped(t, ends, closed, limit=None, **fields):
    summand = minus(t(["+", J, "1"]), t(J))
    return certificate(summand, ends, closed, step("telescoping", antidifference=t(J), limit=limit), **fields)


def ratio(index):
    return over(fibonacci(index, 1), fibonacci(index))


def golden(limit, **fields):
    return telescoped(ratio, ("1", None), minus(limit, "1"), limit, **fields)


def scaled(**witness):
    """That j/(j + 1) tends to 0."""
    document = telescoped(lambda j: over(j, ["+", j, "1"]), ("0", None), "0", "0")
    document["statements"][0]["steps"][0] |= {"rule": "scaled telescoping", "polynomial": ["1"], **witness}
    return document


PHI = ["+", "1/2", ["*", "1/2", R]]
ROW = ["binomial", N, J]
NO_TERMS = step("decay", polynomial=["1"], **{"from": []})
FALSE = {
    "a series that diverges": (geometric("2"), "inside the unit circle"),
    "a root on the circle": (geometric("-1"), "inside the unit circle"),
    "the other root": (geometric(minus(R, "2"), algebraic=ROOT_5 | {"near": ["-2", "0"]}), "inside the unit circle"),
    "no nearest root": (geometric("1/2", algebraic=ROOT_5 | {"near": ["0", "1"]}), "nearest"),
    "a series without a step": (certificate(["*", "0", ["sum", "i", "0", None, "1"]], "00", "0"), "converges"),
    "a series in the closed form": (certificate("0", "00", ["sum", "i", "0", None, "0"]), "infinite sum"),
    "a late term of a series": (certificate(["if", ["==", J, "90"], "1", "0"], ("0", None), "0", NO_TERMS), "obey"),
    "the limit of the other root": (golden(PHI, algebraic=ROOT_5 | {"near": ["-2", "0"]}), "tend to"),
    "a limit for both roots": (golden(PHI, algebraic=ROOT_5 | {"near": None}), "tend to"),
    "a limit that is close": (golden("1346269/832040"), "tend to"),
    "a limit of the even terms": (telescoped(lambda j: ["power", "-1", j], ("0", None), "0", "1"), "tend to"),
    "a limit of equal degrees": (telescoped(lambda j: over(j, ["+", j, "1"]), ("0", None), "0", "0"), "tend to"),
    "a limit with a parameter": (telescoped(lambda j: ["power", X, j], ("0", None), "-1", "0"), "tend to"),
    "a scale that does not grow": (scaled(scale="1", degree=1, leading="1"), "obey"),
    "a scale that tends to 0": (scaled(scale="0", degree=0, leading="0"), "divides by zero"),
    "a ratio that tends to 1": (scaled(scale=["+", J, "1"], degree=1, leading="1"), "obey"),
    "a row at a negative top": (certificate(ROW, ("0", N), ["power", "2", N]), "sides differ"),
    "half a row": (certificate(ROW, ("0", ["floor", ["*", "1/2", N]]), "1", domain=NATURAL), "no recurrence"),
    "a square of binomials": (certificate(["^", ROW, 2], ("0", N), "1", domain=NATURAL), "no recurrence"),
    "a row that lacks a term": (certificate(ROW, ("1", N), ["power", "2", N], domain=NATURAL), "sides differ"),
    "an error at one far point": (certificate("0", "00", ["if", ["==", N, "1000"], "1", "0"]), "sides differ"),
    "a case that a limit reaches late": (certificate(["if", [">=", J, "40"], "1", "0"], ("0", N), "0"), "sides differ"),
    "an error on a far class": (certificate("0", "00", ["floor", ["*", "1/97", N]], domain=NATURAL), "sides differ"),
    "an error at a far stride": (
        certificate("0", "00", ["*", N, *(minus(fibonacci(["*", M, N]), fibonacci(["*", t, N])) for t in "0123")]),
        "sides differ",
    ),
    "a pole that hides a term": (
        certificate(
            "0",
            ("0", "0"),
            "1",
            step("termwise", inner=[], equal=["sum", "i", "0", "0", ["if", ["==", I, "0"], "1", over("0", I)]]),
        ),
        "differ in a term",
    ),
    "a harmonic sum without a step": (certificate(over("1", J), ("1", N), "0"), "sides differ"),
    "a stride as a shift": (certificate("1", ("0", N), "0", step("shift", new="i", old=["*", "2", I])), "shift needs"),
    "a swap that loses the diagonal": (
        certificate(["sum", "i", "0", J, "1"], ("0", N), "0", step("swap", parts=[[["0", N], [["+", I, "1"], N]]])),
        "other terms",
    ),
    "a base that varies": (certificate(["power", J, J], ("1", N), "0"), "varies with a summation variable"),
    "a base that is 0": (certificate(["power", minus(X, X), J], ("1", N), "0"), "base 0"),
    "a variable used twice": (certificate(["sum", "j", "0", "1", J], "01", "2"), "already in use"),
    "a variable outside its sum": (certificate("0", "01", ["*", "0", J]), "one name stands for"),
    "an empty domain": (certificate("1", "00", "2", domain=[["==", ["*", "2", N], "1"]]), "domain is empty"),
    "a divisor that is always 0": (
        certificate("0", "00", over("1", minus(fibonacci(N, 2), ["+", fibonacci(N, 1), fibonacci(N)]))),
        "divides by zero",
    ),
    "a column above the triangle": (
        certificate(
            ["*", ["binomial", ["+", N, J], J], ["power", "1/2", J]],
            ("0", None),
            ["power", "2", ["+", N, "1"]],
            step("column", polynomial=["-1/2", "1"], factor=["power", "1/2", J], start="0", bottom=J, level=N),
        ),
        "can be negative",
    ),
    "a logarithm of three roots": (
        certificate(
            "0", ("1", None), "0", step("logarithm", coefficient="0", polynomial=["0", "0", "0", "1"], place=J)
        ),
        "one or two roots",
    ),
    "a logarithm beyond its disc": (
        certificate("0", ("1", None), "0", step("logarithm", coefficient="0", polynomial=["2", "1"], place=J)),
        "inside the unit circle",
    ),
    "every third term of exp": (
        certificate("0", ("0", None), "0", step("exponential", coefficient="0", base="1", place=["*", "3", J])),
        "stride of 1 or 2",
    ),
}


@pytest.mark.parametrize("name", FALSE)
def test_rejected(name):
    document, cause = FALSE[name]
    with pytest.raises(CertificateError, match=cause):
        verify(document)


def test_convergence_is_checked_for_numbers_and_printed_for_parameters():
    assert not any("root z" in line for line in lines(geometric(minus(R, "2"), algebraic=ROOT_5)))
    assert "if every root z of z - x has |z| < 1" in lines(geometric(X))
    assert "if every root z of z - (r - 2) has |z| < 1" in lines(
        geometric(minus(R, "2"), algebraic=ROOT_5 | {"near": None})
    )
    assert "where r is the root of r^2 - 5 nearest to the point (2, 0)" in lines(golden(PHI, algebraic=ROOT_5))


def test_a_pole_in_the_range_is_a_printed_condition():
    def conditions(shift, **fields):
        def t(index):
            return over("1", minus(fibonacci(index), shift))

        document = telescoped(t, ("1", N), minus(t(["+", N, "1"]), t("1")), domain=NATURAL, **fields)
        return [line for line in lines(document) if "at all integers" in line]

    assert conditions("4") == []
    assert "if F(j) - 832040 != 0 at all integers with j >= 1, n >= j - 1" in conditions("832040")
    assert "if F(j) - x != 0 at all integers with j >= 1, n >= j - 1" in conditions(X)


def test_a_pole_of_the_antidifference_alone_is_rejected_or_printed():
    """It could hide a jump."""
    hidden = step(
        "telescoping", antidifference=["+", ["if", [">=", J, "6"], "7", "0"], over("0", minus(J, "5"))], limit=None
    )
    with pytest.raises(CertificateError, match="differ from 0"):
        verify(certificate("0", "09", "7", hidden))
    document = certificate("0", ("0", N), ["if", [">=", N, "5"], "7", "0"], hidden, domain=NATURAL)
    assert "if j - 5 != 0 at all integers with j >= 0, n >= j - 1" in lines(document)


def test_a_base_that_varies_is_a_printed_condition():
    document = certificate(["power", M, J], ("0", "1"), ["+", M, "1"])
    assert "if m != 0" in lines(document)
    assert "if m != 0" not in lines(changed(document, ("statements", 0, "domain"), [[">=", M, "1"]]))


def test_a_late_sequence_has_no_value_below_its_start():
    fields = {"sequences": {"c": {"signature": [], "initial": ["5"], "start": 0}}}
    document = certificate(["term", "c", J], (N, "0"), ["if", [">=", "0", N], "5", "0"], **fields)
    assert lines(document)[1] == "where c(i) = 0 for i >= 1, c(0) = 5"
    assert "if no index of c is below 0" in lines(document)


def test_a_sequence_is_not_printed_as_a_function():
    document = certificate(["term", "floor", J], "11", "1", sequences={"floor": FIBONACCI})
    assert lines(document)[0] == "sum(floor_1(j), j=1..1) = 1"


def nested(depth):
    return "1" if depth == 0 else ["sum", f"k{depth}", "0", ["+", N, M], nested(depth - 1)]


def floors(depth):
    return N if depth == 0 else ["floor", ["*", "1/97", ["+", M, floors(depth - 1)]]]


OVERSIZED = {
    "range": certificate(fibonacci(J), ("0", str(10**20)), "0"),
    "nesting": certificate(nested(40), ("0", N), "0"),
    "period": certificate(floors(12), ("0", N), "0"),
    "binomial": certificate(["binomial", str(10**12), str(10**11)], "00", "0"),
    "factorial": certificate(["factorial", str(10**11)], "00", "0"),
    "power": certificate(["power", "3", str(10**20)], "00", "0"),
    "index": certificate(fibonacci(["^", ["+", J, M, N], 9999]), "00", "0"),
    "order": certificate(["^", ["+", *(["power", base, J] for base in "2357")], 9999], ("0", N), "0"),
    "definition": certificate(
        ["term", "a", J], "00", "0", sequences={"a": FIBONACCI | {"initial": ["0", ["term", "a", "0"]]}}
    ),
    "written out": certificate(["term", "a", "5000"], "00", "0", sequences={"a": FIBONACCI | {"signature": [M, "1"]}}),
}


@pytest.mark.parametrize("name", OVERSIZED)
def test_oversized_values_are_refused(name):
    with limits(work=300_000), pytest.raises(LimitError):
        verify(OVERSIZED[name])


def test_damage_gets_an_error_of_ours():
    chance = random.Random(2)
    junk = [None, True, 0, -1, 1.5, "", "j", "k", "0", "1/2", "-7", [], {}, [[]], ["sum"], ["symbol", "k"], [">="]]
    names = ["late", "both ways", "limit", "columns", "column", "exponential", "logarithm"]
    documents = [derive(*SAMPLES[name][0]).certificate() for name in names]
    rejected = 0
    for _ in range(200):
        document = chance.choice(documents)
        path, _ = chance.choice(list(places(document["statements"][0], ("statements", 0))))
        damaged = changed(document, path[: chance.randint(3, len(path))], chance.choice(junk))
        try:
            verify(json.dumps(damaged))
        except CFiniteError:
            rejected += 1
    assert rejected > 150
