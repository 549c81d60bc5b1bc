"""What a text says survives SymPy's simplifications: divisors that cancel, and ranges that are sets."""

import pytest

ZERO = "(F(2n)-F(n)L(n))"


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        (f"prove 1/(1/{ZERO})=0", "defined nowhere"),
        (f"prove F(n)+0/{ZERO}=F(n)", "defined nowhere"),
        (f"prove {ZERO}/{ZERO}=1", "defined nowhere"),
        (f"prove {ZERO}^2*{ZERO}^-1=0", "defined nowhere"),
        (f"prove 1/{ZERO}-1/{ZERO}=0", "defined nowhere"),
        ("prove '(1+(-1)^n)/(1+(-1)^n)=1 for n odd'", "no value"),
        ("prove sum((k-2)/(k-2),k=0..4)=5", "at k = 2 has no value"),
        ("sum sum((k-2)/(k-2),k=0..4)", "at k = 2 has no value"),
        ("sum sum(F(k)/F(k),k=0..3)", "at k = 0 has no value"),
        ("sum (k-5000)/(k-5000) k=0..10^9", "at k = 5000 has no value"),
        ("sum (n-k)/(n-k) k=0..n", "at k = n has no value"),
        ("terms (n-7)/(n-7) 0..9", "at n = 7 has no value"),
        ("sum mod(k,k) k=0..3", "at k = 0 has no value"),
        ("sum 0/(i-j) i=1..3 j=3..4", "at j = 3, i = 3 has no value"),
        ("sum sum(k,k=0..3)+0*sum(1/j,j=0..3)", "at j = 0 has no value"),
        (r"sum '\sum_{k=0}^\infty \frac{k}{k 2^k}'", "at k = 0 has no value"),
    ],
)
def test_a_cancelled_divisor_that_is_zero_is_refused(cfinite, line, cause):
    status, output, error = cfinite(line)
    assert (status, output) == (2, "")
    assert cause in error


@pytest.mark.parametrize(
    ("line", "answer"),
    [
        ("sum F(k)/F(k) k=1..4", "4"),
        ("sum k*x/x k=1..3", "6"),
        ("sum Piecewise((k/k,k>0),(0,True)) k=0..4", "4"),
        ("terms n^2/n 1..3", "1, 2, 3"),
        ("simplify x/x --assume x>0", "1"),
        ("simplify F(n)^2/F(n)", "F(n)"),
        ("prove 'sum(k*F(k)/k,k=1..n)=F(n+2)-1 for n>=0'", "True"),
        ("prove '(1+(-1)^n)/(1+(-1)^n)=1 for n even'", "True"),
        ("prove 'n/n=sign(n)^2 for n>=0'", "True"),
    ],
)
def test_any_other_gets_a_note(cfinite, line, answer):
    status, output, error = cfinite(line)
    assert status == 0
    assert output.startswith(answer)
    assert "cancels, but the formula has no value where it is 0" in error


@pytest.mark.parametrize("summand", ["2^k/2^k", "x^-2*k", "k/x^k", "k/(2x+2)", "Piecewise((1/x,k>1),(0,True))"])
def test_a_divisor_that_stays_or_is_never_zero_gets_none(cfinite, summand):
    assert cfinite("sum", summand, "k=1..3")[::2] == (0, "")


def test_a_counterexample_is_no_zero_of_a_cancelled_divisor(cfinite):
    status, output, _ = cfinite("prove F(n)^2/F(n)=L(n)")
    assert status == 1
    assert "At n = 0" not in output


@pytest.mark.parametrize(
    ("claim", "status", "said"),
    [
        ("Sum_{2<=k<=n} 1 = 0 for 0<=n<=1", 0, "True"),
        ("Sum_{0<k<n} 1 = n-1 for n>=0", 1, "At n = 0, the left side is 0"),
        ("Sum_{0<k<n} 1 = n-1 for n>=1", 0, "True"),
        ("Sum_{0<=k<=n} 1 = 0 for n<0", 0, "True"),
        ("Sum_{0<=k<=n} 1 = n+1 for n integer", 1, "False"),
        ("Sum_{0<=k<=n} F(k) = F(n+2)-1", 0, "all integers n >= 0"),
        ("n-n = 0 for n odd", 0, "True"),
    ],
)
def test_a_range_of_inequalities_is_a_set_in_a_claim(cfinite, claim, status, said):
    result = cfinite("prove", claim)
    assert result[0] == status
    assert said in result[1]


def test_a_sum_says_where_its_answer_is_not_that_of_the_set(cfinite):
    _, output, error = cfinite("sum 'Sum_{0<k<n} 1'")
    assert output == "n - 1\n"
    assert "counts negatively where n - 1 < 0" in error


def test_an_equation_that_starts_with_a_number_after_a_space_gets_a_note(cfinite):
    _, output, error = cfinite("terms 'a(0)=3 2a(n)=a(n-1)' 3")
    assert output == "3, 3/2, 3/4\n"
    assert "'2a(n)' is read as the start of another equation" in error
