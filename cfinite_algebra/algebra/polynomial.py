"""Sparse polynomials over K in numbered variables, and their monomials."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import lru_cache
from itertools import chain, starmap
from types import MappingProxyType
from typing import TYPE_CHECKING, NewType

from ..budget import afford, charge, multisets, require
from ..errors import LimitError
from .scalars import ONE, ZERO, Scalar, charge_products, common_denominator, power, size

# Monomials in numbered variables.
#
# A monomial is one integer that holds each exponent in its own 32 bits. So multiplying monomials is
# adding integers, and a polynomial needs no list of its variables.

_BITS = 32
_FULL = (1 << _BITS) - 1
#: Leaves room for products of many such monomials before an exponent spills into the next.
MAX_DEGREE = _FULL >> 8

Variable = NewType("Variable", int)
#: A set of variables, such that ``monomial & mask`` is the part of a monomial in them.
Mask = NewType("Mask", int)

if TYPE_CHECKING:

    class Monomial:
        """What the type checker knows of a monomial. At run time it is a plain ``int``, for speed."""

        def __init__(self, packed: int) -> None: ...
        def __add__(self, other: Monomial) -> Monomial: ...
        def __sub__(self, other: Monomial) -> Monomial: ...
        def __mul__(self, exponent: int) -> Monomial: ...
        def __and__(self, selected: Mask) -> Monomial: ...
        def __or__(self, other: Monomial) -> Monomial: ...
        def __int__(self) -> int: ...
        def __bool__(self) -> bool: ...
else:
    Monomial = int

#: The monomial 1.
CONSTANT = Monomial(0)


@lru_cache(maxsize=8192)  # so that the rows of a large matrix share their long monomials
def unit(variable: Variable) -> Monomial:
    """The monomial that is just ``variable``."""
    return Monomial(1 << (_BITS * variable))


def product_of(factors: Iterable[Monomial]) -> Monomial:
    return sum(factors, CONSTANT)


def mask(variables: Iterable[Variable]) -> Mask:
    return Mask(sum(_FULL << (_BITS * v) for v in set(variables)))


def all_but(variables: Iterable[Variable]) -> Mask:
    return Mask(~mask(variables))


def powers(monomial: Monomial) -> Iterator[tuple[Variable, int]]:
    """The pairs (variable, exponent) of a monomial, last variable first."""
    packed = int(monomial)
    while packed:
        position = (packed.bit_length() - 1) // _BITS
        exponent = packed >> (_BITS * position)
        packed -= exponent << (_BITS * position)
        yield Variable(position), exponent


def degree_of(monomial: Monomial) -> int:
    return sum(exponent for _, exponent in powers(monomial))


def width(monomial: Monomial) -> int:
    """The number of the last variable in ``monomial``. Arithmetic on it takes time in proportion."""
    return int(monomial).bit_length() // _BITS


def monomials(variables: Sequence[Variable], degree: int) -> list[Monomial]:
    """Every monomial of exactly this degree, from the first variable's power to the last one's."""
    found = []
    pending = [(CONSTANT, 0, degree)]
    while pending:
        monomial, position, left = pending.pop()
        step = unit(variables[position])
        if not left or position == len(variables) - 1:
            found.append(monomial + step * left)
        else:
            pending += [(monomial + step * e, position + 1, left - e) for e in range(left + 1)]
    return found


# Sparse polynomials over K in numbered variables. Each operation accounts for its work first.

_MULTIPLYING = "multiplying polynomials"
#: A product is charged extra for each term beyond this many, which keeps it within the memory too.
_MANY_TERMS = 200_000


class Polynomial:
    """An immutable polynomial."""

    __slots__ = ("_terms",)
    __hash__ = None  # type: ignore[assignment]

    def __init__(self, terms: Mapping[Monomial, Scalar] | None = None) -> None:
        self._terms = {m: c for m, c in terms.items() if c} if terms else {}

    @property
    def terms(self) -> Mapping[Monomial, Scalar]:
        """The nonzero coefficients, by monomial."""
        return MappingProxyType(self._terms)

    @classmethod
    def constant(cls, value: Scalar | int) -> Polynomial:
        return cls({CONSTANT: ONE * value if isinstance(value, int) else value})

    @classmethod
    def variable(cls, variable: Variable) -> Polynomial:
        return cls({unit(variable): ONE})

    @classmethod
    def linear(cls, variables: Iterable[Variable], coefficients: Iterable[Scalar]) -> Polynomial:
        return cls({unit(v): c for v, c in zip(variables, coefficients, strict=True) if c})

    @classmethod
    def univariate(cls, variable: Variable, coefficients: Iterable[Scalar]) -> Polynomial:
        return cls({unit(variable) * k: c for k, c in enumerate(coefficients)})

    @classmethod
    def sum(cls, parts: Iterable[Polynomial]) -> Polynomial:
        terms: dict[Monomial, Scalar] = {}
        for part in parts:
            if not terms:
                terms = dict(part._terms)
                charge(1 + len(terms) / 5, "adding polynomials")
                continue
            part._charge(1, ONE, "adding polynomials")
            for m, c in part._terms.items():
                terms[m] = terms[m] + c if m in terms else c
        return cls(terms)

    @classmethod
    def product(cls, factors: Iterable[Polynomial]) -> Polynomial:
        result = cls.constant(ONE)
        for factor in factors:
            result *= factor
        return result

    def _charge(self, passes: int, factor: Scalar, what: str) -> None:
        """Account for so many ``passes`` through the terms, each multiplied by something like ``factor``."""
        if self._terms:
            monomial = next(reversed(self._terms))
            count = passes * len(self._terms) * (1 + width(monomial) // 64)
            charge_products(count, self._typical(), factor, what)

    def _typical(self) -> Scalar:
        """A coefficient from the middle, where those of a power are largest."""
        values = self._terms.values()
        return next(iter(values), ZERO) if len(values) < 3 else list(values)[len(values) // 2]

    def __bool__(self) -> bool:
        return bool(self._terms)

    def __len__(self) -> int:
        return len(self._terms)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Polynomial) and self._terms == other._terms

    def __neg__(self) -> Polynomial:
        return Polynomial({m: -c for m, c in self._terms.items()})

    def __add__(self, other: Polynomial) -> Polynomial:
        return Polynomial.sum((self, other))

    def __sub__(self, other: Polynomial) -> Polynomial:
        return Polynomial.sum((self, -other))

    def times(self, factor: Scalar, monomial: Monomial = CONSTANT) -> Polynomial:
        """This polynomial times a scalar and a monomial."""
        if factor == 1 and not monomial:
            return self
        self._charge(1, factor, _MULTIPLYING)
        if factor == 1:
            return Polynomial({m + monomial: c for m, c in self._terms.items()})
        return Polynomial({m + monomial: c * factor for m, c in self._terms.items()})

    def __mul__(self, other: Polynomial) -> Polynomial:
        short, long = (self, other) if len(self) <= len(other) else (other, self)
        if len(short) == 1:
            ((monomial, factor),) = short._terms.items()
            return long.times(factor, monomial)
        long._charge(len(short), short._typical(), _MULTIPLYING)
        terms: dict[Monomial, Scalar] = {}
        for a, x in short._terms.items():
            before = len(terms)
            for b, y in long._terms.items():
                m = a + b
                terms[m] = terms[m] + x * y if m in terms else x * y
            if before > _MANY_TERMS:
                charge(8 * (len(terms) - before), _MULTIPLYING)
        return Polynomial(terms)

    def __pow__(self, exponent: int) -> Polynomial:
        if exponent == 1:
            return self
        degree = self.degree() * exponent
        if degree > MAX_DEGREE:
            raise LimitError(f"a polynomial cannot have a degree above {MAX_DEGREE}")
        if len(self) <= 1 and exponent:
            return Polynomial({m * exponent: power(c, exponent) for m, c in self._terms.items()})
        count = min(multisets(len(self), exponent), multisets(len(self.variables()) + 1, degree))
        require("monomials", count, "the number of monomials in a power")
        digits = max((size(c) + 1 for c in self._terms.values()), default=0)
        require("digits", count * exponent * digits, "the estimated size of a power")
        afford(count * exponent / 10, "a power of a polynomial")
        return Polynomial.product([self] * exponent)

    def degree(self) -> int:
        charge(1.5 * len(self), "going through a polynomial")
        return max(map(degree_of, self._terms), default=0)

    def variables(self) -> list[Variable]:
        union = CONSTANT
        for monomial in self._terms:
            union |= monomial
        found = sorted(v for v, _ in powers(union))
        charge(1 + len(self) / 10 + len(found) * (1 + width(union) / 100), "going through a polynomial")
        return found

    def coefficient(self, monomial: Monomial) -> Scalar:
        return self._terms.get(monomial, ZERO)

    def constant_term(self) -> Scalar:
        return self._terms.get(CONSTANT, ZERO)

    def split(self, selected: Mask) -> dict[Monomial, Polynomial]:
        """The polynomial as Σ monomial·part, where the monomials are in the masked variables only."""
        charge(1 + len(self) * (1 + width(next(reversed(self._terms), CONSTANT)) / 50), "collecting terms")
        parts: dict[Monomial, dict[Monomial, Scalar]] = {}
        for m, c in self._terms.items():
            key = m & selected
            parts.setdefault(key, {})[m - key] = c
        return {key: Polynomial(terms) for key, terms in parts.items()}

    def by_cofactor(self, variables: Iterable[Variable]) -> dict[Monomial, Polynomial]:
        """The polynomial as Σ cofactor·part, where the parts are in ``variables`` and the cofactors free of them."""
        return self.split(all_but(variables))

    def substitute(self, images: Mapping[Variable, Polynomial]) -> Polynomial:
        """Replace variables by polynomials, all at once."""
        if not images or not self:
            return self
        if all(len(image) == 1 and ONE in image._terms.values() for image in images.values()):
            return self._rename_variables({v: next(iter(image._terms)) for v, image in images.items()})
        scale = common_denominator(self._terms.values())  # whole coefficients need no gcds on the way
        whole = self.times(scale)
        if any(m for image in images.values() for m in image._terms):
            result = _HornerScheme(images).apply(whole.split(mask(images)))
        else:
            result = whole._evaluate({v: image.constant_term() for v, image in images.items()})
        return result.times(ONE / scale)

    def _evaluate(self, values: Mapping[Variable, Scalar]) -> Polynomial:
        selected = mask(values)
        known = {unit(v): x for v, x in values.items()} | {CONSTANT: ONE}
        charge(3 * len(self), "evaluating a polynomial")
        for own in {m & selected for m in self._terms} - known.keys():
            known[own] = ONE
            for variable, exponent in powers(own):
                known[own] *= power(values[variable], exponent)
        self._charge(2, known[next(reversed(self._terms)) & selected], "evaluating a polynomial")
        terms: dict[Monomial, Scalar] = {}
        for m, c in self._terms.items():
            own = m & selected
            terms[m - own] = terms.get(m - own, ZERO) + c * known[own]
        return Polynomial(terms)

    def _rename_variables(self, images: Mapping[Variable, Monomial]) -> Polynomial:
        charge(2 * len(self), "renaming variables")
        selected = mask(images)
        terms: dict[Monomial, Scalar] = {}
        for m, c in self._terms.items():
            own = m & selected
            image = m - own + product_of(images[v] * e for v, e in powers(own))
            terms[image] = terms[image] + c if image in terms else c
        return Polynomial(terms)


class _HornerScheme:
    """Horner's rule, one variable after another."""

    def __init__(self, images: Mapping[Variable, Polynomial]) -> None:
        self.images = images
        self.powers = {v: [Polynomial.constant(ONE), image] for v, image in images.items()}

    def power(self, variable: Variable, exponent: int) -> Polynomial:
        known = self.powers[variable]
        if exponent >= len(known) and len(known[1]) <= 1:
            return known[1] ** exponent
        while len(known) <= exponent:
            known.append(known[-1] * known[1])
        return known[exponent]

    def apply(self, parts: Mapping[Monomial, Polynomial]) -> Polynomial:
        """Σ image(monomial)·part."""
        charge(4 * len(parts), "substituting in a polynomial")
        by_last: dict[Variable, dict[int, dict[Monomial, Polynomial]]] = {}
        for monomial, part in parts.items():
            if monomial:
                variable, exponent = next(powers(monomial))
                rest = monomial - unit(variable) * exponent
                by_last.setdefault(variable, {}).setdefault(exponent, {})[rest] = part
        constant = [parts[CONSTANT]] if CONSTANT in parts else []
        results = chain(constant, starmap(self._horner, by_last.items()))  # one at a time, to save memory
        return next(results) if len(constant) + len(by_last) == 1 else Polynomial.sum(results)

    def _horner(self, variable: Variable, by_exponent: Mapping[int, Mapping[Monomial, Polynomial]]) -> Polynomial:
        exponents = sorted(by_exponent, reverse=True)
        total = Polynomial()
        for exponent, lower in zip(exponents, [*exponents[1:], 0], strict=True):
            inner = self.apply(by_exponent[exponent])
            total = total + inner if total else inner
            total *= self.power(variable, exponent - lower)
        return total
