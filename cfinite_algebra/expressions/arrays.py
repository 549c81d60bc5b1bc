"""Exact results for NumPy, whose own integers overflow in silence. Imported only when NumPy is in use."""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from typing import Any

import numpy


def _apply(_: Any, ufunc: Any, method: str, *inputs: Any, **options: Any) -> Any:
    """A NumPy operation on Python's integers where it has one, and otherwise on floats."""
    operation = getattr(ufunc, method)
    if "out" in options:
        options["out"] = tuple(map(_unwrap, options["out"]))
    operands = [_unwrap(value) for value in inputs]
    if method not in ("__call__", "outer"):  # a reduction; its other operands are positions
        return convert_result(operation(*operands, **options))
    if all(numpy.asarray(operand).dtype.kind in "biuO" for operand in operands):
        try:
            return convert_result(
                operation(*(numpy.asarray(operand).astype(object) for operand in operands), **options)
            )
        except (TypeError, AttributeError, ZeroDivisionError):  # such as sqrt, or 1/0, which NumPy calls inf
            pass
    return operation(*map(_to_floats, inputs), **options)


def _unwrap(value: Any) -> Any:
    if isinstance(value, ExactInteger):
        return int(value)
    return value.view(numpy.ndarray) if isinstance(value, ExactArray) else value


def _to_floats(value: Any) -> Any:
    return numpy.asarray(_unwrap(value), dtype=float) if isinstance(value, (ExactArray, ExactInteger)) else value


class ExactArray(numpy.ndarray):  # type: ignore[misc]
    """An array of Python's integers and fractions, on which functions such as ``sqrt`` work too."""

    __array_ufunc__ = _apply

    def __array_function__(self, function: Any, types: Any, arguments: Any, options: Any) -> Any:
        result = super().__array_function__(function, types, arguments, options)
        return convert_result(result) if function in (numpy.select, numpy.where) else result

    def __repr__(self) -> str:
        return repr(_unwrap(self))

    def __reduce_ex__(self, protocol: Any) -> Any:
        return _unwrap(self).__reduce_ex__(protocol)


def _staying_exact(operation: Callable[..., Any]) -> Any:
    return lambda *operands: convert_result(operation(*operands))


class ExactInteger(int):
    """An integer that does not become one of NumPy's when it meets one."""

    __array_ufunc__ = _apply
    __add__ = __radd__ = _staying_exact(int.__add__)
    __mul__ = __rmul__ = _staying_exact(int.__mul__)
    __sub__, __rsub__ = _staying_exact(int.__sub__), _staying_exact(int.__rsub__)
    __pow__, __rpow__ = _staying_exact(int.__pow__), _staying_exact(int.__rpow__)
    __mod__, __floordiv__ = _staying_exact(int.__mod__), _staying_exact(int.__floordiv__)
    __neg__, __abs__ = _staying_exact(int.__neg__), _staying_exact(int.__abs__)

    def __reduce__(self) -> tuple[Any, ...]:
        return int, (int(self),)


def convert_result(result: Any) -> Any:
    """``result`` in the type that suits its values: exact for rationals, NumPy's own for floats."""
    if type(result) is int:
        return ExactInteger(result)
    if not isinstance(result, numpy.ndarray) or result.dtype != object:
        return result
    if all(isinstance(value, (int, Fraction)) for value in result.flat):
        return result.view(ExactArray)
    for kind in (float, complex):
        if all(isinstance(value, (int, Fraction, float, kind)) for value in result.flat):
            return numpy.asarray(result, dtype=kind)
    return result


def elementwise(function: Callable[..., Any], values: list[Any]) -> Any:
    """``function`` at each point of the broadcast ``values``, which it receives as Python's numbers."""
    arrays = numpy.broadcast_arrays(*(numpy.asarray(_unwrap(value)) for value in values))
    points = zip(*(array.ravel().tolist() for array in arrays), strict=True)
    results = numpy.array([function(*point) for point in points], dtype=object)
    return convert_result(results.reshape(arrays[0].shape))


def broadcast_result(result: Any, values: list[Any]) -> Any:
    """``result`` in the shape of the broadcast ``values``, even if it depends on none of them."""
    shape = numpy.broadcast_shapes(*map(numpy.shape, values))
    return result if numpy.shape(result) == shape else numpy.zeros(shape) + result
