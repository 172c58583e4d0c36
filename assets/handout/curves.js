// The six sliders' stationary curves, as sums of exponentials. sv_core/model/exponentials.py has the derivation.

/** By name: the powers of Y and Z that lead each eigenfunction of the generator. @type {Record<string, number[]>} */
const LEADING = { Y: [1, 0], Z: [0, 1], "Y²": [2, 0], YZ: [1, 1], "Z²": [0, 2] };
const BINOMIALS = [[1], [1, 1], [1, 2, 1], [1, 3, 3, 1], [1, 4, 6, 4, 1]];
/** E|ε|^order for a normal shock. @type {Record<number, number>} */
const SHOCK = { 1: Math.sqrt(2 / Math.PI), 2: 1, 4: 3 };

/** @typedef {Record<string, number>} Six */
/** @typedef {{name: string, amplitude: number, rate: number}} Exponential */

/** Of an inverse gamma law with this mean. @type {(mean: number, nu: number, order: number) => number} */
const factorMoment = (mean, nu, order) => (order ? (factorMoment(mean, nu, order - 1) * mean * (nu - 1)) / (nu - order) : 1);

/** E[σ^order Y^m Z^n]. @type {(p: Six, order: number, m?: number, n?: number) => number} */
const sigmaMoment = (p, order, m = 0, n = 0) =>
  BINOMIALS[order].reduce((sum, count, i) => sum + count * factorMoment(p.y_inf, p.nu, m + i) * factorMoment(p.z_inf, p.nu, n + order - i), 0);

/** σ^power, less its mean, split up. Each term is [m, n, the coefficient of y^m z^n].
 * @type {(p: Six, power: number) => Record<string, number[][]>} */
function eigenfunctions({ y_inf: y, z_inf: z, nu }, power) {
  if (power === 1) return { Y: [[1, 0, 1]], Z: [[0, 1, 1]] };
  const [yInSquare, zInSquare] = [y, z].map((level) => (-4 * level) / (nu - 3));
  return {
    Y: [[1, 0, 2 * (y + z) - yInSquare]],
    Z: [[0, 1, 2 * (y + z) - zInSquare]],
    "Y²": [[2, 0, 1], [1, 0, yInSquare - 2 * y]],
    YZ: [[1, 1, 2], [1, 0, -2 * z], [0, 1, -2 * y]],
    "Z²": [[0, 2, 1], [0, 1, zInSquare - 2 * z]],
  };
}

/** Null where the curve does not exist. @type {(curve: string, p: Six, power: number, isPublished?: boolean) => Exponential[] | null} */
export function partsOf(curve, p, power, isPublished = false) {
  if (p.nu <= (curve === "leverage" ? power + 1 : 2 * power)) return null;
  const [level, noise] = [sigmaMoment(p, power), 2 / (p.tau_y * (p.nu - 1))];
  /** What the monomial y^m z^n adds to the curve. @type {(m: number, n: number) => number} */
  const weight =
    curve === "leverage"
      ? (m, n) => (m * p.rho_xy * Math.sqrt(noise) * sigmaMoment(p, 1, m, n) * SHOCK[power]) / (SHOCK[power] * level) ** (1 + 2 / power)
      : (m, n) => (sigmaMoment(p, power, m, n) - level * sigmaMoment(p, 0, m, n)) / ((SHOCK[2 * power] / SHOCK[power] ** 2) * sigmaMoment(p, 2 * power) - level ** 2);
  /** @type {(order: number, tau: number) => number} */
  const decay = (order, tau) => (order * (p.nu - order)) / (tau * (p.nu - 1));
  const parts = Object.entries(eigenfunctions(p, power)).map(([name, terms]) => ({
    name,
    amplitude: terms.reduce((sum, [m, n, coefficient]) => sum + coefficient * weight(m, n), 0),
    rate: decay(LEADING[name][0], p.tau_y) + decay(LEADING[name][1], p.tau_z) - (isPublished ? noise / 2 : 0),
  }));
  return parts.filter(({ amplitude }) => amplitude);
}

/** At these lags, in years. @type {(parts: Exponential[], years: number[]) => number[]} */
export const total = (parts, years) => years.map((lag) => parts.reduce((sum, { amplitude, rate }) => sum + amplitude * Math.exp(-rate * lag), 0));
