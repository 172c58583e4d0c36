// A series' fits and options, as functions of the state. The fit in force is the one last asked for or picked.
import { control, filtered, isOf, isShort, isStale, same, selectionOf, seriesKey, seriesOf, settings, stampOf, withControls, withResult, withSeries } from "../core/state.js";

const KEPT = 60;

/** @type {(fit: SavedFit) => Stamp} */
const stamp = (fit) => ({ fingerprint: fit.data.fingerprint, periods_per_year: fit.options.periods_per_year });
/** @type {(fit: SavedFit, selection: Stamp | null) => boolean} */
export const isFitOf = (fit, selection) => isOf(stamp(fit), selection);
/** Whether it used highs and lows, or realized variance. @type {(fit: SavedFit) => boolean} */
export const isMeasured = (fit) => fit.details.measured_periods > 0;
/** A form's fields that change the estimate. @type {(form: Record<string, string>) => string} */
export const essenceOf = (form) => String(Object.entries(filtered(form, (_, field) => !["seed", "bootstrap"].includes(field))).sort());
/** @type {WeakMap<SavedFit, string>} */
const kinds = new WeakMap();

/** A series keeps one fit of each kind to the same returns. @param {SavedFit} fit */
export function kindOf(fit) {
  if (!kinds.has(fit)) kinds.set(fit, essenceOf(formOfFit(fit)) + (isMeasured(fit) ? ",measured" : ""));
  return String(kinds.get(fit));
}

/** The oldest give way. @type {(fits: SavedFit[], fit: SavedFit) => SavedFit[]} */
function withLatest(fits, fit) {
  const siblings = fits.filter((other) => isFitOf(other, stamp(fit)) && kindOf(other) !== kindOf(fit)).slice(1 - settings.fits.most);
  return [...fits.filter((other) => !isFitOf(other, stamp(fit)) || siblings.includes(other)), fit].slice(-KEPT);
}

/** The table's fit. It can be of other returns than those in use. @type {(state: State) => SavedFit | null} */
export function shownFit(state) {
  const { pending, fits, selection } = seriesOf(state);
  return (pending && isFitOf(pending, selection) ? pending : fits.at(-1)) ?? null;
}

/** @type {(state: State) => SavedFit | null} */
export function fitInForce(state) {
  const fit = shownFit(state);
  return fit && isFitOf(fit, selectionOf(state)) ? fit : null;
}

/** The fit that the sliders start from. A lesson is about its own sliders. @type {(state: State) => SavedFit | null} */
export const slidersFit = (state) => (state.lesson ? null : fitInForce(state));

/** The Bayesian fit of the Forecast room. @type {(state: State) => SavedFit | null} */
export function forecastFit(state) {
  const { results, selection } = seriesOf(state);
  return results.forecast && !isStale(results.forecast, selection) ? /** @type {SavedFit} */ (results.forecast.result) : null;
}

/** By kind: the table's fit, and then every other to the same returns. @type {(state: State) => Record<string, SavedFit>} */
export function fitsToShow(state) {
  const first = shownFit(state);
  if (!first) return {};
  const others = [...seriesOf(state).fits, forecastFit(state) ?? first].filter((fit) => isFitOf(fit, stamp(first)));
  return [first, ...others].reduce((found, fit) => (kindOf(fit) in found ? found : { ...found, [kindOf(fit)]: fit }), {});
}

/** Within the limits of the boxes. @type {(fit: SavedFit) => ParameterValues} */
export function valuesOf({ params }) {
  const { defaults, limits } = settings;
  /** @type {(name: string) => number | null} */
  const within = (name) => (params[name] == null ? defaults[name] : Math.min(Math.max(params[name], limits[name][0]), limits[name][1]));
  return Object.fromEntries(Object.keys(defaults).map((name) => [name, within(name)]));
}

/** @type {(state: State) => boolean} */
export function isOnFit(state) {
  const fit = slidersFit(state);
  return Boolean(fit && same(state.params, valuesOf(fit)));
}

/** Undo leads back to the last values that the user set, in the state `before`.
 * @type {(state: State, fit: SavedFit | null, before?: State) => State} */
export function withSlidersOn(state, fit, before = state) {
  if (!fit || same(state.params, valuesOf(fit))) return state;
  return { ...state, params: valuesOf(fit), earlier: isOnFit(before) ? before.earlier : before.params };
}

/** Its matched curves come into view. @type {(state: State, fit: SavedFit) => State} */
function withCurvesOf(state, { options }) {
  if (!settings.fits.methods[options.method].matchesCurves) return state;
  // The sliders' own line is the exact leverage, so it would not land on such a fit.
  const overlays = options.formula === "published" && { overlays: [...new Set([...control(state, "overlays"), "published"])] };
  return withControls(state, { power: String(options.power ?? 2), ...overlays });
}

/** Puts a fit in force. A link can bring its own sliders and curves, which then stay. `offered` is what its
 * job had beside the closes, which may have been too little to use.
 * @type {(state: State, fit: SavedFit, how?: {key?: string, pending?: boolean, keepsSliders?: boolean, keepsCurves?: boolean, offered?: string}) => State} */
