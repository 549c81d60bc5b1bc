"""The checker's rules, its printed statement and its bounds, on certificates written by hand."""

import ast
import json
from pathlib import Path

import pytest
import sympy as sp
from direct import j, n

from cfinite_algebra import CertificateError, CFinite, LimitError, checker, derive, limits, verify

J, N, X, Y, Z, R = (["symbol", name] for name in "jnxyzr")
GAP = ["+", X, "-1"]
FIBONACCI = {"signature": ["1", "1"], "initial": ["0", "1"], "start": 0}


def certificate(summand, closed, antidifference, ends=("0", N), **fields):
    statement = {"sequences": {}, "algebraic": None, "variable": "j", "nonzero": [], "limits": ends and list(ends)}
    statement |= {"summand": summand, "closed": closed, "antidifference": antidifference} | fields
    return {"format": "cfinite-algebra certificate", "version": 1, "statements": [statement]}


def constant_sum(c, **fields):
    return certificate(c, ["*", c, ["+", N, "1"]], ["*", c, J], **fields)


def geometric(ratio, first="1"):
    return {"signature": [ratio], "initial": [first], "start": 0}


def lines(document):
    return [line.strip() for line in verify(document).splitlines()]


def test_the_checker_imports_none_of_the_construction():
    root = Path(checker.__file__).parent
    modules = {path.with_suffix("") for path in root.rglob("*.py")}
    permitted = {root.parent / "budget", root.parent / "errors", *modules}
    for path in (module.with_suffix(".py") for module in modules):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.level:
                source = path.parents[node.level - 1].joinpath(*(node.module or "").split("."))
                assert source in permitted or all(source / alias.name in permitted for alias in node.names), path
            elif isinstance(node, ast.Import | ast.ImportFrom):
                names = [node.module] if isinstance(node, ast.ImportFrom) else [alias.name for alias in node.names]
                assert not {name.split(".")[0] for name in names} & {"cfinite_algebra", "sympy"}, path


@pytest.mark.parametrize(
    ("polynomial", "zero"), [(["0", "1"], R), (["0", "3", "0"], R), (["-1", "2"], ["+", R, "-1/2"])]
)
def test_an_algebraic_number_can_make_a_coefficient_a_base_or_a_divisor_zero(polynomial, zero):
    fields = {"algebraic": {"name": "r", "polynomial": polynomial}, "sequences": {"a": geometric(zero, "5")}}
    for summand in (["term", "a", J], ["power", zero, J]):
        with pytest.raises(CertificateError, match="last coefficient 0"):
            verify(certificate(summand, "0", "0", ("0", "3"), **fields))
    with pytest.raises(CertificateError, match="divides by zero"):
        verify(constant_sum(["^", zero, -1], **fields))
    with pytest.raises(CertificateError, match="never hold"):
        verify(constant_sum("1", nonzero=[zero], **fields))


def test_an_algebraic_number_that_is_no_algebraic_integer():
    algebraic = {"name": "r", "polynomial": ["-1", "0", "2"]}
    assert "where r is any root of 2*r^2 - 1" in lines(
        certificate(["^", R, 2], "1", ["*", "1/2", J], ("0", "1"), algebraic=algebraic)
    )
    with pytest.raises(CertificateError, match="telescope"):
        verify(certificate(["^", R, 2], "4", ["*", "2", J], ("0", "1"), algebraic=algebraic))


def geometric_series(inverse, **fields):
    closed = ["*", ["+", ["power", X, ["+", N, "1"]], "-1"], inverse]
    return certificate(["power", X, J], closed, ["*", ["power", X, J], ["^", GAP, -1]], **fields)


@pytest.mark.parametrize("exponent", ["-1", ["+", N, ["*", "-1", N], "-1"]])
def test_a_fixed_negative_exponent_needs_a_condition(exponent):
    with pytest.raises(CertificateError, match="divisor x - 1"):
        verify(geometric_series(["power", GAP, exponent]))
    assert "if x - 1 != 0" in lines(geometric_series(["power", GAP, exponent], nonzero=[GAP]))


