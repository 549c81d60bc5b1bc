"""The words that the reader knows. To teach it a phrase, add a row here.

Patterns ignore case, and see text in which each run of blanks is one space. Words that no row explains are a doubt:
the formulas beside them can be proved, but are never called false. Give each repetition a bound, or make it the
only unbounded one of an anchored pattern, so that matching takes linear time.
"""

from __future__ import annotations

import re
from typing import Literal

#: harmless: changes nothing. conjecture: marks the line as one. example: the rest of the sentence claims nothing.
#: doubt: may narrow the claim. drop: the formulas of the sentence may not mean what they say. void: nor may those of
#: the line and its block.
Effect = Literal["harmless", "conjecture", "example", "doubt", "drop", "void"]


def pattern(text: str) -> re.Pattern[str]:
    return re.compile(text, re.IGNORECASE)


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
        "example": "e.g., for example, for instance, example, examples, see, cf.",
        "doubt": "or, except, unless, since, because, which",
        "drop": "iff, only if, if and only if",
    }.items()
    for word in words.split(", ")
}

_ADJECTIVE = (
    r"(?:the|an?|another|alternat(?:iv)?e|simple|explicit|general|linear|nonlinear|homogeneous|inhomogeneous"
    r"|(?:first|second|third|fourth)[- ]order|binet(?:'s)?(?:[- ]type|[- ]like)?|closed[- ]form|d-finite|following) "
)
_FORMULA = (
    r"(?:recurrence|recursion|formula[se]?|identity|identities|closed[- ]form|binet form)s?(?: relation| equation)?"
)

#: What may stand at the start of a clause, before a formula or alone.
OPENERS: tuple[tuple[re.Pattern[str], Effect], ...] = tuple(
    (pattern(rf"(?:{words})(?: |$)"), effect)
    for words, effect in (
        (r"conjectur(?:es?|ed|al|ally)(?: \d{1,2})?(?: to be)?|empirical(?:ly| observation)?", "conjecture"),
        (r"it (?:appears|seems|is conjectured)(?: that)?|apparently|probably|i conjecture(?: that)?", "conjecture"),
        (r"(?:theorem|lemma|corollary|proposition|property|remark)(?: \d{1,2})?", "harmless"),
        (r"\((?:\d{1,2}|[ivx]{2,4})\)(?= [a-z]|$)|\d{1,2}\)", "harmless"),
        (rf"(?:{_ADJECTIVE}){{0,3}}{_FORMULA}(?: is| are)?", "harmless"),
        (r"alternatively|in general|more generally|generally|in particular|in addition|in fact", "harmless"),
        (r"moreover|furthermore|additionally|similarly|likewise|finally|explicitly|recursively|d-finite", "harmless"),
        (r"(?:we|one) (?:have|has|get|gets|obtain|find)(?: that)?|we|note(?: that)?|it follows that", "harmless"),
        (
            r"(?:(?:the|this) sequence |a\(n\) )?satisfies|(?:the )?initial (?:values?|terms?|conditions?)(?= a\(|$)",
            "harmless",
        ),
        (r"starting|beginning", "doubt"),
    )
)

#: Whole clauses that are remarks. The first row that matches decides.
REMARKS: tuple[tuple[re.Pattern[str], Effect], ...] = (
    (pattern(r"in (?:his|her|their) \d{4} (?:dissertation|thesis)"), "harmless"),
    (pattern(r"A\d{6}|(?:the )?(?:fibonacci|lucas|pell|jacobsthal|triangular)(?: numbers?| sequence)?"), "harmless"),
    (pattern(r"(?:a )?(?:continued fraction|telescoping series)|\d(?:st|nd|rd|th) kind|\d-step"), "harmless"),
    (pattern(r"(?:[a-z']{2,20} ){1,2}(?:identity|formula)|(?:the )?golden (?:ratio|mean|section)"), "harmless"),
    (pattern(r"pp?\. ?\d[-\d ]{0,12}|(?:eq|equation)\.? ?\(?[\d.]{1,8}\)?|\d{4}"), "harmless"),
    (pattern(r"(?:the )?proof(?: is \w{1,15})?|a proof|proved|correct|holds|as well|in both cases"), "harmless"),
    (pattern(r"(?:this|it|the (?:above )?(?:conjectures?|formulas?)) (?:is|are) (?:true|correct)"), "harmless"),
    (pattern(r"(?:(?:this|it) )?(?:holds|is valid)|valid"), "harmless"),
)

