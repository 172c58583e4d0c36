// Keeps the sliders, their boxes and the state in step. A typed or fitted value keeps all its digits.
import { onControl, putValue } from "../core/controls.js";
import { onSliderMoved, setProps, sliderHandle } from "../core/dash.js";
import { actions, element, write, writeSymbols } from "../core/dom.js";
import { same, selectionOf, seriesOf, settings } from "../core/state.js";
import { change, drag, state, watch } from "../core/store.js";
import { isOnFit, slidersFit, withSlidersOn } from "../fit/fits.js";
import { withMove } from "../follow/refits.js";
import { brief, endsFor, objection, positionOf, reset, typedValue, unlocked, valueAt, valueOf } from "./values.js";

/** By slider: where Dash has its handle and its ends. @type {Record<string, {position: number, ends: number[]}>} */
const handles = {};
/** @type {(name: string) => number[] | undefined} */
export const endsOf = (name) => handles[name]?.ends;

/** @type {(name: string) => string} */
function printed(name) {
  const value = state.params[name];
  return value === null ? "" : brief(value, settings.sliders[name]?.digits ?? 3);
}

/** The paper's value, and the fit's estimate with its interval. @param {string} name */
function markTrack(name) {
  const { ends } = handles[name];
  const fit = slidersFit(state);
  const { estimate, lower, upper } = fit?.table[name] ?? {};
  // Until the bootstrap has ended, a fit's intervals are not the ones that it will have.
  const interval = seriesOf(state).pending === fit ? { lower: estimate, upper: estimate } : { lower, upper };
  const track = element(`label-${name}`).closest(".slider").querySelector(".slider-track");
  for (const [key, value] of Object.entries({ paper: valueOf(settings.defaults, name), estimate, ...interval })) {
    if (value !== undefined) track.style.setProperty(`--${key}`, (positionOf(name, value, ends) - ends[0]) / (ends[1] - ends[0]));
  }
  Object.assign(track.querySelector(".fit-mark"), { hidden: estimate === undefined, title: `The fit: ${estimate?.toPrecision(3)}` });
}

/** Gives whether the handle exists yet. @type {(name: string) => boolean} */
function describe(name) {
  const { unit, inPercent, whenEmpty } = settings.sliders[name];
  const value = valueOf(state.params, name);
  const { periods_per_year: frequency = 250, period = "day" } = selectionOf(state) ?? {};
  const count = brief(value * frequency, 3);
  const inPeriods = unit === "years" && `years, or ${count} ${period}${count === "1" ? "" : "s"}`;
  const words = inPeriods || (inPercent ? `${brief(100 * value, 3)}% a year` : unit);
  write(`unit-${name}`, words);
  const { position = 0, ends = [0, 1] } = handles[name] ?? {};
  element(`label-${name}`).closest(".slider").style.setProperty("--at", (position - ends[0]) / (ends[1] - ends[0]));
  const handle = sliderHandle(name);
  handle?.setAttribute("aria-labelledby", `label-${name}`);
  handle?.setAttribute("aria-valuetext", value === Infinity ? whenEmpty : `${inPercent ? "" : brief(value, 4)} ${words}`.trim());
  return Boolean(handle);
}

/** A handle that the user put at this value stays, and so do its slider's ends. @param {string} name */
function place(name) {
  const value = valueOf(state.params, name);
  handles[name] ??= { position: positionOf(name, valueOf(settings.defaults, name), settings.sliders[name].ends), ends: settings.sliders[name].ends };
  if (valueAt(name, handles[name].position) === value) return;
  const ends = endsFor(name, value);
  const handle = { position: positionOf(name, value, ends), ends };
  if (same(handle, handles[name])) return;
  handles[name] = handle;
  setProps(`slider-${name}`, { min: ends[0], max: ends[1], value: handle.position });
  markTrack(name);
}

/** What the boxes and the handles last showed. @type {ParameterValues} */
let shown = {};

watch((now) => now.params, (params) => {
  for (const name of Object.keys(params)) {
    if (params[name] !== shown[name]) putValue(`value-${name}`, printed(name));
    if (!(name in settings.sliders) || (name in shown && valueOf(params, name) === valueOf(shown, name))) continue;
    place(name);
    describe(name);
  }
  shown = params;
}, true);

// Dash loads its sliders and its uploads late, and leaves them without names.
function nameControls() {
  const uploads = [...document.querySelectorAll(".upload input")];
  for (const input of uploads) input.setAttribute("aria-label", input.parentElement?.textContent ?? "");
  if (!Object.keys(settings.sliders).map(describe).every(Boolean) || (element("data-card") && uploads.length < 2)) setTimeout(nameControls, 100);
}
watch((now) => selectionOf(now)?.periods_per_year, nameControls);

/** Gives whether the values were taken, and otherwise says why not.
 * @type {(changes: ParameterValues, how?: typeof change, remark?: string) => boolean} */
export function setSliders(changes, how = change, remark = "") {
  const wanted = { ...state.params, ...changes };
  const problem = Object.keys(changes).map((name) => objection(wanted, name, wanted[name])).find(Boolean);
  how(withMove, problem ? {} : changes);
  writeSymbols("parameter-problem", problem ? problem + remark : "");
  return !problem;
}

onSliderMoved((name, position) => {
  if (!handles[name] || handles[name].position === position) return;
  handles[name].position = position;
  setSliders({ [name]: valueAt(name, position) }, drag);
});

onControl("value-", (name, text) => {
  const typed = text.trim().replace("−", "-").replace(",", ".");
  if (!setSliders({ [name]: typedValue(name, typed, selectionOf(state)) }, change, ` “${typed}” was not used.`)) putValue(`value-${name}`, printed(name));
});

actions.preset = (name) => {
  const changes = unlocked(state, settings.presets[name]);
  const kept = Object.keys(settings.presets[name]).filter((slider) => !(slider in changes));
  if (setSliders(changes) && kept.length) writeSymbols("parameter-problem", `A preset leaves a locked slider alone. Unlock ${settings.sliders[kept[0]].symbol} first.`);
};
actions.reset = () => change(reset);
actions.toFit = () => change((now) => (isOnFit(now) ? { ...now, params: now.earlier ?? now.params } : withSlidersOn(now, slidersFit(now))));

watch((now) => now.params, () => writeSymbols("parameter-problem", ""), true);
watch((now) => [slidersFit(now)?.table, Boolean(seriesOf(now).pending)], () => Object.keys(settings.sliders).forEach(markTrack));
// A Student-t shock alone would unfold them after every Bayesian fit.
watch((now) => settings.advanced.some((name) => name !== "shock_dof" && now.params[name] !== settings.defaults[name]), (isUsed) => isUsed && (element("advanced").open = true));

watch((now) => ({ method: slidersFit(now)?.options.method, isOn: isOnFit(now), canUndo: Boolean(now.earlier) }), ({ method, isOn, canUndo }) => {
  write("baseline-name", method ? `${settings.methodNames[method]} fit, 95%` : "");
  element("to-fit").hidden = !method || (isOn && !canUndo);
  write("to-fit", isOn ? "Undo" : "Back to the fit");
  element("to-fit").title = isOn ? "Give the sliders the values that they had before" : "";
}, true);