def test_a_step_below_the_start_is_a_printed_condition():
    sequences = {"a": geometric(GAP)}
    condition = "if x - 1 != 0, or no index of a is below 0"
    assert condition in lines(geometric_series(["term", "a", "-1"], sequences=sequences))
    before = ["+", ["*", "-1", N], "-1"]
    hidden = ["*", ["term", "a", N], ["term", "a", before]]
    assert condition in lines(geometric_series(hidden, sequences=sequences))
    hidden = ["*", ["power", GAP, N], ["power", GAP, before]]
    assert "if x - 1 != 0, or no exponent of it is negative (0^0 is 1)" in lines(geometric_series(hidden))


def test_every_divisor_that_excuses_the_closed_form_is_printed():
    unused = {"a": geometric("2", ["^", GAP, -1])}
    assert "if x - 1 != 0" in lines(geometric_series(["^", GAP, -1], sequences=unused))
    # At n = 0 this sum is empty, so it has no undefined term; but it is 0, and not 1.
    assert "if n != 0" in lines(certificate(["^", N, -1], "1", ["*", J, ["^", N, -1]], ("1", N)))


def test_a_pole_on_the_grid_does_not_stop_the_check():
    pole = ["^", ["+", N, "-1"], -1]
    fields = {"sequences": {"a": geometric(["^", X, -1])}}
    summand = ["*", pole, ["term", "a", N], ["power", X, N]]
    assert "if n - 1 != 0" in lines(certificate(summand, ["*", pole, ["+", N, "1"]], ["*", pole, J], **fields))
    with pytest.raises(CertificateError, match="telescope"):
        verify(certificate(["*", N, summand], ["*", pole, ["+", N, "1"]], ["*", pole, J], **fields))


@pytest.mark.parametrize(
    ("document", "cause"),
    [
        (constant_sum("1", nonzero=[J]), "varies with the summation variable"),
        (constant_sum("1", nonzero=[["power", X, N]]), "holds a term"),
        (constant_sum("1", sequences={"a": geometric(N)}), "a recurrence or a base varies"),
        (constant_sum("1", algebraic={"name": "n", "polynomial": ["-1", "1"]}), "used as an index"),
        (constant_sum("1", algebraic={"name": "r", "polynomial": ["0", "0", "1"]}), "not irreducible"),
        (constant_sum("1", algebraic={"name": "r", "polynomial": ["0"]}), "not irreducible"),
        (certificate("0", "0", "0", ("0", J)), "not a polynomial in the integers"),
        (certificate("0", "0", ["^", N, -1]), "divisor n"),
        (json.dumps(constant_sum("1")).replace('"closed"', '"closed": "7", "closed"'), "occurs twice"),
    ],
)
def test_rules(document, cause):
    with pytest.raises(CertificateError, match=cause):
        verify(document)


def test_the_index_letter_and_the_name_of_the_antidifference_are_fresh():
    assert "where a(k) = i*a(k - 1), a(0) = 1" in lines(
        derive(CFinite("a", [sp.Symbol("i")], [1])(j), (j, 0, n)).certificate()
    )
    assert verify(derive(CFinite("T", [1, 1, 1], [0, 1, 1])(j), j).certificate()).startswith("S(k+1) - S(k) = T(k) for")
    assert "{k -> sin(i*k/2)}(2*j)" in verify(derive(sp.sin(sp.Symbol("i") * j), (j, 0, n)).certificate())


def test_a_sequence_and_a_symbol_never_share_a_printed_name():
    document = constant_sum(["*", X, ["term", "x", "3"]], sequences={"x": FIBONACCI})
    assert lines(document)[:2] == [
        "sum(x*x_1(3), j=0..n) = x*x_1(3)*(n + 1)",
        "where x_1(i) = x_1(i - 1) + x_1(i - 2), x_1(0) = 0, x_1(1) = 1",
    ]