#: Words that, anywhere in unexplained prose, are worse than a doubt: a formula that holds as it is written would
#: still not be what the line says.
WARNINGS: tuple[tuple[re.Pattern[str], Effect], ...] = tuple(
    (pattern(rf"\b(?:{words})\b"), effect)
    for words, effect in (
        (r"offsets?|re-?index(?:ed|ing)|indexed from|wrong|false|incorrect|erroneous|fails?", "void"),
        (r"(?:un)?signed|signs?|absolute values?|shifted|interpolated|interleaved|aerated", "drop"),
        (r"prepend(?:ed|ing)|prefixed|prefaced|preceded|inserted|removed|omitted|omitting|without|leading", "drop"),
        (r"(?:any|arbitrary|general|other|all) (?:\w{1,12} ){0,2}(?:initial|seed|starting|sequences?)", "drop"),
        (r"initial values a|in general case|family|satisfied by", "drop"),
        (r"approximately|approx|asymptotic(?:ally|s)?|about|roughly|never|not(?! divi| a multiple)|no", "drop"),
        (r"some|exists?|solutions?|infinitely many|smallest|largest|least|greatest", "drop"),
    )
)

#: The label of a generating function. Any other word before or after it makes it that of something else.
GENERATING = pattern(
    r"(?:(?:the|an?|another|unreduced|reduced|rational|has) ){0,2}"
    r"(?:(?:expansion of (?:the )?)?(?:(?P<egf>e\.g\.f\b\.?|egf\b|exponential (?:g\.f\.|generating function))"
    r"|(?:o\.)?g\. ?f\b\.?|o?gf\b|(?:ordinary )?generating function)|(?:(?:taylor|series) ){0,2}expansion of)"
    r"(?: of (?:a\(n\)|th(?:is|e) sequence))?(?: is given by| is| equals)? ?"
)
MENTIONS_GENERATING = pattern(r"g\. ?f\b|generating function")

#: Words for a formula, and its notation.
PHRASES: tuple[tuple[re.Pattern[str], str], ...] = tuple(
    (pattern(words), notation)
    for words, notation in (
        (
            r"(a\([^()]{1,20}\)) (?:=|is) (?:the )?(?:nearest integer to|integer (?:nearest|closest)(?: to)?) (.+)",
            r"\1 = round(\2)",
        ),
        (
            r"(a\([^()]{1,20}\)) (?:=|is) (?:the )?(?:term|entry|element) \((\d), ?(\d)\) (?:in|of) (?:the )?(?:\d ?x ?\d )?(?:matrix )?(.+)",
            r"\1 = (\4)[\2,\3]",
        ),
        (
            r"(a\([^()]{1,20}\)) (?:=|is) (?:the )?(?:top|upper)[- ]left (?:term|entry|element) (?:in|of) (?:the )?(?:\d ?x ?\d )?(?:matrix )?(.+)",
            r"\1 = (\2)[1,1]",
        ),
        (r"(a\([^()]{1,20}\)) (?:equals|is equal to|is given by) (.+)", r"\1 = \2"),
        (r"(.+) in powers of [a-z]", r"\1"),
        (r"(.+) (?:holds|as well)", r"\1"),
    )
)

#: What a name may be declared to be in words, and the notation for it.
MEANINGS: tuple[tuple[re.Pattern[str], str], ...] = tuple(
    (pattern(words), notation)
    for words, notation in (
        (r"golden (?:ratio|mean|section)", "(1+sqrt(5))/2"),
        (r"imaginary unit", "sqrt(-1)"),
        (r"fibonacci(?: numbers?| sequence)?", "Fibonacci"),
        (r"lucas(?: numbers?| sequence)?", "Lucas"),
        (r"pell (?:numbers?|sequence)", "A000129"),
        (r"jacobsthal (?:numbers?|sequence)", "A001045"),
        (r"triangular numbers?", "A000217"),
        (r"binomial coefficients?", "binomial"),
        (
            r"chebyshev(?:'s)?(?: t)?[- ]polynomials? of (?:the )?(?:first|1st) kind|chebyshev(?:'s)? t[- ]polynomials?",
            "ChebyshevT",
        ),
        (r"chebyshev(?:'s)? s[- ]polynomials?", "ChebyshevS"),
        (
            r"chebyshev(?:'s)?(?: u)?[- ]polynomials? of (?:the )?(?:second|2nd) kind|chebyshev(?:'s)? u[- ]polynomials?",
            "ChebyshevU",
        ),
    )
)

#: Functions whose meaning no line changes. They are notation even with a blank before their argument.
FUNCTIONS = frozenset(
    ["abs", "binomial", "ceil", "ceiling", "cos", "cosh", "exp", "floor", "gcd", "log", "max", "min", "mod", "round", "sin", "sinh", "sqrt", "tan", "tanh"]
)
#: Other runs of three letters or more that are notation without an argument.
SYMBOLS = frozenset(["alpha", "beta", "delta", "gamma", "inf", "infinity", "lambda", "omega", "phi", "psi", "rho", "sigma", "tau", "theta"])
#: The runs of two letters that are words, and not products such as "kn".
SHORT_WORDS = frozenset(["an", "as", "at", "be", "by", "do", "eq", "he", "in", "is", "it", "no", "of", "on", "pp", "th", "to", "up", "we"])
