"""A Numba type for eight doubles that move through the processor's vector units together.

A filter is sequential in time, so its only parallelism is across parameter sets. Compiled code uses a
`Lanes` value like a float: + − * / with other lanes or numbers, and the functions below. Outside compiled
code those functions are NumPy's own, so the same source also runs on plain arrays.
LLVM splits the vector to fit any processor.
"""

import math
import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir  # type: ignore[import-untyped]
from numba import types
from numba.core import cgutils
from numba.extending import lower_builtin, models, register_model, type_callable

WIDTH = 8

Lanes = Any
"""In annotations: `WIDTH` doubles in compiled code, an array outside it."""

_DOUBLES = ir.VectorType(ir.DoubleType(), WIDTH)
_INTEGERS = ir.VectorType(ir.IntType(64), WIDTH)
_FUSED = ("contract",)
_MANTISSA_BITS = 52
_ROUNDER = 1.5 * 2.0**_MANTISSA_BITS
"""Adding this rounds a double to an integer, which then sits in its lowest bits."""


class _LanesType(types.Type):
    def __init__(self) -> None:
        super().__init__(name="Lanes")


_LANES = _LanesType()


@register_model(_LanesType)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, numba_type: Any) -> None:
        super().__init__(manager, numba_type, _DOUBLES)


def load(rows: np.ndarray, row: int) -> Lanes:
    """One row of a C-contiguous array of doubles with `WIDTH` columns."""
    return rows[row].copy()


def store(rows: np.ndarray, row: int, value: Lanes) -> None:
    rows[row] = value


def sqrt(x: Lanes) -> Lanes:
    return np.sqrt(x)


def exp(x: Lanes) -> Lanes:
    """Compiled, the argument is clipped to ±700."""
    return np.exp(x)


def log(x: Lanes) -> Lanes:
    """Compiled, the argument must be positive and finite."""
    return np.log(x)


def minimum(x: Lanes, y: Lanes) -> Lanes:
    return np.minimum(x, y)


def maximum(x: Lanes, y: Lanes) -> Lanes:
    return np.maximum(x, y)


def _doubles(value: float) -> ir.Constant:
    return ir.Constant(_DOUBLES, [value] * WIDTH)


def _integers(value: int) -> ir.Constant:
    return ir.Constant(_INTEGERS, [value] * WIDTH)


def _bits(value: float) -> int:
    return int(np.float64(value).view(np.int64))


def _polynomial(builder: Any, x: Any, coefficients: list[float]) -> Any:
    """Estrin's scheme, whose chain of dependent operations is shorter than Horner's."""
    terms = [_doubles(coefficient) for coefficient in coefficients]
    while len(terms) > 1:
        pairs = zip(terms[::2], terms[1::2], strict=False)
        merged = [builder.fadd(low, builder.fmul(high, x, flags=_FUSED), flags=_FUSED) for low, high in pairs]
        terms = merged + terms[2 * len(merged) :]
        x = builder.fmul(x, x)
    return terms[0]


def _emit_minimum(builder: Any, x: Any, y: Any) -> Any:
    return builder.select(builder.fcmp_ordered("<", x, y), x, y)


def _emit_maximum(builder: Any, x: Any, y: Any) -> Any:
    return builder.select(builder.fcmp_ordered(">", x, y), x, y)


def _emit_sqrt(builder: Any, x: Any) -> Any:
    kind = ir.FunctionType(_DOUBLES, [_DOUBLES])
    return builder.call(cgutils.get_or_insert_function(builder.module, kind, f"llvm.sqrt.v{WIDTH}f64"), [x])


def _emit_exp(builder: Any, x: Any) -> Any:
    """exp(x) = 2ⁿ exp(r) with |r| ≤ ln(2)/2: Taylor's series for r, and n added to the exponent's bits."""
    x = _emit_maximum(builder, _emit_minimum(builder, x, _doubles(700.0)), _doubles(-700.0))
    rounded = builder.fadd(builder.fmul(x, _doubles(1 / math.log(2))), _doubles(_ROUNDER))
    n = builder.fsub(rounded, _doubles(_ROUNDER))
    r = builder.fsub(x, builder.fmul(n, _doubles(math.log(2)), flags=_FUSED), flags=_FUSED)
    series = _polynomial(builder, r, [1 / math.factorial(k) for k in range(12)])
    exponent = builder.shl(builder.bitcast(rounded, _INTEGERS), _integers(_MANTISSA_BITS))
    return builder.bitcast(builder.add(builder.bitcast(series, _INTEGERS), exponent), _DOUBLES)