export function withFit(state, fit, { key = seriesKey(state), pending, keepsSliders, keepsCurves, offered } = {}) {
  const series = seriesOf(state, key);
  let next = withSeries(state, pending ? { pending: fit } : { pending: null, fits: withLatest(series.fits, fit) }, key);
  if (!pending && fit.draws && series.selection && isFitOf(fit, series.selection)) {
    const measures = isMeasured(fit) ? series.selection.measures_held : (offered ?? "");
    next = withResult(next, "forecast", { result: fit, ...stampOf(series.selection), measures }, key);
  }
  // The user may have moved the sliders since the fit's estimate first showed.
  if (fitInForce(next) !== fit || same(series.pending?.params, fit.params)) return next;
  if (!keepsCurves) next = withCurvesOf(next, fit);
  return keepsSliders ? next : withSlidersOn(next, slidersFit(next), state);
}

/** Keeps a fit without putting it in force. @type {(state: State, fit: SavedFit, key: string) => State} */
export function withFurtherFit(state, fit, key) {
  const { fits } = seriesOf(state, key);
  return withSeries(state, { fits: fits.slice(-1).reduce(withLatest, withLatest(fits, fit)) }, key);
}

/** For a fit that the user picks or opens. Method and Options then describe it. @type {(state: State, fit: SavedFit) => State} */
export function withPickedFit(state, fit) {
  const next = withFit(withSeries(state, { pending: null }), fit);
  if (isFitOf(fit, selectionOf(state))) return { ...withOptionsOf(next, fit), method: isShort(state) ? next.method : fit.options.method };
  return { ...next, unclaimed: { ...next.unclaimed, fits: withLatest(next.unclaimed.fits, fit) } };
}

/** @type {(state: State, key: string) => State} */
export function withoutPending(state, key) {
  const next = withSeries(state, { pending: null }, key);
  if (fitInForce(state) === fitInForce(next) || !isOnFit(state)) return next;
  const fit = fitInForce(next);
  return fit ? { ...next, params: valuesOf(fit) } : { ...next, params: state.earlier ?? state.params, earlier: null };
}

/** The latest fit to the returns in use comes into force. @type {(state: State, key?: string) => State} */
export function withCurrentFitLast(state, key = seriesKey(state)) {
  const { fits, selection } = seriesOf(state, key);
  const fit = fits.findLast((one) => isFitOf(one, selection));
  return fit ? withSeries(state, { fits: withLatest(fits, fit) }, key) : state;
}

/** The series in use takes the fits and results that wait for its returns. @type {(state: State) => State} */
export function claimed(state) {
  const { selection, results } = seriesOf(state);
  const { fits, results: waiting } = state.unclaimed;
  const how = { keepsSliders: true, keepsCurves: true };
  const own = fits.filter((fit) => isFitOf(fit, selection));
  let next = own.reduce((held, fit) => withFit(held, fit, how), withSeries(state, { results: { ...filtered(waiting, (held) => isOf(held, selection)), ...results } }));
  if (own.length && same(seriesOf(next).options, {})) next = withOptionsOf(next, own[own.length - 1]);
  return { ...next, unclaimed: { fits: fits.filter((fit) => !isFitOf(fit, selection)), results: filtered(waiting, (held) => !isOf(held, selection)) } };
}

/** A short series leaves only the Bayesian fit. @type {(state: State) => string} */
export const methodOf = (state) => (isShort(state) ? settings.fits.posterior.method : state.method);

/** @type {(options: Json) => Json} */
const unusual = (options) => filtered(options, (value, field) => field !== "method" && field in settings.form && !same(value, settings.form[field].initial));

/** @type {(state: State, changes: Json) => State} */
export const withOptions = (state, changes) => withSeries(state, { options: unusual({ ...seriesOf(state).options, ...changes }) });

/** Only what the method reads, so that equal fits share the server's cache. @type {(options: Json, method: string, power: string) => Json} */
export const formFor = (options, method, power) => ({
  ...filtered(unusual(options), (_, field) => settings.form[field].methods.includes(method)),
  method,
  ...(settings.fits.methods[method].readsPower && { power }),
});

/** The switch by the charts says which curves GMM matches. @type {(state: State, method?: string) => Json} */
export const formOf = (state, method = methodOf(state)) => formFor(seriesOf(state).options, method, control(state, "power"));

/** A fit's options as a form's texts, without the fields at their defaults. @type {(options: Json) => Record<string, string>} */
export function formBehind(options) {
  /** @type {Record<string, string>} */
  const form = {};
  for (const [field, { path, usual, member }] of Object.entries(settings.fitFields)) {
    let value = path.reduce((/** @type {any} */ holder, key) => holder?.[key], options) ?? usual;
    if (Array.isArray(value)) value = member ? value.includes(member) : value.map((range) => range.join(" to ")).join(", ");
    if (value !== usual) form[field] = value === true ? "on" : String(value);
  }
  return form;
}

/** What Fit would send to make it again. @type {(fit: SavedFit) => Record<string, string>} */
export const formOfFit = ({ options }) => ({ ...formBehind(options), method: options.method });

/** A switch's value is a list. @type {(form: Record<string, string>) => Json} */
export const optionsIn = (form) => Object.fromEntries(Object.entries(form).map(([field, text]) => [field, Array.isArray(settings.form[field]?.initial) ? [text] : text]));

/** So that Fit would make this fit again. @type {(state: State, fit: SavedFit) => State} */
function withOptionsOf(state, { options }) {
  const others = filtered(seriesOf(state).options, (_, field) => !settings.form[field].methods.includes(options.method));
  return withOptions(withSeries(state, { options: others }), optionsIn(formBehind(options)));
}
