"""The words that the reader knows. To teach it a phrase, add a row here.

Patterns ignore case, and see text in which each run of blanks is one space. Words that no row explains are a doubt:
the formulas beside them can be proved, but are never called false. Give each repetition a bound, or make it the
only unbounded one of an anchored pattern, so that matching takes linear time.
"""

from __future__ import annotations

import re
from typing import Literal, TypeVar

from ...sequences.named import A_NUMBERS

#: harmless: changes nothing. conjecture: marks the line as one. doubt: may narrow the claim. drop: the formulas of
#: the sentence may not mean what they say. void: nor may those of the line, and of the rest of its block.
Effect = Literal["harmless", "conjecture", "doubt", "drop", "void"]
_Value = TypeVar("_Value")


def pattern(text: str) -> re.Pattern[str]:
    return re.compile(text, re.IGNORECASE)


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


def _table(*rows: tuple[str, _Value], form: str = "{}") -> tuple[tuple[re.Pattern[str], _Value], ...]:
    return tuple((pattern(form.format(words)), value) for words, value in rows)


#: Words that start a new clause, and what they announce.
LEADS = {
    word: announced
    for announced, words in {
        "range": "for, such that",
        "hypothesis": "if, when, whenever, provided, provided that, assuming",
        "declaration": "where, with, let, letting, define, defining, here, given, using, setting, put",
        "sequel": "and, but, while, whereas",
        "conclusion": "then, so, thus, hence, therefore, also, i.e., that is, equivalently",
        "rest": "otherwise, else, thereafter, afterwards",
        "example": "e.g., for example, for instance, example, examples",
        "reference": "see, cf., compare",
        "doubt": "or, except, unless, since, because, which",
        "drop": "iff, only if, if and only if",
    }.items()
    for word in words.split(", ")
}

_ADJECTIVE = (
    r"(?:the|an?|another|alternat(?:iv)?e|simple|explicit|general|(?:non)?linear|(?:in)?homogeneous|recursive"
    r"|(?:first|second|third|fourth)[- ]order|binet(?:'s)?(?:[- ]type|[- ]like)?|closed[- ]form|following) "
)
_FORMULA = r"(?:recurrence|recursion|formulae?|identity|identities|closed[- ]form|binet form)s?"

#: What may stand at the start of a clause, before a formula or alone.
OPENERS: tuple[tuple[re.Pattern[str], Effect], ...] = _table(
    (r"conjectur(?:es?|ed|al|ally)(?: \d{1,2})?(?! \d{1,2} of| of)|empirical(?:ly| observation)?", "conjecture"),
    (r"it (?:appears|seems|is conjectured)(?: that)?|apparently|probably|i conjecture(?: that)?", "conjecture"),
    (r"(?:theorem|lemma|corollary|proposition|property|remark)(?: \d{1,2})?", "harmless"),
    (r"\((?:\d{1,2}|[ivx]{2,4})\)(?= [a-z]|$)|\d{1,2}\)", "harmless"),
    (rf"(?:{_ADJECTIVE}){{0,3}}{_FORMULA}(?: relation| equation)?(?: of order \d{{1,3}})?(?: is| are)?", "harmless"),
    (r"alternatively|in general|more generally|generally|in particular|in addition|in fact", "harmless"),
    (r"moreover|furthermore|additionally|similarly|likewise|finally|explicitly|recursively|d-finite", "harmless"),
    (r"(?:we|one) (?:have|has|get|gets|obtain|find)(?: that)?|we|note(?: that)?|it follows(?: that)?", "harmless"),
    (r"(?:(?:the|this) sequence |a\(n\) )?satisfies", "harmless"),
    (r"(?:the )?initial (?:values?|terms?|conditions?)(?= a\(|$)", "harmless"),
    form="(?:{})(?: |$)",
)

_TO_INFINITY = r"([a-z]) ?(?:--?>|→| (?:tends to|goes to|approaches) ) ?\+?(?:oo|inf(?:inity|ty)?|∞)(?!\w)"

