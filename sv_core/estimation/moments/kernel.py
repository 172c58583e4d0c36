"""The compiled heart of a moment fit: the model's side of the conditions, and a bounded least-squares solver.

SciPy's solver spends more on one iteration than this one does on a whole fit, and the bootstrap needs
hundreds of fits. The tests hold both against their plain counterparts.

Time counts periods and the returns have variance 1. A point is (y∞, z∞, log τ_Y, log τ_Z, ρ_XY, 1/ν).
The conditions are E|x|, E[x²], for squared returns also E|x|³, then the leverage and the ACF from lag 1 on.
"""

import math

import numpy as np

from ...arrays import Floats
from ...jit import compiled

EXACT, PUBLISHED, ABSOLUTE = range(3)
"""The variants: squared returns with either leverage formula, and absolute returns."""
MOMENTS = 3
"""How many the conditions of squared returns start with."""
_NEGLIGIBLE = 1e-100
_MAX_ITERATIONS = 300
_TOLERANCE = 1e-11
_DIFFERENCE_STEP = 1e-7


# These four must not inherit fast maths. Each caller's copy would round in its own way, and a process uses whichever
# copy it loads first, so a seeded fit would depend on the fits before it.
@compiled(fastmath=False)
def _central_moments(level: float, nu: float) -> tuple[float, float, float]:
    """The second to fourth of an inverse-gamma law."""
    second = level**2 / (nu - 2)
    return second, 4 * level * second / (nu - 3), 3 * second**2 * (nu + 5) * (nu - 2) / ((nu - 3) * (nu - 4))


@compiled(fastmath=False)
def squared_conditions(point: Floats, published: bool, out: Floats) -> float:
    """Write the conditions of squared returns to `out`, and return the ACF's normaliser 3 E[σ⁴] − E[σ²]²."""
    y, z, rho, nu = point[0], point[1], point[4], 1 / point[5]
    rate_y, rate_z = math.exp(-point[2]), math.exp(-point[3])
    y2, y3, y4 = _central_moments(y, nu)
    z2, z3, z4 = _central_moments(z, nu)
    s = y + z
    second = s * s + y2 + z2
    fourth = s**4 + 6 * s * s * (y2 + z2) + 4 * s * (y3 + z3) + y4 + z4 + 6 * y2 * z2
    normaliser = 3 * fourth - second**2
    out[0] = math.sqrt(2 / math.pi) * s
    out[1] = second
    out[2] = math.sqrt(8 / math.pi) * (s**3 + 3 * s * (y2 + z2) + y3 + z3)

    y_linear, z_linear = 2 * s + y3 / y2, 2 * s + 4 * z / (nu - 3)
    variance_rate = 2 * rate_y / (nu - 1)
    loading = rho * math.sqrt(variance_rate) / second**2
    leverage_y = loading * y_linear * (s * y + y2)
    leverage_yz = loading * 2 * y * z2
    leverage_yy = loading * (2 * ((s + y) * y2 + y3) - y3 / y2 * (s * y + y2))
    acf_y, acf_z = y_linear**2 * y2 / normaliser, z_linear**2 * z2 / normaliser
    acf_yz = 4 * y2 * z2 / normaliser
    acf_yy = (y4 - y2 * y2 - y3 * y3 / y2) / normaliser
    acf_zz = (z4 - z2 * z2 - z3 * 4 * z / (nu - 3)) / normaliser

    decay_y, decay_z = math.exp(-rate_y), math.exp(-rate_z)
    decay_yy, decay_zz = (
        math.exp(-2 * rate_y * (nu - 2) / (nu - 1)),
        math.exp(-2 * rate_z * (nu - 2) / (nu - 1)),
    )
    slowing = math.exp(variance_rate / 2) if published else 1.0
    lags = (len(out) - MOMENTS) // 2
    for k in range(lags):
        leverage_y *= decay_y * slowing
        leverage_yz *= decay_y * decay_z * slowing
        leverage_yy *= decay_yy * slowing
        acf_y *= decay_y
        acf_z *= decay_z
        acf_yz *= decay_y * decay_z
        acf_yy *= decay_yy
        acf_zz *= decay_zz
        out[MOMENTS + k] = leverage_y + leverage_yz + leverage_yy
        out[MOMENTS + lags + k] = acf_y + acf_z + acf_yz + acf_yy + acf_zz
    return normaliser


