"""Many simulated paths, moved as the filter moves its nodes. Each row holds `WIDTH` paths."""

from ..arrays import Floats
from ..filtering.kernel import FAST, SHARED_NOISE, SLOW
from ..filtering.nodes import MAX_SKEW, Factor, clip, inlined, load_four
from ..filtering.simd import Vector, exp, load, maximum, sqrt, store
from ..jit import compiled


@inlined
def _within(factor: Factor, level: Vector, shock: Vector) -> tuple[Vector, Vector]:
    """The factor's average over the period, and its part of the return."""
    skew = clip(0.5 * factor.leverage, -MAX_SKEW, MAX_SKEW)
    return level * exp(skew * (shock - 0.5 * skew)), level * (shock + skew * (shock * shock - 1.0))


@inlined
def _next(factor: Factor, level: Vector, shock: Vector, own_shock: Vector) -> Vector:
    reverted = factor.decay * level + (1.0 - factor.decay) * factor.level
    elasticity = factor.decay * level / reverted
    loading, noise = elasticity * factor.leverage, elasticity * factor.noise_variance
    return reverted * exp(loading * (shock - 0.5 * loading) + sqrt(noise) * own_shock - 0.5 * noise)


@compiled
def advance_paths(
    models: Floats, levels: Floats, normals: Floats, volatilities: Floats, returns: Floats
) -> None:
    """`_step` through the periods, which lie along the first axis of the last three arrays."""
    for t in range(len(normals)):
        _step(models, levels, normals[t], volatilities[t], returns[t])


@compiled
def _step(models: Floats, levels: Floats, normals: Floats, volatilities: Floats, returns: Floats) -> None:
    """Fill in the period's `volatilities` and `returns`, without drift or jumps, and move Y and Z in `levels`.

    The rows take the batches in `models` in turn. `normals` holds the return's, Y's and Z's shocks for the first
    half of the rows, and the second half gets their opposites.
    """
    ys, zs, half = levels[0], levels[1], normals.shape[1]
    shocks, y_shocks, z_shocks = normals[0], normals[1], normals[2]
    for turn in range(len(models)):
        model = models[turn]
        fast, slow = Factor(*load_four(model, FAST)), Factor(*load_four(model, SLOW))
        scale = maximum(sqrt(fast.noise_variance * slow.noise_variance), 1e-300)
        correlation = clip(load(model, SHARED_NOISE) / scale, -1.0, 1.0)
        independent = sqrt(1.0 - correlation * correlation)
        for row in range(turn, 2 * half, len(models)):
            sign, drawn = (1.0, row) if row < half else (-1.0, row - half)
            shock, own_y = sign * load(shocks, drawn), sign * load(y_shocks, drawn)
            own_z = correlation * own_y + independent * sign * load(z_shocks, drawn)
            y, z = load(ys, row), load(zs, row)
            (average_y, move_y), (average_z, move_z) = _within(fast, y, shock), _within(slow, z, shock)
            store(volatilities, row, average_y + average_z)
            store(returns, row, move_y + move_z)
            store(ys, row, _next(fast, y, shock, own_y))
            store(zs, row, _next(slow, z, shock, own_z))
