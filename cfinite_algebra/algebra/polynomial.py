"""Sparse polynomials over K in numbered variables.

A monomial is one integer that holds each exponent in its own 32 bits, so that multiplying
monomials is adding integers, and a polynomial needs no list of its variables.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping

from ..budget import allowed, multisets, require
from ..errors import LimitError
from .scalars import ONE, ZERO, Scalar, common_denominator, power, size

_BITS = 32
_FULL = (1 << _BITS) - 1

#: Sums of many blocks may hold this many times the ``monomials`` limit in one polynomial.
_TERMS_PER_MONOMIAL = 50


def unit(variable: int) -> int:
    """The monomial that is just ``variable``."""
    return 1 << (_BITS * variable)


def mask(variables: Iterable[int]) -> int:
    """``monomial & mask(variables)`` is the part of the monomial in these variables."""
    return sum(_FULL << (_BITS * v) for v in set(variables))


def powers(monomial: int) -> Iterator[tuple[int, int]]:
    """The pairs (variable, exponent) of a monomial, last variable first."""
    while monomial:
        variable = (monomial.bit_length() - 1) // _BITS
        exponent = monomial >> (_BITS * variable)
        monomial -= exponent << (_BITS * variable)
        yield variable, exponent


def degree_of(monomial: int) -> int:
    return sum(e for _, e in powers(monomial))


def monomials(variables: list[int], degree: int) -> list[int]:
    """Every monomial of exactly this degree, from the first variable's power to the last one's."""
    found = []
    pending = [(0, 0, degree)]
    while pending:
        monomial, position, left = pending.pop()
        if not left or position == len(variables) - 1:
            found.append(monomial + left * unit(variables[position]))
        else:
            pending += [(monomial + e * unit(variables[position]), position + 1, left - e) for e in range(left + 1)]
    return found


class Polynomial:
    """An immutable polynomial: ``terms`` maps monomials to nonzero coefficients."""

    __slots__ = ("terms",)
    __hash__ = None  # type: ignore[assignment]

    def __init__(self, terms: Mapping[int, Scalar] | None = None) -> None:
        self.terms: dict[int, Scalar] = {m: c for m, c in terms.items() if c} if terms else {}

    @classmethod
    def constant(cls, value: Scalar) -> Polynomial:
        return cls({0: ONE * value})

    @classmethod
    def variable(cls, variable: int) -> Polynomial:
        return cls({unit(variable): ONE})

    @classmethod
    def linear(cls, variables: Iterable[int], coefficients: Iterable[Scalar]) -> Polynomial:
        return cls({unit(v): c for v, c in zip(variables, coefficients, strict=True) if c})

    @classmethod
    def univariate(cls, variable: int, coefficients: Iterable[Scalar]) -> Polynomial:
        return cls({k * unit(variable): c for k, c in enumerate(coefficients)})

    @classmethod
    def sum(cls, parts: Iterable[Polynomial]) -> Polynomial:
        terms: dict[int, Scalar] = {}
        for part in parts:
            for m, c in part.terms.items():
                terms[m] = terms[m] + c if m in terms else c
        return cls(terms)

    @classmethod
    def product(cls, factors: Iterable[Polynomial]) -> Polynomial:
        result = cls.constant(ONE)
        for factor in factors:
            result *= factor
        return result

    def __bool__(self) -> bool:
        return bool(self.terms)

    def __len__(self) -> int:
        return len(self.terms)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Polynomial) and self.terms == other.terms

    def __neg__(self) -> Polynomial:
        return Polynomial({m: -c for m, c in self.terms.items()})

    def __add__(self, other: Polynomial) -> Polynomial:
        return Polynomial.sum((self, other))

    def __sub__(self, other: Polynomial) -> Polynomial:
        return Polynomial.sum((self, -other))

    def times(self, factor: Scalar, monomial: int = 0) -> Polynomial:
        """This polynomial times a scalar and a monomial."""
        if factor == 1:
            return Polynomial({m + monomial: c for m, c in self.terms.items()}) if monomial else self
        return Polynomial({m + monomial: c * factor for m, c in self.terms.items()})

    def __mul__(self, other: Polynomial) -> Polynomial:
        short, long = (self, other) if len(self) <= len(other) else (other, self)
        if len(short) == 1:
            ((monomial, factor),) = short.terms.items()
            return long.times(factor, monomial)
        most = allowed("monomials") * _TERMS_PER_MONOMIAL
        terms: dict[int, Scalar] = {}
        for a, x in short.terms.items():
            for b, y in long.terms.items():
                m = a + b
                terms[m] = terms[m] + x * y if m in terms else x * y
            if len(terms) > most:
                require("monomials", len(terms), "the number of terms in a product")
        return Polynomial(terms)

    def __pow__(self, exponent: int) -> Polynomial:
        if exponent == 1:
            return self
        degree = self.degree() * exponent
        if degree > _FULL >> 8:
            raise LimitError(f"a polynomial cannot have a degree above {_FULL >> 8}")
        if len(self) == 1:
            return Polynomial({m * exponent: power(c, exponent) for m, c in self.terms.items()})
        count = min(multisets(len(self), exponent), multisets(len(self.variables()) + 1, degree))
        require("monomials", count, "the number of terms in a power")
        digits = max((size(c) + 1 for c in self.terms.values()), default=0)
        require("digits", count * exponent * digits, "the estimated size of a power")
        return Polynomial.product([self] * exponent)

    def degree(self) -> int:
        return max(map(degree_of, self.terms), default=0)

    def variables(self) -> list[int]:
        union = 0
        for monomial in self.terms:
            union |= monomial
        return sorted(v for v, _ in powers(union))

    def coefficient(self, monomial: int) -> Scalar:
        return self.terms.get(monomial, ZERO)

    def split(self, selected: int) -> dict[int, Polynomial]:
        """The polynomial as Σ monomial·part, where the monomials are in the masked variables only."""
        parts: dict[int, dict[int, Scalar]] = {}
        for m, c in self.terms.items():
            key = m & selected
            parts.setdefault(key, {})[m - key] = c
        return {key: Polynomial(terms) for key, terms in parts.items()}

    def by_cofactor(self, variables: Iterable[int]) -> dict[int, Polynomial]:
        """The polynomial as Σ cofactor·part, where the parts are in ``variables`` and the cofactors free of them."""
        return self.split(~mask(variables))

    def substitute(self, images: Mapping[int, Polynomial]) -> Polynomial:
        """Replace variables by polynomials, all at once."""
        if not images or not self:
            return self
        if all(len(image) == 1 and ONE in image.terms.values() for image in images.values()):
            return self._renamed({v: next(iter(image.terms)) for v, image in images.items()})
        scale = common_denominator(self.terms.values())  # whole coefficients need no gcds on the way
        if not any(m for image in images.values() for m in image.terms):
            return (
                self.times(scale)
                ._evaluated({v: image.coefficient(0) for v, image in images.items()})
                .times(ONE / scale)
            )
        return _Substitution(images).apply(self.times(scale).split(mask(images))).times(ONE / scale)

    def _evaluated(self, values: Mapping[int, Scalar]) -> Polynomial:
        selected = mask(values)
        known = {unit(v): x for v, x in values.items()} | {0: ONE}
        terms: dict[int, Scalar] = {}
        for m, c in self.terms.items():
            own = m & selected
            if own not in known:
                known[own] = ONE
                for v, e in powers(own):
                    known[own] *= power(values[v], e)
            terms[m - own] = terms.get(m - own, ZERO) + c * known[own]
        return Polynomial(terms)

    def _renamed(self, images: Mapping[int, int]) -> Polynomial:
        selected = mask(images)
        terms: dict[int, Scalar] = {}
        for m, c in self.terms.items():
            image = (m & ~selected) + sum(images[v] * e for v, e in powers(m & selected))
            terms[image] = terms[image] + c if image in terms else c
        return Polynomial(terms)


class _Substitution:
    """Horner's rule, one variable after another."""

    def __init__(self, images: Mapping[int, Polynomial]) -> None:
        self.images = images
        self.powers = {v: [Polynomial.constant(ONE), image] for v, image in images.items()}

    def power(self, variable: int, exponent: int) -> Polynomial:
        if len(self.images[variable]) <= 1:
            return self.images[variable] ** exponent if self.images[variable] or not exponent else Polynomial()
        known = self.powers[variable]
        while len(known) <= exponent:
            known.append(known[-1] * known[1])
        return known[exponent]

    def apply(self, parts: Mapping[int, Polynomial]) -> Polynomial:
        by_last: dict[int, dict[int, dict[int, Polynomial]]] = {}
        for monomial, part in parts.items():
            if monomial:
                variable, exponent = next(powers(monomial))
                rest = monomial - exponent * unit(variable)
                by_last.setdefault(variable, {}).setdefault(exponent, {})[rest] = part
        results = [parts[0]] if 0 in parts else []
        for variable, by_exponent in by_last.items():
            exponents = sorted(by_exponent, reverse=True)
            total = Polynomial()
            for exponent, lower in zip(exponents, [*exponents[1:], 0], strict=True):
                total = (total + self.apply(by_exponent[exponent])) * self.power(variable, exponent - lower)
            results.append(total)
        return results[0] if len(results) == 1 else Polynomial.sum(results)