#: Phrases that are reworded before a line is cut.
REWORDINGS = _table(
    (
        r"\b(?:(?:starting|beginning) (?:at|with|from)|from) n ?= ?(-?\d{1,6})(?: on(?:wards?)?)?"
        r"(?=[,;:)]|\.(?![.\d])| ?$)(?!, ?\d)",
        r"for n >= \1",
    ),
    (
        r"\b(?:except(?: for)?|apart from|aside from) the (?:first|initial) ((?:\w{1,5} )?terms?)(?=[.,;:)]| ?$)",
        r"for n beyond \1",
    ),
    (r"\bunless ([a-z]) is even(?=\.| ?$)", r"if \1 is odd"),
    (r"\bunless ([a-z]) is odd(?=\.| ?$)", r"if \1 is even"),
    (r"\b([a-z]) (?:is )?(?:greater|larger) than or equal to (?=-?\d)", r"\1 >= "),
    (r"\b([a-z]) (?:is )?(?:less|smaller) than or equal to (?=-?\d)", r"\1 <= "),
    (
        rf"\blim(?:it)?[ _]{{0,2}}(?:[({{] ?{_TO_INFINITY} ?[)}}]|(?:as )?{_TO_INFINITY})[,:]?(?: of)? ?",
        r"lim_{\1\2->oo} ",
    ),
    (rf"\blim(?:it)? (?:of )?([^=,;]{{1,200}}?),? as {_TO_INFINITY},? (?:=|is) ", r"lim_{\2->oo} (\1) = "),
    (rf"\blim(?:it)? (?:of )?([^=,;]{{1,200}}=[^,;]{{1,200}}?),? as {_TO_INFINITY}", r"lim_{\2->oo} \1"),
    (r"\blim(?:it)? (?=a\(n)", "lim_{n->oo} "),
    (r"( (?:converges?|tends?|approaches|->) [^,;]{1,200}?),? as n ?--?> ?(?:oo|inf(?:inity)?)\b", r"\1"),
    (r"\b(a\([^()]{1,20}\)) and (a\([^()]{1,20}\)) are (?:coprime|relatively prime)\b", r"\1 is coprime to \2"),
    (r"^(Recurrence: )\{([^{}]+)\}", r"\1\2"),
    (r"^(sum\([^=]+= ?RootOf\()", r"a(n) = \1"),
    (r"\b([a-z])( ?>=? ?\d{1,6}),? and (even|odd)(?=[.,;:]| ?$| and )", r"\1\2 and \1 \3"),
    (r"\b(if|for) (even|odd)(?=[.,;]| ?$)", r"\1 n \2"),
)

#: Whole clauses that change nothing.
HARMLESS = tuple(
    pattern(words)
    for words in (
        r"in (?:his|her|their) \d{4} (?:dissertation|thesis)",
        r"A\d{6}|(?:the )?(?:fibonacci|lucas|pell|jacobsthal|triangular)(?: numbers?| sequence)?",
        r"(?:a )?(?:continued fraction|telescoping series)|\d(?:st|nd|rd|th) kind|\d-step",
        r"(?:[a-z']{2,20}'s|binet|cassini|catalan) (?:identity|formula)|(?:the )?golden (?:ratio|mean|section)",
        r"pp?\. ?\d[-\d ]{0,12}|(?:eq|equation)\.? ?\(?[\d.]{1,8}\)?",
        r"(?:the |a )?proof(?: is \w{1,15})?|proved|correct|holds|as well|in both cases|starting|beginning",
        r"(?:this|it|the (?:above )?(?:conjectures?|formulas?)) (?:is|are) (?:true|correct)",
        r"(?:(?:this|it) )?(?:holds|is valid)|valid",
        r"(?:formula |typo |offset )?(?:corrected|edited|rewritten|simplified)",
        r"S\(-1, ?x\) ?:?= ?0|S\(-2, ?x\) ?:?= ?-1",
    )
)

#: Words that, anywhere in unexplained prose, are worse than a doubt: a formula that holds as it is written would
#: still not be what the line says.
WARNINGS: tuple[tuple[re.Pattern[str], Effect], ...] = _table(
    (r"offsets?|re-?index(?:ed|ing)|indexed from|wrong|false|incorrect|erroneous|fails?", "void"),
    (r"^(?:add|subtract|multiply|divide|double|halve|negate)", "void"),
    (r"^(?:plus|minus|times|less|twice|half)", "drop"),
    (r"(?:add(?:ing)?|subtract(?:ing)?|plus|minus|times) (?:\d+|one|two)", "drop"),
    (r"(?:multipl(?:y|ied)|divided?|(?:in|de)creased?|reduced?) by|doubled|halved|negated|squared|rounded", "drop"),
    (r"(?:\d+|one|two) (?:more|less|fewer|higher|lower)|(?:is|be) (?:added|subtracted)|in which case|instead", "drop"),
    (r"(?:un)?signed|signs?|absolute values?|shifted|interpolated|interleaved|aerated", "drop"),
    (r"prepend(?:ed|ing)|prefixed|prefaced|preceded|inserted|removed|omitted|omitting|without|leading", "drop"),
    (r"(?:any|arbitrary|general|other|all) (?:\w{1,12} ){0,2}(?:initial|seed|starting|sequences?)", "drop"),
    (r"initial values a|general case|family|satisfied by|(?:column|row|diagonal) [a-z\d]", "drop"),
    (r"approximately|approx|asymptotic(?:ally|s)?|about|roughly|never|not(?! divi| a multiple)|no", "drop"),
    (r"some|exists?|solutions?|infinitely many|smallest|largest|least|greatest", "drop"),
    form=r"\b(?:{})\b",
)

