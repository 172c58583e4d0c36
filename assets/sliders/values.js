// The sliders' values and their scales, as functions of the state.
import { filtered, settings } from "../core/state.js";
import { lockOf } from "../follow/leader.js";

const CORRELATIONS = ["rho_xy", "rho_xz", "rho_yz"];

/** @type {(value: number, digits: number) => string} */
export const brief = (value, digits) => String(Number(value.toPrecision(digits)));
/** @type {(name: string) => string} */
const symbolOf = (name) => settings.sliders[name]?.symbol ?? name;

/** An empty box takes the value of the parameter that it follows, or else stands at its slider's upper end.
 * @type {(params: ParameterValues, name: string) => number} */
export const valueOf = (params, name) => params[name] ?? params[settings.sliders[name].follows ?? ""] ?? Infinity;

/** @type {(name: string, position: number) => number} */
export function valueAt(name, position) {
  const { logFrom } = settings.sliders[name];
  return logFrom === null ? position : Number(brief(logFrom + Number(brief(10 ** position, 3)), 8));
}

/** @type {(name: string, value: number, ends?: number[]) => number} */
export function positionOf(name, value, ends = [-Infinity, Infinity]) {
  const { logFrom } = settings.sliders[name];
  const position = logFrom === null ? value : Math.log10(Math.max(value - logFrom, 1e-9));
  return Math.min(Math.max(position, ends[0]), ends[1]);
}

/** A value beyond a slider's usual end would jump at the first move, so the end makes room for it.
 * @type {(name: string, value: number) => number[]} */
export function endsFor(name, value) {
  const { ends, logFrom, whenEmpty } = settings.sliders[name];
  if (whenEmpty) return ends;
  const position = positionOf(name, value);
  const room = logFrom === null ? position / 2 : 0.3;
  const low = logFrom !== null && position < ends[0] ? Math.floor(10 * (position - room)) / 10 : ends[0];
  return [low, position > ends[1] ? Math.ceil(10 * (position + room)) / 10 : ends[1]];
}

/** Why one parameter cannot have this value beside the others, or "" if it can.
 * @type {(params: ParameterValues, name: string, value: number | null) => string} */
export function objection(params, name, value) {
  const [low, high] = settings.limits[name];
  if (value === null && settings.defaults[name] === null) return "";
  if (value === null || !(value >= low && value <= high)) return `${symbolOf(name)} must be a number between ${low} and ${high}.`;
  if (!CORRELATIONS.includes(name)) return "";
  // The three shocks' correlation matrix must stay positive semi-definite.
  const others = CORRELATIONS.filter((other) => other !== name);
  const [a, b] = others.map((other) => params[other] ?? 0);
  const reach = Math.sqrt((1 - a * a) * (1 - b * b));
  if (Math.abs(value - a * b) <= reach + 1e-12) return "";
  const [least, most] = [Math.ceil(1000 * (a * b - reach)), Math.floor(1000 * (a * b + reach))].map((end) => (end / 1000).toFixed(3));
  return `With ${symbolOf(others[0])} at ${brief(a, 3)} and ${symbolOf(others[1])} at ${brief(b, 3)}, ${symbolOf(name)} must ${reach > 0.001 ? `lie between ${least} and ${most}` : `be ${brief(a * b, 6)}`}.`;
}

/** @type {(state: State, changes: ParameterValues) => State} */
export const withParams = (state, changes) => ({ ...state, params: { ...state.params, ...changes } });

/** Without the sliders that are locked. @type {(state: State, values: ParameterValues) => ParameterValues} */
export const unlocked = (state, values) => filtered(values, (_, name) => !lockOf(state, name));

/** Back to the paper's values or the lesson's, on bare charts. @type {(state: State) => State} */
export function reset(state) {
  const { params, controls } = settings.lessons[state.lesson] ?? {};
  const kept = filtered(state.controls, (_, id) => !settings.tabs.curves.controls.includes(id) || (id === "power" && !state.lesson));
  return { ...state, params: { ...state.params, ...unlocked(state, { ...settings.defaults, ...params }) }, controls: { ...kept, ...controls }, pinned: null, passed: [], zoomEpoch: state.zoomEpoch + 1 };
}

/** A box also takes the unit that stands under its slider, as in "15%" or "20 days". NaN if it is no number.
 * @type {(name: string, text: string, selection: SeriesSelection | null) => number | null} */
export function typedValue(name, text, selection) {
  const [, figure, word] = text.match(/^(.*?) *(%|[a-z]{3,}?)s?$/) ?? ["", text, ""];
  const times = settings.sliders[name]?.unit === "years" && { year: 1, month: 12, week: 52, [selection?.period ?? "day"]: selection?.periods_per_year ?? 250 };
  return text ? Number(figure || NaN) / /** @type {Json} */ ({ "": 1, "%": 100, ...times })[word] : null;
}