def _emit_log(builder: Any, x: Any) -> Any:
    """log(x) = n ln(2) + 2 artanh((m − 1)/(m + 1)), where x = 2ⁿ m and √½ ≤ m < √2."""
    bits = builder.bitcast(x, _INTEGERS)
    n = builder.ashr(builder.sub(bits, _integers(_bits(math.sqrt(0.5)))), _integers(_MANTISSA_BITS))
    m = builder.bitcast(builder.sub(bits, builder.shl(n, _integers(_MANTISSA_BITS))), _DOUBLES)
    s = builder.fdiv(builder.fsub(m, _doubles(1.0)), builder.fadd(m, _doubles(1.0)))
    series = _polynomial(builder, builder.fmul(s, s), [2 / (2 * k + 1) for k in range(8)])
    rounded = builder.bitcast(builder.add(n, _integers(_bits(_ROUNDER))), _DOUBLES)
    whole = builder.fmul(builder.fsub(rounded, _doubles(_ROUNDER)), _doubles(math.log(2)))
    return builder.fadd(whole, builder.fmul(s, series, flags=_FUSED), flags=_FUSED)


def _as_lanes(context: Any, builder: Any, value: Any, kind: Any) -> Any:
    if kind == _LANES:
        return value
    number = context.cast(builder, value, kind, types.float64)
    first = builder.insert_element(_doubles(0.0), number, ir.IntType(32)(0))
    return builder.shuffle_vector(first, first, ir.Constant(ir.VectorType(ir.IntType(32), WIDTH), None))


def _define(function: Callable[..., Any], emit: Callable[..., Any], arity: int) -> None:
    """Teach Numba an elementwise function of lanes, or of lanes and a number."""

    def result(*kinds: Any) -> Any:
        fits = _LANES in kinds and all(kind == _LANES or isinstance(kind, types.Number) for kind in kinds)
        return _LANES if fits else None

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        pairs = zip(values, signature.args, strict=True)
        return emit(builder, *(_as_lanes(context, builder, value, kind) for value, kind in pairs))

    if arity == 1:
        type_callable(function)(lambda _: lambda x: result(x))
        lower_builtin(function, _LanesType)(lower)
    else:
        type_callable(function)(lambda _: lambda x, y: result(x, y))
        for kinds in ((_LanesType, _LanesType), (_LanesType, types.Number), (types.Number, _LanesType)):
            lower_builtin(function, *kinds)(lower)


def _arithmetic(instruction: str) -> Callable[..., Any]:
    return lambda builder, x, y: getattr(builder, instruction)(x, y, flags=_FUSED)


_define(operator.add, _arithmetic("fadd"), 2)
_define(operator.sub, _arithmetic("fsub"), 2)
_define(operator.mul, _arithmetic("fmul"), 2)
_define(operator.truediv, _arithmetic("fdiv"), 2)
_define(minimum, _emit_minimum, 2)
_define(maximum, _emit_maximum, 2)
_define(sqrt, _emit_sqrt, 1)
_define(exp, _emit_exp, 1)
_define(log, _emit_log, 1)

_ROWS = types.Array(types.float64, 2, "C")
type_callable(load)(lambda _: lambda rows, row: _LANES if rows == _ROWS else None)
type_callable(store)(lambda _: lambda rows, row, value: types.none if rows == _ROWS else None)


def _row_pointer(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    data = context.make_array(signature.args[0])(context, builder, values[0]).data
    row = context.cast(builder, values[1], signature.args[1], types.intp)
    return builder.bitcast(builder.gep(data, [builder.mul(row, row.type(WIDTH))]), _DOUBLES.as_pointer())


@lower_builtin(load, types.Array, types.Integer)
def _lower_load(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    return builder.load(_row_pointer(context, builder, signature, values), align=8)


@lower_builtin(store, types.Array, types.Integer, types.Any)
def _lower_store(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    value = _as_lanes(context, builder, values[2], signature.args[2])
    builder.store(value, _row_pointer(context, builder, signature, values), align=8)
    return context.get_dummy_value()
