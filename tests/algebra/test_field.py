"""The field that grows as expressions are converted."""

import pytest
import sympy as sp

from cfinite_algebra import LimitError
from cfinite_algebra.algebra.field import Field


def test_a_field_stays_usable_when_a_limit_stops_its_growth(monkeypatch):
    def stop(*_):
        raise LimitError("stopped")

    field = Field()
    field.convert(sp.sqrt(2))
    with monkeypatch.context() as patch:
        patch.setattr(Field, "_readable_powers", stop)
        with pytest.raises(LimitError):
            field.convert(sp.sqrt(3))
    number = sp.sqrt(2) + 5 * sp.sqrt(3)
    assert field.to_expr(field.convert(number)) == number