def test_names_are_declared_and_spelled_apart():
    names = ["(j)", "{j}", r"\x7bj\x7d", "a + -b", "a - b", "a", "\N{CYRILLIC SMALL LETTER A}", "2", "j}+{j"]
    spellings = {lines(constant_sum(["symbol", name]))[0].encode("ascii") for name in names}
    assert len(spellings) == len(names)
    assert lines(certificate("0", "0", "0", ("0", ["symbol", "oo"])))[0] == "sum(0, j=0..{oo}) = 0"
    assert lines(constant_sum(["symbol", "j^2"])) == [
        "sum({j^2}, j=0..n) = {j^2}*(n + 1)",
        "where braces hold a mere name, not a formula that depends on anything: {j^2}",
        "where a reversed sum is minus the sum over the integers strictly between its limits",
        "for all integer indices (n) and all complex parameters ({j^2})",
    ]


@pytest.mark.parametrize(
    ("formula", "text"),
    [
        (["+", X, ["*", "-1", "-2"]], "x - (-2)"),
        (["+", X, ["*", "-1", GAP]], "x - (x - 1)"),
        (["*", X, ["*", "-1", Y]], "x*(-y)"),
        (["^", ["*", "-1", X], 2], "(-x)^2"),
        (["^", ["^", "1/2", 2], -3], "((1/2)^2)^(-3)"),
        (["*", "-1"], "-1"),
    ],
)
def test_signs_and_brackets(formula, text):
    assert verify(constant_sum(formula)).startswith(f"sum({text}, j=")


def test_a_symbol_that_only_the_antidifference_makes_an_integer_is_listed_as_one():
    document = certificate(X, X, ["+", ["*", X, J], ["power", "2", X]], ("1", "1"))
    assert lines(document)[-1] == "for all integer indices (x) and all complex parameters"


def tower(base, height=3):
    return base if height == 0 else ["^", tower(base, height - 1), 9999]


def doubled(tree, times):
    return tree if times == 0 else doubled(["+", tree, tree], times - 1)


OVERSIZED = {
    "degree": ["*", ["+", tower(X), "1"], ["^", ["+", X, "2"], -1]],
    "number": tower("9"),
    "denominator": tower("1/9"),
    "algebraic number": tower(["+", R, "1"]),
    "coefficient that does not lead": ["^", ["+", X, tower("9", 1)], 9999],
    "terms": ["^", ["+", "1", *(["symbol", f"x{t}"] for t in range(30))], 9999],
    "product of powers": ["*", *[["^", tower(X, 1), 40]] * 30],
    "exponent": ["^", "1", 10**5000],
    "power": ["power", "9", str(10**12)],
    "index": ["term", "F", ["+", J, str(-(10**12))]],
    "long index": ["term", "F", "9" * 5000],
    "grid": ["^", ["+", *(["term", "F", ["*", str(t), J]] for t in range(1, 17))], 19],
}


@pytest.mark.parametrize("name", OVERSIZED)
def test_oversized_values_are_refused(name):
    fields = {"sequences": {"F": FIBONACCI}, "algebraic": {"name": "r", "polynomial": ["-2", "0", "1"]}}
    with pytest.raises(LimitError):
        verify(certificate(OVERSIZED[name], "0", "0", ("0", "1"), **fields))


def test_a_quotient_of_short_polynomials_is_not_written_out():
    """(x^9999 − 1)(y^9999 − 1)(z^9999 − 1) over (x − 1)(y − 1)(z − 1) has 10¹² terms."""
    top = ["*", *(["+", tower(name, 1), "-1"] for name in (X, Y, Z))]
    bottom = ["*", *(["+", name, "-1"] for name in (X, Y, Z))]
    assert "if (x - 1)*(y - 1)*(z - 1) != 0" in lines(constant_sum(["*", top, ["^", bottom, -1]]))
    with pytest.raises(LimitError):
        verify(certificate("0", ["*", "0", ["^", top, -1]], "0", nonzero=[bottom]))


def test_shared_lists_and_further_statements_count_as_work():
    document = constant_sum("1")
    with limits(work=20_000):
        assert verify(document)
        for oversized in (constant_sum(doubled(X, 45)), document | {"statements": document["statements"] * 1000}):
            with pytest.raises(LimitError, match=r"checking the certificate .* work=20000"):
                verify(oversized)