@compiled(fastmath=False)
def absolute_conditions(point: Floats, out: Floats) -> None:
    """Write the conditions of absolute returns to `out`."""
    y, z, rho, nu = point[0], point[1], point[4], 1 / point[5]
    rate_y, rate_z = math.exp(-point[2]), math.exp(-point[3])
    variance_y, variance_z, level = y * y / (nu - 2), z * z / (nu - 2), y + z
    out[0] = math.sqrt(2 / math.pi) * level
    out[1] = level * level + variance_y + variance_z
    normaliser = math.pi / 2 * out[1] - level * level
    acf_y, acf_z = variance_y / normaliser, variance_z / normaliser
    leverage = math.pi / 2 * rho * math.sqrt(2 * rate_y / (nu - 1)) * (y * level + variance_y) / level**3
    decay_y, decay_z, fast, slow = math.exp(-rate_y), math.exp(-rate_z), 1.0, 1.0
    lags = (len(out) - 2) // 2
    for k in range(lags):
        # Cut off, since arithmetic on subnormal numbers is a hundred times slower.
        fast = fast * decay_y if fast > _NEGLIGIBLE else 0.0
        slow = slow * decay_z if slow > _NEGLIGIBLE else 0.0
        out[2 + k] = leverage * fast
        out[2 + lags + k] = acf_y * fast + acf_z * slow


@compiled(fastmath=False)
def write_conditions(point: Floats, variant: int, out: Floats) -> None:
    if variant == ABSOLUTE:
        absolute_conditions(point, out)
    else:
        squared_conditions(point, variant == PUBLISHED, out)


@compiled(fastmath=True)
def _residuals(point: Floats, variant: int, target: Floats, weights: Floats, out: Floats) -> float:
    write_conditions(point, variant, out)
    total = 0.0
    for i in range(len(out)):
        out[i] = weights[i] * (out[i] - target[i])
        total += out[i] * out[i]
    return total


@compiled
def criteria(points: Floats, variant: int, target: Floats, weights: Floats) -> Floats:
    """The weighted sum of squares at each row of `points`."""
    scratch = np.empty(len(target))
    return np.array([_residuals(point, variant, target, weights, scratch) for point in points])


@compiled
def _solve_positive(matrix: Floats, vector: Floats) -> None:
    """Overwrite `vector` with matrix⁻¹ vector. Damping keeps the matrix positive, so no pivots are needed."""
    size = len(vector)
    for i in range(size):
        for row in range(size):
            if row != i:
                factor = matrix[row, i] / matrix[i, i]
                vector[row] -= factor * vector[i]
                for column in range(i, size):
                    matrix[row, column] -= factor * matrix[i, column]
    for i in range(size):
        vector[i] /= matrix[i, i]


@compiled(fastmath=True)
def minimise(
    start: Floats, lower: Floats, upper: Floats, variant: int, target: Floats, weights: Floats
) -> tuple[Floats, float, bool]:
    """Levenberg–Marquardt inside a box. Returns the point, its criterion, and whether it converged."""
    size, count = len(start), len(target)
    point = np.minimum(np.maximum(start, lower), upper)
    residuals, trial_residuals = np.empty(count), np.empty(count)
    jacobian, hessian = np.zeros((size, count)), np.zeros((size, size))
    gradient, scales = np.zeros(size), np.full(size, 1e-6)
    value = _residuals(point, variant, target, weights, residuals)
    damping = 1e-2
    for _ in range(_MAX_ITERATIONS):
        for i in range(size):
            gradient[i] = 0.0
            if lower[i] < upper[i]:
                trial = point.copy()
                trial[i] -= _DIFFERENCE_STEP  # downward, since 1/ν may sit just under its pole
                _residuals(trial, variant, target, weights, jacobian[i])
                for j in range(count):
                    jacobian[i, j] = (residuals[j] - jacobian[i, j]) / _DIFFERENCE_STEP
                    gradient[i] += jacobian[i, j] * residuals[j]
                if point[i] <= lower[i] if gradient[i] > 0 else point[i] >= upper[i]:
                    jacobian[i], gradient[i] = 0.0, 0.0
            for other in range(i + 1):
                product = 0.0
                for j in range(count):
                    product += jacobian[i, j] * jacobian[other, j]
                hessian[i, other] = hessian[other, i] = product
            scales[i] = max(scales[i], hessian[i, i])
        while True:
            step = -gradient
            _solve_positive(hessian + np.diag(damping * scales), step)
            trial = np.minimum(np.maximum(point + step, lower), upper)
            trial_value = _residuals(trial, variant, target, weights, trial_residuals)
            if trial_value < value:
                break
            damping *= 4
            if damping > 1e8:
                return point, value, True
        gain, expected = value - trial_value, -(gradient * step).sum()
        point, value = trial, trial_value
        residuals, trial_residuals = trial_residuals, residuals
        if gain < _TOLERANCE * (1 + value) and damping < 1:
            return point, value, True
        damping = max(
            damping * (0.25 if gain > 0.6 * expected else 2.0 if gain < 0.2 * expected else 1), 1e-9
        )
    return point, value, False