#: Words with which a remark may follow a formula directly. After others, as after "minus", the formula goes on.
AFTERWORDS = pattern(r"(?:by|from|as|follows|via|is (?:the|an?)|may|can|according|due|has|in both|apart)\b")

#: The label of a generating function. Any other word before or after it makes it that of something else.
GENERATING = pattern(
    r"(?:(?:the|an?|another|unreduced|reduced|rational) ){0,2}"
    r"(?:(?:expansion of (?:the )?)?(?:(?P<egf>e\.g\.f\b\.?|egf\b|exponential (?:g\.f\.|generating function))"
    r"|(?:o\.|ordinary )?g\. ?f\b\.?|o?gf\b|(?:ordinary )?generating function)"
    r"|(?:(?:taylor|series) ){0,2}expansion of)"
    r"(?: of (?:a\(n\)|th(?:is|e) sequence))?(?: is given by| is| equals)? ?"
)
MENTIONS_GENERATING = pattern(r"g\. ?f\b|generating function")

_TERM_IS = r"(a\([^()]{1,20}\))(?: ?= ?| is )(?:the )?"
_OF_MATRIX = r"(?:in|of) (?:the )?(?:\d ?x ?\d )?(?:matrix )?"

#: Words for a formula, and its notation. What the groups match must be notation.
PHRASES = _table(
    (rf"{_TERM_IS}(?:(?:nearest|closest) integer to|integer (?:nearest|closest)(?: to)?) (.+)", r"\1 = round(\2)"),
    (rf"{_TERM_IS}(?:term|entry|element) [(\[](\d), ?(\d)[)\]] {_OF_MATRIX}(.+)", r"\1 = (\4)[\2,\3]"),
    (rf"{_TERM_IS}[(\[](\d), ?(\d)[)\]][- ](?:term|entry|element) {_OF_MATRIX}(.+)", r"\1 = (\4)[\2,\3]"),
    (rf"{_TERM_IS}(?:top|upper)[- ]left (?:term|entry|element) {_OF_MATRIX}(.+)", r"\1 = (\2)[1,1]"),
    (r"(a\([^()]{1,20}\)) (?:equals|is equal to|is given by) (.+)", r"\1 = \2"),
    (r"(?:the ratios? )?([^=]+) (?:converges? to|tends? to|approaches) (.+)", r"lim_{n->oo} (\1) = \2"),
    (r"(.+) (?:in powers of [a-z]|holds|as well|in both cases)", r"\1"),
)

_CHEBYSHEV = r"chebyshev(?:'s)?"

#: What a name may be declared to be in words, and the notation for it.
MEANINGS = _table(
    (r"golden (?:ratio|mean|section)", "(1+sqrt(5))/2"),
    (r"imaginary unit", "sqrt(-1)"),
    (r"fibonacci(?: numbers?| sequence)?", "Fibonacci"),
    (r"lucas(?: numbers?| sequence)?", "Lucas"),
    (r"pell (?:numbers?|sequence)", A_NUMBERS["pell"]),
    (r"jacobsthal (?:numbers?|sequence)", A_NUMBERS["jacobsthal"]),
    (r"triangular numbers?", "A000217"),
    (r"binomial coefficients?", "binomial"),
    (rf"{_CHEBYSHEV}(?: t)?[- ]polynomials? of (?:the )?(?:first|1st) kind", "ChebyshevT"),
    (rf"{_CHEBYSHEV}(?: u)?[- ]polynomials? of (?:the )?(?:second|2nd) kind", "ChebyshevU"),
    (rf"{_CHEBYSHEV} t[- ]polynomials?", "ChebyshevT"),
    (rf"{_CHEBYSHEV} u[- ]polynomials?", "ChebyshevU"),
    (rf"{_CHEBYSHEV} s[- ]polynomials?", "ChebyshevS"),
)

#: Functions whose meaning no line changes. They are notation even with a blank before their argument.
FUNCTIONS = _words("abs binomial ceil ceiling cos cosh exp floor gcd log max min mod round sin sinh sqrt tan tanh")
#: The functions that an equation can only put a condition on, as "gcd(n,3) = 1" does.
BUILT_IN = FUNCTIONS | _words("frac gcf hcf kronecker lcm modp sgn sign signum")
#: Words that are notation if a bracket follows, even after a blank.
APPLIED_WORDS = _words("sum product prod")
#: Other runs of three letters or more that are notation without an argument.
SYMBOLS = _words("alpha beta delta gamma inf infinity lambda omega phi psi rho sigma tau theta")
#: The runs of two letters that are words, and not products such as "kn".
SHORT_WORDS = _words("an as at be by do eq he in is it no of on pp th to up we")
