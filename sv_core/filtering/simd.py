"""A Numba type for a SIMD vector: eight doubles or sixteen singles, one in each lane.

A filter is sequential in time, so its only parallelism is across parameter sets. Compiled code uses a
`Vector` value like a float: + − * / with other vectors or numbers, and the functions below. Outside compiled
code those functions are NumPy's own, so the same source also runs on plain arrays.
LLVM splits the vector to fit any processor. A vector has the precision of the array that it was loaded from,
so a kernel that is given single precision works in it, on twice as many parameter sets.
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
"""In double precision."""

Vector = Any
"""In annotations: `WIDTH` floats in compiled code, an array outside it."""

_FUSED = ("contract",)


def width_of(precision: Any) -> int:
    return WIDTH * 8 // np.dtype(precision).itemsize


class _VectorType(types.Type):
    def __init__(self, dtype: Any, element: Any, exp_terms: int, log_terms: int, exp_limit: float) -> None:
        super().__init__(name=f"Vector({dtype})")
        self.dtype, self.exp_terms, self.log_terms, self.exp_limit = dtype, exp_terms, log_terms, exp_limit
        self.width = width = width_of(dtype.name)
        self.floats, self.integers = (
            ir.VectorType(element, width),
            ir.VectorType(ir.IntType(dtype.bitwidth), width),
        )
        self.mantissa_bits = np.finfo(dtype.name).nmant
        self.rounder = (
            1.5 * 2.0**self.mantissa_bits
        )  # adding it rounds to an integer, held in the lowest bits

    def each(self, value: float) -> ir.Constant:
        return ir.Constant(self.floats, [value] * self.width)

    def each_integer(self, value: int) -> ir.Constant:
        return ir.Constant(self.integers, [value] * self.width)

    def each_bits(self, value: float) -> ir.Constant:
        return self.each_integer(int(np.array(value, self.dtype.name).view(f"int{self.dtype.bitwidth}")))


_VECTORS = {
    types.float64: _VectorType(types.float64, ir.DoubleType(), 12, 8, 700.0),
    types.float32: _VectorType(types.float32, ir.FloatType(), 8, 4, 80.0),
}


@register_model(_VectorType)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, lanes: _VectorType) -> None:
        super().__init__(manager, lanes, lanes.floats)


def load(rows: np.ndarray, row: int) -> Vector:
    """One row of a C-contiguous array of floats with a column for each lane."""
    return rows[row].copy()


def store(rows: np.ndarray, row: int, value: Vector) -> None:
    rows[row] = value


def sqrt(x: Vector) -> Vector:
    return np.sqrt(x)


def exp(x: Vector) -> Vector:
    """Compiled, the argument is clipped to ±700, or ±80 in single precision."""
    return np.exp(x)


def log(x: Vector) -> Vector:
    """Compiled, the argument must be positive and finite."""
    return np.log(x)


def minimum(x: Vector, y: Vector) -> Vector:
    return np.minimum(x, y)


def maximum(x: Vector, y: Vector) -> Vector:
    return np.maximum(x, y)


def _polynomial(builder: Any, lanes: _VectorType, x: Any, coefficients: list[float]) -> Any:
    """Estrin's scheme, whose chain of dependent operations is shorter than Horner's."""
    terms = [lanes.each(coefficient) for coefficient in coefficients]
    while len(terms) > 1:
        pairs = zip(terms[::2], terms[1::2], strict=False)
        merged = [builder.fadd(low, builder.fmul(high, x, flags=_FUSED), flags=_FUSED) for low, high in pairs]
        terms = merged + terms[2 * len(merged) :]
        x = builder.fmul(x, x)
    return terms[0]


def _emit_minimum(builder: Any, lanes: _VectorType, x: Any, y: Any) -> Any:
    return builder.select(builder.fcmp_ordered("<", x, y), x, y)


def _emit_maximum(builder: Any, lanes: _VectorType, x: Any, y: Any) -> Any:
    return builder.select(builder.fcmp_ordered(">", x, y), x, y)


def _emit_sqrt(builder: Any, lanes: _VectorType, x: Any) -> Any:
    kind = ir.FunctionType(lanes.floats, [lanes.floats])
    return builder.call(
        cgutils.get_or_insert_function(
            builder.module, kind, f"llvm.sqrt.v{lanes.width}f{lanes.dtype.bitwidth}"
        ),
        [x],
    )


def _emit_exp(builder: Any, lanes: _VectorType, x: Any) -> Any:
    """exp(x) = 2ⁿ exp(r) with |r| ≤ ln(2)/2: Taylor's series for r, and n added to the exponent's bits."""
    x = _emit_maximum(
        builder,
        lanes,
        _emit_minimum(builder, lanes, x, lanes.each(lanes.exp_limit)),
        lanes.each(-lanes.exp_limit),
    )
    rounded = builder.fadd(builder.fmul(x, lanes.each(1 / math.log(2))), lanes.each(lanes.rounder))
    n = builder.fsub(rounded, lanes.each(lanes.rounder))
    r = builder.fsub(x, builder.fmul(n, lanes.each(math.log(2)), flags=_FUSED), flags=_FUSED)
    series = _polynomial(builder, lanes, r, [1 / math.factorial(k) for k in range(lanes.exp_terms)])
    exponent = builder.shl(builder.bitcast(rounded, lanes.integers), lanes.each_integer(lanes.mantissa_bits))
    return builder.bitcast(builder.add(builder.bitcast(series, lanes.integers), exponent), lanes.floats)


def _emit_log(builder: Any, lanes: _VectorType, x: Any) -> Any:
    """log(x) = n ln(2) + 2 artanh((m − 1)/(m + 1)), where x = 2ⁿ m and √½ ≤ m < √2."""
    bits = builder.bitcast(x, lanes.integers)
    n = builder.ashr(
        builder.sub(bits, lanes.each_bits(math.sqrt(0.5))), lanes.each_integer(lanes.mantissa_bits)
    )
    m = builder.bitcast(
        builder.sub(bits, builder.shl(n, lanes.each_integer(lanes.mantissa_bits))), lanes.floats
    )
    s = builder.fdiv(builder.fsub(m, lanes.each(1.0)), builder.fadd(m, lanes.each(1.0)))
    series = _polynomial(
        builder, lanes, builder.fmul(s, s), [2 / (2 * k + 1) for k in range(lanes.log_terms)]
    )
    rounded = builder.bitcast(builder.add(n, lanes.each_bits(lanes.rounder)), lanes.floats)
    whole = builder.fmul(builder.fsub(rounded, lanes.each(lanes.rounder)), lanes.each(math.log(2)))
    return builder.fadd(whole, builder.fmul(s, series, flags=_FUSED), flags=_FUSED)


def _as_lanes(context: Any, builder: Any, lanes: _VectorType, value: Any, kind: Any) -> Any:
    if kind == lanes:
        return value
    number = context.cast(builder, value, kind, lanes.dtype)
    first = builder.insert_element(lanes.each(0.0), number, ir.IntType(32)(0))
    return builder.shuffle_vector(first, first, ir.Constant(ir.VectorType(ir.IntType(32), lanes.width), None))


def _define(function: Callable[..., Any], emit: Callable[..., Any], arity: int) -> None:
    """Teach Numba an elementwise function of lanes, or of lanes and a number."""

    def result(*kinds: Any) -> Any:
        others = {kind for kind in kinds if not isinstance(kind, types.Number)}
        return others.pop() if len(others) == 1 and others <= {*_VECTORS.values()} else None

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        lanes, pairs = signature.return_type, zip(values, signature.args, strict=True)
        return emit(
            builder, lanes, *(_as_lanes(context, builder, lanes, value, kind) for value, kind in pairs)
        )

    if arity == 1:
        type_callable(function)(lambda _: lambda x: result(x))
        lower_builtin(function, _VectorType)(lower)
    else:
        type_callable(function)(lambda _: lambda x, y: result(x, y))
        for kinds in ((_VectorType, _VectorType), (_VectorType, types.Number), (types.Number, _VectorType)):
            lower_builtin(function, *kinds)(lower)


def _arithmetic(instruction: str) -> Callable[..., Any]:
    return lambda builder, lanes, x, y: getattr(builder, instruction)(x, y, flags=_FUSED)


_define(operator.add, _arithmetic("fadd"), 2)
_define(operator.sub, _arithmetic("fsub"), 2)
_define(operator.mul, _arithmetic("fmul"), 2)
_define(operator.truediv, _arithmetic("fdiv"), 2)
_define(minimum, _emit_minimum, 2)
_define(maximum, _emit_maximum, 2)
_define(sqrt, _emit_sqrt, 1)
_define(exp, _emit_exp, 1)
_define(log, _emit_log, 1)

_BY_ARRAY = {types.Array(dtype, 2, "C"): lanes for dtype, lanes in _VECTORS.items()}
type_callable(load)(lambda _: lambda rows, row: _BY_ARRAY.get(rows))
type_callable(store)(lambda _: lambda rows, row, value: types.none if rows in _BY_ARRAY else None)


def _row_pointer(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    data = context.make_array(signature.args[0])(context, builder, values[0]).data
    row = context.cast(builder, values[1], signature.args[1], types.intp)
    lanes = _BY_ARRAY[signature.args[0]]
    return builder.bitcast(
        builder.gep(data, [builder.mul(row, row.type(lanes.width))]), lanes.floats.as_pointer()
    )


@lower_builtin(load, types.Array, types.Integer)
def _lower_load(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    return builder.load(_row_pointer(context, builder, signature, values), align=4)


@lower_builtin(store, types.Array, types.Integer, types.Any)
def _lower_store(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    value = _as_lanes(context, builder, _BY_ARRAY[signature.args[0]], values[2], signature.args[2])
    builder.store(value, _row_pointer(context, builder, signature, values), align=4)
    return context.get_dummy_value()
